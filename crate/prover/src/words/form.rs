//! What is read from the netlist: words, each defined by arithmetic on other bits.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use std::collections::BTreeMap;
use sumcarry_kernel::backward::Step;
use sumcarry_kernel::facts::power_of_two;
use sumcarry_netlist::{Lit, Operand};

/// A constant plus a weighted sum of nodes.
#[derive(Clone, Default)]
pub(super) struct Form {
    pub constant: BigInt,
    pub weights: BTreeMap<usize, BigInt>,
}

/// A constant times a product of forms.
pub(super) struct Term {
    pub coefficient: BigInt,
    pub factors: Vec<Form>,
}

pub(super) enum Kind {
    /// Modulo `2^width` the outputs are the sum of the terms, as these moves of backward rewriting show.
    Sum(Vec<Step>),
    /// The same, for a row of gates that one signal controls.
    Choice(Vec<Step>),
    /// The same, for the bits of a word of the netlist.
    Word,
    /// The outputs are the first term divided by the second.
    Quotient,
    /// The one output is 1 just where the term is not negative. SAT shows that with these literals left free.
    Comparison(Vec<Lit>),
    /// There is no output. The term is not negative where this part of the violation is 1, as SAT shows likewise.
    Assumption(Lit, Vec<Lit>),
}

pub(super) struct Definition {
    /// Low bit first. A bit that is not part of the word is the constant 0.
    pub outputs: Vec<Lit>,
    pub terms: Vec<Term>,
    pub kind: Kind,
}

impl Form {
    pub fn of(bits: &[Lit]) -> Form {
        Form::of_operand(&Operand::unsigned(bits))
    }

    pub fn of_operand(operand: &Operand) -> Form {
        let mut form = Form::default();
        for (index, &bit) in operand.bits.iter().enumerate() {
            let is_sign = operand.signed && index + 1 == operand.bits.len();
            form.add(bit, &if is_sign { -power_of_two(index) } else { power_of_two(index) });
        }
        form
    }

    #[inline(never)]
    pub fn add(&mut self, lit: Lit, weight: &BigInt) {
        if lit.is_negated() {
            self.constant += weight;
        }
        if !lit.is_constant() {
            *self.weights.entry(lit.node()).or_default() += if lit.is_negated() { -weight } else { weight.clone() };
        }
    }

    /// The weight of a literal, apart from what its inversion adds to the constant.
    pub fn weight(&self, lit: Lit) -> BigInt {
        let weight = self.weights.get(&lit.node()).cloned().unwrap_or_default();
        if lit.is_negated() { -weight } else { weight }
    }

    pub fn reduce(&mut self, modulus: &BigInt) {
        self.weights.values_mut().chain([&mut self.constant]).for_each(|weight| *weight = residue(weight, modulus));
        self.weights.retain(|_, weight| !weight.is_zero());
    }
}

impl Term {
    pub fn of(form: Form) -> Term {
        Term { coefficient: 1.into(), factors: vec![form] }
    }
}

impl Definition {
    /// 0 where the terms are exact.
    pub fn modulus(&self) -> BigInt {
        match self.kind {
            Kind::Sum(_) | Kind::Choice(_) | Kind::Word => power_of_two(self.outputs.len()),
            Kind::Quotient | Kind::Comparison(_) | Kind::Assumption(..) => BigInt::zero(),
        }
    }

    pub fn is_word(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Quotient)
    }

    /// The nodes that the terms read.
    pub fn operands(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().flat_map(|term| &term.factors).flat_map(|form| form.weights.keys().copied())
    }
}

/// The congruent number that is nearest to 0. Half of the modulus keeps its sign, and modulus 0 changes nothing.
#[inline(never)]
pub(super) fn residue(value: &BigInt, modulus: &BigInt) -> BigInt {
    if modulus.is_zero() || (value.abs() << 1) <= *modulus {
        return value.clone();
    }
    let positive = value.mod_floor(modulus);
    if (&positive << 1) > *modulus { positive - modulus } else { positive }
}

/// The number of zeros at the low end; the greatest there is for 0.
pub(super) fn column(weight: &BigInt) -> usize {
    weight.trailing_zeros().map_or(usize::MAX, |zeros| zeros as usize)
}

pub(super) fn is_single_bit(weight: &BigInt) -> bool {
    weight.magnitude().count_ones() == 1
}

/// The move of backward rewriting that replaces a gate, which is no carry.
pub(super) fn replace(lit: Lit) -> Step {
    Step::Replace(2 * lit.node() as u32 + 1)
}
