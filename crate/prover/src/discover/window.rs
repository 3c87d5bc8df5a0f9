//! A cut that grows from some roots towards the inputs, always by the gate that widens it least.

use crate::limits::{MAX_COMMON_GATES, MAX_COMMON_LEAVES};
use std::cmp::Reverse;
use sumcarry_netlist::{Lit, Netlist};

pub(super) struct Window<'a> {
    netlist: &'a Netlist,
    pub leaves: Vec<usize>,
    pub gates: Vec<usize>,
}

impl<'a> Window<'a> {
    pub fn new(netlist: &'a Netlist, roots: &[Lit]) -> Self {
        Window { netlist, leaves: roots.iter().map(|root| root.node()).collect(), gates: Vec::new() }
    }

    fn is_new(&self, lit: Lit) -> bool {
        !lit.is_constant() && !self.leaves.contains(&lit.node()) && !self.gates.contains(&lit.node())
    }

    /// The leaf to open next, and whether that makes the window wider.
    pub fn next(&self) -> Option<(usize, bool)> {
        let operands = |node: usize| self.netlist.gates()[node].operands();
        let open = || self.leaves.iter().copied().filter(|&leaf| !self.netlist.gates()[leaf].is_leaf());
        let widening = |leaf: usize| operands(leaf).iter().filter(|&&lit| self.is_new(lit)).count();
        let (least, Reverse(leaf)) = open().map(|leaf| (widening(leaf).min(2), Reverse(leaf))).min()?;
        if least < 2 {
            return Some((leaf, false));
        }
        // The sum and the carry of an inner full adder widen the window one at a time, but not together.
        let reads =
            |node: usize, lit: &Lit| !lit.is_constant() && operands(node).iter().any(|own| own.node() == lit.node());
        let has_sibling =
            |&leaf: &usize| open().any(|other| other != leaf && operands(other).iter().any(|lit| reads(leaf, lit)));
        Some((open().filter(has_sibling).max().unwrap_or(leaf), true))
    }

    pub fn open(&mut self, leaf: usize) {
        self.leaves.retain(|&other| other != leaf);
        self.gates.push(leaf);
        for operand in self.netlist.gates()[leaf].operands() {
            if self.is_new(operand) {
                self.leaves.push(operand.node());
            }
        }
    }
}

/// Leaves, not far below two nodes, that both are a function of.
pub(super) fn common_cut(netlist: &Netlist, a: Lit, b: Lit) -> Vec<Lit> {
    let roots: Vec<Lit> = [a, b].into_iter().filter(|root| !root.is_constant()).collect();
    let mut window = Window::new(netlist, &roots);
    for root in roots.into_iter().filter(|&root| !netlist.gate(root).is_leaf()) {
        window.open(root.node());
    }
    while let Some((leaf, widens)) = window.next()
        && window.gates.len() < MAX_COMMON_GATES
        && !(widens && window.leaves.len() >= MAX_COMMON_LEAVES)
    {
        window.open(leaf);
    }
    window.leaves.iter().map(|&leaf| Lit::of(leaf)).collect()
}
