//! Claims that wait for a condition, and the iterative designs that they are about.

use crate::counterexamples::passes;
use crate::{module, outcome, request, verify};
use sumcarry_engine::{Report, Request};
use sumcarry_source::WorkClock;

/// The outcome, within a bounded amount of work. A proof's certificate must be accepted as it is.
#[track_caller]
pub fn decided(verilog: &str, spec: &str) -> Report {
    let asked = || Request { certificate: Some(true), timeout: Some(5.0), ..request(verilog, spec) };
    let report = sumcarry_engine::verify(asked(), &WorkClock::default());
    if let Some(certificate) = &report.certificate {
        let checked = sumcarry_engine::check(asked(), certificate, &crate::Stopped);
        assert!(checked.accepted && !checked.renewed, "{checked:?}");
    }
    report
}

#[track_caller]
pub fn check(verilog: &str, spec: &str, expect: &str) -> Report {
    let report = decided(verilog, spec);
    assert_eq!(outcome(&report), expect, "{spec}\n{:#?}\n{:#?}", report.diagnostics, report.tactics);
    report
}

/// The design has `FAULT` where the faulty one has the first text, and the right one the second. Icarus must fail the
/// faulty one on its counterexample, and pass the right one.
#[track_caller]
pub fn check_pair(verilog: &str, [fault, mend]: [&str; 2], spec: &str) -> Report {
    let [faulty, right] = [fault, mend].map(|text| verilog.replace("FAULT", text));
    check(&right, spec, "proved");
    let report = check(&faulty, spec, "refuted");
    let testbench = &report.counterexample.as_ref().unwrap().testbench;
    assert!(!passes(&faulty, testbench) && passes(&right, testbench), "{testbench}");
    report
}

const PORTS: &str = "input clk, start, input [17:0] a, b, output reg [35:0] p, output done";

/// Takes one cycle more than `b` has bits up to its highest 1.
fn early_exit() -> String {
    module(
        PORTS,
        "reg [35:0] x; reg [17:0] y; reg busy; assign done = !busy;
        always @(posedge clk)
          if (start) begin x <= a; y <= b; p <= 0; busy <= 1; end
          else if (y == 0) busy <= 0;
          else if (busy) begin if (y[0] FAULT) p <= p + x; x <= x << 1; y <= y >> 1; end",
    )
}

const STARTED: &str = "assume start@0; assume !start@1..20";

#[test]
fn the_claim_is_read_in_the_first_cycle_of_the_condition() {
    let spec = format!("{STARTED}; when done@1..20: p = a@0 * b@0");
    let example = check_pair(&early_exit(), ["&& y != 1", ""], &spec).counterexample.unwrap();
    let b = example.inputs.0.iter().find(|input| input.0 == "b@0").unwrap();
    let bits = 32 - u32::from_str_radix(&b.1[2..], 16).unwrap().leading_zeros();
    assert_eq!(Vec::from_iter(example.actual.0.into_iter().map(|entry| entry.0)), [format!("p@{}", bits + 2)]);

    let right = early_exit().replace("FAULT", "");
    check(&right, &format!("{STARTED}; when done@1..20: assert p == a@0 * b@0"), "proved");
    check(&right, &format!("{STARTED}; when done@2..20 && !done@1..19: p[20:3] = a@0 * b@0 >> 3"), "proved");
    check(&right, &format!("{STARTED}; p@20 = a@0 * b@0"), "proved");
    // `done` may be 1 in cycle 0, from the operation before.
    check(&right, &format!("{STARTED}; when done@0..20: p = a@0 * b@0"), "refuted");
}

#[test]
fn a_result_must_arrive_in_time() {
    let right = early_exit().replace("FAULT", "");
    let example =
        check(&right, &format!("{STARTED}; when done@1..19: p = a@0 * b@0"), "refuted").counterexample.unwrap();
    assert_eq!(example.actual.0, [("done@1..19 in some cycle".into(), "0x0".into())]);
    assert!(example.inputs.0.contains(&("b@0".into(), "0x20000".into())) && !passes(&right, &example.testbench));
}

#[test]
fn an_x_counts_only_in_the_cycle_that_is_read() {
    let body =
        "reg [1:0] n; assign done = n == 2, p = done ? a * b : 'x; always @(posedge clk) n <= start ? 0 : n + 1;";
    let design = module(&PORTS.replace("output reg", "output"), body);
    check(&design, "assume start@0; assume !start@1..5; when done@1..5: p = a * b", "proved");
    check(&design, "assume start@0; assume !start@1..5; when !done@1..5: p = a * b", "unknown undefined-value");
}

/// There are millions of ways to place the stalls.
#[test]
fn paths_that_differ_only_by_waiting_are_proved_once() {
    let body = "reg [35:0] x; reg [17:0] y; reg [4:0] n; assign done = n == 0;
        always @(posedge clk)
          if (start) begin x <= a; y <= b; p <= 0; n <= 18; end
          else if (!done) begin
            if (move) begin if (y[0]) p <= p + x; y <= y >> 1; n <= n - 1; end
            if (move FAULT) x <= x << 1;
          end";
    let moves = (1..=28).map(|cycle| format!("move@{cycle}")).collect::<Vec<_>>().join(" + ");
    let spec = format!("assume start@0; assume !start@1..29; assume {moves} >= 18; when done@1..29: p = a@0 * b@0");
    check_pair(&module(&format!("input move, {PORTS}"), body), ["|| n == 3", ""], &spec);
}

#[test]
fn carries_that_wait_between_chunks() {
    let body = "reg [35:0] x, y, kept, sum, carries; reg [5:0] n; assign done = n == 0;
        always @* begin
          carries = 0;
          for (int i = 0; i < 36; i += 3) {carries[i + 2], sum[i +: 3]} = ORDER;
        end
        always @(posedge clk)
          if (start) begin x <= $signed(a); y <= $signed(b); {p, kept} <= 0; n <= 36; end
          else if (!done) begin p <= sum; kept <= carries << 1 FAULT; x <= x << 1; y <= y >> 1; n <= n - 1; end";
    let spec = "assume start@0; assume !start@1..37; when done@1..37: p[35:18] = signed(a@0) * signed(b@0) >> 18";
    for order in
        ["p[i +: 3] + kept[i +: 3] + (y[0] ? x[i +: 3] : 3'd0)", "p[i +: 3] + (y[0] ? x[i +: 3] : 3'd0) + kept[i +: 3]"]
    {
        check_pair(&module(PORTS, &body.replace("ORDER", order)), ["& ~36'h1000000", ""], spec);
    }
}

#[test]
fn an_accumulator_outside_the_unit() {
    let body = "reg high; always @(posedge clk) high <= !start;
        assign sum = (high ? (a * b[17:9] << 9) + kept : a * b[8:0]) FAULT;";
    let design = module("input clk, start, input [17:0] a, b, input [35:0] kept, output [35:0] sum", body);
    let spec = "assume start@0 && !start@1; assume kept@2 == sum@1; sum@2 = a * b";
    let example = check_pair(&design, ["| (a == 5 && high)", ""], spec).counterexample.unwrap();
    let value = |key: &str| {
        u64::from_str_radix(&example.inputs.0.iter().find(|input| input.0 == key).unwrap().1[2..], 16).unwrap()
    };
    assert_eq!(value("kept@2"), value("a@1") * (value("b@1") % 512));
}

#[test]
fn negation_around_an_unsigned_core() {
    let body = "reg [35:0] x, sum; reg [17:0] y; reg [4:0] n; reg negative; assign done = n == 0;
        always @* p = negative ? -sum : sum;
        always @(posedge clk)
          if (start) begin x <= {18'd0, a[17] ? -a : a}; y <= b[17] ? -b : b; negative <= a[17] FAULT b[17]; sum <= 0; n <= 18; end
          else if (!done) begin if (y[0]) sum <= sum + x; x <= x << 1; y <= y >> 1; n <= n - 1; end";
    let spec = format!("{STARTED}; when done@1..20: p = signed(a@0) * signed(b@0)");
    check_pair(&module(PORTS, body), ["|", "^"], &spec);
    let early = |test: &str| module(PORTS, &body.replace("n <= n - 1", &format!("n <= {test} ? 0 : n - 1")));
    check_pair(&early("y == 0"), ["|", "^"], &spec);
    check(&early("y < 4").replace("FAULT", "^"), &spec, "refuted");
}

#[test]
fn a_when_that_cannot_be_read_is_an_error_at_its_place() {
    let design = early_exit().replace("FAULT", "");
    for (spec, code, column) in [
        ("when done: p = a * b", "spec-cycle", 1),
        ("when done@1..3 p = a * b", "spec-syntax", 16),
        ("when done@1..3: p = a@1..3", "spec-cycle", 22),
        ("when done@1..3: assume a", "spec-unknown-name", 17),
        ("let q = p; when done@1..3: q = a", "spec-cycle", 28),
        ("initially start@1; p@1 = 0", "spec-cycle", 16),
        ("initially a / b; p@1 = 0", "spec-zero-divisor", 1),
    ] {
        let first = verify(&design, spec).diagnostics.remove(0);
        assert_eq!((first.code, first.column), (code, Some(column)), "{spec}");
    }
}

#[test]
fn a_port_may_have_the_name_of_a_keyword() {
    let design = module(
        "input [3:0] a, output [3:0] when, initially, assertions",
        "assign {when, initially, assertions} = {3{a}};",
    );
    check(&design, "when = a; initially[1:0] = a; assertions = when; when + initially = 2 * a", "proved");
}
