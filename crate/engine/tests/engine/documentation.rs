//! Each `spec VERDICT` block of the manual, against the `verilog` block before it. `warned` is a proof with a warning.

use crate::{outcome, verdict, verify};

fn check(manual: &str) {
    let (mut verilog, mut examples) = ("", 0);
    for (kind, text) in manual.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()) {
        let Some(expected) = kind.strip_prefix("spec ") else {
            assert_eq!(kind, "verilog");
            verilog = text;
            continue;
        };
        let report = verify(verilog, text);
        let found = if outcome(&report).starts_with("proved ") { "warned".into() } else { verdict(&report) };
        assert_eq!(found, expected, "{text}{:#?}", report.diagnostics);
        examples += 1;
    }
    assert!(examples >= 3);
}

#[test]
fn every_example_has_its_verdict() {
    check(include_str!("../../../../docs/specification.md"));
    check(include_str!("../../../../docs/clocks.md"));
    check(include_str!("../../../../docs/lemmas.md"));
    check(include_str!("../../../../docs/handshakes.md"));
    check(include_str!("../../../../docs/assertions.md"));
}

#[test]
fn the_multiplier_that_is_worked_by_hand_ends_as_the_manual_says() {
    let manual = include_str!("../../../../docs/method.md");
    let verilog = manual.split("```").find_map(|block| block.strip_prefix("verilog\n")).unwrap();
    let right = verify(verilog, "p = a * b");
    assert_eq!((outcome(&right), right.method), ("proved".into(), Some("rewriting")));

    let faulty = verify(&verilog.replace("E(u,           f,", "E(u, d,"), "p = a * b");
    assert_eq!(faulty.counterexample.unwrap().actual.0, [("p".into(), format!("{:#x}", 29))]);
    assert_eq!((faulty.claims[0].proved_bits[0], faulty.difference.unwrap().bit), ([0, 2], 3));
}
