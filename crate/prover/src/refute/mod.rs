//! The search for an input that breaks the design. Each function ends the search if it finds one.

pub(crate) mod difference;
pub(crate) mod patterns;

use crate::Method;
use crate::discover::candidates::depends_on_words;
use crate::limits::*;
use crate::search::{End, Search};
use sumcarry_kernel::{Answer, Solver};
use sumcarry_netlist::{Gate, Lit, Netlist, Random, Simulation};

pub(crate) fn simulate_briefly(search: &Search) -> Result<(), End> {
    let patterns = search.context.patterns.borrow_mut().next::<2>();
    search.simulate(&mut Simulation::default(), &patterns, Method::Simulation)
}

/// Many more patterns; then, for each signal that none of them moved, an input that does.
pub(crate) fn simulate_thoroughly(search: &Search) -> Result<(), End> {
    let (netlist, budget) = (search.netlist(), search.context.budget);
    if netlist.node_count() > LONG_SIMULATION_GATES {
        return Ok(());
    }
    let rounds = (LONG_SIMULATION_GATES / netlist.node_count())
        .min(LONG_SIMULATION_ROUNDS)
        .min(1 << netlist.input_count().saturating_sub(6).min(20));
    let mut simulation = Simulation::<8>::default();
    let mut unmoved: Vec<Lit> = Vec::new();
    for round in 0..rounds {
        budget.advance(round, rounds);
        let patterns = search.context.patterns.borrow_mut().next();
        search.simulate(&mut simulation, &patterns, Method::Simulation)?;
        if round == 0 {
            unmoved = (netlist.input_count() + 1..netlist.node_count())
                .map(Lit::of)
                .map(|lit| lit ^ simulation.bit(lit, 0))
                .collect();
        }
        unmoved.retain(|&lit| simulation.first_one(lit).is_none());
    }
    move_signals(search, &unmoved)
}

/// A fault that needs one input in 2^128 has a signal that is 1 on that input alone, and that one is easy to solve.
fn move_signals(search: &Search, unmoved: &[Lit]) -> Result<(), End> {
    let netlist = search.netlist();
    let mut is_unmoved = depends_on_words(netlist);
    let in_design: Vec<Lit> = unmoved.iter().copied().filter(|lit| !is_unmoved[lit.node()]).collect();
    unmoved.iter().for_each(|lit| is_unmoved[lit.node()] = true);
    let (mut is_deep, mut matters) = (vec![false; netlist.node_count()], vec![false; netlist.node_count()]);
    for (node, gate) in netlist.gates().iter().enumerate() {
        is_deep[node] = gate.is_adder() || gate.operands().iter().any(|lit| is_deep[lit.node()]);
        let passes_on = !is_unmoved[node] || matches!(gate, Gate::Xor(..));
        gate.operands().iter().for_each(|lit| matters[lit.node()] |= passes_on);
    }
    let in_design = &in_design;
    let (is_deep, matters) = (&is_deep, &matters);
    let of_depth = |deep| in_design.iter().rev().filter(move |lit| matters[lit.node()] && is_deep[lit.node()] == deep);
    let mut solver = Solver::new(search.context.budget, false);
    for &lit in of_depth(false).take(MAX_SHALLOW_SIGNALS).chain(of_depth(true).take(MAX_DEEP_SIGNALS)) {
        try_around(search, netlist, lit, &mut solver)?;
    }
    Ok(())
}

/// Solves for `lit`, and simulates that input with the inputs that `lit` does not depend on at 0 or at random.
/// `netlist` is the goal's, or an extension of it.
pub(crate) fn try_around(search: &Search, netlist: &Netlist, lit: Lit, solver: &mut Solver) -> Result<(), End> {
    let Answer::Model(inputs) = solver.solve(netlist, &[lit], RARE_SIGNAL_CONFLICTS)? else { return Ok(()) };
    let (needed, mut random) = (netlist.cone([lit]), Random(lit.0.into()));
    let pattern = |(number, &value): (usize, &bool)| match needed[number + 1] {
        true => [0u64.wrapping_sub(value.into()); 2],
        false => [random.word() & !1, random.word()],
    };
    let patterns: Vec<_> = inputs.iter().enumerate().map(pattern).collect();
    search.simulate(&mut Simulation::default(), &patterns, Method::Sat)
}
