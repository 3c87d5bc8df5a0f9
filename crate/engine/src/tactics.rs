//! The account of the search in a report: what each tactic took, and what is left where none succeeded.

use serde::{Deserialize, Serialize};

/// All runs of one tactic.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TacticRun {
    /// For people to read: the tactics may change from release to release.
    pub name: String,
    pub runs: usize,
    /// Without the tactics that it ran in turn. It is summed over workers, so it may exceed the run's total.
    pub milliseconds: f64,
    pub end: TacticEnd,
}

/// How a tactic's last run ended. `closed` may speak of one case of a split: only the verdict speaks of the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum TacticEnd {
    // Where workers differ, the last of these stands for all, so that one's success never hides another's limit.
    Stuck,
    Progressed,
    OutOfFuel,
    Closed,
    OutOfMemory,
    OutOfTime,
    Refuted,
}

/// The goal on which the search gave up, after all that it proved was taken out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Remainder {
    /// The input bits that it depends on.
    pub inputs: usize,
    pub gates: usize,
    /// The full and half adders that are known among those gates.
    pub adders: usize,
    /// The sums and products of the specification that it still reads, which are not counted as gates.
    pub words: usize,
    /// The cases that were proved in the last case split, or by the workers that shared the run.
    pub closed_cases: usize,
}

impl From<&sumcarry_prover::TacticRun> for TacticRun {
    fn from(run: &sumcarry_prover::TacticRun) -> TacticRun {
        use sumcarry_prover::TacticEnd as End;
        let end = match run.end {
            End::Stuck => TacticEnd::Stuck,
            End::Progressed => TacticEnd::Progressed,
            End::OutOfFuel => TacticEnd::OutOfFuel,
            End::Closed => TacticEnd::Closed,
            End::OutOfMemory => TacticEnd::OutOfMemory,
            End::OutOfTime => TacticEnd::OutOfTime,
            End::Refuted => TacticEnd::Refuted,
        };
        TacticRun { name: run.name.into(), runs: run.runs, milliseconds: rounded(run.milliseconds), end }
    }
}

impl From<sumcarry_prover::Remainder> for Remainder {
    fn from(left: sumcarry_prover::Remainder) -> Remainder {
        let sumcarry_prover::Remainder { inputs, gates, adders, words, closed_cases } = left;
        Remainder { inputs, gates, adders, words, closed_cases }
    }
}

/// Adds a worker's account to that of the whole run.
pub(crate) fn add(account: &mut Vec<TacticRun>, worker: Vec<TacticRun>) {
    for run in worker {
        match account.iter_mut().find(|known| known.name == run.name) {
            Some(known) => {
                known.runs += run.runs;
                known.milliseconds = rounded(known.milliseconds + run.milliseconds);
                known.end = known.end.max(run.end);
            }
            None => account.push(run),
        }
    }
}

/// No host's clock is finer than a hundredth of a millisecond.
pub(crate) fn rounded(milliseconds: f64) -> f64 {
    (milliseconds * 100.0).round() / 100.0
}
