//! A choice between two sums becomes one sum of choices: `s ? x + y : x` is `x + (s & y)`.
//!
//! A multiplexer passes through any gate if it goes to all of that gate's operands. So the choice between two sum
//! bits is the sum of the choices between their operands, and likewise for the carries. An operand that both sides
//! share needs no multiplexer, which is the gain. A bit `x` that is merely kept counts as the sum of `x`, 0 and 0.

use super::{Proposal, Proposals, Uses};
use rustc_hash::FxHashSet;
use sumcarry_netlist::{Gate, Lit, Netlist};
use sumcarry_source::Budget;

/// Select, then, else.
type Choice = [Lit; 3];
/// The operands of two adders, side by side.
type Aligned = [[Lit; 2]; 3];

pub(super) fn propose(netlist: &mut Netlist, uses: &Uses, budget: &Budget) -> Proposals {
    let mut waiting: Vec<(Lit, Lit, Aligned, bool)> = Vec::new();
    // The choices between two carries that are taken care of.
    let mut seen = FxHashSet::<Choice>::default();
    // The top of a sum is chosen against 0, by an AND gate; it belongs to a choice if its carry in does.
    for against_zero in [false, true] {
        for (lit, gate) in uses.gates(netlist) {
            budget.spend(4)?;
            netlist.origin = netlist.origin_of(lit);
            let found = match gate {
                Gate::Mux(select, a, b) if !against_zero => align_sums(netlist, a, b).map(|aligned| (select, aligned)),
                Gate::And(a, b) if against_zero => {
                    align_with_zero(netlist, &seen, a, b).or(align_with_zero(netlist, &seen, b, a))
                }
                _ => None,
            };
            if let Some((select, aligned)) = found {
                let [a, b] = [0, 1].map(|side| netlist.carry(aligned[0][side], aligned[1][side], aligned[2][side]));
                waiting
                    .extend(seen.insert([select, a, b]).then(|| (netlist.mux(select, a, b), select, aligned, false)));
                waiting.push((lit, select, aligned, true));
            }
        }
    }
    let mut proposals = Vec::new();
    while let Some((old, select, aligned, is_sum)) = waiting.pop() {
        budget.spend(32)?;
        netlist.origin = netlist.origin_of(old);
        let [x, y, z] = aligned.map(|[then, otherwise]| netlist.mux(select, then, otherwise));
        let new = if is_sum { netlist.sum(x, y, z) } else { netlist.carry(x, y, z) };
        let leaves = aligned.as_flattened().iter().chain([&select]).filter(|lit| !lit.is_constant());
        proposals.push(Proposal::single(leaves.copied().collect::<Vec<_>>(), old, new));
        // Where a low bit of the result is not used, its carry has no sum to follow.
        for [a, b] in aligned {
            if let Some(below) = align_carries(netlist, a, b).filter(|_| seen.insert([select, a, b])) {
                waiting.push((netlist.mux(select, a, b), select, below, false));
            }
        }
    }
    Ok(proposals)
}

/// An inverted output is that of the adder with all operands inverted.
fn operands(netlist: &Netlist, lit: Lit, is_sum: bool) -> Option<[Lit; 3]> {
    let gate = netlist.gate(lit);
    (gate.is_adder() && matches!(gate, Gate::Sum(..)) == is_sum)
        .then(|| gate.operands().map(|operand| operand ^ lit.is_negated()))
}

fn align_sums(netlist: &Netlist, then: Lit, otherwise: Lit) -> Option<Aligned> {
    let kept = |lit: Lit| Some([lit, Lit::FALSE, Lit::FALSE]);
    let (a, b) = (operands(netlist, then, true), operands(netlist, otherwise, true));
    [(a, kept(otherwise)), (kept(then), b), (a, b)].into_iter().find_map(|(a, b)| align(netlist, a?, b?))
}

fn align_with_zero(netlist: &Netlist, seen: &FxHashSet<Choice>, enable: Lit, sum: Lit) -> Option<(Lit, Aligned)> {
    let sides = |lit: Lit| if enable.is_negated() { [Lit::FALSE, lit] } else { [lit, Lit::FALSE] };
    let aligned = operands(netlist, sum, true)?.map(sides);
    let is_chosen = |&[a, b]: &[Lit; 2]| a != b && seen.contains(&[enable.positive(), a, b]);
    aligned.iter().any(is_chosen).then_some((enable.positive(), aligned))
}

fn align_carries(netlist: &Netlist, then: Lit, otherwise: Lit) -> Option<Aligned> {
    // What is kept is the operand that earlier stages computed, so it is the youngest but for the carry.
    let kept = |operands: [Lit; 3]| {
        let others = operands.into_iter().filter(|&lit| !matches!(netlist.gate(lit), Gate::Carry(..)));
        Some([others.max()?, Lit::FALSE, Lit::FALSE])
    };
    match (operands(netlist, then, false), operands(netlist, otherwise, false)) {
        (Some(a), None) if otherwise == Lit::FALSE => align(netlist, a, kept(a)?),
        (None, Some(b)) if then == Lit::FALSE => align(netlist, kept(b)?, b),
        (a, b) => align(netlist, a?, b?).filter(|_| then != otherwise),
    }
}

/// The shared operand first, and the carries in last.
fn align(netlist: &Netlist, a: [Lit; 3], b: [Lit; 3]) -> Option<Aligned> {
    let shared = a.into_iter().filter(|lit| !lit.is_constant() && b.contains(lit)).max()?;
    let rest = |operands: [Lit; 3]| {
        let at = operands.iter().position(|&lit| lit == shared).unwrap_or(0);
        let (first, second) = (operands[(at + 1) % 3], operands[(at + 2) % 3]);
        let rank = |lit: Lit| (matches!(netlist.gate(lit), Gate::Carry(..)), lit.is_constant(), lit);
        if rank(first) < rank(second) { [first, second] } else { [second, first] }
    };
    let (a, b) = (rest(a), rest(b));
    Some([[shared, shared], [a[0], b[0]], [a[1], b[1]]])
}
