//! Certificates: stored ones are still accepted, and damaged, truncated, foreign and forged ones are refused.

mod forged;
mod forged_facts;
mod forged_lemmas;
mod forged_time;

use std::collections::BTreeSet;
use std::path::Path;
use sumcarry_engine::{File, Request};
use sumcarry_netlist::{Netlist, Random};
use sumcarry_source::Timeless;

const STEPS: [&str; 32] = [
    "gate",
    "module",
    "cut",
    "rewrite",
    "backward",
    "lemma",
    "sat",
    "exhaust",
    "fix",
    "split",
    "suppose",
    "given",
    "keep",
    "closed",
    "rebuild",
    "lower",
    "layer",
    "prove",
    "qed",
    "instance",
    "apply",
    "word",
    "bits",
    "numbers",
    "bound",
    "multiple",
    "compare",
    "equal",
    "invariant",
    "induction",
    "remember",
    "again",
];

struct Sample {
    name: String,
    verilog: String,
    certificate: String,
}

fn samples() -> Vec<Sample> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/certificates/samples");
    let paths: BTreeSet<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path().with_extension("")).collect();
    let sample = |path: &std::path::PathBuf| {
        let read = |extension| std::fs::read_to_string(path.with_extension(extension)).unwrap();
        let name = path.file_name().unwrap().to_string_lossy().into();
        Sample { name, verilog: read("v"), certificate: read("certificate") }
    };
    paths.iter().map(sample).collect()
}

fn request(verilog: &str) -> Request {
    Request { files: vec![File { name: "design.v".into(), content: verilog.into() }], ..Request::default() }
}

fn certify(request: Request) -> String {
    let report = sumcarry_engine::verify(Request { certificate: Some(true), ..request }, &Timeless);
    report.certificate.clone().unwrap_or_else(|| panic!("{report:?}"))
}

fn refusal(request: Request, certificate: &str) -> Option<String> {
    let report = sumcarry_engine::check(request, certificate, &Timeless);
    assert_eq!(report.accepted, report.reason.is_none());
    report.reason
}

/// `expect` is "accepted", or a part of the reason for refusing.
#[track_caller]
fn check(request: Request, certificate: &str, expect: &str) {
    let answer = refusal(request, certificate).unwrap_or("accepted".into());
    assert!(answer.contains(expect), "expected `{expect}`, found `{answer}`");
}

/// The samples were written by a release, and are never written again.
#[test]
fn stored_certificates_are_still_accepted() {
    for Sample { name, verilog, certificate } in samples() {
        assert_eq!(refusal(request(&verilog), &certificate), None, "{name}: see docs/certificates.md");
    }
}

#[test]
fn a_certificate_whose_netlist_is_numbered_otherwise_is_renewed() {
    for Sample { name, verilog, certificate } in samples() {
        let old = certificate.replacen("\"netlist\":\"", "\"netlist\":\"0", 1);
        let report = sumcarry_engine::check(request(&verilog), &old, &Timeless);
        assert!(report.accepted && report.renewed, "{name}: {report:?}");
        let again = sumcarry_engine::check(request(&verilog), &report.certificate.unwrap(), &Timeless);
        assert_eq!((again.accepted, again.renewed), (true, false), "{name}");
    }
}

/// No sample is large enough to show this, yet it decides the numbers of the nodes of a large design.
#[test]
fn a_netlist_forgets_its_gates_where_it_always_has() {
    let mut netlist = Netlist::new(2);
    let (a, b) = (netlist.input(0), netlist.input(1));
    let mut last = netlist.and(a, b);
    let mut grow_until_forgotten = || {
        let first = netlist.and(a, b);
        while netlist.and(a, b) == first {
            last = netlist.xor(a, last);
        }
        last.node()
    };
    let found = [grow_until_forgotten(), grow_until_forgotten()];
    assert_eq!(found, [2 + (1 << 18), 2 + (1 << 18) + (1 << 14)], "see docs/certificates.md");
}

#[test]
fn the_samples_hold_every_kind_of_step() {
    let samples = samples();
    let lines = samples.iter().flat_map(|sample| sample.certificate.lines().skip(2));
    let found: BTreeSet<&str> = lines.filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(found, BTreeSet::from(STEPS), "Add a sample design whose proof has the missing step.");
    let of_facts = [
        " width ",
        " identity ",
        " word ",
        " quotient ",
        " sum ",
        " round ",
        " squeeze ",
        " suppose",
        " refute ",
        " conflict ",
    ];
    for rules in ["\nrewrite 0 ", "\nrewrite 1 "].into_iter().chain(of_facts) {
        assert!(samples.iter().any(|sample| sample.certificate.contains(rules)), "no sample has {rules}");
    }
}

#[test]
fn fresh_certificates_are_accepted_and_none_when_cut_short() {
    for Sample { verilog, .. } in samples() {
        let certificate = certify(request(&verilog));
        check(request(&verilog), &certificate, "accepted");
        let last_line = certificate.trim_end().rfind('\n').unwrap();
        for length in [0, 10, 40, certificate.len() / 2, last_line, certificate.len() - 2] {
            assert!(refusal(request(&verilog), &certificate[..length]).is_some(), "{length} bytes of\n{verilog}");
        }
    }
}

const SCALED: &str =
    "module top #(parameter N = 4) (input [N-1:0] a, b, output [2*N-1:0] p); assign p = a * b; endmodule
    module other(input [5:0] a, b, output [11:0] p); assign p = a * b; endmodule\n";

fn asking(top: &str, spec: &str, params: &[(&str, &str)]) -> Request {
    let params = params.iter().map(|&(name, value)| (name.into(), value.into())).collect();
    Request { top: Some(top.into()), spec: Some(spec.into()), params, ..request(SCALED) }
}

#[test]
fn a_certificate_is_bound_to_its_request() {
    let own = &certify(asking("top", "p = a * b", &[("N", "6")]));
    check(asking("", "", &[]), own, "accepted");
    check(asking("top", "p=a*b", &[("N", "6")]), own, "accepted");
    check(request(&format!("\u{feff}{}", SCALED.replace('\n', "\r\n"))), own, "accepted");
    check(asking("other", "", &[]), own, "another module: `top`");
    check(asking("", "p = a + b", &[]), own, "another specification: `p = a * b`");
    check(asking("", "", &[("N", "5")]), own, "`N` at `6`");
    check(asking("", "", &[("M", "5")]), own, "`M` at its default");
    check(request(&SCALED.replacen("a * b", "a + b", 1)), own, "other source files");
}

#[test]
fn an_edited_header_is_refused() {
    let own = certify(asking("top", "p = a * b", &[("N", "6")]));
    let cases = [
        ("certificate 1", "certificate 2", "format that this release does not know"),
        ("sumcarry", "other", "not a Sumcarry certificate"),
        ("\"top\":", "\"pot\":", "header is damaged"),
        ("a * b", "a * b + 1", "cannot be renewed. An input breaks its statement"),
        ("a * b", "a *", "has an error"),
        ("p = a * b", "assume a * a == 2; p = a * b", "has an error"),
    ];
    for (old, new, expect) in cases {
        check(request(SCALED), &own.replacen(old, new, 1), expect);
    }
}

/// Steps may be changed harmlessly, so each damaged proof is offered for a goal that is false.
#[test]
fn no_damage_makes_the_checker_panic_or_accept_a_false_goal() {
    let random = &mut Random(1);
    for Sample { name, verilog, certificate } in samples() {
        let subject = forged::subject(&verilog);
        let certificate =
            sumcarry_engine::check(request(&verilog), &certificate, &Timeless).certificate.unwrap_or(certificate);
        let mut false_problem = subject.problem.clone();
        false_problem.violation = !false_problem.violation;
        let steps: Vec<&str> = certificate.lines().skip(2).collect();
        assert_eq!(forged::replay(subject.to_check(), &steps.join("\n")), Ok(()), "{name}");
        let mut refused = 0;
        for _ in 0..60 {
            let damaged = damage(&steps, random);
            refused += usize::from(forged::replay(subject.to_check(), &damaged).is_err());
            let false_subject = sumcarry_checker::Subject { problem: &false_problem, ..subject.to_check() };
            assert!(forged::replay(false_subject, &damaged).is_err(), "{name}:\n{damaged}");
        }
        assert!(refused > 20, "{name}: only {refused} damaged certificates were refused");
    }
}

fn damage(steps: &[&str], random: &mut Random) -> String {
    let mut lines: Vec<Vec<String>> = steps.iter().map(|line| line.split(' ').map(String::from).collect()).collect();
    // Each kind of step is as likely as another, however many lemmas there are.
    let kinds: Vec<&String> = BTreeSet::from_iter(lines.iter().map(|line| &line[0])).into_iter().collect();
    let kind = *random.pick(&kinds);
    let line = *random.pick(&(0..lines.len()).filter(|&at| lines[at][0] == *kind).collect::<Vec<_>>());
    let word = random.below(lines[line].len());
    let number: u64 = lines[line][word].parse().unwrap_or(0);
    match random.below(7) {
        0 => _ = lines.remove(line),
        1 => lines.swap(line, random.below(steps.len())),
        2 => _ = lines[line].remove(word),
        3 => lines[line][0] = random.pick(&STEPS).to_string(),
        4 => lines[line][word] = random.pick(&["4294967295", "4294967296", "-1", "0", "1", "é"]).to_string(),
        5 => lines[line][word] = (number ^ 1).to_string(),
        _ => lines[line][word] = random.below(2 * number as usize + 2).to_string(),
    }
    lines.iter().map(|line| line.join(" ") + "\n").collect()
}
