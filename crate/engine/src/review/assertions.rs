//! An assertion holds whatever the design does if its condition never arises, or if the assumptions end every run.

use super::assumptions::is_met;
use crate::{Subject, codes};
use sumcarry_netlist::{Lit, System};
use sumcarry_prover::run_from_power_up;
use sumcarry_source::{Budget, Diagnostic, Stop};

/// How many assertions are looked at. Each may take a search for a run.
const MAX_QUESTIONS: usize = 64;
/// The assumptions should allow a run of so many cycles.
const LONG_RUN: u32 = 80;

#[inline(never)]
pub(super) fn warnings(subject: &Subject, budget: &Budget) -> Result<Vec<Diagnostic>, Stop> {
    let (mut found, asserts) = (Vec::new(), subject.design.checks.iter().filter(|check| !check.is_assumption));
    if let Some(System { later, .. }) = &subject.system
        && later.allowed != Lit::TRUE
        && run_from_power_up(subject, Lit::TRUE, &vec![false; subject.problem.netlist.input_count()], LONG_RUN, budget)?
            .is_none()
    {
        let message = format!("no run of {LONG_RUN} cycles was found that meets the assumptions");
        let warning = Diagnostic::warning(codes::NO_RUN, subject.specification.history.later[0].pos, message);
        found.push(warning.with_help("Nothing is checked once they cannot hold. Assume only what the inputs do."));
    }
    for (index, check) in asserts.enumerate().take(MAX_QUESTIONS.min(subject.watched.len())) {
        let arises = |subject: &Subject| is_met(subject, subject.watched[index], budget);
        if subject.base.as_deref().map_or(Ok(Some(false)), arises)? == Some(true) {
            continue;
        }
        let message = match arises(subject)? {
            Some(true) => continue,
            Some(false) => format!("the condition of `{}` can never arise, so it asks nothing", check.name),
            None => {
                format!("no run was found in which the condition of `{}` arises, so it may ask nothing", check.name)
            }
        };
        let help = "Look at what comes before its `|->` or around it, at its `disable iff`, and at the assumptions.";
        found.push(Diagnostic::warning(codes::ASSERTION_IDLE, check.pos, message).with_help(help));
    }
    Ok(found)
}
