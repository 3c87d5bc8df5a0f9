//! Invariants. A statement that resumes a run is only about reachable states. A set of states holds them all if the
//! first cycle leads into it and no later cycle leads out of it. The goal may then assume that it starts in that set.

use super::Goal;
use crate::log::{gate_numbers, numbers};
use crate::sat::{Answer, Solver};
use sumcarry_netlist::{Cycle, Invariant, Lit};
use sumcarry_source::Stop;

/// The clauses that show a literal to be 0, and that literal.
type Refutation = (Vec<Vec<Lit>>, Lit);

impl Goal<'_> {
    /// Returns the new hypothesis, if SAT proves the invariant within so many conflicts.
    #[inline(never)]
    pub fn assume_invariant(&mut self, invariant: &Invariant, conflicts: u64) -> Result<Option<Lit>, Stop> {
        // A case must be closed for every input, for another may repeat it.
        let Some(system) = self.statement.system.as_ref().filter(|_| !self.is_case) else { return Ok(None) };
        assert_eq!(invariant.netlist.input_count(), system.state_bits(), "an invariant is about the state");
        assert!(invariant.netlist.words().is_empty(), "an invariant is plain gates");
        let Some(entered) = self.stays_inside(invariant, &system.first, false, conflicts)? else { return Ok(None) };
        let Some(kept) = self.stays_inside(invariant, &system.later, true, conflicts)? else { return Ok(None) };

        let gates = &invariant.netlist.gates()[system.state_bits() + 1..];
        let listed = [gates.len() as u32].into_iter().chain(gates.iter().flat_map(|&gate| gate_numbers(gate)));
        self.log.step("invariant", listed.chain([invariant.holds.0]));
        for (lemmas, escapes) in [entered, kept] {
            lemmas.iter().for_each(|clause| self.log.step("lemma", numbers(clause)));
            self.log.step("sat", [escapes.0, Lit::FALSE.0]);
            self.log.step("rebuild", []);
            self.log.step("closed", []);
        }
        let netlist = self.netlist.to_mut();
        let hypothesis = invariant.at_start(netlist);
        (self.violation, self.solver) = (netlist.and(self.violation, hypothesis), None);
        Ok(Some(hypothesis))
    }

    /// Refutes that the cycle leaves a state outside the set.
    fn stays_inside(
        &self,
        invariant: &Invariant,
        cycle: &Cycle,
        starts_inside: bool,
        conflicts: u64,
    ) -> Result<Option<Refutation>, Stop> {
        let mut netlist = cycle.netlist.clone();
        let before = if starts_inside { invariant.at_start(&mut netlist) } else { Lit::TRUE };
        let after = invariant.of(&cycle.next, &mut netlist);
        let escapes = netlist.all([cycle.allowed, before, !after]);
        let mut solver = Solver::new(self.budget, self.log.0.is_some());
        let answer = solver.solve(&netlist, &[escapes], conflicts)?;
        Ok(matches!(answer, Answer::Unsatisfiable).then(|| (solver.take_lemmas(), escapes)))
    }
}
