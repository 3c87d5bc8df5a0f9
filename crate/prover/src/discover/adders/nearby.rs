//! The signals near a gate that it could be written in terms of without closing a loop.

use super::Uses;
use crate::limits::{MAX_NEARBY_ANCESTORS, MAX_NEARBY_READERS, MAX_NEARBY_SIGNALS};
use sumcarry_netlist::{Gate, Lit, Netlist};

pub(super) struct Nearby<'a> {
    netlist: &'a Netlist,
    readers: Vec<Vec<Lit>>,
    /// By node, the gate in whose neighbourhood it was last met.
    met: Vec<Lit>,
}

impl<'a> Nearby<'a> {
    pub fn new(netlist: &'a Netlist, uses: &Uses) -> Self {
        let mut readers = vec![Vec::new(); netlist.node_count()];
        for (lit, _) in uses.gates(netlist) {
            netlist.for_each_operand(lit.node(), |operand| readers[operand.node()].push(lit));
        }
        Nearby { netlist, readers, met: vec![Lit::FALSE; netlist.node_count()] }
    }

    /// The nearest ancestors of a gate, and then the gates that read nothing but those. The gates that exist for this
    /// one alone are left out.
    pub fn signals(&mut self, gate: Lit) -> Vec<Lit> {
        let inputs = self.netlist.input_count();
        // Each ancestor, and whether it is such a gate.
        let (mut found, mut next) = (vec![(gate, true)], 0);
        while next < found.len() && found.len() < MAX_NEARBY_ANCESTORS {
            let (reader, is_private) = found[next];
            self.netlist.for_each_operand(reader.node(), |operand| {
                if std::mem::replace(&mut self.met[operand.node()], gate) != gate {
                    let is_logic = matches!(self.netlist.gate(operand), Gate::And(a, b) if a.max(b).node() > inputs);
                    found.push((operand.positive(), is_private && is_logic && self.readers[operand.node()].len() == 1));
                }
            });
            next += 1;
        }
        let mut signals: Vec<Lit> =
            found.into_iter().filter_map(|(lit, is_private)| (!is_private).then_some(lit)).collect();
        next = 0;
        while next < signals.len() && signals.len() < MAX_NEARBY_SIGNALS {
            for &reader in self.readers[signals[next].node()].iter().take(MAX_NEARBY_READERS) {
                let is_near = |lit: &Lit| lit.is_constant() || self.met[lit.node()] == gate;
                if reader != gate && !is_near(&reader) && self.netlist.gate(reader).operands().iter().all(is_near) {
                    self.met[reader.node()] = gate;
                    signals.push(reader);
                }
            }
            next += 1;
        }
        signals
    }
}
