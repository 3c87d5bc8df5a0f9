//! What a literal takes for granted where it is 1, and a rebuild that loses none of that.

use crate::{Gate, Lit, Netlist, Renumbering, Replacements, Words};
use rustc_hash::FxHashSet;
use sumcarry_source::{Budget, Stop};

impl Netlist {
    /// The roots, and the literals of the trees of AND gates below them. Each is 1 wherever all roots are.
    pub fn conjuncts(&self, roots: &[Lit]) -> Vec<Lit> {
        let (mut found, mut stack, mut seen) = (Vec::new(), roots.to_vec(), FxHashSet::default());
        while let Some(lit) = stack.pop() {
            if seen.insert(lit) {
                found.push(lit);
                if let (Gate::And(a, b), false) = (self.gate(lit), lit.is_negated()) {
                    stack.extend([a, b]);
                }
            }
        }
        found
    }

    /// As [`Self::rebuild`]. The literal that it returns says that the gate of each kept node, on its new operands, equals
    /// what replaced the node. That holds on each input on which all replacements do.
    ///
    /// For example, to replace `less = a < b` by 1 forgets that `a < b`, unless `less` is kept.
    #[inline(never)]
    pub fn rebuild_keeping(
        &self,
        root: Lit,
        kept: &[Lit],
        replacements: Replacements,
        budget: &Budget,
    ) -> Result<(Netlist, Renumbering, Lit), Stop> {
        let mut roots = vec![root];
        for &lit in kept {
            roots.push(lit);
            self.for_each_operand(lit.node(), |operand| roots.push(operand));
            budget.spend(1)?;
        }
        let (mut copy, map) = self.rebuild(&roots, replacements, Words::Keep, budget)?;
        let moved = |lit: Lit| map.get(lit).expect("every root is copied");
        let mut equations = Vec::new();
        for lit in kept.iter().map(|lit| lit.positive()) {
            let own = match self.gate(lit) {
                Gate::False | Gate::Input(_) => lit,
                Gate::WordBit { word, bit } => {
                    let word = copy.add_word(self.words()[word as usize].map_bits(moved));
                    copy.word_bit(word, bit)
                }
                gate => copy.gate_like(gate, gate.operands().map(moved)),
            };
            equations.push(!copy.xor(own, moved(lit)));
        }
        let all = copy.all(equations);
        Ok((copy, map, all))
    }
}
