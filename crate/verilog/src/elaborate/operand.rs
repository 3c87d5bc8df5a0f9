//! The operands of operators: signals, numbers, braces, casts and sets.

use super::Elaborator;
use super::scope::Entity;
use super::shape::Shape;
use super::types::{Layout, TypeId};
use crate::ast::{Binary, Choice, Comparison, Expr, ExprId, List, Matching, Unary};
use crate::literal::{Literal, Logic};
use crate::logic::integer_bits;
use crate::{Outcome, codes};
use sumcarry_netlist::Lit;

impl Elaborator<'_> {
    /// The variable, first bit and type of `name` or `name[3]`. Netlists hold little else, so these skip all the rest.
    #[inline]
    pub(super) fn plain_signal(&mut self, id: ExprId) -> Option<(u32, u32, TypeId)> {
        let expr = self.arena.expr(id);
        let (Expr::Name(name) | Expr::NameAt(name, _)) = expr else { return None };
        let (Entity::Variable(index), _) = self.find(name)? else { return None };
        let ty = self.body.variables[index as usize].ty;
        match (expr, self.types[ty].layout) {
            (Expr::NameAt(_, at), Layout::Array(dimension, element)) => {
                Some((index, dimension.offset(at.into())? as u32 * self.types[element].width, element))
            }
            (Expr::NameAt(..), _) | (_, Layout::Real) => None,
            _ => Some((index, 0, ty)),
        }
    }

    /// The lowest bit of a few bitwise operators on plain signals, outside any block. It needs no widths or signs, which
    /// spares a netlist half of its work.
    pub(super) fn plain_gates(&mut self, id: ExprId, depth: usize) -> Option<Lit> {
        match self.arena.expr(id) {
            Expr::Unary(Unary::Invert, operand) => Some(!self.plain_gates(operand, depth.checked_sub(1)?)?),
            Expr::Binary(Binary::Bitwise(operator), left, right) => {
                let depth = depth.checked_sub(1)?;
                let (left, right) = (self.plain_gates(left, depth)?, self.plain_gates(right, depth)?);
                Some(self.body.logic.bitwise(operator, left, right))
            }
            _ => {
                let (index, offset, _) = self.plain_signal(id)?;
                let variable = &mut self.body.variables[index as usize];
                variable.is_read = true;
                Some(Lit::of((variable.first + offset) as usize))
            }
        }
    }

    /// Pushes an operand, extended to its context.
    #[inline]
    pub(super) fn push_operand(&mut self, id: ExprId, context: Shape) -> Outcome<()> {
        let start = self.bits.len();
        if let Some((variable, offset, ty)) = self.plain_signal(id) {
            self.read_variable(variable, offset, self.types[ty].width, self.arena.pos(id))?;
        } else {
            match self.arena.expr(id) {
                Expr::Integer(value) => self.bits.extend(integer_bits(value.into(), context.width)),
                Expr::Fill(logic) => self.bits.resize(start + context.width as usize, self.body.logic.logic(logic)),
                Expr::Literal(index) => self.push_literal(&self.arena.literals[index as usize], context.width),
                _ => {
                    self.check_stream(id, context.width)?;
                    self.nested(self.arena.pos(id), |this| this.push_compound(id))?;
                }
            }
        }
        if self.bits.len() != start + context.width as usize {
            self.resize(start, context.width, context.signed);
        }
        Ok(())
    }

    /// A stream fills a wider target from the left, unlike every other value, and not all tools know that.
    #[inline]
    pub(super) fn check_stream(&mut self, id: ExprId, width: u32) -> Outcome<()> {
        if matches!(self.arena.expr(id), Expr::Reversal(..)) && self.shape(id)?.width != width {
            return Err(self.unsupported(self.arena.pos(id), "a stream whose width is not its target's"));
        }
        Ok(())
    }

    /// An `x` or `z` that leads a number without a size fills its whole context.
    pub(super) fn push_literal(&mut self, literal: &Literal, context: u32) {
        let (logic, start) = (&mut self.body.logic, self.bits.len());
        let mut last = (Logic::Zero, Lit::FALSE);
        for &bit in &literal.bits {
            last = if bit == last.0 { last } else { (bit, logic.logic(bit)) };
            self.bits.push(last.1);
        }
        let padding = if literal.padding == Logic::Zero { Lit::FALSE } else { logic.logic(literal.padding) };
        let width = if literal.sized || padding == Lit::FALSE { literal.width } else { context.max(literal.width) };
        self.bits.resize(start + width as usize, padding);
    }

    fn push_compound(&mut self, id: ExprId) -> Outcome<()> {
        let (pos, start) = (self.arena.pos(id), self.bits.len());
        match self.arena.expr(id) {
            Expr::Concatenation(parts) => self.push_parts(parts),
            Expr::Replication(count, parts) => {
                let count = self.replication_count(count)?;
                if count > 0 {
                    self.push_parts(parts)?;
                    let once = start..self.bits.len();
                    self.checked_width(count.saturating_mul(once.len() as u64), pos)?;
                    (1..count)
                        .take_while(|_| !once.is_empty())
                        .for_each(|_| self.bits.extend_from_within(once.clone()));
                }
                Ok(())
            }
            Expr::Reversal(size, parts) => {
                let size = match size.present().map(|size| self.as_type(size)).transpose()? {
                    None => 1,
                    Some(Some(ty)) => self.types[ty].width.into(),
                    Some(None) => self.constant_integer(size)?.min(i32::MAX.into()),
                };
                if size < 1 {
                    let message = format!("a stream in slices of {size} bits");
                    return Err(self.error(codes::BAD_SELECT, pos, message, "Their size must be positive."));
                }
                self.push_parts(parts)?;
                let forwards = self.bits.split_off(start);
                self.bits.extend(forwards.chunks(size as usize).rev().flatten());
                Ok(())
            }
            Expr::SignCast(_, operand) => self.push_self(operand).map(drop),
            Expr::Cast(target, operand) => {
                let ty = self.cast_type(target, operand)?;
                self.push_as(operand, ty)?;
                self.make_two_state(start, ty);
                Ok(())
            }
            Expr::Inside(subject, set) => {
                let mut any = Lit::FALSE;
                for &member in self.arena.list(set) {
                    let shape = self.integral_shape(subject)?.join(self.member_shape(member)?);
                    self.evaluate(subject, shape)?;
                    let matched = self.matches(start, shape, member, Matching::Wildcard)?;
                    self.bits.truncate(start);
                    any = self.body.logic.or(any, matched);
                }
                self.bits.push(any);
                Ok(())
            }
            Expr::Call(callee, arguments) => self.call(callee, arguments, true),
            Expr::SystemCall(name, arguments) => self.push_system(name, arguments, pos),
            _ => {
                let place = self.place(id)?;
                self.push_place(&place, pos)
            }
        }
    }

    /// A two-state type makes 0 of `x` and `z`. That is known only of those that the text writes: any other undefined
    /// bit may have a value in a simulator, and so stays undefined.
    pub(super) fn make_two_state(&mut self, start: usize, ty: TypeId) {
        if self.types[ty].two_state {
            let logic = &mut self.body.logic;
            for bit in self.bits[start..].iter_mut().take(self.types[ty].width as usize) {
                *bit = if matches!(logic.logic_of(*bit), Logic::X | Logic::Z) { Lit::FALSE } else { logic.gated(*bit) };
            }
        }
    }

    fn push_parts(&mut self, parts: List) -> Outcome<()> {
        for &part in self.arena.list(parts).iter().rev() {
            let is_unsized = match self.arena.expr(part) {
                Expr::Literal(index) => !self.arena.literals[index as usize].sized,
                expr => matches!(expr, Expr::Integer(_)),
            };
            if is_unsized {
                let message = "a number without a size takes 32 bits of this concatenation";
                self.warn(codes::NUMBER_SIZE, self.arena.pos(part), message, "Give it a size, as in 1'b0.");
            }
            let shape = self.integral_shape(part)?;
            self.evaluate(part, shape)?;
        }
        Ok(())
    }

    /// The shape of a value, or of both ends of a range.
    fn member_shape(&mut self, member: ExprId) -> Outcome<Shape> {
        let (low, high) = self.arena.pair(member);
        if let Expr::Name(_) | Expr::Scoped(..) = self.arena.expr(low) {
            let ty = self.type_of(low)?;
            if self.types[ty].unpacked {
                return Err(self.unsupported(self.arena.pos(low), "an array as a set"));
            }
        }
        let shape = self.integral_shape(low)?;
        Ok(if high == ExprId::NONE { shape } else { shape.join(self.integral_shape(high)?) })
    }

    /// Whether the value at `subject`, which is the top of the stack, matches a value or lies in a range.
    fn matches(&mut self, subject: usize, shape: Shape, member: ExprId, matching: Matching) -> Outcome<Lit> {
        let top = self.bits.len();
        let compare = |this: &mut Self, comparison, other| {
            this.evaluate(other, shape)?;
            let result = this.body.logic.compare(comparison, &this.bits[subject..top], &this.bits[top..], shape.signed);
            this.bits.truncate(top);
            Ok(result)
        };
        match self.arena.pair(member) {
            (value, ExprId::NONE) => compare(self, Comparison::Equal(matching), value),
            (low, high) => {
                let above = compare(self, Comparison::GreaterOrEqual, low)?;
                let below = compare(self, Comparison::LessOrEqual, high)?;
                Ok(self.body.logic.and(above, below))
            }
        }
    }

    /// For each item of a `case`, whether it matches. Ends after one that surely does, unless no two may match.
    pub(super) fn case_matches<Body>(
        &mut self,
        subject: ExprId,
        matching: Matching,
        choice: &Choice<List, Body>,
    ) -> Outcome<Vec<Lit>> {
        let (arena, start) = (self.arena, self.bits.len());
        let mut shape = self.integral_shape(subject)?;
        for &member in choice.arms.iter().flat_map(|(members, _)| arena.list(*members)) {
            shape = shape.join(self.member_shape(member)?);
        }
        self.evaluate(subject, shape)?;
        let mut found = Vec::with_capacity(choice.arms.len());
        self.speculation += 1;
        for (members, _) in &choice.arms {
            let mut any = Lit::FALSE;
            for &member in arena.list(*members) {
                let matched = self.matches(start, shape, member, matching)?;
                any = self.body.logic.or(any, matched);
            }
            found.push(any);
            if any == Lit::TRUE && !choice.promise.is_parallel {
                break;
            }
        }
        self.speculation -= 1;
        self.bits.truncate(start);
        Ok(found)
    }
}
