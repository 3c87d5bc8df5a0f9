//! What a procedural block has assigned so far.
//!
//! Each bit that a block may assign has a slot: its value, and the condition on which it has been assigned at all.
//! Every write is logged. A branch is run, its changes are taken from the log and undone, and the changes of all
//! branches are then merged with multiplexers. So a bit that no branch touches costs nothing.

use super::Elaborator;
use super::assertion::Reached;
use super::control::Control;
use super::delay::Delays;
use super::sensitivity::Watch;
use crate::logic::Builder;
use crate::{Outcome, codes};
use rustc_hash::FxHashSet;
use sumcarry_netlist::{Lit, Undefined};
use sumcarry_source::{Order, Pos};

/// Addresses from here on are those of locals; the rest belong to the variables of the module.
const LOCAL: u32 = 1 << 31;

/// `(assigned, value)`. The value counts only where the bit is assigned.
pub(super) type Slot = (Lit, Lit);

pub(super) const UNASSIGNED: Slot = (Lit::FALSE, Lit::FALSE);

/// Slots with new contents, in the order of their addresses.
pub(super) type Changes = Vec<(u32, Slot)>;

#[derive(Clone, Copy)]
pub(super) struct Mark {
    log: usize,
    /// Locals from this address on were declared after the mark, and are gone when it is used.
    floor: u32,
}

impl Mark {
    /// The beginning of the running item.
    pub const START: Mark = Mark { log: 0, floor: LOCAL };
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Timing {
    /// Outside any block.
    #[default]
    Continuous,
    Combinational,
    Clocked,
    Initial,
}

#[derive(Default)]
pub(super) struct State {
    pub timing: Timing,
    pub delays: Delays,
    pub control: Control,
    pub watch: Watch,
    /// That of `$past` and of an assertion here. None unless assertions are read.
    pub clock: Option<Lit>,
    pub reached: Vec<Reached>,
    /// Where the innermost call has read a variable of its own that it may not have assigned.
    pub left_over: Option<Pos>,
    /// The nodes that a combinational block reads before it assigns them.
    pub stale: FxHashSet<u32>,
    slots: Vec<Slot>,
    locals: Vec<Slot>,
    /// The first address of each run of slots, and its variable.
    owners: Vec<(u32, u32)>,
    /// Each write: its address, and what was there.
    log: Vec<(u32, Slot)>,
}

impl State {
    pub fn size(&self) -> usize {
        (self.slots.len() + self.locals.len()) / 2 + self.log.len() + self.watch.reads.len() + self.control.size
    }

    pub fn abandon(&mut self) {
        self.roll_back(Mark::START);
        (self.timing, self.delays, self.control) = Default::default();
        self.locals.clear();
        (self.watch, self.left_over, self.clock, self.reached) = Default::default();
        self.stale.clear();
    }

    pub fn add_slots(&mut self, variable: u32, width: u32) -> u32 {
        let address = self.slots.len() as u32;
        self.slots.resize((address + width) as usize, UNASSIGNED);
        self.owners.push((address, variable));
        address
    }

    /// The variable that a slot of the module belongs to, and the first of the run that it lies in.
    pub fn owner(&self, address: u32) -> (u32, u32) {
        let (first, variable) = self.owners[self.owners.partition_point(|&(first, _)| first <= address) - 1];
        (variable, first)
    }

    pub fn add_locals(&mut self, slots: impl Iterator<Item = Slot>) -> u32 {
        let address = LOCAL + self.locals.len() as u32;
        self.locals.extend(slots);
        address
    }

    /// Frees the locals that were declared after the mark.
    pub fn free_locals(&mut self, mark: Mark) {
        if LOCAL + self.locals.len() as u32 > mark.floor {
            self.locals.truncate((mark.floor - LOCAL) as usize);
            let first = mark.log.min(self.log.len());
            let mut kept = first;
            for index in first..self.log.len() {
                self.log[kept] = self.log[index];
                kept += usize::from(self.log[kept].0 < mark.floor);
            }
            self.log.truncate(kept);
        }
    }

    #[inline]
    pub fn slots(&self, address: u32, count: u32) -> &[Slot] {
        &(if address >= LOCAL { &self.locals } else { &self.slots })[(address & !LOCAL) as usize..][..count as usize]
    }

    #[inline]
    fn slot_mut(&mut self, address: u32) -> &mut Slot {
        &mut (if address >= LOCAL { &mut self.locals } else { &mut self.slots })[(address & !LOCAL) as usize]
    }

    pub fn integer_at(&self, address: u32) -> Option<i32> {
        let (mut value, mut is_known) = (0, true);
        for (place, &(assigned, bit)) in self.slots(address, 32).iter().enumerate() {
            value |= (bit.0 & 1) << place;
            is_known &= (assigned == Lit::TRUE) & bit.is_constant();
        }
        is_known.then_some(value as i32)
    }

    #[inline]
    fn set(&mut self, address: u32, new: Slot) {
        let old = std::mem::replace(self.slot_mut(address), new);
        if old != new {
            self.log.push((address, old));
        }
    }

    #[inline]
    pub fn write(&mut self, logic: &mut Builder, address: u32, bits: &[Lit], condition: Lit) {
        for (address, &bit) in (address..).zip(bits) {
            let mut new = (Lit::TRUE, bit);
            if condition != Lit::TRUE {
                new = logic.mux_enabled(condition, new, *self.slot_mut(address));
            }
            self.set(address, new);
        }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { log: self.log.len(), floor: LOCAL + self.locals.len() as u32 }
    }

    pub fn is_untouched(&self) -> bool {
        self.log.is_empty()
    }

    pub fn all_changes(&mut self) -> Changes {
        self.take_changes(Mark::START)
    }

    pub fn writes_since(&self, mark: Mark) -> usize {
        self.log.len() - mark.log
    }

    pub fn changes(&self, mark: Mark) -> Changes {
        let written = self.log[mark.log..].iter().map(|&(address, _)| address).filter(|&address| address < mark.floor);
        let mut addresses: Vec<u32> = written.collect();
        if !addresses.is_sorted() {
            // A loop writes the same few bits again and again, and those need not all be sorted.
            let mut seen = FxHashSet::default();
            addresses.retain(|&address| seen.insert(address));
            addresses.order();
        }
        addresses.dedup();
        addresses.into_iter().map(|address| (address, self.slots(address, 1)[0])).collect()
    }

    #[inline]
    pub fn roll_back(&mut self, mark: Mark) {
        while self.log.len() > mark.log
            && let Some((address, old)) = self.log.pop()
        {
            if address < mark.floor {
                *self.slot_mut(address) = old;
            }
        }
    }

    pub fn take_changes(&mut self, mark: Mark) -> Changes {
        let changes = self.changes(mark);
        self.roll_back(mark);
        changes
    }

    pub fn apply(&mut self, changes: &Changes) {
        changes.iter().for_each(|&(address, slot)| self.set(address, slot));
    }

    /// Joins two sets of changes to the present state.
    pub fn merge(&self, logic: &mut Builder, select: Lit, then: &Changes, otherwise: &Changes) -> Changes {
        let mut merged = Vec::with_capacity(then.len().max(otherwise.len()));
        let (mut then, mut otherwise) = (&then[..], &otherwise[..]);
        // Neighbours mostly share their conditions, and sign extensions their values.
        let mut last = (UNASSIGNED, UNASSIGNED, UNASSIGNED);
        loop {
            let next = |changes: &[(u32, Slot)]| changes.first().map_or(u32::MAX, |change| change.0);
            let address = next(then).min(next(otherwise));
            if address == u32::MAX {
                return merged;
            }
            let take = |changes: &mut &[(u32, Slot)]| match changes.split_first() {
                Some((&(first, slot), rest)) if first == address => {
                    *changes = rest;
                    slot
                }
                _ => self.slots(address, 1)[0],
            };
            let (a, b) = (take(&mut then), take(&mut otherwise));
            if (a, b) != (last.0, last.1) {
                let assigned = if (a.0, b.0) == (last.0.0, last.1.0) { last.2.0 } else { logic.mux(select, a.0, b.0) };
                last = (a, b, (assigned, logic.mux_values(select, a, b)));
            }
            merged.push((address, last.2));
        }
    }
}

impl Elaborator<'_> {
    /// Pushes some bits of a variable, as the running block sees them.
    #[inline]
    pub(super) fn read_variable(&mut self, index: u32, offset: u32, count: u32, pos: Pos) -> Outcome<()> {
        let variable = &mut self.body.variables[index as usize];
        let first = variable.first + offset;
        if let Some(address) = variable.blocking {
            self.read_assigned(index, offset, address + offset, count, pos)?;
        } else {
            self.bits.extend((first..first + count).map(|node| Lit::of(node as usize)));
            self.note_read(index, offset, count, pos)?;
        }
        Ok(())
    }

    #[inline]
    fn note_read(&mut self, index: u32, offset: u32, count: u32, pos: Pos) -> Outcome<()> {
        self.body.variables[index as usize].is_read = true;
        self.watch_read(index, offset, count, pos);
        if self.wants_constant { Err(self.signal_in_constant(index, pos)) } else { Ok(()) }
    }

    #[cold]
    fn signal_in_constant(&mut self, index: u32, pos: Pos) -> crate::Failed {
        let name = self.text(self.body.variables[index as usize].name);
        let help = "Use a parameter or genvar. For a moving part-select write `[base +: width]`; \
                    for a choice made by a signal, use `?:` or an `always` block.";
        self.error(codes::NOT_CONSTANT, pos, format!("`{name}` is a signal, and a constant is needed here"), help)
    }

    fn read_assigned(&mut self, index: u32, offset: u32, address: u32, count: u32, pos: Pos) -> Outcome<()> {
        let (state, logic) = (&self.body.state, &mut self.body.logic);
        let first = self.body.variables[index as usize].first + offset;
        let mut outside = Vec::new();
        for (node, &(assigned, value)) in (first..).zip(state.slots(address, count)) {
            let is_stale = || assigned != Lit::FALSE || state.stale.contains(&node);
            self.bits.push(if assigned == Lit::TRUE {
                value
            } else if state.timing == Timing::Combinational && is_stale() || logic.is_tautology(assigned) {
                logic.only_if(assigned, value, Undefined::Unassigned)
            } else {
                outside.push(node - first + offset);
                logic.mux(assigned, value, Lit::of(node as usize))
            });
        }
        outside.chunk_by(|a, b| a + 1 == *b).try_for_each(|run| self.note_read(index, run[0], run.len() as u32, pos))
    }

    pub(super) fn read_local(&mut self, address: u32, count: u32) {
        let (logic, mut is_whole) = (&mut self.body.logic, true);
        let read = |&(assigned, value): &Slot| match assigned {
            Lit::TRUE => value,
            _ => {
                is_whole &= logic.is_tautology(assigned);
                logic.only_if(assigned, value, Undefined::Unassigned)
            }
        };
        self.bits.extend(self.body.state.slots(address, count).iter().map(read));
        if !is_whole {
            self.body.state.left_over.get_or_insert(logic.current_pos());
        }
    }
}
