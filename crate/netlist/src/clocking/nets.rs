//! Walks over the templates of all instances, which make no gates.

use crate::{Design, Hierarchy, Lit, Module, Op, Origin, Register};
use rustc_hash::FxHashSet;
use sumcarry_source::{Budget, Order, Stop};

/// A template literal in one scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Net {
    pub scope: u32,
    pub lit: Lit,
}

impl Net {
    pub fn top(lit: Lit) -> Net {
        Net { scope: 0, lit }
    }

    /// Another literal of the same scope.
    pub fn beside(self, lit: Lit) -> Net {
        Net { lit, ..self }
    }

    fn inverted_if(self, invert: bool) -> Net {
        self.beside(self.lit ^ invert)
    }
}

/// What reaches a net through logic alone.
#[derive(Default)]
pub(super) struct Cone {
    /// Input bits of the top, sorted, each with whether the net falls as it rises. One may be listed both ways.
    pub inputs: Vec<(u32, bool)>,
    pub latch_enables: Vec<Net>,
    pub has_register: bool,
}

impl Cone {
    pub fn input_bits(&self) -> Vec<u32> {
        let mut bits: Vec<u32> = self.inputs.iter().map(|input| input.0).collect();
        bits.dedup();
        bits
    }

    pub fn has_state(&self) -> bool {
        self.has_register || !self.latch_enables.is_empty()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Nets<'a> {
    pub design: &'a Design,
    pub hierarchy: &'a Hierarchy,
    pub budget: &'a Budget<'a>,
}

impl<'a> Nets<'a> {
    pub fn module(&self, scope: u32) -> &'a Module {
        &self.design.modules[self.hierarchy.scopes[scope as usize].module as usize]
    }

    pub fn op(&self, net: Net) -> Op {
        self.module(net.scope).ops[net.lit.node()]
    }

    pub fn slot(&self, net: Net) -> usize {
        self.hierarchy.scopes[net.scope as usize].base as usize + net.lit.node()
    }

    pub fn origin(&self, net: Net) -> Origin {
        Origin(self.slot(net) as u32)
    }

    pub fn register(&self, net: Net) -> Option<&'a Register> {
        let Op::Register(index) = self.op(net) else { return None };
        Some(&self.module(net.scope).registers[index as usize])
    }

    /// The index of the top's input bit that this is.
    pub fn top_input(&self, net: Net) -> Option<u32> {
        let Op::Input(index) = self.op(net) else { return None };
        (net.scope == 0).then_some(index)
    }

    /// The driver of a wire or a port, with the polarity of `net`.
    pub fn driver(&self, net: Net) -> Option<Net> {
        let here = self.hierarchy.scopes[net.scope as usize];
        let driver = match self.op(net) {
            Op::Wire(driver) => net.beside(driver),
            Op::Taint(driver, source) if source.is_constant() || source.node() == driver.node() => net.beside(driver),
            Op::Input(index) if net.scope > 0 => {
                let lit = self.module(here.parent).connections[(here.first_connection + index) as usize];
                Net { scope: here.parent, lit }
            }
            Op::Output { instance, bit } => {
                let scope = here.first_child + instance;
                Net { scope, lit: self.module(scope).outputs[bit as usize] }
            }
            _ => return None,
        };
        Some(driver.inverted_if(net.lit.is_negated()))
    }

    /// What drives a net through wires, ports and inverters. A ring of those is left at any place.
    pub fn root(&self, net: Net) -> Net {
        const MAX_STEPS: usize = 10_000;
        std::iter::successors(Some(net), |&net| self.driver(net)).take(MAX_STEPS).last().unwrap_or(net)
    }

    /// Visits what a net reads through one step of logic, in each polarity whose rise can make the net rise.
    /// Registers and latches read nothing.
    #[inline]
    pub fn for_each_source(&self, net: Net, mut visit: impl FnMut(Net)) {
        if let Some(driver) = self.driver(net) {
            return visit(driver);
        }
        let (in_step, either_way): (&[Lit], &[Lit]) = match self.op(net) {
            Op::And(a, b) | Op::Resolve(a, b) => (&[a, b], &[]),
            Op::Carry(a, b, c) => (&[a, b, c], &[]),
            Op::Taint(bit, source) => (&[bit], &[source]),
            Op::Xor(a, b) => (&[], &[a, b]),
            Op::Sum(a, b, c) => (&[], &[a, b, c]),
            Op::Mux(select, Lit::FALSE, otherwise) => (&[!select, otherwise], &[]),
            Op::Mux(select, then, Lit::FALSE) => (&[select, then], &[]),
            Op::Mux(select, then, otherwise) => (&[then, otherwise], &[select]),
            _ => (&[], &[]),
        };
        in_step.iter().for_each(|&lit| visit(net.beside(lit ^ net.lit.is_negated())));
        either_way.iter().flat_map(|&lit| [lit, !lit]).for_each(|lit| visit(net.beside(lit)));
    }

    /// For small cones, such as those of clock pins. `seen` is called on each net within.
    pub(super) fn cone(&self, mut stack: Vec<Net>, mut seen: impl FnMut(Net)) -> Result<Cone, Stop> {
        let (mut cone, mut known) = (Cone::default(), FxHashSet::default());
        while let Some(net) = stack.pop() {
            self.budget.spend(1)?;
            if !known.insert(net) {
                continue;
            }
            seen(net);
            match self.op(net) {
                Op::Input(index) if net.scope == 0 => cone.inputs.push((index, net.lit.is_negated())),
                Op::Register(_) => cone.has_register = true,
                Op::Latch(index) => {
                    cone.latch_enables.push(net.beside(self.module(net.scope).latches[index as usize].enable))
                }
                _ => self.for_each_source(net, |source| stack.push(source)),
            }
        }
        cone.inputs.order();
        Ok(cone)
    }

    /// For each root, whether a net that passes the test reaches it through logic alone.
    pub fn reached_by(&self, roots: &[Net], test: impl Fn(Net) -> bool) -> Result<Vec<bool>, Stop> {
        let slots = self.hierarchy.slot_count;
        let (mut is_entered, mut is_reached) = (vec![false; slots], vec![false; slots]);
        let mut stack: Vec<(Net, bool)> = roots.iter().map(|&root| (root, false)).collect();
        while let Some((net, are_sources_done)) = stack.pop() {
            self.budget.spend(1)?;
            let slot = self.slot(net);
            if are_sources_done {
                let mut found = test(net);
                self.for_each_source(net, |source| found |= is_reached[self.slot(source)]);
                is_reached[slot] = found;
            } else if !std::mem::replace(&mut is_entered[slot], true) {
                stack.push((net, true));
                self.for_each_source(net, |source| stack.push((source, false)));
            }
        }
        Ok(roots.iter().map(|&root| is_reached[self.slot(root)]).collect())
    }
}
