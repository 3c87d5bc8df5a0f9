//! The depth-first walk over the slots of all instances. It keeps its own stack, since a circuit is deep.

use super::{Bit, Flattener, UndefinedSource};
use crate::hierarchy::UNVISITED;
use crate::limits::{MAX_GATES, MAX_UNROLLED_SLOTS};
use crate::{Lit, Op, Origin, Undefined};
use sumcarry_source::Stop;

/// A slot that is on the stack. To meet one again is to have found a loop.
pub(super) const OPEN: u32 = u32::MAX - 1;

/// A template node of a scope at one moment.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub moment: u32,
    pub scope: u32,
    pub node: u32,
}

/// A bit, or the task that must be done first. A task that is interrupted starts again from its first operand.
pub(super) type Attempt = Result<Bit, Task>;

impl Flattener<'_> {
    /// The bit behind a template literal of the top module.
    pub(super) fn evaluate(&mut self, moment: u32, local: Lit) -> Result<Bit, Stop> {
        self.evaluate_in(0, moment, local)
    }

    pub(super) fn evaluate_in(&mut self, scope: u32, moment: u32, local: Lit) -> Result<Bit, Stop> {
        let top = Task { moment, scope, node: 0 };
        match self.read(top, local) {
            Ok(bit) => return Ok(bit),
            Err(task) => self.open(task)?,
        }
        while let Some(&task) = self.stack.last() {
            match self.attempt(task) {
                Ok(bit) => self.close(task, bit)?,
                Err(first) => self.open(first)?,
            }
        }
        self.netlist.origin = Origin::NONE;
        Ok(self.read(top, local).unwrap_or(Bit::UNDEFINED))
    }

    #[inline(always)]
    pub(super) fn slot(&self, task: Task) -> usize {
        (self.result.hierarchy.scopes[task.scope as usize].base + task.node) as usize
    }

    #[inline(always)]
    fn open(&mut self, task: Task) -> Result<(), Stop> {
        let slot = self.slot(task);
        if self.result.hierarchy.moments[task.moment as usize].is_empty() {
            self.begin_moment(task.moment as usize)?;
        }
        self.result.hierarchy.moments[task.moment as usize][slot] = OPEN;
        self.stack.push(task);
        Ok(())
    }

    #[cold]
    fn begin_moment(&mut self, moment: usize) -> Result<(), Stop> {
        let slots = self.result.hierarchy.slot_count;
        self.slots_in_use += slots as u64;
        if self.slots_in_use > MAX_UNROLLED_SLOTS {
            return Err(Stop::Memory);
        }
        if self.slots_done == 0 {
            // Most slots are wires and ports.
            self.netlist.reserve(slots * 2 / 5);
        }
        self.result.hierarchy.moments[moment] = vec![UNVISITED; slots];
        Ok(())
    }

    #[inline(always)]
    fn close(&mut self, task: Task, bit: Bit) -> Result<(), Stop> {
        let slot = self.slot(task);
        self.result.hierarchy.moments[task.moment as usize][slot] = bit.value.0;
        if bit.undefined != Lit::FALSE {
            let undefined = &mut self.undefined[task.moment as usize];
            undefined.resize(self.result.hierarchy.slot_count, Lit::FALSE);
            undefined[slot] = bit.undefined;
        }
        self.stack.pop();
        self.slots_done += 1;
        if self.slots_done.is_multiple_of(4096) {
            if self.netlist.node_count() > MAX_GATES {
                return Err(Stop::Memory);
            }
            self.budget.advance(self.slots_done, self.slots_in_use as usize);
            self.budget.spend(4096)?;
        }
        Ok(())
    }

    /// A template literal in the scope and at the moment of `at`.
    #[inline(always)]
    pub(super) fn read(&mut self, at: Task, local: Lit) -> Attempt {
        if local.is_constant() {
            return Ok(Bit::defined(local));
        }
        let task = Task { node: local.node() as u32, ..at };
        let slot = self.slot(task);
        match self.result.hierarchy.moments[at.moment as usize].get(slot) {
            Some(&value) if value < OPEN => {
                let undefined = self.undefined[at.moment as usize].get(slot).copied().unwrap_or(Lit::FALSE);
                Ok(Bit { value: Lit(value) ^ local.is_negated(), undefined })
            }
            Some(&OPEN) => {
                self.result.hierarchy.has_loop = true;
                self.note_undefined(Undefined::Loop, task, Lit::TRUE);
                Ok(Bit::UNDEFINED)
            }
            _ => Err(task),
        }
    }

    #[cold]
    pub(super) fn note_undefined(&mut self, cause: Undefined, at: Task, when: Lit) {
        let source = UndefinedSource { cause, origin: Origin(self.slot(at) as u32), when };
        if when != Lit::FALSE && self.result.undefined_sources.last() != Some(&source) {
            self.result.undefined_sources.push(source);
        }
    }

    #[inline(always)]
    fn attempt(&mut self, task: Task) -> Attempt {
        let design = self.design;
        let scope = self.result.hierarchy.scopes[task.scope as usize];
        let module = &design.modules[scope.module as usize];
        self.netlist.origin = Origin(scope.base + task.node);
        Ok(match module.ops[task.node as usize] {
            Op::False => Bit::defined(Lit::FALSE),
            Op::Wire(driver) => self.read(task, driver)?,
            Op::Input(index) if task.scope == 0 => self.top_input(task.moment, index),
            Op::Input(index) => {
                let outer = &design.modules[self.result.hierarchy.scopes[scope.parent as usize].module as usize];
                let connection = outer.connections[(scope.first_connection + index) as usize];
                self.read(Task { scope: scope.parent, ..task }, connection)?
            }
            Op::Output { instance, bit } => {
                let child = scope.first_child + instance;
                let inner = &design.modules[self.result.hierarchy.scopes[child as usize].module as usize];
                self.read(Task { scope: child, ..task }, inner.outputs[bit as usize])?
            }
            Op::Undefined(cause) => {
                self.note_undefined(cause, task, Lit::TRUE);
                Bit::UNDEFINED
            }
            Op::And(a, b) => match self.read(task, a)? {
                zero if zero == Bit::defined(Lit::FALSE) => zero,
                a => {
                    let b = self.read(task, b)?;
                    self.and(a, b)
                }
            },
            Op::Xor(a, b) => {
                let (a, b) = (self.read(task, a)?, self.read(task, b)?);
                Bit { value: self.netlist.xor(a.value, b.value), undefined: self.either_undefined(a, b) }
            }
            Op::Mux(select, then, otherwise) => {
                let select = self.read(task, select)?;
                self.choose(select, |this| this.read(task, then), |this| this.read(task, otherwise))?
            }
            op @ (Op::Sum(a, b, c) | Op::Carry(a, b, c)) => {
                let (a, b, c) = (self.read(task, a)?, self.read(task, b)?, self.read(task, c)?);
                let value = match op {
                    Op::Sum(..) => self.netlist.sum(a.value, b.value, c.value),
                    _ => self.netlist.carry(a.value, b.value, c.value),
                };
                let undefined = self.either_undefined(a, b);
                Bit { value, undefined: self.netlist.or(undefined, c.undefined) }
            }
            Op::Taint(bit, source) => {
                let (bit, source) = (self.read(task, bit)?, self.read(task, source)?);
                Bit { undefined: self.either_undefined(bit, source), ..bit }
            }
            Op::Resolve(a, b) => {
                let (a, b) = (self.read(task, a)?, self.read(task, b)?);
                let conflict = self.netlist.xor(a.value, b.value);
                self.note_undefined(Undefined::Conflict, task, conflict);
                Bit { undefined: self.netlist.any([conflict, a.undefined, b.undefined]), ..a }
            }
            Op::Register(index) => self.register(task, &module.registers[index as usize])?,
            Op::Latch(index) => self.latch(task, &module.latches[index as usize])?,
        })
    }
}
