//! An index of the places where a carry-propagate adder may begin or go on.

use super::Uses;
use crate::discover::signatures::{Classes, Signature, Signatures, key};
use crate::limits::{MAX_CARRIES_TO_LOGIC, MAX_PARTNERS};
use rustc_hash::{FxHashMap, FxHashSet};
use sumcarry_netlist::{Gate, Lit, Netlist};
use sumcarry_source::Order;

/// The two operands of one column of an adder.
pub(super) type Position = [Lit; 2];

pub(super) struct Sites<'a> {
    nodes: Classes<'a>,
    /// For each node in turn, the other operand and the output of each XOR gate that reads it.
    xor_reads: Vec<(Lit, Lit)>,
    first_xor_read: Vec<u32>,
    /// By node, whether it is a multiplexer or an AND gate that is no half adder's carry, and whether one reads it.
    pub is_logic: Vec<bool>,
    feeds_logic: Vec<bool>,
    /// Operands with an AND or a majority gate.
    pub generates: FxHashSet<Position>,
    /// The operands of the XOR gates that reach logic directly or through one more, and the key of each gate.
    pub near_logic: Vec<(Position, u64)>,
    /// The keys of the bits of words that are compared with nothing, as those below a shift.
    dropped: Vec<u64>,
    /// If there are any: the operands of AND, XOR and majority gates, by the key of their parity.
    by_parity: FxHashMap<u64, Vec<Position>>,
    /// Carries that may be an adder's first, with their operands.
    pub starts: Vec<(Lit, [Lit; 3])>,
}

pub(super) fn xor_operands(gate: Gate) -> Option<Position> {
    match gate {
        Gate::Xor(a, b) | Gate::Sum(Lit::FALSE | Lit::TRUE, a, b) => Some([a.positive(), b.positive()]),
        _ => None,
    }
}

pub(super) fn unordered([x, y]: Position) -> Position {
    [x.min(y).positive(), x.max(y).positive()]
}

impl<'a> Sites<'a> {
    pub fn new(netlist: &Netlist, uses: &Uses, signatures: &'a Signatures) -> Self {
        let gates = uses.gates(netlist);
        let xors: Vec<(Position, Lit)> =
            gates.iter().filter_map(|&(lit, gate)| Some((xor_operands(gate)?, lit))).collect();
        let mut reads: Vec<_> = xors.iter().flat_map(|&([a, b], output)| [(a, b, output), (b, a, output)]).collect();
        reads.order();
        let mut first_xor_read = vec![0u32; netlist.node_count() + 1];
        reads.iter().for_each(|(lit, ..)| first_xor_read[lit.node() + 1] += 1);
        (1..first_xor_read.len()).for_each(|node| first_xor_read[node] += first_xor_read[node - 1]);
        let mut sites = Sites {
            nodes: signatures.classes(gates.iter().map(|&(lit, _)| lit)),
            xor_reads: reads.into_iter().map(|(_, partner, output)| (partner, output)).collect(),
            first_xor_read,
            is_logic: vec![false; netlist.node_count()],
            feeds_logic: vec![false; netlist.node_count()],
            generates: FxHashSet::default(),
            near_logic: Vec::new(),
            dropped: Vec::new(),
            by_parity: FxHashMap::default(),
            starts: Vec::new(),
        };
        let mut bits: Vec<Vec<u64>> = signatures.words.iter().map(|word| word.iter().map(key).collect()).collect();
        for lit in netlist.gates().iter().filter_map(|&gate| xor_operands(gate)).flatten() {
            if let Gate::WordBit { word, bit } = netlist.gate(lit) {
                bits[word as usize][bit as usize] = 0;
            }
        }
        sites.dropped.extend(bits.into_iter().flatten().filter(|&key| key != 0));
        let has_xor: FxHashSet<Position> = xors.iter().map(|&(pair, _)| pair).collect();
        let mut feeds_and = vec![false; netlist.node_count()];
        for &(lit, gate) in gates.iter().filter(|(_, gate)| matches!(gate, Gate::And(..) | Gate::Mux(..))) {
            let is_half_adder = matches!(gate, Gate::And(a, b) if has_xor.contains(&unordered([a, b])));
            sites.is_logic[lit.node()] = !is_half_adder;
            for operand in gate.operands() {
                feeds_and[operand.node()] = true;
                sites.feeds_logic[operand.node()] |= !is_half_adder;
            }
        }
        // By node, the number of carries on the shortest way from it to logic.
        let mut distances: Vec<u8> = sites.feeds_logic.iter().map(|&feeds| if feeds { 0 } else { u8::MAX }).collect();
        for &(lit, gate) in gates.iter().rev().filter(|(_, gate)| matches!(gate, Gate::And(..) | Gate::Carry(..))) {
            for operand in gate.operands() {
                distances[operand.node()] = distances[operand.node()].min(distances[lit.node()].saturating_add(1));
            }
        }
        let carries = gates.iter().filter_map(|&(lit, gate)| match gate {
            Gate::And(a, b) => Some((lit, [Lit::FALSE, a, b], has_xor.contains(&unordered([a, b])))),
            Gate::Carry(a, b, c) => Some((lit, [a, b, c], feeds_and[lit.node()] || a.is_constant())),
            _ => None,
        });
        let pairs = carries.clone().flat_map(|(_, [a, b, c], _)| [[b, c], [a, b], [a, c]].map(unordered));
        sites.generates.extend(pairs.filter(|pair| !pair[0].is_constant()));
        if !sites.dropped.is_empty() {
            for &pair in sites.generates.union(&has_xor) {
                sites.by_parity.entry(signatures.parity_key(&pair)).or_default().push(pair);
            }
        }
        for (lit, operands, is_start) in carries.filter(|(lit, ..)| distances[lit.node()] <= MAX_CARRIES_TO_LOGIC) {
            if is_start || sites.is_dropped(signatures.parity_key(&operands)) {
                sites.starts.push((lit, operands));
            } else if sites.operands_of_dropped_sums(signatures.parity_key(&[lit])).next().is_some() {
                // The carry of a Booth row's first column is simplified to logic, and stays that.
                sites.starts.push((lit, [Lit::FALSE, lit, lit]));
            }
        }
        let is_near_logic =
            |lit: Lit| sites.feeds_logic(lit) || sites.partners(lit).any(|&(_, output)| sites.feeds_logic(output));
        let near_logic =
            xors.iter().filter(|&&(_, lit)| is_near_logic(lit)).map(|&(pair, lit)| (pair, key(&signatures.of(lit))));
        sites.near_logic = near_logic.filter(|&(_, key)| key != 0).collect();
        sites
    }

    /// The literals that simulate like this.
    pub fn look_alikes(&self, signature: Signature) -> impl Iterator<Item = Lit> {
        self.nodes.look_alikes(signature)
    }

    #[inline]
    pub fn has_key(&self, key: u64) -> bool {
        self.nodes.by_key.contains_key(&key)
    }

    pub fn is_dropped(&self, key: u64) -> bool {
        self.dropped.contains(&key)
    }

    /// The positions that, with a carry of this key, would make a bit that the design drops.
    pub fn operands_of_dropped_sums(&self, carry_key: u64) -> impl Iterator<Item = Position> {
        self.dropped.iter().flat_map(move |sum_key| {
            let lone = self.nodes.by_key.get(&(sum_key ^ carry_key)).into_iter().flatten().take(MAX_PARTNERS);
            let pairs = self.by_parity.get(&(sum_key ^ carry_key)).into_iter().flatten();
            pairs.copied().chain(lone.map(|&lit| [Lit::FALSE, lit]))
        })
    }

    /// The other operand and the output of the XOR gates that read a node.
    pub fn partners(&self, lit: Lit) -> impl Iterator<Item = &(Lit, Lit)> {
        let (start, end) = (self.first_xor_read[lit.node()], self.first_xor_read[lit.node() + 1]);
        self.xor_reads[start as usize..end as usize].iter().take(MAX_PARTNERS)
    }

    pub fn feeds_logic(&self, lit: Lit) -> bool {
        self.feeds_logic[lit.node()]
    }
}
