//! A growing set of leaves, and the gates that depend on nothing else.
//!
//! The leaves get independent random values here. In the design they are correlated, and then several readings of an
//! adder can agree on every input while only one holds for free operands, as a proof within the cut needs.

use crate::limits::MAX_GATES_PER_COLUMN;
use rustc_hash::{FxHashMap, FxHashSet};
use sumcarry_netlist::{Lit, Netlist, Random};

pub(super) struct Region<'a> {
    netlist: &'a Netlist,
    is_logic: &'a [bool],
    leaves: FxHashSet<usize>,
    inner: FxHashMap<usize, u64>,
    oldest_leaf: usize,
    /// The inner gates that are logic.
    pub logic: usize,
    /// Gates visited since the caller last took the count.
    pub work: usize,
    /// The gates that the last walk added, with their values.
    met: FxHashMap<usize, u64>,
    stack: Vec<usize>,
}

pub(super) fn leaf_value(lit: Lit) -> u64 {
    lit.mask() ^ if lit.is_constant() { 0 } else { Random(lit.node() as u64).word() }
}

impl<'a> Region<'a> {
    pub fn new(netlist: &'a Netlist, is_logic: &'a [bool]) -> Self {
        let (leaves, inner, met) = (FxHashSet::from_iter([0]), FxHashMap::default(), FxHashMap::default());
        Region { netlist, is_logic, leaves, inner, oldest_leaf: usize::MAX, logic: 0, work: 0, met, stack: Vec::new() }
    }

    /// The value of `lit`, if it is no leaf and would depend on leaves alone if `more` were leaves too.
    pub fn inner_value(&mut self, lit: Lit, more: &[Lit]) -> Option<u64> {
        let is_leaf = |node: usize| self.leaves.contains(&node) || more.iter().any(|leaf| leaf.node() == node);
        let known = |met: &FxHashMap<usize, u64>, lit: Lit| match is_leaf(lit.node()) {
            true => Ok(leaf_value(lit)),
            false => {
                self.inner.get(&lit.node()).or(met.get(&lit.node())).map(|&value| value ^ lit.mask()).ok_or(lit.node())
            }
        };
        let oldest = more.iter().map(|leaf| leaf.node()).filter(|&node| node > 0).fold(self.oldest_leaf, usize::min);
        self.met.clear();
        self.stack.clear();
        self.stack.extend(known(&self.met, lit).err());
        while let Some(&node) = self.stack.last() {
            self.work += 4;
            let gate = self.netlist.gates()[node];
            if gate.is_leaf() || node < oldest || self.met.len() > MAX_GATES_PER_COLUMN {
                return None;
            }
            let [a, b, c] = gate.operands();
            match known(&self.met, a).and_then(|a| Ok([a, known(&self.met, b)?, known(&self.met, c)?])) {
                Ok(operands) => {
                    self.met.insert(node, gate.apply(operands));
                    self.stack.pop();
                }
                Err(missing) => self.stack.push(missing),
            }
        }
        known(&self.met, lit).ok().filter(|_| !is_leaf(lit.node()))
    }

    /// Adds leaves, and the cone of `root` if that stays within the leaves.
    pub fn grow(&mut self, leaves: &[Lit], root: Lit) {
        for leaf in leaves.iter().filter(|leaf| !leaf.is_constant()) {
            self.leaves.insert(leaf.node());
            self.oldest_leaf = self.oldest_leaf.min(leaf.node());
        }
        if self.inner_value(root, &[]).is_some() {
            self.logic += self.met.keys().filter(|&&node| self.is_logic[node]).count();
            self.inner.extend(&self.met);
        }
    }
}
