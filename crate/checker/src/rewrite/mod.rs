//! The `rewrite` step: S-C rewriting, done again. Each literal gets a sum that equals it on every input. A bit is
//! `s` of itself, and `s(2E + O) = s(O)`, so two literals are equal if their sums have the same odd part, or *form*.

mod rules;
mod terms;
mod tree;
mod values;
mod words;

pub use rules::Rules;

use crate::cells::{Cells, Multilinear};
use crate::{Checked, require};
use rustc_hash::FxHashMap;
use sumcarry_netlist::{Lit, Netlist};
use sumcarry_source::Budget;
use terms::{Atom, Set, Sum, Terms};

struct Rewriter<'a> {
    netlist: &'a Netlist,
    rules: Rules,
    tree: tree::Tree<'a>,
    cells: Cells<'a>,
    /// The canonical terms, in which the pairs are compared.
    terms: Terms<'a>,
    values: FxHashMap<values::Item, Sum>,
    /// The leaves and polynomial of each cell whose needs are being worked out, innermost last.
    waiting_cells: Vec<(Vec<Lit>, Multilinear)>,
    /// For a set of the tree, the odd part of its canonical sum.
    odd_sets: FxHashMap<Set, Set>,
    /// By word: how many of its bits are needed, and how far they are worked out.
    widths: FxHashMap<u32, usize>,
    additions: FxHashMap<u32, words::Addition>,
    /// By word and bit, the literals that it is paired with.
    partners: FxHashMap<(u32, u32), Vec<Lit>>,
}

/// Checks that the flagged pairs are equal. The others only set the order in which terms are met.
pub fn check(netlist: &Netlist, rules: Rules, pairs: &[((Lit, Lit), bool)], budget: &Budget) -> Checked {
    let mut rewriter = Rewriter {
        netlist,
        rules,
        tree: tree::Tree::new(netlist, budget)?,
        cells: Cells::new(netlist, budget)?,
        terms: Terms::new(budget),
        values: FxHashMap::default(),
        waiting_cells: Vec::new(),
        odd_sets: FxHashMap::default(),
        widths: FxHashMap::default(),
        additions: FxHashMap::default(),
        partners: FxHashMap::default(),
    };
    for &((old, new), _) in pairs {
        if let (None, Some(place)) = (netlist.sum_bit(old), netlist.sum_bit(new)) {
            rewriter.partners.entry(place).or_default().push(old ^ new.is_negated());
        }
    }
    let compared = &pairs[..pairs.iter().rposition(|&(_, is_claimed)| is_claimed).map_or(0, |last| last + 1)];
    for (word, bit) in compared.iter().flat_map(|&((old, new), _)| [old, new]).filter_map(|lit| netlist.sum_bit(lit)) {
        let width = rewriter.widths.entry(word).or_default();
        *width = (*width).max(bit as usize + 1);
    }
    for &((old, new), is_claimed) in compared {
        let is_equal = rewriter.form(old)? == rewriter.form(new)?;
        require(is_equal || !is_claimed, "two literals have different canonical forms")?;
    }
    Ok(())
}

impl Rewriter<'_> {
    fn form(&mut self, lit: Lit) -> Checked<Vec<Atom>> {
        let sum = match self.netlist.sum_bit(lit) {
            Some((word, bit)) => Sum::of(&self.word_form(word, bit)?).inverted_if(lit.is_negated())?,
            None => self.value(lit)?,
        };
        self.terms.budget.spend(sum.terms().len())?;
        Ok(sum.odd())
    }
}
