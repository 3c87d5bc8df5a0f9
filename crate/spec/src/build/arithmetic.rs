//! Sums and products, multiplied out to one polynomial. Its variables are the numbers that are not arithmetic.

use super::{Builder, Form, Halt, needs, values};
use crate::limits::{MAX_PARTIAL_PRODUCTS, MAX_TERMS, TooLarge};
use crate::{Id, Kind};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use std::collections::BTreeMap;
use sumcarry_netlist::{Bit, Lit, Operand, Product, Word};
use sumcarry_source::Order;

/// From the sorted operand numbers of each term to its coefficient.
pub(super) type Polynomial = BTreeMap<Vec<usize>, BigInt>;

impl Builder<'_> {
    pub(super) fn arithmetic(&mut self, id: Id) -> Result<Form, Halt> {
        let (mut parts, mut undefined) = (Vec::new(), Lit::FALSE);
        for (operand, width) in needs(self.graph, id, self.demands[id.0]) {
            let (part, part_undefined) = self.polynomial(operand, width)?;
            undefined = self.netlist.or(undefined, part_undefined);
            parts.push(part);
        }
        let mut terms = Polynomial::new();
        match self.graph.kind(id) {
            Kind::Constant(value) => self.add_term(&mut terms, Vec::new(), value.clone())?,
            Kind::Sum(_) => {
                for (factors, coefficient) in parts.into_iter().flatten() {
                    self.add_term(&mut terms, factors, coefficient)?;
                }
            }
            _ => {
                for (left, right) in parts[0].iter().flat_map(|left| parts[1].iter().map(move |right| (left, right))) {
                    let mut factors = [&left.0[..], &right.0[..]].concat();
                    factors.order();
                    self.add_term(&mut terms, factors, left.1 * right.1)?;
                }
            }
        }
        terms.retain(|_, coefficient| !coefficient.is_zero());
        Ok(Form::Polynomial { terms, undefined })
    }

    fn add_term(&mut self, terms: &mut Polynomial, factors: Vec<usize>, coefficient: BigInt) -> Result<(), Halt> {
        self.charge(8 + factors.len() + coefficient.bits() as usize / 8)?;
        *terms.entry(factors).or_default() += coefficient;
        if terms.len() > MAX_TERMS {
            return Err(Halt::Limit(TooLarge("has more than 16384 terms in one sum, once it is multiplied out")));
        }
        Ok(())
    }

    /// A polynomial that equals a node modulo `2**width`, and exactly if that is the width of its range.
    fn polynomial(&mut self, id: Id, width: usize) -> Result<(Polynomial, Lit), Halt> {
        if let Form::Polynomial { terms, undefined } = &self.forms[id.0] {
            return Ok((terms.clone(), *undefined));
        }
        let (bits, range) = (self.bits(id, width)?, self.graph.range(id));
        let operand = Operand { bits: values(&bits), signed: range.is_signed() && width == range.width() };
        let number = *self.operand_numbers.entry(operand).or_insert_with_key(|operand| {
            self.operands.push(operand.clone());
            self.operands.len() - 1
        });
        Ok((Polynomial::from([(vec![number], BigInt::one())]), self.any_undefined(&bits)))
    }

    /// A common power of two is taken out first, so that `p` and `2 * p` are bits of one word.
    pub(super) fn polynomial_bits(&mut self, terms: Polynomial, width: usize) -> Result<Vec<Lit>, Halt> {
        let shift = terms.values().filter_map(BigInt::trailing_zeros).min().unwrap_or(0) as usize;
        let mut bits = vec![Lit::FALSE; shift.min(width)];
        let (rest, mut word, mut cost) = (width - bits.len(), Word::default(), 0u64);
        for (factors, coefficient) in terms {
            let sizes: Vec<usize> = factors.iter().map(|&factor| self.operands[factor].bits.len()).collect();
            self.charge(sizes.iter().fold(1, |total, &size| total.saturating_add(size)))?;
            cost = cost.saturating_add(partial_products(&coefficient, &sizes, rest));
            let factors = factors.iter().map(|&factor| self.operands[factor].clone()).collect();
            word.products.push(Product { coefficient: coefficient >> shift, factors });
        }
        bits.extend(self.word_bits(word, rest, cost)?);
        Ok(bits)
    }

    /// Every bit that the range of a quotient needs.
    #[inline(never)]
    pub(super) fn quotient(&mut self, id: Id, dividend: &[Bit], divisor: &[Bit]) -> Result<Vec<Bit>, Halt> {
        let undefined = self.any_undefined(&[dividend, divisor].concat());
        // Each step of a division is a subtraction and a choice.
        let cost = 2 * dividend.len() as u64 * divisor.len() as u64;
        let bits =
            self.word_bits(Word::quotient(values(dividend), values(divisor)), self.graph.range(id).width(), cost)?;
        Ok(bits.into_iter().map(|value| Bit { value, undefined }).collect())
    }

    /// `cost` is in one-bit products.
    fn word_bits(&mut self, word: Word, width: usize, cost: u64) -> Result<Vec<Lit>, Halt> {
        let word = self.netlist.add_word(word);
        let counted = self.word_costs.entry(word).or_default();
        self.partial_products = self.partial_products.saturating_add(cost.saturating_sub(*counted));
        *counted = cost.max(*counted);
        if self.partial_products > MAX_PARTIAL_PRODUCTS {
            return Err(Halt::Limit(TooLarge("multiplies or divides numbers that are too wide")));
        }
        Ok((0..width as u32).map(|bit| self.netlist.word_bit(word, bit)).collect())
    }
}

/// A bound on the one-bit products that `width` bits of a term take to simulate.
fn partial_products(coefficient: &BigInt, factor_widths: &[usize], width: usize) -> u64 {
    let sizes = factor_widths.iter().map(|&size| size as u64);
    let one_pass = match factor_widths.len() {
        0..=2 => sizes.product(),
        _ => sizes.sum::<u64>().saturating_mul(width as u64),
    };
    one_pass.saturating_mul(coefficient.magnitude().count_ones().min(width as u64))
}
