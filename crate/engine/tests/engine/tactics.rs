//! Each tactic of the schedule, on a design that needs it. Most have too many inputs to try them all.

use crate::{module, request};
use sumcarry_engine::Request;
use sumcarry_generator::{Decomposition, Options as Architecture, Products, Scramble};
use sumcarry_netlist::Simulation;
use sumcarry_prover::TacticEnd::{self, Closed, OutOfTime, Progressed, Refuted};
use sumcarry_prover::{Decision, Options, Outcome};
use sumcarry_source::{Budget, WorkClock};

const WIDE: &str = "input [17:0] a, b, output reg [35:0] p";

/// A proof must pass the checker, and a counterexample must violate the problem.
fn decide(request: Request, work: f64) -> Decision {
    let subject = sumcarry_engine::prepare(request, &Budget::unlimited()).1.expect("the design can be read");
    let options = Options { certificate: true, ..Options::default() };
    let decision = sumcarry_prover::decide(&subject.statement, &options, &Budget::new(&WorkClock::default(), work));
    if let Some(steps) = decision.theorem.steps() {
        assert_eq!(sumcarry_checker::check_steps(subject.to_check(), steps, &Budget::unlimited()), Ok(()));
    }
    if let Outcome::Violated(_, inputs) = &decision.outcome {
        assert!(Simulation::of(&subject.problem.netlist, inputs).bit(subject.problem.violation, 0));
    }
    decision
}

fn end_of(decision: &Decision, tactic: &str) -> Option<TacticEnd> {
    decision.tactics.iter().find(|run| run.name == tactic).map(|run| run.end)
}

/// The tactic must end so. Unless it refutes the design, that must be proved.
#[track_caller]
fn check_request(request: Request, tactic: &str, end: TacticEnd) {
    let decision = decide(request, 20_000.0);
    let found = (end_of(&decision, tactic), decision.theorem.is_complete());
    assert_eq!(found, (Some(end), end != Refuted), "{:#?}", decision.tactics);
}

#[track_caller]
fn check(ports: &str, body: &str, spec: &str, tactic: &str, end: TacticEnd) {
    check_request(request(&module(ports, body), spec), tactic, end);
}

#[track_caller]
fn check_refuted(ports: &str, body: &str, spec: &str) {
    let decision = decide(request(&module(ports, body), spec), 20_000.0);
    assert!(matches!(decision.outcome, Outcome::Violated(..)), "{:#?}", decision.tactics);
}

#[test]
fn simulation() {
    check(WIDE, "assign p = a * b + 1;", "p = a * b", "simulation", Refuted);
    let rare = "wire [35:0] q = a * b; assign p = a == 91234 && b[9:0] == 341 ? 0 : q;";
    check(WIDE, rare, "p = a * b", "long simulation", Refuted);
}

#[test]
fn forward_rewriting() {
    check(WIDE, "assign p = a * b;", "p = a * b", "forward rewriting", Closed);
}

#[test]
fn sat_around_a_proved_product() {
    let body = "wire [35:0] q = a * b; assign p = q > 1000 ? 1000 : q;";
    check(WIDE, body, "p = min(a * b, 1000)", "SAT", Closed);
}

#[test]
fn adder_modules_and_adder_recovery() {
    let architecture = Architecture { width: 18, ..Architecture::default() };
    let modular = sumcarry_generator::generate(&architecture).unwrap();
    check_request(request(&modular.verilog, &modular.spec), "adder modules", Progressed);
    let scramble = Scramble { seed: 1, decomposition: Decomposition::ALL[0] };
    let flat = sumcarry_generator::generate_scrambled(&architecture, scramble).unwrap();
    check_request(request(&flat.verilog, &flat.spec), "adder recovery", Progressed);
}

#[test]
fn adder_recovery_in_optimised_logic() {
    let content = include_bytes!("../optimised/array-ripple-cmos4.aig").to_vec();
    let files = vec![sumcarry_engine::File { name: "design.aig".into(), content }];
    check_request(Request { files, ..request("", "p = a * b") }, "adder recovery in optimised logic", Progressed);
}

#[test]
fn conditional_sums() {
    let body = "always @* begin p = 0; for (int i = 0; i < 18; i++) if (b[i]) p = p + (a << i); end";
    check(WIDE, body, "p = a * b", "conditional sums", Progressed);
}

#[test]
fn backward_rewriting() {
    let content = include_bytes!("../optimised/booth4-wallace-ripple-dc2.aig").to_vec();
    let files = vec![sumcarry_engine::File { name: "design.aig".into(), content }];
    check_request(Request { files, ..request("", "p = a * b") }, "backward rewriting", Closed);
}

#[test]
fn products_apart() {
    let booth = Architecture { width: 18, products: Products::Booth4, ..Architecture::default() };
    let body = "wire [35:0] t; multiplier m(a, b, t); assign p = t[35:8] + (t[7] & (t[8] || t[6:0] != 0));";
    let design = module(WIDE, body) + &sumcarry_generator::generate(&booth).unwrap().verilog;
    check_request(request(&design, "let t = a * b; p = (t + 127 + t[8]) >> 8"), "products apart", Progressed);
}

/// `words.rs` has more.
#[test]
fn word_facts() {
    check(
        WIDE,
        "wire [17:0] gap = a < b ? b - a : a - b; assign p = gap * gap;",
        "p = (a - b) ** 2",
        "word facts",
        Closed,
    );
}

#[test]
fn every_input() {
    let body = "always @* begin p = 0; for (int i = 0; i < 16; i++) if (i * i <= a) p = i; end";
    check(
        "input [7:0] a, output reg [3:0] p",
        body,
        "assert p * p <= a && a < (p + 1) * (p + 1)",
        "every input",
        Closed,
    );
}

#[test]
fn a_split_on_a_mode() {
    let body = "wire signed [18:0] x = {m & a[17], a}, y = {m & b[17], b}; assign p = x * y;";
    check(&format!("input m, {WIDE}"), body, "p = m ? signed(a) * signed(b) : a * b", "case split", Closed);
}

#[test]
fn a_split_on_an_inner_signal() {
    let scaled = "wire low = a < 200; wire [17:0] x = low ? a << 10 : a; wire [35:0] q = x * b;
        assign p = low ? q >> 10 : q;";
    check(WIDE, scaled, "p = a * b", "case split on a signal", Closed);
    check_refuted(WIDE, &scaled.replace("200", "257"), "p = a * b");
}

#[test]
fn a_split_on_the_values_that_an_assumption_leaves() {
    let ports = format!("input [11:0] op, {WIDE}");
    let body = "wire signed [18:0] x = {op == 700 && a[17], a}, y = {op != 1699 && b[17], b}; assign p = x * y;";
    let assumed = "assume op == 31 || op == 700 || op == 1699";
    let claim = "p = op == 1699 ? a * b : op == 700 ? signed(a) * signed(b) : a * signed(b)";
    check(&ports, body, &format!("{assumed}; {claim}"), "case split on assumed values", Closed);
    check_refuted(&ports, body, &format!("{assumed}; {}", claim.replace("700", "701")));
}

#[test]
fn an_assumption_that_equates_two_ports() {
    check(WIDE, "assign p = a * b;", "assume a == b; p = a * a", "assumptions", Progressed);
    check_refuted(WIDE, "assign p = a * b;", "assume a == b; p = a * a + (a > 5000)");
}

#[test]
fn an_assumption_that_settles_a_choice() {
    let body = "wire [17:0] x = a > 200000 ? ~a : a; assign p = x * b;";
    check(WIDE, body, "assume a < 150000; p = a * b", "assumptions", Progressed);
    check_refuted(WIDE, body, "assume a < 200002; p = a * b");
}

/// One comparison is written in two ways, before like multipliers.
#[test]
fn sat_sweeping() {
    let body = "wire [13:0] x = a ^ (a > b), y = a ^ (a >= b && a != b); wire [27:0] u = x * b, v = y * b;
        assign p = u >> a[3:0], r = v >> a[3:0];";
    check("input [13:0] a, b, output [27:0] p, r", body, "p = r", "SAT sweeping", Closed);
}

/// To find the fault is to factor a number.
#[test]
fn an_unknown_says_what_is_left() {
    let body = "wire [63:0] q = a * b; assign p = q ^ (q == 64'd9223372116311670949);";
    let decision = decide(request(&module("input [31:0] a, b, output [63:0] p", body), "p = a * b"), 200.0);
    assert!(decision.tactics.iter().any(|run| run.end == OutOfTime), "{:#?}", decision.tactics);
    assert_eq!(decision.left.map(|left| (left.inputs, left.words)), Some((64, 1)));
}
