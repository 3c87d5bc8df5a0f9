//! A goal, together with what the search has to remember while the goal changes under it.

use crate::patterns::Patterns;
use crate::signatures::{LANES, Signatures};
use crate::{Difference, Method, Options, Trace};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use sumcarry_kernel::{Failure, Goal};
use sumcarry_netlist::{Gate, Lit, Netlist, Renumbering, Simulation, Statement, Words};
use sumcarry_source::{Budget, Stop};

/// Signatures of a larger netlist would not fit a tab.
const MAX_SIGNATURE_NODES: usize = 16_000_000;

/// What ends the whole search early.
pub(crate) enum End {
    Violated(Method, Vec<bool>),
    Stop(Stop),
    /// The rest is best done by several workers, one for each value of these inputs.
    Divide(Vec<Lit>),
}

impl From<Stop> for End {
    fn from(stop: Stop) -> Self {
        End::Stop(stop)
    }
}

/// `None` for an attempt that outgrew its allowance; the search goes on without it.
pub(crate) fn or_give_up<T>(result: Result<T, Failure>) -> Result<Option<T>, End> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Failure::TooLarge) => Ok(None),
        Err(Failure::Stop(stop)) => Err(stop.into()),
    }
}

/// What all cases of one search share.
pub(crate) struct Context<'a> {
    pub statement: &'a Rc<Statement>,
    pub options: &'a Options,
    pub budget: &'a Budget<'a>,
    pub patterns: RefCell<Patterns>,
    /// Inputs on which signals differed that had simulated alike. Signatures take them in.
    pub telling_inputs: RefCell<Vec<Vec<bool>>>,
    /// The one in the highest column: the attempt that came furthest says most.
    pub difference: RefCell<Option<Difference>>,
    pub recovered_adders: Cell<usize>,
    /// True once the verdict is known: a violating input then ends nothing.
    pub is_explaining: Cell<bool>,
    /// `Some` if a trace is wanted; inside, the best so far.
    pub trace: Option<RefCell<Option<Trace>>>,
}

/// The means that a proof has needed so far.
#[derive(Clone, Copy, Default)]
pub(crate) struct Means {
    pub rewriting: bool,
    pub sat: bool,
    pub exhaustive: bool,
}

impl Means {
    pub fn method(self) -> Method {
        match self {
            Means { exhaustive: true, .. } => Method::Exhaustive,
            Means { sat: true, rewriting: true, .. } => Method::RewritingAndSat,
            Means { sat: true, .. } => Method::Sat,
            _ => Method::Rewriting,
        }
    }

    pub fn with(self, other: Means) -> Means {
        Means {
            rewriting: self.rewriting | other.rewriting,
            sat: self.sat | other.sat,
            exhaustive: self.exhaustive | other.exhaustive,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Search<'a> {
    pub goal: Goal<'a>,
    pub context: &'a Context<'a>,
    /// The input literals that are 1 in this case, by assumption or by a split.
    pub fixed: Vec<Lit>,
    pub splits: usize,
    pub means: Means,
    /// The way from the problem's netlist to the present one. It is kept only for a trace.
    pub renumberings: Vec<Renumbering>,
}

impl<'a> Search<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        Search {
            goal: Goal::new(context.statement, context.options.certificate, context.budget),
            context,
            fixed: Vec::new(),
            splits: 0,
            means: Means::default(),
            renumberings: Vec::new(),
        }
    }

    pub fn netlist(&self) -> &Netlist {
        self.goal.netlist()
    }

    pub fn rebuild(&mut self, words: Words) -> Result<(), End> {
        let map = self.goal.rebuild(words)?;
        self.renumber(&map);
        Ok(())
    }

    pub fn fix_forced_inputs(&mut self) -> Result<(), End> {
        while let Some((forced, map)) = self.goal.fix_forced_inputs()? {
            self.fixed.extend(forced);
            self.renumber(&map);
        }
        Ok(())
    }

    pub fn renumber(&mut self, map: &Renumbering) {
        self.renumberings.extend(self.context.trace.is_some().then(|| map.clone()));
    }

    pub fn restrict_to_own_case(&mut self) -> Result<(), End> {
        if let case @ [_, ..] = &self.context.options.case[..] {
            (self.goal, _) = self.goal.restrict(case)?;
            self.fixed.extend(case);
        }
        Ok(())
    }

    /// Ends the search if the input, completed by this case's fixed values, violates the original problem.
    pub fn try_input(&self, mut inputs: Vec<bool>, method: Method) -> Result<(), End> {
        if self.context.is_explaining.get() {
            return Ok(());
        }
        self.fixed.iter().for_each(|lit| inputs[lit.node() - 1] = !lit.is_negated());
        let problem = &self.context.statement.problem;
        self.context.budget.spend(problem.netlist.node_count())?;
        match Simulation::of(&problem.netlist, &inputs).bit(problem.violation, 0) {
            true => Err(End::Violated(method, inputs)),
            false => Ok(()),
        }
    }

    /// Simulates the goal on these patterns, and ends the search if one of them violates it.
    pub fn simulate<const N: usize>(
        &self,
        simulation: &mut Simulation<N>,
        patterns: &[[u64; N]],
        method: Method,
    ) -> Result<(), End> {
        self.context.budget.spend(self.netlist().node_count())?;
        simulation.run(self.netlist(), |number| patterns[number]);
        let is_wanted = self.context.options.simulate || method != Method::Simulation;
        match simulation.first_one(self.goal.violation()) {
            Some(pattern) if is_wanted => self.try_input(simulation.inputs(self.netlist(), pattern), method),
            _ => Ok(()),
        }
    }

    pub fn signatures(&self) -> Result<Signatures, End> {
        if self.netlist().node_count() > MAX_SIGNATURE_NODES {
            return Err(Stop::Memory.into());
        }
        let mut patterns = Patterns::new(&self.context.statement.flattened.inputs).next();
        for (pattern, inputs) in self.context.telling_inputs.borrow().iter().rev().take(64).enumerate() {
            for (block, &value) in patterns.iter_mut().zip(inputs) {
                block[LANES - 1] = block[LANES - 1] & !(1 << pattern) | u64::from(value) << pattern;
            }
        }
        let mut simulation = Simulation::default();
        self.simulate(&mut simulation, &patterns, Method::Simulation)?;
        Ok(Signatures::new(simulation, self.netlist()))
    }

    /// Ends the search if several workers could share its cases, which are the values of some of these inputs.
    pub fn offer_to_divide(&self, inputs: &[Lit]) -> Result<(), End> {
        let count = self.context.options.workers.max(1).ilog2() as usize;
        match &inputs[..count.min(inputs.len())] {
            inputs @ [_, ..] if self.splits == 0 => Err(End::Divide(inputs.to_vec())),
            _ => Ok(()),
        }
    }

    pub fn adder_count(&self) -> usize {
        self.netlist().gates().iter().filter(|gate| matches!(gate, Gate::Carry(..))).count()
    }

    /// The inputs that the goal depends on.
    pub fn live_inputs(&self) -> Vec<Lit> {
        let live = self.netlist().cone([self.goal.violation()]);
        (1..=self.netlist().input_count()).filter(|&node| live[node]).map(Lit::of).collect()
    }
}
