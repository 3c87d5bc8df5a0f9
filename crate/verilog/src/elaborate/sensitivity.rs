//! What a block or a call reads, and whether a simulator wakes for it. Logic is built as synthesis does, from all reads.

use super::Elaborator;
use super::doubts::{Doubt, Readings};
use super::state::Timing;
use crate::ast::{PortDirection, Trigger};
use crate::{Outcome, codes};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;
use sumcarry_netlist::Lit;
use sumcarry_source::{Diagnostic, Pos};

/// Of the variables that a clocked block assigns with `=`, so many are watched, each for so many reads.
const MAX_WATCHED: usize = 64;
const MAX_WATCHED_READS: usize = 4096;

/// Where a read stands, from the best seen to the worst.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Within {
    #[default]
    Item,
    Function,
    Task,
}

/// A read of bits that the running item has not assigned.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Read {
    pub variable: u32,
    pub offset: u32,
    pub count: u32,
    pub within: Within,
}

#[derive(Default)]
pub(super) struct Watch {
    pub within: Within,
    /// Those of a combinational block, or of a call outside any block.
    pub reads: Vec<Read>,
    /// The variables that a clocked block has assigned with `=`, each with the nodes that it read afterwards.
    written: Vec<(u32, Readings)>,
}

impl Elaborator<'_> {
    #[inline]
    pub(super) fn watch_read(&mut self, variable: u32, offset: u32, count: u32, pos: Pos) {
        let state = &mut self.body.state;
        let read = Read { variable, offset, count, within: state.watch.within };
        match state.timing {
            Timing::Continuous if read.within == Within::Item => {}
            Timing::Continuous | Timing::Combinational if state.watch.reads.last() != Some(&read) => {
                state.watch.reads.push(read);
            }
            Timing::Clocked => self.read_on_edge(read, pos),
            _ => {}
        }
    }

    fn nodes_of(&self, read: Read) -> Range<u32> {
        let first = self.body.variables[read.variable as usize].first + read.offset;
        first..first + read.count
    }

    fn read_on_edge(&mut self, read: Read, pos: Pos) {
        if let Some(wait) = self.body.state.delays.waited {
            self.read_after_wait(read.variable, wait);
        }
        let (variable, nodes) = (&self.body.variables[read.variable as usize], self.nodes_of(read));
        if variable.direction == Some(PortDirection::Input) {
            return;
        }
        let mut written = std::mem::take(&mut self.body.state.watch.written);
        for (index, reads) in written.iter_mut().filter(|(index, _)| *index != read.variable) {
            let variable = &self.body.variables[*index as usize];
            let slots = variable.blocking.map(|address| self.body.state.slots(address, self.types[variable.ty].width));
            let is_new = reads.len() < MAX_WATCHED_READS && reads.last().is_none_or(|last| last.0 != nodes);
            self.work += u64::from(self.types[variable.ty].width / 16 * u32::from(is_new));
            if is_new && slots.unwrap_or_default().iter().any(|slot| slot.0 != Lit::FALSE) {
                reads.push((nodes.clone(), pos));
            }
        }
        self.body.state.watch.written = written;
    }

    /// Notes that a clocked block assigns a variable with `=`.
    pub(super) fn watch_write(&mut self, variable: u32) {
        let written = &mut self.body.state.watch.written;
        if written.len() < MAX_WATCHED && written.iter().all(|known| known.0 != variable) {
            written.push((variable, Vec::new()));
        }
    }

    /// To be called at the end of a clocked block.
    pub(super) fn check_races(&mut self) {
        let written = std::mem::take(&mut self.body.state.watch.written).into_iter().filter(|it| !it.1.is_empty());
        self.body.doubts.extend(written.map(|(variable, reads)| Doubt::ReadAfterWrite(variable, reads)));
    }

    /// The runs of nodes that are read, but are not among the bits that wake the reader.
    fn unseen(&mut self, reads: &[Read], waking: &[Lit]) -> Outcome<Vec<Range<u32>>> {
        let waking: FxHashSet<u32> = waking.iter().map(|bit| bit.node() as u32).collect();
        let mut runs: Vec<Range<u32>> = Vec::new();
        for &read in reads {
            self.spend(read.count as usize)?;
            let first = runs.len();
            for node in self.nodes_of(read).filter(|node| !waking.contains(node)) {
                match runs[first..].last_mut() {
                    Some(run) if run.end == node => run.end += 1,
                    _ => runs.push(node..node + 1),
                }
            }
        }
        Ok(runs)
    }

    fn doubt_reads(&mut self, nodes: Vec<Range<u32>>, pos: Pos, message: &str, remedy: &str) {
        if !nodes.is_empty() {
            let help = format!(
                "It is read as synthesis does, but a simulator keeps the old result when that changes. {remedy}"
            );
            let warning = Diagnostic::warning(codes::SENSITIVITY, pos, message).with_help(help);
            self.body.doubts.push(Doubt::IfChanging(nodes, warning));
        }
    }

    /// To be called at the end of a combinational block that assigns these variables.
    pub(super) fn check_sensitivity(&mut self, trigger: &Trigger, assigned: FxHashSet<u32>, pos: Pos) -> Outcome<()> {
        let mut reads = std::mem::take(&mut self.body.state.watch.reads);
        if assigned.is_empty() || pos == Pos::NONE {
            return Ok(());
        }
        let mut best: FxHashMap<u32, Within> = FxHashMap::default();
        for read in &reads {
            best.entry(read.variable).and_modify(|within| *within = read.within.min(*within)).or_insert(read.within);
        }
        let start = self.bits.len();
        let (message, remedy) = match trigger {
            // An expression in the list wakes the block only when its own value changes, and is no bit of a signal.
            Trigger::Levels(listed) => {
                listed.iter().try_for_each(|&signal| self.push_self(signal).map(drop))?;
                ("this block reads `{}`, which is not in its sensitivity list", "Add it, or write `always_comb`.")
            }
            Trigger::Star if reads.is_empty() => {
                let message = "this block reads no signal, so a simulator never runs it and leaves its variables x";
                self.warn(
                    codes::SENSITIVITY,
                    pos,
                    message,
                    "It is read as synthesis does. Write `always_comb` or `assign`.",
                );
                return Ok(());
            }
            Trigger::Star => {
                reads.retain(|read| best[&read.variable] > Within::Item);
                ("a function or task of this block reads `{}`, which `@*` does not see", "Pass it as an argument.")
            }
            _ => {
                reads.retain(|read| best[&read.variable] == Within::Task || self.is_assigned_late(read, &assigned));
                let message = "this block does not wake for `{}`, which it reads in a task or assigns with `<=`";
                (message, "Pass it as an argument, or assign it with `=`.")
            }
        };
        let waking = self.bits.split_off(start);
        let unseen = self.unseen(&reads, &waking)?;
        self.doubt_reads(unseen, pos, message, remedy);
        Ok(())
    }

    fn is_assigned_late(&self, read: &Read, assigned: &FxHashSet<u32>) -> bool {
        assigned.contains(&read.variable) && self.body.variables[read.variable as usize].nonblocking.is_some()
    }

    /// To be called at the end of a call that stands in no block, which a simulator repeats only for its arguments.
    pub(super) fn check_hidden_reads(&mut self, arguments: &[Lit], function: &str, pos: Pos) -> Outcome<()> {
        let reads = std::mem::take(&mut self.body.state.watch.reads);
        if !reads.is_empty() {
            let unseen = self.unseen(&reads, arguments)?;
            let message = format!("`{function}` reads `{{}}`, which is not among the arguments of this call");
            self.doubt_reads(unseen, pos, &message, "Pass it as an argument.");
        }
        Ok(())
    }
}
