//! What forward and backward rewriting share: the order in which words of design and specification are compared.

use crate::TacticEnd;
use crate::discover::candidates::{Group, claimed, simulated};
use crate::limits::MAX_WORD_DEPTH;
use crate::search::{End, Search};
use sumcarry_source::Stop;

/// Leaves merges for the groups that it proves.
pub(super) type Compare<'f> = &'f dyn Fn(&mut Search, &[Group]) -> Result<(), End>;

/// Compares the claims that are plain words, then the inner signals of the others, and again while any are merged.
pub(super) fn all_words(search: &mut Search, compare: Compare) -> Result<TacticEnd, End> {
    let mut greatest = TacticEnd::Stuck;
    for _ in 0..MAX_WORD_DEPTH {
        let claims = claimed(search);
        greatest = greatest.max(attempt(search, &claims, compare)?);
        let has_inner_words = search.netlist().words().len() != claims.len();
        if !search.goal.has_merges() && (has_inner_words || claims.is_empty()) {
            let inner = simulated(search)?;
            greatest = greatest.max(attempt(search, &inner, compare)?);
        }
        if !conclude(search)? || search.goal.is_closed() {
            break;
        }
    }
    Ok(greatest)
}

/// An attempt may burn half of the fuel that is left, so that one which goes wrong leaves some for the next.
pub(super) fn attempt(search: &mut Search, groups: &[Group], compare: Compare) -> Result<TacticEnd, End> {
    let budget = search.context.budget;
    if groups.is_empty() {
        return Ok(TacticEnd::Stuck);
    }
    match budget.with_fuel(budget.fuel_left() / 2, || compare(search, groups)) {
        Err(End::Stop(Stop::Fuel)) => Ok(TacticEnd::OutOfFuel),
        other => other.map(|()| TacticEnd::progressed_if(search.goal.has_merges())),
    }
}

/// Applies the merges, and says whether there were any.
pub(super) fn conclude(search: &mut Search) -> Result<bool, End> {
    let has_merged = search.apply_merges()?;
    search.methods.rewriting |= has_merged;
    search.has_new_words |= has_merged;
    Ok(has_merged)
}
