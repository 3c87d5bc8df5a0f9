//! Facts about whole numbers, and the rules by which one follows from others. `docs/words.md` has an example.
//!
//! A fact says that a polynomial is not negative, or is a multiple of a constant. It holds on every input on which the
//! goal's violation is 1 and the fact's hypotheses hold. Some rules tie a fact to the netlist, and are checked in
//! `goal/facts.rs`. The others are integer arithmetic alone, and are checked here.

mod polynomial;
pub mod written;

pub use polynomial::{Number, Polynomial};

use crate::backward::Step;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use sumcarry_netlist::Lit;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Relation {
    NonNegative,
    /// The only multiple of 0 is 0, so that is an equation.
    MultipleOf(BigInt),
}

impl Relation {
    pub const ZERO: Relation = Relation::MultipleOf(BigInt::ZERO);
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fact {
    pub polynomial: Polynomial,
    pub relation: Relation,
}

/// A fact, by its place in the order of derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FactId(pub usize);

/// A polynomial times the polynomials of some facts.
#[derive(Clone, Debug)]
pub struct Summand {
    pub multiplier: Polynomial,
    pub facts: Vec<FactId>,
}

/// Why a fact `P` holds.
#[derive(Clone, Debug)]
pub enum Rule {
    /// `P` is `2^width - 1 - number`.
    Width(Number),
    /// `P` is a multiple of a power of two, since these moves of backward rewriting leave nothing of it.
    Identity(Vec<Step>),
    /// `P` is the low `w` bits of a word less that word, modulo `2^w`.
    Word(Vec<Lit>),
    /// The bits are all those of a quotient `q` of `n` by `d`. `P` is `n - q * d`; or, given the fact `d - 1 >= 0`,
    /// `d - 1 - (n - q * d)`.
    Quotient(Vec<Lit>, Option<FactId>),
    /// `P` times a positive scale is this sum. An inequality may be rounded, as `2x - 1 >= 0` is to `x - 1 >= 0`.
    Sum(BigInt, Vec<Summand>),
    /// The first fact says that `P` is a multiple of `m`, and the second that `P + c >= 0` for some `c < m`.
    Round(FactId, FactId),
    /// The facts are `P >= 0` and `-P >= 0`.
    Squeeze(FactId, FactId),
    /// `P >= 0` is supposed, and what follows from it is marked so.
    Hypothesis,
    /// The first fact is absurd, so the second, the hypothesis `-P - 1 >= 0`, is false.
    Refutation(FactId, FactId),
    /// `P` is -1: written as gates, these inequalities and the violation have no solution by SAT. The solver takes the
    /// literals as free, which keeps the cone small.
    Conflict(Vec<FactId>, Vec<Lit>),
}

impl Rule {
    pub fn premises(&self) -> Vec<FactId> {
        let mut premises = Vec::new();
        self.clone().change_premises(&mut |premise| premises.push(*premise));
        premises
    }

    pub fn change_premises(&mut self, change: &mut dyn FnMut(&mut FactId)) {
        match self {
            Rule::Width(_) | Rule::Identity(_) | Rule::Word(_) | Rule::Hypothesis => {}
            Rule::Quotient(_, premise) => premise.iter_mut().for_each(change),
            Rule::Sum(_, summands) => summands.iter_mut().flat_map(|summand| &mut summand.facts).for_each(change),
            Rule::Round(a, b) | Rule::Squeeze(a, b) | Rule::Refutation(a, b) => [a, b].into_iter().for_each(change),
            Rule::Conflict(premises, _) => premises.iter_mut().for_each(change),
        }
    }
}

impl Fact {
    pub fn non_negative(polynomial: Polynomial) -> Fact {
        Fact { polynomial, relation: Relation::NonNegative }
    }

    pub fn multiple(polynomial: Polynomial, modulus: BigInt) -> Fact {
        Fact { polynomial, relation: Relation::MultipleOf(modulus) }
    }

    pub fn modulus(&self) -> Option<&BigInt> {
        match &self.relation {
            Relation::MultipleOf(modulus) => Some(modulus),
            Relation::NonNegative => None,
        }
    }

    /// The `w` of a fact modulo `2^w`.
    pub(crate) fn width(&self) -> Option<usize> {
        let modulus =
            self.modulus().filter(|modulus| modulus.is_positive() && modulus.magnitude().count_ones() == 1)?;
        Some(modulus.bits() as usize - 1).filter(|&width| width > 0)
    }

    pub fn is_inequality(&self) -> bool {
        self.relation == Relation::NonNegative
    }

    pub fn is_absurd(&self) -> bool {
        self.is_inequality() && self.polynomial.as_constant().is_some_and(|value| value.is_negative())
    }

    /// The inequality that holds just where this one does not.
    pub fn negation(&self) -> Fact {
        Fact::non_negative((-&self.polynomial).plus(-1))
    }

    /// See [`Rule::Sum`]. Each summand is its multiplier and its facts.
    pub(crate) fn is_sum(&self, scale: &BigInt, summands: &[(&Polynomial, Vec<&Fact>)]) -> bool {
        let mut rest = self.polynomial.times(scale);
        let mut are_all_fit = scale.is_positive();
        for (multiplier, facts) in summands {
            let product = facts.iter().fold(Polynomial::constant(-1), |product, fact| &product * &fact.polynomial);
            rest.add_product(multiplier, &product);
            let moduli = facts.iter().filter_map(|fact| fact.modulus());
            let divisor = moduli.fold(multiplier.content(), |divisor, modulus| divisor * modulus);
            are_all_fit &= match self.modulus() {
                Some(modulus) => divides(&(scale * modulus), &divisor),
                // No number is negative, so neither is a monomial.
                None => {
                    let is_positive = multiplier.terms().all(|(_, coefficient)| coefficient.is_positive());
                    divisor.is_zero() || is_positive && facts.iter().all(|fact| fact.is_inequality())
                }
            };
        }
        are_all_fit
            && match self.modulus() {
                Some(modulus) => divides(&(scale * modulus), &rest.content()),
                None => rest.as_constant().is_some_and(|slack| slack > -scale),
            }
    }

    /// See [`Rule::Round`].
    pub(crate) fn is_rounded(&self, multiple: &Fact, bound: &Fact) -> bool {
        let slack = (&bound.polynomial - &self.polynomial).as_constant();
        let is_near = multiple.modulus().zip(slack).is_some_and(|(modulus, slack)| slack < *modulus);
        self.is_inequality() && bound.is_inequality() && multiple.polynomial == self.polynomial && is_near
    }

    /// See [`Rule::Squeeze`].
    pub(crate) fn is_squeezed(&self, above: &Fact, below: &Fact) -> bool {
        let sides = [self.polynomial.clone(), -&self.polynomial].map(Fact::non_negative);
        self.relation == Relation::ZERO && sides[0] == *above && sides[1] == *below
    }
}

pub fn divides(divisor: &BigInt, multiple: &BigInt) -> bool {
    multiple.is_zero() || !divisor.is_zero() && multiple.is_multiple_of(divisor)
}

pub fn power_of_two(exponent: usize) -> BigInt {
    BigInt::one() << exponent
}
