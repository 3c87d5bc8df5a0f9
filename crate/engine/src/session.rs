//! One run, from the request to the verdict.

use crate::draft::{Draft, Halt};
use crate::report::{AdderModule, Adders, ClaimResult, Provenance, Report, Verdict, runs};
use crate::{Request, Subject, cases, certificate, codes, explain, prepare};
use sumcarry_netlist::{Lit, Simulation, Statement};
use sumcarry_prover::{Decision, Options, Outcome, Theorem};
use sumcarry_source::{Budget, Diagnostic, Host, Pos, SourceMap, Stage};

/// All that a run which reached the prover has made, for views and checks that follow it.
pub struct Session {
    pub sources: SourceMap,
    pub subject: Subject,
    /// The input of a violation is the simple one that the report shows.
    pub decision: Decision,
    /// If the run was divided among workers, its draft from before the search.
    pub(crate) waiting: Option<Draft>,
}

pub fn verify(request: Request, host: &dyn Host) -> Report {
    run(request, host).0
}

pub fn run(request: Request, host: &dyn Host) -> (Report, Option<Session>) {
    let budget = request.budget(host);
    let certificate = request.certificate.unwrap_or_default();
    // A certificate is one worker's account of the whole proof.
    let workers = request.workers.filter(|_| !certificate).unwrap_or(1);
    let (mut draft, subject) = prepare(request, &budget);
    let is_meaningful = |subject: &Subject| {
        require_satisfiable_assumptions(subject, &mut draft, &budget).map_err(|halt| draft.halt(halt)).is_ok()
    };
    let Some(subject) = subject.filter(is_meaningful) else { return (draft.finish(&budget).0, None) };
    let options = Options { certificate, workers, ..Options::default() };
    let mut decision = sumcarry_prover::decide(&subject.statement, &options, &budget);
    let waiting = (!decision.divide.is_empty()).then(|| draft.without_sources());
    conclude(&subject, &mut decision, &mut draft, &budget);
    draft.report.cases = cases::of(&decision.divide);
    let (report, sources) = draft.finish(&budget);
    (report, Some(Session { sources, subject, decision, waiting }))
}

/// Writes the verdict. It is `proved` only if the theorem is complete, whatever the search says.
pub(crate) fn conclude(subject: &Subject, decision: &mut Decision, draft: &mut Draft, budget: &Budget) {
    budget.enter(Stage::Explain);
    print_theorem(&decision.theorem, &mut draft.report);
    describe_search(subject, decision, &mut draft.report);
    match decision.outcome {
        Outcome::Closed(method) if decision.theorem.is_complete() => {
            draft.report.verdict = Verdict::Proved;
            draft.report.method = Some(method.name());
            own_up_to_a_lucky_guess(subject, draft);
        }
        Outcome::Closed(_) => draft.give_up(explain::incomplete()),
        Outcome::Violated(method, ref mut inputs) => {
            explain::violation(subject, inputs, decision.difference.as_ref(), draft, budget);
            draft.report.method = (draft.report.verdict == Verdict::Refuted).then_some(method.name());
        }
        Outcome::Unknown(stop) => draft.give_up(explain::undecided(subject, stop, draft.seconds, &draft.report)),
    }
}

/// A guess that the design did not meet in simulation has had no review, for it was expected to be refuted.
fn own_up_to_a_lucky_guess(subject: &Subject, draft: &mut Draft) {
    let Some(chosen) = draft.report.chosen.as_mut().filter(|chosen| chosen.spec == Provenance::Nearest) else { return };
    chosen.spec = Provenance::Guessed;
    let (message, pos) =
        ("the design met no usual formula, and this guess holds only by its assumptions", subject.design.top().pos);
    let warning = Diagnostic::warning(codes::GUESS_UNUSUAL, pos.unwrap_or(Pos::NONE), message);
    draft.diagnostics.push(warning.with_help("It may describe a fault. Give the specification that you mean."));
}

/// Under assumptions that nothing meets, every claim would be proved.
pub(crate) fn require_satisfiable_assumptions(
    subject: &Subject,
    draft: &mut Draft,
    budget: &Budget,
) -> Result<(), Halt> {
    let problem = &subject.problem;
    if problem.assumed == Lit::TRUE {
        return Ok(());
    }
    budget.enter(Stage::Simulate);
    draft.doing = "looking for an input that meets the assumptions";
    // The input is simulated, so that a certificate's check takes nothing on the prover's word.
    let meets = |inputs: Vec<bool>| Simulation::of(&problem.netlist, &inputs).bit(problem.assumed, 0);
    if sumcarry_prover::satisfy(&problem.netlist, problem.assumed, budget)?.is_some_and(meets) {
        return Ok(());
    }
    let error = Diagnostic::error(
        codes::CONTRADICTION,
        subject.specification.assumptions[0].pos,
        "no input meets the assumptions",
    );
    let help = match subject.specification.schedule.held.is_empty() {
        true => "Nothing would be left to prove. Remove or weaken one of them.",
        false => {
            "Nothing would be left to prove. Note that an input which is named without `@` keeps one value in every cycle."
        }
    };
    Err(draft.fail(error.with_help(help)))
}

pub(crate) fn print_statement(statement: &Statement, report: &mut Report) {
    report.top = Some(statement.design.top().name.clone());
    report.spec = Some(statement.spec.clone());
    report.conditions = Some(statement.conditions.clone().into());
}

fn print_theorem(theorem: &Theorem, report: &mut Report) {
    print_statement(theorem.statement(), report);
    let claims = theorem.statement().problem.claims.iter().zip(theorem.proved_bits());
    report.claims = claims
        .map(|(claim, proved)| ClaimResult {
            label: claim.label.clone(),
            width: proved.len(),
            proved_bits: runs(&proved),
        })
        .collect();
    report.certificate = certificate::of(theorem);
}

fn describe_search(subject: &Subject, decision: &Decision, report: &mut Report) {
    let modules = decision.adder_modules.iter().map(|adder| AdderModule {
        name: subject.design.modules[adder.module].name.clone(),
        kind: adder.kind.clone(),
        instances: adder.instances,
    });
    report.adders = Some(Adders { modules: modules.collect(), recovered: decision.recovered_adders });
    let difference = decision.difference.as_ref().filter(|_| !decision.theorem.is_complete());
    report.difference = difference.map(|difference| explain::difference(subject, difference));
}
