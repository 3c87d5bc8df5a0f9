//! Specifications that say less than they seem to get a warning, and their usual neighbours do not.

use crate::{module, outcome, verify};

#[track_caller]
fn check(verilog: &str, cases: &[(&str, &str)]) {
    for (spec, expect) in cases {
        let report = verify(verilog, spec);
        assert_eq!(outcome(&report), *expect, "{spec}\n{:#?}", report.diagnostics);
    }
}

#[test]
fn an_input_that_is_held_by_accident() {
    let ports = "input clk, en, input [3:0] a, b, output reg [7:0] p";
    check(
        &module(ports, "reg [3:0] late; always @(posedge clk) begin late <= a; p <= late * b; end"),
        &[
            ("p@2 = a@0 * b@0", "refuted"),
            ("p@2 = a@0 * b@1", "proved"),
            ("p@2 = a * b", "proved"),
            ("assume en; p@2 = a@0 * b@1", "proved"),
            ("p@2 = en ? a@0 * b@1 : b@1 * a@0", "proved"),
            ("assume b != 0; p@2 = a@0 * b@0", "proved spec-held"),
            ("assume b[0]; p@2 = a@0 * b@1", "proved spec-held"),
            ("p@2 = a@0 * b", "proved spec-held"),
            ("let y = b; p@2 = a@0 * y", "proved spec-held"),
            ("let unused = en; p@2 = a@0 * b@1", "proved spec-held"),
        ],
    );
}

#[test]
fn constant_conditions_and_implied_claims() {
    let ports = "input add, input [3:0] a, b, output [7:0] p, output zero";
    check(
        &module(ports, "assign p = a + b, zero = 0;"),
        &[
            ("assume add; p = !add ? a * b : a + b", "proved"),
            ("p = ~add ? a + b : a * b", "proved spec-constant"),
            ("assume ~add; p = a + b", "proved spec-constant"),
            ("p = a < 0 ? 0 : a + b", "proved spec-constant"),
            ("p = a == 16 ? 0 : a + b", "proved spec-constant"),
            ("p = a == 3 && a == 4 ? 0 : a + b", "proved spec-constant"),
            ("p = a * a == 2 ? 0 : a + b", "proved spec-constant"),
            ("p = 2 > 1 ? a + b : 0", "proved spec-constant"),
            ("assume p == a * b; p = b * a", "proved spec-implied"),
            ("assume p - b == a; p = a + b", "proved spec-implied"),
            ("assume a == 0 && p == 0; p = a * b", "proved spec-implied"),
            ("p = p", "proved spec-implied"),
            ("assume p[0]; p = a + b", "proved"),
            ("zero = 0 && p == a * b", "proved spec-conjunct spec-constant"),
            ("zero = a > b && p == 0", "proved spec-conjunct"),
            ("zero = (a > b && p == 0)", "proved"),
            ("zero = 0 & p == a * b", "proved spec-constant"),
            ("p = add && a[0] ? a + b : b + a", "proved"),
        ],
    );
}

#[test]
fn an_assumption_about_an_output_that_is_too_wide_for_the_solver() {
    check(
        &module("input [31:0] a, b, output [63:0] p", "assign p = a * b;"),
        &[
            ("assume p == a * b; p = b * a", "proved spec-implied"),
            ("assume p - a * b == 0; p = a * b", "proved spec-implied"),
            ("assume p < 1000; p = a * b", "proved"),
            ("assume p[0]; p = a * b", "proved"),
        ],
    );
}

#[test]
fn ports_that_are_paired_by_position() {
    let design = |ports: &str, body: &str| {
        let own = module("input [3:0] a, b, output [4:0] sum, diff", "assign sum = a + b, diff = a - b;");
        format!("{own} module model({ports}); assign {body}; endmodule")
    };
    let check = |ports, body, expect| check(&design(ports, body), &[("equals model", expect)]);
    check("input [3:0] b, a, output [4:0] diff, sum", "sum = a + b, diff = a - b", "proved");
    check("input [3:0] y, x, output [4:0] sum, diff", "sum = x + y, diff = y - x", "proved spec-position");
    check("input [3:0] a, b, output [4:0] s, d", "s = a + b, d = a - b", "proved spec-position");
}

#[test]
fn a_claim_about_a_register_needs_a_cycle() {
    let ports = "input clk, rst, bypass, input [3:0] a, b, output [7:0] p, output reg valid, output [7:0] now";
    let body =
        "reg [7:0] r; always @(posedge clk, posedge rst) if (rst) {valid, r} <= 0; else begin valid <= 1; r <= now; end
                assign now = a * b, p = bypass ? now : r;";
    check(
        &module(ports, body),
        &[
            ("p = a * b", "error needs-cycle"),
            ("p = a + b", "error needs-cycle"),
            ("assume rst; valid = 0", "error needs-cycle"),
            ("assume !rst; valid@1 = 1; p = a@0 * b@0", "error needs-cycle spec-suspicious"),
            ("assume bypass; p = a * b", "proved"),
            ("now = a * b", "proved"),
        ],
    );
}
