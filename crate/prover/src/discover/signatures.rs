//! A node's *signature* is its values on a few hundred inputs. Nodes with one signature, up to inversion, form a class,
//! and are *look-alikes*: candidates for being equal. The nets that carry a word are found by its bits' signatures.

use crate::limits::{MAX_LOOK_ALIKES, MAX_OLDER_DUPLICATES};
use rustc_hash::FxHashMap;
use sumcarry_netlist::{Block, Lit, Netlist, Simulation};

pub(crate) const LANES: usize = 8;

pub(crate) type Signature = Block<LANES>;

pub(crate) struct Signatures {
    nodes: Simulation<LANES>,
    /// Each bit of each word, from the lowest up to the highest that is used, whether it has a node or not.
    pub words: Vec<Vec<Signature>>,
}

/// A hash that is linear, so the key of an XOR is the XOR of the keys. A signature and its inverse have one key,
/// since the number of lanes is even, and a constant has key 0.
#[inline]
pub(crate) fn key(signature: &Signature) -> u64 {
    signature.iter().fold(0, |key: u64, lane| key.rotate_left(7) ^ lane)
}

impl Signatures {
    pub fn new(mut nodes: Simulation<LANES>, netlist: &Netlist) -> Self {
        let words = netlist.words().iter().zip(netlist.word_widths());
        Signatures { words: words.map(|(word, &width)| word.compute(width as usize, &mut nodes)).collect(), nodes }
    }

    #[inline]
    pub fn of(&self, lit: Lit) -> Signature {
        self.nodes.value(lit)
    }

    /// The key of the XOR of these literals.
    pub fn parity_key(&self, lits: &[Lit]) -> u64 {
        lits.iter().fold(0, |all, &lit| all ^ key(&self.of(lit)))
    }

    /// The polarity of `lit` that has this signature, if either has.
    pub fn matching(&self, lit: Lit, signature: &Signature) -> Option<Lit> {
        [lit, !lit].into_iter().find(|&lit| self.of(lit) == *signature)
    }

    pub fn constant(&self, lit: Lit) -> Option<bool> {
        self.matching(lit, &[0; LANES]).map(|zero| zero != lit)
    }

    /// Whether the literal is 0 on each of the inputs on which all the others are 1.
    pub fn never_together(&self, lit: Lit, others: &[Lit]) -> bool {
        (0..LANES).all(|lane| others.iter().fold(self.of(lit)[lane], |all, &other| all & self.of(other)[lane]) == 0)
    }

    /// Pairs each literal with its constant, or else with the last few before it that have its signature.
    pub fn duplicates(&self, lits: impl Iterator<Item = Lit>) -> Vec<(Lit, Lit)> {
        let (mut classes, mut pairs) = (FxHashMap::<u64, Vec<Lit>>::default(), Vec::new());
        for lit in lits {
            let class = classes.entry(key(&self.of(lit))).or_default();
            let older = &class[class.len().saturating_sub(MAX_OLDER_DUPLICATES)..];
            let others = if self.constant(lit).is_some() { &[Lit::FALSE] } else { older };
            pairs.extend(others.iter().filter_map(|&other| Some((lit, self.matching(other, &self.of(lit))?))));
            class.push(lit);
        }
        pairs
    }

    pub fn classes(&self, lits: impl Iterator<Item = Lit>) -> Classes<'_> {
        let mut by_key = FxHashMap::<u64, Vec<Lit>>::default();
        lits.for_each(|lit| by_key.entry(key(&self.of(lit))).or_default().push(lit));
        Classes { signatures: self, by_key }
    }
}

/// Literals by key, in the order given.
pub(crate) struct Classes<'a> {
    signatures: &'a Signatures,
    pub by_key: FxHashMap<u64, Vec<Lit>>,
}

impl Classes<'_> {
    pub fn all_alike(&self, signature: Signature) -> impl Iterator<Item = Lit> {
        self.alike(signature, usize::MAX)
    }

    /// As [`Self::all_alike`], but nothing where they are so many that it tells nothing.
    pub fn look_alikes(&self, signature: Signature) -> impl Iterator<Item = Lit> {
        self.alike(signature, MAX_LOOK_ALIKES)
    }

    fn alike(&self, signature: Signature, max_class: usize) -> impl Iterator<Item = Lit> {
        let class = self.by_key.get(&key(&signature)).filter(|class| class.len() <= max_class);
        class.into_iter().flatten().filter_map(move |&lit| self.signatures.matching(lit, &signature))
    }
}
