//! Chooses the steps of backward rewriting.
//!
//! In a fixed order, the terms that optimised logic leaves behind are multiplied out long before they would cancel. So
//! each gate whose readers are all gone is tried, with its operands inverted where that saves terms, and the one that
//! adds the fewest goes first. The idea of choosing order and phase is due to Konrad and Scholl.

use crate::discover::splits::count_readers;
use crate::limits::*;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use sumcarry_kernel::Failure;
use sumcarry_kernel::backward::{Reduction, Step, Variable};
use sumcarry_netlist::{Gate, Lit, Netlist, SmallCone};
use sumcarry_source::Budget;

/// How far the polynomial may grow. Fuel limits the work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Brief,
    Long,
}

impl Effort {
    /// Once the best gate adds this many terms, the polynomial is taken to be exploding.
    fn growth(self) -> isize {
        if self == Effort::Brief { 1000 } else { 30_000 }
    }
}

pub struct Plan {
    /// They replace every gate.
    pub steps: Vec<Step>,
    /// If they leave something: the two sides differ where just these inputs and bits of words are 1.
    pub witness: Option<Vec<Lit>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// The number of readers that are not yet replaced.
    Waiting(u32),
    /// Its growth must be worked out again.
    Stale,
    /// Its growth, and how many more changes to its terms make that stale.
    Tried(isize, usize),
    Done,
}

type Controls = FxHashMap<Variable, Vec<Variable>>;

struct Planner<'a> {
    controls: Controls,
    reduction: Reduction<'a>,
    states: Vec<State>,
    stale: Vec<Variable>,
    /// Least growth first, and then youngest. An entry counts only while it agrees with its variable's state.
    tried: BinaryHeap<(Reverse<isize>, Variable)>,
    steps: Vec<Step>,
}

/// How to reduce the difference of two sides.
pub fn plan(netlist: &Netlist, sides: [&[Lit]; 2], effort: Effort, budget: &Budget) -> Result<Plan, Failure> {
    let reduction = Reduction::new(netlist, sides, budget)?;
    let mut states = vec![State::Done; 2 * netlist.node_count()];
    let mut readers = vec![0; states.len()];
    let (mut stale, mut gates) = (Vec::new(), 0);
    for variable in (0..states.len() as Variable).rev() {
        let count = readers[variable as usize];
        if (count > 0 || reduction.polynomial().count(variable) > 0) && reduction.leaf(variable).is_none() {
            reduction.operands(variable).into_iter().for_each(|operand| readers[operand as usize] += 1);
            states[variable as usize] = if count == 0 { State::Stale } else { State::Waiting(count) };
            stale.extend((count == 0).then_some(variable));
            gates += 1;
        }
    }
    let mut planner = Planner {
        controls: control_signals(netlist, &reduction),
        reduction,
        states,
        stale,
        tried: BinaryHeap::new(),
        steps: Vec::new(),
    };
    for done in 0..gates {
        budget.advance(done, gates);
        let variable = planner.choose(effort.growth())?;
        planner.commit(variable)?;
    }
    Ok(Plan { witness: planner.witness(netlist), steps: planner.steps })
}

/// A select of a Booth digit is a function of a few inputs that many gates read. By variable, the gates of each such
/// signal, youngest first.
fn control_signals(netlist: &Netlist, reduction: &Reduction) -> Controls {
    let readers = count_readers(netlist, Gate::operands);
    let control = |lit: Lit| {
        let cone = SmallCone::new(netlist, lit, CONTROL_INPUTS, MAX_CONTROL_GATES)?;
        let gates: Vec<Variable> = cone.gates().rev().map(|gate| reduction.variable(gate)).collect();
        let is_control = !gates.is_empty() && cone.leaves().all(|leaf| netlist.gate(leaf).is_leaf());
        is_control.then(|| (reduction.variable(lit), gates))
    };
    (1..netlist.node_count())
        .filter(|&node| readers[node] >= CONTROL_READERS)
        .map(Lit::of)
        .filter_map(control)
        .collect()
}

/// Replaces a gate, and inverts each of its operands that is shorter so. A control signal is replaced as soon as it
/// appears, for the products of selects that exclude each other vanish only then.
fn replace(
    reduction: &mut Reduction,
    controls: &Controls,
    variable: Variable,
    steps: &mut Vec<Step>,
) -> Result<(), Failure> {
    let terms = reduction.polynomial().count(variable);
    if terms == 0 {
        return Ok(());
    }
    let mut apply = |reduction: &mut Reduction, step: Step| reduction.apply(step).inspect(|()| steps.push(step));
    apply(reduction, Step::Replace(variable))?;
    for operand in reduction.operands(variable) {
        let count = reduction.polynomial().count(operand);
        if let Some(gates) = controls.get(&operand) {
            gates.iter().try_for_each(|&gate| apply(reduction, Step::Replace(gate)))?;
        } else if count <= OPERAND_TERMS_PER_TERM * terms + OPERAND_TERMS {
            reduction.budget().spend(FUEL_PER_TERM * count)?;
            if reduction.polynomial().growth_if_inverted(operand) < 0 {
                apply(reduction, Step::Invert(operand))?;
            }
        }
    }
    Ok(())
}

impl Planner<'_> {
    fn choose(&mut self, max_growth: isize) -> Result<Variable, Failure> {
        let mut unused = Vec::new();
        while let Some(variable) = self.stale.pop() {
            let before = self.reduction.polynomial().term_count();
            let after = self.reduction.trying(|reduction| {
                replace(reduction, &self.controls, variable, &mut unused)?;
                Ok(reduction.polynomial().term_count())
            })?;
            let growth = after as isize - before as isize;
            if growth <= 0 {
                return Ok(variable);
            }
            let patience = self.reduction.polynomial().count(variable) / TERMS_PER_TOLERATED_CHANGE;
            self.states[variable as usize] = State::Tried(growth, patience);
            self.tried.push((Reverse(growth), variable));
        }
        loop {
            let (Reverse(growth), variable) = self.tried.pop().expect("the youngest gate that is left has no reader");
            if matches!(self.states[variable as usize], State::Tried(own, _) if own == growth) {
                return if growth > max_growth { Err(Failure::TooLarge) } else { Ok(variable) };
            }
        }
    }

    fn commit(&mut self, variable: Variable) -> Result<(), Failure> {
        self.states[variable as usize] = State::Done;
        replace(&mut self.reduction, &self.controls, variable, &mut self.steps)?;
        for &other in self.reduction.polynomial().changed().flatten() {
            match &mut self.states[other as usize] {
                state @ State::Tried(_, 0) => {
                    *state = State::Stale;
                    self.stale.push(other);
                }
                State::Tried(_, patience) => *patience -= 1,
                _ => {}
            }
        }
        self.reduction.settle();
        for operand in self.reduction.operands(variable).into_iter().rev() {
            self.states[operand as usize] = match self.states[operand as usize] {
                State::Waiting(1) => {
                    self.stale.push(operand);
                    State::Stale
                }
                State::Waiting(readers) => State::Waiting(readers - 1),
                other => other,
            };
        }
        Ok(())
    }

    /// Where the variables of a shortest monomial are 1 and all others 0, that term is the polynomial's value.
    fn witness(&self, netlist: &Netlist) -> Option<Vec<Lit>> {
        let shortest = self.reduction.polynomial().monomials().min_by_key(|monomial| monomial.len())?;
        let is_one = |lit: &Lit| {
            let variable = self.reduction.variable(*lit);
            self.reduction.leaf(variable).is_some_and(|leaf| shortest.contains(&variable) != leaf.is_negated())
        };
        Some((1..netlist.node_count()).map(Lit::of).filter(is_one).collect())
    }
}
