//! The trusted core. Only this crate builds terms, and only a [`Goal`] leads to a [`Theorem`].

pub mod backward;
mod bdd;
mod claims;
mod cut;
mod exhaustive;
pub mod facts;
mod goal;
pub mod limits;
mod log;
pub mod rewrite;
mod sat;
mod shared;
mod theorem;

pub use claims::ClaimBit;
pub use cut::equal_within_cut;
pub use goal::{Facts, Goal, ModuleModel, Obligation, ProvedLemma, Rewritten};
pub use sat::{Answer, Solver};
use sumcarry_source::Stop;
pub use theorem::{Receipt, Theorem};

/// Why a step could not be finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The time, the fuel or the memory is spent.
    Stop(Stop),
    /// This attempt outgrew what it was allowed; another may still succeed.
    TooLarge,
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Failure::Stop(stop)
    }
}
