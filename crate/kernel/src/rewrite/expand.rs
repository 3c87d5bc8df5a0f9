//! From the terms of the tree to canonical terms, by substituting each cell's polynomial.
//!
//! Substitution is linear on sums, and `c(O)` becomes `E + c(O')`, where `2E + O'` is the substituted set. A method
//! here that meets a set which is not yet expanded notes it in `missing` and goes on with a wrong result;
//! [`Rewriter::value`] then expands those sets and asks again. So nothing recurses along a carry chain.

use super::cells::selected;
use super::terms::{Atom, SetId, Shape, Term, add_scaled, split};
use super::tree::Output;
use super::{Event, Failure, Rewriter};
use std::rc::Rc;
use sumcarry_netlist::Lit;

/// A cell whose adder outputs would multiply out to more terms than this stands for itself.
const MAX_MULTIPLIED_TERMS: u64 = 20_000;

const INDICES: [usize; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

#[derive(Clone, Copy)]
pub(super) enum Missing {
    Set(SetId),
    /// The value of this node, which is an adder's output and the leaf of a cell.
    Output(usize),
}

/// A set of the tree after substitution: `2 * even + odd`.
pub(super) struct Expansion {
    even: Vec<Term>,
    odd: SetId,
}

impl Rewriter<'_> {
    /// The canonical sum that equals a literal. The bit of a word stands for itself.
    pub(super) fn value(&mut self, lit: Lit) -> Result<Vec<Term>, Failure> {
        assert!(self.missing.is_empty(), "a rewriter that has failed is not asked again");
        let mut sum = Vec::new();
        loop {
            self.add_lit(&mut sum, lit, 1)?;
            if self.missing.is_empty() {
                self.canonical.collect(&mut sum)?;
                return Ok(sum);
            }
            while let Some(&missing) = self.missing.last() {
                match missing {
                    Missing::Set(set) => self.try_expansion(set)?,
                    Missing::Output(node) => self.try_output(node)?,
                }
            }
            sum.clear();
        }
    }

    /// Expands the set on top of `missing`, or pushes the older sets that it needs.
    fn try_expansion(&mut self, set: SetId) -> Result<(), Failure> {
        let depth = self.missing.len();
        if self.expansions[set.0 as usize].is_none() {
            let (mut even, mut odd) = (Vec::new(), Vec::new());
            // Carries come first, so that no cell is expanded for an attempt that has to be repeated anyway.
            let atoms = self.tree.terms.set(set).ok_or(Failure::TooLarge)?.to_vec();
            for cells in [false, true] {
                for &atom in &atoms {
                    if matches!(self.tree.terms.shape(atom), Shape::Cell(_)) == cells {
                        self.add_tree_atom(&mut even, atom, 1)?;
                    }
                }
                self.spend(even.len())?;
                if self.missing.len() > depth {
                    return Ok(());
                }
            }
            self.canonical.collect(&mut even)?;
            split(&mut even, &mut odd);
            even.shrink_to_fit();
            self.expansion_volume += even.len();
            let odd = self.canonical.canonical_set(&odd, self.rules)?;
            if let Some(events) = &mut self.events {
                events.push(Event::Set { set, even: even.clone(), odd });
            }
            self.expansions[set.0 as usize] = Some(Rc::new(Expansion { even, odd }));
        }
        self.missing.pop();
        Ok(())
    }

    fn try_output(&mut self, node: usize) -> Result<(), Failure> {
        let depth = self.missing.len();
        if !self.outputs.contains_key(&node) {
            let mut value = Vec::new();
            self.add_lit(&mut value, Lit::of(node), 1)?;
            self.spend(value.len())?;
            if self.missing.len() > depth {
                return Ok(());
            }
            self.canonical.collect(&mut value)?;
            self.expansion_volume += value.len();
            self.outputs.insert(node, value.into());
        }
        self.missing.pop();
        Ok(())
    }

    fn expansion(&mut self, set: SetId) -> Option<Rc<Expansion>> {
        let found = self.expansions[set.0 as usize].clone();
        if found.is_none() {
            self.missing.push(Missing::Set(set));
        }
        found
    }

    fn add_lit(&mut self, sum: &mut Vec<Term>, lit: Lit, factor: i32) -> Result<(), Failure> {
        let signed = if lit.is_negated() { -factor } else { factor };
        match self.tree.output(self.netlist, lit) {
            None => return self.add_cell(sum, lit, factor),
            Some(Output::Sum(terms)) => {
                for term in Vec::from(terms) {
                    self.add_tree_atom(sum, term.atom, term.coefficient.checked_mul(signed).ok_or(Failure::TooLarge)?)?;
                }
            }
            Some(Output::Parity(set)) => {
                if let Some(expansion) = self.expansion(set) {
                    self.add_parity(sum, expansion.odd, signed)?;
                }
            }
        }
        if lit.is_negated() {
            sum.push(Atom::ONE.times(factor));
        }
        Ok(())
    }

    /// `s(O) = O - 2c(O)`, for a canonical set.
    pub(super) fn add_parity(&self, sum: &mut Vec<Term>, set: SetId, sign: i32) -> Result<(), Failure> {
        sum.extend(self.canonical.set(set).ok_or(Failure::TooLarge)?.iter().map(|atom| atom.times(sign)));
        add_scaled(sum, self.canonical.carry(set), -2 * sign)
    }

    fn add_tree_atom(&mut self, sum: &mut Vec<Term>, atom: Atom, factor: i32) -> Result<(), Failure> {
        match self.tree.terms.shape(atom) {
            Shape::One => sum.push(Atom::ONE.times(factor)),
            Shape::Cell(lit) => self.add_cell(sum, lit, factor)?,
            Shape::Carry(set) => {
                if let Some(expansion) = self.expansion(set) {
                    add_scaled(sum, &expansion.even, factor)?;
                    add_scaled(sum, self.canonical.carry(expansion.odd), factor)?;
                }
            }
            Shape::Product(_) => unreachable!("the tree has no products"),
        }
        Ok(())
    }

    fn add_cell(&mut self, sum: &mut Vec<Term>, lit: Lit, factor: i32) -> Result<(), Failure> {
        if let Some(known) = self.multiplied_cells.get(&lit) {
            return add_scaled(sum, known, factor);
        }
        let polynomial = self.cells.polynomial(lit);
        let (mut atoms, mut adders) = ([Atom::ONE; 16], 0u32);
        for (index, &leaf) in self.cells.leaves.iter().enumerate() {
            if self.netlist.gates()[leaf].is_adder() {
                adders |= 1 << index;
            } else {
                atoms[index] = self.canonical.cell(Lit::of(leaf));
            }
        }
        let work = std::mem::take(&mut self.cells.work);
        self.spend(work + polynomial.len())?;
        if adders != 0 {
            return self.add_cell_over_adders(sum, lit, factor, &polynomial, &atoms, adders);
        }
        let start = sum.len();
        self.scratch.clear();
        for &(mask, coefficient) in polynomial.iter() {
            append_sorted(&mut self.scratch, &atoms, mask);
            sum.push(Atom::ONE.times(coefficient.checked_mul(factor).ok_or(Failure::TooLarge)?));
        }
        let lengths = polynomial.iter().map(|&(mask, _)| mask.count_ones() as usize);
        self.canonical.products(&self.scratch, lengths, &mut sum[start..]);
        if self.events.is_some() {
            let terms = sum[start..].iter().map(|term| term.atom.times(term.coefficient / factor)).collect();
            self.note_cell(lit, terms)?;
        }
        Ok(())
    }

    #[inline]
    fn monomial(&mut self, atoms: &[Atom], mask: u32) -> Atom {
        self.scratch.clear();
        append_sorted(&mut self.scratch, atoms, mask);
        self.canonical.product(&self.scratch)
    }

    /// The leaves in the mask `adders` are outputs of adders, as the multiple 3a is in radix-8 Booth. Each was an
    /// opaque bit while the cone became a polynomial; now its value is multiplied out.
    fn add_cell_over_adders(
        &mut self,
        sum: &mut Vec<Term>,
        lit: Lit,
        factor: i32,
        polynomial: &[(u32, i32)],
        atoms: &[Atom],
        adders: u32,
    ) -> Result<(), Failure> {
        let needed = adders & polynomial.iter().fold(0, |all, &(mask, _)| all | mask);
        let depth = self.missing.len();
        let mut values: Vec<Rc<[Term]>> = Vec::new();
        for (index, &leaf) in self.cells.leaves.iter().enumerate() {
            let known = self.outputs.get(&leaf).cloned();
            if known.is_none() && needed >> index & 1 == 1 {
                self.missing.push(Missing::Output(leaf));
            }
            values.push(known.unwrap_or_default());
        }
        if self.missing.len() > depth {
            return Ok(());
        }
        let mut kept = Vec::with_capacity(polynomial.len());
        let mut size = 0u64;
        for &(mask, coefficient) in polynomial {
            let factors = || selected(&INDICES, mask & adders).map(|at| &values[at][..]);
            if (mask & adders).count_ones() != 2 || !self.exclude_each_other(factors())? {
                size = size.saturating_add(factors().fold(1, |size, value| size.saturating_mul(value.len() as u64)));
                kept.push((mask, coefficient));
            }
        }
        let mut terms = Vec::new();
        if size > MAX_MULTIPLIED_TERMS {
            terms.push(self.canonical.cell(lit.positive()).times(if lit.is_negated() { -1 } else { 1 }));
            if lit.is_negated() {
                terms.push(Atom::ONE.times(1));
            }
        } else {
            for (mask, coefficient) in kept {
                let mut product = vec![self.monomial(atoms, mask & !adders).times(coefficient)];
                for at in selected(&INDICES, mask & adders) {
                    product = self.multiply(&product, &values[at])?;
                }
                terms.append(&mut product);
            }
        }
        self.canonical.collect(&mut terms)?;
        add_scaled(sum, &terms, factor)?;
        self.expansion_volume += terms.len();
        self.note_cell(lit, terms.clone())?;
        self.multiplied_cells.insert(lit, terms);
        Ok(())
    }

    /// Two bits whose sum is at most 1 have product 0. That is why an OR gate may add two carries.
    fn exclude_each_other<'t>(&mut self, bits: impl Iterator<Item = &'t [Term]>) -> Result<bool, Failure> {
        let mut both: Vec<Term> = bits.flatten().copied().collect();
        self.spend(both.len())?;
        self.canonical.collect(&mut both)?;
        Ok(self.canonical.is_at_most_one(&both))
    }

    /// The terms of the product, not yet collected.
    pub(super) fn multiply(&mut self, left: &[Term], right: &[Term]) -> Result<Vec<Term>, Failure> {
        self.spend(left.len().saturating_mul(right.len()).saturating_mul(4))?;
        let mut product = Vec::with_capacity(left.len() * right.len());
        for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            let coefficient = a.coefficient.checked_mul(b.coefficient).ok_or(Failure::TooLarge)?;
            product.push(self.canonical.multiply(a.atom, b.atom, &mut self.scratch).times(coefficient));
        }
        Ok(product)
    }

    fn note_cell(&mut self, lit: Lit, mut terms: Vec<Term>) -> Result<(), Failure> {
        if let Some(events) = &mut self.events {
            self.canonical.collect(&mut terms)?;
            events.push(Event::Cell { lit, terms });
        }
        Ok(())
    }
}

/// Appends the selected atoms in ascending order. They are few, so each is moved into place as it comes.
#[inline(always)]
fn append_sorted(list: &mut Vec<Atom>, atoms: &[Atom], mask: u32) {
    let start = list.len();
    for atom in selected(atoms, mask) {
        let mut at = list.len();
        list.push(atom);
        while at > start && list[at - 1] > atom {
            list.swap(at - 1, at);
            at -= 1;
        }
    }
}
