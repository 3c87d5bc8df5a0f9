//! `abs`, `/` and `%`, in terms of one quotient of numbers that are not negative.
//!
//! Where the divisor is 0, the quotient is 0 and the remainder is the dividend. The ranges allow for that.

use super::{Graph, Id, Kind, Made};
use crate::{Bitwise, Range};
use num_bigint::BigInt;
use num_traits::Signed;

impl Graph {
    pub(crate) fn magnitude(&mut self, a: Id) -> Made {
        let range = self.range(a).magnitude();
        let is_negative = self.is_negative(a)?;
        let magnitude = self.negated_where(is_negative, a, Some(range))?;
        self.zero_tests.insert(magnitude, (a, None));
        Ok(magnitude)
    }

    /// Cut towards zero.
    pub(crate) fn quotient(&mut self, a: Id, b: Id) -> Made {
        let (dividend, divisor) = (self.magnitude(a)?, self.magnitude(b)?);
        let quotient = match self.exponent_of_two(divisor) {
            Some(0) => dividend,
            Some(exponent) => self.constant(exponent).and_then(|by| self.add(Kind::ShiftRight(dividend, by)))?,
            None => self.add(Kind::Quotient(dividend, divisor))?,
        };
        let signs_differ = match (self.is_negative(a)?, self.is_negative(b)?) {
            (only, other) | (other, only) if self.range(other) == &Range::point(0) => only,
            (one, other) => self.add(Kind::Bitwise(Bitwise::Xor, one, other))?,
        };
        self.negated_where(signs_differ, quotient, None)
    }

    /// It has the sign of `a`.
    pub(crate) fn remainder(&mut self, a: Id, b: Id) -> Made {
        let (dividend, divisor) = (self.magnitude(a)?, self.magnitude(b)?);
        let remainder = match self.exponent_of_two(divisor) {
            Some(0) => self.constant(0)?,
            Some(exponent) => self.slice(dividend, 0, exponent, false)?,
            None => self.left_over(dividend, divisor)?,
        };
        let is_negative = self.is_negative(a)?;
        let remainder = self.negated_where(is_negative, remainder, None)?;
        if let Some(exponent) = self.exponent_of_two(divisor).filter(|&exponent| exponent > 0) {
            self.zero_tests.insert(remainder, (a, Some(exponent)));
        }
        Ok(remainder)
    }

    /// The simplest node that is 0 just where this one is: as a whole, or else in so many low bits.
    pub(crate) fn zero_test(&self, mut id: Id) -> (Id, Option<usize>) {
        let mut low_bits: Option<usize> = None;
        loop {
            let mask =
                |id: Id| self.range(id).constant().and_then(|mask| exponent_of_two(&(mask + 1))).filter(|&it| it > 0);
            let (inner, bits) = match (self.zero_tests.get(&id), self.kind(id)) {
                (_, Kind::Constant(_)) => return (id, low_bits),
                (Some(&(inner, bits)), _) if inner < id => (inner, bits),
                (_, &Kind::Slice { of, low: 0, width, .. }) if !matches!(self.kind(of), Kind::Port { .. }) => {
                    (of, Some(width))
                }
                (_, &Kind::Bitwise(Bitwise::And, a, b)) if mask(a).or(mask(b)).is_some() => {
                    if mask(b).is_some() {
                        (a, mask(b))
                    } else {
                        (b, mask(a))
                    }
                }
                _ => return (id, low_bits),
            };
            (id, low_bits) = (inner, low_bits.into_iter().chain(bits).min());
        }
    }

    /// `a - (a / b) * b`, which is far narrower than its terms.
    fn left_over(&mut self, a: Id, b: Id) -> Made {
        let quotient = self.add(Kind::Quotient(a, b))?;
        if self.range(quotient) == &Range::point(0) {
            return Ok(a);
        }
        let taken = self.product(quotient, b).and_then(|taken| self.negative(taken))?;
        let (range, widest) = (self.range(a).remainder(self.range(b)), self.range(a).union(self.range(b)).width());
        let remainder = self.add_within(Kind::Sum(vec![a, taken]), range)?;
        self.least_demands.insert(remainder, widest);
        Ok(remainder)
    }

    fn is_negative(&mut self, a: Id) -> Made {
        let zero = self.constant(0)?;
        self.add(Kind::Less(a, zero))
    }

    /// `range` is that of the result, if it is known to be narrower than that of the two sides.
    fn negated_where(&mut self, condition: Id, a: Id, range: Option<Range>) -> Made {
        if self.range(condition) == &Range::point(0) {
            return Ok(a);
        }
        let negated = self.add(Kind::Negation(a))?;
        match range.filter(|_| self.range(condition).constant().is_none()) {
            Some(range) => self.add_within(Kind::Choice(condition, negated, a), range),
            None => self.choice(condition, negated, a),
        }
    }

    fn exponent_of_two(&self, id: Id) -> Option<usize> {
        exponent_of_two(self.range(id).constant()?)
    }
}

fn exponent_of_two(value: &BigInt) -> Option<usize> {
    (value.is_positive() && value.magnitude().count_ones() == 1).then(|| value.bits() as usize - 1)
}
