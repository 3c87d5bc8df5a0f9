//! Each kind of step, written out: once where it holds, and then where it does not.

use std::collections::BTreeMap;
use sumcarry_checker::{Fault, Refusal, check_steps};
use sumcarry_engine::Subject;
use sumcarry_source::{Budget, WorkClock};

pub fn subject(verilog: &str) -> Subject {
    sumcarry_engine::prepare(super::request(verilog), &Budget::unlimited()).1.unwrap()
}

/// A false `backward` step may grow until the budget ends it.
pub fn replay(subject: sumcarry_checker::Subject, steps: &str) -> Result<(), Refusal> {
    check_steps(subject, steps, &Budget::new(&WorkClock::default(), 40.0))
}

/// The claim on `s` holds, and that on `c` holds unless all three inputs are 1.
const DESIGN: &str = "// spec: {c, s} = x + y + z
    module top(input x, y, z, output c, s); wire any; adder inner(x, y, z, s, any); assign c = any & ~(x & y & z); endmodule
    module adder(input x, y, z, output s, c); assign s = x ^ y ^ z, c = x & y | x & z | y & z; endmodule";

/// What the checker says of steps that all hold, since the design is faulty.
const HOLDS: &str = "the steps end before the proof is complete";

#[track_caller]
fn check(steps: &str, expect: &'static str) {
    let subject = subject(DESIGN);
    let problem = &subject.problem;
    let (actual, expected) = (&problem.claims[0].actual, &problem.claims[0].expected);
    let names = BTreeMap::from([
        ("x", 2),
        ("y", 4),
        ("z", 6),
        ("s", actual[0].0),
        ("c", actual[1].0),
        ("bit0", expected[0].0),
        ("bit1", expected[1].0),
        ("replace-x", 6),
        ("invert-x", 7),
        ("violation", problem.violation.0),
        ("new", 2 * problem.netlist.node_count() as u32),
    ]);
    let gates = (0..problem.netlist.node_count()).rev().filter(|&node| !problem.netlist.gates()[node].is_leaf());
    let every_gate = gates.map(|node| format!("{} {}", 4 * node + 2, 4 * node)).collect::<Vec<_>>().join(" ");
    let number = |word: &str| match names.get(word.trim_start_matches('~')) {
        Some(lit) => (lit ^ u32::from(word.starts_with('~'))).to_string(),
        None => word.replace("every-gate", &every_gate),
    };
    let lines = steps.split("; ").map(|line| line.split(' ').map(number).collect::<Vec<_>>().join(" ") + "\n");
    let refusal = replay(subject.to_check(), &lines.collect::<String>()).expect_err("the design is faulty");
    assert_eq!(refusal.fault, Fault::Invalid(expect), "{steps}");
}

#[test]
fn a_merge_must_be_true() {
    check("gate 3 x y z; cut 3 x y z s new; rebuild", HOLDS);
    check("gate 4 x y z; cut 3 x y z c new", "two literals are different functions of the leaves");
    check("gate 3 x y z; cut 2 x y s new", "a literal depends on more than the leaves");
    check("module 0 3 2 4 6 2 3 2 4 6 4 2 4 6 0 8 1 10; rebuild", HOLDS);
    check("module 0 3 2 4 6 2 3 2 4 6 4 2 4 6 0 10 1 8", "two literals are different functions of the leaves");
    check("rebuild; module 0 3 2 4 6 1 3 2 4 6 0 8", "a module step comes after a rebuild");
    check("rewrite 0 s bit0 1 c bit1 0; rewrite 1 s bit0 1", HOLDS);
    check("rewrite 0 ~s bit0 1", "two literals have different canonical forms");
    check("rewrite 1 s bit0 1 c bit1 1", "two literals have different canonical forms");
    check("backward 1 s 1 bit0 every-gate", HOLDS);
    check("backward 1 s 1 bit0 invert-x every-gate", HOLDS);
    check("backward 1 s 1 bit0", "the difference of the two numbers is not zero");
    check("backward 2 s c 2 bit0 bit1 every-gate", "the difference of the two numbers is not zero");
    check("backward 2 s c 1 bit1 invert-x every-gate", "the difference of the two numbers is not zero");
    check("backward 1 s 1 bit1 every-gate", "the difference of the two numbers is not zero");
    check("backward 1 s 1 bit0 replace-x", "a variable that is no gate is replaced");
    check("lemma ~x ~y ~z ~c; sat s s", HOLDS);
    check("lemma ~x ~y ~c", "a clause does not follow by unit propagation");
    check("lemma", "a clause does not follow by unit propagation");
    check("sat violation 0", "a clause does not follow by unit propagation");
    check("sat 0 x", "a clause does not follow by unit propagation");
}

#[test]
fn every_case_must_be_closed() {
    check("lower; exhaust", "an input violates the goal");
    check("exhaust", "the words are not lowered");
    check("fix violation; rebuild", HOLDS);
    check("fix ~x", "the violation does not force a literal");
    check("split ~x; lower; exhaust", HOLDS);
    check("split ~x; lower; exhaust; closed", HOLDS);
    check("split ~x; lower; exhaust; closed; closed", "the case is not closed");
    check("split s", "a split is not on an input");
}

#[test]
fn a_hypothesis_holds_in_its_own_case_alone() {
    check("suppose ~s; lower; exhaust; closed", HOLDS);
    check("suppose ~s; lower; exhaust; closed; lower; exhaust", "an input violates the goal");
    check("suppose s; closed", "the case is not closed");
    check("suppose ~s; given s 0; keep s; lower; exhaust; closed", HOLDS);
    check("suppose ~s; given s 0; rebuild; lower; exhaust", "an input violates the goal");
    check("suppose s; given s 1; keep s x bit0; lower; exhaust", "an input violates the goal");
    check("suppose s; given s 0", "a clause does not follow by unit propagation");
    check("suppose s; sat s 1", "a clause does not follow by unit propagation");
    check("given s 1", "a clause does not follow by unit propagation");
    check("suppose ~s; lower; exhaust; closed; given s 0", "a clause does not follow by unit propagation");
    check("suppose s; module 0 3 2 4 6 1 3 2 4 6 0 8", "a module step comes after a rebuild");
    check("suppose new", "a number is out of range");
    check("keep new", "a number is out of range");
}

#[test]
fn every_number_is_validated() {
    check("gate 0 x new 0", "a number is out of range");
    check("gate 5 x y 0", "a number is out of range");
    check("module 2 0 0", "a number is out of range");
    check("rewrite 9 s bit0 1", "a number is out of range");
    check("cut 4000000000 x", "a number is missing");
    check("backward 1 s 2 bit0 bit1", "the two numbers differ in width");
    check("backward 2 s c 1 bit0", "the two numbers differ in width");
    check("backward 1 s 1 bit0 4000000", "a number is out of range");
    check("rebuild 1", "the step has too many numbers");
    check("proved", "this is no step");
}
