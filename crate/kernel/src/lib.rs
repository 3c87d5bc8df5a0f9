//! The trusted core. Only this crate builds terms, and only a [`Goal`] leads to a [`Theorem`].

pub mod backward;
mod bdd;
mod claims;
mod cut;
mod exhaustive;
mod goal;
pub mod limits;
mod log;
pub mod rewrite;
mod sat;
mod theorem;

pub use claims::ClaimBit;
pub use cut::equal_within_cut;
pub use goal::{Goal, ModuleModel, Rewritten};
pub use sat::{Answer, Solver};
use sumcarry_source::Stop;
pub use theorem::{Receipt, Theorem};

/// Why a step could not be finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The run is over.
    Stop(Stop),
    /// This attempt outgrew what it was allowed; another may still succeed.
    TooLarge,
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Failure::Stop(stop)
    }
}
