//! The `backward` step: two numbers of `w` bits are equal if their difference is the zero polynomial modulo `2^w`.
//! Each move keeps the value of that polynomial, so the moves decide the cost, never the result.

use crate::limits::MAX_POLYNOMIAL_TERMS;
use crate::{Checked, require, within};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use sumcarry_netlist::{Gate, Lit, Netlist, Operand, Product};
use sumcarry_source::Budget;

/// `2n + 1` is node `n`, and `2n` is the carry of the adder whose first node is `n`.
type Variable = u32;
/// Ascending, and none stands twice, since `x * x = x`.
type Monomial = Vec<Variable>;
type Polynomial = FxHashMap<Monomial, BigInt>;

struct Ring<'a> {
    netlist: &'a Netlist,
    /// `2^w - 1`.
    mask: BigInt,
    first_nodes: FxHashMap<[Lit; 3], u32>,
    /// The variables that now stand for the inverse of their bit.
    inverted: FxHashSet<Variable>,
    budget: &'a Budget<'a>,
}

fn constant(value: impl Into<BigInt>) -> Polynomial {
    Polynomial::from_iter([(Vec::new(), value.into())])
}

fn alone(variable: Variable) -> Polynomial {
    Polynomial::from_iter([(vec![variable], BigInt::one())])
}

impl<'a> Ring<'a> {
    fn new(netlist: &'a Netlist, width: usize, budget: &'a Budget<'a>) -> Checked<Self> {
        budget.spend(netlist.node_count())?;
        let (mask, mut first_nodes) = ((BigInt::one() << width) - 1, FxHashMap::default());
        for (node, gate) in (0..).zip(netlist.gates()).filter(|(_, gate)| gate.is_adder()) {
            first_nodes.entry(gate.operands()).or_insert(node);
        }
        Ok(Ring { netlist, mask, first_nodes, inverted: FxHashSet::default(), budget })
    }

    /// Adds `scale * monomial * polynomial` to `total`. Returns the monomials that are new there.
    fn add(
        &self,
        total: &mut Polynomial,
        scale: &BigInt,
        monomial: &[Variable],
        by: &Polynomial,
    ) -> Checked<Vec<Monomial>> {
        let mut new = Vec::new();
        for (other, coefficient) in by {
            self.budget.spend(16 + monomial.len() + self.mask.bits() as usize / 64)?;
            let mut product = [monomial, other].concat();
            product.sort_unstable();
            product.dedup();
            let earlier = total.remove(&product);
            new.extend(earlier.is_none().then(|| product.clone()));
            let sum = (earlier.unwrap_or_default() + scale * coefficient) & &self.mask;
            if !sum.is_zero() {
                within((total.len() + 1).saturating_mul(1 + self.mask.bits() as usize / 1024), MAX_POLYNOMIAL_TERMS)?;
                total.insert(product, sum);
            }
        }
        Ok(new)
    }

    /// The sum of each coefficient times the product of its polynomials.
    fn sum(&self, parts: &[(i32, &[&Polynomial])]) -> Checked<Polynomial> {
        let mut total = Polynomial::default();
        for &(scale, factors) in parts {
            let mut product = constant(1);
            for factor in factors {
                for (monomial, coefficient) in std::mem::take(&mut product) {
                    self.add(&mut product, &coefficient, &monomial, factor)?;
                }
            }
            self.add(&mut total, &scale.into(), &[], &product)?;
        }
        Ok(total)
    }

    fn inverse_if(&self, invert: bool, bit: Polynomial) -> Checked<Polynomial> {
        if invert { self.sum(&[(1, &[]), (-1, &[&bit])]) } else { Ok(bit) }
    }

    fn bit(&self, variable: Variable) -> Checked<Polynomial> {
        self.inverse_if(self.inverted.contains(&variable), alone(variable))
    }

    fn carry(&self, adder: Gate) -> Checked<Polynomial> {
        self.bit(2 * self.first_nodes[&adder.operands()])
    }

    fn lit(&self, lit: Lit) -> Checked<Polynomial> {
        let positive = match self.netlist.gate(lit) {
            Gate::False => Polynomial::default(),
            gate @ Gate::Carry(..) => self.carry(gate)?,
            _ => self.bit(2 * lit.node() as u32 + 1)?,
        };
        self.inverse_if(lit.is_negated(), positive)
    }

    fn definition(&self, variable: Variable) -> Checked<Polynomial> {
        let gate = self.netlist.gates()[variable as usize / 2];
        require(!gate.is_leaf(), "a variable that is no gate is replaced")?;
        let [a, b, c] = gate.operands();
        let (a, b, c) = (&self.lit(a)?, &self.lit(b)?, &self.lit(c)?);
        let bit = match gate {
            Gate::And(..) => self.sum(&[(1, &[a, b])]),
            Gate::Xor(..) => self.sum(&[(1, &[a]), (1, &[b]), (-2, &[a, b])]),
            Gate::Mux(..) => self.sum(&[(1, &[a, b]), (1, &[c]), (-1, &[a, c])]),
            Gate::Sum(..) if variable % 2 == 1 => {
                self.sum(&[(1, &[a]), (1, &[b]), (1, &[c]), (-2, &[&self.carry(gate)?])])
            }
            _ => self.sum(&[(1, &[a, b]), (1, &[a, c]), (1, &[b, c]), (-2, &[a, b, c])]),
        };
        self.inverse_if(self.inverted.contains(&variable), bit?)
    }

    fn operand(&self, operand: &Operand) -> Checked<Polynomial> {
        let mut total = Polynomial::default();
        for (index, &bit) in operand.bits.iter().enumerate() {
            let sign = if operand.signed && index + 1 == operand.bits.len() { -1 } else { 1 };
            self.add(&mut total, &(BigInt::from(sign) << index), &[], &self.lit(bit)?)?;
        }
        Ok(total)
    }

    fn products(&self, products: &[Product]) -> Checked<Polynomial> {
        let mut total = Polynomial::default();
        for Product { coefficient, factors } in products {
            let factors = factors.iter().map(|factor| self.operand(factor)).collect::<Checked<Vec<_>>>()?;
            self.add(&mut total, coefficient, &[], &self.sum(&[(1, &factors.iter().collect::<Vec<_>>())])?)?;
        }
        Ok(total)
    }

    /// The number whose bits these are, from bit `lowest` up. If they are those of a word, that is the word itself.
    fn number(&self, bits: &[Lit], lowest: u32) -> Checked<Polynomial> {
        let is_bit_of =
            |word: u32, bit: u32, lit: Lit| !lit.is_negated() && self.netlist.gate(lit) == Gate::WordBit { word, bit };
        match bits.first().and_then(|&lit| self.netlist.sum_bit(lit)) {
            Some((word, _)) if (lowest..).zip(bits).all(|(bit, &lit)| is_bit_of(word, bit, lit)) => {
                self.products(&self.netlist.words()[word as usize].products)
            }
            _ => {
                require(lowest == 0, "the two numbers differ in width")?;
                self.operand(&Operand { bits: bits.to_vec(), signed: false })
            }
        }
    }
}

/// A move is a variable, and whether it is inverted rather than replaced.
pub fn check(netlist: &Netlist, old: &[Lit], new: &[Lit], moves: &[(Variable, bool)], budget: &Budget) -> Checked {
    require(new.len() <= old.len(), "the two numbers differ in width")?;
    let ring = Ring::new(netlist, old.len(), budget)?;
    let sides = [ring.number(old, 0)?, ring.number(new, (old.len() - new.len()) as u32)?];
    let difference = ring.sum(&[(1, &[&sides[0]]), (-1, &[&sides[1]])])?;
    require(vanishes(ring, difference, moves)?, "the difference of the two numbers is not zero")
}

/// Whether the moves show that a sum of products is a multiple of `2^width`. The bits of words are plain variables.
pub fn is_multiple(
    netlist: &Netlist,
    products: &[Product],
    width: usize,
    moves: &[(Variable, bool)],
    budget: &Budget,
) -> Checked<bool> {
    let ring = Ring::new(netlist, width, budget)?;
    let sum = ring.products(products)?;
    vanishes(ring, sum, moves)
}

fn vanishes(mut ring: Ring, mut difference: Polynomial, moves: &[(Variable, bool)]) -> Checked<bool> {
    // Every monomial of the difference is listed under each of its variables.
    let (mut holders, mut listed) = (FxHashMap::<Variable, Vec<Rc<[Variable]>>>::default(), 0);
    let mut unlisted: Vec<Monomial> = difference.keys().cloned().collect();
    for &(variable, invert) in moves {
        for monomial in unlisted.drain(..).map(Rc::<[Variable]>::from) {
            listed += monomial.len();
            within(listed, 8 * MAX_POLYNOMIAL_TERMS)?;
            monomial.iter().for_each(|&holder| holders.entry(holder).or_default().push(monomial.clone()));
        }
        let by = if invert { ring.inverse_if(true, alone(variable))? } else { ring.definition(variable)? };
        let monomials = holders.remove(&variable).unwrap_or_default();
        listed -= monomials.len();
        let terms: Vec<_> = monomials.iter().filter_map(|monomial| difference.remove_entry(&monomial[..])).collect();
        for (mut monomial, coefficient) in terms {
            monomial.retain(|&other| other != variable);
            unlisted.append(&mut ring.add(&mut difference, &coefficient, &monomial, &by)?);
        }
        if invert && !ring.inverted.remove(&variable) {
            ring.inverted.insert(variable);
        }
    }
    Ok(difference.is_empty())
}
