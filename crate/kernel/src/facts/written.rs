//! Facts, words and lemmas as lines of a certificate. `docs/certificates.md` defines them.

use super::{Fact, FactId, Polynomial, Relation, Rule};
use crate::log::gate_numbers;
use std::fmt::{Display, Write};
use sumcarry_netlist::{Gate, Lemma, Lit, Word};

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
    put_products(text, word);
    text.push('\n');
}

fn put_products(text: &mut String, word: &Word) {
    for product in &word.products {
        put(text, &product.coefficient);
        put(text, &product.factors.len());
        for factor in &product.factors {
            put(text, &u8::from(factor.signed));
            put_lits(text, &factor.bits);
        }
    }
}

/// The `prove` step. A word comes just before its first bit.
#[inline(never)]
pub(crate) fn write_lemma(text: &mut String, number: u32, Lemma { module, netlist, condition, pairs }: &Lemma) {
    const SUM: u32 = 5;
    const QUOTIENT: u32 = 6;
    const BIT_OF_WORD: u32 = 7;
    let (gates, mut items, mut words) = (&netlist.gates()[netlist.input_count() + 1..], String::new(), Vec::new());
    for &gate in gates {
        let Gate::WordBit { word, bit } = gate else {
            gate_numbers(gate).iter().for_each(|number| put(&mut items, number));
            continue;
        };
        let place = words.iter().position(|&known| known == word).unwrap_or(words.len());
        if place == words.len() {
            words.push(word);
            let word = &netlist.words()[word as usize];
            if word.division.is_some() {
                put(&mut items, &QUOTIENT);
                word.operands().for_each(|operand| put_lits(&mut items, &operand.bits));
            } else {
                _ = write!(items, " {SUM} {}", word.products.len());
                put_products(&mut items, word);
            }
        }
        _ = write!(items, " {BIT_OF_WORD} {place} {bit}");
    }
    _ = write!(text, "prove {number} {module} {}{items} {}", gates.len() + words.len(), condition.0);
    pairs.iter().for_each(|(old, new)| _ = write!(text, " {} {}", old.0, new.0));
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
