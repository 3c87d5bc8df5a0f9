//! XOR and majority gates in any decomposition and under any inversion, found through small cuts.

use super::cuts::{Cut, Cuts, LEAF_TABLES};
use super::{Proposal, Proposals, Uses};
use crate::limits::MAX_SELECT_DEPTH;
use rustc_hash::FxHashSet;
use sumcarry_netlist::{Lit, Netlist};
use sumcarry_source::Budget;

fn table(leaf: usize, inverted: bool) -> u8 {
    LEAF_TABLES[leaf] ^ 0u8.wrapping_sub(inverted.into())
}

/// If the cut is the parity of its two or three leaves, whether it is inverted.
fn as_parity(cut: &Cut) -> Option<bool> {
    let parity = if cut.size == 2 { 0x66 } else { 0x96 };
    (cut.size >= 2 && (cut.table == parity || cut.table == !parity)).then_some(cut.table != parity)
}

/// The constant or the leaf that the cut merely is.
fn as_literal(cut: &Cut) -> Option<Lit> {
    let inverted = cut.table & 1 == 1;
    match cut.table ^ 0u8.wrapping_sub(inverted.into()) {
        0 => Some(Lit::constant(inverted)),
        table => LEAF_TABLES.iter().position(|&leaf| leaf == table).map(|at| cut.lits()[at] ^ inverted),
    }
}

fn as_majority(cut: &Cut) -> Option<[Lit; 3]> {
    if cut.size < 3 || cut.table.count_ones() != 4 {
        return None;
    }
    // Each leaf is inverted if it is 0 in most rows where the function is 1.
    let flip = |leaf: usize| (cut.table & LEAF_TABLES[leaf]).count_ones() < 2;
    let ((a, b, c), [x, y, z]) = ((table(0, flip(0)), table(1, flip(1)), table(2, flip(2))), cut.lits());
    (cut.table == a & b | c & (a | b)).then(|| [x ^ flip(0), y ^ flip(1), z ^ flip(2)])
}

/// Select, then, else.
fn as_multiplexer(cut: &Cut) -> Option<[Lit; 3]> {
    const ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    let orders = if cut.size == 3 && cut.table.count_ones() == 4 { &ORDERS[..] } else { &[] };
    orders.iter().find_map(|&[select, then, otherwise]| {
        let side = |leaf: usize, rows: u8| {
            let differing = (cut.table ^ LEAF_TABLES[leaf]) & rows;
            (differing == 0 || differing == rows).then(|| cut.lits()[leaf] ^ (differing != 0))
        };
        Some([cut.lits()[select], side(then, LEAF_TABLES[select])?, side(otherwise, !LEAF_TABLES[select])?])
    })
}

pub(super) fn propose(netlist: &mut Netlist, uses: &Uses, budget: &Budget) -> Proposals {
    let gates = uses.gates(netlist);
    let mut cuts = Cuts::new(netlist.node_count(), netlist.input_count());
    let mut sums = FxHashSet::default();
    for &(lit, gate) in &gates {
        budget.spend(32)?;
        cuts.add(lit.node(), gate);
        sums.extend(cuts.of(lit.node()).iter().filter(|cut| as_parity(cut).is_some()).map(|cut| cut.leaves));
    }
    // By node, two literals that it is the XOR of.
    let mut halves: Vec<Option<[Lit; 2]>> = vec![None; netlist.node_count()];
    let mut proposals = Vec::new();
    for &(lit, gate) in &gates {
        budget.spend(16)?;
        netlist.origin = netlist.origin_of(lit);
        let of_node = cuts.of(lit.node());
        let parity =
            |size| of_node.iter().filter(|cut| cut.size == size).find_map(|cut| Some((cut.lits(), as_parity(cut)?)));
        let majorities = || of_node.iter().filter_map(|cut| Some((as_majority(cut)?, sums.contains(&cut.leaves))));
        halves[lit.node()] = parity(2).map(|([a, b, _], inverted)| [a, b ^ inverted]);
        let is_half_adder = gate.is_adder() && gate.operands()[0].is_constant();
        let with_sum = majorities().find(|&(_, has_sum)| has_sum);
        let (leaves, new) = if gate.is_adder() && !(is_half_adder && with_sum.is_some()) {
            continue;
        } else if let Some(([a, b, c], _)) = with_sum {
            // Even where two operands exclude each other, and a deeper cut shows one term to be idle.
            (vec![a, b, c], netlist.carry(a, b, c))
        } else if let Some((cut, same)) =
            of_node[..of_node.len() - 1].iter().find_map(|cut| Some((cut, as_literal(cut)?)))
        {
            (cut.lits().into(), same)
        } else if let Some([a, b]) = halves[lit.node()] {
            (vec![a, b], netlist.xor(a, b))
        } else if let Some(([a, b, c], inverted)) = parity(3) {
            let two = netlist.xor(a, b);
            (vec![a, b, c], netlist.xor(two, c) ^ inverted)
        } else if let Some(([a, b, c], _)) = majorities().next() {
            (vec![a, b, c], netlist.carry(a, b, c))
        } else if let Some(found) =
            of_node.iter().filter_map(as_multiplexer).find_map(|mux| compressor_carry(netlist, &halves, mux))
        {
            found
        } else if let Some(found) = conjunction(netlist, &halves, &sums, of_node) {
            found
        } else {
            continue;
        };
        if new != lit {
            proposals.push(Proposal::single(leaves, lit, new));
        }
    }
    Ok(without_dead(netlist, uses, proposals))
}

/// Drops the proposals for nodes that the others make unnecessary, such as the gates inside a full adder.
fn without_dead(netlist: &Netlist, uses: &Uses, mut proposals: Vec<Proposal>) -> Vec<Proposal> {
    let mut replaced = vec![None; netlist.node_count()];
    proposals.iter().for_each(|proposal| replaced[proposal.pairs[0].0.node()] = Some(proposal.pairs[0].1));
    let (mut is_live, mut stack) = (vec![false; netlist.node_count()], uses.roots.clone());
    while let Some(lit) = stack.pop() {
        if !std::mem::replace(&mut is_live[lit.node()], true) {
            stack.extend(replaced[lit.node()]);
            if replaced[lit.node()].is_none() {
                netlist.for_each_operand(lit.node(), |operand| {
                    stack.extend((!is_live[operand.node()]).then_some(operand))
                });
            }
        }
    }
    proposals.retain(|proposal| is_live[proposal.pairs[0].0.node()]);
    proposals
}

/// A node that is an AND of two literals, however redundantly it is written; a full adder with a constant operand
/// often is. If one literal is a parity that takes in the other, this is a compressor's carry without a carry-in.
fn conjunction(
    netlist: &mut Netlist,
    halves: &[Option<[Lit; 2]>],
    sums: &FxHashSet<[u32; 3]>,
    cuts: &[Cut],
) -> Option<(Vec<Lit>, Lit)> {
    let is_and = |cut: &&Cut| cut.size == 2 && matches!(cut.table.count_ones(), 2 | 6);
    let ranked = cuts.iter().filter(is_and).map(|cut| (sums.contains(&cut.leaves), cut));
    let (is_half_adder, cut) = ranked.min_by_key(|(has_sum, cut)| (!has_sum, cut.leaves[1]))?;
    let inverted = cut.table.count_ones() == 6;
    let row = (cut.table ^ 0u8.wrapping_sub(inverted.into())).trailing_zeros();
    let (a, b) = (cut.lits()[0] ^ (row & 1 == 0), cut.lits()[1] ^ (row & 2 == 0));
    let mut leaves = Vec::new();
    // Where `a` is 1, `b` is the inverse of `b ^ a`.
    let other = match if is_half_adder { None } else { remove_from_parity(halves, b, a, &mut leaves) } {
        Some(flip) => leaves.iter().fold(Lit::constant(!flip), |parity, &leaf| netlist.xor(parity, leaf)),
        None => {
            leaves.push(b);
            b
        }
    };
    leaves.push(a);
    Some((leaves, netlist.and(a, other) ^ inverted))
}

/// `p ? a : b` is the majority of `a`, `b` and `p ^ b`. In a compressor, `p` is a parity that takes in `b`, and
/// `p ^ b` is the sum of a first full adder, which is no net of the design.
fn compressor_carry(
    netlist: &mut Netlist,
    halves: &[Option<[Lit; 2]>],
    [select, then, otherwise]: [Lit; 3],
) -> Option<(Vec<Lit>, Lit)> {
    let mut leaves = Vec::new();
    let inverted =
        [otherwise, !then].into_iter().find_map(|part| remove_from_parity(halves, select, part, &mut leaves))?;
    let third = leaves.iter().fold(Lit::constant(inverted), |parity, &leaf| netlist.xor(parity, leaf));
    leaves.extend([then, otherwise]);
    Some((leaves, netlist.carry(then, otherwise, third)))
}

/// Writes `parity ^ part` as the XOR of `rest` and the returned constant.
fn remove_from_parity(halves: &[Option<[Lit; 2]>], parity: Lit, part: Lit, rest: &mut Vec<Lit>) -> Option<bool> {
    if parity.node() == part.node() {
        return Some(parity != part);
    }
    let [a, b] = halves[parity.node()].filter(|_| rest.len() < MAX_SELECT_DEPTH)?;
    [(a, b), (b, a)].into_iter().find_map(|(inner, other)| {
        rest.push(other);
        let found = remove_from_parity(halves, inner ^ parity.is_negated(), part, rest);
        found.or_else(|| rest.pop().and(None))
    })
}
