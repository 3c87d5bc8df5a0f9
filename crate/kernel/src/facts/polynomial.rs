//! Polynomials over whole numbers, with exact coefficients. `a * b` is one term here, whatever the widths.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::collections::BTreeMap;
use std::ops::{Add, Mul, Neg, Sub};

/// A vector of literals, read as an unsigned number. It is known by its place in a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(u32);

impl Number {
    pub fn new(index: usize, width: usize) -> Number {
        Number(2 * index as u32 + u32::from(width == 1))
    }

    pub fn index(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_bit(self) -> bool {
        self.0 % 2 == 1
    }
}

/// No coefficient is 0. A monomial is sorted and holds no bit twice, since `x * x = x` for a bit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(BTreeMap<Vec<Number>, BigInt>);

impl Polynomial {
    pub fn constant(value: impl Into<BigInt>) -> Polynomial {
        Polynomial::term(value.into(), &[])
    }

    pub fn of(number: Number) -> Polynomial {
        Polynomial::term(BigInt::one(), &[number])
    }

    pub fn term(coefficient: BigInt, factors: &[Number]) -> Polynomial {
        let mut polynomial = Polynomial::default();
        polynomial.add_term(coefficient, factors.to_vec());
        polynomial
    }

    #[inline(never)]
    pub fn add_term(&mut self, coefficient: BigInt, mut factors: Vec<Number>) {
        factors.sort_unstable();
        factors.dedup_by(|a, b| a == b && a.is_bit());
        let total = self.0.remove(&factors).unwrap_or_default() + coefficient;
        if !total.is_zero() {
            self.0.insert(factors, total);
        }
    }

    /// Adds `a * b`.
    #[inline(never)]
    pub fn add_product(&mut self, a: &Polynomial, b: &Polynomial) {
        for (left, x) in a.terms() {
            b.terms().for_each(|(right, y)| self.add_term(x * y, [left, right].concat()));
        }
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&[Number], &BigInt)> {
        self.0.iter().map(|(factors, coefficient)| (&factors[..], coefficient))
    }

    /// Each number as often as it occurs.
    pub fn numbers(&self) -> impl Iterator<Item = Number> {
        self.0.keys().flatten().copied()
    }

    pub fn coefficient(&self, factors: &[Number]) -> BigInt {
        self.0.get(factors).cloned().unwrap_or_default()
    }

    pub fn as_constant(&self) -> Option<BigInt> {
        self.numbers().next().is_none().then(|| self.coefficient(&[]))
    }

    /// The greatest common divisor of the coefficients, which divides every value. It is 0 for the zero polynomial.
    pub fn content(&self) -> BigInt {
        self.0.values().fold(BigInt::zero(), |divisor, coefficient| divisor.gcd(coefficient))
    }

    /// The same monomials with other coefficients.
    #[inline(never)]
    pub fn map(&self, change: &dyn Fn(&[Number], &BigInt) -> BigInt) -> Polynomial {
        let mut changed = Polynomial::default();
        self.terms().for_each(|(factors, coefficient)| changed.add_term(change(factors, coefficient), factors.into()));
        changed
    }

    pub fn plus(&self, constant: impl Into<BigInt>) -> Polynomial {
        self + &Polynomial::constant(constant)
    }

    pub fn times(&self, factor: &BigInt) -> Polynomial {
        self.map(&|_, coefficient| coefficient * factor)
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: &Polynomial) -> Polynomial {
        let mut sum = self.clone();
        sum.add_product(other, &Polynomial::constant(1));
        sum
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: &Polynomial) -> Polynomial {
        self + &-other
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        self.map(&|_, coefficient| -coefficient)
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: &Polynomial) -> Polynomial {
        let mut product = Polynomial::default();
        product.add_product(self, other);
        product
    }
}
