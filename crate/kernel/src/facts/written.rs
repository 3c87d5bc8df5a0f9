//! Facts and words as lines of a certificate. `docs/certificates.md` defines them.

use super::{Fact, FactId, Polynomial, Relation, Rule};
use std::fmt::{Display, Write};
use sumcarry_netlist::{Lit, Word};

fn put(text: &mut String, item: &dyn Display) {
    _ = write!(text, " {item}");
}

fn put_lits(text: &mut String, lits: &[Lit]) {
    put(text, &lits.len());
    lits.iter().for_each(|lit| put(text, &lit.0));
}

fn put_facts(text: &mut String, facts: &[FactId]) {
    put(text, &facts.len());
    facts.iter().for_each(|fact| put(text, &fact.0));
}

fn put_polynomial(text: &mut String, polynomial: &Polynomial) {
    put(text, &polynomial.terms().len());
    for (factors, coefficient) in polynomial.terms() {
        put(text, coefficient);
        put(text, &factors.len());
        factors.iter().for_each(|number| put(text, &number.index()));
    }
}

#[inline(never)]
pub(crate) fn write_word(text: &mut String, word: &Word, width: usize) {
    text.push_str("word");
    put(text, &width);
    for product in &word.products {
        put(text, &product.coefficient);
        put(text, &product.factors.len());
        for factor in &product.factors {
            put(text, &u8::from(factor.signed));
            put_lits(text, &factor.bits);
        }
    }
    text.push('\n');
}

#[inline(never)]
pub fn write_fact(text: &mut String, fact: &Fact, rule: &Rule) {
    match &fact.relation {
        Relation::NonNegative => text.push_str("bound"),
        Relation::MultipleOf(modulus) => _ = write!(text, "multiple {modulus}"),
    }
    put_polynomial(text, &fact.polynomial);
    match rule {
        Rule::Width(number) => _ = write!(text, " width {}", number.index()),
        Rule::Identity(moves) => {
            text.push_str(" identity");
            moves.iter().for_each(|step| put(text, &step.number()));
        }
        Rule::Word(bits) => {
            text.push_str(" word");
            put_lits(text, bits);
        }
        Rule::Quotient(bits, positive) => {
            text.push_str(" quotient");
            put_lits(text, bits);
            positive.iter().for_each(|fact| put(text, &fact.0));
        }
        Rule::Sum(scale, summands) => {
            _ = write!(text, " sum {scale}");
            for summand in summands {
                put_polynomial(text, &summand.multiplier);
                put_facts(text, &summand.facts);
            }
        }
        Rule::Round(multiple, bound) => _ = write!(text, " round {} {}", multiple.0, bound.0),
        Rule::Squeeze(above, below) => _ = write!(text, " squeeze {} {}", above.0, below.0),
        Rule::Hypothesis => text.push_str(" suppose"),
        Rule::Refutation(absurd, refuted) => _ = write!(text, " refute {} {}", absurd.0, refuted.0),
        Rule::Conflict(premises, _) => {
            text.push_str(" conflict");
            put_facts(text, premises);
        }
    }
    text.push('\n');
}
