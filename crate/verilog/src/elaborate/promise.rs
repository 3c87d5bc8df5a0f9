//! `parallel_case`, `full_case`, `unique` and `priority`. A choice is read as a simulator runs it: the first arm that
//! matches wins, and with none nothing happens. Synthesis builds that only where the promise is kept.

use super::Elaborator;
use super::doubts::Doubt;
use crate::ast::Promise;
use crate::{Outcome, codes};
use rustc_hash::FxHashSet;
use sumcarry_netlist::{Lit, Op};
use sumcarry_source::{Diagnostic, Pos};

/// Pairs of labels that are compared, and bits of one label that are looked at.
const MAX_PAIRS: usize = 1 << 20;
const MAX_TERMS: usize = 4096;

impl Elaborator<'_> {
    /// `conditions` says for each arm when it matches, whatever the others do. `is_open` is for a choice with no default.
    pub(super) fn check_promise(
        &mut self,
        promise: Promise,
        conditions: &[Lit],
        is_open: bool,
        pos: Pos,
    ) -> Outcome<()> {
        let (logic, mut any, mut several) = (&mut self.body.logic, Lit::FALSE, Lit::FALSE);
        for &condition in conditions {
            let also = logic.and(any, condition);
            (several, any) = (logic.or(several, also), logic.or(any, condition));
        }
        let mut doubts = Vec::new();
        if promise.is_parallel && !self.are_exclusive(conditions)? {
            let message = "two arms may match at once here, though synthesis is told that they cannot";
            doubts.push((!several, message, "The first wins, as in a simulator; synthesis may mix them."));
        }
        if promise.is_full && is_open {
            let message = "it may be that no arm matches here, though synthesis is told that one does";
            doubts.push((any, message, "Nothing is assigned then, as in a simulator; synthesis may assign anything."));
        }
        for (holds, message, help) in doubts {
            let help = format!("{help} Unless that never happens, remove the pragma or keyword.");
            self.body
                .doubts
                .push(Doubt::Unless(holds, Diagnostic::warning(codes::CASE_PRAGMA, pos, message).with_help(help)));
        }
        Ok(())
    }

    /// Whether any two labels of different arms want some bit to differ. This takes subjects of any width.
    fn are_exclusive(&mut self, conditions: &[Lit]) -> Outcome<bool> {
        let mut labels: Vec<(usize, FxHashSet<Lit>)> = Vec::new();
        for (arm, &condition) in conditions.iter().enumerate().filter(|(_, condition)| **condition != Lit::FALSE) {
            // An arm is an OR of labels, and a label an AND of bits.
            for label in self.terms(!condition, false) {
                let terms = self.terms(!label, true);
                self.spend(terms.len() * (labels.len() + 1))?;
                let differs = |other: &FxHashSet<Lit>| terms.iter().any(|&term| other.contains(&!term));
                if labels.len().pow(2) > MAX_PAIRS || !labels.iter().all(|other| other.0 == arm || differs(&other.1)) {
                    return Ok(false);
                }
                labels.push((arm, terms.into_iter().collect()));
            }
        }
        Ok(true)
    }

    /// Bits whose AND is `root`. With `keeps_inner`, the gates that join them too.
    fn terms(&self, root: Lit, keeps_inner: bool) -> Vec<Lit> {
        let (mut terms, mut open, mut opened) = (Vec::new(), vec![root], 0);
        while let Some(term) = open.pop() {
            match self.body.logic.module.ops[term.node()] {
                Op::And(a, b) if !term.is_negated() && opened < MAX_TERMS => {
                    opened += 1;
                    open.extend([a, b]);
                    terms.extend(keeps_inner.then_some(term));
                }
                _ => terms.push(term),
            }
        }
        terms
    }
}
