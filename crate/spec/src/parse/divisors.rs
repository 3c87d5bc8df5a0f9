//! Where a divisor is 0 and its quotient is used.
//!
//! Beside each statement, the parser builds one more expression, its fault: the number of the first `/` or `%` in it that
//! divides by 0, counted from 1, or else 0. An operand that `?:`, `&&` or `||` passes over has no fault.

use super::{Parsed, Parser, Value};
use crate::graph::Made;
use crate::{Graph, Id, Range};
use sumcarry_source::Pos;

impl Parser<'_> {
    pub(super) fn note_divisor(&mut self, divisor: Id, pos: Pos) -> Parsed<()> {
        let is_zero = self.make(pos, |graph| graph.not(divisor))?;
        if self.result.graph.range(is_zero) == &Range::point(0) {
            return Ok(());
        }
        self.result.divisions.push(pos);
        let number = self.result.divisions.len();
        let fault =
            self.make(pos, |graph| graph.constant(number).and_then(|number| graph.only_where(is_zero, number)))?;
        self.note_fault(Some(fault), pos)
    }

    pub(super) fn note_fault(&mut self, fault: Option<Id>, pos: Pos) -> Parsed<()> {
        self.fault = match (self.fault, fault) {
            (Some(earlier), Some(later)) => Some(self.make(pos, |graph| first(graph, earlier, later))?),
            (earlier, later) => earlier.or(later),
        };
        Ok(())
    }

    /// Reads an operand that is used only where the truth of `condition` is `wanted`.
    pub(super) fn guarded(
        &mut self,
        condition: Id,
        wanted: bool,
        read: impl FnOnce(&mut Self) -> Parsed<Value>,
    ) -> Parsed<Value> {
        let (pos, outer) = (self.peek().pos, self.fault.take());
        let value = self.nested(read)?;
        if let Some(inner) = std::mem::replace(&mut self.fault, outer) {
            let is_used = self.make(pos, |graph| graph.has_truth(condition, wanted))?;
            let fault = self.make(pos, |graph| graph.only_where(is_used, inner))?;
            self.note_fault(Some(fault), pos)?;
        }
        Ok(value)
    }

    /// An assumption that divides by 0 rules nothing out: `assume a / d == 3` does not hide `d == 0`.
    pub(super) fn settle_fault(&mut self, first_assumption: usize, pos: Pos) -> Parsed<()> {
        let Some(fault) = self.fault.take() else { return Ok(()) };
        self.result.assumptions[first_assumption..].iter_mut().for_each(|assumption| assumption.fault = Some(fault));
        let all = self.result.fault.map_or(Ok(fault), |all| self.make(pos, |graph| first(graph, all, fault)))?;
        self.result.fault = Some(all);
        Ok(())
    }
}

fn first(graph: &mut Graph, earlier: Id, later: Id) -> Made {
    if earlier == later { Ok(earlier) } else { graph.choice(earlier, earlier, later) }
}
