//! Carry-propagate adders of any architecture, found by what their outputs compute.
//!
//! From a first carry `c`, look for operands `x` and `y` such that some node simulates like `x ^ y ^ c`. That node
//! is the next sum bit, the majority of the three is the next carry, and so on. How the design computes its carries
//! plays no part, and it need not have them as nets at all. Any tree of adders has such chains by the thousand, so a
//! chain counts only for the logic that it explains: the gates between its operands and its sums.
//!
//! A design that drops the low bits of its result has no sums there. The specification's word stands in for them.

use super::region::{Region, leaf_value};
use super::sites::{Position, Sites, unordered, xor_operands};
use super::{Proposal, Proposals, Uses};
use crate::discover::signatures::{Signature, Signatures, key};
use rustc_hash::FxHashSet;
use sumcarry_netlist::simulate::add_blocks;
use sumcarry_netlist::{Lit, Netlist};
use sumcarry_source::{Budget, Order, Stop};

struct Chain {
    start: Lit,
    first: [Lit; 3],
    positions: Vec<Position>,
    /// `None` for a sum that the design drops.
    sums: Vec<Option<Lit>>,
    /// The AND gates and multiplexers inside it that are not the carry of a half adder.
    logic: usize,
}

struct Finder<'a> {
    netlist: &'a Netlist,
    signatures: &'a Signatures,
    sites: Sites<'a>,
}

/// A chain while it grows.
struct Growth<'a> {
    region: Region<'a>,
    used: FxHashSet<Position>,
    carry_keys: FxHashSet<u64>,
}

pub(super) fn propose(netlist: &mut Netlist, uses: &Uses, signatures: &Signatures, budget: &Budget) -> Proposals {
    let original = netlist.clone();
    let finder = Finder { netlist: &original, signatures, sites: Sites::new(&original, uses, signatures) };
    let (mut covered, mut chains) = (FxHashSet::default(), Vec::new());
    for &(start, first) in &finder.sites.starts {
        if covered.insert(key(&signatures.of(start))) {
            let (chain, carry_keys) = finder.follow(start, first, budget)?;
            if chain.logic > 0 && chain.sums.iter().any(Option::is_some) {
                covered.extend(carry_keys);
                chains.push(chain);
            }
        }
    }
    // The blocks of a carry-select adder are short chains inside a long one.
    chains.order_by_key(|chain| std::cmp::Reverse(chain.logic));
    let mut taken = FxHashSet::default();
    chains.retain(|chain| {
        let is_free = chain.sums.iter().flatten().all(|sum| !taken.contains(&sum.node()));
        taken.extend(chain.sums.iter().flatten().map(|sum| sum.node()).filter(|_| is_free));
        is_free
    });
    Ok(chains.iter().map(|chain| finder.build(netlist, chain)).collect())
}

impl Finder<'_> {
    /// The sum and the carry of a position.
    fn add(&self, [x, y]: Position, carry: &Values) -> (Values, Values) {
        let (sum, out) = add_blocks(self.signatures.of(x), self.signatures.of(y), carry.global);
        let ([local_sum], [local_out]) = add_blocks([leaf_value(x)], [leaf_value(y)], [carry.local]);
        (Values { global: sum, local: local_sum }, Values { global: out, local: local_out })
    }

    /// A node that has these values both in the design and within the region.
    fn sharp_node(&self, region: &mut Region, more: &[Lit], values: &Values) -> Option<Lit> {
        self.sites.look_alikes(values.global).filter(|&lit| region.inner_value(lit, more) == Some(values.local)).max()
    }

    /// Operands, up to inversion, that some node adds to this carry; a lone operand stands beside a constant. Unless
    /// the search is `wide`, the carry must be a net that an XOR gate reads.
    fn next_operands(&self, carry: &Signature, wide: bool) -> Vec<Position> {
        let (mut found, carry_key, sites) = (Vec::new(), key(carry), &self.sites);
        if carry_key == 0 {
            return found;
        }
        for &(partner, output) in sites.look_alikes(*carry).flat_map(|lit| sites.partners(lit)) {
            found.extend(xor_operands(self.netlist.gate(partner)));
            let regrouped = sites.partners(output).map(|&(second, _)| unordered([partner, second]));
            found.extend(regrouped.filter(|pair| sites.generates.contains(pair)));
            found.push([Lit::FALSE, partner]);
        }
        found.extend(sites.operands_of_dropped_sums(carry_key));
        if wide {
            found.extend(
                sites.near_logic.iter().filter(|(_, key)| sites.has_key(key ^ carry_key)).map(|&(pair, _)| pair),
            );
        }
        found.order();
        found.dedup();
        found
    }

    /// The node that is the sum of a position, or `Some(None)` if that is dropped, if the position may join the chain.
    fn admit(&self, growth: &mut Growth, pending: &[Lit], pair: Position, carry: &Values) -> Option<Option<Lit>> {
        let is_old_carry = |lit: &Lit| {
            let own = key(&self.signatures.of(*lit));
            own == key(&carry.global) || growth.carry_keys.contains(&own)
        };
        if growth.used.contains(&pair) || pair.iter().any(|lit| !lit.is_constant() && is_old_carry(lit)) {
            return None;
        }
        if pair.iter().any(|&lit| growth.region.inner_value(lit, pending).is_some()) {
            return None;
        }
        let (leaves, sum) = ([pending, &pair].concat(), self.add(pair, carry).0);
        let node = self.sharp_node(&mut growth.region, &leaves, &sum);
        (node.is_some() || self.sites.is_dropped(key(&sum.global))).then_some(node)
    }

    /// The chain from a first carry, and the keys of its carries.
    fn follow(
        &self,
        start: Lit,
        first @ [a, b, c]: [Lit; 3],
        budget: &Budget,
    ) -> Result<(Chain, FxHashSet<u64>), Stop> {
        let mut chain = Chain { start, first, positions: Vec::new(), sums: Vec::new(), logic: 0 };
        let used = FxHashSet::from_iter([[a, b], [a, c], [b, c]].map(unordered));
        let mut growth =
            Growth { region: Region::new(self.netlist, &self.sites.is_logic), used, carry_keys: FxHashSet::default() };
        growth.region.grow(&first, start);
        let mut carry = self.add([b, c], &Values { global: self.signatures.of(a), local: leaf_value(a) }).1;
        let mut choices = self.next_operands(&carry.global, self.sites.feeds_logic(start));
        loop {
            growth.carry_keys.insert(key(&carry.global));
            let admitted: Vec<_> =
                choices.iter().filter_map(|&pair| Some((pair, self.admit(&mut growth, &[], pair, &carry)?))).collect();
            budget.spend(64 * choices.len() + std::mem::take(&mut growth.region.work))?;
            let mut best = self.best_step(&mut growth, &admitted, &carry, false);
            if let Some(step) = &best
                && step.next.is_empty()
                && (chain.logic > 0
                    || step.sum.is_none()
                    || self.sites.look_alikes(step.carry.global).any(|lit| self.sites.feeds_logic(lit)))
            {
                budget.spend(admitted.len() * self.sites.near_logic.len())?;
                best = self.best_step(&mut growth, &admitted, &carry, true);
            }
            let Some(step) = best else {
                break;
            };
            growth.used.insert(unordered(step.position));
            growth.region.grow(&step.position, step.sum.unwrap_or(Lit::FALSE));
            chain.logic = growth.region.logic;
            chain.positions.push(step.position);
            chain.sums.push(step.sum);
            (carry, choices) = (step.carry, step.next);
        }
        if let Some(last) = self.sharp_node(&mut growth.region, &[], &carry) {
            growth.region.grow(&[], last);
            chain.logic = growth.region.logic;
        }
        Ok((chain, growth.carry_keys))
    }

    /// Which operands are the position's, and which way round, shows only in what can follow them.
    fn best_step(
        &self,
        growth: &mut Growth,
        admitted: &[(Position, Option<Lit>)],
        carry: &Values,
        wide: bool,
    ) -> Option<Step> {
        let mut best: Option<(_, Step)> = None;
        for &(pair @ [x, y], sum) in admitted {
            for position in [[x, y], [!x, !y], [!x, y], [x, !y]] {
                let out = self.add(position, carry).1;
                let mut next = self.next_operands(&out.global, wide);
                next.retain(|&other| other != pair && self.admit(growth, &pair, other, &out).is_some());
                let is_net = self.sharp_node(&mut growth.region, &pair, &out).is_some();
                let is_pair = !x.is_constant();
                let rank = (!next.is_empty(), is_net, is_pair == (is_net || !next.is_empty()));
                if best.as_ref().is_none_or(|(other, _)| rank > *other) {
                    best = Some((rank, Step { position, sum, carry: out, next }));
                }
            }
        }
        best.map(|(_, step)| step)
    }

    fn build(&self, netlist: &mut Netlist, chain: &Chain) -> Proposal {
        let [a, b, c] = chain.first;
        netlist.origin = netlist.origin_of(chain.start);
        let mut proposal = Proposal { leaves: vec![a, b, c], ..Proposal::default() };
        let (mut carry, mut values) =
            (netlist.carry(a, b, c), Values { global: self.signatures.of(chain.start), local: 0 });
        let mut propose = |values: &Values, new: Lit| {
            let look_alikes = self.sites.look_alikes(values.global).filter(|old| old.node() != new.node());
            proposal.pairs.extend(look_alikes.map(|old| (old, new)));
        };
        for (&position @ [x, y], &sum) in chain.positions.iter().zip(&chain.sums) {
            netlist.origin = netlist.origin_of(sum.unwrap_or(y));
            let (next, (sum_values, next_values)) = (netlist.carry(x, y, carry), self.add(position, &values));
            propose(&values, carry);
            propose(&sum_values, netlist.sum(x, y, carry));
            (carry, values) = (next, next_values);
        }
        propose(&values, carry);
        proposal.leaves.extend(chain.positions.iter().flatten());
        proposal.leaves.retain(|leaf| !leaf.is_constant());
        proposal
    }
}

/// What a signal does in the design, and what it does within a chain's region.
#[derive(Clone, Copy)]
struct Values {
    global: Signature,
    local: u64,
}

struct Step {
    position: Position,
    sum: Option<Lit>,
    carry: Values,
    /// The operands that may come next.
    next: Vec<Position>,
}
