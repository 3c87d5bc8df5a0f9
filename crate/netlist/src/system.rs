//! A design as a transition system, for statements about all time. `docs/handshakes.md` has the idea.
//!
//! The *state* is all that one cycle leaves to the next: each register and latch once the clocks have fallen, and the
//! inputs of that cycle, whose change may be an edge. A bit that can be undefined then has a second state bit for that.

use crate::{InputMeaning, Lit, Netlist, Origin, Statement};
use std::rc::Rc;

/// One cycle. Its inputs are the bits of the input ports, and then the state that it starts from.
#[derive(Clone)]
pub struct Cycle {
    pub netlist: Netlist,
    pub inputs: Vec<InputMeaning>,
    /// The state that it leaves.
    pub next: Vec<Lit>,
    /// 1 if a run may have such a cycle.
    pub allowed: Lit,
}

impl Cycle {
    pub fn port_bits(&self) -> usize {
        self.inputs.partition_point(|input| matches!(input, InputMeaning::Port { .. }))
    }
}

/// A state is *reachable* if an allowed first cycle, and any number of allowed later ones, leave it.
pub struct System {
    /// Starts at power-up, so its state inputs are just the registers with no initialiser.
    pub first: Cycle,
    /// Starts from any state.
    pub later: Cycle,
    /// The state bits that may be undefined, in the order of their second bits.
    pub undefined: Vec<Origin>,
}

impl System {
    pub fn state_bits(&self) -> usize {
        self.later.next.len()
    }
}

/// A set of states. Input `n` of its netlist is state bit `n`.
pub struct Invariant {
    pub netlist: Netlist,
    pub holds: Lit,
}

impl Invariant {
    /// Adds a copy to a netlist, and returns whether the state with these bits is in the set.
    pub fn of(&self, state: &[Lit], netlist: &mut Netlist) -> Lit {
        let mut lits = Vec::new();
        netlist.instantiate(&self.netlist, |number| state[number], &mut lits);
        lits[self.holds.node()] ^ self.holds.is_negated()
    }

    /// The same, for the state that a resumed run starts from, which is the last inputs of its netlist.
    pub fn at_start(&self, netlist: &mut Netlist) -> Lit {
        let first = netlist.input_count() - self.netlist.input_count();
        self.of(&Vec::from_iter((first..netlist.input_count()).map(|number| netlist.input(number))), netlist)
    }
}

/// A statement by k-induction assumes its claims for `depth` cycles, and makes them for the next. Its base makes them
/// for as many cycles after the first.
pub struct Induction {
    pub depth: u32,
    pub base: Rc<Statement>,
}
