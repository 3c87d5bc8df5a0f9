//! An adder with all pins inverted is the same adder. Either way round is sound, but each inverter between two
//! adders makes their terms negative and long, so this picks the way round that leaves the fewest.

use rustc_hash::FxHashMap;
use sumcarry_netlist::{Gate, Lit, Netlist};

pub(super) struct Adder {
    pub operands: [Lit; 3],
    /// The literals that equal its outputs; each sum with the leaves over which it does.
    pub carry: Option<Lit>,
    pub sums: Vec<(Lit, Vec<Lit>)>,
}

/// Union-find in which each member knows whether it is the other way round than its parent.
struct Groups(Vec<(usize, bool)>);

impl Groups {
    fn find(&mut self, mut member: usize) -> (usize, bool) {
        let mut opposite = false;
        while self.0[member].0 != member {
            let (parent, to_parent) = self.0[member];
            self.0[member] = (self.0[parent].0, to_parent ^ self.0[parent].1);
            opposite ^= self.0[member].1;
            member = self.0[member].0;
        }
        (member, opposite)
    }

    fn join(&mut self, a: usize, b: usize, opposite: bool) {
        let ((a, a_opposite), (b, b_opposite)) = (self.find(a), self.find(b));
        if a != b {
            self.0[a.max(b)] = (a.min(b), opposite ^ a_opposite ^ b_opposite);
        }
    }
}

/// For each adder, whether to invert it.
pub(super) fn choose_polarities(netlist: &Netlist, adders: &[Adder]) -> Vec<bool> {
    let mut groups = Groups((0..adders.len()).map(|index| (index, false)).collect());
    // Carries bind first, since a sum may really be inverted on its way, as a sign bit is.
    for through_carries in [true, false] {
        let mut drivers = FxHashMap::default();
        for (index, adder) in adders.iter().enumerate().filter(|(_, adder)| adder.carry.is_some()) {
            let sums = adder.sums.iter().map(|(sum, _)| *sum).filter(|_| !through_carries);
            drivers.extend(
                sums.chain(adder.carry.filter(|_| through_carries)).map(|output| (output.node(), (index, output))),
            );
        }
        for (index, adder) in adders.iter().enumerate().filter(|(_, adder)| adder.carry.is_some()) {
            for operand in adder.operands {
                if let Some(&(driver, output)) = drivers.get(&operand.node()) {
                    groups.join(index, driver, operand != output);
                }
            }
        }
    }
    // Most constants that are added are 0, and most partial products are AND gates.
    let mut votes = vec![0i64; adders.len()];
    for (index, adder) in adders.iter().enumerate() {
        let (group, opposite) = groups.find(index);
        for operand in adder
            .operands
            .into_iter()
            .filter(|&lit| matches!(netlist.gate(lit), Gate::False | Gate::And(..) | Gate::Input(_)))
        {
            let weight = if operand.is_constant() { 16 } else { 1 };
            votes[group] += if operand.is_negated() != opposite { weight } else { -weight };
        }
    }
    (0..adders.len()).map(|index| groups.find(index)).map(|(group, opposite)| (votes[group] > 0) != opposite).collect()
}
