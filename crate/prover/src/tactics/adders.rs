//! Finds and proves the adders in plain logic. The variants differ in what they read by its function, where optimisation
//! has left no structure to go by.

use super::Tactic;
use crate::TacticEnd;
use crate::discover::adders::{Reading, recover};
use crate::limits::{DISCOVERY_FUEL, STRUCTURE_FUEL};
use crate::search::{End, Search};
use sumcarry_source::Stage;

pub(crate) const BY_STRUCTURE: Tactic = Tactic {
    name: "adder recovery",
    stage: Stage::Adders,
    fuel: STRUCTURE_FUEL,
    applies: |_| true,
    run: |search| run(search, Reading { sweeps: false, final_adder: false, gates: false }),
};

pub(crate) const AFTER_SWEEPING: Tactic = Tactic {
    name: "adder recovery in optimised logic",
    fuel: DISCOVERY_FUEL,
    run: |search| run(search, Reading { sweeps: true, final_adder: false, gates: false }),
    ..BY_STRUCTURE
};

pub(crate) const FROM_OUTPUTS: Tactic =
    Tactic { run: |search| run(search, Reading { sweeps: true, final_adder: true, gates: false }), ..AFTER_SWEEPING };

pub(crate) const FROM_GATES: Tactic =
    Tactic { run: |search| run(search, Reading { sweeps: true, final_adder: false, gates: true }), ..AFTER_SWEEPING };

pub(crate) const FROM_OUTPUTS_AND_GATES: Tactic =
    Tactic { run: |search| run(search, Reading { sweeps: true, final_adder: true, gates: true }), ..AFTER_SWEEPING };

fn run(search: &mut Search, reading: Reading) -> Result<TacticEnd, End> {
    let (before, most) = (search.adder_count(), &search.context.recovered_adders);
    let has_merged = recover(search, reading)?;
    let after = search.adder_count();
    search.is_behavioural = 2 * before > after;
    most.set(most.get().max(after.saturating_sub(before)));
    Ok(TacticEnd::progressed_if(has_merged))
}
