//! Reads a network of adders as one sum, from its top bit down.
//!
//! An adder with sum `s` and carry `c` has `s + 2c = x + y + z`. So where `s` has some weight and `c` twice that, the
//! operands take their place. Where only `c` has a weight, `s` is the next lower output. Any other adder is the top
//! of another word, which is read apart.

use super::{Adder, Reader};
use crate::limits::{MAX_BROKEN_CHAINS, MAX_SUM_WIDTH};
use crate::words::form::{Definition, Form, Kind, Term, column, is_single_bit, replace, residue};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use sumcarry_kernel::backward::Step;
use sumcarry_kernel::facts::power_of_two;
use sumcarry_netlist::{Gate, Lit};
use sumcarry_source::Stop;

/// Modulo twice the weight of the top column, the outputs add up to the form plus the products.
#[derive(Default)]
pub(super) struct Sum {
    /// By column. The top one is [`MAX_SUM_WIDTH`], since it is not yet known how many lie below.
    pub outputs: BTreeMap<usize, Lit>,
    pub form: Form,
    pub products: Vec<Term>,
    pub moves: Vec<Step>,
    pub modulus: BigInt,
}

/// One walk down a network.
#[derive(Default)]
struct Walk {
    sum: Sum,
    /// The first nodes of the adders that have a weight and are still to be looked at.
    waiting: BTreeSet<usize>,
    /// By node: its readers within the network.
    readers: FxHashMap<usize, u32>,
    /// For an adder that was entered or looked at, the adder that reads its carry.
    above: FxHashMap<usize, usize>,
    /// The adders whose carries are left as operands, youngest first.
    broken: Vec<usize>,
}

impl Reader<'_> {
    /// The carry of a top column is dropped, so its sum may be a plain XOR gate.
    pub(super) fn is_top_of_sum(&self, lit: Lit) -> bool {
        let is_own_carry =
            |operand: &Lit| matches!(self.netlist.gate(*operand), Gate::Carry(..)) && self.readers[operand.node()] == 1;
        matches!(self.netlist.gate(lit), gate @ Gate::Xor(..) if gate.operands().iter().any(is_own_carry))
    }

    fn adder(&self, lit: Lit) -> Option<Adder> {
        match self.netlist.gate(lit) {
            gate if gate.is_adder() => self.adders.get(&gate.operands()).copied(),
            _ => self.is_top_of_sum(lit).then_some(Adder { sum: Some(lit.positive()), carry: None, first: lit.node() }),
        }
    }

    pub(super) fn read_sum(&mut self, top: Lit) -> Result<(), Stop> {
        let mut sum = self.best_walk(top)?.sum;
        sum.form.reduce(&sum.modulus);
        self.take_products(&mut sum)?;
        sum.form.reduce(&sum.modulus);
        let Sum { outputs, mut form, mut products, moves, .. } = sum;
        let coefficients = products.iter_mut().map(|term| &mut term.coefficient);
        let mut weights: Vec<&mut BigInt> =
            form.weights.values_mut().chain([&mut form.constant]).chain(coefficients).collect();
        let lowest = weights.iter().map(|weight| column(weight)).chain(outputs.keys().copied()).min().unwrap_or(0);
        weights.iter_mut().for_each(|weight| **weight >>= lowest);
        let outputs = (lowest..=MAX_SUM_WIDTH).map(|column| outputs.get(&column).copied().unwrap_or(Lit::FALSE));
        products.push(Term::of(form));
        self.define(Definition { outputs: outputs.collect(), terms: products, kind: Kind::Sum(moves) });
        Ok(())
    }

    /// A walk may go on into the high bits of another word, and break off at one that others read too. It then leaves
    /// carries from the middle of that word as operands. It does better to stop at the word's top, which lies up the
    /// chain of carries: where that ends, or where it meets another.
    fn best_walk(&mut self, top: Lit) -> Result<Walk, Stop> {
        let mut closed = Vec::new();
        let (mut best, mut tried) = (self.walk(top, &closed)?, 0);
        while let Some(&broken) = best.broken.get(tried).filter(|_| tried < MAX_BROKEN_CHAINS) {
            let is_carry = |lit: &&Lit| matches!(self.netlist.gate(**lit), Gate::Carry(..));
            let is_junction =
                |first: &usize| self.netlist.gates()[*first].operands().iter().filter(is_carry).count() > 1;
            let chain = std::iter::successors(Some(broken), |first| best.above.get(first).copied()).skip(1);
            let tops: Vec<usize> = chain.filter(|first| best.above.get(first).is_none_or(is_junction)).collect();
            let mut better = None;
            for first in tops {
                let walk = self.walk(top, &[&closed[..], &[first]].concat())?;
                if walk.broken.len() < best.broken.len() {
                    (best, better) = (walk, Some(first));
                }
            }
            closed.extend(better);
            tried = if better.is_some() { 0 } else { tried + 1 };
        }
        Ok(best)
    }

    /// The `closed` adders are not entered.
    fn walk(&mut self, top: Lit, closed: &[usize]) -> Result<Walk, Stop> {
        let mut walk = Walk::default();
        walk.sum.modulus = power_of_two(MAX_SUM_WIDTH + 1);
        walk.sum.outputs.insert(MAX_SUM_WIDTH, top);
        walk.sum.form.add(top, &power_of_two(MAX_SUM_WIDTH));
        walk.waiting.extend(self.adder(top).map(|adder| adder.first));
        while let Some(first) = walk.waiting.pop_last() {
            self.budget.spend(96)?;
            let adder = self.adder(Lit::of(first)).expect("only adders wait");
            let weight = |lit: Option<Lit>| residue(&walk.sum.form.weight(lit.unwrap_or_default()), &walk.sum.modulus);
            let (of_sum, of_carry) = (weight(adder.sum), weight(adder.carry));
            let is_own = |lit: Option<Lit>| {
                let has_all_readers = |lit: Lit| walk.readers.get(&lit.node()) == self.readers.get(lit.node());
                lit.is_none_or(|lit| lit == top || has_all_readers(lit) && !self.is_placed(lit))
            };
            // Equal adders are one, so a sum may be an output and be added elsewhere too.
            let excess = residue(&(&of_carry - (&of_sum << 1)), &walk.sum.modulus);
            let below = column(&excess).wrapping_sub(1);
            let has_place = is_single_bit(&excess) && below < MAX_SUM_WIDTH && !walk.sum.outputs.contains_key(&below);
            let is_free = !of_carry.is_zero() && adder.sum.is_none_or(|sum| !self.is_placed(sum));
            let is_closed = excess.is_zero() && closed.contains(&first);
            if adder.sum == Some(top) || excess.is_zero() && !is_closed && is_own(adder.carry) && is_own(adder.sum) {
                self.enter(&mut walk, adder, &of_sum);
            } else if has_place && is_free && is_own(adder.carry) {
                let [a, b, c] = self.netlist.gates()[first].operands();
                let sum = adder.sum.unwrap_or_else(|| self.netlist.sum(a, b, c));
                walk.sum.outputs.insert(below, sum ^ excess.is_negative());
                walk.sum.form.add(sum ^ excess.is_negative(), &power_of_two(below));
                self.enter(&mut walk, Adder { sum: Some(sum), ..adder }, &(of_sum + (excess >> 1)));
            } else if !of_carry.is_zero() && !is_closed {
                walk.broken.push(first);
            }
        }
        Ok(walk)
    }

    /// Puts the operands of an adder in the place of its outputs.
    fn enter(&self, walk: &mut Walk, adder: Adder, weight: &BigInt) {
        [adder.sum, adder.carry].into_iter().flatten().for_each(|lit| _ = walk.sum.form.weights.remove(&lit.node()));
        walk.sum.moves.extend(adder.sum.map(replace));
        for operand in self.netlist.gates()[adder.first].operands() {
            walk.sum.form.add(operand, weight);
            *walk.readers.entry(operand.node()).or_default() += 1;
            if let Some(below) = self.adder(operand) {
                walk.waiting.insert(below.first);
                walk.above.extend((below.carry == Some(operand.positive())).then_some((below.first, adder.first)));
            }
        }
    }
}
