//! Tries every input. The goal must have no words.

use super::{Fuel, Tactic};
use crate::limits::INPUTS_WORTH_DIVIDING;
use crate::search::{End, Search, or_give_up};
use crate::{Method, TacticEnd};
use sumcarry_kernel::limits::MAX_EXHAUSTIVE_INPUTS;
use sumcarry_source::Stage;

/// It is sure to give the verdict, and a second run would begin anew. So its rows, not fuel, say when it is worth it.
pub(crate) const EVERY_INPUT: Tactic =
    Tactic { name: "every input", stage: Stage::Exhaustive, fuel: Fuel::UNLIMITED, applies: is_possible, run };

pub(crate) fn is_possible(search: &Search) -> bool {
    search.live_inputs().len() <= MAX_EXHAUSTIVE_INPUTS
}

fn run(search: &mut Search) -> Result<TacticEnd, End> {
    let inputs = search.live_inputs();
    if inputs.len() >= INPUTS_WORTH_DIVIDING {
        search.offer_to_divide(&inputs)?;
    }
    if let Some(Some(inputs)) = or_give_up(search.goal.try_every_input())? {
        search.try_input(inputs, Method::Exhaustive)?;
    }
    search.methods.exhaustive = search.goal.is_closed();
    Ok(TacticEnd::Stuck)
}
