//! Under assumptions that nothing meets, every claim would be proved.

use crate::draft::{Draft, Halt};
use crate::{Subject, codes};
use sumcarry_netlist::{Lit, Simulation};
use sumcarry_source::{Budget, Diagnostic, Stage};

pub(crate) fn require_satisfiable_assumptions(
    subject: &Subject,
    draft: &mut Draft,
    budget: &Budget,
) -> Result<(), Halt> {
    let problem = &subject.problem;
    if problem.assumed == Lit::TRUE {
        return Ok(());
    }
    budget.enter(Stage::Simulate);
    draft.doing = "looking for an input that meets the assumptions";
    // The input is simulated, so that a certificate's check takes nothing on the prover's word.
    let meets = |inputs: Vec<bool>| Simulation::of(&problem.netlist, &inputs).bit(problem.assumed, 0);
    if sumcarry_prover::satisfy(&problem.netlist, problem.assumed, budget)?.is_some_and(meets) {
        return Ok(());
    }
    let error = Diagnostic::error(
        codes::CONTRADICTION,
        subject.specification.assumptions[0].pos,
        "no input meets the assumptions",
    );
    let help = match subject.specification.schedule.held.is_empty() {
        true => "Nothing would be left to prove. Remove or weaken one of them.",
        false => {
            "Nothing would be left to prove. Note that an input which is named without `@` keeps one value in every cycle."
        }
    };
    Err(draft.fail(error.with_help(help)))
}
