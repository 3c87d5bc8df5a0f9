//! Proving words equal: forward by S-C rewriting, and backward by polynomials.

use crate::backward::{Effort, Plan, plan};
use crate::candidates::Group;
use crate::search::{End, Search, or_give_up};
use crate::{Method, Trace, difference, low_bits};
use sumcarry_kernel::Rewritten;
use sumcarry_kernel::backward::whole_word;
use sumcarry_kernel::rewrite::Rules;
use sumcarry_netlist::{Gate, Lit, Words};
use sumcarry_source::Stage;

/// A sound design takes less than a hundred units a node. An attempt that needs far more is going wrong.
const FORWARD_WORK_PER_NODE: usize = 600;
const MIN_FORWARD_WORK: usize = 12_000_000;
/// A narrower claim is a flag, and no sum of adders.
const MIN_BITS_FOR_LONG_EFFORT: usize = 4;

/// Merges the groups that rewriting settles, and says whether there were any.
pub(crate) fn forward(search: &mut Search, groups: &[Group], small_carries: bool) -> Result<bool, End> {
    let context = search.context;
    context.budget.enter(Stage::Rewrite);
    let pairs: Vec<(Lit, Lit)> = groups.iter().flat_map(|group| group.pairs.iter().copied()).collect();
    let work = search.netlist().node_count().saturating_mul(FORWARD_WORK_PER_NODE).saturating_add(MIN_FORWARD_WORK);
    let rules =
        Rules { small_carries, hash_mask: context.options.hash_mask, work, record_events: context.trace.is_some() };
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
        return Ok(false);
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
        difference::solve(search, &terms)?;
    }
    or_give_up(failure.map_or(Ok(()), Err))?;
    conclude(search)
}

fn by_group<'a>(groups: &'a [Group], mut flags: &'a [bool]) -> impl Iterator<Item = (&'a Group, &'a [bool])> {
    groups.iter().map(move |group| (group, flags.split_off(..group.pairs.len()).unwrap_or_default()))
}

fn conclude(search: &mut Search) -> Result<bool, End> {
    let has_merges = search.goal.has_merges();
    if has_merges {
        search.means.rewriting = true;
        search.rebuild(Words::Keep)?;
    }
    Ok(has_merges)
}

/// Merges the groups that backward rewriting settles, and says whether there were any.
#[inline(never)]
pub(crate) fn backward(search: &mut Search, groups: &[Group], effort: Effort) -> Result<bool, End> {
    search.context.budget.enter(Stage::Rewrite);
    let is_worth_it = |group: &&Group| effort == Effort::Brief || group.pairs.len() >= MIN_BITS_FOR_LONG_EFFORT;
    for group in groups.iter().filter(|group| !group.loose).filter(is_worth_it) {
        let mut pairs = group.pairs.clone();
        if group.claim.is_none() {
            pairs.dedup_by_key(|pair| pair.1);
        }
        let (mut old, new): (Vec<Lit>, Vec<Lit>) = pairs.into_iter().unzip();
        if let Gate::WordBit { word, bit: lowest @ 1.. } = search.netlist().gate(new[0]) {
            if whole_word(search.netlist(), &new, lowest).is_none() {
                continue;
            }
            let Some(low) = low_bits::restore(search, word, lowest as usize)? else { continue };
            old.splice(..0, low);
        }
        match or_give_up(plan(search.netlist(), [&old, &new], effort, search.context.budget))? {
            Some(Plan { steps, witness: None }) => _ = or_give_up(search.goal.merge_words(&old, &new, &steps))?,
            Some(Plan { witness: Some(ones), .. }) => {
                let inputs = (1..=search.netlist().input_count()).map(|node| ones.contains(&Lit::of(node)));
                search.try_input(inputs.collect(), Method::Rewriting)?;
            }
            None => {}
        }
    }
    conclude(search)
}
