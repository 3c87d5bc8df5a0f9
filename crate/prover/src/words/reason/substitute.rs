//! Replaces words by their definitions, youngest first, and so proves that two are equal.

use super::Reasoner;
use crate::limits::{MAX_FACT_TERMS, MAX_SAT_FACT_TERMS};
use crate::words::derivation::times;
use crate::words::form::residue;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use sumcarry_kernel::facts::{Fact, FactId, Number, Polynomial, Rule, Summand, divides};
use sumcarry_netlist::Lit;
use sumcarry_source::Stop;

/// `scale` times the polynomial that was given is `rest` plus the summands, modulo `modulus`.
#[derive(Clone)]
pub(in crate::words) struct Remainder {
    pub rest: Polynomial,
    pub summands: Vec<Summand>,
    scale: BigInt,
    modulus: BigInt,
}

impl Remainder {
    pub fn new(polynomial: &Polynomial, modulus: &BigInt) -> Remainder {
        let rest = polynomial.map(&|_, coefficient| residue(coefficient, modulus));
        Remainder { rest, summands: Vec::new(), scale: BigInt::one(), modulus: modulus.clone() }
    }

    fn has(&self, number: Number) -> bool {
        self.rest.numbers().any(|other| other == number)
    }

    /// The terms that have the number, each divided by it.
    fn cofactor(&self, number: Number) -> Polynomial {
        let mut cofactor = Polynomial::default();
        for (factors, coefficient) in self.rest.terms() {
            if let Some(at) = factors.iter().position(|&other| other == number) {
                cofactor.add_term(coefficient.clone(), [&factors[..at], &factors[at + 1..]].concat());
            }
        }
        cofactor
    }

    /// Subtracts multiples of the fact until the number is gone, if it may. Returns the sum of the multipliers.
    #[inline(never)]
    pub(super) fn eliminate(&mut self, number: Number, fact: &Fact, id: FactId, may_scale: bool) -> Polynomial {
        let (weight, mut total) = (fact.polynomial.coefficient(&[number]), Polynomial::default());
        let is_solved = !weight.is_zero() && fact.polynomial.numbers().filter(|&other| other == number).count() == 1;
        while is_solved && self.has(number) {
            let cofactor = self.cofactor(number);
            let scale = weight.lcm(&cofactor.content()) / cofactor.content();
            let multiplier = cofactor.map(&|_, coefficient| coefficient * &scale / &weight);
            let divisor = multiplier.content() * fact.modulus().cloned().unwrap_or_default();
            let size = self.rest.terms().len() + multiplier.terms().len() * fact.polynomial.terms().len();
            if !divides(&(&self.modulus * &scale), &divisor) || !may_scale && !scale.is_one() || size > MAX_FACT_TERMS {
                break;
            }
            if !scale.is_one() {
                self.summands.iter_mut().for_each(|summand| summand.multiplier = summand.multiplier.times(&scale));
                (self.rest, self.modulus) = (self.rest.times(&scale), &self.modulus * &scale);
                self.scale *= scale;
            }
            for (factors, coefficient) in (&multiplier * &fact.polynomial).terms() {
                let old = self.rest.coefficient(factors);
                self.rest.add_term(residue(&(&old - coefficient), &self.modulus) - old, factors.to_vec());
            }
            total = &total + &multiplier;
            self.summands.push(Summand { multiplier, facts: vec![id] });
        }
        total
    }

    /// The summands of the fact that `rest` is what it is, from one about the polynomial that was given.
    fn reversed(&self) -> Vec<Summand> {
        let negated = |summand: &Summand| Summand { multiplier: -&summand.multiplier, facts: summand.facts.clone() };
        self.summands.iter().map(negated).collect()
    }
}

impl Reasoner<'_> {
    /// Replaces the lowest segment of a word. The others go with it, if the polynomial reads the word as a whole.
    pub(super) fn substitute(&self, remainder: &mut Remainder, index: usize) -> Result<bool, Stop> {
        let (known, before) = (&self.known[index], remainder.summands.len());
        if let (Some(equation), Some(&lowest)) = (known.equation, known.outputs.first()) {
            self.budget.spend(8 * remainder.rest.terms().len())?;
            remainder.eliminate(lowest, self.derivation.get(equation), equation, false);
        }
        Ok(remainder.summands.len() > before)
    }

    /// Where only the high part of a word is read, that is replaced, times its weight. The low part then comes in.
    fn substitute_high_part(&self, remainder: &mut Remainder, index: usize) -> Result<(), Stop> {
        let known = &self.known[index];
        let Some(equation) = known.equation else { return Ok(()) };
        for (at, &number) in known.outputs.iter().enumerate().filter(|&(_, &number)| remainder.has(number)) {
            self.budget.spend(64 * (remainder.rest.terms().len() + remainder.summands.len()))?;
            let mut replaced = remainder.clone();
            replaced.eliminate(number, self.derivation.get(equation), equation, true);
            if !known.outputs[at..].iter().any(|&higher| replaced.has(higher)) {
                *remainder = replaced;
                break;
            }
        }
        Ok(())
    }

    /// Replaces every word but those of the `kept` segments.
    pub fn normal_form(&self, polynomial: &Polynomial, modulus: &BigInt, kept: &[Number]) -> Result<Remainder, Stop> {
        let mut remainder = Remainder::new(polynomial, modulus);
        // A quotient may be explained by younger words, so there are two passes.
        for index in (0..2).flat_map(|_| (0..self.known.len()).rev()) {
            if !self.known[index].outputs.iter().any(|number| kept.contains(number)) {
                self.substitute(&mut remainder, index)?;
            }
        }
        Ok(remainder)
    }

    /// A word may be exact though one that it reads wraps around, so that one is put in. So is a sum that a choice
    /// reads, where `c * (x - y) + (1 - c) * x` becomes `x - c * y`.
    pub(super) fn open(&mut self, as_read: FactId, is_choice: bool) -> Result<FactId, Stop> {
        let fact = self.derivation.get(as_read).clone();
        let modulus = fact.modulus().cloned().unwrap_or_default();
        let mut remainder = Remainder::new(&fact.polynomial, &modulus);
        for index in self.owners_of(&fact.polynomial).into_iter().rev() {
            let Some(equation) = self.known[index].equation else { continue };
            let products = |of: &Remainder| of.rest.terms().filter(|(factors, _)| factors.len() > 1).count();
            if self.derivation.get(equation).modulus().is_some_and(|modulus| !modulus.is_zero()) {
                self.substitute(&mut remainder, index)?;
            } else if is_choice {
                let mut opened = remainder.clone();
                if self.substitute(&mut opened, index)? && products(&opened) < products(&remainder) {
                    remainder = opened;
                }
            }
        }
        if remainder.summands.is_empty() {
            return Ok(as_read);
        }
        let summands = [remainder.reversed(), vec![times(1, &[as_read])]].concat();
        Ok(self.derivation.sum(Fact::multiple(remainder.rest, modulus), summands))
    }

    /// The fact that the polynomial is a multiple of the modulus. As a last resort it rests on SAT, with the `leaves`
    /// free, and may then be refused.
    pub fn prove_multiple(
        &mut self,
        given: &Polynomial,
        modulus: &BigInt,
        leaves: &[Lit],
    ) -> Result<Option<FactId>, Stop> {
        let mut remainder = self.normal_form(given, modulus, &[])?;
        let mut found = self.prove_no_rest(&remainder, None)?;
        if found.is_none() {
            remainder = Remainder::new(given, modulus);
            (0..self.known.len()).rev().try_for_each(|index| self.substitute_high_part(&mut remainder, index))?;
            found = self.prove_no_rest(&remainder, Some(leaves))?;
        }
        Ok(found.map(|more| {
            let rule = Rule::Sum(remainder.scale, [remainder.summands, more].concat());
            self.derivation.add(Fact::multiple(given.clone(), modulus.clone()), rule)
        }))
    }

    /// The rest is a multiple of the scale, so it is 0 if it is smaller than that.
    fn prove_no_rest(&mut self, remainder: &Remainder, leaves: Option<&[Lit]>) -> Result<Option<Vec<Summand>>, Stop> {
        if remainder.rest.terms().len() == 0 {
            return Ok(Some(Vec::new()));
        }
        let Some(rest) = self.unwrapped(&remainder.rest, &remainder.modulus, &[])?.into_iter().next() else {
            return Ok(None);
        };
        let is_linear = rest.terms().all(|(factors, _)| factors.iter().filter(|factor| !factor.is_bit()).count() < 2);
        let leaves = leaves.filter(|_| is_linear && rest.terms().len() <= MAX_SAT_FACT_TERMS);
        let multiple = self.derivation.sum(Fact::multiple(rest, remainder.scale.clone()), remainder.reversed());
        Ok(self.prove_zero(multiple, leaves)?.map(|zero| vec![times(1, &[zero])]))
    }
}
