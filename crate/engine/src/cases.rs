//! Dividing a run among workers.
//!
//! The first engine lists cases, each a list of input literals that are 1 in it. Each worker compiles the same request
//! and decides one case. The first engine then joins what they found: the kernel checks that the proved cases are about
//! its problem and leave no input out, and a failing input is simulated like any other.

use crate::tactics::{self, TacticRun};
use crate::{Request, prepare};
use serde::{Deserialize, Serialize};
use sumcarry_netlist::Lit;
use sumcarry_prover::{Decision, Method, Options, Outcome, Receipt};
use sumcarry_source::{Host, Stop};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CaseAnswer {
    pub outcome: CaseOutcome,
    pub tactics: Vec<TacticRun>,
}

/// What a worker found in one case.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum CaseOutcome {
    /// The fingerprint is text, since a JavaScript number is too short for it.
    Proved {
        method: String,
        fingerprint: String,
        case: Vec<u32>,
    },
    Violated {
        method: String,
        inputs: Vec<bool>,
    },
    OutOfTime,
    OutOfMemory,
    Undecided,
}

/// One case for each value of these inputs, by number; none if there are no inputs.
pub(crate) fn of(inputs: &[usize]) -> Vec<Vec<u32>> {
    let case = |value: usize| {
        inputs.iter().enumerate().map(|(place, number)| (Lit::of(number + 1) ^ (value >> place & 1 == 0)).0).collect()
    };
    (0..1 << inputs.len()).filter(|_| !inputs.is_empty()).map(case).collect()
}

pub fn solve_case(request: Request, case: &[u32], host: &dyn Host) -> CaseAnswer {
    let (budget, case) = (request.budget(host), Vec::from_iter(case.iter().copied().map(Lit)));
    let has_inputs = |subject: &crate::Subject| {
        case.iter().all(|lit| (1..=subject.problem.netlist.input_count()).contains(&lit.node()))
    };
    let Some(subject) = prepare(request, &budget).1.filter(has_inputs) else {
        return CaseAnswer { outcome: open(budget.check().err()), tactics: Vec::new() };
    };
    let decision = sumcarry_prover::decide(&subject.statement, &Options { case, ..Options::default() }, &budget);
    let outcome = match (decision.outcome, decision.theorem.receipt()) {
        (Outcome::Closed(method), Some(Receipt { fingerprint, case })) => CaseOutcome::Proved {
            method: method.name().into(),
            fingerprint: fingerprint.to_string(),
            case: case.iter().map(|lit| lit.0).collect(),
        },
        (Outcome::Closed(_), None) => CaseOutcome::Undecided,
        (Outcome::Violated(method, inputs), _) => CaseOutcome::Violated { method: method.name().into(), inputs },
        (Outcome::Unknown(stop), _) => open(stop),
    };
    CaseAnswer { outcome, tactics: decision.tactics.iter().map(Into::into).collect() }
}

fn open(stop: Option<Stop>) -> CaseOutcome {
    match stop {
        Some(Stop::Time | Stop::Fuel) => CaseOutcome::OutOfTime,
        Some(Stop::Memory) => CaseOutcome::OutOfMemory,
        None => CaseOutcome::Undecided,
    }
}

/// Adds what the workers found to the decision that was divided among them, and their tactics to its account.
pub(crate) fn join(decision: &mut Decision, account: &mut Vec<TacticRun>, answers: Vec<CaseAnswer>) {
    let named = |name: &str| Method::ALL.into_iter().find(|method| method.name() == name).unwrap_or(Method::Exhaustive);
    let (mut receipts, mut strongest, mut failure, mut open) = (Vec::new(), Method::Rewriting, None, None);
    for CaseAnswer { outcome, tactics } in answers {
        tactics::add(account, tactics);
        match outcome {
            CaseOutcome::Proved { method, fingerprint, case } => {
                let case = case.into_iter().map(Lit).collect();
                receipts.extend(fingerprint.parse().ok().map(|fingerprint| Receipt { fingerprint, case }));
                strongest = strongest.max(named(&method));
            }
            CaseOutcome::Violated { method, mut inputs } => {
                inputs.resize(decision.theorem.statement().problem.netlist.input_count(), false);
                failure = failure.or(Some(Outcome::Violated(named(&method), inputs)));
            }
            CaseOutcome::OutOfTime => open = Some(Outcome::Unknown(Some(Stop::Time))),
            CaseOutcome::OutOfMemory => open = Some(Outcome::Unknown(Some(Stop::Memory))),
            CaseOutcome::Undecided => open = open.or(Some(Outcome::Unknown(None))),
        }
    }
    decision.theorem.join(&receipts);
    if let Some(left) = &mut decision.left {
        left.closed_cases = receipts.len();
    }
    decision.outcome = failure.or(open).unwrap_or(Outcome::Closed(strongest));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::File;
    use crate::tactics::TacticEnd;
    use sumcarry_prover::Remainder;

    struct Stopped;

    impl Host for Stopped {
        fn now(&self) -> f64 {
            0.0
        }
    }

    #[test]
    fn one_workers_proof_is_counted_and_does_not_hide_anothers_limit() {
        let content = b"module top(input a, b, output y); assign y = a & b; endmodule".into();
        let files = vec![File { name: "top.v".into(), content }];
        let request = Request { files, spec: Some("y = a * b".into()), ..Request::default() };
        let budget = request.budget(&Stopped);
        let subject = prepare(request.clone(), &budget).1.unwrap();
        let mut decision = sumcarry_prover::decide(&subject.statement, &Options::default(), &budget);
        decision.left = Some(Remainder { inputs: 2, gates: 1, adders: 0, words: 0, closed_cases: 0 });

        let sat = |runs: usize, end| vec![TacticRun { name: "SAT".into(), runs, milliseconds: runs as f64, end }];
        let late = CaseAnswer { outcome: CaseOutcome::OutOfTime, tactics: sat(2, TacticEnd::OutOfTime) };
        let proved = CaseAnswer { tactics: sat(4, TacticEnd::Closed), ..solve_case(request, &of(&[0])[0], &Stopped) };
        let mut account = sat(1, TacticEnd::OutOfFuel);
        join(&mut decision, &mut account, vec![late, proved]);
        assert_eq!((account, decision.left.unwrap().closed_cases), (sat(7, TacticEnd::OutOfTime), 1));
    }
}
