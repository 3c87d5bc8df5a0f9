//! The tactics, one kind to a file. A new one is a file here and a row in `schedule.rs`.

pub(crate) mod adders;
pub(crate) mod assertions;
pub(crate) mod assumptions;
pub(crate) mod backward;
pub(crate) mod choices;
mod compare;
pub(crate) mod exhaust;
pub(crate) mod forks;
pub(crate) mod forward;
pub(crate) mod invariant;
pub(crate) mod layer;
pub(crate) mod lemmas;
pub(crate) mod modules;
pub(crate) mod paths;
pub(crate) mod sat;
pub(crate) mod short_cuts;
pub(crate) mod simulate;
pub(crate) mod split;
pub(crate) mod sweep;
pub(crate) mod words;

use crate::TacticEnd;
use crate::search::{End, Search};
use sumcarry_source::Stage;

pub(crate) struct Tactic {
    /// As the report prints it. Variants of one tactic may share a name.
    pub name: &'static str,
    pub stage: Stage,
    /// What it gets in the first round, unless its row says otherwise.
    pub fuel: Fuel,
    /// A cheap test. A tactic that does not apply is neither run nor reported.
    pub applies: fn(&Search) -> bool,
    /// The scheduler sees for itself whether the goal is closed, and whether fuel or memory ran out. So it is enough to
    /// return `Progressed` or `Stuck`, and to pass every error on.
    pub run: fn(&mut Search) -> Result<TacticEnd, End>,
}

/// An amount of the work that `Budget::spend` counts.
#[derive(Clone, Copy)]
pub(crate) struct Fuel {
    pub base: u64,
    pub per_node: u64,
}

impl Fuel {
    /// For work that is sure to end soon, or to give the verdict, or that only runs other tactics.
    pub const UNLIMITED: Fuel = Fuel { base: u64::MAX, per_node: 0 };

    pub fn for_nodes(self, nodes: usize) -> u64 {
        self.base.saturating_add(self.per_node * nodes as u64)
    }
}
