//! What the outputs depend on, and in which role.

use super::nets::{Cone, Net, Nets};
use crate::Op;
use rustc_hash::{FxHashMap, FxHashSet};
use sumcarry_source::Stop;

/// A net that clocks registers, traced back through wires and inverters.
pub(super) struct ClockNet {
    pub root: Net,
    pub cone: Cone,
    /// The registers on it that an output depends on.
    pub registers: Vec<Net>,
}

pub(super) struct Survey {
    /// In the order of the design.
    pub clock_nets: Vec<ClockNet>,
    /// For each input bit of the top, whether an output depends on it other than through the pin of a clock or of a
    /// latch's enable. An output that merely passes the bit on does not count.
    pub is_data: Vec<bool>,
    /// Of the latches that an output depends on.
    pub latch_enables: Vec<Net>,
}

const AS_DATA: u8 = 1;
const AS_TIMING: u8 = 2;

impl Survey {
    pub fn of(nets: Nets) -> Result<Survey, Stop> {
        let top = nets.module(0);
        let outputs = top.outputs.iter().map(|&lit| Net::top(lit));
        let mut stack: Vec<(Net, u8)> =
            outputs.filter(|&net| nets.top_input(nets.root(net)).is_none()).map(|net| (net, AS_DATA)).collect();
        let (mut roles, mut latch_enables) = (vec![0u8; nets.hierarchy.slot_count], Vec::new());
        while let Some((net, role)) = stack.pop() {
            let known = &mut roles[nets.slot(net)];
            if *known & role != 0 {
                continue;
            }
            *known |= role;
            nets.budget.spend(1)?;
            if let Some(register) = nets.register(net) {
                stack.extend(
                    [register.data, register.reset, register.reset_value].map(|lit| (net.beside(lit), AS_DATA)),
                );
                stack.push((net.beside(register.clock), AS_TIMING));
            } else if let Op::Latch(index) = nets.op(net) {
                let latch = &nets.module(net.scope).latches[index as usize];
                stack.extend([(net.beside(latch.data), AS_DATA), (net.beside(latch.enable), AS_TIMING)]);
                latch_enables.push(net.beside(latch.enable));
            } else {
                nets.for_each_source(net, |source| {
                    if roles[nets.slot(source)] & role == 0 {
                        stack.push((source, role));
                    }
                });
            }
        }
        let is_data = top.inputs.iter().map(|&node| roles[node as usize] & AS_DATA != 0).collect();
        Ok(Survey { clock_nets: clock_nets(nets, &roles)?, is_data, latch_enables })
    }

    /// The clock nets that an output depends on.
    pub fn live_nets(&self) -> impl Iterator<Item = &ClockNet> {
        self.clock_nets.iter().filter(|net| !net.registers.is_empty())
    }

    /// The input bits that reach the enables of latches.
    pub fn latching_inputs(&self, nets: Nets) -> Result<FxHashSet<u32>, Stop> {
        Ok(nets.cone(self.latch_enables.clone(), |_| {})?.input_bits().into_iter().collect())
    }
}

fn clock_nets(nets: Nets, roles: &[u8]) -> Result<Vec<ClockNet>, Stop> {
    let (mut found, mut numbers) = (Vec::<ClockNet>::new(), FxHashMap::default());
    for register in super::registers(nets) {
        let pin = register.beside(nets.register(register).expect("it is a register").clock);
        let number = match numbers.get(&pin) {
            Some(&number) => number,
            None => {
                let root = nets.root(pin);
                let number = *numbers.entry(root).or_insert(found.len());
                if number == found.len() {
                    found.push(ClockNet { root, cone: nets.cone(vec![root], |_| {})?, registers: Vec::new() });
                }
                numbers.insert(pin, number);
                number
            }
        };
        if roles[nets.slot(register)] != 0 {
            found[number].registers.push(register);
        }
    }
    Ok(found)
}
