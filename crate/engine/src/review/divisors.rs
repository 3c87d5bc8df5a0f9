//! A divisor must not be 0 where its quotient or remainder is used.

use crate::Subject;
use crate::draft::Draft;
use sumcarry_netlist::Lit;
use sumcarry_source::{Budget, Stop};

/// An input on which one is. If the time runs out first, the run ends here with no verdict.
#[inline(never)]
pub(crate) fn zero_divisor(subject: &Subject, draft: &mut Draft, budget: &Budget) -> Result<Option<Vec<bool>>, Stop> {
    if subject.divides_by_zero == Lit::FALSE {
        return Ok(None);
    }
    draft.doing = "asking whether a divisor can be 0";
    let netlist = &subject.problem.netlist;
    // Most guards are plain to see with the arithmetic left opaque.
    if sumcarry_prover::is_possible(netlist, &[subject.divides_by_zero, subject.facts], budget)? == Some(false) {
        return Ok(None);
    }
    sumcarry_prover::satisfy(netlist, subject.divides_by_zero, budget)
}
