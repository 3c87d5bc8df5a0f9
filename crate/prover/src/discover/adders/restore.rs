//! Logic that computes a majority or a parity of nearby signals, though no small cut shows it. Optimisation regroups
//! AND gates and drops the cases that cannot occur; simulation still shows what a gate is.

use super::nearby::Nearby;
use super::sites::{unordered, xor_operands};
use super::{Proposal, Proposals, Uses};
use crate::discover::signatures::{Signature, Signatures, key};
use crate::discover::window::common_cut;
use crate::limits::MIN_RARE_VALUES;
use rustc_hash::{FxHashMap, FxHashSet};
use sumcarry_netlist::simulate::add_blocks;
use sumcarry_netlist::{Gate, Lit, Netlist};
use sumcarry_source::Budget;

#[derive(Clone, Copy)]
enum Reading {
    Majority([Lit; 3]),
    Parity([Lit; 3]),
}

struct Reader<'a> {
    signatures: &'a Signatures,
    /// The keys of all nodes.
    keys: FxHashSet<u64>,
}

pub(super) fn propose(netlist: &mut Netlist, uses: &Uses, signatures: &Signatures, budget: &Budget) -> Proposals {
    let gates = uses.gates(netlist);
    let reader = Reader { signatures, keys: gates.iter().map(|&(lit, _)| key(&signatures.of(lit))).collect() };
    let has_xor: FxHashSet<[Lit; 2]> = gates.iter().filter_map(|&(_, gate)| xor_operands(gate)).collect();
    let (mut nearby, mut readings) = (Nearby::new(netlist, uses), Vec::new());
    for &(lit, gate) in &gates {
        let is_logic = match gate {
            Gate::And(a, b) => !has_xor.contains(&unordered([a, b])) && a.max(b).node() > netlist.input_count(),
            gate => matches!(gate, Gate::Mux(..)),
        };
        if is_logic && (uses.is_added[lit.node()] || uses.readers[lit.node()] > 1) && reader.is_varied(lit) {
            let mut signals = nearby.signals(lit);
            budget.spend(signals.len() * signals.len())?;
            signals.retain(|&signal| {
                reader.is_varied(signal) && signatures.matching(signal, &signatures.of(lit)).is_none()
            });
            readings.extend(reader.read(lit, &signals).map(|reading| (lit, reading)));
        }
    }
    let proposal = |(old, reading): (Lit, Reading)| {
        netlist.origin = netlist.origin_of(old);
        let new = match reading {
            Reading::Majority([Lit::FALSE, a, b]) => netlist.and(a, b),
            Reading::Majority([Lit::TRUE, a, b]) => netlist.or(a, b),
            Reading::Majority([a, b, c]) => netlist.carry(a, b, c),
            Reading::Parity([a, b, c]) => {
                let two = netlist.xor(a, b);
                netlist.xor(two, c)
            }
        };
        (new != old).then(|| Proposal::single(common_cut(netlist, old, new), old, new).worth_sat())
    };
    Ok(readings.into_iter().filter_map(proposal).collect())
}

impl Reader<'_> {
    fn is_varied(&self, lit: Lit) -> bool {
        let count = |lit| self.signatures.of(lit).iter().map(|lane| lane.count_ones()).sum::<u32>();
        count(lit).min(count(!lit)) >= MIN_RARE_VALUES
    }

    /// The carry of an adder whose sum is a net, else a parity, else any other majority.
    fn read(&self, lit: Lit, signals: &[Lit]) -> Option<Reading> {
        let majorities = self.majorities(&self.signatures.of(lit), signals);
        let has_sum = |operands: &[Lit; 3]| self.keys.contains(&self.signatures.parity_key(operands));
        let best = |wanted: &dyn Fn(&[Lit; 3]) -> bool| {
            majorities.iter().copied().filter(wanted).min_by_key(|&[a, b, c]| a.max(b).max(c)).map(Reading::Majority)
        };
        best(&|operands| !operands[0].is_constant() && has_sum(operands))
            .or_else(|| self.parity(lit, signals, false))
            .or_else(|| best(&has_sum))
            .or_else(|| self.parity(lit, signals, true))
            .or_else(|| best(&|operands| !operands[0].is_constant()))
    }

    /// The first operand may be a constant.
    fn majorities(&self, target: &Signature, signals: &[Lit]) -> Vec<[Lit; 3]> {
        let lits: Vec<(Lit, Signature)> =
            signals.iter().flat_map(|&lit| [lit, !lit]).map(|lit| (lit, self.signatures.of(lit))).collect();
        let constants = [Lit::FALSE, Lit::TRUE].map(|lit| (lit, self.signatures.of(lit)));
        let mut found = Vec::new();
        for (at, (c, z)) in lits.iter().enumerate() {
            for (before, (b, y)) in lits[..at & !1].iter().enumerate() {
                // Where two operands agree, they decide.
                if (0..target.len()).rev().all(|lane| !(y[lane] ^ z[lane]) & (y[lane] ^ target[lane]) == 0) {
                    let thirds = constants.iter().chain(&lits[..before & !1]);
                    found
                        .extend(thirds.filter(|(_, x)| add_blocks(*x, *y, *z).1 == *target).map(|&(a, _)| [a, *b, *c]));
                }
            }
        }
        found
    }

    fn parity(&self, lit: Lit, signals: &[Lit], of_three: bool) -> Option<Reading> {
        let keyed = || signals.iter().map(|&signal| (key(&self.signatures.of(signal)), signal));
        let by_key: FxHashMap<u64, Lit> = keyed().collect();
        let target = self.signatures.of(lit);
        let firsts: Vec<(u64, Lit)> = if of_three { keyed().collect() } else { vec![(0, Lit::FALSE)] };
        let mut found = Vec::new();
        for (second_key, b) in keyed() {
            for &(first_key, a) in firsts.iter().filter(|&&(_, a)| a < b) {
                let Some(&c) = by_key.get(&(key(&target) ^ first_key ^ second_key)).filter(|&&c| c > b) else {
                    continue;
                };
                let rest = add_blocks(target, self.signatures.of(a), self.signatures.of(b)).0;
                found.extend(self.signatures.matching(c, &rest).map(|c| [a, b, c]));
            }
        }
        found.into_iter().min_by_key(|operands| operands[2]).map(Reading::Parity)
    }
}
