//! Finds by simulation that some logic compares two words, or one with a constant, however it is built.

use super::Reader;
use crate::limits::{MAX_ASSUMPTION_PARTS, MAX_COMPARISON_GATES};
use crate::words::form::{Definition, Form, Kind, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use sumcarry_kernel::facts::power_of_two;
use sumcarry_netlist::{Gate, Lit, Netlist, Random};
use sumcarry_source::{Order, Stop};

/// The orders in which up to three runs of bits may stand in the two sides.
const ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 0, 1], [1, 2, 0], [2, 1, 0]];

/// The gates between a literal and the bits of words, with 64 values for each node.
struct Cone<'n> {
    netlist: &'n Netlist,
    root: Lit,
    gates: Vec<usize>,
    values: FxHashMap<usize, u64>,
}

impl Cone<'_> {
    fn get(&self, lit: Lit) -> u64 {
        self.values.get(&lit.node()).unwrap_or(&0) ^ lit.mask()
    }

    fn set(&mut self, lit: Lit, value: u64) {
        if !lit.is_constant() {
            self.values.insert(lit.node(), value ^ lit.mask());
        }
    }

    fn run(&mut self) -> u64 {
        for index in 0..self.gates.len() {
            let gate = self.netlist.gates()[self.gates[index]];
            self.set(Lit::of(self.gates[index]), gate.apply(gate.operands().map(|operand| self.get(operand))));
        }
        self.get(self.root)
    }

    /// The greatest constant on which the root is what it is on 0, found bit by bit.
    fn threshold(&mut self, bits: &[Lit]) -> Vec<Lit> {
        bits.iter().for_each(|&bit| self.set(bit, 0));
        let at_zero = self.run();
        for &bit in bits.iter().rev() {
            self.set(bit, u64::MAX);
            if self.run() != at_zero {
                self.set(bit, 0);
            }
        }
        bits.iter().map(|&bit| Lit::constant(self.get(bit) != 0)).collect()
    }

    /// A form that is not negative just where the root is 1, on values that agree in their top bits.
    fn compare(&mut self, x: &[Lit], y: &[Lit]) -> Option<Form> {
        let bit = |side: &[Lit], index: usize| side.get(index).copied().unwrap_or(Lit::FALSE);
        let (width, mut random) = (x.len().max(y.len()), Random(7));
        let (mut fits, mut ones_seen, mut zeros_seen) = ([true; 4], 0, 0);
        for _ in 0..4 {
            let mut begins = vec![0u64; width + 1];
            (0..64).for_each(|pattern| begins[random.below(width + 1) * usize::from(pattern > 1)] |= 1 << pattern);
            let (mut free, mut greater, mut equal) = (0, 0, u64::MAX);
            let (is_flat, ones) = (random.word(), random.word());
            for index in (0..width).rev() {
                let (a, b) = (bit(x, index), bit(y, index));
                free |= begins[index + 1];
                self.set(b, if a.is_constant() { random.word() & free } else { random.word() });
                // Below the first difference, some of the values are all ones or all zeros.
                let flat = !equal & is_flat;
                self.set(a, (self.get(b) ^ random.word() & free) & !flat | ones & flat);
                greater |= equal & self.get(a) & !self.get(b);
                equal &= !(self.get(a) ^ self.get(b));
            }
            let (root, expected) = (self.run(), [greater | equal, greater, !greater, !(greater | equal)]);
            (ones_seen, zeros_seen) = (ones_seen | root, zeros_seen | !root);
            fits.iter_mut().zip(expected).for_each(|(fits, expected)| *fits &= root == expected);
        }
        let relation = fits.iter().position(|&fits| fits && ones_seen != 0 && zeros_seen != 0)?;
        let (more, less) = if relation < 2 { (x, y) } else { (y, x) };
        let mut form = Form::of(more);
        less.iter().enumerate().for_each(|(index, &bit)| form.add(bit, &-power_of_two(index)));
        form.constant -= relation % 2;
        Some(form)
    }
}

impl Reader<'_> {
    /// A form that is not negative just where `root` is 1, and the bits that it has.
    pub(super) fn read_comparison(&self, root: Lit) -> Result<Option<(Form, Vec<Lit>)>, Stop> {
        let (mut gates, mut places, mut seen) = (Vec::new(), Vec::new(), FxHashSet::from_iter([0]));
        let mut stack = vec![root];
        while let Some(lit) = stack.pop() {
            self.budget.spend(16)?;
            let gate = self.netlist.gate(lit);
            match self.places.get(&lit.node()) {
                _ if !seen.insert(lit.node()) => {}
                Some(&place) => places.push(place),
                None if gate.is_leaf() || gates.len() == MAX_COMPARISON_GATES => return Ok(None),
                None => {
                    gates.push(lit.node());
                    stack.extend(gate.operands());
                }
            }
        }
        gates.order();
        places.order();
        let bits = |run: &[(usize, usize)]| run.iter().map(|&(vector, place)| self.vectors[vector][place]).collect();
        let runs: Vec<Vec<Lit>> = places.chunk_by(|a, b| (a.0, a.1 + 1) == *b).map(bits).collect();
        let mut cone = Cone { netlist: &self.netlist, root, gates, values: FxHashMap::default() };
        let is_new = |order: &&[usize; 3]| runs.len() <= 3 && (runs.len()..3).all(|index| order[index] == index);
        for order in ORDERS.iter().filter(is_new) {
            for (split, is_signed) in (1..=runs.len()).flat_map(|split| [(split, false), (split, true)]) {
                self.budget.spend(
                    4 * (cone.gates.len() + places.len()) * (8 + if split == runs.len() { places.len() } else { 0 }),
                )?;
                let [x, y] = [&order[..split], &order[split..runs.len()]].map(|order| {
                    let mut side: Vec<Lit> = order.iter().flat_map(|&run| runs[run].iter().copied()).collect();
                    side.last_mut().into_iter().for_each(|top| *top = *top ^ is_signed);
                    side
                });
                let y = if y.is_empty() { cone.threshold(&x) } else { y };
                if let Some(form) = cone.compare(&x, &y) {
                    return Ok(Some((form, runs.concat())));
                }
            }
        }
        Ok(None)
    }

    /// The comparisons among the parts of which the violation is a conjunction.
    pub(super) fn read_assumptions(&mut self, violation: Lit) -> Result<(), Stop> {
        // Each part comes with those beside it, which SAT need not look into.
        let mut parts = std::collections::VecDeque::from([(violation, Vec::new())]);
        for _ in 0..MAX_ASSUMPTION_PARTS {
            let Some((part, beside)) = parts.pop_front() else { break };
            let found = if part == violation { None } else { self.read_comparison(part)? };
            if let Some((difference, bits)) = found {
                let kind = Kind::Assumption(part, [bits, beside].concat());
                self.define(Definition { outputs: Vec::new(), terms: vec![Term::of(difference)], kind });
            } else if let (Gate::And(a, b), false) = (self.netlist.gate(part), part.is_negated()) {
                parts.extend([(a, b), (b, a)].map(|(part, other)| (part, [&beside[..], &[other]].concat())));
            }
        }
        Ok(())
    }
}
