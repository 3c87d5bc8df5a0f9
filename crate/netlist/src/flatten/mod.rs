//! From templates to one two-valued netlist, on demand from the outputs.
//!
//! Each three-valued bit becomes two literals: its value, and whether it is undefined. The second is the constant 0
//! nearly everywhere, and then costs no gates. The value of an undefined bit is that of the circuit with 0 for `x`.

mod rails;
mod state;
mod timeline;
mod walk;

use crate::clocking::{Clocking, uninitialised_registers};
use crate::hierarchy::UNVISITED;
use crate::limits::MAX_INPUTS;
use crate::{Design, Direction, Hierarchy, Lit, Netlist, Op, Origin, Sampling, Undefined};
use rustc_hash::FxHashMap;
use sumcarry_source::{Budget, Stop};
use timeline::Timeline;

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
    /// The input bits of the top module, by index, that keep one value from the cycle `held_from` on.
    pub held: Vec<u32>,
    pub held_from: u32,
    /// `Some` if the run goes on from any [state](crate::System), and not from power-up. It lists the bits of that state
    /// that may be undefined.
    pub resumed: Option<Vec<Origin>>,
    /// The input bits that tick, if the specification names them. Otherwise they are found from the design.
    pub clocks: Option<Vec<u32>>,
    /// The input bits that the specification reads. None of them is found to be a clock.
    pub data: Vec<u32>,
}

/// What an input of the flattened netlist stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputMeaning {
    /// A bit of an input port. A held bit, like every bit of a combinational design, is listed in one cycle alone.
    Port { port: usize, bit: u32, cycle: u32 },
    /// The first value of the register with this origin; in a resumed run, a bit of the [state](crate::System).
    State(Origin),
}

/// A place where an `x` or `z` arises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    pub clocking: Clocking,
    pub undefined_sources: Vec<UndefinedSource>,
}

pub struct Flattener<'a> {
    /// Callers add their own gates here, between the ports that they read.
    pub netlist: Netlist,
    design: &'a Design,
    top: usize,
    budget: &'a Budget<'a>,
    clocked: bool,
    timeline: Timeline,
    result: Flattened,
    /// For each cycle and input bit of the top module, its literal; `None` for a clock.
    port_inputs: Vec<Vec<Option<Lit>>>,
    state_inputs: FxHashMap<Origin, Bit>,
    /// Beside `hierarchy.moments`: the second literal of each slot. Empty until some slot is undefined.
    undefined: Vec<Vec<Lit>>,
    known_constants: FxHashMap<Lit, Lit>,
    /// By moment: when a derived clock has not come to rest.
    restless: FxHashMap<u32, Lit>,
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
            result.clocking = Clocking::of(design, &result.hierarchy, schedule, budget)?;
        }
        let mut held = vec![false; module.inputs.len()];
        schedule.held.iter().for_each(|&index| held[index as usize] = true);
        let mut port_inputs = vec![vec![None; module.inputs.len()]; cycles as usize];
        for cycle in 0..cycles {
            for (port, declared) in module.ports.iter().enumerate().filter(|(_, p)| p.direction == Direction::Input) {
                for bit in (0..declared.width).filter(|bit| !result.clocking.ticks(declared.first + bit)) {
                    let index = (declared.first + bit) as usize;
                    port_inputs[cycle as usize][index] = if cycle > schedule.held_from && held[index] {
                        port_inputs[schedule.held_from as usize][index]
                    } else {
                        result.inputs.push(InputMeaning::Port { port, bit, cycle });
                        Some(Lit::of(result.inputs.len()))
                    };
                }
            }
        }
        let mut state_inputs = FxHashMap::default();
        let state = match (schedule.cycles, &schedule.resumed) {
            (None, _) => Vec::new(),
            (_, None) => uninitialised_registers(design, &result.hierarchy, budget),
            (_, Some(_)) => state_origins(design, &result),
        };
        for &origin in state.iter().chain(schedule.resumed.iter().flatten()) {
            result.inputs.push(InputMeaning::State(origin));
            let lit = Lit::of(result.inputs.len());
            state_inputs.entry(origin).and_modify(|bit: &mut Bit| bit.undefined = lit).or_insert(Bit::defined(lit));
        }
        let timeline = Timeline { rounds: result.clocking.rounds, is_resumed: schedule.resumed.is_some() };
        result.hierarchy.first_reading = timeline.reading(0) as usize;
        result.hierarchy.moments_per_cycle = timeline.moments_per_cycle() as usize;
        let moments = schedule.cycles.map_or(0, |_| timeline.end(cycles - 1)) as usize + 1;
        result.hierarchy.moments = vec![Vec::new(); moments];
        Ok(Flattener {
            netlist: Netlist::new(result.inputs.len()),
            design,
            top,
            budget,
            clocked: schedule.cycles.is_some(),
            timeline,
            result,
            port_inputs,
            state_inputs,
            undefined: vec![Vec::new(); moments],
            known_constants: FxHashMap::default(),
            restless: FxHashMap::default(),
            stack: Vec::new(),
            slots_in_use: 0,
            slots_done: 0,
        })
    }

    /// The bits of a port of the top module in one cycle of the schedule, least significant first.
    pub fn port(&mut self, port: usize, cycle: u32) -> Result<Vec<Bit>, Stop> {
        let module = &self.design.modules[self.top];
        let mut checks = self.design.checks.iter().filter(|check| check.sampling == Sampling::Clocked);
        let is_late = self.clocked && checks.any(|check| port == check.holds || port == check.arises);
        let moment = if is_late { self.timeline.end(cycle) } else { self.timeline.reading(cycle) };
        let port = &module.ports[port];
        let bit = |index: usize| match port.direction {
            Direction::Input => self.evaluate(moment, Lit::of(module.inputs[index] as usize)),
            Direction::Output => self.output(moment, index),
        };
        (port.first as usize..(port.first + port.width) as usize).map(bit).collect()
    }

    /// Ports are read while the clocks are low. An output that follows a clock has no one value in a cycle, unless the
    /// specification names the clock and so chooses that level.
    fn output(&mut self, moment: u32, index: usize) -> Result<Bit, Stop> {
        let local = self.design.modules[self.top].outputs[index];
        if self.result.clocking.follows_clock.get(index) == Some(&true) {
            let at = walk::Task { moment, scope: 0, node: local.node() as u32 };
            self.note_undefined(Undefined::ClockLevel, at, Lit::TRUE);
            return Ok(Bit::UNDEFINED);
        }
        self.evaluate(moment, local)
    }

    /// The state that cycle 0 leaves, without the second bits.
    pub fn next_state(&mut self) -> Result<Vec<(Origin, Bit)>, Stop> {
        let origins = state_origins(self.design, &self.result);
        let next = |origin: Origin| {
            let (scope, node) = self.result.hierarchy.place(origin).expect("a state bit is a slot");
            Ok((origin, self.evaluate_in(scope as u32, self.timeline.end(0), Lit::of(node))?))
        };
        origins.into_iter().map(next).collect()
    }

    pub fn finish(mut self) -> (Netlist, Flattened) {
        self.netlist.origin = Origin::NONE;
        debug_assert!(self.result.hierarchy.moments.iter().flatten().all(|&lit| lit == UNVISITED || lit < walk::OPEN));
        (self.netlist, self.result)
    }
}

/// The inputs of the top that do not tick, and every register and latch.
fn state_origins(design: &Design, Flattened { hierarchy, clocking, .. }: &Flattened) -> Vec<Origin> {
    let inputs = (0..).zip(&design.modules[hierarchy.scopes[0].module as usize].inputs);
    let mut origins = Vec::from_iter(inputs.filter(|input| !clocking.ticks(input.0)).map(|input| Origin(*input.1)));
    for scope in &hierarchy.scopes {
        let module = &design.modules[scope.module as usize];
        if !module.registers.is_empty() || !module.latches.is_empty() {
            let stored = (scope.base..).zip(&module.ops).filter(|(_, op)| matches!(op, Op::Register(_) | Op::Latch(_)));
            origins.extend(stored.map(|(slot, _)| Origin(slot)));
        }
    }
    origins
}

/// A module without state as a function: a netlist whose input `n` is its input bit `n`, and the value of each of its
/// output bits. `None` for a module with a register, a latch or a loop.
pub fn module_function(design: &Design, index: usize, budget: &Budget) -> Result<Option<(Netlist, Vec<Lit>)>, Stop> {
    let flat = flatten_module(design, index, budget)?;
    Ok(flat.map(|(netlist, outputs, _)| (netlist, outputs.iter().map(|bit| bit.value).collect())))
}

/// As [`module_function`], with where each output bit is undefined, and the way back to the module's instances.
pub fn flatten_module(
    design: &Design,
    index: usize,
    budget: &Budget,
) -> Result<Option<(Netlist, Vec<Bit>, Flattened)>, Stop> {
    let mut flattener = Flattener::of_module(design, index, &Schedule::default(), budget)?;
    let has_state = |module: &crate::Module| !module.registers.is_empty() || !module.latches.is_empty();
    if flattener.result.hierarchy.scopes.iter().any(|scope| has_state(&design.modules[scope.module as usize])) {
        return Ok(None);
    }
    let module = &design.modules[index];
    flattener.netlist = Netlist::new(module.inputs.len());
    flattener.port_inputs = vec![(1..=module.inputs.len()).map(|node| Some(Lit::of(node))).collect()];
    for meaning in flattener.result.inputs.clone() {
        if let InputMeaning::Port { port, bit, .. } = meaning {
            flattener.result.inputs[(module.ports[port].first + bit) as usize] = meaning;
        }
    }
    let outputs = module.outputs.iter().map(|&local| flattener.evaluate(0, local)).collect::<Result<_, _>>()?;
    let (netlist, flattened) = flattener.finish();
    Ok((!flattened.hierarchy.has_loop).then_some((netlist, outputs, flattened)))
}
