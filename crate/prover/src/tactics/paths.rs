//! Splits a run into the paths that its control can take, such as each cycle in which `done` may rise. On one path
//! every control signal is a constant, and what is left is a combinational datapath.
//!
//! Paths that differ only by waiting have the same datapath, and `waiting.rs` proves that once.

use super::split::split;
use super::{Tactic, waiting};
use crate::discover::control::is_narrow;
use crate::limits::{MAX_PATH_SPLITS, PATH_FUEL, POSSIBILITY_CONFLICTS};
use crate::search::{End, Search};
use crate::{TacticEnd, schedule, scheduler};
use sumcarry_kernel::{Answer, Solver};
use sumcarry_netlist::{InputMeaning, Lit};
use sumcarry_source::Stage;

/// What the search knows of the path that it is on.
#[derive(Clone, Default)]
pub(crate) struct Path {
    /// The signals that may still be split on, earliest first.
    pub signals: Vec<Lit>,
    pub splits: usize,
    /// Whether the hypotheses have been used since the last was added.
    pub is_settled: bool,
    pub has_tried_waiting: bool,
}

pub(crate) const FOLLOW: Tactic =
    Tactic { name: "control paths", stage: Stage::Rewrite, fuel: PATH_FUEL, applies: branches, run: follow };

/// Closes a path that contradicts the hypotheses.
pub(crate) const PRUNE: Tactic = Tactic { applies: |search| !search.hypotheses().is_empty(), run: prune, ..FOLLOW };

pub(crate) const SPLIT: Tactic = Tactic {
    applies: |search| next_signal(search).is_some(),
    run: |search| {
        let Some(signal) = next_signal(search) else { return Ok(TacticEnd::Stuck) };
        let splits = search.splits.max(1);
        split(search, signal, &|case, lit| {
            // These splits do not count against those on modes.
            (case.splits, case.path.splits) = (splits, case.path.splits + 1);
            if lit.node() > case.netlist().input_count() {
                case.path.signals.retain(|other| other.node() != lit.node());
                case.path.is_settled = false;
            }
            follow(case)
        })
    },
    ..FOLLOW
};

fn branches(search: &Search) -> bool {
    next_signal(search).is_some() || (waiting::SHARE.applies)(search)
}

pub(super) fn follow(search: &mut Search) -> Result<TacticEnd, End> {
    search.fix_forced_inputs()?;
    let end = scheduler::run(search, schedule::ALONG_PATHS)?;
    let is_new = end == TacticEnd::Progressed || search.path.splits > 0;
    if search.goal.is_closed() || !is_new || branches(search) {
        return Ok(end);
    }
    scheduler::run(search, schedule::PROVE)
}

fn prune(search: &mut Search) -> Result<TacticEnd, End> {
    let given = search.hypotheses();
    let answer = Solver::new(search.context.budget, false).solve(search.netlist(), &given, POSSIBILITY_CONFLICTS)?;
    if matches!(answer, Answer::Unsatisfiable) {
        search.goal.merge_given(&given, given[0], Lit::FALSE, u64::MAX)?;
        search.apply_merges()?;
    }
    Ok(TacticEnd::Stuck)
}

/// For each node, whether a claim that is still open depends on it.
pub(super) fn in_claims(search: &Search) -> Vec<bool> {
    let sides = search.goal.claims().iter().flatten().filter_map(|bit| bit.sides).filter(|sides| sides.0 != sides.1);
    search.netlist().cone(sides.flat_map(|(actual, expected)| [actual, expected]))
}

/// The earliest control signal that a claim depends on. If a narrow input decides it, that is cheaper to split on.
#[inline(never)]
pub(super) fn next_signal(search: &Search) -> Option<Lit> {
    let (statement, signals) = (search.context.statement, &search.path.signals);
    if search.path.splits >= MAX_PATH_SPLITS || signals.iter().all(|lit| lit.is_constant()) {
        return None;
    }
    let in_claims = in_claims(search);
    let signal = signals.iter().copied().find(|lit| !lit.is_constant() && in_claims[lit.node()])?;
    let behind = search.netlist().cone([signal]);
    let is_pin = |&(number, input): &(usize, &InputMeaning)| {
        behind[number + 1] && matches!(*input, InputMeaning::Port { port, .. } if is_narrow(&statement.design, port))
    };
    Some(statement.flattened.inputs.iter().enumerate().find(is_pin).map_or(signal, |(number, _)| Lit::of(number + 1)))
}
