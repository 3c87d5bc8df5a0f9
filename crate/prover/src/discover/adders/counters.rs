//! Counters of four to seven inputs that are not made of full adders.
//!
//! From each piece of logic whose output is added, a window grows towards the inputs.
//! If the output is ever a bit of the number of ones among the window's leaves, they feed a counter.

use super::columns::add_column;
use super::{Proposal, Proposals, Uses};
use crate::discover::signatures::{Signature, Signatures};
use crate::discover::window::Window;
use crate::limits::*;
use rustc_hash::FxHashMap;
use sumcarry_netlist::simulate::add_blocks;
use sumcarry_netlist::{Gate, Lit, Netlist, variable_pattern};
use sumcarry_source::{Budget, Order, Stop};

/// By truth table: which leaves are inverted, and whether a constant 1 is counted too.
type Tables = FxHashMap<u128, (u32, bool)>;

fn leaf_table(index: usize) -> u128 {
    u128::from(variable_pattern(index, 0)) | u128::from(variable_pattern(index, 1)) << 64
}

/// The bits of a count, from the least significant up.
fn count<T: Copy>(mut column: Vec<T>, zero: T, mut add: impl FnMut(T, T, T) -> (T, T)) -> Vec<T> {
    let mut bits = Vec::new();
    while !column.is_empty() {
        let bit;
        (bit, column) = add_column(column, zero, &mut add);
        bits.push(bit);
    }
    bits
}

fn tables(inputs: usize) -> Tables {
    let mut tables = Tables::default();
    for (mask, one) in [false, true].into_iter().flat_map(|one| (0..1u32 << inputs).map(move |mask| (mask, one))) {
        let column = (0..inputs).map(|at| if mask >> at & 1 == 1 { !leaf_table(at) } else { leaf_table(at) });
        let bits =
            count(column.chain(one.then_some(u128::MAX)).collect(), 0, |a, b, c| (a ^ b ^ c, a & b | c & (a | b)));
        // Bit 1 alone is looked for: unlike a threshold, it is never a mere part of some other function.
        tables.entry(bits[1].min(!bits[1])).or_insert((mask, one));
    }
    tables
}

/// The operands of each counter, inverted as it counts them.
fn find(netlist: &Netlist, uses: &Uses, budget: &Budget) -> Result<Vec<Vec<Lit>>, Stop> {
    // A rough count of the inputs behind each node, as a Bloom filter.
    let mut supports: Vec<u64> =
        (0..netlist.node_count() as u64).map(|node| 1 << (node.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 58)).collect();
    supports[0] = 0;
    let mut tables_by_size = FxHashMap::default();
    let mut found = Vec::new();
    for (lit, gate) in uses.gates(netlist) {
        supports[lit.node()] = gate.operands().iter().fold(0, |all, operand| all | supports[operand.node()]);
        let is_logic = |lit: &Lit| {
            matches!(netlist.gate(*lit), Gate::And(..) | Gate::Mux(..))
                && supports[lit.node()].count_ones() > MAX_CELL_INPUTS
        };
        let is_xor_of_logic = |lit: &Lit| matches!(netlist.gate(*lit), Gate::Xor(a, b) if is_logic(&a) || is_logic(&b));
        let is_near_logic = is_logic(&lit)
            || is_xor_of_logic(&lit)
            || matches!(gate, Gate::Xor(a, b) if is_xor_of_logic(&a) || is_xor_of_logic(&b));
        if is_near_logic && uses.is_added[lit.node()] {
            budget.spend(8 * MAX_COUNTER_GATES)?;
            found.extend(grow_window(netlist, lit, &mut tables_by_size));
        }
    }
    Ok(found)
}

fn grow_window(netlist: &Netlist, root: Lit, tables_by_size: &mut FxHashMap<usize, Tables>) -> Option<Vec<Lit>> {
    let (mut window, mut best) = (Window::new(netlist, &[root]), None);
    while let Some((leaf, widens)) = window.next()
        && window.gates.len() < MAX_COUNTER_GATES
        && window.leaves.len() <= MAX_COUNTER_LEAVES
    {
        let size = window.leaves.len();
        // Only a window that cannot be narrowed any more has leaves that are independent.
        if widens && COUNTER_INPUTS.contains(&size) && window.gates.len() > size {
            let table = truth_table(netlist, &window.leaves, &mut window.gates);
            let tables = tables_by_size.entry(size).or_insert_with(|| tables(size));
            if let Some(&(mask, one)) = tables.get(&table.min(!table)) {
                let operands =
                    window.leaves.iter().enumerate().map(|(at, &leaf)| Lit::of(leaf) ^ (mask >> at & 1 == 1));
                best = Some(operands.chain(one.then_some(Lit::TRUE)).collect());
            }
        }
        window.open(leaf);
    }
    best
}

/// The function of the youngest gate.
fn truth_table(netlist: &Netlist, leaves: &[usize], gates: &mut [usize]) -> u128 {
    gates.order();
    let mut tables: Vec<u128> = Vec::with_capacity(gates.len());
    for &node in gates.iter() {
        let read = |lit: Lit| {
            let as_leaf = || leaves.iter().position(|&leaf| leaf == lit.node()).map_or(0, leaf_table);
            gates.binary_search(&lit.node()).map_or_else(|_| as_leaf(), |at| tables[at])
                ^ 0u128.wrapping_sub(lit.is_negated().into())
        };
        let gate = netlist.gates()[node];
        let [a, b, c] = gate.operands();
        let (a, b, c) = (read(a), read(b), read(c));
        let half = |shift: u32| {
            u128::from(gate.apply([(a >> shift) as u64, (b >> shift) as u64, (c >> shift) as u64])) << shift
        };
        tables.push(half(0) | half(64));
    }
    tables.pop().unwrap_or(0)
}

/// Replaces the nodes that simulate like the bits of each count by full adders.
pub(super) fn propose(netlist: &mut Netlist, uses: &Uses, signatures: &Signatures, budget: &Budget) -> Proposals {
    let mut counters = find(netlist, uses, budget)?;
    if counters.is_empty() {
        return Ok(Vec::new());
    }
    let classes = signatures.classes(uses.gates(netlist).into_iter().map(|(lit, _)| lit));
    counters.order_by_key(|operands| std::cmp::Reverse(operands.len()));
    let mut proposals = Vec::new();
    for mut operands in counters {
        let values = operands.iter().map(|&lit| signatures.of(lit)).collect();
        let values: Vec<Signature> = count(values, Signature::default(), add_blocks);
        let look_alikes = |value: &Signature| -> Vec<Lit> { classes.look_alikes(*value).collect() };
        let Some(&parity) = look_alikes(&values[0]).first() else { continue };
        netlist.origin = netlist.origin_of(parity);
        let bits = count(operands.clone(), Lit::FALSE, |a, b, c| (netlist.sum(a, b, c), netlist.carry(a, b, c)));
        let pairs =
            values.iter().zip(bits).flat_map(|(value, new)| look_alikes(value).into_iter().map(move |old| (old, new)));
        operands.retain(|lit| !lit.is_constant());
        proposals.push(Proposal { leaves: operands, pairs: pairs.collect(), important: Vec::new() });
    }
    Ok(proposals)
}
