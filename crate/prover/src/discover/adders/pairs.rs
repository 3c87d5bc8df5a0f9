//! Gives each carry its sum, and decides which XOR and AND gates are half adders.
//!
//! A carry's sum may group its XOR gates in any way, so sums are found by a linear hash: each other node gets a random
//! number, and an XOR gate gets the exclusive or of its operands' numbers.

use super::polarity::{Adder, choose_polarities};
use super::{Proposal, Proposals, Uses};
use crate::limits::{MAX_PARITY_STEPS, SIGN_READERS};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use sumcarry_netlist::{Gate, Lit, Netlist, Random};
use sumcarry_source::Budget;

fn is_linear(gate: Gate) -> bool {
    matches!(gate, Gate::Xor(..) | Gate::Sum(..))
}

pub(super) fn propose(netlist: &mut Netlist, uses: &Uses, budget: &Budget) -> Proposals {
    let gates = uses.gates(netlist);
    budget.spend(8 * gates.len())?;
    let mut hashes: Vec<u64> = (0..netlist.node_count() as u64).map(|node| Random(node).word()).collect();
    hashes[0] = 0;
    let hash_of = |hashes: &[u64], operands: [Lit; 3]| operands.iter().fold(0, |hash, lit| hash ^ hashes[lit.node()]);
    let mut parities = FxHashMap::<u64, Vec<Lit>>::default();
    for &(lit, gate) in gates.iter().filter(|(_, gate)| is_linear(*gate)) {
        hashes[lit.node()] = hash_of(&hashes, gate.operands());
        parities.entry(hashes[lit.node()]).or_default().push(lit);
    }

    let (mut adders, mut proposals) = (Vec::new(), Vec::new());
    let mut is_output = vec![false; netlist.node_count()];
    // Full adders take their sums first: the sum of the second half adder of a full adder is the same node.
    for full in [true, false] {
        for &(lit, gate) in &gates {
            let operands = match gate {
                Gate::Carry(a, b, c) if a.is_constant() != full => [a, b, c],
                Gate::And(a, b) if !full => [Lit::FALSE, a, b],
                _ => continue,
            };
            let candidates = parities.get(&hash_of(&hashes, operands)).into_iter().flatten();
            let mut sums: Vec<_> = candidates.filter_map(|&sum| as_parity_of(netlist, sum, operands)).collect();
            // Two half adders may be read as one full adder too, which then has the second one's sum.
            let has_sum = !sums.is_empty();
            sums.retain(|(sum, _)| !is_output[sum.node()] || netlist.gate(*sum).operands() == operands);
            let after_adder =
                operands.iter().any(|lit| is_output[lit.node()] || is_parity_of_adder(netlist, *lit, &is_output));
            let is_added = uses.is_added[lit.node()] || after_adder;
            if gate.is_adder() && (is_added || has_sum) || is_added && has_sum {
                sums.iter().map(|(sum, _)| *sum).chain([lit]).for_each(|output| is_output[output.node()] = true);
                adders.push(Adder { operands, carry: Some(lit), sums });
            } else if let Gate::Carry(a, b, c) = gate {
                // A majority that nothing adds is logic, as in a Booth encoder.
                netlist.origin = netlist.origin_of(lit);
                let differ = netlist.xor(a, b);
                proposals.push(Proposal::single(operands, lit, netlist.mux(differ, c, a)));
            }
        }
    }
    adders.extend(sums_without_carry(&gates, uses, &mut is_output));

    let inverted = choose_polarities(netlist, &adders);
    for (adder, invert) in adders.into_iter().zip(inverted) {
        let [a, b, c] = adder.operands.map(|lit| lit ^ invert);
        netlist.origin = netlist.origin_of(adder.carry.unwrap_or_else(|| adder.sums[0].0));
        if let Some(carry) = adder.carry {
            proposals.push(Proposal::single(adder.operands, carry, netlist.carry(a, b, c) ^ invert));
        }
        for (sum, leaves) in adder.sums {
            proposals.push(Proposal::single(leaves, sum, netlist.sum(a, b, c) ^ invert));
        }
    }
    proposals.retain(|proposal| proposal.pairs[0].0 != proposal.pairs[0].1);
    Ok(proposals)
}

fn is_parity_of_adder(netlist: &Netlist, lit: Lit, is_output: &[bool]) -> bool {
    let gate = netlist.gate(lit);
    is_linear(gate) && gate.operands().iter().any(|operand| is_output[operand.node()])
}

/// The top column of a sum has no carries, only a tree of XOR gates. Those are half adders that drop their carry.
fn sums_without_carry(gates: &[(Lit, Gate)], uses: &Uses, is_output: &mut [bool]) -> Vec<Adder> {
    let mut chosen = vec![false; is_output.len()];
    for &(lit, gate) in gates.iter().filter(|(_, gate)| is_linear(*gate)) {
        let is_control =
            |lit: &Lit| !lit.is_constant() && !is_output[lit.node()] && uses.readers[lit.node()] >= SIGN_READERS;
        let operands = gate.operands();
        let follows_adder = operands.iter().any(|lit| is_output[lit.node()]) && !operands.iter().any(is_control);
        chosen[lit.node()] = !is_output[lit.node()] && (gate.is_adder() || follows_adder);
        is_output[lit.node()] |= chosen[lit.node()];
    }
    let mut inner = vec![false; is_output.len()];
    let mut adders = Vec::new();
    for &(lit, gate) in gates.iter().rev().filter(|(_, gate)| is_linear(*gate)) {
        if chosen[lit.node()] || inner[lit.node()] && !is_output[lit.node()] {
            let operands = gate.operands();
            operands.iter().for_each(|operand| inner[operand.node()] = uses.readers[operand.node()] == 1);
            adders.push(Adder { operands, carry: None, sums: vec![(lit, operands.to_vec())] });
        }
    }
    adders
}

/// The polarity of `sum` that is the XOR of the operands, and the nodes at which the two cancel.
fn as_parity_of(netlist: &Netlist, sum: Lit, operands: [Lit; 3]) -> Option<(Lit, Vec<Lit>)> {
    let (mut counts, mut inverted, mut leaves) = (BTreeMap::<usize, u32>::new(), false, Vec::new());
    let mut add = |counts: &mut BTreeMap<usize, u32>, lit: Lit| {
        inverted ^= lit.is_negated();
        *counts.entry(lit.node()).or_default() += 1;
    };
    operands.into_iter().chain([sum]).for_each(|lit| add(&mut counts, lit));
    for _ in 0..MAX_PARITY_STEPS {
        match counts.pop_last() {
            None | Some((0, _)) => return Some((sum ^ inverted, leaves)),
            Some((node, count)) if count % 2 == 0 => leaves.push(Lit::of(node)),
            Some((node, _)) if is_linear(netlist.gates()[node]) => {
                netlist.gates()[node].operands().into_iter().for_each(|lit| add(&mut counts, lit));
            }
            Some(_) => return None,
        }
    }
    None
}
