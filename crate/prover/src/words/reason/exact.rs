//! Turns a congruence into an equation: an adder of `w` bits gives its sum modulo `2^w`, and mostly that is the sum.

use super::Reasoner;
use super::tableau::Tableau;
use crate::limits::MAX_WRAPPING_TERMS;
use crate::words::derivation::times;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use std::collections::BTreeSet;
use sumcarry_kernel::facts::{Fact, FactId, Number, Polynomial, Relation, Rule, divides};
use sumcarry_netlist::Lit;
use sumcarry_source::Stop;

impl Reasoner<'_> {
    pub(super) fn make_exact(&mut self, congruence: FactId, outputs: &[Number]) -> Result<Option<FactId>, Stop> {
        let fact = self.derivation.get(congruence).clone();
        let modulus = fact.modulus().cloned().unwrap_or_default();
        // The top output may be a sign. The others keep their weights.
        let fixed = outputs.split_last().filter(|(top, _)| top.is_bit()).map_or(outputs, |(_, others)| others);
        for polynomial in self.unwrapped(&fact.polynomial, &modulus, fixed)? {
            let multiple =
                self.derivation.sum(Fact::multiple(polynomial, modulus.clone()), vec![times(1, &[congruence])]);
            if let Some(equation) = self.prove_zero(multiple, None)? {
                return Ok(Some(equation));
            }
        }
        Ok(None)
    }

    /// Polynomials that are 0 on the samples, and whose coefficients differ from these by multiples of the modulus.
    pub(super) fn unwrapped(
        &self,
        given: &Polynomial,
        modulus: &BigInt,
        fixed: &[Number],
    ) -> Result<Vec<Polynomial>, Stop> {
        self.budget.spend(512 * given.terms().len())?;
        let values: Vec<BigInt> = self.samples.values(given).collect();
        let first = values.first().cloned().unwrap_or_default();
        // A bit that chooses may have lost a term of its own, whose weight is the modulus.
        let bits = given.terms().flat_map(|(factors, _)| factors.chunks(1)).filter(|factor| factor[0].is_bit());
        let all: BTreeSet<&[Number]> = given.terms().map(|(factors, _)| factors).chain(bits).chain([&[][..]]).collect();
        let monomials: Vec<&[Number]> =
            all.into_iter().filter(|factors| !factors.iter().any(|factor| fixed.contains(factor))).collect();
        if !values.iter().all(|value| divides(modulus, value)) {
            return Ok(Vec::new());
        } else if monomials.len() > MAX_WRAPPING_TERMS {
            return Ok(values.iter().all(|value| *value == first).then(|| given.plus(-first)).into_iter().collect());
        }
        let mut rows = vec![Vec::new(); values.len()];
        for factors in &monomials {
            rows.iter_mut()
                .zip(self.samples.values(&Polynomial::term(1.into(), factors)))
                .for_each(|(row, value)| row.push(value));
        }
        rows.iter_mut().zip(values).for_each(|(row, value)| row.push(value / modulus));
        let mut tableau = Tableau::new(rows, monomials.len());
        if !tableau.solve(self.budget)? {
            return Ok(Vec::new());
        }
        // A bit that never changes in the samples may have its weight with either sign.
        let (mut near, mut far) = (given.clone(), Polynomial::default());
        for (variable, factors) in monomials.into_iter().enumerate() {
            if !divides(&tableau.denominator, &tableau.value(variable)) {
                return Ok(Vec::new());
            }
            near.add_term(tableau.value(variable) / &tableau.denominator * modulus, factors.to_vec());
            if tableau.is_open(variable) && factors.iter().all(|factor| factor.is_bit()) {
                far.add_term(given.coefficient(factors).signum() * -modulus, factors.to_vec());
            }
        }
        let offset = self.samples.values(&far).next().unwrap_or_default();
        let far = (far.terms().len() > 0).then(|| &near + &far.plus(-offset));
        Ok([near].into_iter().chain(far).collect())
    }

    /// A multiple of `m` that lies strictly between `-m` and `m` is 0. With `leaves`, SAT is the last resort.
    pub(super) fn prove_zero(&mut self, multiple: FactId, leaves: Option<&[Lit]>) -> Result<Option<FactId>, Stop> {
        let fact = self.derivation.get(multiple).clone();
        let (modulus, mut sides) = (fact.modulus().cloned().unwrap_or_else(BigInt::zero), Vec::new());
        for sign in [1, -1] {
            let side = fact.polynomial.times(&sign.into());
            let near = side.plus(&modulus - 1);
            let Some(bound) = self.prove(&near)?.or_else(|| Some(self.by_sat(&near, leaves?))) else { return Ok(None) };
            let multiple =
                self.derivation.sum(Fact::multiple(side.clone(), modulus.clone()), vec![times(sign, &[multiple])]);
            sides.push(self.derivation.add(Fact::non_negative(side), Rule::Round(multiple, bound)));
        }
        let equation = Fact { polynomial: fact.polynomial, relation: Relation::ZERO };
        Ok(Some(self.derivation.add(equation, Rule::Squeeze(sides[0], sides[1]))))
    }
}
