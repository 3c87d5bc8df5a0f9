//! From templates to one two-valued netlist, on demand from the outputs.
//!
//! Each three-valued bit becomes two literals: its value, and whether it is undefined. The second is the constant 0
//! nearly everywhere, and then costs no gates. The value of an undefined bit is that of the circuit with 0 for `x`.

mod clocked;
mod rails;
mod walk;

use crate::hierarchy::UNVISITED;
use crate::limits::MAX_INPUTS;
use crate::{Design, Direction, Hierarchy, Lit, Netlist, Origin, Undefined};
use rustc_hash::FxHashMap;
use sumcarry_source::{Budget, Stop};

pub use clocked::clock_inputs;

/// A three-valued bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bit {
    pub value: Lit,
    pub undefined: Lit,
}

impl Bit {
    pub const UNDEFINED: Bit = Bit { value: Lit::FALSE, undefined: Lit::TRUE };

    pub fn defined(value: Lit) -> Bit {
        Bit { value, undefined: Lit::FALSE }
    }
}

/// How a design is run.
#[derive(Clone, Debug, Default)]
pub struct Schedule {
    /// The number of cycles, or `None` to take the design as combinational: all state is then undefined.
    pub cycles: Option<u32>,
    /// The input bits of the top module, by index, that keep one value for the whole run.
    pub held: Vec<u32>,
    /// The input bits that tick, if the specification names them. Otherwise they are found from the design.
    pub clocks: Option<Vec<u32>>,
    /// The input bits that the specification reads. None of them is found to be a clock.
    pub data: Vec<u32>,
}

/// What an input of the flattened netlist stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputMeaning {
    /// A bit of an input port. A held bit, like every bit of a combinational design, is listed in cycle 0 alone.
    Port { port: usize, bit: u32, cycle: u32 },
    /// The first value of the register or latch with this origin.
    State(Origin),
}

/// A place where an `x` or `z` arises.
#[derive(Clone, Copy, Debug)]
pub struct UndefinedSource {
    pub cause: Undefined,
    pub origin: Origin,
    /// 1 on the inputs for which it does.
    pub when: Lit,
}

/// All that flattening knows besides the netlist.
#[derive(Clone, Default)]
pub struct Flattened {
    pub hierarchy: Hierarchy,
    /// By input number.
    pub inputs: Vec<InputMeaning>,
    /// The input bits of the top module, by index, that are clocks. They are 0 whenever a port is read.
    pub clocks: Vec<u32>,
    pub undefined_sources: Vec<UndefinedSource>,
}

pub struct Flattener<'a> {
    /// Callers add their own gates here, between the ports that they read.
    pub netlist: Netlist,
    design: &'a Design,
    top: usize,
    budget: &'a Budget<'a>,
    clocked: bool,
    result: Flattened,
    /// For each cycle and input bit of the top module, its literal; `None` for a clock.
    port_inputs: Vec<Vec<Option<Lit>>>,
    state_inputs: FxHashMap<Origin, Lit>,
    /// Beside `hierarchy.moments`: the second literal of each slot. Empty until some slot is undefined.
    undefined: Vec<Vec<Lit>>,
    known_constants: FxHashMap<Lit, Lit>,
    stack: Vec<walk::Task>,
    slots_in_use: u64,
    slots_done: usize,
}

impl<'a> Flattener<'a> {
    pub fn new(design: &'a Design, schedule: &Schedule, budget: &'a Budget<'a>) -> Result<Self, Stop> {
        Self::of_module(design, design.top, schedule, budget)
    }

    /// Flattens a module of the design as if it were the top.
    pub fn of_module(
        design: &'a Design,
        top: usize,
        schedule: &Schedule,
        budget: &'a Budget<'a>,
    ) -> Result<Self, Stop> {
        let module = &design.modules[top];
        let cycles = schedule.cycles.unwrap_or(1).max(1);
        if u64::from(cycles) * (module.inputs.len() as u64 + 64) > MAX_INPUTS {
            return Err(Stop::Memory);
        }
        let mut result = Flattened { hierarchy: Hierarchy::expand(design, top, budget)?, ..Flattened::default() };
        if schedule.cycles.is_some() {
            result.clocks = clocked::find_clocks(design, &result.hierarchy, budget)?;
        }
        let mut held = vec![false; module.inputs.len()];
        schedule.held.iter().for_each(|&index| held[index as usize] = true);
        let mut port_inputs = vec![vec![None; module.inputs.len()]; cycles as usize];
        for cycle in 0..cycles {
            for (port, declared) in module.ports.iter().enumerate().filter(|(_, p)| p.direction == Direction::Input) {
                for bit in (0..declared.width).filter(|bit| !result.clocks.contains(&(declared.first + bit))) {
                    let index = (declared.first + bit) as usize;
                    port_inputs[cycle as usize][index] = if cycle > 0 && held[index] {
                        port_inputs[0][index]
                    } else {
                        result.inputs.push(InputMeaning::Port { port, bit, cycle });
                        Some(Lit::of(result.inputs.len()))
                    };
                }
            }
        }
        let mut state_inputs = FxHashMap::default();
        if schedule.cycles.is_some() {
            for origin in clocked::uninitialised_state(design, &result.hierarchy) {
                result.inputs.push(InputMeaning::State(origin));
                state_inputs.insert(origin, Lit::of(result.inputs.len()));
            }
        }
        let moments = cycles as usize * clocked::PHASES - (clocked::PHASES - 1);
        result.hierarchy.moments = vec![Vec::new(); moments];
        Ok(Flattener {
            netlist: Netlist::new(result.inputs.len()),
            design,
            top,
            budget,
            clocked: schedule.cycles.is_some(),
            result,
            port_inputs,
            state_inputs,
            undefined: vec![Vec::new(); moments],
            known_constants: FxHashMap::default(),
            stack: Vec::new(),
            slots_in_use: 0,
            slots_done: 0,
        })
    }

    /// The input bits of the top module, by index, that are clocks.
    pub fn clocks(&self) -> &[u32] {
        &self.result.clocks
    }

    /// The bits of a port of the top module in one cycle of the schedule, least significant first.
    pub fn port(&mut self, port: usize, cycle: u32) -> Result<Vec<Bit>, Stop> {
        let module = &self.design.modules[self.top];
        let port = &module.ports[port];
        let bits = (port.first..port.first + port.width).map(|index| match port.direction {
            Direction::Input => Lit::of(module.inputs[index as usize] as usize),
            Direction::Output => module.outputs[index as usize],
        });
        bits.map(|local| self.evaluate(cycle * clocked::PHASES as u32, local)).collect()
    }

    pub fn finish(mut self) -> (Netlist, Flattened) {
        self.netlist.origin = Origin::NONE;
        debug_assert!(self.result.hierarchy.moments.iter().flatten().all(|&lit| lit == UNVISITED || lit < walk::OPEN));
        (self.netlist, self.result)
    }
}

/// A module without state as a function: a netlist whose input `n` is its input bit `n`, and the value of each of its
/// output bits. `None` for a module with a register, a latch or a loop.
pub fn module_function(design: &Design, index: usize, budget: &Budget) -> Result<Option<(Netlist, Vec<Lit>)>, Stop> {
    let mut flattener = Flattener::of_module(design, index, &Schedule::default(), budget)?;
    let has_state = |module: &crate::Module| !module.registers.is_empty() || !module.latches.is_empty();
    if flattener.result.hierarchy.scopes.iter().any(|scope| has_state(&design.modules[scope.module as usize])) {
        return Ok(None);
    }
    let module = &design.modules[index];
    flattener.netlist = Netlist::new(module.inputs.len());
    flattener.port_inputs = vec![(1..=module.inputs.len()).map(|node| Some(Lit::of(node))).collect()];
    let outputs = module.outputs.iter().map(|&local| Ok(flattener.evaluate(0, local)?.value));
    let outputs = outputs.collect::<Result<Vec<Lit>, Stop>>()?;
    let (netlist, flattened) = flattener.finish();
    Ok((!flattened.hierarchy.has_loop).then_some((netlist, outputs)))
}
