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
    assert!(examples > 5);
}

#[test]
fn every_example_has_its_verdict() {
    check(include_str!("../../../../docs/specification.md"));
    check(include_str!("../../../../docs/clocks.md"));
}
