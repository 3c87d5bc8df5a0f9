//! Clears as many bits of a failing input as it can, 64 trials to a simulation.

use sumcarry_netlist::{Lit, Netlist, Simulation};
use sumcarry_source::Budget;

const TRIALS: usize = 64;
/// Gates simulated in all, which is a fraction of a second.
const MAX_WORK: usize = 120_000_000;

/// Every goal is 1 on `inputs`, and stays so.
pub(super) fn simplify(netlist: &Netlist, goals: &[Lit], inputs: &mut [bool], budget: &Budget) {
    let products = netlist.words().iter().flat_map(|word| &word.products);
    let word_work =
        products.map(|product| product.factors.iter().map(|factor| factor.bits.len()).fold(1, usize::saturating_mul));
    let divisions = netlist.words().iter().filter_map(|word| word.division.as_ref());
    let word_work = word_work.chain(divisions.map(|it| 2 * it.dividend.bits.len() * it.divisor.bits.len()));
    let work = word_work.map(|work| work.min(MAX_WORK / 8)).fold(netlist.node_count(), usize::saturating_add);
    let (mut simulation, mut runs_left) = (Simulation::<1>::default(), MAX_WORK / work);
    // The trials that still fail, where `trials(k)` are those in which group k is cleared.
    let mut attempt = |inputs: &[bool], groups: &[&[usize]], trials: &dyn Fn(usize) -> u64| {
        runs_left = runs_left.checked_sub(1)?;
        budget.spend(work).ok()?;
        let mut lanes: Vec<u64> = inputs.iter().map(|&bit| if bit { u64::MAX } else { 0 }).collect();
        groups
            .iter()
            .enumerate()
            .for_each(|(index, group)| group.iter().for_each(|&input| lanes[input] &= !trials(index)));
        simulation.run(netlist, |number| [lanes[number]]);
        Some(
            goals
                .iter()
                .fold(u64::MAX >> (TRIALS - groups.len()), |failing, &goal| failing & simulation.value(goal)[0]),
        )
    };
    let set_bits = |inputs: &[bool]| (0..inputs.len()).rev().filter(|&input| inputs[input]).collect::<Vec<usize>>();
    let mut size = inputs.len();
    while size > 0 {
        let (set, mut progress) = (set_bits(inputs), false);
        size = size.min(set.len().div_ceil(TRIALS).max(1));
        for batch in set.chunks(size * TRIALS) {
            let groups: Vec<&[usize]> = batch.chunks(size).collect();
            let Some(alone) = attempt(inputs, &groups, &|group| 1 << group) else { return };
            let spare: Vec<&[usize]> =
                (0..groups.len()).filter(|group| alone >> group & 1 == 1).map(|group| groups[group]).collect();
            if spare.is_empty() {
                continue;
            }
            // Each can go alone. Trial k clears the first k + 1 of them together.
            let Some(together) = attempt(inputs, &spare, &|group| u64::MAX << group) else { return };
            spare[..TRIALS - together.leading_zeros() as usize]
                .concat()
                .into_iter()
                .for_each(|input| inputs[input] = false);
            progress = true;
        }
        if !progress {
            size /= 2;
        }
    }
}
