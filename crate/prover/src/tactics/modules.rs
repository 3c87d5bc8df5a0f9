//! Proves the modules that are adders, and puts adders in the place of their instances.

use super::{Fuel, Tactic};
use crate::TacticEnd;
use crate::discover::adders::merge_adder_modules;
use crate::search::{End, Search};
use sumcarry_source::Stage;

/// Its merges wait for the first rebuild, since other steps may need the problem's own numbers too.
pub(crate) const ADDER_MODULES: Tactic =
    Tactic { name: "adder modules", stage: Stage::Adders, fuel: Fuel::UNLIMITED, applies: |_| true, run };

fn run(search: &mut Search) -> Result<TacticEnd, End> {
    let found = merge_adder_modules(search)?;
    let end = TacticEnd::progressed_if(!found.is_empty());
    search.context.adder_modules.replace(found);
    Ok(end)
}
