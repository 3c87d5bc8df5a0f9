//! Proofs under hypotheses. A hypothesis is a conjunct of the violation: an assumption, or the condition of a case.
//!
//! A merge need only hold where the violation is 1, so it may rest on hypotheses. An input that violates the goal gives
//! every node the same value after such a merge as before, and so still violates it.

use super::Goal;
use crate::log::{Log, numbers};
use crate::sat::{Answer, Solver};
use crate::shared::SharedNetlist;
use std::rc::Rc;
use sumcarry_netlist::{Lit, Renumbering};
use sumcarry_source::Stop;

impl<'a> Goal<'a> {
    /// The goal of the case in which any literal is 1. Its nodes keep their numbers.
    pub(super) fn suppose(&self, lit: Lit) -> Goal<'a> {
        assert!(self.merges.is_empty(), "a case starts with no merges waiting");
        let mut case = self.clone();
        case.violation = case.netlist.to_mut().and(self.violation, lit);
        case.original = false;
        case.claims = self.claims.apart();
        case.log = Log(self.log.0.as_ref().map(|_| String::new()));
        case.lineage = Rc::new(());
        // A theorem can name only inputs. So that of this case, by itself, is about no input at all.
        case.case.push(Lit::FALSE);
        case
    }

    /// Merges `old` into `new` if no input on which the hypotheses are 1 tells them apart, within so many conflicts.
    pub fn merge_given(&mut self, hypotheses: &[Lit], old: Lit, new: Lit, conflicts: u64) -> Result<Answer, Stop> {
        if !hypotheses.is_empty() {
            let conjuncts = self.netlist.conjuncts(&[self.violation]);
            assert!(
                hypotheses.iter().all(|lit| conjuncts.contains(lit)),
                "a hypothesis is a conjunct of the violation"
            );
        }
        let solver = self.solver.get_or_insert_with(|| Solver::new(self.budget, self.log.0.is_some()));
        for differing in [[old, !new], [!old, new]] {
            match solver.solve(&self.netlist, &[hypotheses, &differing].concat(), conflicts)? {
                Answer::Unsatisfiable => {}
                other => return Ok(other),
            }
        }
        for lemma in solver.take_lemmas() {
            self.log.step("lemma", numbers(&lemma));
        }
        self.log.step(if hypotheses.is_empty() { "sat" } else { "given" }, [old.0, new.0]);
        self.merges.unite(&self.netlist, old, new);
        Ok(Answer::Unsatisfiable)
    }

    /// Whether the literals are never all 1, whatever drives the nodes `free`. If so, merges by SAT may rest on that until
    /// the next rebuild. A solver that saw the logic behind those nodes would lose its way in it.
    #[inline(never)]
    pub fn exclude(&mut self, lits: &[Lit], free: &[Lit], conflicts: u64) -> Result<bool, Stop> {
        let mut local = Solver::new(self.budget, self.log.0.is_some());
        local.leave_free(free);
        let is_excluded = matches!(local.solve(&self.netlist, lits, conflicts)?, Answer::Unsatisfiable);
        if is_excluded {
            local.take_lemmas().iter().for_each(|lemma| self.log.step("lemma", numbers(lemma)));
            let solver = self.solver.get_or_insert_with(|| Solver::new(self.budget, self.log.0.is_some()));
            solver.exclude(&self.netlist, lits)?;
        }
        Ok(is_excluded)
    }

    /// Rebuilds, and returns a new hypothesis too: that the gate of each kept node equals what it was merged into.
    #[inline(never)]
    pub fn rebuild_keeping(&mut self, kept: &[Lit]) -> Result<(Renumbering, Lit), Stop> {
        let merges = std::mem::take(&mut self.merges);
        let (mut netlist, map, hypothesis) =
            self.budget.uninterrupted(|| self.netlist.rebuild_keeping(self.violation, kept, merges, self.budget))?;
        self.log.step("keep", numbers(kept));
        self.violation = netlist.and(map.get(self.violation).expect("the root is copied"), hypothesis);
        self.claims.renumber(&map);
        (self.netlist, self.original, self.solver) = (SharedNetlist::new(netlist), false, None);
        Ok((map, hypothesis))
    }
}
