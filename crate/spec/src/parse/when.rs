//! `when condition: claim`.
//!
//! It makes two claims. One is that the condition holds in some cycle. In the other, an output with no cycle stands for
//! `done@1 ? p@1 : done@2 ? p@2 : ... : p@n`, which is its value in the first such cycle.

use super::port::Untimed;
use super::{Equation, Parsed, Parser, cycle_number, wording};
use crate::{Id, codes};
use std::rc::Rc;
use sumcarry_source::{Diagnostic, Pos};

/// Each cycle of a `when`, and its condition in that cycle.
pub type Waiting = Rc<[(u32, Id)]>;

impl Parser<'_> {
    /// The ranges of the condition are `count` cycles long.
    #[inline(never)]
    pub(super) fn when(&mut self, count: u32, pos: Pos) -> Parsed<()> {
        let mut cycles = Vec::new();
        for step in 0..count {
            (self.next, self.step) = (1, step);
            self.charge_statement()?;
            let condition = self.expression()?;
            self.output_claimed |= condition.reads.output;
            cycles.push((self.first_cycle_of_condition(pos)? + step, self.truth(condition, pos)?));
        }
        let written = wording::text(&self.tokens[1..self.next], self.unrolling.shift(), None, usize::MAX);
        self.expect(":")?;
        let (waiting, first_claim) = (Waiting::from(cycles), self.result.claims.len());
        (self.step, self.last_and, self.untimed) = (0, None, Untimed::When(waiting.clone()));
        match self.at_keyword("assert") {
            true => self.expect("assert").and_then(|()| self.assertion(pos))?,
            false => self.claim()?,
        }
        for claim in &mut self.result.claims[first_claim..] {
            (claim.pos, claim.waiting) = (pos, Some(waiting.clone()));
        }

        let one = self.make(pos, |graph| graph.constant(1))?;
        let never = self.make(pos, |graph| graph.constant(0))?;
        let arrives = self.make(pos, |graph| {
            waiting.iter().rev().try_fold(never, |later, &(_, condition)| graph.choice(condition, one, later))
        })?;
        if self.result.claims.iter().all(|claim| (claim.left, claim.right) != (arrives, one)) {
            let label = if count == 1 { written } else { format!("{written} in some cycle") };
            self.result.claims.push(Equation { has_cycle: true, ..Equation::new(label, [arrives, one], 1, pos) });
        }
        Ok(())
    }

    /// Where the first range of the condition begins, or else its one cycle. The condition has just been read.
    fn first_cycle_of_condition(&self, pos: Pos) -> Parsed<u32> {
        let marks = || (1..self.next).filter(|&index| self.tokens[index].text == "@");
        let Some(at) = marks().find(|&index| self.tokens[index + 2].text == "..").or(marks().next()) else {
            let error = Diagnostic::error(codes::CYCLE, pos, "`when` needs the cycles in which to wait");
            return Err(Some(error.with_help("Write them as in `when done@1..40: p = a@0 * b@0`.")));
        };
        Ok(cycle_number(self.tokens[at + 1])? + self.unrolling.shift())
    }
}
