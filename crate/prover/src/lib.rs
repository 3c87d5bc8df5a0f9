//! The search for a proof or a counterexample. None of it is trusted: a proof comes from the kernel's [`Goal`], and
//! a counterexample is confirmed on the problem as it was given. `strategy.rs` has the order of things.
//!
//! [`Goal`]: sumcarry_kernel::Goal

mod adders;
mod algebra;
pub mod backward;
mod candidates;
mod cases;
mod decision;
mod difference;
mod finish;
mod low_bits;
mod patterns;
mod refute;
mod search;
mod signatures;
mod strategy;
mod trace;

pub use decision::{AdderModule, Decision, Difference, DifferingTerm, Method, Options, Outcome, Question};
pub use sumcarry_kernel::{Receipt, Theorem, rewrite};
pub use trace::Trace;

use search::{Context, End, Search};
use std::cell::RefCell;
use std::rc::Rc;
use sumcarry_kernel::{Answer, Solver};
use sumcarry_netlist::{Lit, Netlist, Random, Replacements, Simulation, Statement, Words};
use sumcarry_source::{Budget, Stage, Stop};

pub fn decide(statement: &Rc<Statement>, options: &Options, budget: &Budget) -> Decision {
    let context = context(statement, options, budget, false);
    let mut adder_modules = Vec::new();
    let mut search = Search::new(&context);
    let ended = prepare(&mut search, &mut adder_modules).and_then(|()| strategy::solve(&mut search));
    if let Err(End::Violated(..)) = ended {
        // What is proved all the same, and where the forms part, tells the user where to look.
        _ = strategy::explain(&mut search);
    }
    let method = search.means.method();
    let mut divide = Vec::new();
    let outcome = match ended {
        Err(End::Divide(inputs)) => {
            divide.extend(inputs.iter().map(|lit| lit.node() - 1));
            Outcome::Unknown(None)
        }
        Ok(()) if search.goal.is_closed() => Outcome::Closed(method),
        Ok(()) => Outcome::Unknown(None),
        Err(End::Violated(method, inputs)) => Outcome::Violated(method, inputs),
        Err(End::Stop(stop)) => Outcome::Unknown(Some(stop)),
    };
    let theorem = search.goal.conclude();
    let difference = context.difference.take().filter(|_| !theorem.is_complete());
    Decision { outcome, theorem, difference, adder_modules, divide, recovered_adders: context.recovered_adders.get() }
}

/// Runs the forward rewriter again, and records its steps. `None` if it found nothing to compare.
pub fn trace(statement: &Rc<Statement>, budget: &Budget) -> Option<Trace> {
    let options = Options { simulate: false, ..Options::default() };
    let context = context(statement, &options, budget, true);
    let mut search = Search::new(&context);
    _ = prepare(&mut search, &mut Vec::new()).and_then(|()| strategy::explain(&mut search));
    context.trace.as_ref()?.take()
}

fn context<'a>(statement: &'a Rc<Statement>, options: &'a Options, budget: &'a Budget<'a>, trace: bool) -> Context<'a> {
    Context {
        statement,
        options,
        budget,
        patterns: RefCell::new(patterns::Patterns::new(&statement.flattened.inputs)),
        telling_inputs: RefCell::default(),
        difference: RefCell::new(None),
        recovered_adders: 0.into(),
        is_explaining: false.into(),
        trace: trace.then(RefCell::default),
    }
}

fn prepare(search: &mut Search, adder_modules: &mut Vec<AdderModule>) -> Result<(), End> {
    search.context.budget.enter(Stage::Adders);
    *adder_modules = adders::merge_adder_modules(search)?;
    search.rebuild(Words::Keep)?;
    search.restrict_to_own_case()?;
    search.fix_forced_inputs()
}

/// Whether the literals can all be 1 together, if a small effort shows it.
pub fn is_possible(netlist: &Netlist, lits: &[Lit], budget: &Budget) -> Result<Option<bool>, Stop> {
    const CONFLICTS: u64 = 1000;
    let mut simulation = random_simulation(netlist);
    if (0..4).any(|lane| lits.iter().fold(u64::MAX, |all, &lit| all & simulation.value(lit)[lane]) != 0) {
        return Ok(Some(true));
    }
    Ok(match Solver::new(budget, false).solve(netlist, lits, CONFLICTS)? {
        Answer::Unsatisfiable => Some(false),
        Answer::Model(inputs) => {
            simulation.run(netlist, |number| [u64::from(inputs[number]); 4]);
            lits.iter().all(|&lit| simulation.bit(lit, 0)).then_some(true)
        }
        Answer::Undecided => None,
    })
}

/// Patterns 0 and 1 are all zeros and all ones.
fn random_simulation(netlist: &Netlist) -> Simulation<4> {
    let mut simulation = Simulation::default();
    simulation.run(netlist, |number| std::array::from_fn(|lane| Random((4 * number + lane) as u64).word() & !1 | 2));
    simulation
}

/// An input on which `goal` is 1, or `None` if there is none.
#[inline(never)]
pub fn satisfy(netlist: &Netlist, goal: Lit, budget: &Budget) -> Result<Option<Vec<bool>>, Stop> {
    let (netlist, map) = netlist.rebuild(&[goal], Replacements::default(), Words::Lower, budget)?;
    let goal = map.get(goal).expect("the root is copied");
    let simulation = random_simulation(&netlist);
    if let Some(pattern) = simulation.first_one(goal) {
        return Ok(Some(simulation.inputs(&netlist, pattern)));
    }
    match Solver::new(budget, false).solve(&netlist, &[goal], u64::MAX)? {
        Answer::Model(inputs) => Ok(Some(inputs)),
        Answer::Unsatisfiable => Ok(None),
        Answer::Undecided => Err(Stop::Time),
    }
}
