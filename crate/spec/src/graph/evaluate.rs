//! The value of each node on one input, for a report to show. No verdict rests on it.

use super::{Bitwise, Graph, Id, Kind, at_most};
use crate::limits::MAX_WIDTH;
use num_bigint::BigInt;
use num_traits::{One, Zero};

pub struct Values(Vec<BigInt>);

impl Values {
    /// The low bits of a node, least significant first.
    pub fn bits(&self, id: Id, width: usize) -> Vec<bool> {
        (0..width as u64).map(|bit| self.0[id.0].bit(bit)).collect()
    }
}

impl Graph {
    /// `read` gives the bits of a port in a cycle. Those that it leaves out are 0.
    #[inline(never)]
    pub fn evaluate(&self, read: &dyn Fn(usize, u32) -> Vec<bool>) -> Values {
        let mut values: Vec<BigInt> = Vec::with_capacity(self.len());
        let low_bits = |value: &BigInt, width: usize| -> BigInt { value & ((BigInt::one() << width) - 1) };
        for (kind, _) in &self.nodes {
            let of = |id: Id| &values[id.0];
            values.push(match *kind {
                Kind::Constant(ref value) => value.clone(),
                Kind::Port { port, cycle, .. } => {
                    let mut value = BigInt::zero();
                    read(port, cycle).iter().enumerate().for_each(|(index, &bit)| value.set_bit(index as u64, bit));
                    value
                }
                Kind::Slice { of: whole, low, width, signed } => {
                    let bits = low_bits(&(of(whole) >> low), width);
                    if signed && bits.bits() == width as u64 { bits - (BigInt::one() << width) } else { bits }
                }
                Kind::Concatenation(ref parts) => {
                    let joined =
                        |above: BigInt, &(part, width): &(Id, usize)| (above << width) + low_bits(of(part), width);
                    parts.iter().rev().fold(BigInt::zero(), joined)
                }
                Kind::Sum(ref terms) => terms.iter().map(|&term| of(term)).sum(),
                Kind::Product(a, b) => of(a) * of(b),
                Kind::Quotient(a, b) => of(a).checked_div(of(b)).unwrap_or_default(),
                Kind::Negation(a) => -of(a),
                Kind::Inverse(a) => !of(a),
                Kind::Bitwise(Bitwise::And, a, b) => of(a) & of(b),
                Kind::Bitwise(Bitwise::Or, a, b) => of(a) | of(b),
                Kind::Bitwise(Bitwise::Xor, a, b) => of(a) ^ of(b),
                Kind::ShiftLeft(a, by) => of(a) << at_most(of(by), MAX_WIDTH),
                Kind::ShiftRight(a, by) => of(a) >> at_most(of(by), MAX_WIDTH),
                Kind::Less(a, b) => (of(a) < of(b)).into(),
                Kind::Equal(a, b) => (of(a) == of(b)).into(),
                Kind::Choice(condition, then, otherwise) => {
                    of(if of(condition).is_zero() { otherwise } else { then }).clone()
                }
            });
        }
        Values(values)
    }
}
