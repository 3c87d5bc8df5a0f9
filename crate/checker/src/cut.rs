//! The `cut` step: two literals that are the same function of some leaves are equal, whatever drives the leaves.
//! Functions are reduced ordered binary decision diagrams (BDDs), so equal functions have equal numbers.

use crate::limits::MAX_BDD_ENTRIES;
use crate::{Checked, require, within};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use sumcarry_netlist::{Gate, Lit, Netlist};
use sumcarry_source::Budget;

type Function = u32;

const ZERO: Function = 0;
const ONE: Function = 1;

/// If the variable is 1 then `high`, else `low`. Both have only smaller variables; the constants have variable 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    variable: u32,
    low: Function,
    high: Function,
}

struct Bdds<'a> {
    nodes: Vec<Node>,
    numbers: FxHashMap<Node, Function>,
    choices: FxHashMap<[Function; 3], Function>,
    budget: &'a Budget<'a>,
}

impl Bdds<'_> {
    fn node(&mut self, node: Node) -> Function {
        if node.low == node.high {
            return node.low;
        }
        *self.numbers.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() as Function - 1
        })
    }

    fn known(&self, choice: [Function; 3]) -> Option<Function> {
        match choice {
            [ONE, result, _] | [ZERO, _, result] | [result, ONE, ZERO] => Some(result),
            [_, then, otherwise] if then == otherwise => Some(then),
            _ => self.choices.get(&choice).copied(),
        }
    }

    /// If, then, else: by Shannon's expansion on the greatest variable.
    fn choose(&mut self, wanted: [Function; 3]) -> Checked<Function> {
        let mut stack = Vec::new();
        loop {
            let choice = match (stack.last(), self.known(wanted)) {
                (_, Some(result)) => return Ok(result),
                (top, None) => *top.unwrap_or(&wanted),
            };
            self.budget.spend(4)?;
            within(self.nodes.len(), MAX_BDD_ENTRIES)?;
            let variable = choice.iter().map(|&f| self.nodes[f as usize].variable).fold(0, u32::max);
            let [low, high] = [false, true].map(|value| {
                choice.map(|function| match self.nodes[function as usize] {
                    node if node.variable != variable => function,
                    node if value => node.high,
                    node => node.low,
                })
            });
            match (self.known(low), self.known(high)) {
                (None, _) => stack.push(low),
                (_, None) => stack.push(high),
                (Some(low), Some(high)) => {
                    let result = self.node(Node { variable, low, high });
                    within(self.choices.len(), MAX_BDD_ENTRIES)?;
                    self.choices.insert(choice, result);
                    stack.pop();
                }
            }
        }
    }

    fn xor(&mut self, a: Function, b: Function) -> Checked<Function> {
        let not_b = self.choose([b, ZERO, ONE])?;
        self.choose([a, not_b, b])
    }

    fn lit(&mut self, functions: &BTreeMap<usize, Function>, lit: Lit) -> Checked<Function> {
        self.xor(functions[&lit.node()], lit.is_negated().into())
    }

    fn gate(&mut self, functions: &BTreeMap<usize, Function>, gate: Gate) -> Checked<Function> {
        // Old results are only a shortcut, and would take more memory than the nodes.
        if self.choices.len() > MAX_BDD_ENTRIES / 8 {
            self.choices.clear();
        }
        let [a, b, c] = gate.operands();
        let [a, b, c] = [self.lit(functions, a)?, self.lit(functions, b)?, self.lit(functions, c)?];
        match gate {
            Gate::And(..) => self.choose([a, b, ZERO]),
            Gate::Mux(..) => self.choose([a, b, c]),
            Gate::Carry(..) => {
                let (either, both) = (self.choose([a, ONE, b])?, self.choose([a, b, ZERO])?);
                self.choose([c, either, both])
            }
            // The third operand of an `Xor` is 0.
            _ => self.xor(a, b).and_then(|half| self.xor(half, c)),
        }
    }
}

/// Later leaves are nearer the root of the BDDs.
pub fn check(netlist: &Netlist, leaves: &[Lit], pairs: &[(Lit, Lit)], budget: &Budget) -> Checked {
    let nodes = [ZERO, ONE].map(|value| Node { variable: 0, low: value, high: value }).into();
    let mut bdds = Bdds { nodes, numbers: FxHashMap::default(), choices: FxHashMap::default(), budget };
    let mut functions = BTreeMap::from([(0, ZERO)]);
    for (variable, leaf) in (1..).zip(leaves) {
        functions.entry(leaf.node()).or_insert_with(|| bdds.node(Node { variable, low: ZERO, high: ONE }));
    }
    let mut stack: Vec<Lit> = pairs.iter().flat_map(|&(a, b)| [a, b]).collect();
    let mut inside = BTreeSet::new();
    while let Some(lit) = stack.pop() {
        budget.spend(4)?;
        if !functions.contains_key(&lit.node()) && inside.insert(lit.node()) {
            require(!netlist.gate(lit).is_leaf(), "a literal depends on more than the leaves")?;
            stack.extend(netlist.gate(lit).operands());
        }
    }
    for node in inside {
        let function = bdds.gate(&functions, netlist.gates()[node])?;
        functions.insert(node, function);
    }
    for &(a, b) in pairs {
        let is_equal = bdds.lit(&functions, a)? == bdds.lit(&functions, b)?;
        require(is_equal, "two literals are different functions of the leaves")?;
    }
    Ok(())
}
