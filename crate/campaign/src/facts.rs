//! Mutants of facts about words. The search offers the kernel only facts that follow, so a faulty design never tries
//! its checks. Here facts are drawn that follow by a rule or nearly do, and each is held against every input.

use crate::{Case, Finding, compile};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use std::collections::BTreeSet;
use sumcarry_checker::{Refusal, check_steps};
use sumcarry_engine::Subject;
use sumcarry_kernel::backward::Step;
use sumcarry_kernel::facts::written::write_fact;
use sumcarry_kernel::facts::{Fact, FactId, Number, Polynomial, Relation, Rule, Summand};
use sumcarry_kernel::{Facts, Goal};
use sumcarry_netlist::{Gate, Lit, Operand, Product, Random, Simulation, Word, variable_pattern};
use sumcarry_source::Budget;

const DRAWS: usize = 12;

/// Six inputs, so 64 patterns are all. Most of them violate it, for a fact need only hold where one does.
pub fn subject() -> Subject {
    let verilog =
        "module top(input [2:0] a, b, output [3:0] p, output [2:0] q); assign p = a + b, q = a & b; endmodule";
    let spec = "assume a != 5; p = a * b; q = b == 0 ? 0 : a / b";
    compile(&Case { verilog: verilog.into(), top: "top", spec: spec.into() }).expect("it can be read")
}

/// The places of the numbers.
const A: usize = 0;
const B: usize = 1;
const SUM: usize = 2;
const PRODUCT: usize = 3;
const QUOTIENT: usize = 4;
const AND: usize = 5;
const LOW_A: usize = 6;
const LOW_B: usize = 7;

struct Session<'g, 'a> {
    facts: Facts<'g, 'a>,
    numbers: Vec<Vec<Lit>>,
    values: Simulation<1>,
    violated: u64,
    random: Random,
    /// What the kernel has derived, each with the hypotheses on which it rests.
    known: Vec<(Fact, BTreeSet<FactId>)>,
    /// The certificate's lines for the false facts and merges that the kernel has refused.
    refused: Vec<String>,
    has_taken_false: bool,
}

impl Session<'_, '_> {
    fn number(&self, index: usize) -> Polynomial {
        Polynomial::of(Number::new(index, self.numbers[index].len()))
    }

    /// Mostly 0.
    fn slip(&mut self) -> i32 {
        *self.random.pick(&[0, 0, 0, 1, -1])
    }

    fn polynomial(&mut self) -> Polynomial {
        let mut sum = Polynomial::constant(self.random.below(9) as i32 - 4);
        for _ in 0..1 + self.random.below(2) {
            let [x, y] = [(); 2].map(|()| self.random.below(self.numbers.len()));
            let term = if self.random.below(4) == 0 { &self.number(x) * &self.number(y) } else { self.number(x) };
            sum = &sum + &term.times(&(*self.random.pick(&[1, 1, -1, -1, 2, -3])).into());
        }
        sum
    }

    fn value(&self, bits: &[Lit], pattern: usize) -> i64 {
        bits.iter().rev().fold(0, |value, &bit| 2 * value + i64::from(self.values.bit(bit, pattern)))
    }

    /// The patterns on which the fact holds.
    fn truth(&self, fact: &Fact) -> u64 {
        let holds = |&pattern: &usize| {
            let product = |factors: &[Number]| {
                factors.iter().map(|x| BigInt::from(self.value(&self.numbers[x.index()], pattern))).product::<BigInt>()
            };
            let value: BigInt =
                fact.polynomial.terms().map(|(factors, coefficient)| coefficient * product(factors)).sum();
            match &fact.relation {
                Relation::NonNegative => !value.is_negative(),
                Relation::MultipleOf(modulus) => value.is_zero() || !modulus.is_zero() && (value % modulus).is_zero(),
            }
        };
        (0..64).filter(holds).map(|pattern| 1 << pattern).sum()
    }

    fn offer(&mut self, fact: Fact, rule: Rule) -> Option<FactId> {
        let mut hypotheses: BTreeSet<FactId> =
            rule.premises().iter().flat_map(|id| self.known[id.0].1.clone()).collect();
        let mut scope = self.violated;
        match rule {
            Rule::Hypothesis => scope &= self.truth(&fact),
            Rule::Refutation(_, refuted) => _ = hypotheses.remove(&refuted),
            _ => {}
        }
        hypotheses.iter().for_each(|id| scope &= self.truth(&self.known[id.0].0));
        let is_false = scope & !self.truth(&fact) != 0;
        let id = self.facts.derive(&fact, &rule).expect("the budget has no limit");
        if let Some(id) = id {
            hypotheses.extend(matches!(rule, Rule::Hypothesis).then_some(id));
            self.has_taken_false |= is_false;
            self.known.push((fact, hypotheses));
        } else if is_false {
            let mut line = String::new();
            write_fact(&mut line, &fact, &rule);
            self.refused.push(line);
        }
        id
    }

    fn suppose(&mut self, polynomial: Polynomial) -> Option<FactId> {
        self.offer(Fact::non_negative(polynomial), Rule::Hypothesis)
    }

    fn sum(&mut self, fact: Fact, scale: i32, summands: &[(i32, FactId)]) -> Option<FactId> {
        let summand =
            |&(times, id): &(i32, FactId)| Summand { multiplier: Polynomial::constant(times), facts: vec![id] };
        self.offer(fact, Rule::Sum(scale.into(), summands.iter().map(summand).collect()))
    }

    /// Some earlier facts times anything, added up, and divided by what may not divide them.
    fn any_sum(&mut self) -> Option<FactId> {
        let (mut summands, mut total) = (Vec::new(), Polynomial::default());
        for _ in 0..self.random.below(3) {
            let count = self.random.below(3).min(self.known.len());
            let facts: Vec<FactId> = (0..count).map(|_| FactId(self.random.below(self.known.len()))).collect();
            let multiplier = if self.random.coin() {
                self.polynomial()
            } else {
                Polynomial::constant(*self.random.pick(&[1, 2, -1, 4]))
            };
            total = &total
                + &facts.iter().fold(multiplier.clone(), |product, id| &product * &self.known[id.0].0.polynomial);
            summands.push(Summand { multiplier, facts });
        }
        let scale = BigInt::from(*self.random.pick(&[1, 1, 1, 2, -1]));
        let polynomial = total.map(&|_, coefficient| coefficient / &scale).plus(self.slip());
        let relation = *self.random.pick(&[None, None, Some(0), Some(2), Some(4), Some(16)]);
        let fact =
            Fact { polynomial, relation: relation.map_or(Relation::NonNegative, |m| Relation::MultipleOf(m.into())) };
        (total.terms().len() < 12).then(|| self.offer(fact, Rule::Sum(scale, summands)))?
    }

    fn merge(&mut self, id: FactId, [old, new]: [Vec<Lit>; 2]) {
        let differs = (0..64).any(|at| self.violated >> at & 1 == 1 && self.value(&old, at) != self.value(&new, at));
        if self.facts.merge(id, &old, &new).expect("the budget has no limit") {
            self.has_taken_false |= differs;
        } else if differs {
            let lits: String = old.iter().chain(&new).map(|lit| format!(" {}", lit.0)).collect();
            self.refused.push(format!("equal {} {}{lits}\n", id.0, old.len()));
        }
    }

    fn draw(&mut self) -> Option<FactId> {
        let (slip, other_slip, any) = (self.slip(), self.slip(), self.polynomial());
        let [a, b, sum, product, quotient, and, low_a, low_b] =
            [A, B, SUM, PRODUCT, QUOTIENT, AND, LOW_A, LOW_B].map(|at| self.number(at));
        let (absurd, modulus) = (Fact::non_negative(Polynomial::constant(-1)), |width: i32| BigInt::from(1) << width);
        match self.random.below(12) {
            0 => self.offer(Fact::non_negative((-&a).plus(7 + slip)), Rule::Width(a.numbers().next()?)),
            1 => {
                let moves = vec![Step::Replace(2 * self.numbers[AND][0].node() as u32 + 1)];
                self.offer(
                    Fact::multiple((&and - &(&low_a * &low_b)).plus(2 * slip), modulus(2 + other_slip)),
                    Rule::Identity(moves),
                )
            }
            2 => {
                let fact = Fact::multiple((&product - &(&a * &b)).plus(slip), modulus(4 + other_slip));
                self.offer(fact, Rule::Word(self.numbers[PRODUCT].clone()))
            }
            3 => {
                let (remainder, bits) = (&a - &(&quotient * &b), self.numbers[QUOTIENT].clone());
                self.offer(Fact::non_negative(remainder.plus(slip)), Rule::Quotient(bits.clone(), None));
                let positive = self.suppose(b.plus(other_slip - 1))?;
                self.offer(
                    Fact::non_negative(&b.plus(other_slip - 1) - &remainder),
                    Rule::Quotient(bits, Some(positive)),
                )
            }
            4 => {
                let fourfold = any.times(&4.into());
                let multiple = self.sum(Fact::multiple(fourfold.clone(), 4.into()), 1, &[])?;
                let bound = self.suppose(fourfold.plus(3 + slip))?;
                self.offer(Fact::non_negative(fourfold), Rule::Round(multiple, bound))
            }
            5 => {
                let (above, below) = (self.suppose(&a - &b)?, self.suppose((&b - &a).plus(slip))?);
                let equal = self.offer(Fact::multiple(&a - &b, 0.into()), Rule::Squeeze(above, below))?;
                let congruent = self.sum(Fact::multiple(&a - &b, 8.into()), 1, &[(1, equal)])?;
                self.merge(congruent, [self.numbers[A].clone(), self.numbers[B].clone()]);
                None
            }
            6 => {
                let (first, second) = (self.suppose(any.clone())?, self.suppose((-&any).plus(slip - 1))?);
                let found =
                    self.sum(Fact::non_negative(Polynomial::constant(slip - 1)), 1, &[(1, first), (1, second)])?;
                self.offer(Fact::non_negative((-&any).plus(other_slip - 1)), Rule::Refutation(found, first))
            }
            7 => {
                let (bound, leaves) =
                    (self.suppose((&sum - &a).plus(slip - 8))?, self.numbers[self.random.below(3)].clone());
                let other = self.suppose(any)?;
                self.offer(absurd, Rule::Conflict([bound, other][..1 + usize::from(other_slip != 0)].to_vec(), leaves))
            }
            8 => {
                // That `2 * a` is even gives its lowest bit, and no more.
                let even = self.sum(Fact::multiple(a.times(&2.into()), 2.into()), 1, &[])?;
                let double = [&[Lit::FALSE], &self.numbers[A][..]].concat();
                let width = (1 + slip.unsigned_abs()) as usize;
                self.merge(even, [double[..width].to_vec(), vec![Lit::constant(other_slip > 0); width]]);
                None
            }
            _ => self.any_sum(),
        }
    }
}

/// `Proved` if the kernel and the checker have taken only what is true.
pub fn judge(subject: &Subject, seed: u64) -> Finding {
    let budget = Budget::unlimited();
    let mut goal = Goal::new(&subject.statement, true, &budget);
    let (a, b): (Vec<Lit>, Vec<Lit>) = ((1..4).map(Lit::of).collect(), (4..7).map(Lit::of).collect());
    let factors = vec![Operand::unsigned(&a[..]), Operand::unsigned(&b[..])];
    let product = goal.add_word(Word::sum(vec![Product { coefficient: 1.into(), factors }]), 4);
    let is_quotient =
        |lit: &Lit| matches!(goal.netlist().gate(*lit), Gate::WordBit { .. }) && goal.netlist().sum_bit(*lit).is_none();
    let quotient = (0..goal.netlist().node_count()).map(Lit::of).find(is_quotient).expect("the specification divides");
    let (quotient, claims) = (goal.word_bits(quotient, 3), &subject.problem.claims);
    let bits = [claims[1].actual[0], a[0], b[0]].map(|bit| vec![bit]);
    let numbers: Vec<Vec<Lit>> = [a, b, claims[0].actual.clone(), product, quotient].into_iter().chain(bits).collect();
    let mut values = Simulation::default();
    values.run(goal.netlist(), |input| [variable_pattern(input, 0)]);
    let ([violated], random) = (values.value(goal.violation()), Random(Random(seed).word()));
    let (facts, known, refused) = (goal.facts(numbers.clone()), Vec::new(), Vec::new());
    let mut session = Session { facts, numbers, values, violated, random, known, refused, has_taken_false: false };
    (0..DRAWS).for_each(|_| _ = session.draw());
    let Session { refused, has_taken_false, .. } = session;
    let steps = goal.steps().unwrap_or_default();
    let is_accepted = |steps: &str| matches!(check_steps(subject.to_check(), steps, &budget), Err(Refusal { step, .. }) if step > steps.lines().count());
    match (has_taken_false, is_accepted(steps)) {
        (true, false) => Finding::FalseProofRefused,
        (false, false) => Finding::TrueProofRefused,
        (false, true) if !refused.iter().any(|line| is_accepted(&format!("{steps}{line}"))) => Finding::Proved,
        (_, true) => Finding::FalseProofAccepted,
    }
}
