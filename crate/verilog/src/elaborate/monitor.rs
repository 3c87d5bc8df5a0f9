//! The circuit that watches a property.
//!
//! It has no feedback. It keeps the last few values of each expression, and judges each attempt that may still be open
//! afresh in every cycle: the one that began now, the one that began a cycle ago, and so on. An attempt has failed once
//! it could not hold even if every expression were true from then on, and is reported in the first such cycle.
//! For `a |-> ##[1:2] b` all but the oldest attempt fold away, and what is left is `a@-2 & !b@-1 & !b@0`.

use super::Elaborator;
use crate::Outcome;
use crate::ast::Junction;
use rustc_hash::FxHashMap;
use sumcarry_netlist::Lit;

/// A property whose expressions are bits and whose bounds are numbers.
pub(super) enum Term {
    Bit(Lit),
    Not(Box<Term>),
    Repeat((usize, usize), Box<Term>),
    Join(Junction<(usize, usize)>, Box<[Term; 2]>),
}

impl Term {
    pub fn is_sequence(&self) -> bool {
        match self {
            Term::Not(_) | Term::Join(Junction::Implies(_), _) => false,
            Term::Join(Junction::And | Junction::Or, sides) => sides.iter().all(Term::is_sequence),
            _ => true,
        }
    }

    /// The most cycles from its first to its last.
    pub fn span(&self) -> usize {
        match self {
            Term::Bit(_) => 0,
            Term::Not(inner) => inner.span(),
            Term::Repeat((_, most), inner) => inner.span().saturating_add(1).saturating_mul(*most) - 1,
            Term::Join(Junction::Delay((_, gap)) | Junction::Implies(gap), sides) => {
                sides[0].span().saturating_add(*gap).saturating_add(sides[1].span())
            }
            Term::Join(_, sides) => sides[0].span().max(sides[1].span()),
        }
    }
}

/// For each cycle of an attempt, counted from its first, whether something happens then.
type Cycles = Vec<Lit>;

struct Monitor<'e, 'a> {
    elaborator: &'e mut Elaborator<'a>,
    clock: Lit,
    span: usize,
    /// How many cycles ago the attempt that is being judged began.
    age: usize,
    /// How many of its cycles are taken as known.
    known: usize,
    gates: FxHashMap<(Lit, Lit), Lit>,
}

impl Elaborator<'_> {
    /// Whether no attempt fails in this cycle, and whether one begins to ask something. One starts whenever `starts` is 1.
    pub(super) fn monitor(&mut self, property: &Term, clock: Lit, starts: Lit, disabled: Lit) -> Outcome<(Lit, Lit)> {
        let span = property.span();
        let mut monitor = Monitor { elaborator: self, clock, span, age: 0, known: 0, gates: FxHashMap::default() };
        let (mut is_open, mut fails, mut arises) = (starts, Lit::FALSE, Lit::FALSE);
        for age in 0..=span {
            if age > 0 {
                is_open = monitor.elaborator.delayed(is_open, clock, Some(false));
            }
            is_open = monitor.and(is_open, !disabled);
            (monitor.age, monitor.known) = (age, age);
            let could_hold = monitor.holds(property, 0, true)?;
            monitor.known = age + 1;
            let can_hold = monitor.holds(property, 0, true)?;
            let is_lost = if can_hold == could_hold { Lit::FALSE } else { monitor.and(could_hold, !can_hold) };
            let asks = monitor.asks(property, 0)?;
            fails = monitor.or_both(fails, is_open, is_lost);
            arises = monitor.or_both(arises, is_open, asks);
        }
        Ok((!fails, arises))
    }
}

impl Monitor<'_, '_> {
    fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let logic = &mut self.elaborator.body.logic;
        if a.is_constant() || b.is_constant() {
            return logic.and(a, b);
        }
        *self.gates.entry((a, b)).or_insert_with(|| logic.and(a, b))
    }

    /// `any | a & b`
    fn or_both(&mut self, any: Lit, a: Lit, b: Lit) -> Lit {
        let both = self.and(a, b);
        !self.and(!any, !both)
    }

    /// The value of an expression in a cycle of the attempt, or `future` if that cycle is not known.
    fn value(&mut self, bit: Lit, cycle: usize, future: bool) -> Lit {
        if cycle >= self.known {
            return Lit::constant(future);
        }
        (cycle..self.age)
            .take_while(|_| !bit.is_constant())
            .fold(bit, |bit, _| self.elaborator.delayed(bit, self.clock, Some(false)))
    }

    /// With `future`, whether a property that begins in this cycle can still hold; without, whether it surely does.
    fn holds(&mut self, term: &Term, start: usize, future: bool) -> Outcome<Lit> {
        Ok(match term {
            Term::Not(inner) => !self.holds(inner, start, !future)?,
            Term::Join(Junction::Implies(gap), sides) => {
                let mut fails = Lit::FALSE;
                for (end, matched) in happening(self.ends_from(&sides[0], start, !future)?) {
                    let follows = self.holds(&sides[1], end + gap, future)?;
                    fails = self.or_both(fails, matched, !follows);
                }
                !fails
            }
            Term::Join(junction @ (Junction::And | Junction::Or), sides) => {
                let is_or = matches!(junction, Junction::Or);
                let (left, right) = (self.holds(&sides[0], start, future)?, self.holds(&sides[1], start, future)?);
                self.and(left ^ is_or, right ^ is_or) ^ is_or
            }
            _ => {
                let ends = self.ends_from(term, start, future)?;
                if ends.contains(&Lit::TRUE) {
                    return Ok(Lit::TRUE);
                }
                ends.into_iter().fold(Lit::FALSE, |any, end| self.or_both(any, end, Lit::TRUE))
            }
        })
    }

    /// Whether some part of a property that is no antecedent begins in the present cycle.
    fn asks(&mut self, term: &Term, start: usize) -> Outcome<Lit> {
        let mut any = Lit::FALSE;
        match term {
            Term::Join(Junction::Implies(gap), sides) => {
                for (end, matched) in happening(self.ends_from(&sides[0], start, false)?) {
                    let asks = self.asks(&sides[1], end + gap)?;
                    any = self.or_both(any, matched, asks);
                }
            }
            Term::Join(Junction::And | Junction::Or, sides) => {
                let (left, right) = (self.asks(&sides[0], start)?, self.asks(&sides[1], start)?);
                any = self.or_both(left, right, Lit::TRUE);
            }
            _ => any = Lit::constant(start == self.age),
        }
        Ok(any)
    }

    fn never(&self) -> Cycles {
        vec![Lit::FALSE; self.span + 1]
    }

    fn ends_from(&mut self, sequence: &Term, start: usize, future: bool) -> Outcome<Cycles> {
        let mut starts = self.never();
        starts[start] = Lit::TRUE;
        self.ends(sequence, starts, future)
    }

    /// Adds to `all` what happens `least..=most` cycles after any of `earlier`.
    fn add_later(&mut self, all: &mut Cycles, earlier: Cycles, (least, most): (usize, usize)) -> Outcome<()> {
        for (cycle, happens) in happening(earlier) {
            self.elaborator.spend(most - least + 1)?;
            for later in all.iter_mut().take(cycle + most + 1).skip(cycle + least) {
                *later = self.or_both(*later, happens, Lit::TRUE);
            }
        }
        Ok(())
    }

    /// When the matches of a sequence end that begin at any of `starts`.
    fn ends(&mut self, sequence: &Term, mut starts: Cycles, future: bool) -> Outcome<Cycles> {
        self.elaborator.spend(self.span + 1)?;
        let mut all = self.never();
        match sequence {
            &Term::Bit(bit) => {
                for (cycle, started) in happening(starts) {
                    self.elaborator.spend(self.age)?;
                    let value = self.value(bit, cycle, future);
                    all[cycle] = self.and(started, value);
                }
            }
            Term::Repeat((least, most), inner) => {
                for count in 1..=*most {
                    let ends = self.ends(inner, std::mem::replace(&mut starts, self.never()), future)?;
                    self.add_later(&mut starts, ends.clone(), (1, 1))?;
                    if count >= *least {
                        self.add_later(&mut all, ends, (0, 0))?;
                    }
                }
            }
            Term::Join(Junction::Delay(range), sides) => {
                let ends = self.ends(&sides[0], starts, future)?;
                self.add_later(&mut all, ends, *range)?;
                all = self.ends(&sides[1], all, future)?;
            }
            Term::Join(Junction::Or, sides) => {
                all = self.ends(&sides[0], starts.clone(), future)?;
                let others = self.ends(&sides[1], starts, future)?;
                self.add_later(&mut all, others, (0, 0))?;
            }
            // Both sides of `and` and of `throughout` must have the same start.
            Term::Join(junction, sides) => {
                for (start, started) in happening(starts) {
                    let right = self.ends_from(&sides[1], start, future)?;
                    if let (Junction::Throughout, &Term::Bit(bit)) = (junction, &sides[0]) {
                        let mut so_far = started;
                        for cycle in start..=start + sides[1].span() {
                            let value = self.value(bit, cycle, future);
                            so_far = self.and(so_far, value);
                            all[cycle] = self.or_both(all[cycle], so_far, right[cycle]);
                        }
                        continue;
                    }
                    let left = self.ends_from(&sides[0], start, future)?;
                    for (first, last) in [(&left, &right), (&right, &left)] {
                        let mut has_ended = Lit::FALSE;
                        for cycle in start..=self.span {
                            has_ended = self.or_both(has_ended, started, first[cycle]);
                            all[cycle] = self.or_both(all[cycle], has_ended, last[cycle]);
                        }
                    }
                }
            }
            Term::Not(_) => unreachable!("only a sequence stands where one is needed"),
        }
        Ok(all)
    }
}

fn happening(cycles: Cycles) -> impl Iterator<Item = (usize, Lit)> {
    cycles.into_iter().enumerate().filter(|&(_, happens)| happens != Lit::FALSE)
}
