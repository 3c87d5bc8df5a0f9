//! Where two canonical forms part: as terms to show, and as a small problem whose solution may break the design.

use crate::limits::{MAX_TERMS_SHOWN, MAX_TERMS_SOLVED};
use crate::refute::try_around;
use crate::search::{End, Search};
use crate::{Difference, DifferingTerm};
use sumcarry_kernel::Solver;
use sumcarry_kernel::rewrite::{Atom, Shape, Terms};
use sumcarry_netlist::{Gate, Lit, Origin};
use sumcarry_source::Order;

/// A product of bits; `None` for a factor that is a carry.
type Factors = Vec<Option<Lit>>;

/// The terms that only one of the forms has, simplest first, each with whether that is the specification's.
#[inline(never)]
pub(crate) fn differing_terms(terms: &Terms, [design, specification]: &[Vec<Atom>; 2]) -> Vec<(bool, Factors)> {
    let factor = |atom: &Atom| if let Shape::Cell(lit) = terms.shape(*atom) { Some(lit) } else { None };
    let factors = |atom: &Atom| match terms.shape(*atom) {
        Shape::One => Vec::new(),
        Shape::Product(atoms) => atoms.iter().map(factor).collect(),
        Shape::Cell(_) | Shape::Carry(_) => vec![factor(atom)],
    };
    let mut found: Vec<(bool, Factors)> = Vec::new();
    for (missing, own, other) in [(true, specification, design), (false, design, specification)] {
        found.extend(own.iter().filter(|atom| other.binary_search(atom).is_err()).map(|atom| (missing, factors(atom))));
    }
    found.order_by_key(|(_, factors)| (factors.contains(&None), factors.len()));
    found
}

#[inline(never)]
pub(crate) fn note(search: &Search, claim: usize, bit: usize, terms: &[(bool, Factors)]) {
    let netlist = search.netlist();
    let describe = |(missing, factors): &(bool, Factors)| {
        let mut term = DifferingTerm { missing: *missing, inputs: Vec::new(), others: Vec::new() };
        for factor in factors {
            match factor.map(|lit| netlist.gate(lit)) {
                Some(Gate::Input(number)) => term.inputs.push(number as usize),
                _ => term.others.push(factor.map_or(Origin::NONE, |lit| netlist.origin_of(lit))),
            }
        }
        term.inputs.order();
        term
    };
    let mut best = search.context.difference.borrow_mut();
    if best.as_ref().is_none_or(|best| (bit, best.term_count) > (best.bit, terms.len())) {
        let shown = terms.iter().take(MAX_TERMS_SHOWN).map(describe).collect();
        *best = Some(Difference { claim, bit, terms: shown, term_count: terms.len() });
    }
}

/// The forms differ where an odd number of these terms is 1. Carries are left out: simulation judges the result.
#[inline(never)]
pub(crate) fn solve(search: &Search, terms: &[(bool, Factors)]) -> Result<(), End> {
    let products: Vec<Vec<Lit>> = terms.iter().filter_map(|(_, factors)| factors.iter().copied().collect()).collect();
    if !search.context.wants_counterexample.get() || products.is_empty() || products.len() > MAX_TERMS_SOLVED {
        return Ok(());
    }
    let mut netlist = search.netlist().clone();
    let odd = products.into_iter().fold(Lit::FALSE, |odd, factors| {
        let product = netlist.all(factors);
        netlist.xor(odd, product)
    });
    try_around(search, &netlist, odd, &mut Solver::new(search.context.budget, false))
}
