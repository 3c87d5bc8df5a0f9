//! Gathers the AND gates that a sum adds up into products: the `x[i] & y[j]` of weight `2^(i+j)` are `x * y`.

use super::Reader;
use super::sums::Sum;
use crate::limits::MAX_PRODUCTS_IN_SUM;
use crate::words::form::{Form, Term, column, is_single_bit, replace, residue};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use std::collections::BTreeMap;
use sumcarry_kernel::facts::divides;
use sumcarry_netlist::{Gate, Lit};
use sumcarry_source::Stop;

/// Literals with their weights.
type Row = BTreeMap<Lit, BigInt>;

/// The weight of `x & y` stands in the row of each. None is 0.
struct Table {
    rows: BTreeMap<Lit, Row>,
    modulus: BigInt,
}

struct Candidate {
    coefficient: BigInt,
    factors: [Row; 2],
}

fn lowest(row: &Row, but: Lit) -> Option<Lit> {
    row.iter().filter(|(lit, _)| **lit != but).min_by_key(|(_, weight)| column(weight)).map(|(&lit, _)| lit)
}

impl Candidate {
    /// `x * y / divisor`, if that has whole weights.
    fn new(mut factors: [Row; 2], divisor: &BigInt) -> Option<Candidate> {
        let mut common = BigInt::from(1);
        for row in &mut factors {
            let content = row.values().fold(BigInt::zero(), |content, weight| content.gcd(weight));
            let content = content * lowest(row, Lit::FALSE).map(|lit| row[&lit].signum())?;
            row.values_mut().for_each(|weight| *weight /= &content);
            common *= content;
        }
        divides(divisor, &common).then(|| Candidate { coefficient: common / divisor, factors })
    }

    fn entries(&self) -> impl Iterator<Item = (Lit, Lit, BigInt)> {
        let [left, right] = &self.factors;
        left.iter().flat_map(move |(&x, a)| right.iter().map(move |(&y, b)| (x, y, a * b * &self.coefficient)))
    }
}

impl Table {
    fn get(&self, x: Lit, y: Lit) -> Option<&BigInt> {
        self.rows.get(&x)?.get(&y)
    }

    fn add(&mut self, x: Lit, y: Lit, weight: &BigInt) {
        let total = residue(&(self.get(x, y).cloned().unwrap_or_default() + weight), &self.modulus);
        for (x, y) in [(x, y), (y, x)] {
            let row = self.rows.entry(x).or_default();
            _ = if total.is_zero() { row.remove(&y) } else { row.insert(y, total.clone()) };
        }
    }

    fn size(&self) -> usize {
        self.rows.values().map(Row::len).sum()
    }

    fn subtract(&mut self, candidate: &Candidate, sign: i32) {
        candidate.entries().filter(|(x, y, _)| x != y).for_each(|(x, y, weight)| self.add(x, y, &(weight * -sign)));
    }

    /// The row of `x`, with what the next row has beyond it. The lowest partial product meets no adder, and so is
    /// missing.
    fn completed_row(&self, x: Lit, y: Lit) -> Row {
        let mut row = self.rows[&x].clone();
        if let Some(next) = lowest(&self.rows[&y], x) {
            for (&lit, weight) in self.rows[&next].iter().filter(|(lit, _)| **lit != x) {
                let scaled = weight * &row[&y] / &self.rows[&next][&y];
                if column(&scaled) < column(&row[&y]) {
                    row.entry(lit).or_insert(scaled);
                }
            }
        }
        row
    }

    /// In `k * (x + r * y + ...)^2` the row of `x` has `2k * r` for `y`, and that of `y` is `r` times that of `x`.
    fn square(&self, x: Lit, y: Lit) -> Option<Candidate> {
        let third = lowest(&self.rows[&x], y)?;
        let twice = &self.rows[&x][&y] * &self.rows[&x][&third] / self.get(y, third)?;
        let mut row = self.rows[&x].clone();
        row.insert(x, twice.clone());
        (!twice.is_zero()).then(|| Candidate::new([row.clone(), row], &(twice << 1)))?
    }

    /// Takes out a product that has `x & y`. One row is always such a product; more are taken if less is left then.
    fn take(&mut self, x: Lit, y: Lit) -> Option<Candidate> {
        let (weight, before) = (self.rows[&x][&y].clone(), self.size());
        let rectangle = Candidate::new([self.completed_row(y, x), self.completed_row(x, y)], &weight);
        let longer = if self.rows[&x].len() >= self.rows[&y].len() { x } else { y };
        for candidate in [self.square(x, y), self.square(y, x), rectangle].into_iter().flatten() {
            let least_gain = 2 * self.rows[&longer].len();
            self.subtract(&candidate, 1);
            if self.size() + least_gain <= before {
                return Some(candidate);
            }
            self.subtract(&candidate, -1);
        }
        let row = Candidate::new([Row::from([(longer, 1.into())]), self.rows[&longer].clone()], &1.into())?;
        self.subtract(&row, 1);
        Some(row)
    }
}

impl Reader<'_> {
    /// A gate that others read stays, and so does one that may be part of a choice between words.
    fn partial_product(&self, node: usize) -> Option<(Lit, Lit)> {
        let Gate::And(x, y) = self.netlist.gates()[node] else { return None };
        let is_chosen = [x, y].iter().any(|lit| self.selects.contains(&lit.node()));
        (!self.needed[node] && !self.is_placed(Lit::of(node)) && !is_chosen).then_some((x, y))
    }

    /// Leaves the sum as it is if its gates make too many products.
    pub(super) fn take_products(&mut self, sum: &mut Sum) -> Result<(), Stop> {
        let mut table = Table { rows: BTreeMap::new(), modulus: sum.modulus.clone() };
        let (mut form, mut outputs, mut gates) = (sum.form.clone(), sum.outputs.clone(), Vec::new());
        let found: Vec<_> = sum
            .form
            .weights
            .iter()
            .filter_map(|(&node, weight)| Some((node, self.partial_product(node)?, weight)))
            .collect();
        found.iter().for_each(|&(_, (x, y), weight)| table.add(x, y, weight));
        for (node, (x, y), weight) in found {
            // A gate that stands alone may be the lowest bit of another word.
            if table.rows[&x].len() == 1 && table.rows[&y].len() == 1 {
                table.add(x, y, &-weight);
            } else {
                form.weights.remove(&node);
                gates.push(Lit::of(node));
            }
        }
        let mut products = Vec::new();
        loop {
            self.budget.spend(64 * table.size())?;
            let entries = table.rows.iter().flat_map(|(&x, row)| row.iter().map(move |(&y, weight)| (x, y, weight)));
            let Some((x, y, weight)) = entries.min_by_key(|(_, _, weight)| column(weight)) else { break };
            let is_below = outputs.keys().next() == Some(&(column(weight) + 1));
            if is_below && weight.is_negative() && is_single_bit(weight) {
                // What the product has and the adders lack is the lowest output.
                let (gate, weight) = (self.netlist.and(x, y), weight.clone());
                if matches!(self.netlist.gate(gate), Gate::And(..))
                    && !self.is_placed(gate)
                    && !self.in_products.contains(&gate)
                {
                    outputs.insert(column(&weight), gate);
                    gates.push(gate);
                    table.add(x, y, &-weight);
                    continue;
                }
            }
            let Some(product) = table.take(x, y).filter(|_| products.len() < MAX_PRODUCTS_IN_SUM) else {
                return Ok(());
            };
            product.entries().filter(|(x, y, _)| x == y).for_each(|(x, _, weight)| form.add(x, &-weight));
            let factors = product.factors.map(|row| {
                let mut factor = Form::default();
                row.iter().for_each(|(&lit, weight)| factor.add(lit, weight));
                factor
            });
            products.push(Term { coefficient: product.coefficient, factors: factors.into() });
        }
        (sum.form, sum.outputs, sum.products) = (form, outputs, products);
        sum.moves.extend(gates.iter().copied().map(replace));
        self.in_products.extend(gates);
        Ok(())
    }
}
