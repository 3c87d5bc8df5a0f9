//! The `invariant` step: a set of states, and the two problems which show that it holds every reachable one.

use crate::Checked;
use crate::numbers::Numbers;
use sumcarry_netlist::{Invariant, Lit, Netlist, System};

pub fn read(system: &System, numbers: &mut Numbers) -> Checked<Invariant> {
    let mut netlist = Netlist::new(system.state_bits());
    numbers.counted(|numbers| numbers.gate(&mut netlist))?;
    Ok(Invariant { holds: numbers.lit(&netlist)?, netlist })
}

/// A netlist, and the literal that is 1 if the first cycle leaves a state outside the set.
pub fn missed_at_first(System { first, .. }: &System, invariant: &Invariant) -> (Netlist, Lit) {
    let mut netlist = first.netlist.clone();
    let after = invariant.of(&first.next, &mut netlist);
    let violation = netlist.all([first.allowed, Lit::TRUE, !after]);
    (netlist, violation)
}

/// The same for a later cycle that starts inside the set.
pub fn left_later(System { later, .. }: &System, invariant: &Invariant) -> (Netlist, Lit) {
    let mut netlist = later.netlist.clone();
    let (before, after) = (invariant.at_start(&mut netlist), invariant.of(&later.next, &mut netlist));
    let violation = netlist.all([later.allowed, before, !after]);
    (netlist, violation)
}
