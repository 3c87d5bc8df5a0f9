//! How a design is clocked: which inputs tick, and how finely time must be cut to follow its clock nets.
//! `docs/clocks.md` states the model, and `flatten/state.rs` runs it.

mod choose;
mod doubts;
mod nets;
mod survey;

pub use doubts::{Doubt, doubts};
pub(crate) use nets::Net;

use crate::{Design, Hierarchy, Lit, Op, Origin, Schedule};
use nets::Nets;
use sumcarry_source::{Budget, Stop};
use survey::Survey;

/// The longest chain of registers, each clocking the next, that is followed within one instant.
const MAX_RIPPLE: usize = 6;

/// The edges of a clock on which some register fires.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Edges {
    pub rising: bool,
    pub falling: bool,
}

impl Edges {
    /// From inputs of a [`nets::Cone`].
    fn of<'a>(inputs: impl Iterator<Item = &'a (u32, bool)>) -> Edges {
        inputs.fold(Edges::default(), |edges, &(_, is_inverted)| Edges {
            rising: edges.rising || !is_inverted,
            falling: edges.falling || is_inverted,
        })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Clocking {
    /// The input bits of the top module, by index, that tick. Sorted.
    pub clocks: Vec<u32>,
    /// Beside `clocks`.
    pub edges: Vec<Edges>,
    /// How many times the registers may have to fire after one change of the inputs. It is 0 for plain clocking, in
    /// which each register is on an edge of a clock, and nothing else reads a clock.
    pub(crate) rounds: u32,
    /// The clock nets that registers or latches drive.
    pub(crate) derived: Vec<Net>,
    /// For each output bit, whether it follows a clock that the specification does not name. Empty if none does.
    pub(crate) follows_clock: Vec<bool>,
    /// The input bits that do not tick, but reach a clock pin that matters.
    pub gating: Vec<u32>,
    /// Whether a register has a part in making some clock.
    pub is_divided: bool,
    /// See [`Doubt::TossUp`].
    pub toss_up: Option<(u32, u32)>,
}

impl Clocking {
    #[inline(never)]
    pub(crate) fn of(
        design: &Design,
        hierarchy: &Hierarchy,
        schedule: &Schedule,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let nets = Nets { design, hierarchy, budget };
        let survey = Survey::of(nets)?;
        let choose::Choice { clocks, toss_up } = match &schedule.clocks {
            Some(named) => choose::Choice { clocks: named.clone(), toss_up: None },
            None => choose::choose(nets, &survey, &schedule.data)?,
        };
        let edges_of = |&clock: &u32| {
            Edges::of(survey.clock_nets.iter().flat_map(|net| &net.cone.inputs).filter(|input| input.0 == clock))
        };
        let mut clocking =
            Clocking { edges: clocks.iter().map(edges_of).collect(), clocks, toss_up, ..Self::default() };

        let is_clock = |net: Net| nets.top_input(net).is_some_and(|input| clocking.ticks(input));
        let is_data = clocking.clocks.iter().any(|&clock| survey.is_data[clock as usize]);
        let outputs: Vec<Net> = nets.module(0).outputs.iter().map(|&lit| Net::top(lit)).collect();
        let is_passed_on = outputs.iter().any(|&output| is_clock(nets.root(output)));
        let follows_clock = match schedule.clocks.is_none() && (is_data || is_passed_on) {
            true => nets.reached_by(&outputs, is_clock)?,
            false => Vec::new(),
        };
        let latching = survey.latching_inputs(nets)?;
        let is_plain = !is_data
            && survey.live_nets().all(|net| is_clock(net.root) || net.root.lit.is_constant())
            && !clocking.clocks.iter().any(|clock| latching.contains(clock));
        clocking.follows_clock = follows_clock;
        let pins = survey.live_nets().flat_map(|net| net.cone.input_bits());
        clocking.gating = pins.filter(|&input| !clocking.ticks(input)).collect();
        clocking.is_divided = survey.live_nets().any(|net| net.cone.has_register);
        clocking.derived = survey.live_nets().filter(|net| net.cone.has_state()).map(|net| net.root).collect();
        clocking.rounds = match clocking.derived.len() {
            _ if is_plain => 0,
            0 => 1,
            // One round for the inputs' own registers, one for each derived net, and one to see that all is at rest.
            derived => derived.min(MAX_RIPPLE) as u32 + 2,
        };
        Ok(clocking)
    }

    pub fn is_plain(&self) -> bool {
        self.rounds == 0
    }

    pub fn ticks(&self, input: u32) -> bool {
        self.clocks.contains(&input)
    }
}

/// The input bits of the top module, by index, that tick under a specification that names no input.
#[inline(never)]
pub fn clock_inputs(design: &Design, budget: &Budget) -> Result<Vec<u32>, Stop> {
    let hierarchy = Hierarchy::expand(design, design.top, budget)?;
    let nets = Nets { design, hierarchy: &hierarchy, budget };
    Ok(choose::choose(nets, &Survey::of(nets)?, &[])?.clocks)
}

/// For each of these output bits of the top module, by index, whether a register reaches it.
pub fn registered_outputs(
    design: &Design,
    hierarchy: &Hierarchy,
    bits: &[u32],
    budget: &Budget,
) -> Result<Vec<bool>, Stop> {
    let nets = Nets { design, hierarchy, budget };
    let roots: Vec<Net> = bits.iter().map(|&bit| Net::top(nets.module(0).outputs[bit as usize])).collect();
    nets.reached_by(&roots, |net| nets.register(net).is_some())
}

/// The registers that have no first value, in the order of the design.
#[inline(never)]
pub(crate) fn uninitialised_registers(design: &Design, hierarchy: &Hierarchy, budget: &Budget) -> Vec<Origin> {
    let nets = Nets { design, hierarchy, budget };
    let is_free = |&net: &Net| nets.register(net).is_some_and(|register| register.initial.is_none());
    registers(nets).filter(is_free).map(|net| nets.origin(net)).collect()
}

fn registers(nets: Nets<'_>) -> impl Iterator<Item = Net> {
    let scopes = (0..nets.hierarchy.scopes.len() as u32).filter(move |&scope| !nets.module(scope).registers.is_empty());
    scopes.flat_map(move |scope| {
        let nodes = nets.module(scope).ops.iter().enumerate().filter(|(_, op)| matches!(op, Op::Register(_)));
        nodes.map(move |(node, _)| Net { scope, lit: Lit::of(node) })
    })
}
