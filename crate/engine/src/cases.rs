//! Dividing a run among workers.
//!
//! The first engine lists cases, each a list of input literals that are 1 in it. Each worker compiles the same request
//! and decides one case. The first engine then joins what they found: the kernel checks that the proved cases are about
//! its problem and leave no input out, and a failing input is simulated like any other.

use crate::session::conclude;
use crate::{Report, Request, Session, prepare};
use serde::{Deserialize, Serialize};
use sumcarry_netlist::Lit;
use sumcarry_prover::{Method, Options, Outcome, Receipt};
use sumcarry_source::{Budget, Host, Stop};

/// What a worker found. `web/worker/protocol.ts` has the same type.
#[derive(Clone, Debug, Serialize, Deserialize)]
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

pub fn solve_case(request: Request, case: &[u32], host: &dyn Host) -> CaseOutcome {
    let (budget, case) = (request.budget(host), Vec::from_iter(case.iter().copied().map(Lit)));
    let has_inputs = |subject: &crate::Subject| {
        case.iter().all(|lit| (1..=subject.problem.netlist.input_count()).contains(&lit.node()))
    };
    let Some(subject) = prepare(request, &budget).1.filter(has_inputs) else { return open(budget.check().err()) };
    let decision = sumcarry_prover::decide(&subject.statement, &Options { case, ..Options::default() }, &budget);
    match (decision.outcome, decision.theorem.receipt()) {
        (Outcome::Closed(method), Some(Receipt { fingerprint, case })) => CaseOutcome::Proved {
            method: method.name().into(),
            fingerprint: fingerprint.to_string(),
            case: case.iter().map(|lit| lit.0).collect(),
        },
        (Outcome::Closed(_), None) => CaseOutcome::Undecided,
        (Outcome::Violated(method, inputs), _) => CaseOutcome::Violated { method: method.name().into(), inputs },
        (Outcome::Unknown(stop), _) => open(stop),
    }
}

fn open(stop: Option<Stop>) -> CaseOutcome {
    match stop {
        Some(Stop::Time) => CaseOutcome::OutOfTime,
        Some(Stop::Memory) => CaseOutcome::OutOfMemory,
        None => CaseOutcome::Undecided,
    }
}

impl Session {
    /// The verdict of a divided run, from the outcomes of some or all of its cases. `None` if it was not divided.
    pub fn join(&mut self, outcomes: Vec<CaseOutcome>, host: &dyn Host) -> Option<Report> {
        /// The verdict is known by now, and only its explanation is left.
        const MILLISECONDS_TO_EXPLAIN: f64 = 5000.0;
        let mut draft = self.waiting.take()?;
        let named =
            |name: &str| Method::ALL.into_iter().find(|method| method.name() == name).unwrap_or(Method::Exhaustive);
        let (mut receipts, mut strongest, mut failure, mut open) = (Vec::new(), Method::Rewriting, None, None);
        for outcome in outcomes {
            match outcome {
                CaseOutcome::Proved { method, fingerprint, case } => {
                    let case = case.into_iter().map(Lit).collect();
                    receipts.extend(fingerprint.parse().ok().map(|fingerprint| Receipt { fingerprint, case }));
                    strongest = strongest.max(named(&method));
                }
                CaseOutcome::Violated { method, mut inputs } => {
                    inputs.resize(self.subject.problem.netlist.input_count(), false);
                    failure = failure.or(Some(Outcome::Violated(named(&method), inputs)));
                }
                CaseOutcome::OutOfTime => open = Some(Outcome::Unknown(Some(Stop::Time))),
                CaseOutcome::OutOfMemory => open = Some(Outcome::Unknown(Some(Stop::Memory))),
                CaseOutcome::Undecided => open = open.or(Some(Outcome::Unknown(None))),
            }
        }
        self.decision.theorem.join(&receipts);
        self.decision.outcome = failure.or(open).unwrap_or(Outcome::Closed(strongest));
        let budget = Budget::new(host, MILLISECONDS_TO_EXPLAIN);
        draft.sources = std::mem::take(&mut self.sources);
        conclude(&self.subject, &mut self.decision, &mut draft, &budget);
        let report;
        (report, self.sources) = draft.finish(&budget);
        Some(report)
    }
}
