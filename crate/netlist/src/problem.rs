//! A design and its specification in one netlist: what a proof is about.

use crate::{Lit, Netlist};
use std::hash::{DefaultHasher, Hash, Hasher};

/// Two vectors of one width that must be equal, least significant bit first.
#[derive(Clone, Debug)]
pub struct Claim {
    /// The left side as the user wrote it.
    pub label: String,
    pub actual: Vec<Lit>,
    pub expected: Vec<Lit>,
    /// For each bit, 1 when an `x` or `z` reaches either side.
    pub undefined: Vec<Lit>,
}

#[derive(Clone)]
pub struct Problem {
    pub netlist: Netlist,
    pub claims: Vec<Claim>,
    /// 1 on the inputs that the claims are about, and where an `x` leaves that open.
    pub assumed: Lit,
    /// 1 when some claimed bit is defined, assumed and wrong.
    pub mismatch: Lit,
    /// 1 when the assumptions hold and some claimed bit is wrong or undefined. A proof shows that it never is.
    pub violation: Lit,
}

impl Problem {
    /// `facts` is 1 on every input. It states the ranges of words, for a solver that takes their bits as free.
    pub fn new(mut netlist: Netlist, claims: Vec<Claim>, assumed: Lit, facts: Lit) -> Problem {
        let (mut wrong, mut violated) = (Vec::new(), Vec::new());
        for claim in &claims {
            assert!(claim.actual.len() == claim.expected.len() && claim.actual.len() == claim.undefined.len());
            for ((&actual, &expected), &undefined) in claim.actual.iter().zip(&claim.expected).zip(&claim.undefined) {
                let differs = netlist.xor(actual, expected);
                wrong.push(netlist.and(differs, !undefined));
                violated.push(netlist.or(differs, undefined));
            }
        }
        let (wrong, violated) = (netlist.any(wrong), netlist.any(violated));
        let mismatch = netlist.and(assumed, wrong);
        let violation = netlist.all([assumed, facts, violated]);
        Problem { netlist, claims, assumed, mismatch, violation }
    }

    /// Tells whether two runs of one build have compiled the same problem.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        (self.violation, self.netlist.gates(), self.netlist.words()).hash(&mut hasher);
        hasher.finish()
    }
}
