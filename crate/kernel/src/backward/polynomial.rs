//! A polynomial over bits, modulo a power of two, that knows where each variable occurs.
//!
//! A coefficient is a fixed number of 32-bit limbs. A monomial keeps its entry when its coefficient becomes 0, so a
//! change is undone by restoring coefficients and dropping the newest entries.

use crate::Failure;
use crate::limits::MAX_POLYNOMIAL_WORDS;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Entry {
    /// A stretch of `variables`, in descending order.
    start: u32,
    end: u32,
    hash: u32,
    /// The next older entry in its chain of the hash table.
    older: u32,
}

/// A moment that [`Polynomial::undo`] can return to.
pub(super) struct Mark {
    entries: usize,
    journal: usize,
}

pub struct Polynomial {
    width: usize,
    entries: Vec<Entry>,
    variables: Vec<u32>,
    limbs: Vec<u32>,
    chains: Vec<u32>,
    /// By variable, the entries that hold it, and how many of those are not 0.
    occurrences: Vec<Vec<u32>>,
    counts: Vec<u32>,
    terms: usize,
    /// For each change since the last [`Self::settle`], the earlier limbs and then the entry.
    journal: Vec<u32>,
}

fn hash(monomial: &[u32]) -> u32 {
    monomial.iter().fold(1, |hash: u32, &variable| (hash.rotate_left(13) ^ variable).wrapping_mul(0x9e37_79b1))
}

impl Polynomial {
    /// Zero, modulo `2^width`, over the variables below `variable_count`.
    pub(super) fn new(width: usize, variable_count: usize) -> Polynomial {
        Polynomial {
            width: width.max(1),
            entries: Vec::new(),
            variables: Vec::new(),
            limbs: Vec::new(),
            chains: vec![NONE; 64],
            occurrences: vec![Vec::new(); variable_count],
            counts: vec![0; variable_count],
            terms: 0,
            journal: Vec::new(),
        }
    }

    pub fn term_count(&self) -> usize {
        self.terms
    }

    /// The number of terms that hold a variable.
    pub fn count(&self, variable: u32) -> usize {
        self.counts[variable as usize] as usize
    }

    pub fn monomials(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.entries.len() as u32).filter(|&entry| self.is_term(entry)).map(|entry| self.monomial(entry))
    }

    /// The monomials whose coefficient was changed since the last [`Self::settle`].
    pub fn changed(&self) -> impl Iterator<Item = &[u32]> {
        self.journal.chunks_exact(self.limb_count() + 1).map(|change| self.monomial(change[self.limb_count()]))
    }

    /// By how many terms the polynomial would grow if `1 - variable` stood for the variable.
    pub fn growth_if_inverted(&self, variable: u32) -> isize {
        let mut rest = Vec::new();
        let growth = |entry: u32| {
            rest.clear();
            rest.extend(self.monomial(entry).iter().filter(|&&other| other != variable));
            let Some(other) = self.find(&rest, hash(&rest)).filter(|&other| self.is_term(other)) else { return 1 };
            -isize::from(self.cancel(self.coefficient(entry), self.coefficient(other)))
        };
        self.terms_with(variable).map(growth).sum()
    }

    pub(super) fn limb_count(&self) -> usize {
        self.width.div_ceil(32)
    }

    fn monomial(&self, entry: u32) -> &[u32] {
        let Entry { start, end, .. } = self.entries[entry as usize];
        &self.variables[start as usize..end as usize]
    }

    fn coefficient(&self, entry: u32) -> &[u32] {
        &self.limbs[entry as usize * self.limb_count()..][..self.limb_count()]
    }

    fn is_term(&self, entry: u32) -> bool {
        self.coefficient(entry).iter().any(|&limb| limb != 0)
    }

    fn terms_with(&self, variable: u32) -> impl Iterator<Item = u32> {
        self.occurrences[variable as usize].iter().copied().filter(|&entry| self.is_term(entry))
    }

    /// The bits of a limb that lie within the width.
    fn mask(&self, limb: usize) -> u32 {
        u32::MAX >> (32 * (limb + 1)).saturating_sub(self.width)
    }

    fn cancel(&self, a: &[u32], b: &[u32]) -> bool {
        let mut carry = 0;
        a.iter().zip(b).enumerate().all(|(limb, (&a, &b))| {
            let sum = u64::from(a) + u64::from(b) + carry;
            carry = sum >> 32;
            sum as u32 & self.mask(limb) == 0
        })
    }

    fn chain(&self, hash: u32) -> usize {
        (hash >> (32 - self.chains.len().trailing_zeros())) as usize
    }

    fn find(&self, monomial: &[u32], hash: u32) -> Option<u32> {
        let mut entry = self.chains[self.chain(hash)];
        while entry != NONE && (self.entries[entry as usize].hash != hash || self.monomial(entry) != monomial) {
            entry = self.entries[entry as usize].older;
        }
        (entry != NONE).then_some(entry)
    }

    fn link(&mut self, entry: usize) {
        let chain = self.chain(self.entries[entry].hash);
        self.entries[entry].older = std::mem::replace(&mut self.chains[chain], entry as u32);
    }

    fn insert(&mut self, monomial: &[u32], hash: u32) -> u32 {
        let (entry, start) = (self.entries.len(), self.variables.len() as u32);
        self.variables.extend_from_slice(monomial);
        self.limbs.resize(self.limbs.len() + self.limb_count(), 0);
        self.entries.push(Entry { start, end: self.variables.len() as u32, hash, older: NONE });
        monomial.iter().for_each(|&variable| self.occurrences[variable as usize].push(entry as u32));
        if entry >= self.chains.len() {
            self.chains = vec![NONE; 4 * self.chains.len()];
            (0..entry).for_each(|older| self.link(older));
        }
        self.link(entry);
        entry as u32
    }

    /// Changes a coefficient, and keeps the counts right.
    fn update(&mut self, entry: u32, change: impl FnOnce(&mut [u32])) {
        let (size, was_term, top_mask) = (self.limb_count(), self.is_term(entry), self.mask(self.limb_count() - 1));
        let limbs = &mut self.limbs[entry as usize * size..][..size];
        change(limbs);
        limbs[size - 1] &= top_mask;
        let gain = i32::from(self.is_term(entry)) - i32::from(was_term);
        if gain != 0 {
            self.terms = self.terms.wrapping_add_signed(gain as isize);
            let Entry { start, end, .. } = self.entries[entry as usize];
            for &variable in &self.variables[start as usize..end as usize] {
                self.counts[variable as usize] = self.counts[variable as usize].wrapping_add_signed(gain);
            }
        }
    }

    fn record(&mut self, entry: u32) {
        let size = self.limb_count();
        self.journal.extend_from_slice(&self.limbs[entry as usize * size..][..size]);
        self.journal.push(entry);
    }

    /// Adds `factor * coefficient * monomial`. The monomial's variables descend, and none stands twice.
    pub(super) fn add(&mut self, monomial: &[u32], coefficient: &[u32], factor: i16) -> Result<(), Failure> {
        if 5 * self.entries.len() + 2 * self.variables.len() + self.limbs.len() + self.journal.len()
            > MAX_POLYNOMIAL_WORDS
        {
            return Err(Failure::TooLarge);
        }
        let hash = hash(monomial);
        let entry = self.find(monomial, hash).unwrap_or_else(|| self.insert(monomial, hash));
        self.record(entry);
        self.update(entry, |total| {
            let mut carry = 0i64;
            for (total, &limb) in total.iter_mut().zip(coefficient) {
                let sum = i64::from(*total) + i64::from(limb) * i64::from(factor) + carry;
                (*total, carry) = (sum as u32, sum >> 32);
            }
        });
        Ok(())
    }

    /// Removes the terms that hold a variable. Each is appended to `taken` without it: the number of its other
    /// variables, those, and its limbs.
    pub(super) fn take(&mut self, variable: u32, taken: &mut Vec<u32>) {
        for at in 0..self.occurrences[variable as usize].len() {
            let entry = self.occurrences[variable as usize][at];
            if self.is_term(entry) {
                taken.push(self.monomial(entry).len() as u32 - 1);
                taken.extend(self.monomial(entry).iter().filter(|&&other| other != variable));
                taken.extend_from_slice(self.coefficient(entry));
                self.record(entry);
                self.update(entry, |limbs| limbs.fill(0));
            }
        }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { entries: self.entries.len(), journal: self.journal.len() }
    }

    /// There must have been no [`Self::settle`] since the mark.
    pub(super) fn undo(&mut self, mark: Mark) {
        let (mut journal, size) = (std::mem::take(&mut self.journal), self.limb_count());
        for change in journal[mark.journal..].chunks_exact(size + 1).rev() {
            self.update(change[size], |limbs| limbs.copy_from_slice(&change[..size]));
        }
        journal.truncate(mark.journal);
        self.journal = journal;
        self.truncate(mark.entries);
    }

    /// Drops the newest entries, whose coefficients are 0.
    fn truncate(&mut self, entries: usize) {
        for entry in (entries..self.entries.len()).rev() {
            let Entry { start, hash, older, .. } = self.entries[entry];
            let chain = self.chain(hash);
            self.chains[chain] = older;
            for variable in self.variables.drain(start as usize..) {
                self.occurrences[variable as usize].pop();
            }
        }
        self.entries.truncate(entries);
        self.limbs.truncate(entries * self.limb_count());
    }

    /// Makes the changes final. Once most entries are 0, it drops those.
    pub(super) fn settle(&mut self) {
        self.journal.clear();
        if self.entries.len() < 2 * self.terms + 256 {
            return;
        }
        let terms: Vec<u32> = (0..self.entries.len() as u32).filter(|&entry| self.is_term(entry)).collect();
        let (entries, variables, limbs, size) =
            (self.entries.clone(), self.variables.clone(), self.limbs.clone(), self.limb_count());
        self.truncate(0);
        for term in terms {
            let Entry { start, end, hash, .. } = entries[term as usize];
            let entry = self.insert(&variables[start as usize..end as usize], hash) as usize;
            self.limbs[entry * size..].copy_from_slice(&limbs[term as usize * size..][..size]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn terms(polynomial: &Polynomial) -> Vec<(Vec<u32>, Vec<u32>)> {
        let entries = (0..polynomial.entries.len() as u32).filter(|&entry| polynomial.is_term(entry));
        entries.map(|entry| (polynomial.monomial(entry).into(), polynomial.coefficient(entry).into())).collect()
    }

    #[test]
    fn coefficients_wrap_around_at_the_width() {
        let mut polynomial = Polynomial::new(40, 6);
        polynomial.add(&[3, 1], &[0, 0x80], 2).unwrap();
        polynomial.add(&[5], &[1, 0], -3).unwrap();
        polynomial.add(&[], &[u32::MAX, 0], i16::MIN).unwrap();
        polynomial.add(&[5], &[1, 0], 1).unwrap();
        assert_eq!(terms(&polynomial), [(vec![5], vec![u32::MAX - 1, 0xff]), (vec![], vec![0x8000, 0])]);
        assert_eq!((polynomial.term_count(), polynomial.count(3), polynomial.count(5)), (2, 0, 1));
    }

    #[test]
    fn undoing_and_settling_keep_the_terms() {
        let mut polynomial = Polynomial::new(8, 2000);
        (1..10).for_each(|variable| polynomial.add(&[variable, 0], &[variable], 1).unwrap());
        let before = terms(&polynomial);
        let mark = polynomial.mark();
        (5..2000).for_each(|variable| polynomial.add(&[variable, 0], &[7], -1).unwrap());
        polynomial.take(2, &mut Vec::new());
        polynomial.undo(mark);
        assert_eq!((terms(&polynomial), polynomial.count(0)), (before.clone(), 9));
        for factor in [1, -1] {
            (5..2000).for_each(|variable| polynomial.add(&[variable], &[7], factor).unwrap());
        }
        polynomial.settle();
        assert_eq!((terms(&polynomial), polynomial.entries.len(), polynomial.count(0)), (before, 9, 9));
    }
}
