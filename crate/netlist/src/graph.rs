//! A flat, two-valued circuit whose nodes are in topological order.
//!
//! The constructors fold constants, apply the local identities of each gate and share equal gates. Sharing saves
//! work but nothing relies on it for soundness: past 250,000 gates the table keeps starting afresh, to stay in the cache.

use crate::{Lit, Word};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    /// Node 0.
    False,
    /// The input with this number. Numbers stay the same in every netlist that is derived from this one.
    Input(u32),
    And(Lit, Lit),
    Xor(Lit, Lit),
    /// Select, then, else.
    Mux(Lit, Lit, Lit),
    /// Parity and majority of three bits, where these are known to be the outputs of an adder. A half adder has a
    /// constant operand. The operands keep the polarity that they were given, and are sorted.
    Sum(Lit, Lit, Lit),
    Carry(Lit, Lit, Lit),
    /// A two's-complement bit of an exact integer expression; only specifications make these.
    WordBit {
        word: u32,
        bit: u32,
    },
}

impl Gate {
    /// The operands, padded with constants. A word's operands are not among them: see [`Netlist::for_each_operand`].
    #[inline(always)]
    pub fn operands(self) -> [Lit; 3] {
        match self {
            Gate::And(a, b) | Gate::Xor(a, b) => [a, b, Lit::FALSE],
            Gate::Mux(a, b, c) | Gate::Sum(a, b, c) | Gate::Carry(a, b, c) => [a, b, c],
            Gate::False | Gate::Input(_) | Gate::WordBit { .. } => [Lit::FALSE; 3],
        }
    }

    #[inline]
    pub fn is_adder(self) -> bool {
        matches!(self, Gate::Sum(..) | Gate::Carry(..))
    }

    /// Whether the gate's value does not follow from [`Self::operands`].
    #[inline]
    pub fn is_leaf(self) -> bool {
        matches!(self, Gate::False | Gate::Input(_) | Gate::WordBit { .. })
    }

    /// The gate's function on 64 sets of operands at once; 0 for a leaf.
    #[inline(always)]
    pub fn apply(self, [a, b, c]: [u64; 3]) -> u64 {
        match self {
            Gate::And(..) => a & b,
            Gate::Xor(..) => a ^ b,
            Gate::Mux(..) => a & b | !a & c,
            Gate::Sum(..) => a ^ b ^ c,
            Gate::Carry(..) => a & b | c & (a | b),
            Gate::False | Gate::Input(_) | Gate::WordBit { .. } => 0,
        }
    }

    #[inline(always)]
    fn hash(self) -> u64 {
        let ([a, b, c], kind) = match self {
            Gate::WordBit { word, bit } => ([Lit(word), Lit(bit), Lit::FALSE], 1),
            Gate::And(..) => (self.operands(), 2),
            Gate::Xor(..) => (self.operands(), 3),
            Gate::Mux(..) => (self.operands(), 4),
            Gate::Sum(..) => (self.operands(), 5),
            _ => (self.operands(), 6),
        };
        let mixed = (u64::from(a.0) << 32 | u64::from(b.0)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed.rotate_left(29) ^ (u64::from(c.0) << 3 | kind)).wrapping_mul(0xd6e8_feb8_6659_fd93)
    }
}

/// The node of a template that a gate came from; [`crate::Hierarchy`] turns it into an instance and a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Origin(pub u32);

impl Origin {
    pub const NONE: Origin = Origin(u32::MAX);
}

const MAX_TABLE_SLOTS: usize = 1 << 19;
/// The size of the table once it has been full. A netlist that large has its adders as modules, and shares little.
const LATER_TABLE_SLOTS: usize = 1 << 15;
/// The low bits of a slot are a node, counted from the table's first; the others are bits of its hash.
const NODE_BITS: u32 = 19;

#[derive(Clone)]
pub struct Netlist {
    gates: Vec<Gate>,
    origins: Vec<Origin>,
    inputs: usize,
    words: Vec<Word>,
    word_widths: Vec<u32>,
    word_numbers: FxHashMap<Word, u32>,
    /// Open addressing. An empty slot is 0.
    table: Vec<u32>,
    /// The table knows the nodes after this one.
    table_start: usize,
    /// Given to each gate that is made from now on.
    pub origin: Origin,
}

impl Netlist {
    /// A netlist whose nodes are the constant and then the inputs, in order.
    pub fn new(inputs: usize) -> Self {
        let gates: Vec<Gate> = std::iter::once(Gate::False).chain((0..inputs as u32).map(Gate::Input)).collect();
        Netlist {
            origins: vec![Origin::NONE; gates.len()],
            gates,
            inputs,
            words: Vec::new(),
            word_widths: Vec::new(),
            word_numbers: FxHashMap::default(),
            table: vec![0; 64],
            table_start: inputs,
            origin: Origin::NONE,
        }
    }

    /// Makes room for so many more gates. A large netlist that grows by doubling wastes a tab's memory.
    pub fn reserve(&mut self, gates: usize) {
        self.gates.reserve_exact(gates);
        self.origins.reserve_exact(gates);
        self.resize_table(2 * (self.gates.len() - self.table_start + gates));
    }

    /// A copy with room for so many more gates.
    pub fn with_room(&self, gates: usize) -> Netlist {
        fn copy<T: Copy>(items: &[T], more: usize) -> Vec<T> {
            let mut copy = Vec::with_capacity(items.len() + more);
            copy.extend_from_slice(items);
            copy
        }
        Netlist {
            gates: copy(&self.gates, gates),
            origins: copy(&self.origins, gates),
            words: self.words.clone(),
            word_widths: self.word_widths.clone(),
            word_numbers: self.word_numbers.clone(),
            table: self.table.clone(),
            ..*self
        }
    }

    pub fn gates(&self) -> &[Gate] {
        &self.gates
    }

    #[inline]
    pub fn gate(&self, lit: Lit) -> Gate {
        self.gates[lit.node()]
    }

    pub fn node_count(&self) -> usize {
        self.gates.len()
    }

    pub fn origin_of(&self, lit: Lit) -> Origin {
        self.origins[lit.node()]
    }

    pub fn input_count(&self) -> usize {
        self.inputs
    }

    /// Input `n` is node `n + 1`.
    pub fn input(&self, number: usize) -> Lit {
        assert!(number < self.inputs);
        Lit::of(number + 1)
    }

    pub fn words(&self) -> &[Word] {
        &self.words
    }

    /// The word and bit of a literal's node, if that word is a sum of products.
    pub fn sum_bit(&self, lit: Lit) -> Option<(u32, u32)> {
        let Gate::WordBit { word, bit } = self.gate(lit) else { return None };
        self.words[word as usize].division.is_none().then_some((word, bit))
    }

    /// For each word, one more than the highest of its bits that has a node.
    pub fn word_widths(&self) -> &[u32] {
        &self.word_widths
    }

    /// Visits the operands of a node, those of a word included.
    #[inline]
    pub fn for_each_operand(&self, node: usize, mut visit: impl FnMut(Lit)) {
        match self.gates[node] {
            Gate::WordBit { word, .. } => self.words[word as usize].operand_bits().for_each(visit),
            gate => gate.operands().into_iter().filter(|lit| !lit.is_constant()).for_each(&mut visit),
        }
    }

    /// For each node, whether one of the roots depends on it.
    pub fn cone(&self, roots: impl IntoIterator<Item = Lit>) -> Vec<bool> {
        let mut inside = vec![false; self.gates.len()];
        let mut word_seen = vec![false; self.words.len()];
        roots.into_iter().for_each(|root| inside[root.node()] = true);
        for node in (0..self.gates.len()).rev() {
            let repeated = |word: u32, seen: &mut [bool]| std::mem::replace(&mut seen[word as usize], true);
            match self.gates[node] {
                _ if !inside[node] => {}
                Gate::WordBit { word, .. } if repeated(word, &mut word_seen) => {}
                _ => self.for_each_operand(node, |operand| inside[operand.node()] = true),
            }
        }
        inside
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let (a, b) = (a.min(b), a.max(b));
        if a == Lit::FALSE || a == !b {
            Lit::FALSE
        } else if a == Lit::TRUE || a == b {
            b
        } else {
            self.intern(Gate::And(a, b))
        }
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let negate = a.is_negated() != b.is_negated();
        let (a, b) = (a.min(b).positive(), a.max(b).positive());
        if a == b {
            Lit::constant(negate)
        } else if a == Lit::FALSE {
            b ^ negate
        } else {
            self.intern(Gate::Xor(a, b)) ^ negate
        }
    }

    pub fn mux(&mut self, select: Lit, then: Lit, otherwise: Lit) -> Lit {
        let (select, then, otherwise) =
            if select.is_negated() { (!select, otherwise, then) } else { (select, then, otherwise) };
        if select == Lit::FALSE || then == otherwise {
            otherwise
        } else if then == !otherwise {
            self.xor(select, otherwise)
        } else if then == Lit::TRUE || then == select {
            self.or(select, otherwise)
        } else if then == Lit::FALSE || then == !select {
            self.and(!select, otherwise)
        } else if otherwise == Lit::FALSE || otherwise == select {
            self.and(select, then)
        } else if otherwise == Lit::TRUE || otherwise == !select {
            self.or(!select, then)
        } else {
            self.intern(Gate::Mux(select, then, otherwise))
        }
    }

    /// Folds exactly where [`Self::carry`] does, so that an adder stays whole or goes whole.
    pub fn sum(&mut self, a: Lit, b: Lit, c: Lit) -> Lit {
        match sorted(a, b, c) {
            [one, other, rest] | [rest, one, other] if one.node() == other.node() => rest ^ (one != other),
            [a, b, c] => self.intern(Gate::Sum(a, b, c)),
        }
    }

    pub fn carry(&mut self, a: Lit, b: Lit, c: Lit) -> Lit {
        match sorted(a, b, c) {
            [one, other, rest] | [rest, one, other] if one.node() == other.node() => {
                if one == other {
                    one
                } else {
                    rest
                }
            }
            [a, b, c] => self.intern(Gate::Carry(a, b, c)),
        }
    }

    /// A gate of the same kind as `like`, which is no leaf, on other operands.
    #[inline]
    pub fn gate_like(&mut self, like: Gate, [a, b, c]: [Lit; 3]) -> Lit {
        match like {
            Gate::And(..) => self.and(a, b),
            Gate::Xor(..) => self.xor(a, b),
            Gate::Mux(..) => self.mux(a, b, c),
            Gate::Sum(..) => self.sum(a, b, c),
            Gate::Carry(..) => self.carry(a, b, c),
            Gate::False | Gate::Input(_) | Gate::WordBit { .. } => unreachable!("a leaf has no operands to replace"),
        }
    }

    /// The conjunction, as a balanced tree.
    pub fn all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let mut level: Vec<Lit> = lits.into_iter().collect();
        while level.len() > 1 {
            level = level.chunks(2).map(|pair| self.and(pair[0], pair[pair.len() - 1])).collect();
        }
        level.pop().unwrap_or(Lit::TRUE)
    }

    pub fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(lits.into_iter().map(|lit| !lit))
    }

    /// The number by which [`Self::word_bit`] knows a word. Equal words get the same number.
    pub fn add_word(&mut self, word: Word) -> u32 {
        let word = word.simplified();
        *self.word_numbers.entry(word).or_insert_with_key(|word| {
            self.words.push(word.clone());
            self.word_widths.push(0);
            self.words.len() as u32 - 1
        })
    }

    pub fn word_bit(&mut self, word: u32, bit: u32) -> Lit {
        match self.words[word as usize].plain_bit(bit) {
            Some(lit) => lit,
            None => {
                self.word_widths[word as usize] = self.word_widths[word as usize].max(bit + 1);
                self.intern(Gate::WordBit { word, bit })
            }
        }
    }

    /// The low `width` bits of a word.
    pub fn word_bits(&mut self, word: Word, width: usize) -> Vec<Lit> {
        let word = self.add_word(word);
        (0..width as u32).map(|bit| self.word_bit(word, bit)).collect()
    }

    /// The slot that holds a gate, or else the empty one where it belongs, and the bits of its hash that go there.
    #[inline(always)]
    fn probe(&self, gate: Gate) -> (usize, u32) {
        let (hash, mask) = (gate.hash(), self.table.len() - 1);
        let (mut at, tag) = ((hash >> 32) as usize & mask, (hash >> 32) as u32 >> NODE_BITS << NODE_BITS);
        loop {
            let offset = self.table[at] ^ tag;
            if self.table[at] == 0 || offset >> NODE_BITS == 0 && self.gates[self.table_start + offset as usize] == gate
            {
                return (at, tag);
            }
            at = (at + 1) & mask;
        }
    }

    fn intern(&mut self, gate: Gate) -> Lit {
        let (at, tag) = self.probe(gate);
        if self.table[at] != 0 {
            return Lit::of(self.table_start + (self.table[at] ^ tag) as usize);
        }
        let (node, entries) = (self.gates.len(), self.gates.len() - self.table_start);
        self.table[at] = tag | entries as u32;
        if node == self.gates.capacity() {
            self.gates.reserve_exact(node / 2 + 16);
            self.origins.reserve_exact(node / 2 + 16);
        }
        self.gates.push(gate);
        self.origins.push(self.origin);
        if 2 * entries >= self.most_table_slots() {
            self.table.truncate(LATER_TABLE_SLOTS);
            self.table.fill(0);
            self.table_start = node;
        } else if 2 * entries >= self.table.len() {
            self.resize_table(4 * self.table.len());
        }
        Lit::of(node)
    }

    #[inline(always)]
    fn most_table_slots(&self) -> usize {
        if self.table_start == self.inputs { MAX_TABLE_SLOTS } else { LATER_TABLE_SLOTS }
    }

    /// The size of the table never changes which gates it knows.
    #[cold]
    fn resize_table(&mut self, slots: usize) {
        let slots = slots.min(self.most_table_slots()).next_power_of_two();
        if slots > self.table.len() {
            self.table = vec![0; slots];
            for node in self.table_start + 1..self.gates.len() {
                let (at, tag) = self.probe(self.gates[node]);
                self.table[at] = tag | (node - self.table_start) as u32;
            }
        }
    }
}

#[inline]
fn sorted(a: Lit, b: Lit, c: Lit) -> [Lit; 3] {
    let (low, high) = (a.min(b), a.max(b));
    [low.min(c), c.clamp(low, high), high.max(c)]
}
