//! Looks at a compiled statement for the ways in which a right verdict about it would be misread.

mod alone;
mod assertions;
mod assumptions;
mod clocks;
mod cycles;
mod divisors;
mod wording;

pub(crate) use alone::Alone;
pub(crate) use assumptions::require_satisfiable_assumptions;
pub(crate) use divisors::zero_divisor;

use crate::Subject;
use crate::draft::{Draft, Halt};
use sumcarry_source::Budget;

/// Adds warnings to the draft. It halts if a claim needs a cycle.
pub(crate) fn review(subject: &Subject, draft: &mut Draft, budget: &Budget) -> Result<(), Halt> {
    if subject.design.has_registers() {
        cycles::require(subject, draft, budget)?;
        draft.diagnostics.extend(clocks::warnings(subject, budget)?);
    }
    draft.diagnostics.extend(wording::warnings(subject, budget)?);
    draft.diagnostics.extend(assertions::warnings(subject, budget)?);
    Ok(())
}
