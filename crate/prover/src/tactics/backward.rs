//! Proves words equal by backward rewriting: their difference, as a polynomial, is reduced from the outputs down.

use super::{Tactic, compare};
use crate::Method;
use crate::backward::{Effort, Plan, plan};
use crate::discover::candidates::{Group, low_bits};
use crate::limits::{BACKWARD_FUEL, LONG_BACKWARD_FUEL, MIN_BITS_FOR_LONG_EFFORT};
use crate::search::{End, Search, or_give_up};
use sumcarry_kernel::backward::whole_word;
use sumcarry_netlist::Lit;
use sumcarry_source::Stage;

pub(crate) const REWRITING: Tactic = Tactic {
    name: "backward rewriting",
    stage: Stage::Rewrite,
    fuel: BACKWARD_FUEL,
    applies: |_| true,
    run: |search| compare::all_words(search, &|search, groups| rewrite(search, groups, Effort::Brief)),
};

pub(crate) const AT_LENGTH: Tactic = Tactic {
    fuel: LONG_BACKWARD_FUEL,
    run: |search| compare::all_words(search, &|search, groups| rewrite(search, groups, Effort::Long)),
    ..REWRITING
};

/// Merges the groups that backward rewriting settles.
#[inline(never)]
fn rewrite(search: &mut Search, groups: &[Group], effort: Effort) -> Result<(), End> {
    let is_worth_it = |group: &&Group| effort == Effort::Brief || group.pairs.len() >= MIN_BITS_FOR_LONG_EFFORT;
    for group in groups.iter().filter(|group| !group.loose).filter(is_worth_it) {
        let mut pairs = group.pairs.clone();
        if group.claim.is_none() {
            pairs.dedup_by_key(|pair| pair.1);
        }
        let (mut old, new): (Vec<Lit>, Vec<Lit>) = pairs.into_iter().unzip();
        if let Some((word, lowest @ 1..)) = search.netlist().sum_bit(new[0]) {
            if whole_word(search.netlist(), &new, lowest).is_none() {
                continue;
            }
            let Some(low) = low_bits(search, word, lowest as usize)? else { continue };
            old.splice(..0, low);
        }
        let budget = search.context.budget;
        match or_give_up(plan(search.netlist(), [&old, &new], effort, budget))? {
            Some(Plan { steps, witness: None }) => {
                or_give_up(budget.uninterrupted(|| search.goal.merge_words(&old, &new, &steps)))?;
            }
            Some(Plan { witness: Some(ones), .. }) => {
                let inputs = (1..=search.netlist().input_count()).map(|node| ones.contains(&Lit::of(node)));
                search.try_input(inputs.collect(), Method::Rewriting)?;
            }
            None => {}
        }
    }
    Ok(())
}
