//! Inputs, registers and latches at each moment of the [timeline](super::timeline).
//!
//! Where simulators could differ from one another, or from the hardware, a register is undefined: if its data changes
//! in the instant of its edge, if its clock net may glitch, and if its asynchronous load would follow a change.

use super::walk::{Attempt, Task};
use super::{Bit, Flattener};
use crate::{Latch, Lit, Origin, Register, Undefined};

const NEVER: Bit = Bit { value: Lit::FALSE, undefined: Lit::FALSE };

impl Task {
    fn earlier(self, moments: u32) -> Task {
        Task { moment: self.moment - moments, ..self }
    }

    fn own(self) -> Lit {
        Lit::of(self.node as usize)
    }
}

impl Flattener<'_> {
    pub(super) fn top_input(&mut self, moment: u32, index: u32) -> Bit {
        let at = |moment: u32| match self.timeline.stimulus(moment) {
            Some((cycle, clock)) => {
                Bit::defined(self.port_inputs[cycle][index as usize].unwrap_or(Lit::constant(clock)))
            }
            // The clocks are low, and are no part of the state.
            None => {
                let origin = Origin(self.design.modules[self.top].inputs[index as usize]);
                self.state_inputs.get(&origin).copied().unwrap_or(NEVER)
            }
        };
        if !self.timeline.is_transition(moment) {
            return at(moment);
        }
        let (before, after) = (at(moment - 1), at(moment + 1));
        self.agreed(before, after)
    }

    /// The first bit, but undefined where the two differ.
    fn agreed(&mut self, a: Bit, b: Bit) -> Bit {
        let differ = self.netlist.xor(a.value, b.value);
        Bit { value: a.value, undefined: self.netlist.any([differ, a.undefined, b.undefined]) }
    }

    #[inline(never)]
    pub(super) fn register(&mut self, task: Task, register: &Register) -> Attempt {
        if !self.clocked {
            return Ok(self.first_value(task, None, Undefined::State));
        }
        if let Some(resumed) = self.resumed_value(task) {
            return Ok(resumed);
        }
        if self.timeline.is_transition(task.moment) {
            let before = self.read(task.earlier(1), task.own())?;
            let after = self.read(Task { moment: task.moment + 1, ..task }, task.own())?;
            return Ok(self.agreed(before, after));
        }
        let reset = self.read(task, register.reset)?;
        self.choose(reset, |this| this.reset_value(task, register, reset), |this| this.clocked_value(task, register))
    }

    /// The hardware follows a signal for as long as it is loaded, and a simulator takes it only on an edge.
    fn reset_value(&mut self, task: Task, register: &Register, reset: Bit) -> Attempt {
        let now = self.read(task, register.reset_value)?;
        let Some(moment) = task.moment.checked_sub(self.timeline.stride()) else { return Ok(now) };
        let before = Task { moment, ..task };
        if now.value.is_constant() && self.read(before, register.reset_value)? == now {
            return Ok(now);
        }
        let was_active = self.read(before, register.reset)?;
        let simulated = self.choose(was_active, |this| this.clocked_value(task, register), |_| Ok(now))?;
        let value = self.agreed(now, simulated);
        let when = self.netlist.and(reset.value, value.undefined);
        self.note_undefined(Undefined::AsynchronousLoad, task, when);
        Ok(value)
    }

    fn clocked_value(&mut self, task: Task, register: &Register) -> Attempt {
        let timeline = self.timeline;
        if task.moment == 0 {
            return Ok(self.first_value(task, register.initial, Undefined::State));
        }
        let before = task.earlier(timeline.stride());
        let held = |this: &mut Self| this.read(before, task.own());
        if timeline.is_plain() {
            let (was, is) = (self.read(before, register.clock)?, self.read(task, register.clock)?);
            let fires = self.and(Bit { value: !was.value, ..was }, is);
            return self.choose(fires, |this| this.data(before, register), held);
        }
        match timeline.round(task.moment) {
            0 => held(self),
            last if last == timeline.rounds && last > 1 => {
                let (held, is_restless) = (held(self)?, self.is_restless(before.moment)?);
                self.note_undefined(Undefined::Ripple, task, is_restless);
                Ok(Bit { undefined: self.netlist.or(held.undefined, is_restless), ..held })
            }
            _ => {
                let (fires, may_glitch) = self.edge(before, register.clock)?;
                let value = self.choose(fires, |this| this.data_at_edge(before, register, fires), held)?;
                self.note_undefined(Undefined::Glitch, task, may_glitch);
                Ok(value)
            }
        }
    }

    fn data(&mut self, at: Task, register: &Register) -> Attempt {
        let reset = self.read(at, register.reset)?;
        self.choose(reset, |this| this.read(at, register.reset_value), |this| this.read(at, register.data))
    }

    /// The data in the transition that leads to `round`.
    fn data_at_edge(&mut self, round: Task, register: &Register, fires: Bit) -> Attempt {
        let data = self.data(round.earlier(1), register)?;
        if data.undefined != Lit::FALSE {
            let before = self.data(round.earlier(2), register)?;
            let races = self.netlist.all([fires.value, data.undefined, !before.undefined]);
            self.note_undefined(Undefined::Race, round, races);
        }
        Ok(data)
    }

    /// Whether a net rises in the transition that leads to `round`, and when that is undefined because it may glitch.
    fn edge(&mut self, round: Task, net: Lit) -> Result<(Bit, Lit), Task> {
        let (was, is) = (self.read(round.earlier(2), net)?, self.read(round, net)?);
        let between = self.read(round.earlier(1), net)?;
        let rises = self.and(Bit { value: !was.value, ..was }, is);
        let changes = self.netlist.xor(was.value, is.value);
        let may_glitch = self.netlist.all([between.undefined, !changes, !was.undefined, !is.undefined]);
        let may_glitch = self.constant_if_small(may_glitch);
        let value = self.constant_if_small(rises.value);
        Ok((Bit { value, undefined: self.netlist.or(rises.undefined, may_glitch) }, may_glitch))
    }

    /// Whether some derived clock may still rise in the round at `moment`, which is the last that is followed.
    fn is_restless(&mut self, moment: u32) -> Result<Lit, Task> {
        if let Some(&known) = self.restless.get(&moment) {
            return Ok(known);
        }
        let mut may_rise = Vec::new();
        for index in 0..self.result.clocking.derived.len() {
            let net = self.result.clocking.derived[index];
            let (rises, _) = self.edge(Task { moment, scope: net.scope, node: 0 }, net.lit)?;
            may_rise.extend([rises].iter().filter(|&&rises| rises != NEVER).flat_map(|bit| [bit.value, bit.undefined]));
        }
        let is_restless = self.netlist.any(may_rise);
        self.restless.insert(moment, is_restless);
        Ok(is_restless)
    }

    /// A latch opens a little after its enable has changed, so in a transition it is as open as it was before.
    #[inline(never)]
    pub(super) fn latch(&mut self, task: Task, latch: &Latch) -> Attempt {
        if let Some(resumed) = self.resumed_value(task) {
            return Ok(resumed);
        }
        let is_transition = self.timeline.is_transition(task.moment);
        let mut enable = self.read(task.earlier(is_transition.into()), latch.enable)?;
        enable.value = self.constant_if_small(enable.value);
        let step = if is_transition { 1 } else { self.timeline.stride() };
        let held = |this: &mut Self| match task.moment {
            1.. => this.read(task.earlier(step), task.own()),
            0 if this.clocked => Ok(this.first_value(task, latch.initial, Undefined::Latch)),
            0 => {
                this.note_undefined(Undefined::Latch, task, !enable.value);
                Ok(Bit::UNDEFINED)
            }
        };
        self.choose(enable, |this| this.read(task, latch.data), held)
    }

    fn resumed_value(&self, task: Task) -> Option<Bit> {
        (task.moment == 0 && self.timeline.is_resumed).then(|| self.state_inputs[&Origin(self.slot(task) as u32)])
    }

    /// A latch without an initialiser starts undefined, since it is most often a mistake; a register starts free.
    fn first_value(&mut self, task: Task, initial: Option<bool>, cause: Undefined) -> Bit {
        let free = self.state_inputs.get(&Origin(self.slot(task) as u32)).copied();
        match initial.map(|value| Bit::defined(Lit::constant(value))).or(free) {
            Some(value) => value,
            None => {
                self.note_undefined(cause, task, Lit::TRUE);
                Bit::UNDEFINED
            }
        }
    }
}
