//! Equivalence within a cut: two literals that are the same function of some signals are equal, whatever drives those.

use crate::Failure;
use crate::bdd::Bdd;
use rustc_hash::FxHashMap;
use sumcarry_netlist::{Lit, Netlist, variable_pattern};
use sumcarry_source::Budget;

/// A cut of this many leaves or fewer is decided by one machine word.
const TRUTH_TABLE_LEAVES: usize = 6;

/// What is known of a node: its truth table or BDD, or `None` if its cone escapes the cut.
type Known = FxHashMap<usize, Option<u64>>;

/// For each pair, whether it is equal as a function of the leaves. Later leaves are higher in the BDD.
pub fn equal_within_cut(
    netlist: &Netlist,
    leaves: &[Lit],
    pairs: &[(Lit, Lit)],
    max_nodes: usize,
    budget: &Budget,
) -> Result<Vec<bool>, Failure> {
    let mut bdd = (leaves.len() > TRUTH_TABLE_LEAVES).then(|| Bdd::new(max_nodes));
    let ones = if bdd.is_some() { 1 } else { u64::MAX };
    let mut known = Known::with_capacity_and_hasher(24, Default::default());
    known.insert(0, Some(0));
    for (index, leaf) in leaves.iter().enumerate() {
        let variable = || Some(bdd.as_mut().map_or_else(|| variable_pattern(index, 0), |bdd| bdd.variable().0.into()));
        known.entry(leaf.node()).or_insert_with(variable);
    }
    // Nothing older than every leaf can be a function of the leaves.
    let oldest = leaves.iter().map(|leaf| leaf.node()).filter(|&node| node > 0).min().unwrap_or(0);
    let read = |known: &Known, lit: Lit| {
        Some(known.get(&lit.node())?.map(|value| value ^ (ones * u64::from(lit.is_negated()))))
    };
    let mut stack = Vec::with_capacity(8);
    let mut function = |root: Lit| {
        if read(&known, root).is_none() {
            stack.push(root.node());
        }
        'nodes: while let Some(&node) = stack.last() {
            budget.spend(1)?;
            let gate = netlist.gates()[node];
            let mut operands = (!gate.is_leaf() && node > oldest).then_some([0; 3]);
            for (index, operand) in gate.operands().into_iter().enumerate() {
                let Some(values) = &mut operands else { break };
                match read(&known, operand) {
                    Some(Some(value)) => values[index] = value,
                    Some(None) => operands = None,
                    None => {
                        stack.push(operand.node());
                        continue 'nodes;
                    }
                }
            }
            let value = match (operands, &mut bdd) {
                (None, _) => None,
                (Some(tables), None) => Some(gate.apply(tables)),
                (Some(edges), Some(bdd)) => Some(bdd.gate(gate, edges.map(|edge| Lit(edge as u32)), budget)?.0.into()),
            };
            known.insert(node, value);
            stack.pop();
        }
        Ok::<_, Failure>(read(&known, root).flatten())
    };
    pairs.iter().map(|&(a, b)| Ok(function(a)?.is_some() && function(a)? == function(b)?)).collect()
}
