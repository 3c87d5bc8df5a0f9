//! What the tactics go by: signatures from simulation, adders, the nets that carry a word, and signals to split on.
//! Everything here only proposes.

pub(crate) mod adders;
pub(crate) mod candidates;
pub(crate) mod control;
pub(crate) mod forks;
pub(crate) mod products;
mod short_cuts;
pub(crate) mod signatures;
pub(crate) mod splits;
pub(crate) mod sweep;
mod window;
