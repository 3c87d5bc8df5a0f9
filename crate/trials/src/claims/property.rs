//! A design's own assertions and assumptions, and the cycles of a trace in which they fail.

use super::{Cycle, Value};

/// `##[min:max] condition`.
#[derive(Clone, Debug)]
pub struct Step {
    pub min: usize,
    pub max: usize,
    pub condition: Value,
}

/// `disable iff (disable) antecedent |-> consequent`. An attempt begins in each cycle.
#[derive(Clone, Debug)]
pub struct Property {
    pub is_assumed: bool,
    /// It stands in an `initial` block, and has only the attempt of the first cycle.
    pub is_initial: bool,
    pub disable: Value,
    pub antecedent: Vec<Step>,
    pub consequent: Vec<Step>,
}

/// Where all ways through a sequence lead.
struct Threads {
    /// The cycles in which it matches.
    matches: Vec<usize>,
    /// The last cycle that a thread needs. It may lie beyond the trace.
    reach: usize,
}

fn threads(sequence: &[Step], trace: &[Cycle], start: usize, unknown: bool) -> Threads {
    let (mut matches, mut reach) = (vec![start], start);
    for step in sequence {
        matches = matches.iter().flat_map(|at| at + step.min..=at + step.max).collect();
        reach = matches.iter().copied().fold(reach, usize::max);
        matches.retain(|&at| at < trace.len() && is_true(&step.condition, trace, at, unknown));
    }
    Threads { matches, reach }
}

fn is_true(value: &Value, trace: &[Cycle], at: usize, unknown: bool) -> bool {
    value.of(trace, at).map_or(unknown, |value| value != 0)
}

impl Property {
    /// The cycles in which the attempt that begins in `start` fails. A value that is not known, being an `x` or from
    /// before the trace, is taken to break an assertion and to meet an assumption.
    pub fn failures(&self, trace: &[Cycle], start: usize) -> Vec<usize> {
        let breaks = !self.is_assumed;
        let ends = threads(&self.antecedent, trace, start, breaks).matches;
        let obligations = ends.into_iter().map(|end| threads(&self.consequent, trace, end, !breaks));
        let failed = obligations.filter(|it| it.matches.is_empty() && it.reach < trace.len()).map(|it| it.reach);
        failed.filter(|&end| !(start..=end).any(|at| is_true(&self.disable, trace, at, !breaks))).collect()
    }
}
