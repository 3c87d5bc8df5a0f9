//! Values from simulation, which say what is worth proving.

use super::segments::Segments;
use crate::discover::signatures::{LANES, Signature, Signatures};
use crate::limits::{MAX_ASSUMPTION_PARTS, WORD_SAMPLES};
use num_bigint::BigInt;
use rustc_hash::FxHashSet;
use sumcarry_kernel::Goal;
use sumcarry_kernel::facts::Polynomial;
use sumcarry_netlist::{Gate, Lit, Operand};

/// Signatures on the patterns that meet the assumptions.
pub(super) struct Assumed {
    signatures: Signatures,
    valid: Signature,
}

/// For each of some such patterns, the value of each segment.
pub(super) struct Samples(Vec<Vec<BigInt>>);

impl Assumed {
    /// The assumptions are the parts of the violation that do not depend on whether a claimed bit is wrong.
    pub fn new(signatures: Signatures, goal: &Goal) -> Assumed {
        let netlist = goal.netlist();
        let sides = goal.claims().iter().flatten().filter_map(|bit| bit.sides);
        let sides: FxHashSet<[usize; 2]> = sides.map(|(a, b)| [a.min(b).node(), a.max(b).node()]).collect();
        let is_difference = |node: usize| match netlist.gates()[node] {
            Gate::Xor(a, b) if sides.contains(&[a.node(), b.node()]) => true,
            _ => node > 0 && sides.contains(&[0, node]),
        };
        let mut is_claimed: Vec<bool> = Vec::new();
        for (node, gate) in netlist.gates().iter().enumerate() {
            is_claimed
                .push(is_difference(node) || node > 0 && gate.operands().iter().any(|lit| is_claimed[lit.node()]));
        }
        let (mut valid, mut parts) = ([u64::MAX; LANES], vec![goal.violation()]);
        for _ in 0..MAX_ASSUMPTION_PARTS {
            let Some(part) = parts.pop() else { break };
            let narrower = and(valid, signatures.of(part));
            match netlist.gate(part) {
                _ if !is_claimed[part.node()] && narrower != [0; LANES] => valid = narrower,
                Gate::And(a, b) if !part.is_negated() => parts.extend([a, b]),
                _ => {}
            }
        }
        Assumed { signatures, valid }
    }

    pub fn of(&self, lit: Lit) -> Signature {
        and(self.signatures.of(lit), self.valid)
    }

    pub fn are_alike(&self, a: &[Lit], b: &[Lit]) -> bool {
        a.iter().zip(b).all(|(&a, &b)| self.of(a) == self.of(b))
    }

    /// Each segment of one bit takes both values, if it does on any pattern.
    pub fn samples(&self, segments: &Segments) -> Samples {
        let is_one = |lit: Lit, pattern: usize| self.of(lit)[pattern / 64] >> (pattern % 64) & 1 == 1;
        // An odd stride passes every pattern, and takes the kinds of pattern in turn.
        let all = || (0..64 * LANES).map(|index| index * 65 % (64 * LANES));
        let mut patterns: Vec<usize> = all().filter(|&pattern| is_one(Lit::TRUE, pattern)).take(WORD_SAMPLES).collect();
        for bit in segments.numbers.iter().filter(|bits| bits.len() == 1).flat_map(|bits| [bits[0], !bits[0]]) {
            if patterns.len() < 2 * WORD_SAMPLES && !patterns.iter().any(|&pattern| is_one(bit, pattern)) {
                patterns.extend(all().find(|&pattern| is_one(bit, pattern)));
            }
        }
        let numbers: Vec<Operand> = segments.numbers.iter().map(|bits| Operand::unsigned(&bits[..])).collect();
        let values = |pattern: usize| numbers.iter().map(|number| number.value(|bit| is_one(bit, pattern))).collect();
        Samples(patterns.into_iter().map(values).collect())
    }
}

fn and(a: Signature, b: Signature) -> Signature {
    std::array::from_fn(|lane| a[lane] & b[lane])
}

impl Samples {
    pub fn values<'s>(&'s self, polynomial: &'s Polynomial) -> impl Iterator<Item = BigInt> + 's {
        self.0.iter().map(|sample| value(polynomial, sample))
    }
}

#[inline(never)]
fn value(polynomial: &Polynomial, sample: &[BigInt]) -> BigInt {
    let terms = polynomial.terms();
    terms
        .map(|(factors, weight)| factors.iter().fold(weight.clone(), |value, factor| value * &sample[factor.index()]))
        .sum()
}
