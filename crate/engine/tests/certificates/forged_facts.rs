//! Each step and rule for facts about words: once where it holds, and then where it does not.

use super::forged::{replay, subject};
use sumcarry_checker::Fault;
use sumcarry_netlist::{Gate, Lit};

/// The claim on `p` is false wherever `a` and `b` are both 3, and that on `q` on most inputs.
const DESIGN: &str = "// spec: assume b != 0; p = a * b; q = a / b
    module top(input [1:0] a, b, output [3:0] p, output [1:0] q); assign p = a * b % 8, q = a & b; endmodule";

const HOLDS: &str = "the steps end before the proof is complete";
const FALSE: &str = "a fact does not follow by its rule";
const MIXED: &str = "a part of a sum is of the wrong kind";

/// The numbers 0 to 6 are `a`, `b`, their product, their quotient, and the lowest bits of `a & b`, `a` and `b`.
#[track_caller]
fn check(steps: &str, expect: &'static str) {
    let subject = subject(DESIGN);
    let (netlist, claims) = (&subject.problem.netlist, &subject.problem.claims);
    let counted = |bits: &[Lit]| bits.iter().fold(bits.len().to_string(), |text, bit| format!("{text} {}", bit.0));
    let and = claims[1].actual[0];
    assert!(matches!(netlist.gate(and), Gate::And(..)));
    let text = format!("numbers 2 2 4 2 6 8 PRODUCT QUOTIENT 1 {} 1 2 1 6; {steps}", and.0)
        .replace("PRODUCT", &counted(&claims[0].expected))
        .replace("QUOTIENT", &counted(&claims[1].expected))
        .replace("REPLACE", &(4 * and.node() + 2).to_string())
        .replace("; ", "\n");
    let refusal = replay(subject.to_check(), &text).expect_err("the design is faulty");
    assert_eq!(refusal.fault, Fault::Invalid(expect), "{steps}");
    assert_eq!(refusal.step, text.lines().count() + usize::from(expect == HOLDS), "{steps}");
}

#[test]
fn a_fact_about_the_netlist_must_be_true() {
    check("bound 2 3 0 -1 1 0 width 0", HOLDS);
    check("bound 2 2 0 -1 1 0 width 0", FALSE);
    check("multiple 0 2 3 0 -1 1 0 width 0", FALSE);
    check("multiple 4 2 1 1 4 -1 2 5 6 identity REPLACE", HOLDS);
    check("multiple 4 2 1 1 4 -1 2 5 6 identity", FALSE);
    check("multiple 4 2 1 1 4 1 2 5 6 identity REPLACE", FALSE);
    check("multiple 6 2 1 1 4 -1 2 5 6 identity REPLACE", "the modulus is no power of two");
    check("multiple 16 2 1 1 2 -1 2 0 1 word PRODUCT", HOLDS);
    check("multiple 32 2 1 1 2 -1 2 0 1 word PRODUCT", FALSE);
    check("multiple 16 2 1 1 2 -1 2 0 0 word PRODUCT", FALSE);
    check("multiple 4 1 1 1 3 word QUOTIENT", FALSE);
    check("multiple 4 1 1 1 0 word 2 2 4", "these are not the bits of a word");
}

#[test]
fn a_remainder_is_small_only_beside_a_positive_divisor() {
    check("bound 2 1 1 0 -1 2 1 3 quotient QUOTIENT", HOLDS);
    check("bound 3 -1 0 1 1 0 -1 2 1 3 quotient QUOTIENT", FALSE);
    check("bound 2 1 1 0 -1 2 1 2 quotient PRODUCT", FALSE);
    let room = "bound 4 -1 0 1 1 1 -1 1 0 1 2 1 3 quotient QUOTIENT 0";
    check(&format!("bound 2 -1 0 1 1 1 suppose; {room}"), HOLDS);
    check(&format!("bound 1 1 1 1 suppose; {room}"), FALSE);
}

#[test]
fn arithmetic_must_be_right() {
    let odd = "bound 2 -1 0 2 1 0 suppose";
    check(&format!("{odd}; bound 2 -1 0 1 1 0 sum 2 1 1 0 1 0"), HOLDS);
    check(&format!("{odd}; bound 2 -2 0 2 1 0 sum 1 1 1 0 1 0"), FALSE);
    check(&format!("{odd}; bound 2 1 0 -2 1 0 sum 1 1 -1 0 1 0"), MIXED);
    check(&format!("{odd}; bound 2 -1 0 -2 1 0 sum -1 1 1 0 1 0"), FALSE);
    check(&format!("{odd}; multiple 2 2 -1 0 2 1 0 sum 1 1 1 0 1 0"), MIXED);
    let even = "multiple 2 1 -2 1 0 sum 1";
    check(&format!("{even}; multiple 4 1 -4 1 0 sum 1 1 2 0 1 0"), HOLDS);
    check(&format!("{even}; multiple 4 1 -2 1 0 sum 1 1 1 0 1 0"), MIXED);
    check(&format!("{even}; bound 1 -2 1 0 sum 1 1 1 0 1 0"), MIXED);
    check(&format!("{even}; bound 2 1 0 -2 1 0 suppose; bound 1 -2 1 0 round 0 1"), HOLDS);
    check(&format!("{even}; bound 2 2 0 -2 1 0 suppose; bound 1 -2 1 0 round 0 1"), FALSE);
    check("bound 1 1 1 0 suppose; bound 1 -1 1 0 suppose; multiple 0 1 1 1 0 squeeze 0 1", HOLDS);
    check("bound 1 1 1 0 suppose; multiple 0 1 1 1 0 squeeze 0 0", FALSE);
    check("multiple 2 1 1 1 0 suppose", FALSE);
    check("bound 1 1 1 7 suppose", "a number is out of range");
    check("bound 0 squeeze 0 0", "a number is out of range");
    check("bound 0 trust", "this is no rule for facts");
}

#[test]
fn a_hypothesis_ends_only_by_its_refutation() {
    let absurd = "bound 2 -1 0 -1 1 0 suppose; bound 1 -1 0 sum 1 1 1 0 1 0 1 1 1 0 0";
    check(&format!("{absurd}; bound 1 1 1 0 refute 1 0"), HOLDS);
    check(&format!("{absurd}; bound 2 -1 0 1 1 0 refute 1 0"), FALSE);
    check(&format!("{absurd}; bound 1 1 1 0 refute 0 0"), FALSE);
    check(&format!("{absurd}; bound 0 refute 1 1"), FALSE);
    let zero = "bound 1 1 1 0 suppose; bound 1 -1 1 0 suppose; multiple 0 1 1 1 0 squeeze 0 1";
    check(&format!("{zero}; multiple 4 1 1 1 0 sum 1 1 1 0 1 2; equal 3 2 2 4 0 0"), "the fact rests on a hypothesis");
}

#[test]
fn a_conflict_and_a_merge_must_be_true() {
    check(
        "bound 1 -1 1 6 suppose; bound 2 -1 0 1 1 4 suppose; compare 0; compare 1; bound 1 -1 0 conflict 2 0 1",
        HOLDS,
    );
    check(
        "bound 2 -1 0 1 1 4 suppose; compare 0; bound 1 -1 0 conflict 1 0",
        "a clause does not follow by unit propagation",
    );
    check("bound 2 -1 0 1 1 4 suppose; bound 1 -1 0 conflict 1 0", "a fact has no gates");
    check("multiple 2 0 sum 1; compare 0", "the fact is no inequality");
    let even = "multiple 2 1 2 1 0 sum 1";
    check(&format!("{even}; equal 0 1 0 0"), HOLDS);
    check(&format!("{even}; equal 0 1 2 0"), "the fact is not the difference of the two numbers");
    check(&format!("{even}; equal 0 2 0 2 0 0"), "the two numbers differ in width");
    check(&format!("{even}; rebuild; equal 0 1 0 0"), "a number is out of range");
    check("word 3 5 1 0 2 2 4; rebuild", HOLDS);
    check("bits 2 3", "this is no bit of a word");
}
