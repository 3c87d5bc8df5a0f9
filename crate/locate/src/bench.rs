//! The circuit with its values on the samples, where a change can be tried. Only what the change reaches is redone.

use crate::circuit::Circuit;
use crate::lanes::Lanes;
use crate::samples::Samples;
use std::ops::Range;
use sumcarry_netlist::{Gate, Lit};
use sumcarry_source::{Budget, Order, Pos, Stop};

/// What one step of the search may cost, in gates: so many passes over the circuit, and something for small ones.
const PASSES_PER_STEP: usize = 24;
const LEAST_WORK_PER_STEP: usize = 1_000_000;
const MOST_WORK_PER_STEP: usize = 10_000_000;
pub const UNREAD: u32 = u32::MAX;

pub struct Bench<'a> {
    pub circuit: Circuit<'a>,
    pub failing: Lanes,
    pub passing: Lanes,
    /// For each node, the first of the claimed bits that depends on it, or [`UNREAD`].
    pub column: Vec<u32>,
    /// Those of each module, in the order of their nodes.
    pub assignments: Vec<Vec<(Range<u32>, Pos)>>,
    values: Vec<Lanes>,
    expected: Vec<Lanes>,
    /// The readers of node `n` are `readers[first_reader[n]..first_reader[n + 1]]`.
    first_reader: Vec<u32>,
    readers: Vec<u32>,
    /// A node's entry in `changed` holds while its stamp is the number of the trial.
    changed: Vec<Lanes>,
    stamps: Vec<u32>,
    trial: u32,
    waiting: Vec<u64>,
    work_left: usize,
    budget: &'a Budget<'a>,
}

impl<'a> Bench<'a> {
    /// `None` if the circuit does not compute what the problem's netlist does, as when it cuts a loop elsewhere.
    pub fn new(circuit: Circuit<'a>, samples: &Samples, budget: &'a Budget<'a>) -> Option<Self> {
        let (problem, count) = (circuit.question.problem, circuit.nodes.len());
        let mut values: Vec<Lanes> = Vec::with_capacity(count);
        let mut first_reader = vec![0u32; count + 1];
        for node in &circuit.nodes {
            values.push(match node.gate {
                Gate::False => Lanes::NONE,
                Gate::Input(number) => samples.value(problem.netlist.input(number as usize)),
                gate => {
                    Lanes::apply(gate, gate.operands().map(|lit| values[lit.node()] ^ Lanes::splat(lit.is_negated())))
                }
            });
            sources(node.gate).for_each(|source| first_reader[source] += 1);
        }
        (1..=count).for_each(|node| first_reader[node] += first_reader[node - 1]);
        let mut readers = vec![0; first_reader[count] as usize];
        let mut column = vec![UNREAD; count];
        circuit.actual.iter().enumerate().rev().for_each(|(index, bit)| column[bit.node()] = index as u32);
        for node in (0..count).rev() {
            for source in sources(circuit.nodes[node].gate) {
                first_reader[source] -= 1;
                readers[first_reader[source] as usize] = node as u32;
                column[source] = column[source].min(column[node]);
            }
        }
        let mut assignments: Vec<_> =
            circuit.question.design.modules.iter().map(|module| module.assignments.clone()).collect();
        assignments.iter_mut().for_each(|all| all.order_by_key(|(nodes, _)| nodes.start));
        let required = crate::circuit::required_bits(problem);
        let mut bench = Bench {
            assignments,
            expected: required.iter().map(|bit| samples.value(bit.1)).collect(),
            changed: vec![Lanes::NONE; count],
            stamps: vec![0; count],
            waiting: vec![0; count.div_ceil(64)],
            circuit,
            failing: samples.failing,
            passing: samples.passing,
            column,
            values,
            first_reader,
            readers,
            trial: 0,
            work_left: 0,
            budget,
        };
        // An input that fails by an undefined bit alone has nothing that a change of value could mend.
        bench.failing = bench.failing & bench.wrong_bits().fold(Lanes::NONE, |any, wrong| any | wrong);
        let mut bits = required.iter().zip(&bench.circuit.actual);
        bits.all(|(&(flat, _), &lit)| samples.value(flat) == bench.value(lit)).then_some(bench)
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Lanes {
        self.values[lit.node()] ^ Lanes::splat(lit.is_negated())
    }

    pub fn readers(&self, node: usize) -> &[u32] {
        &self.readers[self.first_reader[node] as usize..self.first_reader[node + 1] as usize]
    }

    /// For each claimed bit, the samples on which it is wrong.
    pub fn wrong_bits(&self) -> impl Iterator<Item = Lanes> {
        self.circuit.actual.iter().zip(&self.expected).map(|(&bit, &expected)| self.value(bit) ^ expected)
    }

    pub fn begin_step(&mut self) {
        self.work_left = MOST_WORK_PER_STEP.min(LEAST_WORK_PER_STEP + PASSES_PER_STEP * self.values.len());
    }

    pub fn has_work_left(&self) -> bool {
        self.work_left > 0
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.work_left = self.work_left.saturating_sub(work);
        self.budget.spend(work)
    }

    /// The value of a literal in the running or the last trial.
    #[inline(always)]
    fn current(&self, view: &impl Fn(Lanes) -> Lanes, lit: Lit) -> Lanes {
        let node = lit.node();
        let value = if self.stamps[node] == self.trial { self.changed[node] } else { view(self.values[node]) };
        value ^ Lanes::splat(lit.is_negated())
    }

    /// The samples on which flipping a node changes a claimed bit.
    pub fn observed(&mut self, node: usize) -> Result<Lanes, Stop> {
        self.try_change(|value| value, &[node], |_, value, _| !value)?;
        let changes = self.circuit.actual.iter().map(|&bit| self.current(&|value| value, bit) ^ self.value(bit));
        Ok(changes.fold(Lanes::NONE, |any, change| any | change))
    }

    /// The lanes in which some claimed bit is wrong after a change.
    ///
    /// `view` lays the samples out over the lanes. `seeds` are nodes in rising order; `alter` takes an index into them
    /// and that node's value, may read earlier nodes, and gives the value to use.
    pub fn try_change(
        &mut self,
        view: impl Fn(Lanes) -> Lanes,
        seeds: &[usize],
        alter: impl Fn(usize, Lanes, &dyn Fn(Lit) -> Lanes) -> Lanes,
    ) -> Result<Lanes, Stop> {
        self.trial += 1;
        seeds.iter().for_each(|&seed| self.waiting[seed / 64] |= 1 << (seed % 64));
        let (mut next_seed, mut work) = (0, self.expected.len() + self.waiting.len() / 16);
        for word in 0..self.waiting.len() {
            while self.waiting[word] != 0 {
                let node = word * 64 + self.waiting[word].trailing_zeros() as usize;
                self.waiting[word] &= self.waiting[word] - 1;
                let gate = self.circuit.nodes[node].gate;
                let [a, b, c] = gate.operands();
                let mut value =
                    Lanes::apply(gate, [self.current(&view, a), self.current(&view, b), self.current(&view, c)]);
                while seeds.get(next_seed) == Some(&node) {
                    value = alter(next_seed, value, &|lit| self.current(&view, lit));
                    next_seed += 1;
                }
                work += 1;
                if !(value ^ view(self.values[node])).is_empty() {
                    (self.changed[node], self.stamps[node]) = (value, self.trial);
                    for &reader in &self.readers[self.first_reader[node] as usize..self.first_reader[node + 1] as usize]
                    {
                        self.waiting[reader as usize / 64] |= 1 << (reader % 64);
                    }
                }
            }
        }
        self.spend(work)?;
        let bits = self.circuit.actual.iter().zip(&self.expected);
        Ok(bits.fold(Lanes::NONE, |wrong, (&bit, &expected)| wrong | (self.current(&view, bit) ^ view(expected))))
    }
}

/// The nodes that a gate reads.
pub fn sources(gate: Gate) -> impl Iterator<Item = usize> {
    gate.operands().into_iter().filter(|lit| !lit.is_constant()).map(Lit::node)
}
