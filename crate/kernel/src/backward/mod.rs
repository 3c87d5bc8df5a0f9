//! Backward rewriting: the difference of two words, as a polynomial modulo 2^width in which gates are replaced by
//! their operands until nothing is left.
//!
//! It needs no adder to be recognised as long as carries stay local, and a multiplexer around a whole sum cancels by
//! itself. But it proves a word only as a whole, from bit 0 up, and has no use for ranges. Every [`Step`] keeps the
//! polynomial's value, so their order decides the cost and never the result.

mod polynomial;

pub use polynomial::Polynomial;

use crate::Failure;
use crate::rewrite::cells::{interpolate, selected};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use sumcarry_netlist::{Gate, Lit, Netlist, Operand, Product, Word};
use sumcarry_source::Budget;

/// Node `n` is variable `2n + 1`. The carry of an adder is variable `2n`, where `n` is the older of the adder's
/// nodes: so it exists even where the design drops it. A variable is defined by smaller ones.
pub type Variable = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// By its definition. A variable that is no gate stays.
    Replace(Variable),
    /// From now on the variable stands for the inverse of what it stood for. An OR of many inverted variables is two
    /// terms, where that of plain ones is exponential.
    Invert(Variable),
}

impl Step {
    /// As a certificate writes it.
    pub fn number(self) -> u32 {
        match self {
            Step::Replace(variable) => 2 * variable,
            Step::Invert(variable) => 2 * variable + 1,
        }
    }
}

pub struct Reduction<'a> {
    netlist: &'a Netlist,
    polynomial: Polynomial,
    carries: FxHashMap<[Lit; 3], Variable>,
    is_inverted: Vec<bool>,
    /// The variables that were inverted since the last [`Self::settle`].
    inversions: Vec<Variable>,
    taken: Vec<u32>,
    budget: &'a Budget<'a>,
}

/// `x * x = x` for a bit `x`.
fn multiply(mut a: &[Variable], b: impl Iterator<Item = Variable>, product: &mut Vec<Variable>) {
    product.clear();
    for y in b {
        while let [x, rest @ ..] = a
            && *x >= y
        {
            if *x != y {
                product.push(*x);
            }
            a = rest;
        }
        product.push(y);
    }
    product.extend_from_slice(a);
}

impl<'a> Reduction<'a> {
    /// `left - right`. A side that is the bits of a word, in order, is taken as that word. Then the right one may
    /// leave out its low bits.
    pub fn new(netlist: &'a Netlist, [left, right]: [&[Lit]; 2], budget: &'a Budget<'a>) -> Result<Self, Failure> {
        let mut reduction = Reduction::zero(netlist, left.len(), budget);
        reduction.add_side(left, 0, 1)?;
        reduction.add_side(right, left.len().checked_sub(right.len()).expect("the left is the wider") as u32, -1)?;
        reduction.settle();
        Ok(reduction)
    }

    /// A sum of products modulo `2^width`, in which the bits of a word are plain variables.
    pub fn of_sum(
        netlist: &'a Netlist,
        products: &[Product],
        width: usize,
        budget: &'a Budget<'a>,
    ) -> Result<Self, Failure> {
        budget.spend(netlist.node_count())?;
        let mut reduction = Reduction::zero(netlist, width, budget);
        for product in products {
            reduction.add_product(&[], product.coefficient.clone(), &product.factors)?;
        }
        reduction.settle();
        Ok(reduction)
    }

    fn zero(netlist: &'a Netlist, width: usize, budget: &'a Budget<'a>) -> Self {
        let mut reduction = Reduction {
            netlist,
            polynomial: Polynomial::new(width, 2 * netlist.node_count()),
            carries: FxHashMap::default(),
            is_inverted: vec![false; 2 * netlist.node_count()],
            inversions: Vec::new(),
            taken: Vec::new(),
            budget,
        };
        for (node, gate) in netlist.gates().iter().enumerate().filter(|(_, gate)| gate.is_adder()) {
            reduction.carries.entry(gate.operands()).or_insert(2 * node as u32);
        }
        reduction
    }

    /// Whether nothing is left after these steps.
    pub fn ends_in_zero(&mut self, steps: &[Step]) -> Result<bool, Failure> {
        for &step in steps {
            self.apply(step)?;
            self.settle();
        }
        Ok(self.polynomial.term_count() == 0)
    }

    pub fn budget(&self) -> &Budget<'a> {
        self.budget
    }

    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// The variable of a literal's node, which is no constant.
    pub fn variable(&self, lit: Lit) -> Variable {
        match self.netlist.gate(lit) {
            gate @ Gate::Carry(..) => self.carries[&gate.operands()],
            _ => 2 * lit.node() as u32 + 1,
        }
    }

    /// The literal that the variable of an input or a word's bit stands for.
    pub fn leaf(&self, variable: Variable) -> Option<Lit> {
        let lit = Lit::of(variable as usize / 2);
        self.netlist.gate(lit).is_leaf().then(|| lit ^ self.is_inverted[variable as usize])
    }

    /// The variables that define one, in descending order.
    pub fn operands(&self, variable: Variable) -> Vec<Variable> {
        let gate = self.netlist.gates()[variable as usize / 2];
        let mut operands: Vec<Variable> =
            gate.operands().into_iter().filter(|lit| !lit.is_constant()).map(|lit| self.variable(lit)).collect();
        if matches!(gate, Gate::Sum(..)) && variable % 2 == 1 {
            operands.push(self.carries[&gate.operands()]);
        }
        operands.sort_unstable_by(|a, b| b.cmp(a));
        operands.dedup();
        debug_assert!(operands.iter().all(|&operand| operand < variable), "a variable is defined by smaller ones");
        operands
    }

    pub fn apply(&mut self, step: Step) -> Result<(), Failure> {
        match step {
            Step::Replace(variable) if self.leaf(variable).is_some() || self.polynomial.count(variable) == 0 => Ok(()),
            Step::Replace(variable) => {
                let operands = self.operands(variable);
                self.substitute(variable, &operands, &self.definition(variable, &operands))
            }
            Step::Invert(variable) => {
                self.is_inverted[variable as usize] ^= true;
                self.inversions.push(variable);
                self.substitute(variable, &[variable], &[(0, 1), (1, -1)])
            }
        }
    }

    /// Shows `look` a reduction on which it may apply steps, and then takes those back.
    pub fn trying<T>(&mut self, look: impl FnOnce(&mut Self) -> Result<T, Failure>) -> Result<T, Failure> {
        let (mark, inversions) = (self.polynomial.mark(), self.inversions.len());
        let seen = look(self);
        self.polynomial.undo(mark);
        for variable in self.inversions.drain(inversions..) {
            self.is_inverted[variable as usize] ^= true;
        }
        seen
    }

    /// Frees the memory that taking steps back would need. Not for use within [`Self::trying`].
    pub fn settle(&mut self) {
        self.polynomial.settle();
        self.inversions.clear();
    }

    /// A gate's variable as a polynomial: each term is a set of its operands, as a mask, and a coefficient.
    fn definition(&self, variable: Variable, operands: &[Variable]) -> Vec<(u32, i32)> {
        let gate = self.netlist.gates()[variable as usize / 2];
        let place = |operand: Variable| {
            let at = operands.iter().position(|&other| other == operand).expect("it is one of the operands");
            (1 << at, self.is_inverted[operand as usize])
        };
        let read = |row: usize, (bit, inverted): (usize, bool)| i32::from((row & bit != 0) != inverted);
        let places = gate.operands().map(|lit| {
            let (bit, inverted) = if lit.is_constant() { (0, false) } else { place(self.variable(lit)) };
            (bit, inverted != lit.is_negated())
        });
        let is_sum = matches!(gate, Gate::Sum(..)) && variable % 2 == 1;
        let carry = is_sum.then(|| place(self.carries[&gate.operands()]));
        let value = |row: usize| {
            let bits @ [a, b, c] = places.map(|place| read(row, place));
            let bit = match carry {
                Some(carry) => a + b + c - 2 * read(row, carry),
                None if gate.is_adder() => (a + b + c) / 2,
                None => (gate.apply(bits.map(|bit| bit as u64)) & 1) as i32,
            };
            if self.is_inverted[variable as usize] { 1 - bit } else { bit }
        };
        interpolate((0..1 << operands.len()).map(value).collect())
    }

    fn substitute(&mut self, variable: Variable, operands: &[Variable], by: &[(u32, i32)]) -> Result<(), Failure> {
        let (mut taken, mut product) = (std::mem::take(&mut self.taken), Vec::new());
        taken.clear();
        self.polynomial.take(variable, &mut taken);
        let mut rest = &taken[..];
        while let [length, after @ ..] = rest {
            let (monomial, after) = after.split_at(*length as usize);
            let coefficient;
            (coefficient, rest) = after.split_at(self.polynomial.limb_count());
            for &(mask, factor) in by {
                multiply(monomial, selected(operands, mask), &mut product);
                self.add(&product, coefficient, factor as i16)?;
            }
        }
        self.taken = taken;
        Ok(())
    }

    fn add(&mut self, monomial: &[Variable], coefficient: &[u32], factor: i16) -> Result<(), Failure> {
        debug_assert!(monomial.is_sorted_by(|a, b| a > b), "a monomial descends, with no variable twice");
        self.budget.spend(4 + coefficient.len() + monomial.len() * 3 / 4)?;
        self.polynomial.add(monomial, coefficient, factor)
    }

    fn add_side(&mut self, bits: &[Lit], lowest: u32, sign: i32) -> Result<(), Failure> {
        match whole_word(self.netlist, bits, lowest) {
            Some(word) => word
                .products
                .iter()
                .try_for_each(|product| self.add_product(&[], &product.coefficient * sign, &product.factors)),
            None => {
                assert_eq!(lowest, 0, "only a word may leave out bits");
                self.add_product(&[], sign.into(), &[Operand { bits: bits.to_vec(), signed: false }])
            }
        }
    }

    /// This recurses once for each factor, and the specification language limits those.
    fn add_product(&mut self, prefix: &[Variable], scale: BigInt, factors: &[Operand]) -> Result<(), Failure> {
        let [factor, rest @ ..] = factors else {
            let (sign, mut limbs) = scale.to_u32_digits();
            limbs.resize(self.polynomial.limb_count(), 0);
            return self.add(prefix, &limbs, if sign == num_bigint::Sign::Minus { -1 } else { 1 });
        };
        let mut longer = Vec::new();
        for (index, &bit) in factor.bits.iter().enumerate() {
            let sign = if factor.signed && index + 1 == factor.bits.len() { -1 } else { 1 };
            let weight = (&scale * sign) << index;
            if bit.is_negated() {
                self.add_product(prefix, BigInt::clone(&weight), rest)?;
            }
            if !bit.is_constant() {
                multiply(prefix, std::iter::once(self.variable(bit)), &mut longer);
                self.add_product(&longer, if bit.is_negated() { -weight } else { weight }, rest)?;
            }
        }
        Ok(())
    }
}

/// The word whose bits these are, in order, from bit `lowest` up.
pub fn whole_word<'a>(netlist: &'a Netlist, bits: &[Lit], lowest: u32) -> Option<&'a Word> {
    let (word, _) = netlist.sum_bit(*bits.first()?)?;
    let in_place = |(bit, &lit): (u32, &Lit)| !lit.is_negated() && netlist.gate(lit) == Gate::WordBit { word, bit };
    (lowest..).zip(bits).all(in_place).then(|| &netlist.words()[word as usize])
}
