//! The term store.
//!
//! With `s(x) = x mod 2` and `c(x) = floor(x / 2)`, we have `s(x) = x - 2c(x)`, so one kind of operator is enough.
//! A value is a *sum*: integer multiples of *atoms*, sorted by atom. An atom is the constant 1, a bit of the netlist,
//! a product of other atoms, or `c(O)` for a *set* `O` of atoms. Any sum splits as `2E + O`, where `O` holds the
//! atoms whose coefficient is odd, and then `s(2E + O) = s(O)` and `c(2E + O) = E + c(O)`. That split is lemmas 4
//! to 9 at once, and it is why `c` only ever needs a set.
//!
//! Sets and products are interned, so equal terms have equal ids. A hash only finds a candidate; the elements are
//! always compared. No atom is ever negative, and each carries an upper bound. That is how the side-condition "is a
//! bit" survives rewriting: it belongs to the atom, not to the shape of the expression around it.

use super::Failure;
use super::index::Index;
use std::fmt::Write;
use sumcarry_netlist::{Lit, Random};

/// An atom's parts are older than the atom, so they have smaller ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SetId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    pub atom: Atom,
    pub coefficient: i32,
}

impl Atom {
    pub const ONE: Atom = Atom(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub(super) fn times(self, coefficient: i32) -> Term {
        Term { atom: self, coefficient }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape<'a> {
    One,
    /// A literal of the netlist that is not looked into here.
    Cell(Lit),
    /// Two or more cells and carries, sorted. Only a factor that may exceed 1 can stand twice.
    Product(&'a [Atom]),
    Carry(SetId),
}

#[derive(Clone, Copy)]
enum Stored {
    One,
    Cell(Lit),
    /// Where its factors begin in `Terms::factors`, after an entry that holds their number.
    Product(u32),
    Carry(SetId),
}

/// The bound of an atom of which no bound is known.
pub const UNBOUNDED: u32 = u32::MAX;

/// What can be had of a set without reading it. Both parts follow a merge in constant time.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Summary {
    /// The exclusive or of the hashes of the atoms.
    pub hash: u64,
    /// The sum of their bounds.
    pub bound: u64,
}

struct Set {
    /// Sorted. `None` once the set has been forgotten to save memory; its carry then stands for itself.
    atoms: Option<Box<[Atom]>>,
    summary: Summary,
    /// `c` of the set, as a stretch of `Terms::carries`.
    carry: (u32, u32),
}

pub struct Terms {
    atoms: Vec<(Stored, u32)>,
    factors: Vec<Atom>,
    sets: Vec<Set>,
    carries: Vec<Term>,
    /// By literal; `Atom::ONE` where there is none yet.
    cells: Vec<Atom>,
    set_table: Index,
    product_table: Index,
    hash_mask: u32,
    /// The number of atoms in all sets that are not forgotten.
    pub(super) set_volume: usize,
    /// Zero between calls of `collect`.
    totals: Vec<i64>,
}

impl Terms {
    pub(super) fn new(node_count: usize, hash_mask: u32) -> Terms {
        Terms {
            atoms: vec![(Stored::One, 1)],
            factors: Vec::new(),
            sets: Vec::new(),
            carries: Vec::new(),
            cells: vec![Atom::ONE; 2 * node_count],
            set_table: Index::new(),
            product_table: Index::new(),
            hash_mask,
            set_volume: 0,
            totals: Vec::new(),
        }
    }

    pub fn atom_count(&self) -> usize {
        self.atoms.len()
    }

    pub(super) fn set_count(&self) -> usize {
        self.sets.len()
    }

    /// Roughly, in bytes.
    pub(super) fn memory(&self) -> usize {
        let per_atom = 32 * self.atoms.len() + 4 * self.factors.len();
        per_atom + 56 * self.sets.len() + 4 * self.set_volume + 8 * self.carries.len()
    }

    #[inline]
    pub fn shape(&self, atom: Atom) -> Shape<'_> {
        match self.atoms[atom.index()].0 {
            Stored::One => Shape::One,
            Stored::Cell(lit) => Shape::Cell(lit),
            Stored::Product(at) => {
                Shape::Product(&self.factors[at as usize..][..self.factors[at as usize - 1].index()])
            }
            Stored::Carry(set) => Shape::Carry(set),
        }
    }

    /// The atom lies in `0..=bound` on every input.
    #[inline]
    pub fn bound(&self, atom: Atom) -> u32 {
        self.atoms[atom.index()].1
    }

    /// `None` if the set was forgotten, which happens only in the adder trees of very large designs.
    #[inline]
    pub fn set(&self, set: SetId) -> Option<&[Atom]> {
        self.sets[set.0 as usize].atoms.as_deref()
    }

    /// `c` of a set: its own atom, or what a rule made of it.
    #[inline]
    pub fn carry(&self, set: SetId) -> &[Term] {
        let (start, length) = self.sets[set.0 as usize].carry;
        &self.carries[start as usize..][..length as usize]
    }

    #[inline]
    pub(super) fn summary(&self, set: SetId) -> Summary {
        self.sets[set.0 as usize].summary
    }

    #[inline]
    pub(super) fn summarise(&self, atoms: &[Atom]) -> Summary {
        atoms.iter().fold(Summary::default(), |total, &atom| Summary {
            hash: total.hash ^ Random(atom.0.into()).word(),
            bound: total.bound + u64::from(self.bound(atom)),
        })
    }

    fn new_atom(&mut self, stored: Stored, bound: u32) -> Atom {
        self.atoms.push((stored, bound));
        Atom(self.atoms.len() as u32 - 1)
    }

    #[inline]
    pub(super) fn cell(&mut self, lit: Lit) -> Atom {
        if self.cells[lit.0 as usize] == Atom::ONE {
            self.cells[lit.0 as usize] = self.new_atom(Stored::Cell(lit), 1);
        }
        self.cells[lit.0 as usize]
    }

    #[inline(always)]
    fn product_hash(&self, factors: &[Atom]) -> u32 {
        let mix =
            |hash: u64, atom: &Atom| (hash.rotate_left(26) ^ u64::from(atom.0)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (factors.iter().fold(0, mix) >> 32) as u32 & self.hash_mask
    }

    /// Interns many products, whose factors stand in one list, and makes each the atom of its term. In a large design
    /// each look-up misses the cache; touching all their slots first lets those misses overlap.
    pub(super) fn products(&mut self, list: &[Atom], lengths: impl Iterator<Item = usize> + Clone, terms: &mut [Term]) {
        let factor_lists = lengths.scan(0, |end, length| {
            *end += length;
            Some(&list[*end - length..*end])
        });
        if self.product_table.is_large() {
            let slots = factor_lists.clone().map(|factors| self.product_table.touch(self.product_hash(factors)));
            std::hint::black_box(slots.fold(0, |all, slot| all ^ slot));
        }
        for (term, factors) in terms.iter_mut().zip(factor_lists) {
            term.atom = self.product(factors);
        }
    }

    /// The product of cells and carries that are sorted, with no bit twice.
    #[inline]
    pub(super) fn product(&mut self, factors: &[Atom]) -> Atom {
        if factors.len() < 2 {
            return factors.first().copied().unwrap_or(Atom::ONE);
        }
        let hash = self.product_hash(factors);
        if let Some(id) = self.product_table.find(hash, |id| self.shape(Atom(id)) == Shape::Product(factors)) {
            return Atom(id);
        }
        debug_assert!(factors.is_sorted_by(|&a, &b| a < b || a == b && self.bound(a) > 1), "sorted, no bit twice");
        debug_assert!(factors.iter().all(|&factor| matches!(self.shape(factor), Shape::Cell(_) | Shape::Carry(_))));
        let bound = factors.iter().fold(1u32, |bound, &factor| bound.saturating_mul(self.bound(factor)));
        self.factors.push(Atom(factors.len() as u32));
        let atom = self.new_atom(Stored::Product(self.factors.len() as u32), bound);
        self.factors.extend_from_slice(factors);
        self.product_table.insert(hash, atom.0);
        atom
    }

    /// `x * x = x` for a bit `x`.
    pub(super) fn multiply(&mut self, a: Atom, b: Atom, scratch: &mut Vec<Atom>) -> Atom {
        scratch.clear();
        for atom in [a, b] {
            match self.shape(atom) {
                Shape::One => {}
                Shape::Product(factors) => scratch.extend_from_slice(factors),
                Shape::Cell(_) | Shape::Carry(_) => scratch.push(atom),
            }
        }
        scratch.sort_unstable();
        scratch.dedup_by(|a, b| a == b && self.bound(*a) <= 1);
        self.product(scratch)
    }

    #[inline]
    pub(super) fn find_set(&self, atoms: &[Atom], summary: Summary) -> Option<SetId> {
        let hash = summary.hash as u32 & self.hash_mask;
        self.set_table.find(hash, |id| self.set(SetId(id)) == Some(atoms)).map(SetId)
    }

    /// Stores a set that `find_set` did not find. Without a `carry` from some rule, its carry is a new atom.
    #[inline]
    pub(super) fn add_set(&mut self, atoms: &[Atom], summary: Summary, carry: Option<&[Term]>) -> SetId {
        debug_assert!(atoms.is_sorted_by(|a, b| a < b), "a set is sorted, with no atom twice");
        debug_assert!(summary == self.summarise(atoms), "a summary follows every merge");
        debug_assert!(carry.is_none_or(is_collected));
        let (id, start) = (SetId(self.sets.len() as u32), self.carries.len());
        match carry {
            Some(carry) => self.carries.extend_from_slice(carry),
            None => {
                let bound = if summary.bound >= UNBOUNDED.into() { UNBOUNDED } else { summary.bound as u32 / 2 };
                let atom = self.new_atom(Stored::Carry(id), bound);
                self.carries.push(atom.times(1));
            }
        }
        let carry = (start as u32, (self.carries.len() - start) as u32);
        self.sets.push(Set { atoms: Some(atoms.into()), summary, carry });
        self.set_volume += atoms.len();
        let hash = summary.hash as u32 & self.hash_mask;
        self.set_table.insert(hash, id.0);
        id
    }

    pub(super) fn forget(&mut self, set: SetId) {
        if let Some(atoms) = self.sets[set.0 as usize].atoms.take() {
            self.set_volume -= atoms.len();
        }
    }

    /// Makes a sum of terms in any order: sorted, each atom once, no coefficient zero.
    pub(super) fn collect(&mut self, terms: &mut Vec<Term>) -> Result<(), Failure> {
        self.totals.resize(self.atoms.len(), 0);
        for term in terms.iter() {
            self.totals[term.atom.index()] += i64::from(term.coefficient);
        }
        let mut fits = true;
        terms.retain_mut(|term| {
            let total = std::mem::take(&mut self.totals[term.atom.index()]);
            fits &= total.abs() <= MAX_COEFFICIENT;
            term.coefficient = total as i32;
            total != 0
        });
        terms.sort_by_key(|term| term.atom);
        if fits { Ok(()) } else { Err(Failure::TooLarge) }
    }

    /// A sum in the notation of the paper, for debugging and tests.
    pub fn dump(&self, terms: &[Term], depth: usize) -> String {
        let mut text = String::new();
        for term in terms {
            let sign = if term.coefficient < 0 {
                " - "
            } else if text.is_empty() {
                ""
            } else {
                " + "
            };
            let size = if term.coefficient.abs() == 1 { String::new() } else { format!("{}*", term.coefficient.abs()) };
            let _ = write!(text, "{sign}{size}{}", self.dump_atom(term.atom, depth));
        }
        if text.is_empty() { "0".into() } else { text }
    }

    fn dump_atom(&self, atom: Atom, depth: usize) -> String {
        let join = |atoms: &[Atom], depth, with| {
            atoms.iter().map(|&atom| self.dump_atom(atom, depth)).collect::<Vec<_>>().join(with)
        };
        match self.shape(atom) {
            Shape::One => "1".into(),
            Shape::Cell(lit) => format!("{lit:?}"),
            Shape::Product(factors) => join(factors, depth, "*"),
            Shape::Carry(set) => match self.set(set) {
                Some(atoms) if depth > 0 => format!("c({})", join(atoms, depth - 1, " + ")),
                _ => format!("c#{}", set.0),
            },
        }
    }
}

/// Small enough that negating or doubling a coefficient of a sum cannot overflow.
const MAX_COEFFICIENT: i64 = 1 << 28;

/// What [`Terms::collect`] makes of a sum.
fn is_collected(sum: &[Term]) -> bool {
    sum.is_sorted_by(|a, b| a.atom < b.atom) && sum.iter().all(|term| term.coefficient != 0)
}

/// Splits a sum as `2E + O` in place: `sum` becomes `E`, and `O` is put in `odd`.
pub(super) fn split(sum: &mut Vec<Term>, odd: &mut Vec<Atom>) {
    debug_assert!(is_collected(sum));
    odd.clear();
    sum.retain_mut(|term| {
        if term.coefficient & 1 == 1 {
            odd.push(term.atom);
        }
        term.coefficient >>= 1;
        term.coefficient != 0
    });
}

/// Appends `factor * terms`.
#[inline]
pub(super) fn add_scaled(out: &mut Vec<Term>, terms: &[Term], factor: i32) -> Result<(), Failure> {
    for term in terms {
        out.push(term.atom.times(term.coefficient.checked_mul(factor).ok_or(Failure::TooLarge)?));
    }
    Ok(())
}

/// One pass over two sets: the atoms of just one go to `odd`, and those of both are appended to `twice`.
pub(super) fn merge(a: &[Atom], b: &[Atom], odd: &mut Vec<Atom>, twice: &mut Vec<Atom>) {
    let (mut long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    // In an array, each adder adds a few atoms to a long set. Searching and copying beats stepping there.
    let search = long.len() > 8 * short.len();
    odd.clear();
    for &atom in short {
        if search {
            let (before, rest) = long.split_at(long.partition_point(|&other| other < atom));
            odd.extend_from_slice(before);
            long = rest;
        }
        while let [first, rest @ ..] = long
            && *first < atom
        {
            odd.push(*first);
            long = rest;
        }
        match long {
            [first, rest @ ..] if *first == atom => {
                twice.push(atom);
                long = rest;
            }
            _ => odd.push(atom),
        }
    }
    odd.extend_from_slice(long);
}
