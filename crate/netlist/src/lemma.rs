//! What a lemma says about a module. `docs/lemmas.md` has the idea.

use crate::{Lit, Netlist};

/// Wherever `condition` is 1, the two literals of each pair are equal, and the outputs that any of them reads are
/// defined. For `p = a * b`, each pair is a bit of `p` and a bit of the word `a * b`.
#[derive(Clone)]
pub struct Lemma {
    /// An index into [`Design::modules`](crate::Design::modules).
    pub module: usize,
    /// Its inputs are the module's input bits, and then the module's output bits.
    pub netlist: Netlist,
    pub condition: Lit,
    /// In an instance, the first of each gives way to the second.
    pub pairs: Vec<(Lit, Lit)>,
}

impl Lemma {
    /// For each node of its netlist, whether the condition or a pair depends on it.
    pub fn cone(&self) -> Vec<bool> {
        self.netlist.cone(self.pairs.iter().flat_map(|&(old, new)| [old, new]).chain([self.condition]))
    }
}
