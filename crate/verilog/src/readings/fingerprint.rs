//! A hash of the logic that a design's outputs depend on. Names, places and logic that nothing reads play no part.
//!
//! Nodes are numbered as a search from the outputs meets them, so two templates that are wired alike hash alike,
//! cycles included.

use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use sumcarry_netlist::{Design, Direction, Lit, Module, Op, Port};
use sumcarry_source::Pos;

struct Print {
    hash: u64,
    /// The input bits that are read, in the order in which they were met.
    inputs: Vec<u32>,
}

/// Only the outputs that `model` has too are looked at, so an output for debugging makes no difference. Of the
/// assertions, only those at the `checked` places are.
pub fn fingerprint(design: &Design, model: &Design, checked: &FxHashSet<Pos>) -> u64 {
    let mut prints = Vec::new();
    for module in &design.modules[..design.top] {
        prints.push(Search::print(module, &module.outputs, &prints));
    }
    let (top, mut hasher, mut outputs) = (design.top(), DefaultHasher::new(), Vec::new());
    let shape = |port: &Port, hasher: &mut DefaultHasher| (&port.name, port.width, port.signed).hash(hasher);
    let ports: FxHashMap<&str, &Port> = top.ports.iter().map(|port| (&port.name[..], port)).collect();
    let named = model.top().ports[..model.probes.end].iter().filter(|port| port.direction == Direction::Output);
    for port in named.filter_map(|port| ports.get(&port.name[..])).filter(|port| port.direction == Direction::Output) {
        shape(port, &mut hasher);
        outputs.extend(&top.outputs[port.first as usize..][..port.width as usize]);
    }
    for check in design.checks.iter().filter(|check| checked.contains(&check.pos)) {
        check.is_assumption.hash(&mut hasher);
        outputs.push(top.outputs[top.ports[check.holds].first as usize]);
    }
    let print = Search::print(top, &outputs, &prints);
    let inputs: Vec<&Port> = top.ports.iter().filter(|port| port.direction == Direction::Input).collect();
    for bit in print.inputs {
        let port = inputs[inputs.partition_point(|port| port.first <= bit) - 1];
        shape(port, &mut hasher);
        (bit - port.first).hash(&mut hasher);
    }
    print.hash.hash(&mut hasher);
    hasher.finish()
}

struct Search<'a> {
    module: &'a Module,
    hasher: DefaultHasher,
    /// By node, its number from 1 on, or 0.
    numbers: Vec<u32>,
    met: Vec<usize>,
}

impl Search<'_> {
    /// `prints` holds those of the modules that it instantiates.
    fn print(module: &Module, roots: &[Lit], prints: &[Print]) -> Print {
        let (hasher, numbers) = (DefaultHasher::new(), vec![0; module.ops.len()]);
        let mut search = Search { module, hasher, numbers, met: Vec::new() };
        let (mut inputs, mut instances, mut next) = (Vec::new(), FxHashMap::default(), 0);
        search.meet(roots);
        while let Some(&node) = search.met.get(next) {
            next += 1;
            std::mem::discriminant(&module.ops[node]).hash(&mut search.hasher);
            match module.ops[node] {
                Op::False | Op::Undefined(_) => {}
                Op::Input(bit) => inputs.push(bit),
                Op::Wire(a) => search.meet(&[a]),
                Op::And(a, b) | Op::Xor(a, b) | Op::Taint(a, b) | Op::Resolve(a, b) => search.meet(&[a, b]),
                Op::Mux(a, b, c) | Op::Sum(a, b, c) | Op::Carry(a, b, c) => search.meet(&[a, b, c]),
                Op::Output { instance, bit } => {
                    let count = instances.len();
                    let number = *instances.entry(instance).or_insert(count);
                    (number, bit).hash(&mut search.hasher);
                    if number == count {
                        let instance = &module.instances[instance as usize];
                        let (print, first) = (&prints[instance.module as usize], instance.first_connection);
                        print.hash.hash(&mut search.hasher);
                        print.inputs.iter().for_each(|bit| search.meet(&[module.connections[(first + bit) as usize]]));
                    }
                }
                Op::Register(index) => {
                    let register = &module.registers[index as usize];
                    register.initial.hash(&mut search.hasher);
                    search.meet(&[register.clock, register.data, register.reset, register.reset_value]);
                }
                Op::Latch(index) => {
                    let latch = &module.latches[index as usize];
                    latch.initial.hash(&mut search.hasher);
                    search.meet(&[latch.enable, latch.data]);
                }
            }
        }
        Print { hash: search.hasher.finish(), inputs }
    }

    fn meet(&mut self, lits: &[Lit]) {
        /// Wires may form a cycle.
        const MAX_WIRES: usize = 16;
        for mut lit in lits.iter().copied() {
            for _ in 0..MAX_WIRES {
                let Op::Wire(driver) = self.module.ops[lit.node()] else { break };
                lit = driver ^ lit.is_negated();
            }
            if self.numbers[lit.node()] == 0 {
                self.met.push(lit.node());
                self.numbers[lit.node()] = self.met.len() as u32;
            }
            (self.numbers[lit.node()], lit.is_negated()).hash(&mut self.hasher);
        }
    }
}
