//! What the user is told when there is no proof.
//!
//! Only the confirmation of a counterexample decides a verdict here. The rest is advice, and is left out once the
//! budget is spent.

mod alternative;
mod difference;
mod divisor;
pub(crate) mod lemmas;
mod registers;
mod simplify;
mod testbench;
mod trace;
mod undefined;
mod unknown;
mod values;
mod vcd;

pub(crate) use difference::difference;
pub(crate) use divisor::zero_divisor;
pub(crate) use unknown::{incomplete, undecided};

use crate::draft::Draft;
use crate::report::{Counterexample, Format, Keyed, Provenance, Suspect, Verdict};
use crate::{Subject, codes};
use sumcarry_netlist::Simulation;
use sumcarry_prover::{Difference, Question};
use sumcarry_source::{Budget, Diagnostic, Severity};
use trace::{Trace, hex};

const MAX_FAILED_ASSERTIONS: usize = 8;

/// Reports an input on which the prover says that a claim is wrong or undefined, and makes that input simple.
#[inline(never)]
pub(crate) fn violation(
    subject: &Subject,
    inputs: &mut [bool],
    difference: Option<&Difference>,
    draft: &mut Draft,
    budget: &Budget,
) {
    let problem = &subject.problem;
    let refutes = [problem.mismatch, !subject.assumption_undefined];
    let holds = |simulation: &Simulation<1>, goals: &[_]| goals.iter().all(|&goal| simulation.bit(goal, 0));
    let goals =
        if holds(&Simulation::of(&problem.netlist, inputs), &refutes) { &refutes[..] } else { &[problem.violation] };
    simplify::simplify(&problem.netlist, goals, inputs, budget);

    let simulation = Simulation::of(&problem.netlist, inputs);
    if !simulation.bit(problem.violation, 0) {
        return draft.give_up(unknown::unconfirmed());
    }
    let trace = Trace::new(subject, inputs, &simulation, budget);
    if holds(&simulation, &refutes) {
        draft.report.verdict = Verdict::Refuted;
        draft.report.counterexample = Some(counterexample(&trace, &subject.spec));
        undefined::mark_sources(&trace, draft);
        if !subject.design.checks.is_empty() {
            mark_assertions(&trace, draft, budget);
        }
        if draft.report.chosen.is_some_and(|chosen| matches!(chosen.spec, Provenance::Given | Provenance::Comment)) {
            draft.report.alternative_spec = alternative::met_instead(&trace, budget);
        }
    } else {
        // The forms take an x for 0, so where they part says nothing here.
        draft.report.difference = None;
        undefined::report(&trace, draft);
        return;
    }
    budget.enter(sumcarry_source::Stage::Explain);
    let suspects =
        sumcarry_locate::suspects(Question::of(subject), inputs, difference, budget).into_iter().map(|suspect| {
            let at = draft.sources.locate(suspect.pos);
            let (file, line) = at.map(|at| (at.file.to_owned(), at.line)).unzip();
            Suspect { instance: suspect.instance, file, line, reason: suspect.reason }
        });
    draft.report.suspects = suspects.collect();
}

fn mark_assertions(trace: &Trace, draft: &mut Draft, budget: &Budget) {
    let pos = |index: usize| trace.subject.specification.claims[index].pos;
    for wrong in trace.wrong_claims.iter().take(MAX_FAILED_ASSERTIONS) {
        let message = format!("this fails: `{}`", wrong.label);
        draft.diagnostics.push(Diagnostic::new(Severity::Note, codes::ASSERTION_FAILS, pos(wrong.index), message));
    }
    if let Some(wrong) = trace.wrong_claims.first().filter(|_| registers::rests_on_no_past(trace, budget)) {
        let message = "this fails only for some values of `$past` before the first cycle, which may be any";
        let help = "Begin the assertion later, as with `##1` or a register that says that there is a past.";
        draft
            .diagnostics
            .push(Diagnostic::warning(codes::PAST_BEFORE_START, pos(wrong.index), message).with_help(help));
    }
}

fn counterexample(trace: &Trace, spec: &str) -> Counterexample {
    let mut example = Counterexample::default();
    let mut formats = std::collections::BTreeMap::new();
    let mut add = |to: &mut Keyed<String>, key: String, bits: &[bool], signed: bool| {
        formats.entry(key.clone()).or_insert(Format { width: bits.len(), signed });
        to.0.push((key, format!("0x{}", hex(bits))));
    };
    let signed_ports = trace.signed_ports();
    for (key, port, bits) in trace.input_values() {
        add(&mut example.inputs, key, &bits, signed_ports[port]);
    }
    for wrong in &trace.wrong_claims {
        let claim = &trace.subject.specification.claims[wrong.index];
        let signed =
            [claim.left, claim.right].iter().any(|&side| trace.subject.specification.graph.range(side).is_signed());
        if example.actual.0.iter().all(|(label, _)| *label != wrong.label) {
            add(&mut example.actual, wrong.label.clone(), &wrong.actual, signed);
            add(&mut example.expected, wrong.label.clone(), &wrong.expected, signed);
        }
    }
    for (key, bits, signed) in values::behind_claims(trace) {
        if example.actual.0.iter().chain(&example.inputs.0).all(|(known, _)| *known != key) {
            add(example.values.get_or_insert_default(), key, &bits, signed);
        }
    }
    let registers = registers::that_matter(trace);
    for register in &registers {
        add(example.state.get_or_insert_default(), register.path.clone(), &register.bits, false);
    }
    example.start_cycle = trace.subject.unrolling.lead.filter(|_| trace.subject.design.checks.is_empty());
    example.formats.0 = formats.into_iter().collect();
    Counterexample { testbench: testbench::write(trace, &registers, spec), vcd: vcd::write(trace), ..example }
}
