//! The adders that make 3a, 5a and 7a for a Booth multiplier of radix 8 or 16.
//!
//! Their columns share operands, so their gates can be read in many ways. But what they compute is known in advance:
//! each multiple of each stretch of a factor is simulated, and kept as far as the design has its bits as nets.

use super::{Proposal, Proposals, Uses};
use crate::discover::signatures::{Classes, Signature, Signatures};
use crate::limits::MIN_MULTIPLE_WIDTH;
use sumcarry_netlist::simulate::add_blocks;
use sumcarry_netlist::{Lit, Netlist, Operand};
use sumcarry_source::{Budget, Order};

/// The shift of the first operand, and whether the second is subtracted.
const MULTIPLES: [(usize, bool); 3] = [(1, false), (2, false), (3, true)];

struct Finder<'a> {
    signatures: &'a Signatures,
    classes: Classes<'a>,
}

pub(super) fn propose(netlist: &mut Netlist, uses: &Uses, signatures: &Signatures, budget: &Budget) -> Proposals {
    let products = netlist.words().iter().flat_map(|word| &word.products).filter(|product| product.factors.len() > 1);
    let mut factors: Vec<Operand> = products.flat_map(|product| product.factors.clone()).collect();
    factors.order();
    factors.dedup();
    let finder = Finder { signatures, classes: signatures.classes(uses.gates(netlist).into_iter().map(|gate| gate.0)) };
    let mut proposals = Vec::new();
    for (factor, multiple) in factors.iter().flat_map(|factor| MULTIPLES.map(|multiple| (factor, multiple))) {
        let mut rest = &factor.bits[..];
        while rest.len() >= MIN_MULTIPLE_WIDTH {
            budget.spend(rest.len())?;
            let whole = Operand { bits: rest.to_vec(), signed: false };
            let width = finder.bits_found(&whole, multiple).min(rest.len());
            if width >= MIN_MULTIPLE_WIDTH {
                let stretch = Operand { bits: rest[..width].to_vec(), signed: factor.signed && width == rest.len() };
                proposals.push(finder.build(netlist, stretch, multiple));
            }
            rest = &rest[if width >= MIN_MULTIPLE_WIDTH { width } else { 1 }..];
        }
    }
    Ok(proposals)
}

/// The operands of each column.
fn columns(operand: &Operand, (shift, subtract): (usize, bool)) -> impl Iterator<Item = [Lit; 2]> {
    let shifted = move |index: usize| index.checked_sub(shift).map_or(Lit::FALSE, |index| operand.bit(index));
    (0..=operand.bits.len() + shift).map(move |index| [shifted(index), operand.bit(index) ^ subtract])
}

impl Finder<'_> {
    fn sums(&self, operand: &Operand, multiple: (usize, bool)) -> impl Iterator<Item = Signature> {
        columns(operand, multiple).scan(self.signatures.of(Lit::constant(multiple.1)), |carry, [x, y]| {
            let sum;
            (sum, *carry) = add_blocks(self.signatures.of(x), self.signatures.of(y), *carry);
            Some(sum)
        })
    }

    /// How many low bits of the multiple are gates of the design, or need none.
    fn bits_found(&self, operand: &Operand, multiple: (usize, bool)) -> usize {
        let is_found = |(sum, [x, y]): &(Signature, [Lit; 2])| {
            let is_plain = [*x, *y, Lit::FALSE].iter().any(|&lit| self.signatures.matching(lit, sum).is_some());
            is_plain || self.classes.look_alikes(*sum).next().is_some()
        };
        self.sums(operand, multiple).zip(columns(operand, multiple)).take_while(is_found).count()
    }

    fn build(&self, netlist: &mut Netlist, operand: Operand, multiple: (usize, bool)) -> Proposal {
        let (mut carry, mut pairs) = (Lit::constant(multiple.1), Vec::new());
        for (sum, [x, y]) in self.sums(&operand, multiple).zip(columns(&operand, multiple)) {
            let nets: Vec<Lit> = self.classes.all_alike(sum).collect();
            nets.iter().for_each(|&net| netlist.origin = netlist.origin_of(net));
            let new = netlist.sum(x, y, carry);
            // The sign of every multiple is that of the factor, but only 7a needs its adder to make it.
            let is_made = |old: &Lit| old.node() != new.node() && !netlist.gate(new).is_leaf();
            pairs.extend(nets.into_iter().filter(is_made).map(|old| (old, new)));
            carry = netlist.carry(x, y, carry);
        }
        Proposal { leaves: operand.bits, pairs, important: Vec::new() }
    }
}
