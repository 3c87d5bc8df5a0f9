//! Bounds on the value of an expression. Widths are cut to them, so they must hold on every input.

use crate::Bitwise;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use sumcarry_source::Order;

/// Both ends are included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: BigInt,
    pub high: BigInt,
}

impl Range {
    pub(crate) fn point(value: impl Into<BigInt>) -> Range {
        let low = value.into();
        Range { high: low.clone(), low }
    }

    /// Every number of this many bits.
    pub fn of_bits(width: usize, signed: bool) -> Range {
        let count = BigInt::one() << width;
        let low = if signed { -(&count >> 1u8) } else { BigInt::zero() };
        Range { high: &low + count - 1, low }
    }

    /// The range of a condition.
    pub(crate) fn truth(always: bool, never: bool) -> Range {
        Range { low: always.into(), high: (!never).into() }
    }

    pub fn constant(&self) -> Option<&BigInt> {
        (self.low == self.high).then_some(&self.low)
    }

    pub fn is_signed(&self) -> bool {
        self.low.is_negative()
    }

    /// The fewest bits that hold every value; the last is a sign if [`Self::is_signed`].
    pub fn width(&self) -> usize {
        self.magnitude_bits() + usize::from(self.is_signed())
    }

    fn magnitude_bits(&self) -> usize {
        let bits = |value: &BigInt| if value.is_negative() { (!value).bits() } else { value.bits() };
        bits(&self.low).max(bits(&self.high)) as usize
    }

    pub(crate) fn contains(&self, other: &Range) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub(crate) fn union(&self, other: &Range) -> Range {
        Range { low: (&self.low).min(&other.low).clone(), high: (&self.high).max(&other.high).clone() }
    }

    /// The range of a function that is monotone in each argument while the other is fixed.
    pub(crate) fn corners(&self, other: &Range, apply: impl Fn(&BigInt, &BigInt) -> BigInt) -> Range {
        let mut values =
            [(&self.low, &other.low), (&self.low, &other.high), (&self.high, &other.low), (&self.high, &other.high)]
                .map(|(a, b)| apply(a, b));
        values.order();
        let [low, _, _, high] = values;
        Range { low, high }
    }

    pub(crate) fn square(&self) -> Range {
        let product = self.corners(self, |a, b| a * b);
        Range { low: product.low.max(BigInt::zero()), high: product.high }
    }

    pub(crate) fn magnitude(&self) -> Range {
        let (low, high) = (self.low.clone().max(-&self.high), self.high.clone().max(-&self.low));
        Range { low: low.max(BigInt::zero()), high }
    }

    /// For numbers that are never negative, whatever their ranges allow. A divisor of 0 gives 0.
    pub(crate) fn quotient(&self, divisor: &Range) -> Range {
        let (dividend, divisor) = (self.magnitude(), divisor.magnitude());
        match (divisor.low.is_zero(), divisor.high.is_zero()) {
            (_, true) => Range::point(0),
            (true, _) => Range { low: BigInt::zero(), high: dividend.high },
            _ => Range { low: dividend.low / divisor.high, high: dividend.high / divisor.low },
        }
    }

    /// For the same numbers. A divisor of 0 leaves the dividend.
    pub(crate) fn remainder(&self, divisor: &Range) -> Range {
        let (dividend, divisor) = (self.magnitude(), divisor.magnitude());
        match (dividend.constant(), divisor.constant()) {
            _ if divisor.low.is_zero() => Range { low: BigInt::zero(), high: dividend.high },
            (Some(dividend), Some(divisor)) => Range::point(dividend % divisor),
            _ => Range { low: BigInt::zero(), high: dividend.high.min(divisor.high - 1) },
        }
    }

    pub(crate) fn bitwise(&self, operator: Bitwise, other: &Range) -> Range {
        if let (Some(a), Some(b)) = (self.constant(), other.constant()) {
            return Range::point(match operator {
                Bitwise::And => a & b,
                Bitwise::Or => a | b,
                Bitwise::Xor => a ^ b,
            });
        }
        let mask = [self, other].into_iter().filter(|side| !side.is_signed()).map(|side| &side.high).min();
        match mask {
            Some(high) if operator == Bitwise::And => Range { low: BigInt::zero(), high: high.clone() },
            _ => {
                let both = self.union(other);
                Range::of_bits(both.width(), both.is_signed())
            }
        }
    }

    /// The range of `width` bits from bit `low` on.
    pub(crate) fn slice(&self, low: usize, width: usize, signed: bool) -> Range {
        let (shifted, all) = (Range { low: &self.low >> low, high: &self.high >> low }, Range::of_bits(width, signed));
        match shifted.constant() {
            Some(value) => Range::point(((value - &all.low) & Range::of_bits(width, false).high) + all.low),
            None if all.contains(&shifted) => shifted,
            None => all,
        }
    }
}
