//! Facts about the numbers of a goal's netlist: the rules that read gates and words, and the merges that facts justify.

use super::Goal;
use crate::Failure;
use crate::backward::{Reduction, Step, whole_word};
use crate::facts::written::{write_fact, write_word};
use crate::facts::{Fact, FactId, Number, Polynomial, Rule, power_of_two};
use crate::limits::MAX_FACT_CONFLICTS;
use crate::log::{counted, numbers};
use crate::sat::{Answer, Solver};
use num_bigint::BigInt;
use sumcarry_netlist::{Gate, Lit, Netlist, Operand, Product, Word};

struct Known {
    fact: Fact,
    /// In order. A hypothesis rests on itself.
    hypotheses: Vec<FactId>,
    /// A literal that is 1 where the inequality holds, once one was needed.
    lit: Option<Lit>,
}

/// The facts that are derived so far. They borrow the goal, so that its nodes keep their numbers.
pub struct Facts<'g, 'a> {
    goal: &'g mut Goal<'a>,
    numbers: Vec<Vec<Lit>>,
    known: Vec<Known>,
}

impl<'a> Goal<'a> {
    /// Adds the low bits of a word. New nodes change nothing that exists.
    pub fn add_word(&mut self, word: Word, width: usize) -> Vec<Lit> {
        assert!(word.operand_bits().all(|lit| lit.node() < self.netlist.node_count()));
        assert!(word.division.is_none());
        self.log.0.iter_mut().for_each(|text| write_word(text, &word, width));
        self.netlist.to_mut().word_bits(word, width)
    }

    /// Adds the low bits of the word to which `bit` belongs.
    pub fn word_bits(&mut self, bit: Lit, width: usize) -> Vec<Lit> {
        let Gate::WordBit { word, .. } = self.netlist.gate(bit) else { panic!("{bit:?} is no bit of a word") };
        self.log.step("bits", [bit.0, width as u32]);
        (0..width as u32).map(|index| self.netlist.to_mut().word_bit(word, index)).collect()
    }

    /// Begins to reason about these numbers, each low bit first.
    pub fn facts<'g>(&'g mut self, numbers: Vec<Vec<Lit>>) -> Facts<'g, 'a> {
        assert!(numbers.iter().flatten().all(|lit| lit.node() < self.netlist.node_count()));
        self.log.step("numbers", numbers.iter().flat_map(|bits| counted(bits)));
        Facts { goal: self, numbers, known: Vec::new() }
    }
}

fn term(coefficient: i32, factors: &[&[Lit]]) -> Product {
    Product { coefficient: coefficient.into(), factors: factors.iter().map(|&bits| Operand::unsigned(bits)).collect() }
}

fn negated(products: &[Product]) -> impl Iterator<Item = Product> {
    products.iter().map(|product| Product { coefficient: -&product.coefficient, factors: product.factors.clone() })
}

impl Facts<'_, '_> {
    /// `None` if the fact does not follow by the rule.
    #[inline(never)]
    pub fn derive(&mut self, fact: &Fact, rule: &Rule) -> Result<Option<FactId>, Failure> {
        let (id, premises) = (FactId(self.known.len()), rule.premises());
        assert!(premises.iter().all(|&premise| premise < id));
        self.assert_declared(&fact.polynomial);
        if !self.follows(fact, rule)? {
            return Ok(None);
        }
        let inherited = premises.iter().flat_map(|premise| &self.known[premise.0].hypotheses);
        let mut hypotheses: Vec<FactId> = inherited.copied().collect();
        match rule {
            Rule::Hypothesis => hypotheses.push(id),
            Rule::Refutation(_, refuted) => hypotheses.retain(|hypothesis| hypothesis != refuted),
            _ => {}
        }
        hypotheses.sort_unstable();
        hypotheses.dedup();
        self.goal.log.0.iter_mut().for_each(|text| write_fact(text, fact, rule));
        self.known.push(Known { fact: fact.clone(), hypotheses, lit: None });
        Ok(Some(id))
    }

    /// Merges each bit of `old` into that of `new`, if the fact says that the two numbers differ by a multiple of
    /// `2^width`, and rests on no hypothesis.
    pub fn merge(&mut self, id: FactId, old: &[Lit], new: &[Lit]) -> Result<bool, Failure> {
        let Known { fact, hypotheses, .. } = &self.known[id.0];
        let fits = hypotheses.is_empty() && fact.width() == Some(old.len()) && old.len() == new.len();
        let is_equal =
            fits && self.reduces(&fact.polynomial, &[term(1, &[old]), term(-1, &[new])], fact.width(), &[])?;
        if is_equal {
            old.iter().zip(new).for_each(|(&old, &new)| self.goal.merges.unite(&self.goal.netlist, old, new));
            self.goal.log.step("equal", [id.0 as u32].into_iter().chain(counted(old)).chain(numbers(new)));
        }
        Ok(is_equal)
    }

    fn assert_declared(&self, polynomial: &Polynomial) {
        let declared = |index: usize| Number::new(index, self.numbers[index].len());
        assert!(polynomial.numbers().all(|number| number == declared(number.index())));
    }

    fn follows(&mut self, fact: &Fact, rule: &Rule) -> Result<bool, Failure> {
        let (netlist, known): (&Netlist, _) = (&self.goal.netlist, |id: &FactId| &self.known[id.0].fact);
        Ok(match rule {
            Rule::Width(number) => {
                let greatest = power_of_two(self.numbers[number.index()].len()) - 1;
                *fact == Fact::non_negative(Polynomial::term(BigInt::from(-1), &[*number]).plus(greatest))
            }
            Rule::Identity(moves) => {
                fact.width().is_some() && self.reduces(&fact.polynomial, &[], fact.width(), moves)?
            }
            Rule::Word(bits) => {
                let Some(word) = whole_word(netlist, bits, 0) else { return Ok(false) };
                let meaning: Vec<Product> = negated(&word.products).chain([term(1, &[bits])]).collect();
                fact.width() == Some(bits.len()) && self.reduces(&fact.polynomial, &meaning, fact.width(), &[])?
            }
            Rule::Quotient(bits, positive) => self.bounds_remainder(fact, bits, positive.as_ref().map(known))?,
            Rule::Sum(scale, summands) => {
                let mut listed = Vec::new();
                for summand in summands {
                    self.assert_declared(&summand.multiplier);
                    let facts: Vec<&Fact> = summand.facts.iter().map(known).collect();
                    let sizes = facts.iter().map(|fact| &fact.polynomial).chain([&summand.multiplier]);
                    self.goal.budget.spend(sizes.fold(32, |work, factor| work.saturating_mul(factor.terms().len())))?;
                    listed.push((&summand.multiplier, facts));
                }
                fact.is_sum(scale, &listed)
            }
            Rule::Round(multiple, bound) => fact.is_rounded(known(multiple), known(bound)),
            Rule::Squeeze(above, below) => fact.is_squeezed(known(above), known(below)),
            Rule::Hypothesis => fact.is_inequality(),
            Rule::Refutation(absurd, refuted) => {
                let is_hypothesis = self.known[refuted.0].hypotheses == [*refuted];
                is_hypothesis && known(absurd).is_absurd() && *fact == known(refuted).negation()
            }
            Rule::Conflict(premises, leaves) => {
                let are_inequalities = premises.iter().all(|premise| known(premise).is_inequality());
                fact.is_absurd() && are_inequalities && self.conflict(premises, leaves)?
            }
        })
    }

    fn bounds_remainder(&self, fact: &Fact, bits: &[Lit], positive: Option<&Fact>) -> Result<bool, Failure> {
        let netlist = &self.goal.netlist;
        let Some(Gate::WordBit { word, .. }) = bits.first().map(|&lit| netlist.gate(lit)) else { return Ok(false) };
        let Some(division) = &netlist.words()[word as usize].division else { return Ok(false) };
        let (dividend, divisor) = (&division.dividend.bits[..], &division.divisor.bits[..]);
        let in_place = |(bit, &lit): (u32, &Lit)| !lit.is_negated() && netlist.gate(lit) == Gate::WordBit { word, bit };
        if !fact.is_inequality() || bits.len() != dividend.len() || !(0..).zip(bits).all(in_place) {
            return Ok(false);
        }
        let remainder = [term(1, &[dividend]), term(-1, &[bits, divisor])];
        let Some(positive) = positive else { return self.reduces(&fact.polynomial, &remainder, None, &[]) };
        Ok(positive.is_inequality()
            && self.reduces(&positive.polynomial, &[term(1, &[divisor]), term(-1, &[])], None, &[])?
            && self.reduces(&(&positive.polynomial - &fact.polynomial), &remainder, None, &[])?)
    }

    fn word(&self, polynomial: &Polynomial) -> Word {
        let operand = |number: &Number| Operand::unsigned(&self.numbers[number.index()][..]);
        let product = |(factors, coefficient): (&[Number], &BigInt)| Product {
            coefficient: coefficient.clone(),
            factors: factors.iter().map(operand).collect(),
        };
        Word::sum(polynomial.terms().map(product).collect())
    }

    /// Whether the moves leave nothing of the polynomial less the products, bit by bit. That is modulo `2^width`, or
    /// else modulo more than the difference can be, which makes it exact.
    fn reduces(
        &self,
        polynomial: &Polynomial,
        products: &[Product],
        width: Option<usize>,
        moves: &[Step],
    ) -> Result<bool, Failure> {
        let mut difference = self.word(polynomial);
        difference.products.extend(negated(products));
        let difference = difference.simplified();
        let width = width.unwrap_or_else(|| difference.signed_width());
        let mut reduction = Reduction::of_sum(&self.goal.netlist, &difference.products, width, self.goal.budget)?;
        reduction.ends_in_zero(moves)
    }

    fn conflict(&mut self, premises: &[FactId], leaves: &[Lit]) -> Result<bool, Failure> {
        let mut lits = vec![self.goal.violation];
        for &id in premises {
            if self.known[id.0].lit.is_none() {
                let word = self.word(&self.known[id.0].fact.polynomial);
                self.goal.budget.spend(word.operand_bits().count())?;
                self.goal.log.step("compare", [id.0 as u32]);
                self.known[id.0].lit = Some(!word.is_negative(self.goal.netlist.to_mut()));
            }
            lits.extend(self.known[id.0].lit);
        }
        let mut solver = Solver::new(self.goal.budget, self.goal.log.0.is_some());
        solver.leave_free(leaves);
        let is_conflict = matches!(solver.solve(&self.goal.netlist, &lits, MAX_FACT_CONFLICTS)?, Answer::Unsatisfiable);
        if is_conflict {
            solver.take_lemmas().iter().for_each(|lemma| self.goal.log.step("lemma", numbers(lemma)));
        }
        Ok(is_conflict)
    }
}
