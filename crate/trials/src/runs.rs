//! The inputs and first states on which a design is simulated.

use crate::claims::{Claims, Cycle};
use crate::design::{Design, Role, TOP};
use crate::engine::Answer;
use crate::history::history;
use sumcarry_netlist::Random;

/// Even two narrow operands get this many runs, for the sake of the other inputs and the first state.
const MIN_RUNS: usize = 32;
/// For a claim about all time, since only some histories end in a state that meets its assumptions.
const MIN_RUNS_WITH_A_HISTORY: usize = 128;
/// Enough for three of the slowest operations.
const LONGEST_HISTORY: usize = 24;
const RUNS_OF_ASSERTIONS: usize = 96;
/// No `$past` reaches further back.
const CYCLES_BEFORE_THE_FIRST: usize = 8;
const TRIES_TO_MEET_AN_ASSUMPTION: usize = 40;
/// Runs of a counterexample. They differ in the registers of which it says nothing.
const REPLAYS: usize = 4;

#[derive(Clone, Default)]
pub struct Run {
    /// The first value of each register.
    pub state: Vec<u32>,
    pub cycles: Vec<Cycle>,
    /// Which of them is the specification's cycle 0.
    pub start: usize,
    /// What `$past` finds before the first cycle. It is not simulated.
    pub before: Vec<Cycle>,
}

fn draw(random: &mut Random, width: u32) -> u32 {
    random.below(1 << width) as u32
}

impl Run {
    fn random(design: &Design, cycles: usize, random: &mut Random) -> Run {
        let state = design.registers.iter().map(|it| it.initial.unwrap_or_else(|| draw(random, it.width))).collect();
        let mut cycle = |_| {
            let each = design.ports.iter().map(|port| match port.role {
                Role::Clock => Some(0),
                _ => port.is_driven().then(|| draw(random, port.width)),
            });
            each.collect()
        };
        Run { state, cycles: (0..cycles).map(&mut cycle).collect(), ..Run::default() }
    }

    /// The cycles from the specification's cycle 0.
    pub fn window(&self) -> &[Cycle] {
        &self.cycles[self.start..]
    }

    /// Draws some inputs of one cycle again, until the run is right or it seems that it never will be.
    fn mend(&mut self, design: &Design, cycle: usize, random: &mut Random, is_right: impl Fn(&Run) -> bool) {
        for _ in 0..TRIES_TO_MEET_AN_ASSUMPTION {
            if is_right(self) {
                return;
            }
            for (port, value) in design.ports.iter().zip(&mut self.cycles[cycle]) {
                if port.is_driven() && random.coin() {
                    *value = Some(draw(random, port.width));
                }
            }
        }
    }

    fn meet_initially(&mut self, design: &Design, claims: &Claims, random: &mut Random) {
        self.mend(design, 0, random, |run| claims.initially.iter().all(|first| first.of(&run.cycles, 0) != Some(0)));
    }

    fn hold(&mut self, port: usize, value: Option<u32>) {
        self.cycles.iter_mut().for_each(|cycle| cycle[port] = value);
    }

    /// A table with a row for each port.
    pub fn shown(&self, design: &Design) -> String {
        let cell = |value: Option<u32>| value.map_or("    x".into(), |value| format!("{value:5}"));
        let row = |name: &str, cells: String| format!("{name:10}{cells}\n");
        let mut text = row("cycle", (0..self.cycles.len()).map(|cycle| cell(Some(cycle as u32))).collect());
        for (index, port) in design.ports.iter().enumerate().filter(|(_, port)| port.role != Role::Clock) {
            text += &row(port.name, self.cycles.iter().map(|cycle| cell(cycle[index])).collect());
        }
        if self.start > 0 {
            text += &format!("the specification's cycle 0 is cycle {}\n", self.start);
        }
        for (register, value) in design.registers.iter().zip(&self.state) {
            text += &format!("{} starts at {value}\n", register.path);
        }
        text
    }
}

/// The runs that put a proof to the test.
pub fn covering(design: &Design, claims: &Claims) -> Vec<Run> {
    let mut random = Random(design.choices.seed);
    if !claims.properties.is_empty() {
        return (0..RUNS_OF_ASSERTIONS).map(|_| asserted(design, claims, &mut random)).collect();
    }
    let mut runs = windows(design, claims, &mut random);
    for run in runs.iter_mut().filter(|_| claims.initially.is_some()) {
        let longest = *random.pick(&[3, LONGEST_HISTORY, LONGEST_HISTORY]);
        run.start = 1 + random.below(longest);
        run.cycles.splice(..0, history(design, run.start, &mut random));
        run.meet_initially(design, claims, &mut random);
    }
    runs
}

/// A run that meets the design's own assumptions for as long as it can.
fn asserted(design: &Design, claims: &Claims, random: &mut Random) -> Run {
    let mut run = Run::random(design, 0, random);
    for _ in 0..CYCLES_BEFORE_THE_FIRST {
        run.before.push(design.ports.iter().map(|port| Some(draw(random, port.width))).collect());
    }
    let is_met = |run: &Run| claims.failures(run, true).is_empty();
    let has_assumptions = claims.properties.iter().any(|property| property.is_assumed);
    for (index, cycle) in history(design, LONGEST_HISTORY, random).into_iter().enumerate() {
        run.cycles.push(cycle);
        if index == 0 {
            run.meet_initially(design, claims, random);
        }
        if has_assumptions {
            run.mend(design, index, random, |run| claims.are_about(run) && is_met(run));
            if !is_met(&run) {
                break;
            }
        }
    }
    run
}

/// Runs in which each cycle sees every pair of operands that the assumptions allow. All else is random.
fn windows(design: &Design, claims: &Claims, random: &mut Random) -> Vec<Run> {
    let operands = || design.ports.iter().enumerate().filter(|(_, port)| port.role == Role::Operand);
    let least = if claims.initially.is_some() { MIN_RUNS_WITH_A_HISTORY } else { MIN_RUNS };
    let count = least.max(1 << operands().map(|(_, port)| port.width).sum::<u32>());
    let mut runs: Vec<Run> = (0..count).map(|_| Run::random(design, claims.last_cycle + 1, random)).collect();
    let mut pairs = Vec::from_iter(0..count as u32);
    for cycle in 0..=claims.last_cycle {
        random.shuffle(&mut pairs);
        for (run, mut pair) in runs.iter_mut().zip(pairs.iter().copied()) {
            for (index, port) in operands() {
                run.cycles[cycle][index] = Some(pair % (1 << port.width));
                pair >>= port.width;
            }
        }
    }
    for run in &mut runs {
        claims.held.iter().for_each(|&port| run.hold(port, run.cycles[0][port]));
    }
    for assumption in &claims.assumptions {
        let mut inputs = assumption.reads();
        inputs.retain(|&(port, _)| design.ports[port].is_driven());
        for run in &mut runs {
            for _ in 0..TRIES_TO_MEET_AN_ASSUMPTION {
                if assumption.of(&run.cycles, 0) != Some(0) {
                    break;
                }
                for &(port, cycle) in &inputs {
                    let value = Some(draw(random, design.ports[port].width));
                    match cycle.filter(|_| !claims.held.contains(&port)) {
                        Some(cycle) => run.cycles[cycle][port] = value,
                        None => run.hold(port, value),
                    }
                }
            }
        }
    }
    runs
}

/// The counterexample of a refutation. An input that it leaves out is 0.
pub fn replays(design: &Design, claims: &Claims, answer: &Answer) -> Vec<Run> {
    let mut random = Random(design.choices.seed);
    let (start, length) = match claims.properties.is_empty() {
        true => (answer.start_cycle(), answer.start_cycle() + claims.last_cycle + 1),
        false => (0, answer.failing_cycle() + 1),
    };
    let replay = |number: usize| {
        let mut run = Run { start, ..Run::random(design, length, &mut random) };
        for (register, value) in design.registers.iter().zip(&mut run.state).filter(|(it, _)| it.initial.is_none()) {
            let unnamed = if number == 0 { 0 } else { *value };
            *value = answer.counterexample("state", &format!("{TOP}.{}", register.path)).unwrap_or(unnamed);
        }
        for (cycle, values) in run.cycles.iter_mut().enumerate() {
            for (port, value) in design.ports.iter().zip(values).filter(|(port, _)| port.is_driven()) {
                let timed = answer.counterexample("inputs", &format!("{}@{cycle}", port.name));
                *value = timed.or(answer.counterexample("inputs", port.name).filter(|_| cycle >= start)).or(Some(0));
            }
        }
        run
    };
    (0..REPLAYS).map(replay).collect()
}
