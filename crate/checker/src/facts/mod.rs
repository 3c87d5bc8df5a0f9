//! The steps about words. A fact says that an expression is not negative, or is a multiple of a constant. It holds on
//! each input on which the violation is 1 and its hypotheses hold. `circuit.rs` has the rules that read the netlist.

mod circuit;
mod expression;

pub use circuit::{Circuit, add_bits, add_word};

use crate::numbers::Numbers;
use crate::{Checked, Fault, require};
use expression::Expression;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use std::collections::BTreeSet;
use sumcarry_netlist::Lit;
use sumcarry_source::Budget;

struct Fact {
    expression: Expression,
    /// `None` for an inequality, and 0 for an equation.
    modulus: Option<BigInt>,
    hypotheses: BTreeSet<usize>,
    /// After a `compare` step: 1 where the inequality holds.
    lit: Option<Lit>,
}

#[derive(Default)]
pub struct Facts {
    list: Vec<Vec<Lit>>,
    known: Vec<Fact>,
}

impl Fact {
    fn is_inequality(&self) -> bool {
        self.modulus.is_none()
    }

    fn is_absurd(&self) -> bool {
        self.is_inequality() && self.expression.as_constant().is_some_and(|value| value.is_negative())
    }
}

fn divides(divisor: &BigInt, multiple: &BigInt) -> bool {
    multiple.is_zero() || !divisor.is_zero() && (multiple % divisor).is_zero()
}

impl Facts {
    pub fn about(list: Vec<Vec<Lit>>) -> Facts {
        Facts { list, known: Vec::new() }
    }

    /// Reads the place of an earlier fact, whose hypotheses the new one inherits.
    fn premise(&self, line: &mut Numbers, new: &mut Fact) -> Checked<&Fact> {
        let premise = &self.known[line.below(self.known.len())?];
        new.hypotheses.extend(&premise.hypotheses);
        Ok(premise)
    }

    /// The `bound` and `multiple` steps.
    #[inline(never)]
    pub fn derive(&mut self, modulus: Option<BigInt>, line: &mut Numbers, circuit: Circuit) -> Checked {
        let expression = Expression::read(line, &self.list)?;
        let mut new = Fact { expression, modulus, hypotheses: BTreeSet::new(), lit: None };
        let follows = match line.name() {
            "width" => {
                let place = line.below(self.list.len())?;
                let greatest = Expression::constant((BigInt::one() << self.list[place].len()) - 1);
                new.is_inequality() && new.expression == greatest.plus(vec![place], -BigInt::one())
            }
            "identity" => self.is_identity(&new, line, &circuit)?,
            "word" => self.defines_word(&new, line, &circuit)?,
            "quotient" => self.bounds_remainder(&mut new, line, &circuit)?,
            "sum" => self.is_sum(&mut new, line, circuit.budget)?,
            "round" => {
                let (multiple, bound) = (self.premise(line, &mut new)?, self.premise(line, &mut new)?);
                let slack = bound.expression.minus(&new.expression).as_constant();
                let is_near = slack.zip(multiple.modulus.as_ref()).is_some_and(|(slack, modulus)| slack < *modulus);
                new.is_inequality() && bound.is_inequality() && multiple.expression == new.expression && is_near
            }
            "squeeze" => {
                let (above, below) = (self.premise(line, &mut new)?, self.premise(line, &mut new)?);
                let sides = [&new.expression, &Expression::default().minus(&new.expression)];
                let are_bounds = above.is_inequality() && below.is_inequality();
                new.modulus == Some(BigInt::zero()) && are_bounds && [&above.expression, &below.expression] == sides
            }
            "suppose" => {
                new.hypotheses.insert(self.known.len());
                new.is_inequality()
            }
            "refute" => {
                let (absurd, place) = (self.premise(line, &mut new)?, line.below(self.known.len())?);
                let supposed = &self.known[place];
                new.hypotheses.remove(&place);
                let is_opposite = new.expression == Expression::constant(-1).minus(&supposed.expression);
                absurd.is_absurd() && supposed.hypotheses.contains(&place) && new.is_inequality() && is_opposite
            }
            "conflict" => self.is_conflict(&mut new, line, circuit)?,
            _ => return Err(Fault::Invalid("this is no rule for facts")),
        };
        require(follows, "a fact does not follow by its rule")?;
        self.known.push(new);
        Ok(())
    }

    /// The new fact times a positive scale is a sum of multipliers times facts, and a rest that does no harm.
    fn is_sum(&self, new: &mut Fact, line: &mut Numbers, budget: &Budget) -> Checked<bool> {
        let times = |a: &Expression, b: &Expression| Expression::default().plus_product(a, b, &self.list, budget);
        let scale = line.integer()?;
        let scaled_modulus = new.modulus.as_ref().map(|modulus| modulus * &scale);
        let mut sum = Expression::default();
        while !line.is_empty() {
            let multiplier = Expression::read(line, &self.list)?;
            let (mut divisor, mut is_not_negative) = (multiplier.divisor(), multiplier.has_no_negative_term());
            let mut product = Expression::constant(1);
            for fact in line.counted(|line| self.premise(line, new))? {
                product = times(&product, &fact.expression)?;
                divisor *= fact.modulus.clone().unwrap_or_else(BigInt::one);
                is_not_negative &= fact.is_inequality();
            }
            let fits = match &scaled_modulus {
                Some(modulus) => divides(modulus, &divisor),
                None => is_not_negative || divisor.is_zero(),
            };
            require(fits, "a part of a sum is of the wrong kind")?;
            sum = sum.plus_product(&multiplier, &product, &self.list, budget)?;
        }
        let rest = times(&Expression::constant(scale.clone()), &new.expression)?.minus(&sum);
        Ok(scale.is_positive()
            && match &scaled_modulus {
                Some(modulus) => divides(modulus, &rest.divisor()),
                None => rest.as_constant().is_some_and(|slack| (slack + &scale).is_positive()),
            })
    }
}
