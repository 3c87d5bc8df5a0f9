//! A claim about a register has to say when it is read.

use crate::draft::{Draft, Halt};
use crate::{Subject, codes};
use sumcarry_netlist::{Direction, Lit, Simulation, Undefined, registered_outputs};
use sumcarry_source::{Budget, Diagnostic, Stage, Stop};
use sumcarry_spec::Equation;

#[inline(never)]
pub(super) fn require(subject: &Subject, draft: &mut Draft, budget: &Budget) -> Result<(), Halt> {
    let found = match subject.specification.schedule.cycles {
        None => reached_by_state(subject, budget)?,
        // After `initially`, the one cycle of a text that names none is any cycle.
        Some(1) if subject.system.is_some() => None,
        Some(_) => left_without_cycle(subject, budget)?,
    };
    let Some(claim) = found else { return Ok(()) };
    budget.enter(Stage::Guess);
    let met = sumcarry_guess::guess(&subject.design, budget)
        .ok()
        .flatten()
        .filter(|guess| guess.exact)
        .map(|guess| guess.text);
    let help = match &met {
        Some(text) => format!("In simulation the design meets `{text}`."),
        None => {
            "`p@2 = a@0 * b@0` says that p is the product two clock edges after its operands are applied.".to_owned()
        }
    };
    let message = format!("`{}` depends on a register, so the specification must name cycles", claim.label);
    draft.report.alternative_spec = met;
    Err(draft.fail(Diagnostic::error(codes::NEEDS_CYCLE, claim.pos, message).with_help(help)))
}

/// With no cycles every register is undefined. The assumptions may still choose a path that goes around them all.
fn reached_by_state<'a>(subject: &'a Subject, budget: &Budget) -> Result<Option<&'a Equation>, Stop> {
    if !subject.flattened.undefined_sources.iter().any(|source| source.cause == Undefined::State) {
        return Ok(None);
    }
    let (problem, mut netlist) = (&subject.problem, subject.problem.netlist.clone());
    let undefined: Vec<Lit> = problem.claims.iter().map(|claim| netlist.any(claim.undefined.clone())).collect();
    let any = netlist.any(undefined.clone());
    let goal = netlist.and(problem.assumed, any);
    let Some(inputs) = sumcarry_prover::satisfy(&netlist, goal, budget)? else { return Ok(None) };
    let simulation = Simulation::of(&netlist, &inputs);
    let first = undefined.iter().position(|&lit| simulation.bit(lit, 0));
    Ok(first.map(|index| &subject.specification.claims[index]))
}

/// Among claims that name cycles, one that names none for its outputs.
fn left_without_cycle<'a>(subject: &'a Subject, budget: &Budget) -> Result<Option<&'a Equation>, Stop> {
    let (mut bits, mut claims) = (Vec::new(), Vec::new());
    for claim in subject.specification.claims.iter().filter(|claim| !claim.has_cycle) {
        for (port, _, stretch) in subject.specification.graph.port_bits([claim.left, claim.right]) {
            let port = &subject.design.top().ports[port];
            bits.extend(stretch.filter(|_| port.direction == Direction::Output).map(|bit| port.first + bit as u32));
            claims.resize(bits.len(), claim);
        }
    }
    if bits.is_empty() {
        return Ok(None);
    }
    let is_registered = registered_outputs(&subject.design, &subject.flattened.hierarchy, &bits, budget)?;
    Ok(is_registered.iter().position(|&is| is).map(|index| claims[index]))
}
