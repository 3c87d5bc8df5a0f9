//! The inputs and first states on which a design is simulated.

use crate::claims::Claims;
use crate::design::{Design, Role, TOP};
use crate::engine::Answer;
use sumcarry_netlist::Random;

/// Even two narrow operands get this many runs, for the sake of the other inputs and the first state.
const MIN_RUNS: usize = 32;
const TRIES_TO_MEET_AN_ASSUMPTION: usize = 40;
/// Runs of a counterexample. They differ in the registers of which it says nothing.
const REPLAYS: usize = 4;

#[derive(Clone)]
pub struct Run {
    /// The first value of each register.
    pub state: Vec<u32>,
    /// By cycle and port. `None` is an `x`, or an output that is not yet simulated.
    pub cycles: Vec<Vec<Option<u32>>>,
}

fn draw(random: &mut Random, width: u32) -> u32 {
    random.below(1 << width) as u32
}

impl Run {
    fn random(design: &Design, claims: &Claims, random: &mut Random) -> Run {
        let state = design.registers.iter().map(|it| it.initial.unwrap_or_else(|| draw(random, it.width))).collect();
        let mut cycle = |_| {
            let each = design.ports.iter().map(|port| match port.role {
                Role::Clock => Some(0),
                _ => port.is_driven().then(|| draw(random, port.width)),
            });
            each.collect()
        };
        Run { state, cycles: (0..=claims.last_cycle).map(&mut cycle).collect() }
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
        for (register, value) in design.registers.iter().zip(&self.state) {
            text += &format!("{} starts at {value}\n", register.path);
        }
        text
    }
}

/// Runs in which each cycle sees every pair of operands that the assumptions allow. All else is random.
pub fn covering(design: &Design, claims: &Claims) -> Vec<Run> {
    let mut random = Random(design.choices.seed);
    let operands = || design.ports.iter().enumerate().filter(|(_, port)| port.role == Role::Operand);
    let count = MIN_RUNS.max(1 << operands().map(|(_, port)| port.width).sum::<u32>());
    let mut runs: Vec<Run> = (0..count).map(|_| Run::random(design, claims, &mut random)).collect();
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
                if assumption.of(run, 0) != Some(0) {
                    break;
                }
                for &(port, cycle) in &inputs {
                    let value = Some(draw(&mut random, design.ports[port].width));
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
    let replay = |number: usize| {
        let mut run = Run::random(design, claims, &mut random);
        for (register, value) in design.registers.iter().zip(&mut run.state).filter(|(it, _)| it.initial.is_none()) {
            let unnamed = if number == 0 { 0 } else { *value };
            *value = answer.counterexample("state", &format!("{TOP}.{}", register.path)).unwrap_or(unnamed);
        }
        for (cycle, values) in run.cycles.iter_mut().enumerate() {
            for (port, value) in design.ports.iter().zip(values).filter(|(port, _)| port.is_driven()) {
                let timed = answer.counterexample("inputs", &format!("{}@{cycle}", port.name));
                *value = timed.or(answer.counterexample("inputs", port.name)).or(Some(0));
            }
        }
        run
    };
    (0..REPLAYS).map(replay).collect()
}
