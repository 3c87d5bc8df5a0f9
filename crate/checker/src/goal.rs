//! The state of a proof, and what each step does to it.
//!
//! A goal is a netlist, a literal in it called the violation, and merges that wait for the next rebuild. Every step
//! keeps two things true. A merge holds on each input on which the violation is 1. And if the problem can be
//! violated, then so can the present goal or a case that is still to come. So when the violation is the constant 0
//! and no case is left, the problem is proved.

use crate::clauses::Clauses;
use crate::facts::{self, Circuit, Facts};
use crate::limits::MAX_OPEN_SPLITS;
use crate::numbers::Numbers;
use crate::{Checked, Fault, Subject, backward, cut, exhaust, lemma, module, require, rewrite, within};
use std::borrow::Cow;
use std::collections::BTreeSet;
use sumcarry_netlist::{Gate, Lit, Netlist, Replacements, Words};
use sumcarry_source::Budget;

struct Goal<'a> {
    netlist: Cow<'a, Netlist>,
    violation: Lit,
    merges: Replacements,
    clauses: Clauses,
    facts: Facts,
    /// Whether the nodes still have the numbers that they have in the problem.
    is_original: bool,
    /// From the last `instance` step, until it is applied.
    instance: Option<lemma::Instance>,
}

pub struct Replay<'a> {
    subject: Subject<'a>,
    lemmas: &'a lemma::Proved,
    budget: &'a Budget<'a>,
    goal: Goal<'a>,
    /// For each open split, its second case, until that becomes the goal.
    splits: Vec<Option<Goal<'a>>>,
}

impl<'a> Goal<'a> {
    fn new(netlist: Cow<'a, Netlist>, violation: Lit, is_original: bool) -> Self {
        let (merges, clauses, facts) = Default::default();
        Goal { netlist, violation, merges, clauses, facts, is_original, instance: None }
    }

    fn rebuilt(&self, merges: Replacements, words: Words, budget: &Budget) -> Checked<Goal<'a>> {
        let (netlist, map) = self.netlist.rebuild(&[self.violation], merges, words, budget)?;
        let violation = map.get(self.violation).ok_or(Fault::Invalid("the violation was lost"))?;
        Ok(Goal::new(Cow::Owned(netlist), violation, false))
    }

    fn case(&self, lit: Lit, budget: &Budget) -> Checked<Goal<'a>> {
        let mut merges = Replacements::default();
        merges.insert(lit, Lit::TRUE);
        self.rebuilt(merges, Words::Keep, budget)
    }

    fn supposing(&self, lit: Lit, budget: &Budget) -> Checked<Goal<'a>> {
        budget.spend(self.netlist.node_count())?;
        let mut netlist = Netlist::clone(&self.netlist);
        let violation = netlist.and(self.violation, lit);
        Ok(Goal::new(Cow::Owned(netlist), violation, false))
    }

    /// Literals that are 1 wherever the violation is, since it is their conjunction.
    fn conjuncts(&self, budget: &Budget) -> Checked<BTreeSet<Lit>> {
        let (mut found, mut stack) = (BTreeSet::new(), vec![self.violation]);
        while let Some(lit) = stack.pop() {
            budget.spend(1)?;
            if let (true, false, Gate::And(a, b)) = (found.insert(lit), lit.is_negated(), self.netlist.gate(lit)) {
                stack.extend([a, b]);
            }
        }
        Ok(found)
    }
}

impl<'a> Replay<'a> {
    pub fn new(subject: Subject<'a>, lemmas: &'a lemma::Proved, budget: &'a Budget<'a>) -> Self {
        let goal = Goal::new(Cow::Borrowed(&subject.problem.netlist), subject.problem.violation, true);
        Replay { subject, lemmas, budget, goal, splits: Vec::new() }
    }

    pub fn is_complete(&self) -> bool {
        self.goal.violation == Lit::FALSE && self.splits.is_empty()
    }

    pub fn step(&mut self, line: &str) -> Checked {
        self.budget.spend(1 + line.len())?;
        let (keyword, mut numbers) = Numbers::of(line);
        for (old, new) in self.apply(keyword, &mut numbers)? {
            self.goal.merges.unite(&self.goal.netlist, old, new);
        }
        require(numbers.is_empty(), "the step has too many numbers")
    }

    /// Checks a step, and returns the merges that it has justified.
    fn apply(&mut self, keyword: &str, numbers: &mut Numbers) -> Checked<Vec<(Lit, Lit)>> {
        let (goal, budget) = (&mut self.goal, self.budget);
        let netlist = &*goal.netlist;
        match keyword {
            "gate" => _ = numbers.gate(goal.netlist.to_mut())?,
            "module" => {
                require(goal.is_original, "a module step comes after a rebuild")?;
                return module::check(self.subject, numbers, goal.netlist.to_mut(), budget);
            }
            "instance" => {
                require(goal.is_original, "an instance step comes after a rebuild")?;
                goal.instance =
                    Some(lemma::instance(self.subject, self.lemmas, numbers, goal.netlist.to_mut(), budget)?);
            }
            "apply" => {
                let premise = numbers.lit(netlist)?;
                let instance =
                    goal.instance.take().ok_or(Fault::Invalid("there is no instance to apply a lemma to"))?;
                if instance.condition != Lit::TRUE {
                    let is_forced = premise == Lit::TRUE || goal.conjuncts(budget)?.contains(&premise);
                    require(is_forced, "the violation does not force a literal")?;
                    goal.clauses.derive(netlist, vec![!premise, instance.condition], budget)?;
                }
                return Ok(instance.pairs);
            }
            "cut" => {
                let leaves = numbers.counted(|numbers| numbers.lit(netlist))?;
                let pairs = numbers.rest(|numbers| numbers.pair(netlist))?;
                return cut::check(netlist, &leaves, &pairs, budget).map(|()| pairs);
            }
            "rewrite" => {
                let rules = rewrite::Rules::read(numbers)?;
                let pairs = numbers.rest(|numbers| Ok((numbers.pair(netlist)?, numbers.flag()?)))?;
                rewrite::check(netlist, rules, &pairs, budget)?;
                return Ok(pairs.into_iter().filter_map(|(pair, is_claimed)| is_claimed.then_some(pair)).collect());
            }
            "backward" => {
                let old = numbers.counted(|numbers| numbers.lit(netlist))?;
                let new = numbers.counted(|numbers| numbers.lit(netlist))?;
                let moves = numbers.moves(netlist)?;
                backward::check(netlist, &old, &new, &moves, budget)?;
                return Ok(old[old.len() - new.len()..].iter().copied().zip(new).collect());
            }
            "word" => facts::add_word(numbers, goal.netlist.to_mut())?,
            "bits" => facts::add_bits(numbers, goal.netlist.to_mut())?,
            "numbers" => goal.facts = Facts::about(numbers.rest(|numbers| numbers.lits(netlist))?),
            "bound" | "multiple" => {
                let modulus = (keyword == "multiple").then(|| numbers.integer()).transpose()?;
                let circuit = Circuit { netlist, violation: goal.violation, clauses: &mut goal.clauses, budget };
                goal.facts.derive(modulus, numbers, circuit)?;
            }
            "compare" => goal.facts.add_gates(numbers, goal.netlist.to_mut(), budget)?,
            "equal" => return goal.facts.equal_bits(numbers, netlist, budget),
            "lemma" => goal.clauses.derive(netlist, numbers.rest(|numbers| numbers.lit(netlist))?, budget)?,
            "sat" => {
                let (old, new) = numbers.pair(netlist)?;
                goal.clauses.derive(netlist, vec![!old, new], budget)?;
                goal.clauses.derive(netlist, vec![old, !new], budget)?;
                return Ok(vec![(old, new)]);
            }
            "given" => {
                let (old, new) = numbers.pair(netlist)?;
                goal.clauses.derive(netlist, vec![!goal.violation, !old, new], budget)?;
                goal.clauses.derive(netlist, vec![!goal.violation, old, !new], budget)?;
                return Ok(vec![(old, new)]);
            }
            "keep" => {
                let (kept, merges) = (numbers.rest(|numbers| numbers.lit(netlist))?, std::mem::take(&mut goal.merges));
                let (mut netlist, map, hypothesis) = netlist.rebuild_keeping(goal.violation, &kept, merges, budget)?;
                let violation = map.get(goal.violation).ok_or(Fault::Invalid("the violation was lost"))?;
                let violation = netlist.and(violation, hypothesis);
                *goal = Goal::new(Cow::Owned(netlist), violation, false);
            }
            "suppose" => {
                let lit = numbers.lit(netlist)?;
                within(self.splits.len() + 1, MAX_OPEN_SPLITS)?;
                self.splits.push(Some(goal.supposing(!lit, budget)?));
                *goal = goal.supposing(lit, budget)?;
            }
            "exhaust" => {
                exhaust::check(netlist, goal.violation, budget)?;
                goal.violation = Lit::FALSE;
            }
            "fix" => {
                let (forced, conjuncts) = (numbers.rest(|numbers| numbers.lit(netlist))?, goal.conjuncts(budget)?);
                require(forced.iter().all(|lit| conjuncts.contains(lit)), "the violation does not force a literal")?;
                return Ok(forced.into_iter().map(|lit| (lit, Lit::TRUE)).collect());
            }
            "rebuild" | "lower" | "layer" => {
                let words = match keyword {
                    "lower" => Words::Lower,
                    "layer" => Words::Layer,
                    _ => Words::Keep,
                };
                let merges = std::mem::take(&mut goal.merges);
                *goal = goal.rebuilt(merges, words, budget)?;
            }
            "split" => {
                let lit = numbers.lit(netlist)?;
                require(matches!(netlist.gate(lit), Gate::Input(_)), "a split is not on an input")?;
                within(self.splits.len() + 1, MAX_OPEN_SPLITS)?;
                self.splits.push(Some(goal.case(!lit, budget)?));
                *goal = goal.case(lit, budget)?;
            }
            "closed" => {
                require(goal.violation == Lit::FALSE, "the case is not closed")?;
                // After the second case, its closed goal stands for the one that was split.
                if let Some(second) = self.splits.pop().ok_or(Fault::Invalid("no split is open"))? {
                    *goal = second;
                    self.splits.push(None);
                }
            }
            _ => return Err(Fault::Invalid("this is no step")),
        }
        Ok(Vec::new())
    }
}
