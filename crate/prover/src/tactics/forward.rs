//! Proves words equal by S-C rewriting, from the inputs to the outputs.

use super::{Tactic, compare};
use crate::discover::candidates::{Group, simulated};
use crate::limits::FORWARD_FUEL;
use crate::refute::difference;
use crate::search::{End, Search, or_give_up};
use crate::{TacticEnd, Trace};
use sumcarry_kernel::Rewritten;
use sumcarry_kernel::rewrite::Rules;
use sumcarry_netlist::Lit;
use sumcarry_source::Stage;

pub(crate) const REWRITING: Tactic = Tactic {
    name: "forward rewriting",
    stage: Stage::Rewrite,
    fuel: FORWARD_FUEL,
    applies: |_| true,
    run: |search| compare::all_words(search, &|search, groups| rewrite(search, groups, false)),
};

pub(crate) const WITH_SMALL_CARRIES: Tactic =
    Tactic { run: |search| compare::all_words(search, &|search, groups| rewrite(search, groups, true)), ..REWRITING };

/// For a plain claim whose product is an inner signal after all, behind logic that should change nothing.
pub(crate) const INNER_SIGNALS: Tactic = Tactic { run: inner_signals, ..REWRITING };

fn inner_signals(search: &mut Search) -> Result<TacticEnd, End> {
    let inner = simulated(search)?;
    let end = compare::attempt(search, &inner, &|search, groups| rewrite(search, groups, false))?;
    compare::conclude(search)?;
    Ok(end)
}

/// Merges the groups that rewriting settles.
fn rewrite(search: &mut Search, groups: &[Group], small_carries: bool) -> Result<(), End> {
    let context = search.context;
    let pairs: Vec<(Lit, Lit)> = groups.iter().flat_map(|group| group.pairs.iter().copied()).collect();
    let rules = Rules { small_carries, hash_mask: context.options.hash_mask, record_events: context.trace.is_some() };
    // Past the first wrong bit of a word little is right, but the view of a faulty design shows what is.
    let max_differences = match groups {
        [only] if !only.loose && !rules.record_events => {
            2 + only.pairs.windows(2).filter(|two| two[0].1 == two[1].1).count()
        }
        _ => usize::MAX,
    };
    let wanted = |equal: &[bool]| {
        by_group(groups, equal).flat_map(|(group, equal)| vec![group.is_settled(equal); equal.len()]).collect()
    };
    let Some(rewritten) = or_give_up(search.goal.merge_by_rewriting(&pairs, rules, max_differences, &wanted))? else {
        return Ok(());
    };
    let Rewritten { equal, failure, first_difference, record } = rewritten;
    let places: Vec<_> = groups
        .iter()
        .flat_map(|group| (0..group.pairs.len()).map(|bit| group.claim.map(|claim| (claim, bit))))
        .collect();
    let differing =
        first_difference.map(|(index, forms)| (places[index], difference::differing_terms(&record.canonical, &forms)));
    if let Some(slot) = &context.trace {
        Trace::offer(&mut slot.borrow_mut(), search, record, places, &equal);
    }
    if let Some((place, terms)) = differing {
        place.inspect(|&(claim, bit)| difference::note(search, claim, bit, &terms));
        context.budget.uninterrupted(|| difference::solve(search, &terms))?;
    }
    or_give_up(failure.map_or(Ok(()), Err)).map(drop)
}

fn by_group<'a>(groups: &'a [Group], mut flags: &'a [bool]) -> impl Iterator<Item = (&'a Group, &'a [bool])> {
    groups.iter().map(move |group| (group, flags.split_off(..group.pairs.len()).unwrap_or_default()))
}
