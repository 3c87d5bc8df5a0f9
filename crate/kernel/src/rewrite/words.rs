//! The specification in canonical form: bit k of a word is `s(column k + c(column k-1 + c(...)))`.

use super::terms::{Atom, Term, add_scaled, split};
use super::{Event, Failure, Rewriter};
use num_traits::Signed;
use std::rc::Rc;
use sumcarry_netlist::{Lit, Product};

/// The bits of a word that are worked out so far.
#[derive(Default)]
pub(super) struct WordState {
    /// For each product and factor, the value of each bit.
    factors: Vec<Vec<Vec<Rc<[Term]>>>>,
    /// What the columns so far pass on to the next.
    carry: Vec<Term>,
    /// The set `O` of each bit `s(O)`.
    forms: Vec<Vec<Atom>>,
}

impl Rewriter<'_> {
    pub(super) fn word_form(&mut self, word: u32, bit: u32) -> Result<Vec<Atom>, Failure> {
        let products = &self.netlist.words()[word as usize].products;
        let mut state = std::mem::take(&mut self.words[word as usize]);
        for product in &products[state.factors.len()..] {
            let mut factors = Vec::new();
            for factor in &product.factors {
                let values = factor.bits.iter().map(|&bit| self.value(bit).map(Rc::from));
                factors.push(values.collect::<Result<Vec<_>, _>>()?);
            }
            state.factors.push(factors);
        }
        while state.forms.len() <= bit as usize {
            let column = state.forms.len();
            let mut total = std::mem::take(&mut state.carry);
            for (product, factors) in products.iter().zip(&state.factors) {
                let sign = [Atom::ONE.times(if product.coefficient.is_negative() { -1 } else { 1 })];
                let magnitude = product.coefficient.magnitude();
                for shift in (0..magnitude.bits().min(column as u64 + 1)).filter(|&shift| magnitude.bit(shift)) {
                    self.add_column(&mut total, &sign, product, factors, column - shift as usize)?;
                }
            }
            self.canonical.collect(&mut total)?;
            let form: Vec<Atom> = odd_atoms(&total);
            self.subtract_bit(&mut total, &form, word, column as u32)?;
            self.canonical.collect(&mut total)?;
            let mut left_over = Vec::new();
            split(&mut total, &mut left_over);
            assert!(left_over.is_empty(), "a sum less a bit of the same parity is even");
            if let Some(events) = &mut self.events {
                events.push(Event::WordBit { word, bit: column as u32, form: form.clone(), carry: total.clone() });
            }
            self.expansion_volume += form.len();
            state.carry = total;
            state.forms.push(form);
        }
        let form = state.forms[bit as usize].clone();
        self.words[word as usize] = state;
        Ok(form)
    }

    /// Subtracts the bit `s(form)`. A bit of the design with the same form is the same bit, and its own sum is
    /// preferred: the design's next column is written in the atoms of that sum, whatever they are.
    fn subtract_bit(&mut self, total: &mut Vec<Term>, form: &[Atom], word: u32, bit: u32) -> Result<(), Failure> {
        for witness in self.witnesses.remove(&(word, bit)).unwrap_or_default() {
            let value = self.value(witness)?;
            if odd_atoms(&value) == form {
                return add_scaled(total, &value, -1);
            }
        }
        let set = self.canonical.canonical_set(form, self.rules)?;
        self.add_parity(total, set, -1)
    }

    /// Adds `prefix` times each product of one bit from every remaining factor whose indices sum to `column`. This
    /// recurses once for each factor, and the specification language limits those.
    fn add_column(
        &mut self,
        total: &mut Vec<Term>,
        prefix: &[Term],
        product: &Product,
        factors: &[Vec<Rc<[Term]>>],
        column: usize,
    ) -> Result<(), Failure> {
        let [bits, rest @ ..] = factors else {
            total.extend_from_slice(if column == 0 { prefix } else { &[] });
            return Ok(());
        };
        let signed = product.factors[product.factors.len() - factors.len()].signed;
        let reach_of_rest: usize = rest.iter().map(|bits| bits.len() - 1).sum();
        for index in column.saturating_sub(reach_of_rest)..bits.len().min(column + 1) {
            let sign = if signed && index + 1 == bits.len() { -1 } else { 1 };
            if let ([a], [b]) = (prefix, &bits[index][..]) {
                // By far the commonest case, and one that needs no memory.
                self.spend(2)?;
                let coefficient = a.coefficient.checked_mul(b.coefficient * sign).ok_or(Failure::TooLarge)?;
                let term = self.canonical.multiply(a.atom, b.atom, &mut self.scratch).times(coefficient);
                self.add_column(total, &[term], product, rest, column - index)?;
            } else {
                let mut signed_bit = Vec::new();
                add_scaled(&mut signed_bit, &bits[index], sign)?;
                let longer = self.multiply(prefix, &signed_bit)?;
                self.add_column(total, &longer, product, rest, column - index)?;
            }
        }
        Ok(())
    }

    /// The set `O` for which the literal is `s(O)`. An output is a bit, so it equals `s` of its own value.
    pub(super) fn form(&mut self, lit: Lit) -> Result<Vec<Atom>, Failure> {
        let Some((word, bit)) = self.netlist.sum_bit(lit) else {
            return Ok(odd_atoms(&self.value(lit)?));
        };
        let mut form = self.word_form(word, bit)?;
        match (lit.is_negated(), form.first()) {
            (false, _) => {}
            (true, Some(&Atom::ONE)) => _ = form.remove(0),
            (true, _) => form.insert(0, Atom::ONE),
        }
        Ok(form)
    }
}

fn odd_atoms(sum: &[Term]) -> Vec<Atom> {
    sum.iter().filter(|term| term.coefficient & 1 == 1).map(|term| term.atom).collect()
}
