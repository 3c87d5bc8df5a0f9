//! Random runs from power-up, side by side.
//!
//! Uniform inputs would reset a design in every other cycle. So in each run, each port has a habit: it is never, seldom,
//! often or always high, and an operand may be small or stay as it was.

use crate::refute::patterns::port_ranges;
use std::ops::Range;
use sumcarry_netlist::{Block, Cycle, Gate, Lit, Random, Simulation, System};
use sumcarry_source::{Budget, Stop};

pub(super) const WORDS: usize = 4;
/// The draws of one cycle, for the runs in which the assumptions allow none so far.
const TRIES: usize = 4;

/// One bit in each run.
pub(super) type Bits = Block<WORDS>;

pub(super) struct Runs<'a> {
    system: &'a System,
    random: Random,
    simulation: Simulation<WORDS>,
    /// The input bits of each port, and four random bits that make its habit.
    ports: Vec<(Range<usize>, [Bits; 4])>,
    /// For each cycle so far, the inputs of its netlist.
    pub cycles: Vec<Vec<Bits>>,
    /// What the last of them left.
    pub state: Vec<Bits>,
    /// The runs in which every cycle was allowed.
    pub is_valid: Bits,
}

fn each(bits: impl FnMut(usize) -> u64) -> Bits {
    std::array::from_fn(bits)
}

/// The inputs that have one value in every allowed cycle, as the literals that are 1.
fn forced(cycle: &Cycle) -> impl Iterator<Item = Lit> {
    cycle
        .netlist
        .conjuncts(&[cycle.allowed])
        .into_iter()
        .filter(|&lit| matches!(cycle.netlist.gate(lit), Gate::Input(_)))
}

impl<'a> Runs<'a> {
    pub fn new(system: &'a System) -> Self {
        let mut random = Random(1);
        let ports = port_ranges(&system.first.inputs[..system.first.port_bits()]).into_iter();
        let ports = ports.map(|bits| (bits, std::array::from_fn(|_| each(|_| random.word())))).collect();
        let (simulation, cycles, state) = Default::default();
        Runs { system, random, simulation, ports, cycles, state, is_valid: [u64::MAX; WORDS] }
    }

    #[inline(never)]
    pub fn step(&mut self, budget: &Budget) -> Result<(), Stop> {
        let cycle = if self.cycles.is_empty() { &self.system.first } else { &self.system.later };
        let (mut inputs, mut is_allowed) = (vec![[0; WORDS]; cycle.inputs.len()], [0; WORDS]);
        for _ in 0..TRIES {
            budget.spend(cycle.netlist.node_count())?;
            for (input, drawn) in inputs.iter_mut().zip(self.draw(cycle)) {
                *input = each(|word| input[word] & is_allowed[word] | drawn[word] & !is_allowed[word]);
            }
            self.simulation.run(&cycle.netlist, |number| inputs[number]);
            is_allowed = self.simulation.value(cycle.allowed);
            if (0..WORDS).all(|word| self.is_valid[word] & !is_allowed[word] == 0) {
                break;
            }
        }
        self.is_valid = each(|word| self.is_valid[word] & is_allowed[word]);
        self.state = cycle.next.iter().map(|&lit| self.simulation.value(lit)).collect();
        self.cycles.push(inputs);
        Ok(())
    }

    fn draw(&mut self, cycle: &Cycle) -> Vec<Bits> {
        let (mut inputs, random, last) = (Vec::new(), &mut self.random, self.cycles.last());
        for (bits, [is_skewed, is_extreme, is_high, is_steady]) in &self.ports {
            let is_wide = bits.len() > 1;
            let stays = each(|word| is_steady[word] & (random.word() | random.word() | random.word()));
            // From some bit up, a small operand is all its habit's level.
            let mut is_level = each(|word| if is_wide { 0 } else { is_extreme[word] });
            for bit in bits.clone() {
                inputs.push(each(|word| {
                    is_level[word] |= if is_wide { is_extreme[word] & random.word() & random.word() } else { 0 };
                    let strays = random.word() & random.word() & random.word() & !is_level[word];
                    let fresh = is_skewed[word] & (is_high[word] ^ strays) | !is_skewed[word] & random.word();
                    last.map_or(fresh, |last| stays[word] & last[bit][word] | !stays[word] & fresh)
                }));
            }
        }
        let ports = inputs.len();
        match last {
            None => inputs.resize_with(cycle.inputs.len(), || each(|_| random.word())),
            Some(_) => inputs.extend(&self.state),
        }
        // What the first cycle needs is most likely a reset. Most runs have no other.
        for lit in forced(&self.system.first).filter(|lit| last.is_some() && lit.node() <= ports) {
            inputs[lit.node() - 1][1..].fill(lit.mask());
        }
        for lit in forced(cycle).filter(|lit| last.is_none() || lit.node() <= ports) {
            inputs[lit.node() - 1].fill(!lit.mask());
        }
        inputs
    }
}

pub(super) fn bit(bits: &Bits, run: usize) -> bool {
    bits[run / 64] >> (run % 64) & 1 == 1
}
