//! Proves that a polynomial is not negative: by the ranges of its terms, before or after words are replaced by their
//! definitions, or else by linear programming.

use super::Reasoner;
use super::substitute::Remainder;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use std::collections::BTreeSet;
use sumcarry_kernel::facts::{Fact, FactId, Number, Polynomial, Summand};
use sumcarry_source::Stop;

impl Reasoner<'_> {
    pub(super) fn prove(&mut self, polynomial: &Polynomial) -> Result<Option<FactId>, Stop> {
        self.budget.spend(256 * polynomial.terms().len())?;
        if self.least(polynomial).is_negative() && self.samples.values(polynomial).any(|value| value.is_negative()) {
            return Ok(None);
        }
        let (mut remainder, mut below) = (Remainder::new(polynomial, &BigInt::zero()), self.known.len());
        while self.least(&remainder.rest).is_negative() {
            self.budget.spend(32 * remainder.rest.terms().len())?;
            let Some(&index) = self.owners_of(&remainder.rest).range(..below).next_back() else {
                return self.prove_by_cases(polynomial);
            };
            self.substitute(&mut remainder, index)?;
            below = index;
        }
        let summands = [remainder.summands, self.by_ranges(&remainder.rest)].concat();
        Ok(Some(self.derivation.sum(Fact::non_negative(polynomial.clone()), summands)))
    }

    /// The definitions of a polynomial's segments.
    pub(super) fn owners_of(&self, polynomial: &Polynomial) -> BTreeSet<usize> {
        polynomial.numbers().filter_map(|number| self.owners[number.index()]).collect()
    }

    fn greatest_product(&self, factors: &[Number]) -> BigInt {
        factors.iter().map(|factor| &self.greatest[factor.index()].0).product()
    }

    /// The least value, if each term takes its own least.
    #[inline(never)]
    pub(super) fn least(&self, polynomial: &Polynomial) -> BigInt {
        let lowering =
            polynomial.terms().filter(|(factors, coefficient)| factors.is_empty() || coefficient.is_negative());
        lowering.map(|(factors, coefficient)| coefficient * self.greatest_product(factors)).sum()
    }

    /// What adds up to the polynomial less its least value. With `x <= X` and `y <= Y`, the term `-x * y` is
    /// `(X - x) * Y + x * (Y - y) - X * Y`.
    fn by_ranges(&self, polynomial: &Polynomial) -> Vec<Summand> {
        let rising = polynomial.map(&|factors, weight| {
            if factors.is_empty() { BigInt::zero() } else { weight.max(&BigInt::ZERO).clone() }
        });
        let mut summands = vec![Summand { multiplier: rising, facts: Vec::new() }];
        for (factors, coefficient) in polynomial.terms().filter(|(_, coefficient)| coefficient.is_negative()) {
            for (at, factor) in factors.iter().enumerate() {
                let multiplier =
                    Polynomial::term(-coefficient * self.greatest_product(&factors[at + 1..]), &factors[..at]);
                summands.push(Summand { multiplier, facts: vec![self.greatest[factor.index()].1] });
            }
        }
        summands
    }
}
