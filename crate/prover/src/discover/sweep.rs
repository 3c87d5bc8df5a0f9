//! The one way in which a guess that two signals are equal becomes a merge: by a truth table or BDD within a window,
//! else by SAT. An input on which the two differ refines the guesses that are left.

use super::signatures::Signatures;
use super::window::common_cut;
use crate::Method;
use crate::limits::max_bdd_nodes;
use crate::search::{End, Search, or_give_up};
use sumcarry_kernel::Answer;
use sumcarry_netlist::{Lit, Netlist, Simulation};
use sumcarry_source::{Budget, Stop};

/// Each first literal is said to equal the second, as a function of the leaves.
#[derive(Default)]
pub(crate) struct Proposal {
    /// Least significant first.
    pub leaves: Vec<Lit>,
    pub pairs: Vec<(Lit, Lit)>,
    /// The indices of the pairs that are worth a SAT call if the cut does not show them.
    pub important: Vec<usize>,
}

pub(crate) type Proposals = Result<Vec<Proposal>, Stop>;

impl Proposal {
    pub fn single(leaves: impl Into<Vec<Lit>>, old: Lit, new: Lit) -> Proposal {
        Proposal { leaves: leaves.into(), pairs: vec![(old, new)], important: Vec::new() }
    }

    pub fn worth_sat(self) -> Proposal {
        Proposal { important: (0..self.pairs.len()).collect(), ..self }
    }
}

/// The conflicts of one SAT call, and how many calls may prove nothing.
#[derive(Clone, Copy)]
pub(crate) struct Patience {
    pub conflicts: u64,
    pub failures: usize,
}

/// Proposes each input, and each of these gates, for the constant or the older nodes that have its signature.
pub(crate) fn duplicates(netlist: &Netlist, gates: &[bool], signatures: &Signatures, budget: &Budget) -> Proposals {
    let nodes = (1..gates.len()).filter(|&node| node <= netlist.input_count() || gates[node]);
    let proposal = |(old, new)| budget.spend(1000).map(|()| Proposal::single(common_cut(netlist, old, new), old, new));
    signatures.duplicates(nodes.map(Lit::of)).into_iter().map(proposal).collect()
}

/// Leaves merges for the pairs that are equal wherever the hypotheses hold.
pub(crate) fn prove(
    search: &mut Search,
    mut rest: Vec<Proposal>,
    given: &[Lit],
    mut left: Patience,
) -> Result<(), End> {
    rest.reverse();
    while let Some(Proposal { leaves, pairs, important }) = rest.pop() {
        or_give_up(search.goal.merge_within_cut(&leaves, &pairs, max_bdd_nodes(leaves.len())))?;
        // Optimisation may have moved a gate across the cut, or used the fact that some operands never meet.
        for (old, new) in important.into_iter().map(|index| pairs[index]) {
            if left.failures == 0 || search.goal.merged_into(old).is_some() {
                continue;
            }
            let answer = search.goal.merge_given(given, old, new, left.conflicts)?;
            left.failures -= usize::from(!matches!(answer, Answer::Unsatisfiable));
            match answer {
                Answer::Unsatisfiable => {}
                Answer::Model(inputs) => refine(search, inputs, &mut rest)?,
                Answer::Undecided => break,
            }
        }
    }
    Ok(())
}

#[inline(never)]
fn refine(search: &Search, inputs: Vec<bool>, proposals: &mut [Proposal]) -> Result<(), End> {
    let values = Simulation::of(search.netlist(), &inputs);
    for Proposal { pairs, important, .. } in proposals {
        important.retain(|&index| values.bit(pairs[index].0, 0) == values.bit(pairs[index].1, 0));
    }
    search.context.counterexamples.borrow_mut().push(inputs.clone());
    // An input on which two signals part that nearly always agree may well show a fault.
    search.try_input(inputs, Method::Sat)
}
