//! Polynomials with exact coefficients, over the numbers that a `numbers` step has listed.

use crate::limits::{MAX_FACT_BITS, MAX_FACT_DEGREE, MAX_POLYNOMIAL_TERMS};
use crate::numbers::Numbers;
use crate::{Checked, within};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use std::collections::BTreeMap;
use sumcarry_netlist::{Lit, Operand, Product};
use sumcarry_source::Budget;

/// Each monomial is the places of its factors in the list, in order. No coefficient is 0.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Expression(BTreeMap<Vec<usize>, BigInt>);

impl Expression {
    pub fn constant(value: impl Into<BigInt>) -> Expression {
        Expression::default().plus(Vec::new(), value.into())
    }

    pub fn plus(mut self, monomial: Vec<usize>, coefficient: BigInt) -> Expression {
        let sum = self.0.remove(&monomial).unwrap_or_default() + coefficient;
        self.0.extend((!sum.is_zero()).then_some((monomial, sum)));
        self
    }

    pub fn read(line: &mut Numbers, list: &[Vec<Lit>]) -> Checked<Expression> {
        let terms = line.counted(|line| Ok((line.integer()?, line.counted(|line| line.below(list.len()))?)))?;
        let mut expression = Expression::default();
        for (coefficient, factors) in terms {
            expression = expression.plus(monomial(factors, list)?, coefficient);
        }
        Ok(expression)
    }

    /// `self + a * b`.
    pub fn plus_product(mut self, a: &Self, b: &Self, list: &[Vec<Lit>], budget: &Budget) -> Checked<Expression> {
        for (left, x) in &a.0 {
            for (right, y) in &b.0 {
                let bits = (x.bits() + y.bits()) as usize;
                budget.spend(32 + bits / 8)?;
                within(bits, MAX_FACT_BITS)?;
                within(self.0.len().saturating_mul(1 + bits / 1024), MAX_POLYNOMIAL_TERMS)?;
                self = self.plus(monomial([&left[..], right].concat(), list)?, x * y);
            }
        }
        Ok(self)
    }

    pub fn minus(&self, other: &Expression) -> Expression {
        other.0.iter().fold(self.clone(), |sum, (monomial, coefficient)| sum.plus(monomial.clone(), -coefficient))
    }

    pub fn as_constant(&self) -> Option<BigInt> {
        self.0.keys().all(Vec::is_empty).then(|| self.0.values().sum())
    }

    /// A number that divides every value. It is 0 for the zero polynomial.
    pub fn divisor(&self) -> BigInt {
        self.0.values().fold(BigInt::zero(), |divisor, coefficient| divisor.gcd(coefficient))
    }

    /// Then no value is negative, since the numbers are unsigned.
    pub fn has_no_negative_term(&self) -> bool {
        self.0.values().all(Signed::is_positive)
    }

    /// In the order of the monomials, on which the gates of a `compare` step depend.
    pub fn products(&self, list: &[Vec<Lit>]) -> Vec<Product> {
        let product = |(monomial, coefficient): (&Vec<usize>, &BigInt)| Product {
            coefficient: coefficient.clone(),
            factors: monomial.iter().map(|&place| Operand::unsigned(&list[place][..])).collect(),
        };
        self.0.iter().map(product).collect()
    }
}

/// A number of one bit is its own square.
fn monomial(mut factors: Vec<usize>, list: &[Vec<Lit>]) -> Checked<Vec<usize>> {
    factors.sort_unstable();
    factors.dedup_by(|a, b| a == b && list[*a].len() == 1);
    within(factors.len(), MAX_FACT_DEGREE)?;
    Ok(factors)
}
