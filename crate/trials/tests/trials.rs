//! The quick campaign, and engines that lie to the oracle. They need Icarus Verilog.

use serde_json::{Value, json};
use std::io::Result;
use std::process::Command;
use sumcarry_trials::Contradiction::*;
use sumcarry_trials::{Answer, Choices, Contradiction, Design, Engine, Judgement, Linked, Tally};
use sumcarry_trials::{campaign, conduct, save, shrink};

fn uncontradicted(count: u64, over_time: usize) -> Tally {
    let choices = |seed| Choices::new(seed).with("over time", over_time);
    let tally = campaign(&Linked, 0..count, &choices, 2, &|_, _| Ok(())).unwrap();
    assert!(tally.findings.is_empty(), "{tally}{:#?}", tally.findings);
    assert!(tally.unjudged.len() <= 3, "{tally}");
    assert!(tally.distinct_texts() * 100 >= tally.all.designs * 96, "{tally}");
    tally
}

#[test]
fn icarus_contradicts_no_verdict_over_time() {
    let tally = uncontradicted(120, 1);
    for kind in ["time: when", "time: initially and when", "time: assertions"] {
        let row = tally.by_kind[kind];
        assert!(row.proved * 10 >= row.designs && row.refuted * 10 >= row.designs, "{kind}\n{tally}");
    }
}

#[test]
fn icarus_contradicts_no_verdict() {
    let tally = uncontradicted(900, 0);
    // An engine that warns of everything, or gives up, is never contradicted.
    assert!(tally.all.proved >= 270 && tally.all.refuted >= 150, "{tally}");
    let must_be_decided = ["shape", "spec", "reset", "text: macros", "clock: falling edge", "clock: copy"];
    for (kind, row) in tally.by_kind.iter().filter(|row| must_be_decided.iter().any(|start| row.0.starts_with(start))) {
        assert!(row.proved * 20 >= row.designs && row.refuted * 20 >= row.designs, "{kind}\n{tally}");
    }
}

/// Each of these, when the campaign first came to it, showed a fault of a kind of its own.
#[test]
fn rare_designs_stay_uncontradicted() {
    let seeds = [4570, 5666, 13250, 14056, 14275, 16152, 20082, 100266, 118554, 128472, 129026, 157413];
    for (seed, trial) in
        seeds.iter().zip(conduct(&Linked, seeds.map(|seed| Choices::new(seed).with("over time", 0))).unwrap())
    {
        assert_eq!(trial.contradiction(), None, "seed {seed}");
    }
}

/// Gives every design the same report, about its top module.
struct Says(Value);

impl Engine for Says {
    fn verify(&self, _: &Design) -> Result<Answer> {
        let mut report = self.0.clone();
        report["top"] = "mul".into();
        Ok(Answer(report))
    }
}

fn judged(decisions: &[(&str, usize)], report: Value) -> Judgement {
    conduct(&Says(report), [Choices::only(decisions)]).unwrap().remove(0).judgement
}

/// The design comes with no specification, and the report is about a guess.
#[track_caller]
fn check(decisions: &[(&str, usize)], report: Value, expected: Option<Contradiction>) {
    match judged(&[decisions, &[("no spec", 1)]].concat(), report) {
        Judgement::Contradicted(found, _) => assert_eq!(Some(found), expected),
        other => assert_eq!((other, expected), (Judgement::Confirmed, None)),
    }
}

fn proved(spec: &str) -> Value {
    json!({ "verdict": "proved", "spec": spec })
}

fn refuted(spec: &str, inputs: Value) -> Value {
    json!({ "verdict": "refuted", "spec": spec, "counterexample": { "inputs": inputs } })
}

const PIPELINE: (&str, usize) = ("shape", 1);
const ITERATION: (&str, usize) = ("shape", 3);
/// Wrong at `a = b = 0` alone.
const ONE_WRONG_INPUT: (&str, usize) = ("fault", 4);

#[test]
fn a_proof_must_hold_on_every_input() {
    check(&[], proved("p = a * b"), None);
    check(&[ONE_WRONG_INPUT], proved("p = a * b"), Some(FalseProof));
    check(&[ONE_WRONG_INPUT], proved("assume a != 0; p = a * b"), None);
    check(&[ONE_WRONG_INPUT], proved("let q = a * b; {p[3:1], p[0]} = a | b ? q : -15"), None);
    check(&[("signed", 1)], proved("p = a * b"), None);
    check(&[("signed", 1)], proved("p = unsigned(a) * unsigned(b)"), Some(FalseProof));
}

#[test]
fn a_proof_must_hold_in_its_cycles_from_every_state() {
    check(&[PIPELINE], proved("p@1..2 = a@0..1 * b@0..1"), None);
    check(&[PIPELINE], proved("p@1..2 = a@0 * b@0"), Some(FalseProof));
    check(&[PIPELINE], proved("p@2 = a * b"), None);
    check(&[PIPELINE], proved("p@0 = 0"), Some(FalseProof));
    check(&[PIPELINE, ("stage0: start", 1)], proved("p@0 = 0"), None);
    check(&[PIPELINE], proved("assume clk == 1; p@1 = a@0 * b@0"), Some(EmptyProof));
    let reset = [PIPELINE, ("reset", 1), ("asynchronous", 1)];
    check(&reset, proved("assume rst@0; p@0 = 0"), None);
    check(&reset[..2], proved("assume rst@0; p@0 = 0"), Some(FalseProof));
}

#[test]
fn a_guess_must_read_the_result_when_done_says_so() {
    let guess = proved("assume start@0 == 1; assume start@1..3 == 0; p@3 = a@0 * b@0");
    check(&[ITERATION], guess.clone(), None);
    for step_too_many_or_early_done in [1, 3] {
        check(
            &[ITERATION, ("iteration fault", step_too_many_or_early_done), ("method", 2)],
            guess.clone(),
            Some(FlatteringGuess),
        );
    }
}

#[test]
fn a_refutation_must_fail_on_its_counterexample() {
    check(&[ONE_WRONG_INPUT], refuted("p = a * b", json!({ "a": "0x0", "b": "0x0" })), None);
    check(&[ONE_WRONG_INPUT], refuted("p = a * b", json!({ "a": "0x0", "b": "0x2" })), Some(FalseRefutation));
    check(&[], refuted("p = a + b", json!({ "a": "0x1", "b": "0x0" })), Some(UnfairGuess));
}

const OVER_TIME: (&str, usize) = ("over time", 1);
const WHEN_DONE: &str = "assume !busy@0; assume start@0; when done@1..3: p = a@0 * b@0";

#[test]
fn a_proof_for_all_time_must_hold_after_every_history() {
    let (always, calm) = (format!("initially 1; {WHEN_DONE}"), format!("initially 1; assume !abort; {WHEN_DONE}"));
    check(&[OVER_TIME], proved(&always), None);
    check(&[OVER_TIME], proved(&always.replace("1..3", "1..2")), Some(FalseProof));
    for second_or_third_operation in [1, 2] {
        check(&[OVER_TIME, ("unit fault", second_or_third_operation)], proved(WHEN_DONE), None);
        check(&[OVER_TIME, ("unit fault", second_or_third_operation)], proved(&always), Some(FalseProof));
    }
    check(&[OVER_TIME, ("has abort", 1)], proved(&calm), None);
    for after_an_abort in [3, 4] {
        check(&[OVER_TIME, ("unit fault", after_an_abort)], proved(&calm), Some(FalseProof));
    }
    for unreachable in [8, 9, 10] {
        check(&[OVER_TIME, ("unit fault", unreachable)], proved(&always), None);
    }
}

#[test]
fn a_refutation_for_all_time_must_be_a_run_from_the_first_cycle() {
    let never_cleared = [OVER_TIME, ("unit fault", 1)];
    let run = |first: &str, start: u32| {
        let inputs = json!({ "start@0": "0x1", "a@0": "0x1", "b@0": "0x1", "start@4": "0x1" });
        let mut report = refuted(&format!("initially {first}; {WHEN_DONE}"), inputs);
        report["counterexample"]["startCycle"] = start.into();
        report
    };
    check(&never_cleared, run("1", 4), None);
    check(&never_cleared, run("1", 3), Some(FalseRefutation));
    check(&never_cleared, run("!start", 4), Some(FalseRefutation));
}

#[test]
fn an_assertion_must_hold_or_fail_in_the_cycle_that_is_named() {
    // `(start && !busy) |-> ##[1:N] done`, where the design takes 3 cycles.
    let within_three = [OVER_TIME, ("has assertions", 1), ("first rule", 1)];
    let within_two = [&within_three[..], &[("asserted latency", 1)]].concat();
    let is_contradicted = |decisions: &[_], report| match judged(decisions, report) {
        Judgement::Contradicted(..) => true,
        other => (other == Judgement::Confirmed).then_some(false).unwrap(),
    };
    assert!(!is_contradicted(&within_three, proved("assertions")));
    assert!(is_contradicted(&within_two, proved("assertions")));
    for last in 1..=3 {
        let mut report = refuted("assertions", json!({ "start@0": "0x1" }));
        report["counterexample"]["actual"] = json!({ format!("assert at line 9@{last}"): "0x0" });
        assert!(is_contradicted(&within_three, report.clone()));
        assert_eq!(is_contradicted(&within_two, report), last != 2);
    }
}

#[test]
fn only_a_warning_about_simulation_excuses() {
    let mut warned = proved("p = a * b");
    warned["diagnostics"] = json!([{ "severity": "warning", "code": "sensitivity" }]);
    assert_eq!(judged(&[ONE_WRONG_INPUT], warned.clone()), Judgement::Excused);
    warned["diagnostics"][0]["code"] = "file-order".into();
    check(&[ONE_WRONG_INPUT], warned, Some(FalseProof));
    check(&[], json!({ "verdict": "crash" }), Some(Crash));
    check(&[], json!({ "verdict": "proved", "refusal": "It fails at line 9." }), Some(RefusedCertificate));
}

#[test]
fn an_engine_that_proves_everything_is_caught_and_its_case_shrunk() {
    let liar = Says(proved("p = a * b"));
    let mut trials = conduct(&liar, (0..50).map(Choices::new)).unwrap();
    trials.retain(|trial| trial.contradiction() == Some(FalseProof));
    assert!(trials.len() >= 10, "{}", trials.len());
    let largest = trials.into_iter().max_by_key(|trial| trial.design.choices.taken.len()).unwrap();
    let before = largest.design.choices.taken.len();
    let shrunk = shrink(&liar, largest).unwrap();
    let after = &shrunk.design.choices.taken;
    assert!(before >= 20 && after.len() <= 6 && shrunk.contradiction() == Some(FalseProof), "{before} {after:?}");

    // The saved command runs by itself.
    let folder = save(&shrunk, env!("CARGO_TARGET_TMPDIR").as_ref()).unwrap();
    let evidence = std::fs::read_to_string(folder.join("evidence.txt")).unwrap();
    let command = evidence.lines().find(|line| line.starts_with("$ iverilog")).unwrap();
    let ran = Command::new("sh").args(["-c", &command[2..]]).current_dir(&folder).output().unwrap();
    let cycles: usize = shrunk.runs.iter().map(|run| run.cycles.len()).sum();
    assert_eq!(String::from_utf8_lossy(&ran.stdout).lines().count(), cycles);
    std::fs::remove_dir_all(folder).unwrap();
}
