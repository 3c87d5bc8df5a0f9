//! What a report says of the search: the tactics that ran, and what an `unknown` leaves.

use crate::{module, request, verdict, verify};
use std::cell::Cell;
use sumcarry_engine::report::TacticEnd;
use sumcarry_engine::{Host, Report, Request, Stage};

const PORTS: &str = "input [15:0] a, b, output [31:0] p";

fn ending_as(report: &Report, end: TacticEnd) -> Vec<&str> {
    report.tactics.iter().filter(|run| run.end == end).map(|run| run.name.as_str()).collect()
}

#[test]
fn a_verdict_names_the_tactic_that_gave_it() {
    let proved = verify(&module(PORTS, "assign p = a * b;"), "p = a * b");
    assert_eq!(ending_as(&proved, TacticEnd::Closed), ["forward rewriting"]);
    assert!(ending_as(&proved, TacticEnd::Refuted).is_empty());

    let refuted = verify(&module(PORTS, "assign p = a * b + 1;"), "p = a * b");
    assert_eq!(ending_as(&refuted, TacticEnd::Refuted), ["simulation"]);
    assert!(ending_as(&refuted, TacticEnd::Closed).is_empty());

    assert!(verify(&module(PORTS, "assign p = ;"), "p = a * b").tactics.is_empty());
}

/// Each look at this clock takes a millisecond, and a second once a SAT solver has begun.
struct SlowInSat {
    now: Cell<f64>,
    step: Cell<f64>,
}

impl Host for SlowInSat {
    fn now(&self) -> f64 {
        self.now.replace(self.now.get() + self.step.get())
    }

    fn progress(&self, stage: Stage, _: f64) {
        if stage == Stage::Sat {
            self.step.set(1000.0);
        }
    }
}

#[test]
fn an_unknown_says_what_was_proved_and_what_is_left() {
    // The number is prime, so `y` is 0, but only factoring shows that.
    let body = "wire [63:0] p = a * b; assign y = p == 64'h1fffffffffffffff, z = c * d;";
    let design = module("input [31:0] a, b, input [3:0] c, d, output y, output [7:0] z", body);
    let request = Request { timeout: Some(30.0), ..request(&design, "y = 0; z = c * d") };
    let report = sumcarry_engine::verify(request, &SlowInSat { now: Cell::new(0.0), step: Cell::new(1.0) });
    assert_eq!(verdict(&report), "unknown");
    assert_eq!((&report.claims[0].proved_bits[..], &report.claims[1].proved_bits[..]), (&[][..], &[[0, 7]][..]));
    assert!(!ending_as(&report, TacticEnd::OutOfTime).is_empty());
    let spent: f64 = report.tactics.iter().map(|run| run.milliseconds).sum();
    assert!(spent > 0.0 && spent <= report.milliseconds.0[0].1);
    let left = report.unknown.unwrap().left.unwrap();
    assert_eq!((left.inputs, left.words, left.closed_cases), (32 + 32, 0, 0));
    assert!(0 < left.adders && left.adders < left.gates);
}
