//! For each node, the sets of at most three older nodes that it is a function of, with its truth table.

use crate::limits::MAX_CUTS_PER_NODE;
use sumcarry_netlist::{Gate, Lit};

/// The truth table of each leaf.
pub(super) const LEAF_TABLES: [u8; 3] = [0xaa, 0xcc, 0xf0];

#[derive(Clone, Copy)]
pub(super) struct Cut {
    /// Ascending; only the first `size` count, and the rest are 0.
    pub leaves: [u32; 3],
    pub size: u8,
    pub table: u8,
    /// One bit for each leaf, by its low bits.
    filter: u32,
}

impl Cut {
    pub fn lits(&self) -> [Lit; 3] {
        [Lit::of(self.leaves[0] as usize), Lit::of(self.leaves[1] as usize), Lit::of(self.leaves[2] as usize)]
    }

    #[inline(always)]
    fn has(&self, leaf: u32) -> bool {
        (self.leaves[0] == leaf) | (self.leaves[1] == leaf) | (self.leaves[2] == leaf)
    }

    #[inline(always)]
    fn used(&self) -> &[u32] {
        &self.leaves[..self.size as usize]
    }

    /// The leaves of both, in order, if they are at most three.
    #[inline(always)]
    fn union(&self, other: &Cut) -> Option<Cut> {
        let mut union = Cut { filter: self.filter | other.filter, ..*self };
        if union.filter.count_ones() > 3 {
            return None;
        }
        for &leaf in other.used() {
            if !self.has(leaf) {
                let mut at = union.size as usize;
                *union.leaves.get_mut(at)? = leaf;
                while at > 0 && union.leaves[at - 1] > leaf {
                    union.leaves.swap(at - 1, at);
                    at -= 1;
                }
                union.size += 1;
            }
        }
        Some(union)
    }

    #[inline(always)]
    fn is_within(&self, other: &Cut) -> bool {
        self.filter & !other.filter == 0 && self.used().iter().all(|&leaf| other.has(leaf))
    }

    /// The function of `lit`, whose node this is a cut of, over the leaves of a larger cut.
    #[inline(always)]
    fn table_over(&self, larger: &Cut, lit: Lit) -> u64 {
        let table = if self.size == larger.size || self.size == 0 { self.table } else { self.widened(larger) };
        u64::from(table ^ lit.mask() as u8)
    }

    /// For a cut of one or two leaves.
    #[inline(always)]
    fn widened(&self, larger: &Cut) -> u8 {
        let leaf_table = |leaf: u32| match larger.leaves {
            [first, ..] if first == leaf => LEAF_TABLES[0],
            [_, second, _] if second == leaf => LEAF_TABLES[1],
            _ => LEAF_TABLES[2],
        };
        let (a, b) = (leaf_table(self.leaves[0]), leaf_table(self.leaves[1]));
        let row = |index: u8| 0u8.wrapping_sub(self.table >> index & 1);
        a & b & row(3) | !a & b & row(2) | a & !b & row(1) | !a & !b & row(0)
    }
}

pub(super) struct Cuts {
    all: Vec<Cut>,
    /// By node, a stretch of `all`; empty until the node is added.
    stretches: Vec<(u32, u32)>,
    scratch: Vec<Cut>,
}

impl Cuts {
    pub fn new(nodes: usize, inputs: usize) -> Cuts {
        let mut cuts = Cuts {
            all: vec![Cut { leaves: [0; 3], size: 0, table: 0, filter: 0 }],
            stretches: vec![(0, 0); nodes],
            scratch: Vec::new(),
        };
        cuts.stretches[0] = (0, 1);
        (1..=inputs).for_each(|node| cuts.close(node, cuts.all.len()));
        cuts
    }

    /// The last is the node itself.
    pub fn of(&self, node: usize) -> &[Cut] {
        &self.all[self.stretches[node].0 as usize..self.stretches[node].1 as usize]
    }

    fn close(&mut self, node: usize, start: usize) {
        self.all.push(Cut { leaves: [node as u32, 0, 0], size: 1, table: LEAF_TABLES[0], filter: 1 << (node % 32) });
        self.stretches[node] = (start as u32, self.all.len() as u32);
    }

    /// The gate's operands must have been added.
    pub fn add(&mut self, node: usize, gate: Gate) {
        let [x, y, z] = gate.operands();
        let mut found = std::mem::take(&mut self.scratch);
        let (first, second, third) = (self.of(x.node()), self.of(y.node()), self.of(z.node()));
        for a in first.iter().rev() {
            for b in second.iter().rev() {
                let Some(two) = a.union(b) else { continue };
                for c in third.iter().rev() {
                    let Some(mut cut) = two.union(c) else { continue };
                    if found.len() < MAX_CUTS_PER_NODE && !found.iter().any(|known| known.is_within(&cut)) {
                        cut.table =
                            gate.apply([a.table_over(&cut, x), b.table_over(&cut, y), c.table_over(&cut, z)]) as u8;
                        // A cut that holds another has a leaf which depends on the rest. It would show majorities that
                        // add nothing.
                        if cut.size < 3 {
                            found.retain(|known| !cut.is_within(known));
                        }
                        found.push(cut);
                    }
                }
            }
        }
        let start = self.all.len();
        self.all.append(&mut found);
        self.scratch = found;
        self.close(node, start);
    }
}
