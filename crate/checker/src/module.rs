//! The `module` step: a model computes some outputs of a module, so a copy of it computes those of each instance.

use crate::numbers::Numbers;
use crate::{Checked, Fault, Subject, cut, require, within};
use sumcarry_netlist::limits::MAX_GATES;
use sumcarry_netlist::{Lit, Netlist, module_function};
use sumcarry_source::Budget;

/// Adds the copies to `netlist`, which extends the problem's, and returns the merges.
pub fn check(
    Subject { design, flattened, .. }: Subject,
    numbers: &mut Numbers,
    netlist: &mut Netlist,
    budget: &Budget,
) -> Checked<Vec<(Lit, Lit)>> {
    let index = numbers.below(design.modules.len())?;
    let (module, hierarchy) = (&design.modules[index], &flattened.hierarchy);
    let mut model = Netlist::new(module.inputs.len());
    let order = numbers.lits(&model)?;
    numbers.counted(|numbers| numbers.gate(&mut model))?;
    let outputs = numbers.rest(|numbers| Ok((numbers.below(module.outputs.len())?, numbers.lit(&model)?)))?;

    require(hierarchy.scopes_are_functions(), "the design has a loop")?;
    let function = module_function(design, index, budget)?;
    let (mut both, actual) = function.ok_or(Fault::Invalid("the module has state or a loop"))?;
    let copy = add_copy(&mut both, &model, &(1..=module.inputs.len()).map(Lit::of).collect::<Vec<_>>());
    let pairs: Vec<_> = outputs.iter().map(|&(bit, lit)| (actual[bit], copy(lit))).collect();
    cut::check(&both, &order, &pairs, budget)?;

    let mut merges = Vec::new();
    budget.spend(hierarchy.scopes.len())?;
    for (scope, _) in hierarchy.scopes.iter().enumerate().filter(|(_, scope)| scope.module as usize == index) {
        for moment in 0..hierarchy.moment_count() {
            budget.spend(model.node_count() + outputs.len())?;
            let found = |local: Lit| hierarchy.lit(moment, scope, local);
            let needed = || outputs.iter().filter_map(|&(bit, lit)| Some((found(module.outputs[bit])?, lit)));
            if needed().all(|(old, _)| old.is_constant()) {
                continue;
            }
            // No needed output depends on an input that flattening never read, so that input may be anything.
            let input = |&node: &u32| found(Lit::of(node as usize)).unwrap_or(Lit::FALSE);
            let inputs: Vec<Lit> = module.inputs.iter().map(input).collect();
            let copy = add_copy(netlist, &model, &inputs);
            let is_own = |old: Lit| !netlist.gate(old).is_leaf() && inputs.iter().all(|lit| lit.node() != old.node());
            merges.extend(needed().filter(|&(old, _)| is_own(old)).map(|(old, lit)| (old, copy(lit))));
            within(netlist.node_count() + merges.len(), 2 * MAX_GATES)?;
        }
    }
    Ok(merges)
}

/// Returns where each literal of the model went.
fn add_copy(netlist: &mut Netlist, model: &Netlist, inputs: &[Lit]) -> impl Fn(Lit) -> Lit + use<> {
    let mut nodes = Vec::new();
    netlist.instantiate(model, |number| inputs[number], &mut nodes);
    move |lit| nodes[lit.node()] ^ lit.is_negated()
}
