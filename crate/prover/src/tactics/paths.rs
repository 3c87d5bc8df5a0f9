//! Splits a run into the paths that its control can take, such as each cycle in which `done` may rise. On one path
//! every control signal is a constant, and what is left is a combinational datapath.
//!
//! Paths that differ only in when they waited meet again, with the same gates left to prove. Those are proved once.

use super::split::split;
use super::{Tactic, short_cuts};
use crate::discover::control::is_narrow;
use crate::discover::forks::Table;
use crate::limits::{MAX_PATH_SPLITS, PATH_FUEL, POSSIBILITY_CONFLICTS};
use crate::search::{End, Search};
use crate::{TacticEnd, schedule, scheduler};
use rustc_hash::FxHashSet;
use sumcarry_kernel::{Answer, Solver};
use sumcarry_netlist::{Gate, InputMeaning, Lit, Netlist, Random};
use sumcarry_source::Stage;

/// What the search knows of the path that it is on.
#[derive(Clone, Default)]
pub(crate) struct Path {
    /// The signals that may still be split on, earliest first.
    pub signals: Vec<Lit>,
    /// The tests by which the design may exit early, until `short_cuts.rs` has tried them.
    pub short_cuts: Vec<Lit>,
    /// The registers in each cycle, until `forks.rs` has tried them.
    pub table: Option<Table>,
    pub splits: usize,
    /// Hypotheses about the datapath, such as that an assertion has held so far. They choose no path.
    pub about_data: Vec<Lit>,
    /// Whether the hypotheses have been used since the last was added.
    pub is_settled: bool,
}

pub(crate) const FOLLOW: Tactic = Tactic {
    name: "control paths",
    stage: Stage::Rewrite,
    fuel: PATH_FUEL,
    applies: |search| branches(search) || short_cuts::applies(search),
    run: follow,
};

/// Closes a path that contradicts the hypotheses.
pub(crate) const PRUNE: Tactic = Tactic { applies: |search| !search.hypotheses().is_empty(), run: prune, ..FOLLOW };

/// Closes a path that has met one which is closed.
pub(crate) const RECALL: Tactic = Tactic {
    applies: |search| search.path.splits > 0,
    run: |search| {
        search.goal.recall_or_remember(shape(search.netlist(), search.goal.violation()))?;
        Ok(TacticEnd::Stuck)
    },
    ..FOLLOW
};

pub(crate) const SPLIT: Tactic = Tactic {
    applies: branches,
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
    next_signal(search).is_some()
}

pub(super) fn follow(search: &mut Search) -> Result<TacticEnd, End> {
    search.fix_forced_inputs()?;
    let end = scheduler::run(search, schedule::ALONG_PATHS)?;
    if search.goal.is_closed() || branches(search) {
        return Ok(end);
    }
    if !search.path.about_data.is_empty() {
        scheduler::run(search, schedule::WITH_DATA_HYPOTHESES)?;
        // Rewriting would take each for one more comparison to prove.
        let conjuncts = search.netlist().conjuncts(&[search.goal.violation()]);
        for lit in std::mem::take(&mut search.path.about_data) {
            if conjuncts.contains(&lit) && !search.netlist().gate(lit).is_leaf() {
                search.goal.merge_given(&[lit], lit, Lit::TRUE, u64::MAX)?;
            }
        }
        search.apply_merges()?;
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

/// A hash of the gates behind a literal that does not depend on their numbers.
fn shape(netlist: &Netlist, root: Lit) -> u64 {
    let mut shapes: Vec<u64> = Vec::with_capacity(netlist.node_count());
    let of = |shapes: &[u64], lit: Lit| Random(shapes[lit.node()] ^ lit.mask()).word();
    let mut words = vec![None; netlist.words().len()];
    for &gate in netlist.gates() {
        let operands = || gate.operands().map(|lit| of(&shapes, lit));
        let total = || operands().into_iter().fold(0, u64::wrapping_add);
        shapes.push(match gate {
            Gate::False => 0,
            Gate::Input(number) => u64::from(number) + 1,
            Gate::WordBit { word, bit } => {
                let bits = netlist.words()[word as usize].operand_bits();
                u64::from(bit)
                    ^ *words[word as usize]
                        .get_or_insert_with(|| bits.fold(0, |all: u64, lit| all.wrapping_add(of(&shapes, lit))))
            }
            Gate::Mux(..) => operands().into_iter().fold(0, |all: u64, operand| all.rotate_left(21) ^ operand),
            Gate::And(..) => total(),
            Gate::Xor(..) => total() ^ 1,
            Gate::Sum(..) => total() ^ 2,
            Gate::Carry(..) => total() ^ 3,
        });
    }
    of(&shapes, root)
}

/// The conjuncts of the roots that have no conjuncts of their own.
pub(super) fn leaves(netlist: &Netlist, roots: &[Lit]) -> Vec<Lit> {
    let is_leaf = |lit: &Lit| lit.is_negated() || !matches!(netlist.gate(*lit), Gate::And(..));
    netlist.conjuncts(roots).into_iter().filter(is_leaf).collect()
}

/// For each node, whether more than the hypotheses depends on it.
pub(crate) fn in_claims(search: &Search) -> Vec<bool> {
    let netlist = search.netlist();
    let given = FxHashSet::from_iter(leaves(netlist, &[&search.supposed[..], &search.path.about_data].concat()));
    netlist.cone(leaves(netlist, &[search.goal.violation()]).into_iter().filter(|lit| !given.contains(lit)))
}

/// The earliest control signal that a claim depends on.
pub(super) fn earliest_signal(search: &Search, in_claims: &[bool]) -> Option<Lit> {
    let is_open = |lit: &Lit| search.path.splits < MAX_PATH_SPLITS && !lit.is_constant() && in_claims[lit.node()];
    search.path.signals.iter().copied().find(is_open)
}

/// If a narrow input decides the earliest signal, that is cheaper to split on.
#[inline(never)]
fn next_signal(search: &Search) -> Option<Lit> {
    if search.path.signals.iter().all(|lit| lit.is_constant()) {
        return None;
    }
    let signal = earliest_signal(search, &in_claims(search))?;
    Some(narrow_input_behind(search, signal).unwrap_or(signal))
}

pub(super) fn narrow_input_behind(search: &Search, signal: Lit) -> Option<Lit> {
    let (statement, behind) = (search.context.statement, search.netlist().cone([signal]));
    let is_pin = |&(number, input): &(usize, &InputMeaning)| {
        behind[number + 1] && matches!(*input, InputMeaning::Port { port, .. } if is_narrow(&statement.design, port))
    };
    statement.flattened.inputs.iter().enumerate().find(is_pin).map(|(number, _)| Lit::of(number + 1))
}
