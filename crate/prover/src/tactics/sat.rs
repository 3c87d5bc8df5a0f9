//! Hands the whole goal to the SAT solver. The bits of words are free there, so a model may be spurious.

use super::Tactic;
use crate::TacticEnd;
use crate::limits::SAT_FUEL;
use crate::search::{End, Methods, Search};
use sumcarry_kernel::Answer;
use sumcarry_netlist::{Lit, Words};
use sumcarry_source::Stage;

/// The goal keeps its solver until it is rebuilt, so a second run goes on where the first ran out of fuel.
pub(crate) const SAT: Tactic = Tactic { name: "SAT", stage: Stage::Sat, fuel: SAT_FUEL, applies: |_| true, run };

fn run(search: &mut Search) -> Result<TacticEnd, End> {
    search.has_new_words = false;
    let methods = Methods { sat: true, ..search.methods };
    match search.goal.merge_by_sat(search.goal.violation(), Lit::FALSE, u64::MAX)? {
        Answer::Unsatisfiable => {
            search.methods = methods;
            search.rebuild(Words::Keep)?;
        }
        Answer::Model(inputs) => search.try_input(inputs, methods.strongest())?,
        Answer::Undecided => {}
    }
    Ok(TacticEnd::Stuck)
}
