//! Delays. Logic is read as if it had none, which is what a simulator settles to, but for the cases found here.

use super::Elaborator;
use super::assign::Mode;
use super::state::Timing;
use crate::ast::Delay;
use crate::{Outcome, codes};
use rustc_hash::FxHashMap;
use std::ops::Range;
use sumcarry_netlist::Lit;
use sumcarry_source::Pos;

/// Those that the running item has met.
#[derive(Default)]
pub(super) struct Delays {
    /// That of the assignment that is being made.
    pub present: Delay,
    /// The last statement at which the block has waited.
    pub waited: Option<Pos>,
    /// By variable, the delay of its last `<=` that had one.
    scheduled: FxHashMap<u32, Delay>,
}

impl Elaborator<'_> {
    #[inline]
    pub(super) fn with_delay<T>(&mut self, delay: Delay, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.body.state.delays.present, delay);
        let result = work(self);
        self.body.state.delays.present = outer;
        result
    }

    /// The block stops here for some time.
    pub(super) fn wait(&mut self, pos: Pos) {
        self.body.state.delays.waited = Some(pos);
        if self.body.state.timing == Timing::Combinational && !self.body.state.watch.reads.is_empty() {
            let message =
                "this block waits here after it has read signals, and a simulator misses what changes meanwhile";
            self.warn(
                codes::DELAY,
                pos,
                message,
                "Delays are ignored, as in synthesis. Remove it, or write `<= #delay`.",
            );
        }
    }

    #[cold]
    pub(super) fn read_after_wait(&mut self, variable: u32, wait: Pos) {
        let name = self.text(self.body.variables[variable as usize].name);
        let message =
            format!("after this delay a simulator reads `{name}` as it is then, and not as it was at the edge");
        self.warn(codes::DELAY, wait, message, "Delays are ignored, as in synthesis. Remove it, or write `<= #delay`.");
    }

    /// To be called before some bits of a variable are written.
    #[inline]
    pub(super) fn time_write(&mut self, variable: u32, bits: Range<u32>, mode: Mode, pos: Pos) -> Outcome<()> {
        let (timing, delays) = (self.body.state.timing, &self.body.state.delays);
        let is_delayed = delays.present != Delay::NONE || delays.waited.is_some();
        if timing == Timing::Initial && delays.waited.is_some() {
            return Err(self.unsupported(pos, "an assignment after a delay in an `initial` block"));
        } else if timing == Timing::Initial && is_delayed {
            let message = "this is read as a first value, but a simulator assigns it later";
            self.warn(codes::DELAY, pos, message, "Remove the delay.");
        }
        if is_delayed || mode == Mode::Nonblocking && timing == Timing::Combinational {
            let first = self.body.variables[variable as usize].first;
            self.note_late(first + bits.start..first + bits.end, pos);
        }
        if mode == Mode::Nonblocking {
            self.check_overtaking(variable, bits, pos);
        } else if timing == Timing::Clocked {
            self.watch_write(variable);
        }
        Ok(())
    }

    pub(super) fn note_late(&mut self, nodes: Range<u32>, pos: Pos) {
        match self.body.logic.module.late.last_mut() {
            Some((known, last)) if *last == pos && nodes.start <= known.end && known.start <= nodes.end => {
                *known = known.start.min(nodes.start)..known.end.max(nodes.end);
            }
            _ => self.body.logic.module.late.push((nodes, pos)),
        }
    }

    /// Of two `<=` to one bit the second wins, unless the first has the longer delay.
    fn check_overtaking(&mut self, index: u32, bits: Range<u32>, pos: Pos) {
        let (variable, delays) = (self.body.variables[index as usize], &mut self.body.state.delays);
        let (present, earlier) = (delays.present, delays.scheduled.get(&index).copied());
        if present != Delay::NONE {
            delays.scheduled.insert(index, present);
        }
        if earlier.is_some_and(|earlier| earlier != present)
            && let Some(address) = variable.nonblocking
            && self.body.state.slots(address + bits.start, bits.len() as u32).iter().any(|slot| slot.0 != Lit::FALSE)
        {
            let name = self.text(variable.name);
            let message = format!("`{name}` is assigned above with another delay, so in a simulator that may win");
            self.warn(codes::DELAY, pos, message, "Delays are ignored, as in synthesis. Give both the same one.");
        }
    }
}
