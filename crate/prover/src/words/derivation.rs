//! The facts that the search has noted, with their rules. The kernel sees only those that a merge rests on.

use std::collections::{BTreeMap, BTreeSet};
use sumcarry_kernel::facts::{Fact, FactId, Polynomial, Rule, Summand};
use sumcarry_kernel::{Facts, Failure};

#[derive(Default)]
pub(super) struct Derivation {
    steps: Vec<(Fact, Rule)>,
    /// What the kernel has made of each fact that it was given.
    checked: BTreeMap<FactId, Option<FactId>>,
    pub has_used_sat: bool,
}

/// A whole multiple of a product of facts.
pub(super) fn times(multiplier: i32, facts: &[FactId]) -> Summand {
    Summand { multiplier: Polynomial::constant(multiplier), facts: facts.to_vec() }
}

pub(super) fn absurdity() -> Fact {
    Fact::non_negative(Polynomial::constant(-1))
}

impl Derivation {
    pub fn add(&mut self, fact: Fact, rule: Rule) -> FactId {
        self.steps.push((fact, rule));
        FactId(self.steps.len() - 1)
    }

    pub fn sum(&mut self, fact: Fact, summands: Vec<Summand>) -> FactId {
        self.add(fact, Rule::Sum(1.into(), summands))
    }

    pub fn get(&self, id: FactId) -> &Fact {
        &self.steps[id.0].0
    }

    /// Supposes that the polynomial is negative.
    pub fn deny(&mut self, polynomial: &Polynomial) -> FactId {
        self.add(Fact::non_negative(polynomial.clone()).negation(), Rule::Hypothesis)
    }

    pub fn refute(&mut self, absurd: FactId, hypothesis: FactId) -> FactId {
        self.add(self.get(hypothesis).negation(), Rule::Refutation(absurd, hypothesis))
    }

    /// The facts from `oldest` on that lead to this one, itself included.
    pub fn ancestors(&self, id: FactId, oldest: FactId) -> BTreeSet<FactId> {
        let (mut found, mut stack) = (BTreeSet::new(), vec![id]);
        while let Some(id) = stack.pop() {
            if id >= oldest && found.insert(id) && !self.checked.contains_key(&id) {
                stack.extend(self.steps[id.0].1.premises());
            }
        }
        found
    }

    /// Has the kernel derive a fact, and returns it by the kernel's number.
    pub fn check(&mut self, id: FactId, facts: &mut Facts) -> Result<Option<FactId>, Failure> {
        for id in self.ancestors(id, FactId(0)) {
            if !self.checked.contains_key(&id) {
                let (fact, mut rule) = (&self.steps[id.0].0, self.steps[id.0].1.clone());
                rule.change_premises(&mut |premise| *premise = self.checked[premise].unwrap_or(*premise));
                let derived = facts.derive(fact, &rule)?;
                let is_sat = matches!(rule, Rule::Conflict(..));
                debug_assert!(derived.is_some() || is_sat, "{fact:?} does not follow by {rule:?}");
                self.has_used_sat |= is_sat && derived.is_some();
                self.checked.insert(id, derived);
            }
            if self.checked[&id].is_none() {
                return Ok(None);
            }
        }
        Ok(self.checked[&id])
    }
}
