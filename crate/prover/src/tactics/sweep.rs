//! Merges the nodes that are equal, from the inputs up. Two circuits of like structure become one.

use super::Tactic;
use crate::TacticEnd;
use crate::discover::sweep::{Proposal, duplicates, prove};
use crate::limits::{DISCOVERY_FUEL, SWEEP_PATIENCE};
use crate::search::{End, Search};
use sumcarry_source::Stage;

pub(crate) const SAT_SWEEPING: Tactic =
    Tactic { name: "SAT sweeping", stage: Stage::Sat, fuel: DISCOVERY_FUEL, applies: |_| true, run };

fn run(search: &mut Search) -> Result<TacticEnd, End> {
    let live = search.netlist().cone([search.goal.violation()]);
    let proposals = duplicates(search.netlist(), &live, &search.signatures()?, search.context.budget)?;
    prove(search, proposals.into_iter().map(Proposal::worth_sat).collect(), &[], SWEEP_PATIENCE)?;
    search.methods.sat |= search.goal.has_merges();
    search.apply_merges().map(TacticEnd::progressed_if)
}
