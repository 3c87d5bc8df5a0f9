use sumcarry_campaign::{Finding, Mutant, STYLES, Tally, compile, run};
use sumcarry_checker::{Fault, Refusal, check_steps};
use sumcarry_kernel::Goal;
use sumcarry_netlist::{Lit, Random};
use sumcarry_prover::backward::{Effort, plan};
use sumcarry_prover::{Options, Outcome};
use sumcarry_source::{Budget, WorkClock};

fn check(seeds: std::ops::Range<u64>, hash_mask: u32) {
    let (mut tally, count) = (Tally::default(), seeds.end - seeds.start);
    run(seeds, hash_mask, &mut tally);
    assert!(tally.suspicious.is_empty(), "{tally}\nSee a mutant with `cargo run -p sumcarry-campaign SEED`.");
    // A campaign that only reaches the fallbacks says nothing about rewriting.
    assert!(tally.by_method[&(Finding::Proved, "rewriting")] > count / 20, "{tally}");
    assert!(tally.by_method.iter().filter(|(key, _)| key.1 == "exhaustive").map(|(_, n)| n).sum::<u64>() < count / 4);
    assert!(tally.by_method.keys().all(|&(_, method)| method != "simulation"), "{tally}");
    assert!(tally.derivations[&Finding::Proved] > count / 5, "{tally}");
    assert!([Finding::Proved, Finding::Refuted].iter().all(|finding| tally.machines[finding] > count / 20), "{tally}");
    for (style, _) in STYLES {
        let has = |finding| tally.by_style.contains_key(&(style, finding));
        assert!(has(Finding::Proved) && has(Finding::Refuted), "{style}\n{tally}");
    }
}

#[test]
fn no_verdict_on_a_mutant_is_false() {
    check(0..3000, u32::MAX);
}

/// These are slow, and few are needed: a kernel that trusts the hash proves one in ten falsely.
#[test]
fn no_verdict_rests_on_the_hash() {
    check(3000..3500, 1);
}

#[test]
fn every_design_is_right_until_it_is_mutated() {
    for (seed, (style, draw)) in STYLES.iter().cycle().take(20 * STYLES.len()).enumerate() {
        let case = draw(&mut Random(seed as u64));
        let subject = compile(&case).unwrap_or_else(|| panic!("{style} cannot be read: {case:?}"));
        let decision = sumcarry_prover::decide(&subject.statement, &Options::default(), &Budget::unlimited());
        assert!(matches!(decision.outcome, Outcome::Closed(_)), "{style}: {case:?}");
    }
}

#[test]
fn mutants_reach_the_steps_about_hypotheses() {
    let (options, mut steps) = (Options { simulate: false, certificate: true, ..Options::default() }, String::new());
    let is_wanted = |seed: &u64| ["assumptions", "scaled operand"].contains(&STYLES[*seed as usize % STYLES.len()].0);
    for mutant in (0..3000).filter(is_wanted).map(Mutant::draw).filter(Mutant::is_right) {
        let decision = sumcarry_prover::decide(&mutant.subject.statement, &options, &Budget::unlimited());
        steps += decision.theorem.steps().unwrap_or_default();
    }
    for step in ["suppose", "given", "keep"] {
        assert!(steps.lines().filter(|line| line.starts_with(step)).count() >= 3, "{step}");
    }
}

/// The prover refutes most mutants before it comes to backward rewriting, so here that is all they get.
#[test]
fn backward_rewriting_agrees_with_the_truth() {
    let (budget, mut decided) = (Budget::unlimited(), [0, 0]);
    for mutant in (0..1500).map(Mutant::draw) {
        let problem = &mutant.subject.problem;
        let [claim] = &problem.claims[..] else { continue };
        let is_plain = problem.assumed == Lit::TRUE && claim.undefined.iter().all(|&lit| lit == Lit::FALSE);
        let (clock, sides) = (WorkClock::default(), [&claim.actual[..], &claim.expected]);
        let planned = plan(&problem.netlist, sides, Effort::Brief, &Budget::new(&clock, 12.0));
        let Some(planned) = planned.ok().filter(|_| is_plain) else { continue };
        let is_zero = Goal::new(&mutant.subject.statement, false, &budget)
            .merge_words(sides[0], sides[1], &planned.steps)
            .unwrap();
        assert!(!is_zero || mutant.is_right(), "{:?}", mutant.case);
        assert_eq!(is_zero, planned.witness.is_none());
        let counted =
            |bits: &[Lit]| [bits.len() as u32].into_iter().chain(bits.iter().map(|lit| lit.0)).collect::<Vec<_>>();
        let numbers = sides.into_iter().flat_map(counted).chain(planned.steps.iter().map(|step| step.number()));
        let line: String = numbers.map(|number| format!(" {number}")).collect();
        let checked = check_steps(mutant.subject.to_check(), &format!("backward{line}"), &budget);
        let is_refused = matches!(checked, Err(Refusal { step: 1, fault: Fault::Invalid(_) }));
        assert_eq!(is_refused, !is_zero, "{:?}", mutant.case);
        decided[usize::from(is_zero)] += 1;
    }
    assert!(decided.iter().all(|&count| count > 50), "{decided:?}");
}

/// Small designs have other proofs too, and would then say nothing of these steps.
#[test]
fn mutants_reach_the_facts_about_words() {
    let is_wanted = |seed: &u64| ["word identity", "division"].contains(&STYLES[*seed as usize % STYLES.len()].0);
    let (options, mut steps) = (Options { certificate: true, ..Options::default() }, String::new());
    for mutant in (0..1500).filter(is_wanted).map(Mutant::draw).filter(Mutant::is_right) {
        let decision = sumcarry_prover::decide(&mutant.subject.statement, &options, &Budget::unlimited());
        let own = decision.theorem.steps().unwrap_or_else(|| panic!("{:?}", mutant.case));
        assert_eq!(check_steps(mutant.subject.to_check(), own, &Budget::unlimited()), Ok(()), "{:?}", mutant.case);
        steps += own;
    }
    for rule in ["width", "identity", "word", "quotient", "sum", "round", "squeeze", "suppose", "refute", "conflict"] {
        let mut facts = steps.lines().filter(|line| line.starts_with("bound ") || line.starts_with("multiple "));
        assert!(facts.any(|line| line.split(' ').any(|word| word == rule)), "no proof has the rule {rule}");
    }
}
