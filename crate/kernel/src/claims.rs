//! The claimed bits of a problem, followed through the rebuilds of a goal, and which of them are proved.

use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::rc::Rc;
use sumcarry_netlist::{Lit, Problem, Renumbering};

/// One bit of a claim, in a goal's present netlist.
#[derive(Clone, Copy)]
pub struct ClaimBit {
    /// Actual and expected; `None` once the goal no longer depends on them.
    pub sides: Option<(Lit, Lit)>,
    undefined: Option<Lit>,
}

#[derive(Clone)]
pub(crate) struct Claims {
    pub bits: Vec<Vec<ClaimBit>>,
    /// Shared by the copies of a goal, so that an attempt which is given up still counts for what it proved.
    proved: Rc<RefCell<Vec<Vec<bool>>>>,
}

impl Claims {
    pub fn of(problem: &Problem) -> Claims {
        let bits = problem.claims.iter().map(|claim| {
            let sides = claim.actual.iter().zip(&claim.expected).zip(&claim.undefined);
            let bit = |((&actual, &expected), &undefined)| ClaimBit {
                sides: Some((actual, expected)),
                undefined: Some(undefined),
            };
            sides.map(bit).collect()
        });
        let proved = problem.claims.iter().map(|claim| vec![false; claim.actual.len()]).collect();
        Claims { bits: bits.collect(), proved: Rc::new(RefCell::new(proved)) }
    }

    /// For one case. What is proved in it is not proved for all inputs.
    pub fn apart(&self) -> Claims {
        Claims { bits: self.bits.clone(), proved: Rc::new(RefCell::new(self.proved())) }
    }

    pub fn proved(&self) -> Vec<Vec<bool>> {
        self.proved.borrow().clone()
    }

    pub fn renumber(&mut self, map: &Renumbering) {
        let follow = |lit: Lit| if lit.is_constant() { Some(lit) } else { map.get(lit) };
        for bit in self.bits.iter_mut().flatten() {
            bit.sides = bit.sides.and_then(|(actual, expected)| follow(actual).zip(follow(expected)));
            bit.undefined = bit.undefined.and_then(follow);
        }
        self.note_equal(&FxHashSet::default());
    }

    /// A bit is proved once it is never undefined, and its sides are one literal or one of these equal pairs.
    pub fn note_equal(&self, equal: &FxHashSet<(Lit, Lit)>) {
        for (proved, bit) in self.proved.borrow_mut().iter_mut().flatten().zip(self.bits.iter().flatten()) {
            let is_equal = bit.sides.is_some_and(|sides| sides.0 == sides.1 || equal.contains(&sides));
            *proved |= is_equal && bit.undefined == Some(Lit::FALSE);
        }
    }
}
