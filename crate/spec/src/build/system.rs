//! The first cycle and a later one, for a specification that resumes a run.

use super::{Failure, Halt, compile, flatten};
use crate::{Assumption, Specification};
use sumcarry_netlist::{Bit, Cycle, Design, Flattener, Lit, Origin, Schedule, System};
use sumcarry_source::Budget;

/// `None` unless the specification resumes a run. Its schedule then learns which state bits may be undefined.
#[inline(never)]
pub fn build_system(
    design: &Design,
    specification: &mut Specification,
    budget: &Budget,
) -> Result<Option<System>, Failure> {
    if specification.schedule.resumed.is_none() {
        return Ok(None);
    }
    let system = system(design, specification, budget).map_err(|halt| halt.failure(specification))?;
    specification.schedule.resumed = Some(system.undefined.clone());
    Ok(Some(system))
}

fn system(design: &Design, specification: &Specification, budget: &Budget) -> Result<System, Halt> {
    let cycle =
        |assumptions: &[Assumption], resumed: Option<Vec<Origin>>| -> Result<(Cycle, Vec<(Origin, Bit)>), Halt> {
            let assumptions = assumptions.iter().map(|&assumption| Assumption { fault: None, ..assumption }).collect();
            let schedule = Schedule { cycles: Some(1), resumed, ..specification.schedule.clone() };
            let own = Specification { graph: specification.graph.clone(), assumptions, schedule, ..Default::default() };
            let mut flattener = Flattener::new(design, &own.schedule, budget)?;
            let state = flattener.next_state()?;
            let compiled = compile(flatten(flattener, &own)?, &own, budget)?;
            let (netlist, allowed, next) = (compiled.problem.netlist, compiled.problem.assumed, Vec::new());
            Ok((Cycle { netlist, inputs: compiled.flattened.inputs, next, allowed }, state))
        };
    let first = cycle(&specification.history.first, None)?;
    let mut is_undefined: Vec<bool> = first.1.iter().map(|(_, bit)| bit.undefined != Lit::FALSE).collect();
    // An `x` spreads by one register in each round.
    loop {
        let undefined: Vec<Origin> = first.1.iter().zip(&is_undefined).filter(|it| *it.1).map(|it| it.0.0).collect();
        let later = cycle(&specification.history.later, Some(undefined.clone()))?;
        let spread = later.1.iter().zip(&is_undefined).map(|((_, bit), &was)| was || bit.undefined != Lit::FALSE);
        let spread: Vec<bool> = spread.collect();
        if spread != is_undefined {
            is_undefined = spread;
            continue;
        }
        let [first, later] = [first, later].map(|(cycle, state)| {
            let second_bits = state.iter().zip(&is_undefined).filter(|it| *it.1).map(|((_, bit), _)| bit.undefined);
            Cycle { next: state.iter().map(|(_, bit)| bit.value).chain(second_bits).collect(), ..cycle }
        });
        return Ok(System { first, later, undefined });
    }
}
