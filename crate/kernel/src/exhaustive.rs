//! Trying every input.
//!
//! Nine inputs take all their values at once, across the bits of a block; the others are a counter. Gates are sorted
//! by the fastest counter bit that they depend on, and the inputs with the fewest dependent gates count fastest, so
//! most steps compute only a small part of the circuit again.

use crate::Failure;
use crate::limits::MAX_EXHAUSTIVE_INPUTS;
use sumcarry_netlist::simulate::{evaluate, read};
use sumcarry_netlist::{Block, Gate, Lit, Netlist, variable_pattern};
use sumcarry_source::{Budget, Order};

const WORDS: usize = 8;
const BLOCK_INPUTS: usize = 9;

/// An input on which `root` is 1, if there is one. The netlist has no words.
pub(crate) fn search(netlist: &Netlist, root: Lit, budget: &Budget) -> Result<Option<Vec<bool>>, Failure> {
    let inside = netlist.cone([root]);
    let inputs: Vec<usize> = (1..=netlist.input_count()).filter(|&node| inside[node]).collect();
    if inputs.len() > MAX_EXHAUSTIVE_INPUTS || !netlist.words().is_empty() {
        return Err(Failure::TooLarge);
    }
    let mut gates: Vec<usize> =
        (netlist.input_count() + 1..netlist.node_count()).filter(|&node| inside[node]).collect();
    let mut supports = vec![0u64; netlist.node_count()];
    inputs.iter().enumerate().for_each(|(index, &node)| supports[node] = 1 << index);
    for &node in &gates {
        supports[node] = netlist.gates()[node].operands().iter().fold(0, |all, lit| all | supports[lit.node()]);
    }
    let mut order = inputs.clone();
    order.order_by_key(|&input| gates.iter().filter(|&&node| supports[node] & supports[input] != 0).count());
    let (counted, in_block) = order.split_at(order.len().saturating_sub(BLOCK_INPUTS));
    let fastest =
        |node: usize| counted.iter().position(|&input| supports[node] & supports[input] != 0).unwrap_or(counted.len());
    // An operand changes no faster than its gate, and the sort is stable, so the order stays topological.
    gates.order_by_key(|&node| std::cmp::Reverse(fastest(node)));
    debug_assert!(gates.iter().all(|&node| {
        let operands = netlist.gates()[node].operands();
        operands.iter().all(|operand| fastest(operand.node()) >= fastest(node))
    }));
    let starts: Vec<usize> =
        (0..=counted.len()).map(|bit| gates.partition_point(|&node| fastest(node) > bit)).collect();
    let program: Vec<(usize, Gate)> = gates.iter().map(|&node| (node, netlist.gates()[node])).collect();

    let mut values: Vec<Block<WORDS>> = vec![[0; WORDS]; netlist.node_count()];
    for (index, &node) in in_block.iter().enumerate() {
        values[node] = std::array::from_fn(|word| variable_pattern(index, word as u64));
    }
    let steps = 1usize << counted.len();
    for step in 0..steps {
        let highest_changed = (step.trailing_zeros() as usize).min(counted.len());
        for (bit, &node) in counted.iter().enumerate().take(highest_changed + 1) {
            values[node] = [0u64.wrapping_sub((step >> bit & 1) as u64); WORDS];
        }
        let part = &program[starts[highest_changed]..];
        for &(node, gate) in part {
            values[node] = evaluate(gate, &values);
        }
        if let Some((word, ones)) = read(&values, root).into_iter().enumerate().find(|&(_, ones)| ones != 0) {
            return Ok(Some(
                (1..=netlist.input_count()).map(|node| values[node][word] >> ones.trailing_zeros() & 1 == 1).collect(),
            ));
        }
        budget.advance(step, steps);
        budget.spend(part.len() + 1)?;
    }
    Ok(None)
}
