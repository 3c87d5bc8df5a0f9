//! What the design does on one input.

use crate::Subject;
use rustc_hash::{FxHashMap, FxHashSet};
use sumcarry_netlist::{Bit, Direction, Flattener, InputMeaning, Lit, Simulation};
use sumcarry_source::{Budget, Stop};
use sumcarry_spec::{Id, Kind, Values};

/// Above this many gates, outputs that the specification does not read are left out of the waveform.
const MAX_REFLATTENED_GATES: usize = 1_000_000;

/// Least significant first; `None` is an `x`.
pub(super) type Logic = Vec<Option<bool>>;

pub(super) struct WrongClaim {
    pub index: usize,
    /// With the cycle that a `when` has waited for.
    pub label: String,
    pub actual: Vec<bool>,
    pub expected: Vec<bool>,
}

pub(super) struct Trace<'a> {
    pub subject: &'a Subject,
    pub inputs: &'a [bool],
    pub simulation: &'a Simulation<1>,
    /// By cycle and port. Every input is known, and every output that the specification reads.
    pub values: Vec<Vec<Option<Logic>>>,
    /// Those with a defined bit that is wrong.
    pub wrong_claims: Vec<WrongClaim>,
}

impl<'a> Trace<'a> {
    pub fn new(subject: &'a Subject, inputs: &'a [bool], simulation: &'a Simulation<1>, budget: &Budget) -> Trace<'a> {
        let mut wrong_claims = Vec::new();
        for (index, claim) in subject.problem.claims.iter().enumerate() {
            let read = |lits: &[Lit]| -> Vec<bool> { lits.iter().map(|&lit| simulation.bit(lit, 0)).collect() };
            let (actual, expected, undefined) = (read(&claim.actual), read(&claim.expected), read(&claim.undefined));
            if (0..actual.len()).any(|bit| actual[bit] != expected[bit] && !undefined[bit]) {
                wrong_claims.push(WrongClaim { index, label: claim.label.clone(), actual, expected });
            }
        }
        let mut trace = Trace { subject, inputs, simulation, values: applied(subject, inputs), wrong_claims };
        trace.name_awaited_cycles();
        for read in subject.reads.iter().filter(|read| read.port < subject.ports_and_probes().len()) {
            trace.values[read.cycle as usize][read.port] = Some(logic(simulation, &read.bits));
        }
        let _: Result<(), Stop> = trace.add_other_outputs(budget);
        trace
    }

    /// A claim whose `when` has waited in vain is about no cycle, and is dropped: the `when` itself is wrong then.
    fn name_awaited_cycles(&mut self) {
        let claims = &self.subject.specification.claims;
        if self.wrong_claims.iter().all(|wrong| claims[wrong.index].waiting.is_none()) {
            return;
        }
        let values = self.node_values();
        self.wrong_claims.retain_mut(|wrong| {
            let Some(waiting) = &claims[wrong.index].waiting else { return true };
            let first = waiting.iter().find(|&&(_, condition)| values.bits(condition, 1)[0]);
            let is_name = wrong.label.ends_with('}') || !wrong.label.contains([' ', '@', '+']);
            let mark = if is_name { "@" } else { " in cycle " };
            first.inspect(|(cycle, _)| wrong.label += &format!("{mark}{cycle}")).is_some()
        });
    }

    fn add_other_outputs(&mut self, budget: &Budget) -> Result<(), Stop> {
        let subject = self.subject;
        let places = (0..self.values.len())
            .flat_map(|cycle| (0..subject.ports_and_probes().len()).map(move |port| (cycle, port)));
        let missing: Vec<(usize, usize)> = places.filter(|&(cycle, port)| self.values[cycle][port].is_none()).collect();
        if missing.is_empty()
            || subject.problem.netlist.node_count().saturating_mul(self.values.len()) > MAX_REFLATTENED_GATES
        {
            return Ok(());
        }
        // The same schedule gives the inputs the same numbers.
        let mut flattener = Flattener::new(&subject.design, &subject.specification.schedule, budget)?;
        let bits = missing
            .iter()
            .map(|&(cycle, port)| flattener.port(port, cycle as u32))
            .collect::<Result<Vec<_>, Stop>>()?;
        let simulation = Simulation::of(&flattener.netlist, self.inputs);
        for ((cycle, port), bits) in missing.into_iter().zip(bits) {
            self.values[cycle][port] = Some(logic(&simulation, &bits));
        }
        Ok(())
    }

    pub fn is_clocked(&self) -> bool {
        self.subject.specification.schedule.cycles.is_some()
    }

    /// The value of an input port.
    pub fn input(&self, cycle: usize, port: usize) -> Vec<bool> {
        self.values[cycle][port].iter().flatten().map(|bit| *bit == Some(true)).collect()
    }

    /// Every input port but the clocks, in every cycle: its key, its index and its value.
    pub fn input_values(&self) -> Vec<(String, usize, Vec<bool>)> {
        let ports = self.subject.ports().iter().enumerate();
        let driven = ports.filter(|(_, port)| port.direction == Direction::Input && !self.subject.is_clock(port));
        let in_cycle = |cycle: usize| {
            driven.clone().map(move |(index, _)| (self.key(index, cycle as u32), index, self.input(cycle, index)))
        };
        (0..self.values.len()).flat_map(in_cycle).collect()
    }

    /// For each port, whether it is declared signed or the specification reads it so.
    pub fn signed_ports(&self) -> Vec<bool> {
        let graph = &self.subject.specification.graph;
        let mut signed: Vec<bool> =
            self.subject.design.top().ports.iter().map(|port| port.signed && port.unpacked == 0).collect();
        for id in graph.ids() {
            if let Kind::Slice { of, low: 0, width: read, signed: true } = *graph.kind(id)
                && let Kind::Port { port, width, .. } = *graph.kind(of)
            {
                signed[port] |= read == width;
            }
        }
        signed
    }

    /// Of the specification's nodes, with 0 for `x`.
    pub fn node_values(&self) -> Values {
        let reads: FxHashMap<_, _> = self.subject.reads.iter().map(|read| ((read.port, read.cycle), read)).collect();
        self.subject.specification.graph.evaluate(&|port, cycle| {
            let bits = reads.get(&(port, cycle)).into_iter().flat_map(|read| &read.bits);
            bits.map(|bit| self.simulation.bit(bit.value, 0)).collect()
        })
    }

    /// Such as `a`, or `a@2` in a clocked design.
    pub fn key(&self, port: usize, cycle: u32) -> String {
        let name = &self.subject.design.top().ports[port].name;
        if self.is_clocked() { format!("{name}@{cycle}") } else { name.clone() }
    }

    /// The ports and cycles that an expression reads.
    pub fn ports_in(&self, root: Id) -> Vec<(usize, u32)> {
        let graph = &self.subject.specification.graph;
        let (mut open, mut seen, mut ports) = (vec![root], FxHashSet::default(), Vec::new());
        while let Some(id) = open.pop() {
            match *graph.kind(id) {
                _ if !seen.insert(id) => {}
                Kind::Port { port, cycle, .. } => ports.push((port, cycle)),
                _ => open.extend(graph.operands(id)),
            }
        }
        ports
    }
}

fn applied(subject: &Subject, inputs: &[bool]) -> Vec<Vec<Option<Logic>>> {
    let is_input = |port: &&sumcarry_netlist::Port| port.direction == Direction::Input;
    let blank = subject
        .ports_and_probes()
        .iter()
        .map(|port| Some(port).filter(is_input).map(|port| vec![Some(false); port.width as usize]));
    let mut values: Vec<Vec<Option<Logic>>> = vec![blank.collect()];
    // Inputs are listed cycle by cycle, and one that is held is listed once: so each cycle starts as the one before.
    let extend = |values: &mut Vec<Vec<Option<Logic>>>, cycles: usize| {
        values.resize(cycles.max(values.len()), values[values.len() - 1].clone())
    };
    for (meaning, &value) in subject.flattened.inputs.iter().zip(inputs) {
        if let InputMeaning::Port { port, bit, cycle } = *meaning {
            if cycle as usize >= values.len() {
                extend(&mut values, cycle as usize + 1);
            }
            values[cycle as usize][port].iter_mut().for_each(|bits| bits[bit as usize] = Some(value));
        }
    }
    extend(&mut values, subject.specification.schedule.cycles.unwrap_or(1) as usize);
    values
}

fn logic(simulation: &Simulation<1>, bits: &[Bit]) -> Logic {
    bits.iter().map(|bit| (!simulation.bit(bit.undefined, 0)).then(|| simulation.bit(bit.value, 0))).collect()
}

/// With no leading zeros.
pub(super) fn hex(bits: &[bool]) -> String {
    let digit = |nibble: &[bool]| nibble.iter().rev().fold(0, |value, &bit| value * 2 + u32::from(bit));
    let digits = bits.chunks(4).rev().map(digit).skip_while(|&digit| digit == 0);
    let text: String = digits.filter_map(|digit| char::from_digit(digit, 16)).collect();
    if text.is_empty() { "0".to_owned() } else { text }
}

/// Most significant first.
pub(super) fn binary(bits: &[Option<bool>]) -> String {
    bits.iter().rev().map(|bit| bit.map_or('x', |bit| if bit { '1' } else { '0' })).collect()
}
