//! Schedules of made-up tactics, on a goal that only trying every input closes.

use super::*;
use crate::Options;
use crate::search::Context;
use crate::tactics::exhaust::EVERY_INPUT;
use TacticEnd::*;
use std::rc::Rc;
use sumcarry_netlist::{Claim, Lit, Netlist, Problem, Statement};
use sumcarry_source::Budget;

/// It needs the fuel of the third round.
const HUNGRY: Tactic = Tactic {
    name: "hungry",
    fuel: Fuel { base: 100_000, per_node: 0 },
    run: |search| {
        search.context.budget.spend(1_000_000)?;
        search.has_new_words = true;
        Ok(Progressed)
    },
    ..EVERY_INPUT
};
const GREEDY: Tactic = Tactic { name: "greedy", run: |_| Err(Stop::Memory.into()), ..EVERY_INPUT };
const AFTER_PROGRESS: Row = row(&EVERY_INPUT).when(|search| search.has_new_words);

/// `expect` has the name, the number of runs and the end of each tactic that ran.
#[track_caller]
fn check(rows: &'static [Row], expect: &[(&str, usize, TacticEnd)]) {
    let mut netlist = Netlist::new(2);
    let (a, b) = (netlist.input(0), netlist.input(1));
    let (differ, either, both) = (netlist.xor(a, b), netlist.or(a, b), netlist.and(a, b));
    let actual = vec![netlist.and(either, !both)];
    let claim = Claim { label: "y".into(), actual, expected: vec![differ], undefined: vec![Lit::FALSE] };
    let problem = Problem::new(netlist, vec![claim], Lit::TRUE, Lit::TRUE);
    let statement = Rc::new(Statement::bare(Rc::default(), Default::default(), problem));
    let (options, budget) = (Options::default(), Budget::unlimited());
    let context = Context::new(&statement, &options, &budget);
    let mut search = Search::new(&context);
    assert!(run_to_the_end(&mut search, &[rows]).is_ok());
    let runs: Vec<_> = context.account.take().tactics.iter().map(|run| (run.name, run.runs, run.end)).collect();
    assert_eq!(runs, expect);
    assert_eq!(search.goal.is_closed(), runs.iter().any(|run| run.2 == Closed));
}

#[test]
fn a_row_that_runs_out_of_fuel_or_memory_starves_no_other() {
    const ROWS: &[Row] = &[row(&HUNGRY), row(&GREEDY), row(&EVERY_INPUT).on_copy_of(State::Untouched), row(&GREEDY)];
    check(ROWS, &[("hungry", 1, OutOfFuel), ("greedy", 1, OutOfMemory), ("every input", 1, Closed)]);
}

#[test]
fn a_row_is_retried_with_more_fuel_and_its_progress_wakes_the_rows_below() {
    const ROWS: &[Row] = &[row(&GREEDY), row(&HUNGRY), AFTER_PROGRESS];
    check(ROWS, &[("greedy", 1, OutOfMemory), ("hungry", 3, Progressed), ("every input", 1, Closed)]);
}

#[test]
fn progress_on_a_copy_is_dropped() {
    const ROWS: &[Row] = &[row(&HUNGRY).on_copy_of(State::Current), AFTER_PROGRESS];
    check(ROWS, &[("hungry", 3, Progressed)]);
}

#[test]
fn the_rows_below_a_needed_one_wait_for_its_progress() {
    const ROWS: &[Row] = &[rows(&[row(&HUNGRY).or_give_up(), row(&EVERY_INPUT)])];
    check(ROWS, &[("hungry", 3, Progressed), ("every input", 1, Closed)]);
}
