//! Cuts the words into *segments*: the longest runs of bits that every form reads as one number.
//!
//! If a design reads `p` and `p >> 8`, the segments are `p[7:0]` and the rest. They are the variables of all facts, so
//! a slice needs no fact of its own.

use super::form::{Definition, Form, Term, column, residue};
use num_bigint::BigInt;
use num_traits::Zero;
use rustc_hash::{FxHashMap, FxHashSet};
use sumcarry_kernel::facts::{Number, Polynomial, divides};
use sumcarry_netlist::Lit;

#[derive(Default)]
pub(super) struct Segments {
    pub numbers: Vec<Vec<Lit>>,
    /// For a node, its segment and its place there.
    places: FxHashMap<usize, (Number, usize)>,
}

impl Segments {
    /// `vectors` say which bits may be neighbours. `wanted` are further words, each read modulo its width.
    pub fn new(vectors: &[Vec<Lit>], definitions: &[Definition], wanted: &[&[Lit]]) -> Segments {
        let wanted: Vec<(Form, BigInt)> =
            wanted.iter().map(|bits| (Form::of(bits), BigInt::from(1) << bits.len())).collect();
        let mut forms: Vec<(&Form, BigInt)> = wanted.iter().map(|(form, modulus)| (form, modulus.clone())).collect();
        for definition in definitions {
            for Term { coefficient, factors } in &definition.terms {
                let modulus = definition.modulus() >> column(coefficient).min(definition.outputs.len());
                forms.extend(factors.iter().map(|form| (form, modulus.clone())));
            }
        }
        let read = forms.iter().flat_map(|(form, _)| form.weights.keys().copied());
        let outputs = definitions.iter().flat_map(|definition| definition.outputs.iter().map(|output| output.node()));
        let nodes: Vec<usize> = outputs.chain(read).filter(|&node| node > 0).collect();
        let is_used = FxHashSet::from_iter(&nodes);
        // Each pair of neighbours stands under its upper node in the one, and under its lower node in the other.
        let (mut joined, mut above) = (FxHashMap::default(), FxHashMap::default());
        for pair in vectors.iter().flat_map(|vector| vector.windows(2)) {
            if pair.iter().all(|bit| is_used.contains(&bit.node())) {
                joined.insert(pair[1].node(), (pair[0], pair[1]));
                above.insert(pair[0].node(), (pair[0], pair[1]));
            }
        }
        for (form, modulus) in &forms {
            for node in form.weights.keys() {
                for (low, high) in [joined.get(node).copied(), above.get(node).copied()].into_iter().flatten() {
                    if !divides(modulus, &(form.weight(high) - (form.weight(low) << 1))) {
                        joined.remove(&high.node());
                    }
                }
            }
        }
        let mut segments = Segments::default();
        for run in vectors.iter().flat_map(|vector| vector.chunk_by(|_, high| joined.contains_key(&high.node()))) {
            if is_used.contains(&run[0].node()) {
                segments.add(run);
            }
        }
        for &node in &nodes {
            if !segments.places.contains_key(&node) {
                segments.add(&[Lit::of(node)]);
            }
        }
        segments
    }

    pub fn add(&mut self, bits: &[Lit]) -> Number {
        let number = Number::new(self.numbers.len(), bits.len());
        self.places.extend(bits.iter().enumerate().map(|(place, bit)| (bit.node(), (number, place))));
        self.numbers.push(bits.to_vec());
        number
    }

    pub fn all(&self) -> impl Iterator<Item = Number> {
        self.numbers.iter().enumerate().map(|(index, bits)| Number::new(index, bits.len()))
    }

    /// The segments that begin among these bits.
    pub fn of(&self, bits: &[Lit]) -> Vec<Number> {
        let places = bits.iter().filter_map(|bit| self.places.get(&bit.node()));
        places.filter_map(|&(number, place)| (place == 0).then_some(number)).collect()
    }

    /// The same value, modulo the modulus with which the form was given.
    #[inline(never)]
    pub fn polynomial(&self, form: &Form) -> Polynomial {
        let mut polynomial = Polynomial::constant(form.constant.clone());
        for (node, weight) in &form.weights {
            let (number, place) = self.places[node];
            let bit = self.numbers[number.index()][place];
            polynomial.add_term(if bit.is_negated() { weight.clone() } else { BigInt::zero() }, Vec::new());
            polynomial.add_term(if place == 0 { form.weight(bit) } else { BigInt::zero() }, vec![number]);
        }
        polynomial
    }

    pub fn sum(&self, terms: &[Term], modulus: &BigInt) -> Polynomial {
        let mut sum = Polynomial::default();
        for Term { coefficient, factors } in terms {
            let product =
                factors.iter().fold(Polynomial::constant(1), |product, form| &product * &self.polynomial(form));
            sum.add_product(&product, &Polynomial::constant(coefficient.clone()));
        }
        sum.map(&|_, coefficient| residue(coefficient, modulus))
    }
}
