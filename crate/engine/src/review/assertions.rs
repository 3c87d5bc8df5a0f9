//! An assertion whose condition never arises holds whatever the design does.

use super::assumptions::is_met;
use crate::{Subject, codes};
use sumcarry_source::{Budget, Diagnostic, Stop};

/// How many assertions are looked at. Each may take a search for a run.
const MAX_QUESTIONS: usize = 64;

#[inline(never)]
pub(super) fn warnings(subject: &Subject, budget: &Budget) -> Result<Vec<Diagnostic>, Stop> {
    let (mut found, asserts) = (Vec::new(), subject.design.checks.iter().filter(|check| !check.is_assumption));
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
