//! The steps of lemmas, written out: once where they hold, and then where they do not.

use crate::forged::{replay, subject};
use sumcarry_checker::Fault;

/// `half` is a half adder but for `x = y = 1`, so the top is faulty. Its ports are the literals 2, 4, 6 and 8 of a lemma.
const HALF: &str = "module half(input x, y, output s, c); assign s = x ^ y, c = 0; endmodule";
const TOP: &str = "module top(input x, y, output s, c); half inner(x, y, s, c); endmodule";

/// `s = x ^ y`, as a gate and as the low bit of the word `x + y`.
const SUM: &str = "prove 0 0 1 1 2 4 0 1 6 10; qed";
const SUM_AS_WORD: &str = "prove 0 0 2 5 2 1 1 0 1 2 1 1 0 1 4 7 0 0 1 6 10; lower; exhaust; qed";
/// `c = x & y` where `x` is 0.
const CARRY: &str = "prove 0 0 1 0 2 4 0 3 8 10; exhaust; qed";

/// What the checker says of steps that all hold, but close no goal.
const UNFINISHED: &str = "the steps end before the proof is complete";

/// The last step is the first that is refused, unless all hold.
#[track_caller]
fn check_on(verilog: &str, spec: &str, steps: &str, expect: &'static str) {
    let subject = subject(&format!("// spec: {spec}\n{verilog}"));
    let text = steps.replace("assumed", &subject.problem.assumed.0.to_string()).replace("; ", "\n");
    let refusal = replay(subject.to_check(), &text).expect_err("the design is faulty");
    let last = text.lines().count() + usize::from(expect == UNFINISHED && !steps.ends_with("qed"));
    assert_eq!((refusal.fault, refusal.step), (Fault::Invalid(expect), last), "{steps}");
}

#[track_caller]
fn check(steps: &str, expect: &'static str) {
    check_on(&format!("{TOP}\n{HALF}"), "{c, s} = x + y", steps, expect);
}

#[test]
fn a_lemma_must_be_proved() {
    check(&format!("{SUM}; instance 0 1 0; apply 1; rebuild"), UNFINISHED);
    check(&format!("{SUM_AS_WORD}; instance 0 1 0; apply 1; rebuild"), UNFINISHED);
    check("prove 0 0 1 0 2 4 0 1 8 10; qed", UNFINISHED);
    check("prove 0 0 1 0 2 4 0 1 8 10; exhaust", "an input violates the goal");
    check("instance 0 1 0", "no lemma of this number is proved");
    check("prove 0 1 0 1 6 8; instance 0 0 0", "no lemma of this number is proved");
    check(&format!("{SUM}; {CARRY}"), "two lemmas have one number");
    check("rebuild; prove 0 0 0 1", "this is no step");
    check("qed", "this is no step");
}

#[test]
fn a_lemma_is_applied_only_to_an_instance_that_meets_its_condition() {
    check(&format!("{SUM}; instance 0 0 0"), "the instance is of another module");
    check(&format!("{SUM}; rebuild; instance 0 1 0"), "an instance step comes after a rebuild");
    check(&format!("{SUM}; instance 0 1 0; rebuild; apply 1"), "there is no instance to apply a lemma to");
    check(&format!("{CARRY}; instance 0 1 0; apply 1"), "a clause does not follow by unit propagation");
    check(&format!("{CARRY}; instance 0 1 0; apply 3"), "the violation does not force a literal");
    let (design, steps) = (format!("{TOP}\n{HALF}"), format!("{CARRY}; instance 0 1 0; apply assumed"));
    check_on(&design, "assume x == 0; {s, c} = x + y", &steps, UNFINISHED);
    check_on(&design, "assume y == 1; {c, s} = x + y", &steps, "a clause does not follow by unit propagation");
}

#[test]
fn a_lemma_needs_a_module_that_is_a_function() {
    let with =
        |body: &str| format!("{TOP}\nmodule half(input x, y, output reg s, output c); assign c = 0; {body} endmodule");
    check_on(&with("always @* if (x) s = y;"), "c = x & y", "prove 0 0 0 1", "the module has state or a loop");
    check_on(
        &with("always @* s = x ? 1'bx : y;"),
        "c = x & y",
        "prove 0 0 0 1 6 6; exhaust",
        "an input violates the goal",
    );
    let looped = format!("module top(input x, y, output s, c); half inner(x, s, s, c); endmodule\n{HALF}");
    check_on(&looped, "{c, s} = x + y", &format!("{SUM}; instance 0 1 0"), "the design has a loop");
}

/// Flattening never reads `s`, so `s = x ^ y` must not become `0 = x ^ y`, which would close the goal.
#[test]
fn an_output_that_was_never_read_stands_for_nothing() {
    let top = "module top(input x, y, output p, c); wire s; half inner(x, y, s, c); assign p = x ^ y; endmodule";
    let half = "module half(input x, y, output s, c); assign s = x ^ y, c = x & y; endmodule";
    let steps = "prove 0 0 1 1 2 4 0 1 10 6; qed; instance 0 1 0; apply 1; rebuild";
    check_on(&format!("{top}\n{half}"), "p = 0; c = x & y", steps, UNFINISHED);
}

#[test]
fn every_number_of_a_lemma_is_validated() {
    for line in ["prove 0 2 0 1", "prove 0 0 0 10", "prove 0 0 1 8", "prove 0 0 1 7 0 0", "prove 0 0 1 6 1 10 1 2 1"] {
        check(line, "a number is out of range");
    }
    check("prove 0 0 0 1 6", "a number is missing");
    check(&format!("{SUM}; instance 0 2 0"), "a number is out of range");
    check(&format!("{SUM}; instance 0 1 1"), "a number is out of range");
}
