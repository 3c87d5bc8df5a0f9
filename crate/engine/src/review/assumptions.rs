//! Under assumptions that nothing meets, every claim would be proved.

use crate::draft::{Draft, Halt};
use crate::{Subject, codes};
use sumcarry_netlist::{Lit, Simulation, Statement, System};
use sumcarry_prover::{is_unreachable, run_from_power_up, satisfy};
use sumcarry_source::{Budget, Diagnostic, Stage, Stop};
use sumcarry_spec::Specification;

/// Whether the literal is 1 on some input, and in a resumed run from a reachable state. `None` if that is
/// not found out.
#[inline(never)]
pub(super) fn is_met(statement: &Statement, goal: Lit, budget: &Budget) -> Result<Option<bool>, Stop> {
    if goal == Lit::TRUE {
        return Ok(Some(true));
    }
    let netlist = &statement.problem.netlist;
    // The input is simulated, so that a certificate's check takes nothing on the prover's word.
    let meets = |inputs: &Vec<bool>| Simulation::of(netlist, inputs).bit(goal, 0);
    let Some(inputs) = satisfy(netlist, goal, budget)?.filter(meets) else { return Ok(Some(false)) };
    if statement.system.is_none() || run_from_power_up(statement, goal, &inputs, 1, budget)?.is_some() {
        return Ok(Some(true));
    }
    Ok(is_unreachable(statement, goal, budget)?.then_some(false))
}

pub(crate) fn require_satisfiable_assumptions(
    subject: &Subject,
    draft: &mut Draft,
    budget: &Budget,
) -> Result<(), Halt> {
    // A step of induction also assumes its claims, and may well be about no run at all.
    let subject = subject.base.as_deref().unwrap_or(subject);
    let Specification { assumptions, history, .. } = &subject.specification;
    let Some(pos) = assumptions.iter().chain(&history.first).map(|assumption| assumption.pos).next() else {
        return Ok(());
    };
    budget.enter(Stage::Simulate);
    draft.doing = "looking for an input that meets the assumptions";
    if let Some(System { first, .. }) = &subject.system
        && satisfy(&first.netlist, first.allowed, budget)?.is_none()
    {
        let error =
            Diagnostic::error(codes::CONTRADICTION, history.first[0].pos, "no first cycle meets this condition");
        return Err(draft.fail(error.with_help("Nothing would be left to prove.")));
    }
    match is_met(subject, subject.problem.assumed, budget)? {
        Some(true) => return Ok(()),
        Some(false) => {}
        None => {
            let warning =
                Diagnostic::warning(codes::NO_RUN, pos, "no run from reset was found that meets the assumptions");
            draft.diagnostics.push(warning.with_help("If there is none, the claims are about nothing."));
            return Ok(());
        }
    }
    let what = if subject.system.is_some() { "run" } else { "input" };
    let error = Diagnostic::error(codes::CONTRADICTION, pos, format!("no {what} meets the assumptions"));
    let help = match subject.specification.schedule.held.is_empty() {
        true => "Nothing would be left to prove. Remove or weaken one of them.",
        false => {
            "Nothing would be left to prove. Note that an input which is named without `@` keeps one value in every cycle."
        }
    };
    Err(draft.fail(error.with_help(help)))
}
