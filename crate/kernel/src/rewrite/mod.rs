//! S-C rewriting (Temel, Slobodova and Hunt, CAV 2020). `terms.rs` explains the representation.

pub(crate) mod cells;
mod event;
mod expand;
mod index;
mod rules;
mod terms;
#[cfg(test)]
mod tests;
mod tree;
mod words;

pub use event::{Event, Value};
pub use terms::{Atom, SetId, Shape, Term, Terms, UNBOUNDED};

use crate::Failure;
use crate::limits::MAX_TERM_BYTES;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use sumcarry_netlist::{Lit, Netlist};
use sumcarry_source::{Budget, Stop};

#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// Write each carry of a few inputs as a polynomial. It then meets logic that computes the same thing without
    /// an adder, but the forms are harder to read.
    pub small_carries: bool,
    /// The bits of a term's hash that are used. No verdict depends on it; tests and benchmarks show that.
    pub hash_mask: u32,
    pub record_events: bool,
}

impl Default for Rules {
    fn default() -> Self {
        Rules { small_carries: false, hash_mask: u32::MAX, record_events: false }
    }
}

struct Meter<'a> {
    budget: &'a Budget<'a>,
}

impl Meter<'_> {
    #[inline]
    fn spend(&self, work: usize, bytes: usize) -> Result<(), Failure> {
        if bytes > MAX_TERM_BYTES {
            return Err(Stop::Memory.into());
        }
        Ok(self.budget.spend(work)?)
    }
}

pub struct Rewriter<'a> {
    netlist: &'a Netlist,
    rules: Rules,
    meter: Meter<'a>,
    tree: tree::Tree,
    canonical: Terms,
    cells: cells::Cells<'a>,
    /// By set of the tree.
    expansions: Vec<Option<Rc<expand::Expansion>>>,
    /// The values of the adder outputs that cells read, by node, and of those cells.
    outputs: FxHashMap<usize, Rc<[Term]>>,
    multiplied_cells: FxHashMap<Lit, Vec<Term>>,
    expansion_volume: usize,
    missing: Vec<expand::Missing>,
    words: Vec<words::WordState>,
    /// By word and bit, the literals that it will be compared with.
    witnesses: FxHashMap<(u32, u32), Vec<Lit>>,
    scratch: Vec<Atom>,
    events: Option<Vec<Event>>,
}

/// The terms and events of a finished run.
pub struct Record {
    /// The terms of the pass over the adders, in which cells are opaque.
    pub tree: Terms,
    /// The terms in which design and specification are compared.
    pub canonical: Terms,
    pub events: Vec<Event>,
}

impl<'a> Rewriter<'a> {
    /// Passes over the adders of the netlist. `pairs` are the literals that will be compared.
    pub fn new(
        netlist: &'a Netlist,
        pairs: &[(Lit, Lit)],
        rules: Rules,
        budget: &'a Budget<'a>,
    ) -> Result<Self, Failure> {
        let meter = Meter { budget };
        let mut events = rules.record_events.then(Vec::new);
        let new_terms = || Terms::new(netlist.node_count(), rules.hash_mask);
        let roots = pairs.iter().flat_map(|&(a, b)| [a, b]);
        let tree = tree::Tree::build(netlist, roots, new_terms(), &meter, &mut events)?;
        let mut witnesses = FxHashMap::<_, Vec<Lit>>::default();
        for &(a, b) in pairs {
            if let (None, Some((word, bit))) = (netlist.sum_bit(a), netlist.sum_bit(b)) {
                witnesses.entry((word, bit)).or_default().push(a ^ b.is_negated());
            }
        }
        Ok(Rewriter {
            netlist,
            rules,
            meter,
            expansions: vec![None; tree.terms.set_count()],
            tree,
            canonical: new_terms(),
            cells: cells::Cells::new(netlist),
            outputs: FxHashMap::default(),
            multiplied_cells: FxHashMap::default(),
            expansion_volume: 0,
            missing: Vec::new(),
            words: netlist.words().iter().map(|_| words::WordState::default()).collect(),
            witnesses,
            scratch: Vec::new(),
            events,
        })
    }

    /// The canonical forms of two literals: each is `s` of its set. After a failure the rewriter is of no further use.
    pub fn compare(&mut self, a: Lit, b: Lit) -> Result<[Vec<Atom>; 2], Failure> {
        let forms = [self.form(a)?, self.form(b)?];
        debug_assert!(forms.iter().all(|form| form.is_sorted_by(|a, b| a < b)), "equal sets are equal lists");
        if let Some(events) = &mut self.events {
            events.push(Event::Compared {
                lits: [a, b],
                value: self.tree.value(self.netlist, a),
                forms: forms.clone(),
            });
        }
        Ok(forms)
    }

    pub fn finish(self) -> Record {
        Record { tree: self.tree.terms, canonical: self.canonical, events: self.events.unwrap_or_default() }
    }

    #[inline]
    fn spend(&self, work: usize) -> Result<(), Failure> {
        self.meter.spend(work, self.tree.memory() + self.canonical.memory() + 8 * self.expansion_volume)
    }
}
