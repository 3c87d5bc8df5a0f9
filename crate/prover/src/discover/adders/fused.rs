//! Two carry chains in series that add no more than one could: `x + w + y`, where `w` is one bit.
//!
//! An iterative multiplier that keeps its carries apart adds so, in chunks. The top bit of a chunk is the sum of both
//! chains' carries, with no carry of its own, for the two are never 1 together. Rewriting cannot see that. So the two
//! chains give way to one, whose carry in is `w`.

use super::{Proposal, Proposals, Uses};
use rustc_hash::FxHashSet;
use sumcarry_netlist::{Gate, Lit, Netlist};
use sumcarry_source::Budget;

pub(super) fn propose(netlist: &mut Netlist, uses: &Uses, budget: &Budget) -> Proposals {
    let (gates, mut proposals) = (uses.gates(netlist), Vec::new());
    let half_carries = gates.iter().filter(|(_, gate)| matches!(gate, Gate::Carry(Lit::FALSE, ..)));
    let has_carry: FxHashSet<[Lit; 3]> = half_carries.map(|(_, gate)| gate.operands()).collect();
    for (top, gate) in gates {
        let Gate::Sum(Lit::FALSE, first, second) = gate else { continue };
        let positions =
            if has_carry.contains(&gate.operands()) { Vec::new() } else { positions(netlist, [first, second]) };
        budget.spend(1 + 16 * positions.len())?;
        if positions.last().is_none_or(|lowest| lowest.added.len() > 3) {
            continue;
        }
        netlist.origin = netlist.origin_of(top);
        let (mut proposal, mut carry) = (Proposal::default(), None);
        for Position { second: [a, b, c], mut added } in positions.into_iter().rev() {
            proposal.leaves.extend(added.iter().filter(|lit| !lit.is_constant()));
            added.extend(carry);
            added.resize(3, Lit::FALSE);
            proposal.pairs.push((netlist.sum(a, b, c), netlist.sum(added[0], added[1], added[2])));
            carry = Some(netlist.carry(added[0], added[1], added[2]));
        }
        proposal.pairs.extend(carry.map(|carry| (top, carry)));
        proposals.push(proposal);
    }
    Ok(proposals)
}

/// Two adders in series.
struct Position {
    /// The operands of the second, of which one is the sum of the first.
    second: [Lit; 3],
    /// What they add together, but for the two carries from the position below.
    added: Vec<Lit>,
}

/// From the position that has these carries out, downwards.
fn positions(netlist: &Netlist, carries: [Lit; 2]) -> Vec<Position> {
    let (mut found, mut next) = (Vec::new(), in_series(netlist, carries));
    while let Some(mut position) = next.take() {
        let added = &mut position.added;
        let pairs = (0..added.len()).flat_map(|high| (0..high).map(move |low| (low, high)));
        let below =
            pairs.filter_map(|(low, high)| Some((low, high, in_series(netlist, [added[low], added[high]])?))).next();
        if let Some((low, high, below)) = below.filter(|_| added.len() <= 4) {
            added.remove(high);
            added.remove(low);
            next = Some(below);
        }
        found.push(position);
    }
    found
}

/// The position whose adders have these carries out, with all its operands.
fn in_series(netlist: &Netlist, [one, other]: [Lit; 2]) -> Option<Position> {
    let operands = |lit: Lit| match netlist.gate(lit) {
        gate @ Gate::Carry(..) if !lit.is_negated() => Some(gate.operands()),
        _ => None,
    };
    let (one, other) = (operands(one)?, operands(other)?);
    [(one, other), (other, one)].into_iter().find_map(|([a, b, c], second)| {
        let is_link = |lit: &Lit| !lit.is_negated() && netlist.gate(*lit) == Gate::Sum(a, b, c);
        let added = [a, b, c].into_iter().chain(second).filter(|lit| *lit != Lit::FALSE && !is_link(lit));
        second.iter().any(is_link).then(|| Position { second, added: added.collect() })
    })
}
