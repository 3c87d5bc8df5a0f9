//! Turns each choice between two sums, as in `if (b[i]) p = p + x`, into one sum.

use super::Tactic;
use crate::TacticEnd;
use crate::discover::adders::merge_choices;
use crate::limits::DISCOVERY_FUEL;
use sumcarry_source::Stage;

pub(crate) const MERGE: Tactic = Tactic {
    name: "conditional sums",
    stage: Stage::Adders,
    fuel: DISCOVERY_FUEL,
    applies: |_| true,
    run: |search| merge_choices(search).map(TacticEnd::progressed_if),
};
