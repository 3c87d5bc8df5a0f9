//! Another specification that a refuted design meets, such as the signed one or another latency.

use super::trace::Trace;
use sumcarry_guess::guess;
use sumcarry_netlist::{InputMeaning, Random, Simulation};
use sumcarry_source::{Budget, Pos, Stage};

/// The search flattens the design twice more, which is not worth the wait for a larger one.
const MAX_GATES: usize = 1_000_000;
const RANDOM_RUNS: u64 = 16;

/// A guess that is about an output of a wrong claim, and that holds on the counterexample too. Without that test, a
/// design with a rare fault would be said to meet the very specification that it breaks.
pub(super) fn met_instead(trace: &Trace, budget: &Budget) -> Option<String> {
    let subject = trace.subject;
    if subject.problem.netlist.node_count() > MAX_GATES || subject.ports().len() < subject.design.top().ports.len() {
        return None;
    }
    budget.enter(Stage::Guess);
    let guess = guess(&subject.design, budget).ok()?.filter(|guess| guess.exact)?;
    let mut wrong_ports =
        trace.wrong_claims.iter().flat_map(|wrong| trace.ports_in(subject.specification.claims[wrong.index].left));
    wrong_ports.find(|(port, _)| guess.ports.contains(port))?;

    let specification = sumcarry_spec::parse(&subject.design, &guess.text, Pos(0)).0?;
    let other = sumcarry_spec::build(&subject.design, &specification, budget).ok()?;
    let mut first_values = subject
        .flattened
        .inputs
        .iter()
        .zip(trace.inputs)
        .filter(|(meaning, _)| matches!(meaning, InputMeaning::State(_)));
    let failing = other.flattened.inputs.iter().map(|meaning| match *meaning {
        InputMeaning::Port { port, bit, cycle } => trace.values[(cycle as usize).min(trace.values.len() - 1)][port]
            .as_ref()
            .is_some_and(|bits| bits[bit as usize] == Some(true)),
        InputMeaning::State(_) => first_values.next().is_some_and(|(_, &value)| value),
    });
    let (failing, mut simulation): (Vec<bool>, _) = (failing.collect(), Simulation::<1>::default());
    for run in 0..RANDOM_RUNS {
        budget.spend(other.problem.netlist.node_count()).ok()?;
        // Pattern 0 is the counterexample.
        simulation.run(&other.problem.netlist, |number| {
            [Random(run << 32 | number as u64).word() & !1 | u64::from(failing[number])]
        });
        if simulation.first_one(other.problem.violation).is_some() {
            return None;
        }
    }
    Some(guess.text)
}
