//! The values of signals just before an edge, and in earlier cycles: `$past` and its kin.

use super::Elaborator;
use super::control::Region;
use super::shape::Shape;
use super::state::{Mark, Timing, UNASSIGNED};
use crate::ast::{Comparison, ExprId, Matching};
use crate::limits::MAX_CHECK_DEPTH;
use crate::{Failed, Outcome, codes};
use sumcarry_netlist::{Lit, Op, Register};
use sumcarry_source::Pos;

/// The [`Register::block`] of every register that assertions add.
pub(super) const MONITOR_BLOCK: u32 = sumcarry_netlist::Register::MONITOR_BLOCK;

impl Elaborator<'_> {
    pub(super) fn monitor_register(&mut self, data: Lit, clock: Lit, initial: Option<bool>) -> Lit {
        let (logic, reset, reset_value) = (&mut self.body.logic, Lit::FALSE, Lit::FALSE);
        let register = Register { clock, data, reset, reset_value, initial, block: MONITOR_BLOCK, is_blocking: false };
        logic.module.registers.push(register);
        logic.push(Op::Register(logic.module.registers.len() as u32 - 1))
    }

    /// A bit as it was one edge ago. All who ask share one register, so they also agree before the first edge.
    pub(super) fn delayed(&mut self, bit: Lit, clock: Lit, initial: Option<bool>) -> Lit {
        if bit.as_constant().is_some_and(|value| initial.is_none_or(|initial| initial == value)) {
            return bit;
        }
        let is_inverted = initial.is_none() && bit.is_negated();
        let key = (bit ^ is_inverted, clock, initial);
        let known = self.body.checks.history.get(&key).copied();
        let register = known.unwrap_or_else(|| self.monitor_register(key.0, clock, initial));
        self.body.checks.history.insert(key, register);
        register ^ is_inverted
    }

    /// Runs `work` on the values that variables had before the running block assigned them, but for loop counters.
    /// It leaves no trace in that block.
    pub(super) fn sampled<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let (is_in_loop, state) = (self.is_running(Region::Loop), &self.body.state);
        let (mark, mut hidden) = (state.mark(), state.changes(Mark::START));
        self.work += state.writes_since(Mark::START) as u64;
        hidden.retain_mut(|(address, slot)| {
            let (variable, first) = state.owner(*address);
            let width = self.types[self.body.variables[variable as usize].ty].width;
            *slot = UNASSIGNED;
            !(is_in_loop && width == 32 && state.integer_at(first).is_some())
        });
        let state = &mut self.body.state;
        state.apply(&hidden);
        let (watch, delays) = (std::mem::take(&mut state.watch), std::mem::take(&mut state.delays));
        let timing = std::mem::replace(&mut state.timing, Timing::Clocked);
        self.speculation += 1;
        let result = work(self)?;
        self.speculation -= 1;
        let state = &mut self.body.state;
        (state.watch, state.delays, state.timing) = (watch, delays, timing);
        state.roll_back(mark);
        Ok(result)
    }

    pub(super) fn sampled_shape(&mut self, name: &str, arguments: &[ExprId], pos: Pos) -> Outcome<Shape> {
        match (name, arguments) {
            ("$past", &[operand] | &[operand, _]) | ("$sampled", &[operand]) => self.integral_shape(operand),
            (_, [_]) => Ok(Shape::BIT),
            ("$past", [_, ..]) => Err(self.unsupported_form(pos, "`$past` with a gating expression")),
            _ => Err(self.error(codes::BAD_CALL, pos, format!("wrong arguments for {name}"), "Give it one.")),
        }
    }

    /// The call has passed [`Self::sampled_shape`].
    #[inline(never)]
    pub(super) fn push_sampled(&mut self, name: &str, operand: ExprId, rest: &[ExprId], pos: Pos) -> Outcome<()> {
        if self.wants_constant {
            return Err(self.not_constant(pos));
        }
        let cycles = rest.first().and_then(|id| id.present()).map_or(Ok(1), |id| self.cycle_count(id, 1))?;
        let start = self.bits.len();
        self.sampled(|this| this.push_self(operand))?;
        if name == "$sampled" {
            return Ok(());
        }
        let clock = self.body.state.clock.ok_or_else(|| self.no_clock(pos, name))?;
        let now = self.bits.split_off(start);
        let width = if matches!(name, "$rose" | "$fell") { now.len().min(1) } else { now.len() };
        const COST_OF_A_REGISTER: usize = 16;
        self.reserve((width * COST_OF_A_REGISTER).saturating_mul(cycles))?;
        let past = |&bit: &Lit| (0..cycles).fold(bit, |bit, _| self.delayed(bit, clock, None));
        let (past, logic): (Vec<Lit>, _) = (now[..width].iter().map(past).collect(), &mut self.body.logic);
        match (name, &past[..]) {
            ("$past", _) => self.bits.extend(past),
            ("$rose", &[was]) => self.bits.push(logic.and(now[0], !was)),
            ("$fell", &[was]) => self.bits.push(logic.and(!now[0], was)),
            _ => {
                let is_stable = logic.compare(Comparison::Equal(Matching::Logical), &now, &past, false);
                self.bits.push(is_stable ^ (name != "$stable"));
            }
        }
        Ok(())
    }

    pub(super) fn cycle_count(&mut self, id: ExprId, least: usize) -> Outcome<usize> {
        let (count, pos) = (self.constant_integer(id)?, self.arena.pos(id));
        if count < least as i64 {
            let message = format!("this number of cycles is {count}, and must be at least {least}");
            return Err(self.error(codes::BAD_SELECT, pos, message, "Check the parameters."));
        }
        if count > MAX_CHECK_DEPTH as i64 { Err(self.too_long(pos)) } else { Ok(count as usize) }
    }

    pub(super) fn too_long(&mut self, pos: Pos) -> Failed {
        let message = format!("this assertion looks back more than {MAX_CHECK_DEPTH} cycles");
        self.error(codes::LIMIT, pos, message, "Count the cycles in a register, and assert something of that.")
    }

    pub(super) fn no_clock(&mut self, pos: Pos, what: &str) -> Failed {
        let help = "Begin the property with `@(posedge clk)`, or put it in a clocked block.";
        self.error(codes::BAD_CLOCK, pos, format!("{what} has no clock here"), help)
    }
}
