//! A run that is divided among workers gets its verdict from the first engine, which takes no worker's word for more
//! than the worker's own case.

use crate::{Stopped, module, request, verdict};
use sumcarry_engine::report::TacticRun;
use sumcarry_engine::{CaseAnswer, CaseOutcome, Request, run, solve_case};

/// Division has no canonical form, so only trying every input decides this. The cases are too long for a test, so the
/// outcomes here are those of parts that are small enough.
fn asking(result: &str) -> Request {
    let body = format!("wire [7:0] d = {{b, 1'b1}}; wire [21:0] q = a / d, r = a % d; assign y = {result};");
    Request { workers: Some(2), ..request(&module("input [21:0] a, input [6:0] b, output [21:0] y", &body), "y = a") }
}

#[test]
fn no_outcome_counts_for_more_than_it_shows() {
    let right = || asking("q * d + r");
    let (first, session) = run(right(), &Stopped);
    assert_eq!((verdict(&first), first.cases.len()), ("unknown".into(), 2));
    let mut session = session.unwrap();

    let part = |request: Request, case: &[u32]| {
        let narrower: Vec<u32> = case.iter().copied().chain((10..28).map(|node| 2 * node + 1)).collect();
        solve_case(request, &narrower, &Stopped)
    };
    let parts: Vec<CaseAnswer> = first.cases.iter().map(|case| part(right(), case)).collect();
    assert!(parts.iter().all(|part| matches!(part.outcome, CaseOutcome::Proved { .. })), "{parts:?}");
    let runs = |account: &[TacticRun]| account.iter().map(|run| run.runs).sum::<usize>();
    let by_workers: usize = parts.iter().map(|part| runs(&part.tactics)).sum();
    let report = session.join(parts, &Stopped).unwrap();
    assert!(by_workers > 0 && runs(&report.tactics) == runs(&first.tactics) + by_workers);
    assert_eq!((verdict(&report), &report.claims[0].proved_bits), ("unknown".into(), &first.claims[0].proved_bits));
    assert!(session.join(Vec::new(), &Stopped).is_none());

    let failure = part(asking("q * d"), &first.cases[0]);
    assert!(matches!(failure.outcome, CaseOutcome::Violated { .. }));
    let report = run(right(), &Stopped).1.unwrap().join(vec![failure], &Stopped).unwrap();
    assert!(report.unknown.unwrap().message.contains("the design is right on it"));
}
