//! Takes the assertions of a design one at a time.
//!
//! SAT settles those that are about control alone. For each other, only runs that meet its condition can break it. So
//! that condition is as good as an assumption, and most often it fixes the path of control.

use super::Tactic;
use super::paths::{FOLLOW, follow, leaves};
use super::split::split;
use crate::discover::sweep::{Proposal, prove};
use crate::limits::*;
use crate::search::{End, Search};
use crate::{TacticEnd, schedule, scheduler};
use sumcarry_netlist::{Gate, Lit, Netlist};

pub(crate) const ONE_BY_ONE: Tactic = Tactic {
    name: "assertions",
    applies: |search| search.splits == 0 && !search.context.statement.design.checks.is_empty(),
    run,
    ..FOLLOW
};

/// For each node, whether it depends on a datapath. That adds three signals, where a counter adds a constant.
fn in_datapath(netlist: &Netlist) -> Vec<bool> {
    let mut is_data: Vec<bool> = Vec::with_capacity(netlist.node_count());
    for &gate in netlist.gates() {
        let adds = gate.is_adder() && !gate.operands()[0].is_constant();
        is_data.push(adds || !gate.is_leaf() && gate.operands().iter().any(|lit| is_data[lit.node()]));
    }
    is_data
}

/// What must be 1 for the claims to hold. A comparison of two words stays whole.
fn obligations(search: &Search) -> Vec<Lit> {
    let (netlist, claims) = (search.netlist(), search.goal.claims().iter().flatten());
    let parts = |holds: Lit| match leaves(netlist, &[holds]) {
        parts if parts.iter().any(|&part| matches!(netlist.gate(part), Gate::Xor(..))) => vec![holds],
        parts => parts,
    };
    claims.filter_map(|bit| bit.sides).flat_map(|(holds, _)| parts(holds)).filter(|lit| !lit.is_constant()).collect()
}

#[inline(never)]
fn run(search: &mut Search) -> Result<TacticEnd, End> {
    let is_data = in_datapath(search.netlist());
    let given = leaves(search.netlist(), &search.hypotheses());
    (search.path.about_data, search.supposed) = given.into_iter().partition(|lit| is_data[lit.node()]);
    let (data, control): (Vec<Lit>, Vec<Lit>) = obligations(search).into_iter().partition(|lit| is_data[lit.node()]);
    for (lits, patience) in [(control, CONTROL_PATIENCE), (data, GUARD_PATIENCE)] {
        let proposals = lits.into_iter().map(|holds| Proposal::single([], holds, Lit::TRUE).worth_sat());
        prove(search, proposals.collect(), &search.hypotheses(), patience)?;
    }
    search.methods.sat |= search.apply_merges()?;
    next(search)
}

fn next(search: &mut Search) -> Result<TacticEnd, End> {
    let Some(&holds) = obligations(search).first().filter(|_| search.path.splits < MAX_PATH_SPLITS) else {
        return scheduler::run(search, schedule::PROVE);
    };
    split(search, !holds, &|case, lit| {
        (case.splits, case.path.splits) = (1, case.path.splits + 1);
        let is_gate = lit.node() > case.netlist().input_count();
        if is_gate && !case.goal.is_closed() {
            case.supposed.pop();
            case.goal.merge_given(&[lit], lit, Lit::TRUE, u64::MAX)?;
            let (map, hypothesis) =
                case.goal.rebuild_keeping(if lit == holds { &[] } else { std::slice::from_ref(&lit) })?;
            case.renumber(&map);
            let is_data = in_datapath(case.netlist());
            let guards =
                Vec::from_iter(leaves(case.netlist(), &[hypothesis]).into_iter().filter(|lit| !is_data[lit.node()]));
            case.supposed.extend(guards);
        }
        if lit == holds { next(case) } else { follow(case) }
    })
}
