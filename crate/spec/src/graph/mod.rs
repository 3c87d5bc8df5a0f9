//! Exact integer expressions over ports. A node comes after its operands, equal nodes are one node, and a node whose
//! range is a single number is a constant.

mod division;
mod evaluate;

pub use evaluate::Values;

use crate::Range;
use crate::limits::{MAX_WIDTH, MAX_WORK, TooLarge};
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub(crate) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bitwise {
    And,
    Or,
    Xor,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Constant(BigInt),
    /// The bits of a port of the top module, as an unsigned number.
    Port {
        port: usize,
        cycle: u32,
        width: usize,
    },
    /// Two's-complement bits, read as a number.
    Slice {
        of: Id,
        low: usize,
        width: usize,
        signed: bool,
    },
    /// The low bits of each part, least significant part first.
    Concatenation(Vec<(Id, usize)>),
    Sum(Vec<Id>),
    Product(Id, Id),
    /// Of two numbers that are never negative, rounded down. It is 0 where the divisor is 0.
    Quotient(Id, Id),
    /// `-x` as gates, for the sign around a magnitude. As a polynomial, `-(a * b)` would be a second product to prove.
    Negation(Id),
    /// Every bit inverted, which is `-1 - x`.
    Inverse(Id),
    Bitwise(Bitwise, Id, Id),
    /// The amount of a shift is never negative.
    ShiftLeft(Id, Id),
    ShiftRight(Id, Id),
    Less(Id, Id),
    Equal(Id, Id),
    /// A condition that is 0 or 1, then, else.
    Choice(Id, Id, Id),
}

#[derive(Clone, Default)]
pub struct Graph {
    nodes: Vec<(Kind, Range)>,
    known: FxHashMap<Kind, Id>,
    /// For each remainder, the width of its widest term.
    least_demands: FxHashMap<Id, usize>,
    /// For each magnitude, and each remainder by a power of two: see [`Graph::zero_test`].
    zero_tests: FxHashMap<Id, (Id, Option<usize>)>,
    work: usize,
}

pub(crate) type Made = Result<Id, TooLarge>;

impl Graph {
    pub fn kind(&self, id: Id) -> &Kind {
        &self.nodes[id.0].0
    }

    pub fn range(&self, id: Id) -> &Range {
        &self.nodes[id.0].1
    }

    pub fn operands(&self, id: Id) -> Vec<Id> {
        match *self.kind(id) {
            Kind::Constant(_) | Kind::Port { .. } => vec![],
            Kind::Slice { of: a, .. } | Kind::Negation(a) | Kind::Inverse(a) => vec![a],
            Kind::Concatenation(ref parts) => parts.iter().map(|part| part.0).collect(),
            Kind::Sum(ref terms) => terms.clone(),
            Kind::Product(a, b)
            | Kind::Quotient(a, b)
            | Kind::Bitwise(_, a, b)
            | Kind::ShiftLeft(a, b)
            | Kind::ShiftRight(a, b)
            | Kind::Less(a, b)
            | Kind::Equal(a, b) => vec![a, b],
            Kind::Choice(a, b, c) => vec![a, b, c],
        }
    }

    /// The bits of ports that these nodes are made of: port, cycle and stretch. Stretches may overlap.
    pub fn port_bits(&self, roots: impl IntoIterator<Item = Id>) -> Vec<(usize, u32, std::ops::Range<usize>)> {
        let (mut found, mut seen, mut open) = (Vec::new(), FxHashSet::default(), Vec::from_iter(roots));
        while let Some(id) = open.pop() {
            let (whole, stretch) = match *self.kind(id) {
                Kind::Slice { of, low, width, .. } => (of, low..low + width),
                _ => (id, 0..usize::MAX),
            };
            match *self.kind(whole) {
                _ if !seen.insert(id) => {}
                Kind::Port { port, cycle, width } => {
                    found.push((port, cycle, stretch.start.min(width)..stretch.end.min(width)))
                }
                _ => open.extend(self.operands(id)),
            }
        }
        found
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = Id> + use<> {
        (0..self.nodes.len()).map(Id)
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn is_arithmetic(&self, id: Id) -> bool {
        matches!(self.kind(id), Kind::Constant(_) | Kind::Sum(_) | Kind::Product(..))
    }

    pub(crate) fn is_bit(&self, id: Id) -> bool {
        Range::truth(false, false).contains(self.range(id))
    }

    /// A remainder is built from whole operands however few of its bits are read, so that its polynomial is exact.
    pub(crate) fn least_demand(&self, id: Id) -> usize {
        self.least_demands.get(&id).copied().unwrap_or(0)
    }

    /// The amount of a right shift of `value`, if it is constant. Shifting further than the width changes nothing.
    pub(crate) fn fixed_amount(&self, value: Id, amount: Id) -> Option<usize> {
        self.range(amount).constant().map(|amount| at_most(amount, self.range(value).width()))
    }

    pub(crate) fn add(&mut self, kind: Kind) -> Made {
        let range = self.range_of(&kind)?;
        self.add_within(kind, range)
    }

    fn add_within(&mut self, kind: Kind, range: Range) -> Made {
        let operands = match &kind {
            Kind::Sum(terms) => terms.len(),
            Kind::Concatenation(parts) => parts.len(),
            _ => 0,
        };
        self.work = self.work.saturating_add((1 + range.width() / 64).saturating_mul(8 + operands));
        if range.width() > MAX_WIDTH {
            return Err(TooLarge::WIDTH);
        } else if self.work > MAX_WORK {
            return Err(TooLarge::WORK);
        }
        let kind = range.constant().map_or(kind, |value| Kind::Constant(value.clone()));
        Ok(*self.known.entry(kind).or_insert_with_key(|kind| {
            self.nodes.push((kind.clone(), range));
            Id(self.nodes.len() - 1)
        }))
    }

    fn range_of(&self, kind: &Kind) -> Result<Range, TooLarge> {
        let range = |id: &Id| self.range(*id);
        Ok(match kind {
            Kind::Constant(value) => Range::point(value.clone()),
            Kind::Port { width, .. } if *width > MAX_WIDTH => return Err(TooLarge::WIDTH),
            Kind::Port { width, .. } => Range::of_bits(*width, false),
            Kind::Slice { low, width, .. } if *low.max(width) > MAX_WIDTH => return Err(TooLarge::WIDTH),
            Kind::Slice { of, low, width, signed } => range(of).slice(*low, *width, *signed),
            Kind::Concatenation(parts) => {
                if parts.iter().fold(0usize, |total, part| total.saturating_add(part.1)) > MAX_WIDTH {
                    return Err(TooLarge::WIDTH);
                }
                parts.iter().rev().fold(Range::point(0), |above, (part, width)| {
                    let part = range(part).slice(0, *width, false);
                    Range { low: (above.low << width) + part.low, high: (above.high << width) + part.high }
                })
            }
            Kind::Sum(terms) => Range {
                low: terms.iter().map(|term| &range(term).low).sum(),
                high: terms.iter().map(|term| &range(term).high).sum(),
            },
            Kind::Product(a, b) if a == b => range(a).square(),
            Kind::Product(a, b) => range(a).corners(range(b), |a, b| a * b),
            Kind::Quotient(a, b) => range(a).quotient(range(b)),
            Kind::Negation(a) => Range { low: -&range(a).high, high: -&range(a).low },
            Kind::Inverse(a) => Range { low: !&range(a).high, high: !&range(a).low },
            Kind::Bitwise(operator, a, b) => range(a).bitwise(*operator, range(b)),
            Kind::ShiftLeft(_, by) if range(by).high > MAX_WIDTH.into() => return Err(TooLarge::WIDTH),
            Kind::ShiftLeft(a, by) => range(a).corners(range(by), |a, by| a << at_most(by, MAX_WIDTH)),
            Kind::ShiftRight(a, by) => range(a).corners(range(by), |a, by| a >> at_most(by, MAX_WIDTH)),
            Kind::Less(a, b) => Range::truth(range(a).high < range(b).low, range(a).low >= range(b).high),
            Kind::Equal(a, b) => {
                let (a, b) = (range(a), range(b));
                Range::truth(a.constant().is_some() && a == b, a.high < b.low || b.high < a.low)
            }
            Kind::Choice(_, then, otherwise) => range(then).union(range(otherwise)),
        })
    }

    pub(crate) fn constant(&mut self, value: impl Into<BigInt>) -> Made {
        self.add(Kind::Constant(value.into()))
    }

    pub(crate) fn slice(&mut self, of: Id, low: usize, width: usize, signed: bool) -> Made {
        match *self.kind(of) {
            Kind::Slice { of, low: below, width: available, .. } if low + width <= available => {
                self.add(Kind::Slice { of, low: below + low, width, signed })
            }
            _ => self.add(Kind::Slice { of, low, width, signed }),
        }
    }

    /// `~x` is gates among logic, but part of the polynomial among arithmetic.
    fn for_arithmetic(&mut self, id: Id) -> Made {
        let &Kind::Inverse(inner) = self.kind(id) else { return Ok(id) };
        let terms = vec![self.negative(inner)?, self.constant(-1)?];
        self.add(Kind::Sum(terms))
    }

    pub(crate) fn sum(&mut self, terms: Vec<Id>) -> Made {
        let terms = terms.into_iter().map(|term| self.for_arithmetic(term)).collect::<Result<_, _>>()?;
        self.add(Kind::Sum(terms))
    }

    pub(crate) fn product(&mut self, a: Id, b: Id) -> Made {
        let (a, b) = (self.for_arithmetic(a)?, self.for_arithmetic(b)?);
        self.add(Kind::Product(a.min(b), a.max(b)))
    }

    pub(crate) fn negative(&mut self, a: Id) -> Made {
        let minus_one = self.constant(-1)?;
        self.product(minus_one, a)
    }

    pub(crate) fn inverse(&mut self, a: Id) -> Made {
        match *self.kind(a) {
            Kind::Inverse(inner) => Ok(inner),
            _ => self.add(Kind::Inverse(a)),
        }
    }

    /// By squaring. The exponent is not negative.
    pub(crate) fn power(&mut self, base: Id, exponent: &BigInt) -> Made {
        let mut power = self.constant(1)?;
        for bit in (0..exponent.bits()).rev() {
            power = self.product(power, power)?;
            if exponent.bit(bit) {
                power = if bit + 1 == exponent.bits() { base } else { self.product(power, base)? };
            }
        }
        Ok(power)
    }

    /// The amount is not negative.
    pub(crate) fn shift_left(&mut self, value: Id, amount: Id) -> Made {
        match self.range(amount).constant() {
            Some(amount) if *amount <= MAX_WIDTH.into() => {
                let factor = self.constant(BigInt::one() << at_most(amount, MAX_WIDTH))?;
                self.product(value, factor)
            }
            _ => self.add(Kind::ShiftLeft(value, amount)),
        }
    }

    /// 1 where `a` is 0, and 0 elsewhere.
    pub(crate) fn not(&mut self, a: Id) -> Made {
        let zero = self.constant(0)?;
        self.add(Kind::Equal(a, zero))
    }

    /// 0 where `a` is 0, and 1 elsewhere.
    pub(crate) fn truth(&mut self, a: Id) -> Made {
        if self.is_bit(a) {
            return Ok(a);
        }
        let is_zero = self.not(a)?;
        self.not(is_zero)
    }

    /// 1 where the truth of `a` is the wanted one, and 0 elsewhere.
    pub(crate) fn has_truth(&mut self, a: Id, wanted: bool) -> Made {
        if wanted { self.truth(a) } else { self.not(a) }
    }

    /// `condition ? value : 0`
    pub(crate) fn only_where(&mut self, condition: Id, value: Id) -> Made {
        let zero = self.constant(0)?;
        self.choice(condition, value, zero)
    }

    pub(crate) fn choice(&mut self, condition: Id, then: Id, otherwise: Id) -> Made {
        let condition = self.truth(condition)?;
        match self.range(condition).constant() {
            Some(value) => Ok(if value.is_zero() { otherwise } else { then }),
            None => self.add(Kind::Choice(condition, then, otherwise)),
        }
    }

    /// The greater of the two, or else the lesser.
    pub(crate) fn extreme(&mut self, greater: bool, a: Id, b: Id) -> Made {
        let less = self.add(Kind::Less(a, b))?;
        let (then, otherwise) = if greater { (b, a) } else { (a, b) };
        if self.range(less).constant().is_some() {
            return self.choice(less, then, otherwise);
        }
        let range = self.range(a).corners(self.range(b), |a, b| if greater { a.max(b) } else { a.min(b) }.clone());
        self.add_within(Kind::Choice(less, then, otherwise), range)
    }
}

/// For a value that is not negative.
fn at_most(value: &BigInt, limit: usize) -> usize {
    value.to_usize().map_or(limit, |value| value.min(limit))
}
