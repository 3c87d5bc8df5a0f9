//! Blocks that run on edges.
//!
//! The block is run once, with the signals of its edges left open. Its logic is then read again with one of them fixed
//! at the level that its edge leads to, which shows what the block does on that edge. So it does not matter how a reset
//! is written: in either branch of an `if`, in a `case`, with `?:`, or as a later assignment that overrides.

use super::Elaborator;
use super::finish::{Holder, StoredBit};
use super::process::Assigned;
use super::state::{Mark, Slot, Timing, UNASSIGNED};
use crate::ast::{ExprId, Statement};
use crate::logic::Builder;
use crate::{Failed, Outcome, codes};
use rustc_hash::FxHashSet;
use std::ops::Range;
use sumcarry_netlist::{Lit, Op};
use sumcarry_source::Pos;

/// What a block assigns, and the nodes that it made for that.
struct Effect {
    assigned: Vec<Assigned>,
    nodes: Range<usize>,
}

impl Effect {
    /// Whether the signal of an edge bears on these slots. Their logic lies among the nodes from the block's first on.
    fn reads(&self, logic: &Builder, slots: &[Slot], edge: Lit) -> bool {
        let ops = &logic.module.ops[self.nodes.start..];
        let mut depends = Vec::with_capacity(ops.len());
        let on_edge = |depends: &[bool], lit: Lit| match lit.node().checked_sub(self.nodes.start) {
            Some(index) => depends[index],
            None => lit.node() == edge.node(),
        };
        for &op in ops {
            depends.push(operands(op).is_some_and(|operands| operands.iter().any(|&lit| on_edge(&depends, lit))));
        }
        slots.iter().any(|slot| on_edge(&depends, slot.0) || on_edge(&depends, slot.1))
    }

    /// The slots just after an edge, which is the literal that is 1 then.
    fn after(&self, logic: &mut Builder, edge: Lit) -> Vec<Slot> {
        let mut copies: Vec<Lit> = Vec::with_capacity(self.nodes.len());
        let copy = |copies: &[Lit], lit: Lit| match lit.node().checked_sub(self.nodes.start) {
            Some(index) => copies[index] ^ lit.is_negated(),
            None if lit.node() == edge.node() => Lit::constant(lit == edge),
            None => lit,
        };
        for node in self.nodes.clone() {
            let op = logic.module.ops[node];
            let changed =
                operands(op).map(|old| (old, old.map(|lit| copy(&copies, lit)))).filter(|(old, new)| old != new);
            copies.push(changed.map_or(Lit::of(node), |(_, new)| with_operands(logic, op, new)));
        }
        self.assigned.iter().map(|&(.., slot)| (copy(&copies, slot.0), copy(&copies, slot.1))).collect()
    }
}

/// Those of a gate, padded with constants. A variable that the block declares is no gate.
pub(super) fn operands(op: Op) -> Option<[Lit; 3]> {
    match op {
        Op::And(a, b) | Op::Xor(a, b) | Op::Taint(a, b) => Some([a, b, Lit::FALSE]),
        Op::Mux(a, b, c) | Op::Sum(a, b, c) | Op::Carry(a, b, c) => Some([a, b, c]),
        _ => None,
    }
}

fn with_operands(logic: &mut Builder, op: Op, [a, b, c]: [Lit; 3]) -> Lit {
    match op {
        Op::And(..) => logic.and(a, b),
        Op::Xor(..) => logic.xor(a, b),
        Op::Taint(..) => logic.taint(a, b),
        Op::Mux(..) => logic.mux(a, b, c),
        Op::Sum(..) => logic.push(Op::Sum(a, b, c)),
        _ => logic.push(Op::Carry(a, b, c)),
    }
}

impl<'a> Elaborator<'a> {
    pub(super) fn clocked(&mut self, written: &[(ExprId, bool)], body: &'a Statement) -> Outcome<()> {
        self.body.logic.mark(body.pos);
        let mut edges = Vec::new();
        for &(signal, rising) in written {
            let level = self.edge(signal)? ^ !rising;
            // A constant has no edges.
            if !level.is_constant() && !edges.contains(&level) {
                edges.push(level);
            }
        }
        // Assertions need the clock before it is known which edge that is.
        self.body.state.clock = self.library.plan.reads_checks.then(|| match edges[..] {
            [only] => only,
            _ => self.body.logic.push(Op::Wire(Lit::FALSE)),
        });
        let first_node = self.body.logic.module.ops.len();
        let (mark, mut blocking) = (self.body.state.mark(), FxHashSet::default());
        let assigned = self.run_block(Timing::Clocked, |this| {
            this.execute(body)?;
            blocking = this.assigned_at_once(mark);
            Ok(())
        })?;
        let effect = Effect { assigned, nodes: first_node..self.body.logic.module.ops.len() };
        self.body.logic.mark(body.pos);
        let mut outcomes = Vec::new();
        for &edge in &edges {
            self.reserve(effect.nodes.len() * edges.len())?;
            outcomes.push(effect.after(&mut self.body.logic, edge));
        }
        let all_edges = edges.clone();
        let (clock, on_clock) = match self.clock_among(&edges, &effect, &outcomes) {
            Some(index) => (edges.remove(index), outcomes.remove(index)),
            None if edges.is_empty() || effect.assigned.is_empty() => {
                (Lit::FALSE, vec![UNASSIGNED; effect.assigned.len()])
            }
            None => return Err(self.unclear_clock(body.pos)),
        };
        if let Some(assumed) = self.body.state.clock {
            self.clock_assertions(assumed, clock, &all_edges, &effect, body.pos)?;
        }
        let block = self.body.stored.bits.len() as u32;
        for (index, (&(node, variable, _), &(enable, data))) in effect.assigned.iter().zip(&on_clock).enumerate() {
            let reset = self.reset_of(node, edges.iter().zip(&outcomes).map(|(&edge, slots)| (edge, slots[index])));
            let holder = Holder::Register { clock, reset, block, is_blocking: blocking.contains(&variable) };
            self.body.stored.bits.push(StoredBit { node, variable, enable, data, holder, pos: body.pos });
        }
        Ok(())
    }

    fn unclear_clock(&mut self, pos: Pos) -> Failed {
        let message = "this block has several edges, and it is not clear which is its clock";
        let help = "A register has one edge of one clock. Test each other signal, as in `if (reset) ... else ...`.";
        self.error(codes::BAD_CLOCK, pos, message, help)
    }

    /// Gives the assertions of a block its clock, for which `assumed` has stood. They have a say in which edge that is
    /// only if the block assigns nothing.
    #[inline(never)]
    fn clock_assertions(
        &mut self,
        assumed: Lit,
        mut clock: Lit,
        edges: &[Lit],
        block: &Effect,
        pos: Pos,
    ) -> Outcome<()> {
        let reached = std::mem::take(&mut self.body.state.reached);
        let assigned = reached.iter().map(|assertion| (0, 0, (assertion.path, Lit::FALSE))).collect();
        let (paths, mut outcomes) = (Effect { assigned, nodes: block.nodes.clone() }, Vec::new());
        if edges.len() > 1 && !reached.is_empty() {
            self.reserve(paths.nodes.len() * edges.len())?;
            outcomes = edges.iter().map(|&edge| paths.after(&mut self.body.logic, edge)).collect();
            if block.assigned.is_empty() {
                clock = edges[self.clock_among(edges, &paths, &outcomes).ok_or_else(|| self.unclear_clock(pos))?];
            }
        }
        if edges.len() > 1 {
            self.body.logic.module.ops[assumed.node()] = Op::Wire(clock);
        }
        for (index, assertion) in reached.iter().enumerate() {
            let runs_on = |(&edge, paths): (&Lit, &Vec<Slot>)| edge != clock && paths[index].0 != Lit::FALSE;
            if assertion.clock != assumed && assertion.clock != clock {
                return Err(self.unsupported_form(assertion.pos, "an assertion with another clock than its block"));
            } else if !assertion.is_concurrent && edges.iter().zip(&outcomes).any(runs_on) {
                let message = "an assertion that also runs on the edge of an asynchronous reset is not supported";
                let help = "Move it to the branch for the clock, or to a block that has the clock alone.";
                return Err(self.error(codes::UNSUPPORTED, assertion.pos, message, help));
            }
        }
        Ok(())
    }

    /// The variables that have been assigned with `=` since the mark.
    fn assigned_at_once(&self, mark: Mark) -> FxHashSet<u32> {
        let (state, variables) = (&self.body.state, &self.body.variables);
        let owners = state.changes(mark).into_iter().map(|(address, _)| state.owner(address));
        owners
            .filter(|&(index, first)| variables[index as usize].blocking == Some(first))
            .map(|owner| owner.0)
            .collect()
    }

    /// The clock is the one edge that the block does not test. If it tests all, as in `else if (clk)`, it is the one
    /// that every other overrides.
    fn clock_among(&self, edges: &[Lit], effect: &Effect, outcomes: &[Vec<Slot>]) -> Option<usize> {
        let (logic, indices) = (&self.body.logic, 0..edges.len());
        if edges.len() == 1 || edges.iter().any(|&edge| edges.contains(&!edge)) {
            return (edges.len() == 1).then_some(0);
        }
        let slots: Vec<Slot> = effect.assigned.iter().map(|assigned| assigned.2).collect();
        let mut found: Vec<usize> =
            indices.clone().filter(|&index| !effect.reads(logic, &slots, edges[index])).collect();
        if found.is_empty() {
            let yields = |&index: &usize| outcomes.iter().all(|slots| !effect.reads(logic, slots, edges[index]));
            found = indices.filter(yields).collect();
        }
        (found.len() == 1).then(|| found[0])
    }

    /// When a bit is set with no clock, and to what, given what each reset does to it.
    fn reset_of(&mut self, node: u32, outcomes: impl Iterator<Item = (Lit, Slot)>) -> Slot {
        let (logic, mut reset) = (&mut self.body.logic, UNASSIGNED);
        for (edge, (enable, value)) in outcomes.filter(|(_, slot)| slot.1 != Lit::of(node as usize)) {
            // A value that is set only on some condition is no plain constant either.
            let (active, value) = (logic.and(edge, enable), logic.taint(value, enable));
            if active != Lit::FALSE {
                reset = logic.mux_enabled(active, (Lit::TRUE, value), reset);
            }
        }
        reset
    }
}
