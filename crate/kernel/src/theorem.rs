//! What the kernel has proved, together with the statement that it is about.

use std::rc::Rc;
use sumcarry_netlist::{Lit, Statement};

/// Only [`Goal::conclude`](crate::Goal::conclude) and [`Theorem::join`] make one. It may be partial, or empty.
#[derive(Clone)]
pub struct Theorem {
    pub(crate) statement: Rc<Statement>,
    pub(crate) proved_bits: Vec<Vec<bool>>,
    /// The input literals that were taken as 1, if the violation was shown to be 0 wherever they are.
    pub(crate) closed_case: Option<Vec<Lit>>,
    /// True for a step of induction, until [`Theorem::rest_on`] has given it its base.
    pub(crate) lacks_base: bool,
    pub(crate) steps: Option<String>,
}

/// A theorem about one case, in a form that can leave its worker. Workers share no memory, so nothing but the way from
/// one to the other vouches for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Receipt {
    pub fingerprint: u64,
    pub case: Vec<Lit>,
}

impl Theorem {
    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    /// Whether every claim holds on every input that meets the assumptions.
    pub fn is_complete(&self) -> bool {
        !self.lacks_base && self.closed_case.as_ref().is_some_and(Vec::is_empty)
    }

    /// Takes a complete theorem about the base of this one's induction. Any other changes nothing.
    pub fn rest_on(&mut self, base: &Theorem) {
        let is_own = self.statement.induction.as_ref().is_some_and(|it| Rc::ptr_eq(&it.base, &base.statement));
        if self.lacks_base && is_own && base.is_complete() {
            self.lacks_base = false;
            self.steps = base.steps().zip(self.steps.as_ref()).map(|(base, step)| format!("{base}induction\n{step}"));
        }
    }

    /// For each claim and each of its bits, whether it holds on every input that meets the assumptions.
    pub fn proved_bits(&self) -> Vec<Vec<bool>> {
        let is_complete = self.is_complete();
        self.proved_bits
            .iter()
            .map(|bits| bits.iter().map(|&bit| bit && !self.lacks_base || is_complete).collect())
            .collect()
    }

    /// The body of a certificate, if the theorem is complete and its goal was asked to write one.
    pub fn steps(&self) -> Option<&str> {
        self.steps.as_deref().filter(|_| self.is_complete())
    }

    pub fn receipt(&self) -> Option<Receipt> {
        Some(Receipt { case: self.closed_case.clone()?, fingerprint: self.statement.problem.fingerprint() })
    }

    /// Completes the theorem if the receipts are about its problem, and their cases together leave no input out.
    pub fn join(&mut self, receipts: &[Receipt]) {
        let fingerprint = self.statement.problem.fingerprint();
        let own = receipts.iter().filter(|receipt| receipt.fingerprint == fingerprint);
        if covers(own.map(|receipt| receipt.case.clone()).collect()) {
            (self.closed_case, self.steps) = (Some(Vec::new()), None);
        }
    }
}

/// Whether on every input the literals of some case are all 1.
fn covers(cases: Vec<Vec<Lit>>) -> bool {
    let Some(shortest) = cases.iter().min_by_key(|case| case.len()) else { return false };
    let Some(&lit) = shortest.first() else { return true };
    [lit, !lit].into_iter().all(|one| {
        let possible = cases.iter().filter(|case| !case.contains(&!one));
        covers(possible.map(|case| case.iter().copied().filter(|&other| other != one).collect()).collect())
    })
}
