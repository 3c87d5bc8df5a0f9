//! `initially` and `assertions`: invariants, induction, and refutations that are real runs.

use crate::module;
use crate::when::{check, check_pair};
use sumcarry_engine::report::Reason;

const PORTS: &str = "input clk, rst, start, input [17:0] a, b, output reg [35:0] p, output ready, done";
const OPERATION: &str = "initially rst; assume !rst; assume ready@0 && start@0; when done@1..19: p = a@0 * b@0";

/// It needs two facts about the state in which it is ready: the ring has one 1, and the sum has been cleared.
fn unit(more: &str) -> String {
    let body = "reg [19:0] ring; reg [35:0] x; reg [17:0] y; assign ready = ring[0], done = ring[19];
        always @(posedge clk)
          if (rst) begin ring <= 1; p <= 0; end
          else if (ready) begin if (start) begin x <= a; y <= b; ring <= ring << 1; end end
          else if (done) begin ring <= 1; FAULT end
          else begin if (y[0]) p <= p + x; x <= x << 1; y <= y >> 1; ring <= ring << 1; end";
    module(PORTS, &format!("{body}\n{more}"))
}

fn right(more: &str) -> String {
    unit(more).replace("FAULT", "p <= 0;")
}

#[test]
fn a_fault_of_the_second_operation_is_shown_in_a_run_from_reset() {
    let example = check_pair(&unit(""), ["", "p <= 0;"], OPERATION).counterexample.unwrap();
    let start = example.start_cycle.unwrap();
    assert!(start > 20 && example.inputs.0.contains(&("rst@0".into(), "0x1".into())), "{example:?}");
    assert_eq!(example.actual.0[0].0, format!("p@{}", start + 19));
    check(&unit("").replace("FAULT", ""), "assume rst@0 && start@1; assume !rst@1..20; p@20 = a@1 * b@1", "proved");
}

#[test]
fn a_fault_that_needs_one_input_before_it_is_found_too() {
    check_pair(&unit(""), ["p <= a == 18'h2b3c5;", "p <= 0;"], OPERATION);
}

#[test]
fn a_second_operation_may_follow_the_first() {
    check(&right(""), &format!("{OPERATION}; assume start@20; when done@21..39: p = a@20 * b@20"), "proved");
}

#[test]
fn a_failure_that_no_run_was_found_to_reach_is_unknown() {
    let body = "reg [15:0] up, down; assign ready = up + down == 16'd0; always @(posedge clk) {up, down} <= rst ? 0 : {up + a, down - a};";
    let report =
        check(&module("input clk, rst, input [15:0] a, output ready", body), "initially rst; assert ready", "unknown");
    assert!(report.unknown.unwrap().reason == Reason::Unreachable && report.counterexample.is_none());
}

#[test]
fn assumptions_that_no_run_meets_prove_nothing() {
    check(&right(""), "initially rst; assume ready@0 && done@0; p@0 = 5", "error contradictory-assumptions");
    check(&right(""), "initially rst && !rst; p@0 = 5", "error contradictory-assumptions spec-constant");
    let late = "reg [31:0] n; assign ready = n[31], p = 0; always @(posedge clk) n <= rst ? 0 : n + 1;";
    check(&module("input clk, rst, output ready, p", late), "initially rst; assume ready@0; p@0 = 0", "proved no-run");
}

/// Each is right in its first cycles from any defined state, and a resumed run must not forget the rest.
#[test]
fn the_state_has_latches_undefined_bits_and_the_last_inputs() {
    let check_body = |body: &str, expect: &str| {
        check(&module("input clk, rst, u, output reg p", body), "initially rst; p@0 = 0", expect);
    };
    check_body("reg q; always @(posedge clk) {p, q} <= rst ? 0 : {q, u ? 1'bx : 1'b0};", "unknown undefined-value");
    check_body("reg q; always @(posedge clk) {p, q} <= rst ? 0 : {q & u & p, u ? 1'bx : 1'b0};", "proved");
    check_body("reg q; always @(posedge clk) p <= !rst && q; always @* if (rst || u) q = !rst;", "refuted latch");
    let edge = "reg q = 0; always @(posedge clk) p <= 0; always @(posedge u) q <= 1; assign r = q;";
    let spec = "clock clk; initially 1; assume u@0 && !top.q@0; r@1 = 0";
    check(&module("input clk, u, output reg p, output r", edge), spec, "proved");
    check(&module("input clk, u, output reg p, output r", edge), "clock clk; initially 1; r@0 = 0", "refuted");
}

#[test]
fn a_register_may_be_assumed_at_the_start_whatever_its_reset() {
    let body = "reg idle; always @(posedge clk or posedge rst) if (rst) idle <= 1; else idle <= !start;
        always @(posedge clk) if (idle) p <= a * b;";
    check(&module(PORTS, body), "initially rst; assume top.idle@0; p@1 = a@0 * b@0", "proved");
}

#[test]
fn the_verdict_says_how_far_it_reaches() {
    let reach = |verilog: &str, spec: &str| check(verilog, spec, "proved").conditions.unwrap().reach;
    let piped = |first: &str| module(PORTS, &format!("{first} always @(posedge clk) p <= rst ? 0 : a * b;"));
    for (verilog, spec, expect) in [
        (right(""), OPERATION, "for all time, once a first cycle has had `rst`"),
        (piped(""), "assume rst@0 && !rst@1; p@2 = a@1 * b@1", "for the first operation after reset"),
        (piped(""), "assume !rst; p@1 = a@0 * b@0", "for all time"),
        (piped("initial p = 0;"), "assume !rst; p@1 = a@0 * b@0", "for the first operation after power-up"),
        (piped("initial p = 0;"), "initially 1; assume !rst; p@1 = a@0 * b@0", "for all time"),
    ] {
        assert_eq!(reach(&verilog, spec).as_deref(), Some(expect), "{spec}");
    }
    assert_eq!(reach(&module(PORTS, "always @* p = a * b;"), "p = a * b"), None);
}

fn asserting(property: &str) -> String {
    format!("goal: assert property (@(posedge clk) disable iff (rst) {property});")
}

const PRODUCT: &str = "ready && start |-> ##19 done && p == $past(a, 19) * $past(b, 19)";

#[test]
fn assertions_about_control_and_about_a_product() {
    let both = asserting(PRODUCT) + "assert property (@(posedge clk) disable iff (rst) $rose(done) |=> ready);";
    check(&right(&both), "initially rst; assertions", "proved");
    let report = check(&unit(&both).replace("FAULT", ""), "initially rst; assertions", "refuted");
    let failed = report.diagnostics.iter().find(|found| found.code == "assertion-fails").unwrap();
    assert!(failed.message.contains("goal@") && failed.line == Some(8), "{failed:?}");
}

/// The assertion looks back no cycle, and the operands were taken three cycles before.
#[test]
fn the_induction_goes_deeper_until_it_holds() {
    let body = "reg [17:0] x, y, u, v; reg [35:0] q; reg [1:0] n = 0;
        always @(posedge clk) begin
          n <= n + 1;
          if (n == 0) {x, y} <= {a, b};
          if (n == 1) {u, v} <= {x, y};
          if (n == 2) p <= u * v FAULT;
          if (n == 3) assert (p == x * y);
        end";
    let certificate = check(&module(PORTS, &body.replace("FAULT", "")), "assertions", "proved").certificate.unwrap();
    assert!(certificate.contains("\"depth\":3"), "{}", certificate.lines().nth(1).unwrap());
    check(&module(PORTS, &body.replace("FAULT", "+ (u == 77)")), "assertions", "refuted");
}

/// Every step of the induction holds, and only its base fails.
#[test]
fn an_assertion_that_fails_only_at_first() {
    let body = "reg was = 0; always @(posedge clk) begin was <= 1; assert (was); end";
    check(&module(PORTS, body), "assertions", "refuted");
    check(&module(PORTS, body), "initially 1; assertions", "proved");
}

#[test]
fn a_failure_without_a_reset_stands_only_if_one_after_a_reset_does() {
    let property = asserting("ready |-> p == 0");
    assert_eq!(check(&right(&property), "assertions", "unknown").unknown.unwrap().reason, Reason::Unreachable);
    let example = check(&unit(&property).replace("FAULT", ""), "assertions", "refuted").counterexample.unwrap();
    assert!(example.inputs.0.contains(&("rst@0".into(), "0x1".into())));
}

#[test]
fn an_assumption_beside_assertions_holds_in_every_cycle() {
    let design = module(PORTS, "always @(posedge clk) begin p <= a * b; assert (a < 10); end");
    check(&design, "assume a < 10; assertions", "proved");
    check(&design, "assume a < 11; assertions", "refuted");
    let steady = module(PORTS, &format!("always @(posedge clk) p <= a; {}", asserting("##1 $stable(a)")));
    check(&steady, "assume a < 10; assertions", "refuted");
    check(&design, "assume a@0 < 10; assertions", "error spec-cycle");
    check(&design, "assertions; p@1 = a@0 * b@0", "error spec-syntax");
    check(&right(""), "assertions", "error spec-vacuous");
}

#[test]
fn an_assertion_that_asks_nothing_has_a_warning() {
    check(&right(&asserting("ready && done |-> p == 7")), "initially rst; assertions", "proved assertion-idle");
    let ends = "reg [3:0] n = 0; always @(posedge clk) begin n <= n + 1; assume (n < 3); assert (n != 9); end";
    check(&module(PORTS, ends), "assertions", "proved no-run");
}

#[test]
fn a_failure_that_rests_on_a_past_before_the_start_says_so() {
    let with = |property: &str| {
        module(PORTS, &format!("initial p = 0; always @(posedge clk) p <= a; {}", asserting(property)))
    };
    check(&with("p == $past(a)"), "assertions", "refuted past-before-start");
    check(&with("##1 p == $past(a)"), "assertions", "proved");
    check(&with("##1 p == $past(b)"), "assertions", "refuted");
}

/// That its sum starts at 0 rests on a relation between two registers, which no invariant here states.
#[test]
fn a_guess_for_all_time_that_is_not_decided_gives_way_to_the_first_operation() {
    let body = "reg [15:0] up, down, x; reg [7:0] y; reg [3:0] n; assign ready = n == 0;
        always @(posedge clk)
          if (rst) {n, up, down} <= 0;
          else if (ready) begin if (start) begin x <= a; y <= b; p <= up + down; n <= 8; end end
          else begin if (y[0]) p <= p + x; x <= x << 1; y <= y >> 1; n <= n - 1; up <= up + x; down <= down - x; end";
    let report = check(
        &module("input clk, rst, start, input [7:0] a, b, output reg [15:0] p, output ready", body),
        "",
        "proved",
    );
    assert_eq!(report.conditions.unwrap().reach.as_deref(), Some("for the first operation after reset"));
    assert!(
        report.diagnostics.iter().any(|note| note.help.as_ref().is_some_and(|help| help.contains("initially rst")))
    );
}
