//! Merges what the hypotheses make equal or constant: the two sides of `assume a == b`, the signal of a split, and the
//! control signals that can no longer move.

use super::Tactic;
use crate::TacticEnd;
use crate::discover::splits::count_readers;
use crate::discover::sweep::{Proposal, prove};
use crate::limits::{DISCOVERY_FUEL, MIN_SELECTED_GATES, SWEEP_PATIENCE};
use crate::search::{End, Search};
use sumcarry_netlist::{Gate, Lit};
use sumcarry_source::{Order, Stage};

pub(crate) const MERGE: Tactic = Tactic {
    name: "assumptions",
    stage: Stage::Sat,
    fuel: DISCOVERY_FUEL,
    applies: |search| !search.fixed.is_empty() || !search.hypotheses().is_empty(),
    run,
};

#[inline(never)]
fn run(search: &mut Search) -> Result<TacticEnd, End> {
    search.path.is_settled = true;
    let given = search.hypotheses();
    let (signatures, netlist) = (search.signatures_under(&given)?, search.netlist());
    let is_input = |lit: Lit| matches!(netlist.gate(lit), Gate::Input(_));
    let in_hypotheses = netlist.cone(given.iter().copied());
    let readers = count_readers(netlist, Gate::operands);
    let selected =
        count_readers(netlist, |gate| if let Gate::Mux(select, ..) = gate { [select; 3] } else { [Lit::FALSE; 3] });
    let stated = netlist.conjuncts(&given).into_iter().filter_map(|lit| match netlist.gate(lit) {
        // An input that is said to equal some logic is fed by it, as an accumulator outside the design is.
        Gate::Xor(input, logic) if is_input(input) && !is_input(logic) && !netlist.cone([logic])[input.node()] => {
            Some((input, logic ^ !lit.is_negated()))
        }
        Gate::Xor(older, younger) => Some((younger, older ^ !lit.is_negated())),
        _ => (readers[lit.node()] > 1).then_some((lit, Lit::TRUE)),
    });
    let is_control = |&node: &usize| match netlist.gates()[node] {
        Gate::Input(_) => in_hypotheses[node],
        gate => !gate.is_leaf() && (selected[node] > 0 || readers[node] >= MIN_SELECTED_GATES),
    };
    let on_path = search.path.signals.iter().map(|lit| lit.node()).filter(|node| *node > 0 && !is_control(node));
    let controls = (1..netlist.node_count()).filter(is_control).chain(on_path);
    let controls = controls.flat_map(|node| [Lit::of(node), !Lit::of(node)]);
    let never_one = controls.filter(|&lit| signatures.never_together(lit, &given));
    let mut pairs: Vec<(Lit, Lit)> = stated.chain(never_one.map(|lit| (lit, Lit::FALSE))).collect();
    let proposals = pairs.iter().map(|&(old, new)| Proposal::single([], old, new).worth_sat());
    prove(search, proposals.collect(), &given, SWEEP_PATIENCE)?;
    if !search.goal.has_merges() {
        return Ok(TacticEnd::Stuck);
    }
    pairs.order_by_key(|&(old, _)| std::cmp::Reverse(old.node()));
    pairs.dedup_by_key(|(old, _)| old.node());
    let merged = pairs.into_iter().map(|(old, _)| old).filter(|&old| search.goal.merged_into(old).is_some());
    let (tied, mut kept): (Vec<Lit>, Vec<Lit>) = merged.partition(|old| old.node() <= search.netlist().input_count());
    kept.retain(|old| in_hypotheses[old.node()]);
    search.note_tied(&tied)?;
    let (map, hypothesis) = search.goal.rebuild_keeping(&kept)?;
    search.renumber(&map);
    search.supposed.push(hypothesis);
    search.methods.sat = true;
    search.fix_forced_inputs()?;
    Ok(TacticEnd::Progressed)
}
