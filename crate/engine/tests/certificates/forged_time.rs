//! The steps about time, written out: once where they hold, and then where they do not.

use crate::forged::{replay, subject};
use sumcarry_checker::Fault;

/// After a reset `s` stays 0, and `t` does not. In an invariant, `rst`, `go`, `s` and `t` are the literals 2, 4, 6 and 8.
const DESIGN: &str = "module top(input clk, rst, go, output reg s, t);
    always @(posedge clk) begin s <= !rst && s; t <= !rst && go; assert (!t); end endmodule";

const UNFINISHED: &str = "the steps end before the proof is complete";

/// The last step is the first that is refused, unless all hold.
#[track_caller]
fn check(spec: &str, steps: &str, expect: &'static str) {
    let (subject, text) = (subject(&format!("// spec: {spec}\n{DESIGN}")), steps.replace("; ", "\n"));
    let refusal = replay(subject.to_check(), &text).expect_err("the claim is false");
    let last = text.lines().count() + usize::from(expect == UNFINISHED && !steps.ends_with("induction"));
    assert_eq!((refusal.fault, refusal.step), (Fault::Invalid(expect), last), "{steps}");
}

const FALSE: &str = "initially rst; assert !t";

#[test]
fn an_invariant_must_hold_at_first_and_be_kept() {
    check(FALSE, "invariant 0 7; exhaust; closed; exhaust; closed", UNFINISHED);
    check(FALSE, "invariant 0 9; exhaust; closed; exhaust", "an input violates the goal");
    check(FALSE, "invariant 0 9; exhaust; closed; closed", "the case is not closed");
    check(FALSE, "invariant 0 0; exhaust", "an input violates the goal");
    check("initially go; assert !s", "invariant 0 7; exhaust", "an input violates the goal");
    check(FALSE, "invariant 0 7; exhaust", UNFINISHED);
}

#[test]
fn an_invariant_is_only_about_the_start_of_a_resumed_run() {
    check("t@1 = 0", "invariant 0 1", "the problem resumes no run");
    check(FALSE, "invariant 0 9; invariant 0 7", "an invariant stands inside a split or another invariant");
    check(FALSE, "split 2; invariant 0 7", "an invariant stands inside a split or another invariant");
    check(FALSE, "invariant 0 10", "a number is out of range");
}

#[test]
fn a_step_of_induction_needs_its_base() {
    check("assertions", "induction", UNFINISHED);
    check("assertions", "invariant 0 1", "the problem resumes no run");
    check("assertions", "lower; exhaust", "an input violates the goal");
}

/// The inputs 2 and 4 are `rst` and `go` in cycle 0.
#[test]
fn a_case_repeats_only_a_closed_one_with_the_same_gates() {
    check("t@1 = 0", "split 2; remember; closed; split 5; again 0; closed", UNFINISHED);
    check("t@1 = 0", "split 2; remember; closed; again 0", "the remembered case has other gates");
    check("t@1 = 0", "split 3; remember; again 0", "no such case is remembered");
    check("t@1 = 0", "split 3; split 5; remember; closed; again 0", "the remembered case has other gates");
    check("t@1 = 0", "remember", "no split is open");
}
