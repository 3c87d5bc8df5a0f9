//! The places where a real testbench, or the hardware, may not do what the model of clocks says.

use super::nets::{Net, Nets};
use super::survey::{ClockNet, Survey};
use super::{Clocking, Edges};
use crate::{Design, Flattened, Lit, Origin, Schedule};
use sumcarry_source::{Budget, Pos, Stop};

/// Registers are given by their origins, and inputs by their indices among the top's input bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// More than one clock matters, and they are taken to tick together. The register is on the second.
    SeveralClocks { register: Origin },
    /// Another input could as well be meant for the clock.
    TossUp { clock: u32, rival: u32 },
    /// A register is clocked by an input that does not tick.
    ClockedByData { register: Origin, input: u32 },
    /// A register that is assigned with `=` is read by another block on the same edge.
    Race { register: Origin, reader: Origin },
    /// The clock of some registers, but not of all, passes through the statement at `pos`, which makes it late.
    LateClock { register: Origin, pos: Pos },
    /// Where registers make clocks, this one changes earlier or later in its instant than one that is assigned with `<=`.
    OutOfStep { register: Origin },
    /// In a design that uses both edges, a register takes an input on the falling one.
    InputOnFallingEdge { register: Origin },
    /// A register's asynchronous branch does not just set a constant.
    AsynchronousLoad { register: Origin },
}

/// At most one of each kind. `flattened` was made from the design by the schedule.
pub fn doubts(
    design: &Design,
    schedule: &Schedule,
    flattened: &Flattened,
    budget: &Budget,
) -> Result<Vec<Doubt>, Stop> {
    if schedule.cycles.is_none() || !design.has_registers() {
        return Ok(Vec::new());
    }
    let (nets, clocking) = (Nets { design, hierarchy: &flattened.hierarchy, budget }, &flattened.clocking);
    let survey = Survey::of(nets)?;
    let review = Review { nets, clocking, survey: &survey };
    let found = [
        review.several_clocks(),
        clocking.toss_up.map(|(clock, rival)| Doubt::TossUp { clock, rival }),
        review.clocked_by_data().filter(|_| schedule.clocks.is_none()),
        review.race()?,
        review.late_clock()?,
        review.out_of_step()?,
        review.input_on_falling_edge(&schedule.held)?,
        review.asynchronous_load(),
    ];
    Ok(found.into_iter().flatten().collect())
}

struct Review<'a> {
    nets: Nets<'a>,
    clocking: &'a Clocking,
    survey: &'a Survey,
}

impl Review<'_> {
    fn edges(&self, net: &ClockNet) -> Edges {
        Edges::of(net.cone.inputs.iter().filter(|input| self.clocking.ticks(input.0)))
    }

    fn registers(&self) -> impl Iterator<Item = Net> {
        self.survey.live_nets().flat_map(|net| net.registers.iter().copied())
    }

    fn several_clocks(&self) -> Option<Doubt> {
        let pins = self.survey.live_nets().flat_map(|net| net.cone.inputs.iter().map(move |input| (input.0, net)));
        let mut ticking = pins.filter(|&(input, _)| self.clocking.ticks(input));
        let (first, _) = ticking.next()?;
        let (_, net) = ticking.find(|&(input, _)| input != first)?;
        Some(Doubt::SeveralClocks { register: self.nets.origin(net.registers[0]) })
    }

    fn clocked_by_data(&self) -> Option<Doubt> {
        let is_untimed = |net: &&ClockNet| self.edges(net) == Edges::default();
        // With a clock elsewhere, an input beside a register is the enable of a derived clock.
        let is_derived = |net: &&ClockNet| net.cone.has_register && !self.clocking.clocks.is_empty();
        self.survey.live_nets().filter(|net| is_untimed(net) && !is_derived(net)).find_map(|net| {
            Some(Doubt::ClockedByData {
                register: self.nets.origin(net.registers[0]),
                input: net.cone.inputs.first()?.0,
            })
        })
    }

    fn race(&self) -> Result<Option<Doubt>, Stop> {
        if !self.registers().any(|net| self.nets.register(net).is_some_and(|register| register.is_blocking)) {
            return Ok(None);
        }
        // A net that is not simply one edge of a clock may fire together with any other.
        for other_edge in [Edges { rising: false, falling: true }, Edges { rising: true, falling: false }] {
            let together = self.survey.live_nets().filter(|net| self.edges(net) != other_edge || net.cone.has_register);
            if let Some(race) = self.race_among(together.flat_map(|net| net.registers.iter().copied()).collect())? {
                return Ok(Some(race));
            }
        }
        Ok(None)
    }

    /// Walks back from the data of each register. A net is passed on behalf of two blocks at most, since one of any two
    /// is not the block that assigns it.
    fn race_among(&self, registers: Vec<Net>) -> Result<Option<Doubt>, Stop> {
        const UNREAD: u32 = u32::MAX;
        const READ_BY_TWO: u32 = u32::MAX - 1;
        let nets = self.nets;
        let block = |net: Net| (net.scope, nets.register(net).map(|register| register.block));
        let fires: rustc_hash::FxHashSet<usize> = registers.iter().map(|&net| nets.slot(net)).collect();
        let mut first_reader = vec![UNREAD; nets.hierarchy.slot_count];
        // An assertion samples its values before the edge, whatever the order of blocks.
        for (number, &reader) in
            registers.iter().enumerate().filter(|(_, reader)| block(**reader).1 != Some(crate::Register::MONITOR_BLOCK))
        {
            let mut stack = Vec::from_iter(nets.register(reader).map(|register| reader.beside(register.data)));
            while let Some(net) = stack.pop() {
                nets.budget.spend(1)?;
                let first = &mut first_reader[nets.slot(net)];
                *first = match *first {
                    UNREAD => number as u32,
                    READ_BY_TWO => continue,
                    earlier if block(registers[earlier as usize]) == block(reader) => continue,
                    _ => READ_BY_TWO,
                };
                let is_blocking = nets.register(net).is_some_and(|register| register.is_blocking);
                if is_blocking && block(net) != block(reader) && fires.contains(&nets.slot(net)) {
                    return Ok(Some(Doubt::Race { register: nets.origin(net), reader: nets.origin(reader) }));
                }
                nets.for_each_source(net, |source| stack.push(source));
            }
        }
        Ok(None)
    }

    fn late_clock(&self) -> Result<Option<Doubt>, Stop> {
        let nets = self.nets;
        if nets.design.modules.iter().all(|module| module.late.is_empty()) {
            return Ok(None);
        }
        let mut pins: Vec<(Net, Net)> =
            self.registers().filter_map(|net| Some((net.beside(nets.register(net)?.clock), net))).collect();
        pins.dedup_by_key(|pin| pin.0);
        let mut paths = Vec::new();
        for (pin, register) in pins {
            paths.push((self.late_statements(pin)?, register));
        }
        let is_shared = |pos: Pos| {
            let count = |path: &[Pos]| path.iter().filter(|&&other| other == pos).count();
            paths.iter().all(|(path, _)| count(path) == count(&paths[0].0))
        };
        Ok(paths.iter().find_map(|(path, register)| {
            Some(Doubt::LateClock {
                register: nets.origin(*register),
                pos: *path.iter().find(|&&pos| !is_shared(pos))?,
            })
        }))
    }

    fn out_of_step(&self) -> Result<Option<Doubt>, Stop> {
        let nets = self.nets;
        let divided: Vec<Net> =
            self.survey.live_nets().filter(|net| net.cone.has_register).map(|net| net.root).collect();
        if divided.is_empty() {
            return Ok(None);
        }
        let (mut found, is_alone) = (None, divided.len() == 1);
        // With one derived clock, a register that could tell the difference is undefined already.
        nets.cone(divided, |net| {
            found = found.or(nets.register(net).filter(|it| it.is_blocking && !is_alone).map(|_| net))
        })?;
        let late_roots = |scope: u32| {
            let nodes = nets.module(scope).late.iter().flat_map(|(nodes, _)| nodes.clone());
            nodes.map(move |node| nets.root(Net { scope, lit: Lit::of(node as usize) }))
        };
        let late: rustc_hash::FxHashSet<Net> = (0..nets.hierarchy.scopes.len() as u32).flat_map(late_roots).collect();
        let is_late = |net: &Net| late.contains(net);
        Ok(found.or_else(|| self.registers().find(is_late)).map(|net| Doubt::OutOfStep { register: nets.origin(net) }))
    }

    /// The statements that delay a clock on its way to a pin.
    fn late_statements(&self, pin: Net) -> Result<Vec<Pos>, Stop> {
        let (nets, mut late, mut statements) = (self.nets, Vec::new(), Vec::new());
        nets.cone(vec![pin], |net| {
            let mut delayed = nets.module(net.scope).late.iter();
            late.extend(
                delayed.find(|(nodes, _)| nodes.contains(&(net.lit.node() as u32))).map(|found| (net, found.1)),
            );
        })?;
        for (net, pos) in late {
            if nets.cone(vec![net], |_| {})?.inputs.iter().any(|input| self.clocking.ticks(input.0)) {
                statements.push(pos);
            }
        }
        Ok(statements)
    }

    fn input_on_falling_edge(&self, held: &[u32]) -> Result<Option<Doubt>, Stop> {
        let nets = self.nets;
        let falling = self.survey.live_nets().filter(|net| self.edges(net).falling);
        let registers: Vec<Net> = falling.flat_map(|net| net.registers.iter().copied()).collect();
        if registers.is_empty() || !self.survey.live_nets().any(|net| self.edges(net).rising) {
            return Ok(None);
        }
        let data: Vec<Net> = registers.iter().filter_map(|&net| Some(net.beside(nets.register(net)?.data))).collect();
        let mut changes = vec![true; nets.module(0).inputs.len()];
        held.iter().for_each(|&input| changes[input as usize] = false);
        let reads = nets.reached_by(&data, |net| nets.top_input(net).is_some_and(|input| changes[input as usize]))?;
        let first = reads.iter().position(|&reads| reads);
        Ok(first.map(|index| Doubt::InputOnFallingEdge { register: nets.origin(registers[index]) }))
    }

    fn asynchronous_load(&self) -> Option<Doubt> {
        let nets = self.nets;
        let is_constant = |net: Net, lit| nets.root(net.beside(lit)).lit.is_constant();
        let loads = |&net: &Net| {
            nets.register(net).is_some_and(|it| !is_constant(net, it.reset) && !is_constant(net, it.reset_value))
        };
        self.registers().find(loads).map(|net| Doubt::AsynchronousLoad { register: nets.origin(net) })
    }
}
