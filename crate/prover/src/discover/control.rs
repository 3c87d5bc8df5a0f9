//! Tells the *control* registers of a design, such as a state and a counter, from those of its datapath.
//!
//! A register is data if the operands flow into it. They also reach control, through a test such as `b == 0`, but then
//! all bits of the register depend on the same many bits, and through no adder.

use crate::limits::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use sumcarry_netlist::{Cycle, Design, Direction, Flattener, Gate, InputMeaning, Lit, Register, Schedule, Statement};
use sumcarry_source::{Budget, Order, Stop};

/// Whether an input port is too narrow for an operand.
pub(crate) fn is_narrow(design: &Design, port: usize) -> bool {
    let ports = &design.top().ports;
    let widest = ports.iter().filter(|port| port.direction == Direction::Input).map(|port| port.width).max();
    ports[port].width <= (widest.unwrap_or(0) / 2).clamp(1, MAX_MODE_WIDTH as u32)
}

/// The operand bits that a node depends on, hashed into a mask, and whether an adder lies between.
#[derive(Clone, Copy, Default)]
struct Flow {
    sources: u128,
    is_added: bool,
}

/// Each control register, as the numbers of its state bits. The cycle starts from any state.
#[inline(never)]
pub(crate) fn control_registers(
    statement: &Statement,
    cycle: &Cycle,
    budget: &Budget,
) -> Result<Vec<Vec<usize>>, Stop> {
    let (mut registers, ports) = (registers(statement, cycle), cycle.port_bits());
    let is_operand =
        |input: &InputMeaning| matches!(*input, InputMeaning::Port { port, .. } if !is_narrow(&statement.design, port));
    let mut is_data: Vec<bool> = cycle.inputs.iter().map(is_operand).collect();
    for _ in 0..MAX_DATA_STAGES {
        budget.spend(cycle.netlist.node_count())?;
        let mut flows: Vec<Flow> = Vec::with_capacity(cycle.netlist.node_count());
        for &gate in cycle.netlist.gates() {
            let mut flow = Flow::default();
            match gate {
                Gate::Input(number) if is_data[number as usize] => flow.sources = 1 << (number % u128::BITS),
                _ if gate.is_leaf() => {}
                _ => gate.operands().map(|lit| flows[lit.node()]).iter().for_each(|operand| {
                    flow.sources |= operand.sources;
                    flow.is_added |= operand.is_added || gate.is_adder() && operand.sources != 0;
                }),
            }
            flows.push(flow);
        }
        let known = registers.len();
        registers.retain(|bits| {
            let is_control = is_control(&Vec::from_iter(bits.iter().map(|&bit| flows[cycle.next[bit].node()])));
            bits.iter().for_each(|&bit| is_data[ports + bit] = !is_control);
            is_control
        });
        if registers.len() == known {
            break;
        }
    }
    Ok(registers)
}

fn is_control(bits: &[Flow]) -> bool {
    let kinds: FxHashSet<u128> = bits.iter().map(|bit| bit.sources).filter(|&sources| sources != 0).collect();
    match bits {
        _ if kinds.is_empty() => true,
        _ if bits.iter().any(|bit| bit.is_added) => false,
        [only] => only.sources.count_ones() >= MIN_TESTED_BITS,
        _ => bits.len() <= MAX_TESTING_REGISTER && kinds.len() <= MAX_TESTS,
    }
}

/// The state bits of each declared register. The monitors of assertions are left out.
pub(crate) fn registers(Statement { design, flattened, .. }: &Statement, cycle: &Cycle) -> Vec<Vec<usize>> {
    let (mut signals, mut seen) = (FxHashMap::default(), FxHashSet::default());
    let mut found: BTreeMap<(usize, bool, usize), Vec<usize>> = BTreeMap::new();
    for (bit, input) in cycle.inputs[cycle.port_bits()..].iter().enumerate() {
        let InputMeaning::State(origin) = *input else { continue };
        let Some((scope, node)) = flattened.hierarchy.place(origin).filter(|_| seen.insert(origin)) else { continue };
        let index = flattened.hierarchy.scopes[scope].module as usize;
        let module = &design.modules[index];
        match signals.entry(index).or_insert_with(|| module.signals_of_registers()).get(&node) {
            _ if flattened.hierarchy.register(design, origin).is_none_or(Register::is_monitor) => {}
            Some(&(signal, _)) => found.entry((scope, true, signal)).or_default().push(bit),
            None => drop(found.insert((scope, false, node), vec![bit])),
        }
    }
    found.into_values().collect()
}

/// The literals of the problem that say which way a run goes, earliest first: the bits of the control registers in
/// each cycle, the conditions of each `when`, and the stalls, which are narrow inputs that assumptions tie together.
#[inline(never)]
pub(crate) fn control_signals(statement: &Statement, budget: &Budget) -> Result<Vec<Lit>, Stop> {
    let (hierarchy, own) = (&statement.flattened.hierarchy, later_cycle(statement, budget)?);
    let Some(cycle) = statement.system.as_ref().map(|system| &system.later).or(own.as_ref()) else {
        return Ok(Vec::new());
    };
    let place = |bit: usize| match cycle.inputs[cycle.port_bits() + bit] {
        InputMeaning::State(origin) => hierarchy.place(origin),
        InputMeaning::Port { .. } => None,
    };
    let places: Vec<_> = control_registers(statement, cycle, budget)?.into_iter().flatten().filter_map(place).collect();
    let mut signals = statement.waits.clone();
    for (cycle, moment) in (0..).zip(hierarchy.readings()) {
        budget.spend(places.len())?;
        signals.extend(
            places.iter().filter_map(|&(scope, node)| Some((cycle, hierarchy.lit(moment, scope, Lit::of(node))?))),
        );
    }
    let assumed = statement.problem.netlist.cone([statement.problem.assumed]);
    for (number, input) in statement.flattened.inputs.iter().enumerate().filter(|(number, _)| assumed[number + 1]) {
        if let InputMeaning::Port { port, cycle: cycle @ 1.., .. } = *input {
            signals.extend(is_narrow(&statement.design, port).then_some((cycle + 1, Lit::of(number + 1))));
        }
    }
    signals.order_by_key(|signal| signal.0);
    let mut seen = FxHashSet::from_iter([0]);
    Ok(signals.into_iter().map(|signal| signal.1).filter(|lit| seen.insert(lit.node())).collect())
}

/// For a clocked statement that has no system of its own.
fn later_cycle(statement: &Statement, budget: &Budget) -> Result<Option<Cycle>, Stop> {
    let Statement { design, flattened, system, .. } = statement;
    let is_clocked = flattened.hierarchy.moment_count() > 1;
    if system.is_some() || !is_clocked || flattened.hierarchy.slot_count > MAX_CONTROLLED_SLOTS {
        return Ok(None);
    }
    let clocks = Some(flattened.clocking.clocks.clone());
    let schedule = Schedule { cycles: Some(1), clocks, resumed: Some(Vec::new()), ..Schedule::default() };
    let mut flattener = Flattener::new(design, &schedule, budget)?;
    let next = flattener.next_state()?.into_iter().map(|(_, bit)| bit.value).collect();
    let (netlist, flattened) = flattener.finish();
    Ok(Some(Cycle { netlist, inputs: flattened.inputs, next, allowed: Lit::TRUE }))
}
