//! The final adder, found from the word that it must make.
//!
//! Simulation gives each bit of the specification's word, even one that the design drops. With the carry so far, that
//! fixes `x ^ y` for the next column, so `x` and `y` are a pair of signals with that parity. No gate of the adder
//! itself is looked at. Of the chains that result, the one whose operands lie nearest to the inputs leaves the least
//! logic unexplained.

use super::sites::{Position, xor_operands};
use super::{Proposal, Proposals, Uses};
use crate::discover::signatures::{Classes, Signature, Signatures, key};
use crate::limits::FINAL_ADDER_BEAM;
use rustc_hash::FxHashMap;
use sumcarry_netlist::simulate::add_blocks;
use sumcarry_netlist::{Gate, Lit, Netlist};
use sumcarry_source::{Budget, Order, Stop};

/// The cost of leaving out a column that has no output: more than any operand's depth.
const COST_OF_A_GAP: u64 = 1 << 16;

/// A signal that may be an operand: a node, or the missing half of an adder whose other output is one.
#[derive(Clone, Copy)]
struct Signal {
    node: Lit,
    missing: Option<Gate>,
    depth: u32,
    inverted: bool,
}

/// The end of a chain.
#[derive(Clone, Copy)]
struct Link {
    /// The link of the column below, by its index.
    below: usize,
    /// `None` where the column is left as it is, and the next starts afresh.
    operands: Option<[Signal; 2]>,
    carry: Signature,
    cost: u64,
}

struct Finder<'a> {
    signatures: &'a Signatures,
    classes: Classes<'a>,
    /// By key, the shallowest signal.
    signals: FxHashMap<u64, Signal>,
    nodes: Vec<(u64, Signal)>,
    /// By node, whether it is compared with the bit of a word.
    is_output: Vec<bool>,
}

pub(super) fn propose(netlist: &mut Netlist, uses: &Uses, signatures: &Signatures, budget: &Budget) -> Proposals {
    let (finder, mut proposals) = (Finder::new(netlist, uses, signatures), Vec::new());
    for word in &signatures.words {
        let columns: Vec<_> = finder.follow(word, budget)?.into_iter().zip(word.iter().copied()).collect();
        for chain in columns.split(|(link, _)| link.operands.is_none()) {
            if chain.iter().any(|(link, _)| key(&link.carry) != 0) {
                proposals.push(finder.build(netlist, chain));
            }
        }
    }
    Ok(proposals)
}

impl<'a> Finder<'a> {
    fn new(netlist: &Netlist, uses: &Uses, signatures: &'a Signatures) -> Self {
        let gates = uses.gates(netlist);
        let classes = signatures.classes(gates.iter().map(|&(lit, _)| lit));
        let mut is_output = vec![false; netlist.node_count()];
        for [a, b] in netlist.gates().iter().filter_map(|&gate| xor_operands(gate)) {
            let is_word_bit = |lit: Lit| matches!(netlist.gate(lit), Gate::WordBit { .. });
            is_output[a.node()] |= is_word_bit(b);
            is_output[b.node()] |= is_word_bit(a);
        }
        let mut finder = Finder { signatures, classes, signals: FxHashMap::default(), nodes: Vec::new(), is_output };
        let mut depths = vec![0; netlist.node_count()];
        let plain = |node: Lit, depth: u32| Signal { node, missing: None, depth, inverted: false };
        (0..=netlist.input_count()).for_each(|node| finder.offer(plain(Lit::of(node), 0)));
        for &(lit, gate) in &gates {
            depths[lit.node()] = 1 + gate.operands().iter().fold(0, |depth, operand| depths[operand.node()].max(depth));
            finder.offer(plain(lit, depths[lit.node()]));
        }
        finder.nodes = finder.signals.iter().map(|(&key, &signal)| (key, signal)).collect();
        finder.nodes.order_by_key(|(_, signal)| signal.node);
        for &(lit, gate) in &gates {
            let others = match (gate, xor_operands(gate)) {
                (_, Some([a, b])) => vec![Gate::And(a, b), Gate::And(!a, b), Gate::And(a, !b), Gate::And(!a, !b)],
                (Gate::Carry(a, b, c), _) => vec![Gate::Sum(a, b, c)],
                (Gate::And(a, b), _) => vec![Gate::Xor(a, b)],
                _ => Vec::new(),
            };
            for other in others {
                let signal = Signal { missing: Some(other), ..plain(lit, depths[lit.node()] + 1) };
                finder.signals.entry(key(&finder.value(signal))).or_insert(signal);
            }
        }
        finder
    }

    fn offer(&mut self, signal: Signal) {
        let known = self.signals.entry(key(&self.value(signal))).or_insert(signal);
        *known = if signal.depth < known.depth { signal } else { *known };
    }

    fn value(&self, signal: Signal) -> Signature {
        let Some(gate) = signal.missing else { return self.signatures.of(signal.node ^ signal.inverted) };
        let [a, b, c] = gate.operands().map(|lit| self.signatures.of(lit));
        std::array::from_fn(|lane| gate.apply([a[lane], b[lane], c[lane]]) ^ Lit::constant(signal.inverted).mask())
    }

    /// The cheapest link for each column.
    fn follow(&self, word: &[Signature], budget: &Budget) -> Result<Vec<Link>, Stop> {
        let mut columns = vec![vec![Link { below: 0, operands: None, carry: Signature::default(), cost: 0 }]];
        for sum in word {
            let (ends, mut links) = (&columns[columns.len() - 1], Vec::new());
            for (below, end) in ends.iter().enumerate() {
                budget.spend(self.nodes.len())?;
                self.extend(end, below, sum, &mut links);
            }
            let output = self.signals.get(&key(sum)).filter(|signal| signal.missing.is_none());
            let cost = ends[0].cost + output.map_or(COST_OF_A_GAP, |signal| u64::from(signal.depth) + 1);
            links.push(Link { below: 0, operands: None, carry: Signature::default(), cost });
            links.order_by_key(|link| link.cost);
            let mut kept: Vec<Link> = Vec::new();
            for link in links {
                let has_room = kept.len() < FINAL_ADDER_BEAM || link.carry == Signature::default();
                if has_room && kept.iter().all(|other| other.carry != link.carry) {
                    kept.push(link);
                }
            }
            columns.push(kept);
        }
        let from_the_top = columns[1..].iter().rev().scan(0, |index, links| {
            let link = links[*index];
            *index = link.below;
            Some(link)
        });
        Ok(from_the_top.collect::<Vec<_>>().into_iter().rev().collect())
    }

    /// Appends a link for each pair of signals that, with the carry of `end`, gives this sum.
    fn extend(&self, end: &Link, below: usize, sum: &Signature, links: &mut Vec<Link>) {
        let wanted = key(sum) ^ key(&end.carry);
        for &(own, x) in &self.nodes {
            // Any signal added to itself leaves the sum alone.
            let Some(&y) = self.signals.get(&(wanted ^ own)).filter(|_| wanted != 0 || own == 0) else { continue };
            for inversions in 0..4 {
                let operands @ [x, y] =
                    [(x, 1), (y, 2)].map(|(signal, bit)| Signal { inverted: inversions & bit != 0, ..signal });
                let (made, carry) = add_blocks(self.value(x), self.value(y), end.carry);
                if made == *sum {
                    let cost = end.cost + u64::from(x.depth.max(y.depth));
                    links.push(Link { below, operands: Some(operands), carry, cost });
                }
            }
        }
    }

    fn build(&self, netlist: &mut Netlist, chain: &[(Link, Signature)]) -> Proposal {
        let (mut proposal, mut carry) = (Proposal::default(), Lit::FALSE);
        for (link, sum) in chain {
            let Some(operands) = link.operands else { continue };
            let [x, y]: Position = operands.map(|signal| {
                netlist.origin = netlist.origin_of(signal.node);
                signal.missing.map_or(signal.node, |gate| netlist.gate_like(gate, gate.operands())) ^ signal.inverted
            });
            let leaves = operands.iter().flat_map(|signal| signal.missing.map_or([signal.node; 3], Gate::operands));
            proposal.leaves.extend(leaves.filter(|lit| !lit.is_constant()));
            proposal.leaves.dedup();
            let new = netlist.sum(x, y, carry);
            // A top bit that is nearly always 0 has too many look-alikes, but only one of them is an output.
            let outputs = self.classes.all_alike(*sum).filter(|old| self.is_output[old.node()]);
            let mut nets: Vec<Lit> = outputs.collect();
            if nets.is_empty() {
                nets.extend(self.classes.look_alikes(*sum));
            }
            for old in nets.into_iter().filter(|old| old.node() != new.node()) {
                proposal.important.push(proposal.pairs.len());
                proposal.pairs.push((old, new));
            }
            carry = netlist.carry(x, y, carry);
        }
        proposal
    }
}
