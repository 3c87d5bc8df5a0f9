//! Signals inside the design.

use crate::{Stopped, module, outcome, request, verify};
use sumcarry_engine::Request;

const NESTED: &str = "
    module add #(parameter K = 0) (input [3:0] x, y, output [4:0] s);
      wire signed [4:0] gap = x - y;
      wire [0:3] both = x & y;
      assign s = x + y + K;
    endmodule
    module pair(input [3:0] x, y, output [4:0] s, t);
      add first(x, y, s), second(y, 4'd3, t);
    endmodule
    module top(input [3:0] a, b, output [4:0] p, q);
      wire [3:0] half = a >> 1;
      wire [4:0] unused, loose;
      pair u1(half, b, p, unused), u2(b, a, , q);
      for (genvar i = 0; i < 2; i++) begin : row add #(i) cell_(a, b, ); end
    endmodule
    module golden(input [3:0] a, b, output [4:0] p, q); assign p = (a >> 1) + b, q = a + 3; endmodule";

#[track_caller]
fn check(design: &str, cases: &[(&str, &str)]) {
    for (spec, expect) in cases {
        let report = sumcarry_engine::verify(Request { top: Some("top".into()), ..request(design, spec) }, &Stopped);
        assert_eq!(outcome(&report), *expect, "{spec} {:#?}", report.diagnostics);
    }
}

#[test]
fn a_path_reads_the_signal_of_its_own_instance() {
    check(
        NESTED,
        &[
            ("top.half = a >> 1; top.u1.s = top.half + b; p = top.u1.first.s", "proved"),
            ("top.u1.x = a >> 1; top.u2.second.y = 3; top.u2.second.x = a", "proved"),
            (
                "assert top.u1.first.gap == top.half - b && top.u2.first.gap == b - a && top.u2.second.gap == a - 3",
                "proved",
            ),
            ("top.u1.first.both[0:1] = (a >> 1 & b) >> 2; p = (a >> 1) + b; q = a + 3", "proved"),
            ("top.u1.second.gap = top.u2.second.gap", "refuted"),
            ("top.row[0].cell_.s = a + b; top.row[1].cell_.s = a + b + 1", "proved"),
            ("top.p = top.half + top.b", "proved"),
            ("equals golden; top.half = a / 2", "proved"),
            ("lemma pair { t = y + 3 }; q = a + 3; top.u2.first.gap = b - a", "proved"),
            ("lemma pair { t = y + 3 }; q = a + 3; top.u2.first.gap = a - b", "refuted"),
            ("lemma add { add.gap = x - y }; q = a + 3", "error lemma-form"),
            ("top.loose = 0", "unknown undefined-value"),
            ("p = top.p", "error spec-vacuous"),
            ("assume top.half == 1; p = b + 1", "proved spec-inner-assumption"),
        ],
    );
}

#[test]
fn the_report_keeps_to_the_declared_ports() {
    let report = verify(NESTED, "top.u1.s = top.half + b; q = a + 3");
    assert_eq!((report.top.as_deref(), report.ports.len()), (Some("top"), 4));
    assert_eq!(report.conditions.unwrap().unclaimed_outputs, ["p"]);
    assert_eq!(verify(NESTED, "pair.first.s = x + y").top.as_deref(), Some("pair"));
}

#[test]
fn a_path_that_leads_nowhere_is_an_error() {
    for (spec, column, message, help) in [
        ("p = top.hlaf", 5, "`top` has no signal `hlaf`", "It has the signals half, a, b"),
        ("p = 1 + top.u1.first.sum", 9, "`add` has no signal `sum`", "It has the signals s, x"),
        ("p = top.u3.s", 5, "`top` has no instance or block that holds `u3.s`", "It has u1, u2"),
        ("p = top.u1", 5, "`u1` is an instance in `top`, and no signal", "Add the name"),
        ("p = top.half.x", 5, "`half` is a signal of `top`, and its fields cannot be named", "Select its bits"),
        ("p = half", 5, "`top` has no port `half`", "Write `top.half`"),
        ("p = top.row[1 - 1].cell_.s", 5, "`top` has no signal `row`", "It has the signals"),
    ] {
        let report = sumcarry_engine::verify(Request { top: Some("top".into()), ..request(NESTED, spec) }, &Stopped);
        let error = report.diagnostics.iter().find(|found| found.severity == "error").unwrap();
        assert_eq!((error.column, &error.message[..]), (Some(column), message));
        assert!(error.help.as_ref().unwrap().starts_with(help), "{:?}", error.help);
    }
}

#[test]
fn a_register_that_nothing_reads_still_runs() {
    let body = "reg [7:0] seen = 0; reg [3:0] x; wire gated = clk & a[0];
        always @(posedge clk) begin : step reg [3:0] x, y; x = ~a; y = x; seen <= a * b; end
        always @(posedge clk) begin x <= a; p <= x * b; end";
    check(
        &module("input clk, input [3:0] a, b, output reg [7:0] p", body),
        &[
            ("top.seen@1 = a@0 * b@0; top.seen@0 = 0", "proved"),
            ("top.seen@1 = 0", "refuted"),
            ("top.seen = 0", "error needs-cycle"),
            ("top.x@1..2 = a@0..1; p@1 = top.x@0 * b@0", "proved"),
            ("assume top.x@0 == 2; p@1 = 2 * b@0", "proved"),
            ("top.gated@1 = 0", "unknown undefined-value"),
            ("top.y@1 = ~a@0", "error unknown-signal"),
        ],
    );
}

#[test]
fn a_macro_that_changes_only_the_signal_is_noticed() {
    let body = "assign p = a;\n`ifdef OTHER\nwire [3:0] t = 1;\n`else\nwire [3:0] t = a;\n`endif";
    check(
        &module("input [3:0] a, output [3:0] p", body),
        &[("p = a", "proved"), ("top.t = a", "proved undefined-macro")],
    );
}

#[test]
fn certificates_cover_paths_assertions_and_quotients() {
    let spec = "assume b != 0; assert top.u1.first.gap == a / 2 - b; assert (p - top.half) % b == 0";
    let report = sumcarry_engine::verify(Request { certificate: Some(true), ..request(NESTED, spec) }, &Stopped);
    let certificate = report.certificate.unwrap();
    let checked = sumcarry_engine::check(request(NESTED, ""), &certificate, &Stopped);
    assert!(checked.accepted && !checked.renewed, "{:?}", checked.reason);
    assert!(
        !sumcarry_engine::check(request(NESTED, ""), &certificate.replace("u1.first", "u2.first"), &Stopped).accepted
    );
}
