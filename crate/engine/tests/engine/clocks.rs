//! Which inputs tick, and the warnings about clocks. The values of registers are compared with Icarus in the front
//! end's tests and in the campaign.

use crate::{module, outcome, verify};

const PORTS: &str = "input clk, other, en, input [3:0] a, b, output reg [7:0] p";

#[track_caller]
fn check(body: &str, spec: &str, expect: &str) {
    let report = verify(&module(PORTS, body), spec);
    assert_eq!(outcome(&report), expect, "{body}\n{spec}\n{:#?}", report.diagnostics);
}

const ONE: &str = "p@1 = a@0 * b@0";
const TWO: &str = "p@2 = a@0 * b@0";

#[test]
fn either_edge_and_a_gate() {
    check("always @(posedge clk) p <= a * b;", ONE, "proved");
    check("always @(negedge clk) p <= a * b;", ONE, "proved");
    check("always @(posedge en) p <= a * b;", ONE, "proved clocking");
    check("reg [7:0] t; always @(posedge clk) t <= a * b; always @(negedge clk) p <= t;", ONE, "proved");
    let gated = "wire g = en & clk; always @(posedge g) p <= a * b;";
    check(gated, ONE, "refuted");
    check(gated, "assume en; p@1 = a@0 * b@0", "proved");
    let latched = "reg open; always @* if (!clk) open = en; wire g = open & clk; always @(posedge g) p <= a * b;";
    check(latched, "assume en@0; p@1 = a@0 * b@0", "proved latch");
}

#[test]
fn a_divided_clock_ticks_in_every_other_cycle() {
    let body = "reg half = 0; always @(posedge clk) half <= ~half; always @(posedge half) p <= a * b;";
    check(body, "p@1 = a@0 * b@0; p@2 = a@0 * b@0; p@3 = a@2 * b@2", "proved");
    check(body, "p@2 = a@1 * b@1", "refuted");
}

#[test]
fn data_is_never_tied_off_as_a_clock() {
    check("always @(posedge a[0]) p <= a * b;", ONE, "refuted clocking");
    check("always @(posedge clk) p <= clk ? 0 : a * b;", ONE, "refuted");
    check("always @(posedge clk) p <= a * b;", "assume !clk; p@1 = a@0 * b@0", "refuted clocking");
}

#[test]
fn the_clock_statement_names_all_that_ticks() {
    let gated = "wire g = en & other; always @(posedge g) p <= a * b;";
    check(gated, ONE, "refuted clocking");
    check(gated, "clock other; assume en; p@1 = a@0 * b@0", "proved");
    check("always @(posedge clk) p <= a * b;", "clock other; p@1 = a@0 * b@0", "refuted");
    check("always @(posedge b[3]) p <= a * b[2:0];", "clock b[3]; p@1 = a@0 * b[2:0]@0", "proved");
    check("always @(posedge clk) p <= a * b;", "clock clk; assume clk; p@1 = a@0 * b@0", "error spec-clock");
    check("always @(posedge clk) p <= a * b;", "clock p; p@1 = a@0 * b@0", "error spec-clock");
    let named_clock = module("input clock, output [1:0] y", "assign y = clock;");
    assert_eq!(outcome(&verify(&named_clock, "y = clock")), "proved");
}

#[test]
fn doubts_are_warnings() {
    let stages = |first: &str, second: &str| format!("reg [7:0] t; always @({first} a * b; always @({second} t;");
    check(&stages("posedge clk) t <=", "posedge other) p <="), TWO, "proved clocking");
    check(&stages("posedge clk) t =", "posedge clk) p <="), TWO, "proved race");
    check(&stages("posedge clk) t <=", "posedge clk) p ="), TWO, "proved");
    check(&format!("{} initial t = 0;", stages("posedge clk) t <=", "posedge clk) p <=")), TWO, "proved");
    check(&stages("negedge clk) t <=", "posedge clk) p <="), TWO, "proved clocking");
    check(&format!("wire #1 slow = clk; {}", stages("posedge clk) t <=", "posedge slow) p <=")), TWO, "proved race");
}

#[test]
fn names_choose_among_the_inputs_behind_one_clock_net() {
    let check = |inputs: &str, net: &str, spec: &str, expect: &str| {
        let ports = format!("input {inputs}, input [3:0] a, b, output reg [7:0] p");
        let report = verify(&module(&ports, &format!("wire g = {net}; always @(posedge g) p <= a * b;")), spec);
        let clocks = report.conditions.iter().flat_map(|conditions| &conditions.clocks);
        let found = clocks.fold(outcome(&report) + ":", |text, clock| text + " " + &clock.name);
        assert_eq!(found, expect, "{inputs}");
    };
    check("en, ck", "ck & en", "", "proved: ck");
    check("en, tick", "tick & en", "", "proved: tick");
    check("u, v", "u & v", "", "proved clocking: u");
    check("clk_en, clk, phi", "clk_en ? clk : phi", "assume clk_en; p@1 = a@0 * b@0", "proved clocking: clk phi");
}

#[test]
fn a_divided_clock_beside_a_delay_or_under_a_guess() {
    let divided = |delay: &str| {
        format!("reg half = 0; always @(posedge clk) half <= ~half; always @(posedge half) p <= {delay} a * b;")
    };
    check(&divided("#1"), ONE, "proved race");
    assert!(outcome(&verify(&module(PORTS, &divided("")), "")).contains("guess-protocol"));
}
