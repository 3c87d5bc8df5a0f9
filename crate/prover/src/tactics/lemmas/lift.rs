//! An input that breaks a lemma may break the design too, if some input of the design brings it to an instance.

use super::moments_in_use;
use crate::limits::{CONDITION_CONFLICTS, MAX_LIFTED_INSTANCES};
use crate::search::{End, Search};
use crate::{Fate, Method};
use sumcarry_kernel::{Answer, Solver};
use sumcarry_netlist::{Lit, Random};

/// Ends the search if it finds such an input.
#[inline(never)]
pub(super) fn if_false(search: &Search, entry: usize) -> Result<(), End> {
    let (statement, run) = (search.context.statement, search.context.lemmas.borrow().entries[entry].run.clone());
    let (design, hierarchy, problem) = (&*statement.design, &statement.flattened.hierarchy, &statement.problem);
    let Fate::False { inputs: values, .. } = &run.fate else { return Ok(()) };
    let scopes = (1..hierarchy.scopes.len()).filter(|&at| hierarchy.scopes[at].module as usize == run.lemma.module);
    let places = scopes.flat_map(|at| moments_in_use(design, hierarchy, at).into_iter().map(move |when| (at, when)));
    for (scope, moment) in places.take(MAX_LIFTED_INSTANCES) {
        let ports = design.modules[run.lemma.module].inputs.iter().zip(values);
        let wanted =
            ports.filter_map(|(&node, &value)| Some(hierarchy.lit(moment, scope, Lit::of(node as usize))? ^ !value));
        let wanted: Vec<Lit> = wanted.chain([problem.assumed]).collect();
        let answer = Solver::new(search.context.budget, false).solve(&problem.netlist, &wanted, CONDITION_CONFLICTS)?;
        let Answer::Model(mut inputs) = answer else { continue };
        search.try_input(inputs.clone(), Method::Sat)?;
        // The solver leaves the other inputs at 0, which may hide the fault.
        let (is_needed, mut random) = (problem.netlist.cone(wanted), Random(scope as u64));
        (0..inputs.len()).filter(|number| !is_needed[number + 1]).for_each(|number| inputs[number] = random.coin());
        search.try_input(inputs, Method::Sat)?;
    }
    Ok(())
}
