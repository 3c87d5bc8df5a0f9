//! Branches and jumps whose conditions depend on signals.
//!
//! `break`, `continue`, `return` and `disable` each leave a region. A jump records the changes so far and the condition
//! of its path, and that path is then dead: it takes no part in merges, so a loop counter stays a constant. At the end
//! of the region its exits are merged in, the earliest with the highest priority.

use super::Elaborator;
use super::state::{Changes, Mark};
use crate::symbol::Symbol;
use crate::{Outcome, codes};
use sumcarry_netlist::Lit;
use sumcarry_source::Pos;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Region {
    Loop,
    Turn,
    Block(Symbol),
    Call(Symbol),
}

struct OpenRegion {
    region: Region,
    mark: Mark,
    /// How many conditions were open when it began.
    conditions: usize,
    exits: Vec<(Lit, Changes)>,
}

#[derive(Default)]
pub(super) struct Control {
    /// Whether the present path has jumped away.
    pub is_dead: bool,
    /// Changes that are held in exits and unmerged branches.
    pub size: usize,
    /// Together, the condition of the present path.
    conditions: Vec<Lit>,
    regions: Vec<OpenRegion>,
}

impl Control {
    /// Whether the present path is taken whatever the signals are.
    pub fn is_certain(&self) -> bool {
        self.conditions.is_empty() && self.regions.iter().all(|open| open.exits.is_empty())
    }
}

/// The branches of one `if` or `case` that have run.
pub(super) struct Branches {
    mark: Mark,
    conditions: usize,
    taken: Vec<(Lit, Changes)>,
    /// Where one of them has waited.
    waited: Option<Pos>,
}

impl Elaborator<'_> {
    pub(super) fn open_branches(&self) -> Branches {
        Branches {
            mark: self.body.state.mark(),
            conditions: self.body.state.control.conditions.len(),
            taken: Vec::new(),
            waited: None,
        }
    }

    /// Runs a branch that is taken if `condition` holds and no earlier one was.
    pub(super) fn branch(
        &mut self,
        branches: &mut Branches,
        condition: Lit,
        run: impl FnOnce(&mut Self) -> Outcome<()>,
    ) -> Outcome<()> {
        self.body.state.control.conditions.push(condition);
        let waited = self.body.state.delays.waited;
        run(self)?;
        let state = &mut self.body.state;
        branches.waited = branches.waited.or(std::mem::replace(&mut state.delays.waited, waited));
        state.control.conditions.pop();
        state.control.conditions.push(!condition);
        let changes = state.take_changes(branches.mark);
        if !std::mem::take(&mut state.control.is_dead) {
            state.control.size += changes.len();
            branches.taken.push((condition, changes));
        }
        Ok(())
    }

    /// Whatever has run since the last branch is the `else`.
    pub(super) fn close_branches(&mut self, branches: Branches) -> Outcome<()> {
        self.body.state.control.conditions.truncate(branches.conditions);
        self.body.state.delays.waited = self.body.state.delays.waited.or(branches.waited);
        self.merge_paths(branches.mark, branches.taken)
    }

    fn merge_paths(&mut self, mark: Mark, mut paths: Vec<(Lit, Changes)>) -> Outcome<()> {
        let state = &mut self.body.state;
        if paths.is_empty() {
            return Ok(());
        }
        state.control.size -= paths.iter().map(|(_, changes)| changes.len()).sum::<usize>();
        let mut merged = state.take_changes(mark);
        if std::mem::take(&mut state.control.is_dead) {
            merged = paths.pop().map(|(_, changes)| changes).unwrap_or_default();
        }
        for (condition, changes) in paths.iter().rev() {
            self.reserve(merged.len() + changes.len())?;
            merged = self.body.state.merge(&mut self.body.logic, *condition, changes, &merged);
        }
        self.body.state.apply(&merged);
        Ok(())
    }

    #[inline]
    pub(super) fn region(&mut self, region: Region, run: impl FnOnce(&mut Self) -> Outcome<()>) -> Outcome<()> {
        let (mark, control) = (self.body.state.mark(), &mut self.body.state.control);
        control.regions.push(OpenRegion { region, mark, conditions: control.conditions.len(), exits: Vec::new() });
        run(self)?;
        match self.body.state.control.regions.pop() {
            Some(open) if !open.exits.is_empty() => self.merge_paths(mark, open.exits),
            _ => Ok(()),
        }
    }

    /// When the present statement is reached.
    pub(super) fn path_condition(&mut self) -> Outcome<Lit> {
        let (control, logic) = (&self.body.state.control, &mut self.body.logic);
        let not_left = control.regions.iter().flat_map(|open| &open.exits).map(|exit| !exit.0);
        let terms: Vec<Lit> = control.conditions.iter().copied().chain(not_left).collect();
        let path = terms.iter().fold(Lit::TRUE, |all, &term| logic.and(all, term));
        self.spend(terms.len()).map(|()| path)
    }

    pub(super) fn is_running(&self, region: Region) -> bool {
        self.body.state.control.regions.iter().any(|open| open.region == region)
    }

    /// The innermost region that passes the test, within the innermost call.
    pub(super) fn find_region(&self, test: impl Fn(Region) -> bool) -> Option<(usize, Region)> {
        let regions = self.body.state.control.regions.iter().map(|open| open.region).enumerate();
        let found = regions.rev().find(|&(_, region)| test(region) || matches!(region, Region::Call(_)));
        found.filter(|&(_, region)| test(region))
    }

    /// Leaves a region if `condition` holds.
    pub(super) fn jump(&mut self, test: impl Fn(Region) -> bool, condition: Lit, pos: Pos) -> Outcome<()> {
        let Some((index, _)) = self.find_region(test) else {
            let help = "It must stand within the loop, function or block that it leaves.";
            return Err(self.error(codes::MISPLACED, pos, "there is nothing here for this to leave", help));
        };
        let (state, logic) = (&mut self.body.state, &mut self.body.logic);
        let (target, inner) = (&state.control.regions[index], &state.control.regions[index + 1..]);
        // The exits of inner regions are merged first, and so would lose their priority over this one.
        let left_earlier = inner.iter().flat_map(|open| &open.exits).map(|exit| !exit.0);
        let terms: Vec<Lit> =
            state.control.conditions[target.conditions..].iter().copied().chain(left_earlier).collect();
        let work = terms.len() + state.writes_since(target.mark);
        let path = terms.into_iter().fold(condition, |all, term| logic.and(all, term));
        let changes = state.changes(target.mark);
        state.control.size += changes.len();
        state.control.regions[index].exits.push((path, changes));
        state.control.is_dead = condition == Lit::TRUE;
        self.spend(work)
    }
}
