//! The goals that `remember` has marked and that are closed, for the `again` step.

use crate::limits::MAX_REMEMBERED_NODES;
use crate::{Checked, Fault, require};
use std::collections::VecDeque;
use sumcarry_netlist::{Lit, Netlist};

/// A netlist and its violation.
pub type Snapshot = (Netlist, Lit);

/// Newest first.
#[derive(Default)]
pub struct Closed {
    goals: VecDeque<Snapshot>,
    nodes: usize,
}

impl Closed {
    pub fn add(&mut self, snapshot: Snapshot) {
        self.nodes += snapshot.0.node_count() + 1000;
        self.goals.push_front(snapshot);
        while self.nodes > MAX_REMEMBERED_NODES {
            self.nodes -= self.goals.pop_back().map_or(0, |oldest| oldest.0.node_count() + 1000);
        }
    }

    /// Two violations that become one literal, when both are copied onto the same inputs, are one function.
    pub fn check(&self, age: usize, netlist: &Netlist, violation: Lit) -> Checked {
        let (known, closed) = self.goals.get(age).ok_or(Fault::Invalid("no such case is remembered"))?;
        require(known.input_count() == netlist.input_count(), "the case is about another problem")?;
        let (mut both, mut nodes) = (Netlist::new(netlist.input_count()), Vec::new());
        let mut copy = |part: &Netlist, root: Lit| {
            both.instantiate(part, |number| Lit::of(number + 1), &mut nodes);
            nodes[root.node()] ^ root.is_negated()
        };
        require(copy(netlist, violation) == copy(known, *closed), "the remembered case has other gates")
    }
}
