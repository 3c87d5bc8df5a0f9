//! The pass over the adders, from inputs to outputs: one merge for each.
//!
//! Logic that feeds an adder stays one opaque atom here, a *cell*. A Booth cell is a polynomial of a dozen terms, so
//! this keeps the sets a tenth of the size. Nearly all carries cancel in this pass; only those left are expanded.

use super::terms::{Atom, SetId, Summary, Term, Terms, add_scaled, merge, split};
use super::{Event, Failure, Meter, Value};
use sumcarry_netlist::{Gate, Lit, Netlist};

/// Past this many atoms in sets, a set is forgotten when its last reader is done. An array multiplier has sets of
/// size n at n^2 adders.
const SET_VOLUME_KEPT: usize = 24_000_000;

#[derive(Clone, Copy)]
struct Adder {
    operands: [Lit; 3],
    odd: SetId,
    /// A stretch of `Tree::carries`.
    carry: (u32, u32),
}

/// The value of a node that is an adder's output.
pub(super) enum Output<'a> {
    Parity(SetId),
    Sum(&'a [Term]),
}

pub(super) struct Tree {
    pub terms: Terms,
    adders: Vec<Adder>,
    carries: Vec<Term>,
    /// For each node that is an adder's output, that adder.
    adder_of: Vec<u32>,
}

#[derive(Default)]
struct Scratch {
    loose: Vec<Term>,
    even: Vec<Term>,
    odd: Vec<Atom>,
    merged: Vec<Atom>,
    twice: Vec<Atom>,
}

impl Tree {
    /// `roots` are the literals that will be asked for.
    pub fn build(
        netlist: &Netlist,
        roots: impl Iterator<Item = Lit>,
        terms: Terms,
        meter: &Meter,
        events: &mut Option<Vec<Event>>,
    ) -> Result<Tree, Failure> {
        let nodes = netlist.node_count();
        let mut tree = Tree { terms, adders: Vec::new(), carries: Vec::new(), adder_of: vec![0; nodes] };
        let mut readers = vec![0u32; nodes];
        let words = netlist.words().iter().flat_map(|word| word.operand_bits());
        let operands = netlist.gates().iter().flat_map(|gate| gate.operands());
        for lit in operands.chain(words).chain(roots) {
            readers[lit.node()] = readers[lit.node()].saturating_add(1);
        }
        // A sum and its carry find each other through the adder last made on their youngest operand.
        let mut latest = vec![u32::MAX; nodes];
        let mut set_readers: Vec<u32> = Vec::new();
        let mut scratch = Scratch::default();
        for (node, &gate) in netlist.gates().iter().enumerate().filter(|(_, gate)| gate.is_adder()) {
            let operands = gate.operands();
            let slot = &mut latest[operands[2].node()];
            if tree.adders.get(*slot as usize).is_none_or(|adder| adder.operands != operands) {
                *slot = tree.adders.len() as u32;
                tree.add(netlist, operands, &mut scratch)?;
                // The comparisons are the other half of the stage.
                meter.budget.advance(node, 2 * nodes);
                meter.spend(8 + scratch.even.len() + scratch.odd.len() / 16, tree.memory())?;
                if let Some(events) = events {
                    events.push(tree.event(netlist, Lit::of(node), &scratch));
                }
            }
            tree.adder_of[node] = *slot;
            set_readers.resize(tree.terms.set_count(), 0);
            if let Some(Output::Parity(set)) = tree.output(netlist, Lit::of(node)) {
                set_readers[set.0 as usize] += readers[node];
            }
            for operand in operands {
                if let Some(Output::Parity(set)) = tree.output(netlist, operand) {
                    set_readers[set.0 as usize] -= 1;
                    if set_readers[set.0 as usize] == 0 && tree.terms.set_volume > SET_VOLUME_KEPT {
                        tree.terms.forget(set);
                    }
                }
            }
        }
        Ok(tree)
    }

    pub fn memory(&self) -> usize {
        self.terms.memory() + 8 * self.carries.len()
    }

    /// The value of the literal's node, if that is an adder's output.
    #[inline]
    pub fn output(&self, netlist: &Netlist, lit: Lit) -> Option<Output<'_>> {
        let adder = || self.adders[self.adder_of[lit.node()] as usize];
        match netlist.gate(lit) {
            Gate::Sum(..) => Some(Output::Parity(adder().odd)),
            Gate::Carry(..) => Some(Output::Sum(self.carry(adder()))),
            _ => None,
        }
    }

    fn carry(&self, adder: Adder) -> &[Term] {
        &self.carries[adder.carry.0 as usize..][..adder.carry.1 as usize]
    }

    /// Writes the sum of the operands as `2E + O`. It stays a call, so that a browser can optimise it in mid-pass.
    #[inline(never)]
    fn add(&mut self, netlist: &Netlist, operands: [Lit; 3], scratch: &mut Scratch) -> Result<(), Failure> {
        let Scratch { loose, even, odd, merged, twice } = scratch;
        loose.clear();
        even.clear();
        twice.clear();
        let mut sets = [None; 3];
        for (operand, set) in operands.into_iter().zip(&mut sets) {
            // Lemma 1: not x = 1 - x.
            let sign = if operand.is_negated() { -1 } else { 1 };
            match self.output(netlist, operand) {
                None if operand.is_constant() => {}
                None => {
                    loose.push(self.terms.cell(operand).times(1));
                    continue;
                }
                Some(Output::Sum(terms)) => add_scaled(loose, terms, sign)?,
                // Lemmas 8 and 9: s(x) = x - 2c(x). Lemmas 4 and 5: -x = x - 2x.
                Some(Output::Parity(id)) => {
                    add_scaled(even, self.terms.carry(id), -sign)?;
                    if operand.is_negated() {
                        even.extend(self.terms.set(id).ok_or(Failure::TooLarge)?.iter().map(|atom| atom.times(-1)));
                    }
                    *set = Some(id);
                }
            }
            if operand.is_negated() {
                loose.push(Atom::ONE.times(1));
            }
        }
        self.terms.collect(loose)?;
        split(loose, odd);
        let mut summary = self.terms.summarise(odd);
        for set in sets.into_iter().flatten() {
            merge(odd, self.terms.set(set).ok_or(Failure::TooLarge)?, merged, twice);
            std::mem::swap(odd, merged);
            let part = self.terms.summary(set);
            summary = Summary { hash: summary.hash ^ part.hash, bound: summary.bound + part.bound };
        }
        // Lemmas 6 and 7: an atom that stands twice leaves the set for the carry.
        summary.bound -= 2 * twice.iter().map(|&atom| u64::from(self.terms.bound(atom))).sum::<u64>();
        even.extend(twice.iter().map(|atom| atom.times(1)));
        even.append(loose);
        let set = self.terms.tree_set(odd, summary);
        even.extend_from_slice(self.terms.carry(set));
        self.terms.collect(even)?;
        self.adders.push(Adder { operands, odd: set, carry: (self.carries.len() as u32, even.len() as u32) });
        self.carries.extend_from_slice(even);
        Ok(())
    }

    #[cold]
    fn event(&mut self, netlist: &Netlist, output: Lit, scratch: &Scratch) -> Event {
        let adder = self.adders[self.adders.len() - 1];
        let values = adder.operands.map(|operand| self.value(netlist, operand));
        Event::Adder { output, operands: adder.operands, values, odd: adder.odd, carry: scratch.even.clone() }
    }

    /// For events.
    pub fn value(&mut self, netlist: &Netlist, lit: Lit) -> Value {
        let inverted = lit.is_negated();
        match self.output(netlist, lit) {
            Some(Output::Parity(set)) => Value::Parity { set, inverted },
            Some(Output::Sum(terms)) => Value::Sum { terms: terms.to_vec(), inverted },
            None if lit == Lit::FALSE => Value::Sum { terms: Vec::new(), inverted: false },
            None if lit == Lit::TRUE => Value::Sum { terms: vec![Atom::ONE.times(1)], inverted: false },
            None => Value::Sum { terms: vec![self.terms.cell(lit).times(1)], inverted: false },
        }
    }
}
