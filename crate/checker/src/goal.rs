//! The state of a proof, and what each step does to it.
//!
//! A goal is a netlist, a literal in it called the violation, and merges that wait for the next rebuild. Every step
//! keeps two things true. A merge holds on each input on which the violation is 1. And if the problem can be
//! violated, then so can the present goal or a case that is still to come. So when the violation is the constant 0
//! and no case is left, the problem is proved.

use crate::again::{Closed, Snapshot};
use crate::clauses::Clauses;
use crate::facts::{self, Circuit, Facts};
use crate::limits::MAX_WAITING_NODES;
use crate::numbers::Numbers;
use crate::{Checked, Fault, Subject, backward, cut, exhaust, invariant, lemma, module, require, rewrite, within};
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
    /// What each `closed` to come leads to, last first, and the goal that it shows to be closed, if one was remembered.
    waiting: Vec<(Waiting<'a>, Option<Snapshot>)>,
    waiting_nodes: usize,
    closed: Closed,
}

enum Waiting<'a> {
    /// The second case of a split, a part of the proof of an invariant, or the goal that then assumes it.
    Goal(Box<Goal<'a>>),
    /// Both cases are closed, and the second stands for the goal that was split.
    EndOfSplit,
}

impl<'a> Goal<'a> {
    fn new(netlist: Cow<'a, Netlist>, violation: Lit, is_original: bool) -> Self {
        let (merges, clauses, facts) = Default::default();
        Goal { netlist, violation, merges, clauses, facts, is_original, instance: None }
    }

    /// In nodes, with an allowance for the rest.
    fn size(&self) -> usize {
        self.netlist.node_count() + 1000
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
        Replay { subject, lemmas, budget, goal, waiting: Vec::new(), waiting_nodes: 0, closed: Closed::default() }
    }

    pub fn is_complete(&self) -> bool {
        self.goal.violation == Lit::FALSE && self.waiting.is_empty()
    }

    pub fn step(&mut self, line: &str) -> Checked {
        self.budget.spend(1 + line.len())?;
        let (keyword, mut numbers) = Numbers::of(line);
        for (old, new) in self.apply(keyword, &mut numbers)? {
            self.goal.merges.unite(&self.goal.netlist, old, new);
        }
        require(numbers.is_empty(), "the step has too many numbers")
    }

    fn put_aside(&mut self, goal: Goal<'a>) -> Checked {
        self.waiting_nodes += goal.size();
        self.waiting.push((Waiting::Goal(Box::new(goal)), None));
        within(self.waiting_nodes, MAX_WAITING_NODES)
    }

    fn split(&mut self, [first, second]: [Goal<'a>; 2]) -> Checked {
        self.goal = first;
        self.waiting.push((Waiting::EndOfSplit, None));
        self.put_aside(second)
    }

    /// The goal gets its hypothesis, and waits for the two problems that justify it.
    fn invariant(&mut self, numbers: &mut Numbers) -> Checked {
        let system = self.subject.system.ok_or(Fault::Invalid("the problem resumes no run"))?;
        // The inputs of those two problems are not the problem's, so neither may have an invariant of its own.
        require(self.waiting.is_empty(), "an invariant stands inside a split or another invariant")?;
        let invariant = invariant::read(system, numbers)?;
        self.budget.spend(system.first.netlist.node_count() + system.later.netlist.node_count())?;
        let netlist = self.goal.netlist.to_mut();
        let hypothesis = invariant.at_start(netlist);
        self.goal.violation = netlist.and(self.goal.violation, hypothesis);
        self.goal.clauses = Clauses::default();
        let [first, later] =
            [invariant::missed_at_first(system, &invariant), invariant::left_later(system, &invariant)]
                .map(|(netlist, violation)| Goal::new(Cow::Owned(netlist), violation, false));
        let assuming = std::mem::replace(&mut self.goal, first);
        self.put_aside(assuming)?;
        self.put_aside(later)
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
                let leaves = numbers.lits(netlist)?;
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
                let old = numbers.lits(netlist)?;
                let new = numbers.lits(netlist)?;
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
                let cases = [goal.supposing(lit, budget)?, goal.supposing(!lit, budget)?];
                self.split(cases)?;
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
                let cases = [goal.case(lit, budget)?, goal.case(!lit, budget)?];
                self.split(cases)?;
            }
            "closed" => {
                require(goal.violation == Lit::FALSE, "the case is not closed")?;
                let (next, remembered) = self.waiting.pop().ok_or(Fault::Invalid("no split is open"))?;
                if let Some(snapshot) = remembered {
                    self.waiting_nodes -= snapshot.0.node_count();
                    self.closed.add(snapshot);
                }
                if let Waiting::Goal(next) = next {
                    self.waiting_nodes -= next.size();
                    *goal = *next;
                }
            }
            "remember" => {
                let (_, remembered) = self.waiting.last_mut().ok_or(Fault::Invalid("no split is open"))?;
                budget.spend(netlist.node_count())?;
                self.waiting_nodes += netlist.node_count();
                self.waiting_nodes -=
                    remembered.replace((netlist.clone(), goal.violation)).map_or(0, |old| old.0.node_count());
                within(self.waiting_nodes, MAX_WAITING_NODES)?;
            }
            "again" => {
                budget.spend(2 * netlist.node_count())?;
                self.closed.check(numbers.below(usize::MAX)?, netlist, goal.violation)?;
                goal.violation = Lit::FALSE;
            }
            "invariant" => self.invariant(numbers)?,
            _ => return Err(Fault::Invalid("this is no step")),
        }
        Ok(Vec::new())
    }
}
