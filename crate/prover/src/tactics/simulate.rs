//! Looks for a failing input by simulation.

use super::{Fuel, Tactic};
use crate::limits::DISCOVERY_FUEL;
use crate::{TacticEnd, refute};
use sumcarry_source::Stage;

/// Costs a small part of a proof, and finds most faults.
pub(crate) const BRIEFLY: Tactic = Tactic {
    name: "simulation",
    stage: Stage::Simulate,
    fuel: Fuel::UNLIMITED,
    applies: |search| search.context.options.simulate,
    run: |search| refute::simulate_briefly(search).map(|()| TacticEnd::Stuck),
};

pub(crate) const THOROUGHLY: Tactic = Tactic {
    name: "long simulation",
    fuel: DISCOVERY_FUEL,
    run: |search| refute::simulate_thoroughly(search).map(|()| TacticEnd::Stuck),
    ..BRIEFLY
};
