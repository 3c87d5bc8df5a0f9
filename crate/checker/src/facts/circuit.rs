//! The steps and rules that tie facts to the gates and words of the netlist.

use super::expression::Expression;
use super::{Fact, Facts};
use crate::backward::is_multiple;
use crate::clauses::Clauses;
use crate::lemma::work;
use crate::limits::{MAX_COMPARED_BITS, MAX_FACT_BITS, MAX_WORD_WORK};
use crate::numbers::Numbers;
use crate::{Checked, Fault, require, within};
use num_bigint::BigInt;
use num_traits::One;
use sumcarry_netlist::{Gate, Lit, Netlist, Operand, Product, Word};
use sumcarry_source::Budget;

pub struct Circuit<'c, 'a> {
    pub netlist: &'c Netlist,
    pub violation: Lit,
    pub clauses: &'c mut Clauses,
    pub budget: &'c Budget<'a>,
}

/// The `word` step.
#[inline(never)]
pub fn add_word(line: &mut Numbers, netlist: &mut Netlist) -> Checked {
    let width = line.below(MAX_FACT_BITS)?;
    let word = Word::sum(line.rest(|line| line.product(netlist))?);
    within(work(&word, width), MAX_WORD_WORK)?;
    netlist.word_bits(word, width);
    Ok(())
}

/// The `bits` step.
pub fn add_bits(line: &mut Numbers, netlist: &mut Netlist) -> Checked {
    let Gate::WordBit { word, .. } = netlist.gate(line.lit(netlist)?) else {
        return Err(Fault::Invalid("this is no bit of a word"));
    };
    let width = line.below(MAX_FACT_BITS)?;
    within(work(&netlist.words()[word as usize], width), MAX_WORD_WORK)?;
    (0..width as u32).for_each(|bit| _ = netlist.word_bit(word, bit));
    Ok(())
}

fn term(coefficient: i32, factors: &[&[Lit]]) -> Product {
    Product { coefficient: coefficient.into(), factors: factors.iter().map(|&bits| Operand::unsigned(bits)).collect() }
}

/// The word of which these are the lowest bits, in order.
fn word_of<'n>(bits: &[Lit], netlist: &'n Netlist) -> Checked<&'n Word> {
    let refusal = Fault::Invalid("these are not the bits of a word");
    let Some(Gate::WordBit { word, .. }) = bits.first().map(|&lit| netlist.gate(lit)) else { return Err(refusal) };
    let in_place = |(bit, &lit): (u32, &Lit)| !lit.is_negated() && netlist.gate(lit) == Gate::WordBit { word, bit };
    (0..).zip(bits).all(in_place).then(|| &netlist.words()[word as usize]).ok_or(refusal)
}

impl Fact {
    /// The `w` of a modulus `2^w`.
    fn width(&self) -> Checked<usize> {
        let width = self.modulus.as_ref().and_then(BigInt::trailing_zeros);
        let width = width.filter(|&width| self.modulus == Some(BigInt::one() << width));
        width.map(|width| width as usize).ok_or(Fault::Invalid("the modulus is no power of two"))
    }
}

impl Facts {
    /// Whether the expression and the products add up to 0, bit by bit: modulo `2^width`, or else exactly.
    fn cancels(
        &self,
        (expression, products): (&Expression, &[Product]),
        width: Option<usize>,
        netlist: &Netlist,
        budget: &Budget,
    ) -> Checked<bool> {
        let sum = Word::sum([&expression.products(&self.list), products].concat()).simplified();
        is_multiple(netlist, &sum.products, width.unwrap_or_else(|| sum.signed_width()), &[], budget)
    }

    pub(super) fn is_identity(&self, new: &Fact, line: &mut Numbers, circuit: &Circuit) -> Checked<bool> {
        let moves = line.moves(circuit.netlist)?;
        is_multiple(circuit.netlist, &new.expression.products(&self.list), new.width()?, &moves, circuit.budget)
    }

    pub(super) fn defines_word(&self, new: &Fact, line: &mut Numbers, circuit: &Circuit) -> Checked<bool> {
        let bits = line.lits(circuit.netlist)?;
        let word = word_of(&bits, circuit.netlist)?;
        let opposite = [&word.products[..], &[term(-1, &[&bits])]].concat();
        Ok(word.division.is_none()
            && new.width()? == bits.len()
            && self.cancels((&new.expression, &opposite), Some(bits.len()), circuit.netlist, circuit.budget)?)
    }

    /// `n - q * d >= 0`; or, where `d - 1 >= 0` is known, `d - 1 - (n - q * d) >= 0`.
    pub(super) fn bounds_remainder(&self, new: &mut Fact, line: &mut Numbers, circuit: &Circuit) -> Checked<bool> {
        let cancels = |expression: &Expression, products: &[Product]| {
            self.cancels((expression, products), None, circuit.netlist, circuit.budget)
        };
        let q = line.lits(circuit.netlist)?;
        let Some(division) = &word_of(&q, circuit.netlist)?.division else { return Ok(false) };
        let (n, d) = (&division.dividend.bits[..], &division.divisor.bits[..]);
        if !new.is_inequality() || q.len() != n.len() {
            return Ok(false);
        } else if line.is_empty() {
            return cancels(&new.expression, &[term(-1, &[n]), term(1, &[&q, d])]);
        }
        let positive = self.premise(line, new)?;
        Ok(positive.is_inequality()
            && cancels(&positive.expression, &[term(-1, &[d]), term(1, &[])])?
            && cancels(&new.expression, &[term(-1, &[d]), term(1, &[]), term(1, &[n]), term(-1, &[&q, d])])?)
    }

    /// The `compare` step: gates that say whether an inequality holds.
    #[inline(never)]
    pub fn add_gates(&mut self, line: &mut Numbers, netlist: &mut Netlist, budget: &Budget) -> Checked {
        let place = line.below(self.known.len())?;
        require(self.known[place].is_inequality(), "the fact is no inequality")?;
        let word = Word::sum(self.known[place].expression.products(&self.list));
        let bits = |product: &Product| {
            let ones = product.coefficient.magnitude().count_ones() as usize;
            product.factors.iter().fold(ones, |bits, factor| bits.saturating_mul(factor.bits.len().max(2)))
        };
        let size = word.products.iter().map(bits).fold(word.signed_width(), usize::saturating_add);
        within(size, MAX_COMPARED_BITS)?;
        budget.spend(8 * size)?;
        self.known[place].lit = Some(!word.is_negative(netlist));
        Ok(())
    }

    pub(super) fn is_conflict(&self, new: &mut Fact, line: &mut Numbers, circuit: Circuit) -> Checked<bool> {
        let without_gates = Fault::Invalid("a fact has no gates");
        let mut clause = line.counted(|line| self.premise(line, new)?.lit.map(|lit| !lit).ok_or(without_gates))?;
        clause.push(!circuit.violation);
        circuit.clauses.derive(circuit.netlist, clause, circuit.budget)?;
        Ok(new.is_absurd())
    }

    /// The `equal` step: two numbers of `w` bits that differ by a multiple of `2^w` have the same bits.
    #[inline(never)]
    pub fn equal_bits(&self, line: &mut Numbers, netlist: &Netlist, budget: &Budget) -> Checked<Vec<(Lit, Lit)>> {
        let fact = &self.known[line.below(self.known.len())?];
        let (old, new) = (line.lits(netlist)?, line.rest(|line| line.lit(netlist))?);
        require(fact.hypotheses.is_empty(), "the fact rests on a hypothesis")?;
        require(old.len() == new.len() && fact.width()? == old.len(), "the two numbers differ in width")?;
        let opposite = [term(-1, &[&old]), term(1, &[&new])];
        let is_difference = self.cancels((&fact.expression, &opposite), Some(old.len()), netlist, budget)?;
        require(is_difference, "the fact is not the difference of the two numbers")?;
        Ok(old.into_iter().zip(new).collect())
    }
}
