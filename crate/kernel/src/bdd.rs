//! Reduced ordered binary decision diagrams (BDDs), for proving that a piece of logic is an adder.
//!
//! With the less significant bits at the bottom, all carries of an adder share one chain of nodes, so the BDDs of
//! any architecture stay near the size of its gates.

use crate::Failure;
use sumcarry_netlist::{Gate, Lit};
use sumcarry_source::Budget;

/// An edge is a `Lit` over this manager's nodes. A node's low edge is never inverted, which makes edges canonical.
#[derive(Clone, Copy)]
struct Node {
    /// 0 for the terminal; higher variables are nearer the root.
    level: u32,
    low: Lit,
    high: Lit,
    /// The nodes whose youngest child this is form a list, in place of a hash table: the child was just touched, so
    /// the search stays in the cache. 0 ends the list.
    first_parent: u32,
    next_sibling: u32,
}

enum Task {
    Choose([Lit; 3]),
    /// Makes the node for these operands from the two results on top of the stack.
    Join {
        operands: [Lit; 3],
        level: u32,
        invert: bool,
    },
}

pub struct Bdd {
    nodes: Vec<Node>,
    /// Direct-mapped: operands and result. It grows with the nodes.
    cache: Vec<([Lit; 3], Lit)>,
    /// By level, less 1.
    variables: Vec<Lit>,
    max_nodes: usize,
    tasks: Vec<Task>,
    results: Vec<Lit>,
}

const MAX_CACHE_ENTRIES: usize = 1 << 16;

impl Bdd {
    pub fn new(max_nodes: usize) -> Bdd {
        Bdd {
            nodes: vec![Node { level: 0, low: Lit::FALSE, high: Lit::FALSE, first_parent: 0, next_sibling: 0 }],
            cache: vec![Default::default(); 64],
            variables: Vec::new(),
            max_nodes: max_nodes.min(crate::limits::MAX_BDD_NODES),
            tasks: Vec::new(),
            results: Vec::new(),
        }
    }

    /// A variable above all earlier ones.
    pub fn variable(&mut self) -> Lit {
        self.nodes.push(Node {
            level: self.variables.len() as u32 + 1,
            low: Lit::FALSE,
            high: Lit::TRUE,
            first_parent: 0,
            next_sibling: 0,
        });
        self.variables.push(Lit::of(self.nodes.len() - 1));
        Lit::of(self.nodes.len() - 1)
    }

    /// The function of a gate, which is no leaf, on the given functions.
    pub fn gate(&mut self, gate: Gate, [a, b, c]: [Lit; 3], budget: &Budget) -> Result<Lit, Failure> {
        match gate {
            Gate::And(..) => self.choose([a, b, Lit::FALSE], budget),
            Gate::Xor(..) => self.choose([a, !b, b], budget),
            Gate::Mux(..) => self.choose([a, b, c], budget),
            Gate::Sum(..) | Gate::Carry(..) => {
                let differ = self.choose([a, !b, b], budget)?;
                self.choose(if matches!(gate, Gate::Sum(..)) { [differ, !c, c] } else { [differ, c, a] }, budget)
            }
            Gate::False | Gate::Input(_) | Gate::WordBit { .. } => unreachable!("a leaf is a variable"),
        }
    }

    #[inline(always)]
    fn node(&mut self, level: u32, low: Lit, high: Lit, budget: &Budget) -> Result<Lit, Failure> {
        debug_assert!([low, high].iter().all(|child| self.nodes[child.node()].level < level), "a BDD is ordered");
        let invert = low.is_negated();
        let (low, high, youngest) = (low ^ invert, high ^ invert, low.node().max(high.node()));
        if low == high || youngest == 0 {
            return Ok(if low == high { low } else { self.variables[level as usize - 1] } ^ invert);
        }
        let next_sibling = self.nodes[youngest].first_parent;
        let (mut id, mut steps) = (next_sibling as usize, 1);
        while id != 0 && (self.nodes[id].level, self.nodes[id].low, self.nodes[id].high) != (level, low, high) {
            (id, steps) = (self.nodes[id].next_sibling as usize, steps + 1);
        }
        if id == 0 {
            id = self.nodes.len();
            self.nodes[youngest].first_parent = id as u32;
            self.nodes.push(Node { level, low, high, first_parent: 0, next_sibling });
        }
        budget.spend(steps)?;
        Ok(Lit::of(id) ^ invert)
    }

    #[inline(always)]
    fn cache_slot(&self, [a, b, c]: [Lit; 3]) -> usize {
        let mixed = a.0.wrapping_mul(0x9e37_79b1) ^ b.0.wrapping_mul(0x85eb_ca6b) ^ c.0.wrapping_mul(0xc2b2_ae35);
        (mixed >> 15) as usize & (self.cache.len() - 1)
    }

    /// If, then, else.
    #[inline(never)]
    fn choose(&mut self, operands: [Lit; 3], budget: &Budget) -> Result<Lit, Failure> {
        if self.nodes.len() > self.cache.len() && self.cache.len() < MAX_CACHE_ENTRIES {
            self.cache = vec![Default::default(); self.cache.len() * 4];
        }
        self.results.clear();
        self.tasks.clear();
        self.tasks.push(Task::Choose(operands));
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Choose(operands) => self.open(operands),
                Task::Join { operands, level, invert } => {
                    if self.nodes.len() > self.max_nodes {
                        return Err(Failure::TooLarge);
                    }
                    let last = self.results.len() - 2;
                    let result = self.node(level, self.results[last], self.results[last + 1], budget)?;
                    let slot = self.cache_slot(operands);
                    self.cache[slot] = (operands, result);
                    self.results.truncate(last);
                    self.results.push(result ^ invert);
                }
            }
        }
        assert_eq!(self.results.len(), 1, "each join takes two results and leaves one");
        Ok(self.results[0])
    }

    #[inline(always)]
    fn open(&mut self, [select, then, otherwise]: [Lit; 3]) {
        let (select, then, otherwise) =
            if select.is_negated() { (!select, otherwise, then) } else { (select, then, otherwise) };
        let given =
            |lit: Lit, value| if lit.node() == select.node() { Lit::constant(value) ^ lit.is_negated() } else { lit };
        if select == Lit::FALSE {
            self.results.push(otherwise);
            return;
        }
        let (then, otherwise) = (given(then, true), given(otherwise, false));
        if then == otherwise {
            self.results.push(then);
            return;
        }
        if then.is_constant() && otherwise.is_constant() {
            self.results.push(select ^ (then == Lit::FALSE));
            return;
        }
        let invert = otherwise.is_negated();
        let operands = [select, then ^ invert, otherwise ^ invert];
        let (cached, result) = self.cache[self.cache_slot(operands)];
        if cached == operands {
            self.results.push(result ^ invert);
            return;
        }
        let level_of = |lit: Lit| self.nodes[lit.node()].level;
        let level = level_of(operands[0]).max(level_of(operands[1])).max(level_of(operands[2]));
        let (mut low, mut high) = (operands, operands);
        for (at, lit) in operands.into_iter().enumerate() {
            let node = &self.nodes[lit.node()];
            if node.level == level {
                (low[at], high[at]) = (node.low ^ lit.is_negated(), node.high ^ lit.is_negated());
            }
        }
        self.tasks.push(Task::Join { operands, level, invert });
        self.tasks.push(Task::Choose(high));
        self.tasks.push(Task::Choose(low));
    }
}
