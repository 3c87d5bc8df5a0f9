//! Proves an inequality by linear programming over the nearest definitions, each product being one more variable.
//!
//! The inequality is denied, and the facts are added up to `-1 >= 0`. Where they have a solution in fractions instead,
//! the proof goes by cases: on a bit that is neither 0 nor 1 there, or on how often a sum wraps around.

use super::Reasoner;
use super::tableau::Tableau;
use crate::limits::{LINEAR_WINDOWS, MAX_LINEAR_CASES, MAX_LINEAR_VARIABLES, MAX_WRAPS};
use crate::words::derivation::{absurdity, times};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;
use std::collections::BTreeSet;
use sumcarry_kernel::facts::{Fact, FactId, Number, Polynomial, Rule, Summand, divides};
use sumcarry_source::Stop;

/// Inequalities, each with its polynomial, over the monomials.
struct Program {
    rows: Vec<(Summand, Polynomial)>,
    congruences: Vec<FactId>,
    monomials: Vec<Vec<Number>>,
    cases_left: usize,
}

impl Reasoner<'_> {
    pub(super) fn prove_by_cases(&mut self, polynomial: &Polynomial) -> Result<Option<FactId>, Stop> {
        let denial = self.derivation.deny(polynomial);
        let (mut facts, mut waiting, mut taken) = (vec![denial], self.owners_of(polynomial), BTreeSet::new());
        for window in LINEAR_WINDOWS {
            while taken.len() < window
                && let Some(index) = waiting.pop_last()
            {
                taken.insert(index);
                for &fact in self.known[index].equation.iter().chain(&self.known[index].bounds) {
                    waiting.extend(self.owners_of(&self.derivation.get(fact).polynomial).difference(&taken));
                    facts.push(fact);
                }
            }
            let Some(mut program) = self.program(&facts) else { break };
            if let Some(absurd) = self.refute(&mut program)? {
                return Ok(Some(self.derivation.refute(absurd, denial)));
            } else if waiting.is_empty() {
                break;
            }
        }
        Ok(None)
    }

    fn row(&self, summand: Summand) -> (Summand, Polynomial) {
        let facts = summand.facts.iter().map(|&fact| &self.derivation.get(fact).polynomial);
        let polynomial = facts.fold(summand.multiplier.clone(), |product, factor| &product * factor);
        (summand, polynomial)
    }

    /// The facts, the assumptions that bear on them, and the ranges of their monomials.
    fn program(&self, facts: &[FactId]) -> Option<Program> {
        let polynomial = |id: &FactId| &self.derivation.get(*id).polynomial;
        let numbers: BTreeSet<Number> = facts.iter().flat_map(|id| polynomial(id).numbers()).collect();
        let bears = |id: &&FactId| polynomial(id).numbers().any(|number| numbers.contains(&number));
        let (mut summands, mut congruences, mut monomials) = (Vec::new(), Vec::new(), BTreeSet::new());
        for id in facts.iter().chain(self.assumptions.iter().filter(bears)) {
            let span = -self.least(polynomial(id)) - self.least(&-polynomial(id));
            match self.derivation.get(*id).modulus() {
                None => summands.push(times(1, &[*id])),
                Some(modulus) if modulus.is_zero() => summands.extend([times(1, &[*id]), times(-1, &[*id])]),
                Some(modulus) if span <= modulus * MAX_WRAPS => congruences.push(*id),
                Some(_) => continue,
            }
            monomials.extend(polynomial(id).terms().map(|(factors, _)| factors.to_vec()));
            monomials.extend(polynomial(id).numbers().map(|number| vec![number]));
        }
        // With `x <= X` and `y <= Y`, none of `(X - x) * y`, `x * (Y - y)` and `(X - x) * (Y - y)` is negative. That
        // leaves a product just one value where a factor is at an end of its range, as a bit is.
        for factors in &monomials {
            let bounds: Vec<FactId> = factors.iter().map(|factor| self.greatest[factor.index()].1).collect();
            for (at, &bound) in bounds.iter().enumerate() {
                let others = [&factors[..at], &factors[at + 1..]].concat();
                summands.push(Summand { multiplier: Polynomial::term(1.into(), &others), facts: vec![bound] });
            }
            summands.extend((bounds.len() == 2).then(|| times(1, &bounds)));
        }
        let rows: Vec<_> = summands.into_iter().map(|summand| self.row(summand)).collect();
        monomials.extend(rows.iter().flat_map(|(_, row)| row.terms().map(|(factors, _)| factors.to_vec())));
        let monomials: Vec<_> = monomials.into_iter().filter(|factors| !factors.is_empty()).collect();
        (monomials.len() <= MAX_LINEAR_VARIABLES).then_some(Program {
            rows,
            congruences,
            monomials,
            cases_left: MAX_LINEAR_CASES,
        })
    }

    /// The fact `-1 >= 0`. This recurses once for each case, and those are limited.
    fn refute(&mut self, program: &mut Program) -> Result<Option<FactId>, Stop> {
        let Some(cases_left) = program.cases_left.checked_sub(1) else { return Ok(None) };
        program.cases_left = cases_left;
        let columns = || program.monomials.iter().map(|factors| &factors[..]).chain([&[][..]]);
        let rows = program.rows.iter().map(|(_, row)| columns().map(|factors| row.coefficient(factors)).collect());
        let mut tableau = Tableau::new(rows.collect(), program.monomials.len());
        self.budget.spend(4 * program.rows.len() * program.monomials.len())?;
        if let Some(multipliers) = tableau.refute(self.budget)? {
            let summand = |(variable, weight): (usize, BigInt)| match program.monomials.get(variable) {
                Some(factors) => Summand { multiplier: Polynomial::term(weight, factors), facts: Vec::new() },
                None => {
                    let (row, _) = &program.rows[variable - program.monomials.len()];
                    Summand { multiplier: row.multiplier.times(&weight), facts: row.facts.clone() }
                }
            };
            return Ok(Some(self.derivation.sum(absurdity(), multipliers.into_iter().map(summand).collect())));
        }
        let Some((above, congruence)) = self.cut(program, &tableau) else { return Ok(None) };
        let hypothesis = self.derivation.add(Fact::non_negative(above.clone()), Rule::Hypothesis);
        let Some(absurd) = self.refute_with(program, hypothesis)? else { return Ok(None) };
        if !self.derivation.ancestors(absurd, hypothesis).contains(&hypothesis) {
            return Ok(Some(absurd));
        }
        let mut below = self.derivation.refute(absurd, hypothesis);
        if let Some(congruence) = congruence {
            let modulus = self.derivation.get(congruence).modulus().cloned().unwrap_or_default();
            let next = (-&above).plus(-&modulus);
            let multiple = self.derivation.sum(Fact::multiple(next.clone(), modulus), vec![times(-1, &[congruence])]);
            below = self.derivation.add(Fact::non_negative(next), Rule::Round(multiple, below));
        }
        self.refute_with(program, below)
    }

    fn refute_with(&mut self, program: &mut Program, fact: FactId) -> Result<Option<FactId>, Stop> {
        program.rows.push(self.row(times(1, &[fact])));
        let absurd = self.refute(program);
        program.rows.pop();
        absurd
    }

    /// A polynomial that the solution makes negative, and yet greater than its next possible value. If it comes from a
    /// congruence, that is given too.
    fn cut(&self, program: &Program, tableau: &Tableau) -> Option<(Polynomial, Option<FactId>)> {
        let is_fraction = |(variable, factors): &(usize, &Vec<Number>)| {
            matches!(factors[..], [only] if only.is_bit()) && !divides(&tableau.denominator, &tableau.value(*variable))
        };
        if let Some((_, factors)) = program.monomials.iter().enumerate().rfind(is_fraction) {
            return Some((Polynomial::of(factors[0]).plus(-1), None));
        }
        program.congruences.iter().find_map(|&id| {
            let fact = self.derivation.get(id);
            let terms = program.monomials.iter().enumerate();
            let varying: BigInt =
                terms.map(|(variable, factors)| fact.polynomial.coefficient(factors) * tableau.value(variable)).sum();
            let value = varying + fact.polynomial.coefficient(&[]) * &tableau.denominator;
            let (wraps, rest) = value.div_mod_floor(&(fact.modulus()? * &tableau.denominator));
            let next: BigInt = (wraps + 1u32) * fact.modulus()?;
            (!rest.is_zero()).then(|| (fact.polynomial.plus(-next), Some(id)))
        })
    }
}
