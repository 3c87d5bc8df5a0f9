//! The order in which the means are tried: cheapest and likeliest first.

use crate::adders::Reading;
use crate::backward::Effort;
use crate::candidates::{claimed, simulated};
use crate::search::{End, Search};
use crate::{adders, algebra, cases, finish, refute};
use sumcarry_kernel::limits::MAX_EXHAUSTIVE_INPUTS;
use sumcarry_netlist::Words;

/// With this few mode pins a split comes before the costlier attempts; with more, after them.
const FEW_MODE_PINS: usize = 4;
const MAX_SPLITS: usize = 10;
const FEW_STEERING_INPUTS: usize = 3;
/// Trying every value of this many inputs takes no longer than one cleverer attempt, and of this many, than all.
const INSTANTLY_EXHAUSTED_INPUTS: usize = 20;
const QUICKLY_EXHAUSTED_INPUTS: usize = 26;
/// Each worker reads the design anew, so only seconds of work are worth sharing.
const NODES_WORTH_DIVIDING: usize = 4_000_000;
const INPUTS_WORTH_DIVIDING: usize = 29;
/// To try every value of fewer takes no longer than rewriting backward at length.
const INPUTS_WORTH_LONG_REWRITING: usize = 31;
/// For the logic around a product that is already proved.
const QUICK_CONFLICTS: u64 = 20_000;
/// Words of words, as in a rounded product that is multiplied again, take one round each.
const MAX_ROUNDS: usize = 8;
/// A larger design that is refuted gets no search for adders just to explain the fault.
const MAX_EXPLAINED_NODES: usize = 500_000;

/// Returns from the enclosing function as soon as a step has closed the goal.
macro_rules! until_closed {
    ($search:ident; $($step:expr;)*) => {$(
        if $search.goal.is_closed() {
            return Ok(());
        }
        $step;
    )*};
}

/// A way to prove two words equal.
#[derive(Clone, Copy)]
enum Way {
    Forward,
    ForwardWithSmallCarries,
    Backward(Effort),
}

/// Closes the goal, or finds a violation, or runs out of time or of means.
pub(crate) fn solve(search: &mut Search) -> Result<(), End> {
    let has_inner_product = search.netlist().words().iter().any(|word| word.has_inner_product());
    let untouched = has_inner_product.then(|| search.clone());
    until_closed! { search;
        refute::simulate_briefly(search)?;
        if let pins @ [first, ..] = &cases::mode_pins(search)[..] && pins.len() <= FEW_MODE_PINS {
            // A word that is proved for all modes at once may hide its low bits from the proof of one mode.
            keep_if_closed(search, search.clone(), |search| prove_words(search, Way::Forward))?;
            until_closed! { search;
                if search.netlist().node_count() << pins.len() > NODES_WORTH_DIVIDING {
                    search.offer_to_divide(pins)?;
                };
                cases::split(search, *first, solve)?;
            }
            return Ok(());
        };
        if search.adder_count() > 0 {
            prove_words(search, Way::Forward)?;
        };
        in_plain_logic(search, untouched)?;
    }
    Ok(())
}

/// What is left once the adders that are modules or operators have led to no proof. `untouched` is the search as it began.
#[inline(never)]
fn in_plain_logic<'a>(search: &mut Search<'a>, untouched: Option<Search<'a>>) -> Result<(), End> {
    let as_written = search.clone();
    until_closed! { search;
        by_algebra(search, &as_written)?;
        if let Some(untouched) = untouched {
            keep_if_closed(search, untouched, with_products_apart)?;
        };
        last_resorts(search, as_written)?;
    }
    Ok(())
}

/// Runs the forward rewriter alone, for what it can tell of a design whose verdict is already known.
pub(crate) fn explain(search: &mut Search) -> Result<(), End> {
    search.context.is_explaining.set(true);
    let is_traced = search.context.trace.is_some();
    let is_unclear =
        |search: &Search| search.context.difference.borrow().as_ref().is_none_or(|found| found.has_logic());
    until_closed! { search;
        prove_words(search, Way::Forward)?;
        if let Some(&pin) = cases::mode_pins(search).first() && is_traced && search.splits < FEW_MODE_PINS {
            return cases::split(search, pin, explain);
        };
        if is_unclear(search) && search.netlist().node_count() < MAX_EXPLAINED_NODES {
            adders::recover(search, Reading::STRUCTURE)?;
            prove_words(search, Way::Forward)?;
        };
        if is_unclear(search) {
            keep_if_closed(search, search.clone(), with_merged_choices)?;
        };
        if is_traced && search.context.difference.borrow().is_some() {
            prove_words(search, Way::ForwardWithSmallCarries)?;
        };
    }
    Ok(())
}

/// `as_written` is a copy of the search, to which other readings of its adders go back.
fn by_algebra<'a>(search: &mut Search<'a>, as_written: &Search<'a>) -> Result<(), End> {
    adders::recover(search, Reading::STRUCTURE)?;
    // Behavioural arithmetic is best reduced backward as it was written.
    let is_behavioural = is_mostly_explicit(as_written, search);
    until_closed! { search;
        prove_words(search, Way::Forward)?;
        prove_words(search, Way::ForwardWithSmallCarries)?;
        keep_if_closed(search, search.clone(), with_merged_choices)?;
        if search.live_inputs().len() <= INSTANTLY_EXHAUSTED_INPUTS {
            return finish::exhaustively(search);
        };
        if search.splits == 0 {
            refute::simulate_thoroughly(search)?;
        };
        if is_behavioural {
            keep_if_closed(search, as_written.clone(), |search| prove_words(search, Way::Backward(Effort::Brief)))?;
        };
        prove_words(search, Way::Backward(Effort::Brief))?;
        if search.live_inputs().len() <= QUICKLY_EXHAUSTED_INPUTS {
            return finish::exhaustively(search);
        };
        with_blurred_adders(search, as_written, Effort::Brief)?;
    }
    Ok(())
}

/// Whether most adders are modules or operators, and did not have to be recovered.
fn is_mostly_explicit(as_written: &Search, recovered: &Search) -> bool {
    2 * as_written.adder_count() > recovered.adder_count()
}

fn with_merged_choices(search: &mut Search) -> Result<(), End> {
    if adders::merge_choices(search)? {
        until_closed! { search;
            prove_words(search, Way::Forward)?;
            prove_words(search, Way::ForwardWithSmallCarries)?;
        }
    }
    Ok(())
}

/// For a design that has the bare product as a signal, and adds to it in a way that is no plain sum.
fn with_products_apart(search: &mut Search) -> Result<(), End> {
    search.rebuild(Words::Layer)?;
    until_closed! { search;
        prove_words(search, Way::Forward)?;
        adders::recover(search, Reading::STRUCTURE)?;
        adders::merge_choices(search)?;
        prove_words(search, Way::Forward)?;
    }
    Ok(())
}

fn with_blurred_adders<'a>(search: &mut Search<'a>, as_written: &Search<'a>, effort: Effort) -> Result<(), End> {
    let readings = match effort {
        _ if is_mostly_explicit(as_written, search) => 1,
        Effort::Long => 2,
        Effort::Brief => Reading::BLURRED.len(),
    };
    for &reading in &Reading::BLURRED[..readings] {
        until_closed! { search;
            keep_if_closed(search, as_written.clone(), |search| {
                until_closed! { search;
                    adders::recover(search, reading)?;
                    if effort == Effort::Brief {
                        prove_words(search, Way::ForwardWithSmallCarries)?;
                    };
                    prove_words(search, Way::Backward(effort))?;
                }
                Ok(())
            })?;
        }
    }
    Ok(())
}

fn keep_if_closed<'a>(
    search: &mut Search<'a>,
    mut other: Search<'a>,
    attempt: impl FnOnce(&mut Search<'a>) -> Result<(), End>,
) -> Result<(), End> {
    attempt(&mut other)?;
    if other.goal.is_closed() {
        *search = other;
    }
    Ok(())
}

/// Proves the claims that are plain words, then the inner signals of the others, and lets SAT finish the rest.
fn prove_words(search: &mut Search, way: Way) -> Result<(), End> {
    let mut progressed = false;
    for _ in 0..MAX_ROUNDS {
        let claims = claimed(search);
        let mut merged = attempt(search, &claims, way)?;
        let has_inner_words = search.netlist().words().len() != claims.len();
        if !merged && (has_inner_words || claims.is_empty()) {
            let inner = simulated(search)?;
            merged = attempt(search, &inner, way)?;
        }
        progressed |= merged;
        if !merged || search.goal.is_closed() {
            break;
        }
    }
    if progressed && !search.context.is_explaining.get() { finish::by_sat(search, QUICK_CONFLICTS) } else { Ok(()) }
}

fn attempt(search: &mut Search, groups: &[crate::candidates::Group], way: Way) -> Result<bool, End> {
    match way {
        _ if groups.is_empty() => Ok(false),
        Way::Forward => algebra::forward(search, groups, false),
        Way::ForwardWithSmallCarries => algebra::forward(search, groups, true),
        Way::Backward(effort) => algebra::backward(search, groups, effort),
    }
}

/// A plain claim whose product is an inner signal after all, behind logic that should change nothing.
fn prove_hidden_words(search: &mut Search) -> Result<(), End> {
    let inner = simulated(search)?;
    if attempt(search, &inner, Way::Forward)? { finish::by_sat(search, QUICK_CONFLICTS) } else { Ok(()) }
}

fn last_resorts<'a>(search: &mut Search<'a>, as_written: Search<'a>) -> Result<(), End> {
    let is_exhaustible = search.live_inputs().len() <= MAX_EXHAUSTIVE_INPUTS;
    until_closed! { search;
        prove_hidden_words(search)?;
        finish::by_sat(search, QUICK_CONFLICTS / 20)?;
        keep_if_closed(search, search.clone(), split_on_steering_inputs)?;
        if let Some(&pin) = cases::mode_pins(search).first() && search.splits < MAX_SPLITS {
            return cases::split(search, pin, solve);
        };
        if search.live_inputs().len() >= INPUTS_WORTH_LONG_REWRITING && search.splits == 0 {
            with_blurred_adders(search, &as_written, Effort::Long)?;
        };
        drop(as_written);
        search.rebuild(Words::Lower)?;
        search.means.sat |= finish::sweep(search)?;
        finish::by_sat(search, if is_exhaustible { QUICK_CONFLICTS / 8 } else { u64::MAX })?;
        if is_exhaustible {
            if search.live_inputs().len() >= INPUTS_WORTH_DIVIDING {
                search.offer_to_divide(&search.live_inputs())?;
            }
            finish::exhaustively(search)?;
        };
    }
    Ok(())
}

fn split_on_steering_inputs(search: &mut Search) -> Result<(), End> {
    match &cases::steering_inputs(search)[..] {
        inputs @ [first, ..] if inputs.len() <= FEW_STEERING_INPUTS && search.splits < MAX_SPLITS => {
            cases::split(search, *first, |case| {
                until_closed! { case;
                    split_on_steering_inputs(case)?;
                    by_algebra(case, &case.clone())?;
                }
                Ok(())
            })
        }
        _ => Ok(()),
    }
}
