//! Blocks that run on edges. Of several edges, those that the block's outer `if`s test are asynchronous resets, and
//! the one that is left is the clock.

use super::Elaborator;
use super::finish::{Holder, StoredBit};
use super::state::{Slot, Timing};
use crate::ast::{Action, Choice, ExprId, Statement};
use crate::{Failed, Outcome, codes};
use rustc_hash::FxHashMap;
use sumcarry_netlist::{Lit, Op};
use sumcarry_source::Pos;

/// Each edge is the literal that is 1 just after it.
#[derive(Default)]
struct Edges {
    untested: Vec<Lit>,
    resets: Vec<Lit>,
    /// Whether some statement runs on every edge, as the first does in `q <= d; if (reset) q <= 0;`.
    has_common_part: bool,
}

impl<'a> Elaborator<'a> {
    pub(super) fn clocked(&mut self, written: &[(ExprId, bool)], body: &'a Statement) -> Outcome<()> {
        self.body.logic.mark(body.pos);
        let (mut edges, start) = (Edges::default(), self.bits.len());
        for &(signal, rising) in written {
            self.push_sized(signal, 1)?;
            let level = self.bits.drain(start..).next().unwrap_or(Lit::FALSE) ^ !rising;
            if !edges.untested.contains(&level) {
                edges.untested.push(level);
            }
        }
        let mut resets: FxHashMap<u32, Slot> = FxHashMap::default();
        if edges.untested.len() > 1 {
            let assigned = self.run_block(Timing::Clocked, |this| this.reset_part(&mut edges, body))?;
            resets.extend(assigned.into_iter().map(|(node, _, slot)| (node, slot)));
        }
        let &[clock] = &edges.untested[..] else { return Err(self.unclear_clock(body.pos)) };
        self.body.state.clock = clock;
        let block = self.body.stored.bits.len() as u32;
        for (node, variable, (enable, data)) in self.run_block(Timing::Clocked, |this| this.execute(body))? {
            let reset = resets.get(&node).copied().unwrap_or_default();
            if edges.has_common_part && edges.resets != [reset.0] {
                return Err(self.unclear_clock(body.pos));
            }
            let holder = Holder::Register { clock, reset, block };
            self.body.stored.bits.push(StoredBit { node, variable, enable, data, holder, pos: body.pos });
        }
        Ok(())
    }

    fn unclear_clock(&mut self, pos: Pos) -> Failed {
        let help = "Put all of it in `if (reset) ... else ...`, testing each edge but the clock at the level that it leads to.";
        self.error(codes::BAD_CLOCK, pos, "this block has several edges, and it is not clear what each does", help)
    }

    /// Runs the branches that need no clock.
    fn reset_part(&mut self, edges: &mut Edges, statement: &'a Statement) -> Outcome<()> {
        match &statement.action {
            Action::Nothing => Ok(()),
            Action::Declare(_) => self.execute(statement),
            Action::Delayed(inner) => self.reset_part(edges, inner),
            Action::Block { definitions, body, .. } => self.with_locals(self.scope, Some(definitions), |this| {
                body.iter().try_for_each(|inner| this.reset_part(edges, inner))
            }),
            Action::If(choice) if self.reset_branches(edges, choice)? => Ok(()),
            _ if edges.resets.is_empty() => {
                edges.has_common_part = true;
                Ok(())
            }
            _ => Err(self.unclear_clock(statement.pos)),
        }
    }

    /// Returns whether the first condition tests a reset.
    fn reset_branches(&mut self, edges: &mut Edges, choice: &'a Choice<ExprId, Statement>) -> Outcome<bool> {
        let (mut branches, mut taken) = (self.open_branches(), 0);
        for (condition, body) in &choice.arms {
            let condition = self.condition(*condition)?;
            let Some(reset) = self.tested_edges(condition, edges) else { break };
            self.branch(&mut branches, reset, |this| this.execute(body))?;
            taken += 1;
        }
        if let Some(rest) = choice.otherwise.as_ref().filter(|_| taken == choice.arms.len() && edges.untested.len() > 1)
        {
            self.reset_part(edges, rest)?;
        }
        self.close_branches(branches).map(|()| taken > 0)
    }

    /// The disjunction of the resets that are terms of the disjunction `condition`. The last edge stays the clock.
    fn tested_edges(&mut self, condition: Lit, edges: &mut Edges) -> Option<Lit> {
        const MAX_TERMS: usize = 64;
        let (mut terms, mut found) = (vec![condition], None);
        for _ in 0..MAX_TERMS {
            let Some(term) = terms.pop() else { break };
            if let Some(index) = edges.untested.iter().position(|&edge| edge == term && edges.untested.len() > 1) {
                edges.resets.push(edges.untested.remove(index));
            }
            if edges.resets.contains(&term) {
                found = Some(self.body.logic.or(found.unwrap_or(Lit::FALSE), term));
            } else if let (Op::And(a, b), true) = (self.body.logic.module.ops[term.node()], term.is_negated()) {
                terms.extend([!a, !b]);
            }
        }
        found
    }
}
