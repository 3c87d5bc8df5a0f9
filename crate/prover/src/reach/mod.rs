//! Which states a design can reach: random runs from power-up, an invariant that holds them all, and one run to a goal.

pub(crate) mod invariant;
mod runs;
mod witness;

pub use witness::{Run, run_from_power_up};
