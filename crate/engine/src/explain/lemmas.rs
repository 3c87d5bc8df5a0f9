//! What became of each lemma.

use super::simplify::simplify;
use super::trace::hex;
use crate::draft::Draft;
use crate::lemmas::{Stated, with_parameters};
use crate::report::{Keyed, LemmaFailure, LemmaFate, LemmaResult, Verdict};
use crate::{Subject, codes};
use sumcarry_netlist::{Direction, Lit, Module, Simulation, Statement};
use sumcarry_prover::{Fate, LemmaRun};
use sumcarry_source::{Budget, Diagnostic, Pos, Severity};

const MAX_LISTED_INSTANCES: usize = 4;

/// Comes after the verdict. A specification with a false lemma has an error, unless the design is refuted all the same.
#[inline(never)]
pub(crate) fn report(subject: &Subject, runs: &[LemmaRun], draft: &mut Draft, budget: &Budget) {
    let (mut runs, mut results) = (runs.iter(), Vec::new());
    for stated in subject.text.stated_lemmas.iter() {
        let run = stated.lemma.as_ref().and_then(|_| runs.next());
        let result = result(&subject.design.modules[stated.module], &stated.text, &stated.claims, run, budget);
        let found = diagnostic(subject, stated, &result, draft.report.verdict);
        if found.as_ref().is_some_and(|found| found.severity == Severity::Error) {
            let report = &mut draft.report;
            (report.verdict, report.method, report.unknown, report.certificate) = (Verdict::Error, None, None, None);
        }
        draft.diagnostics.extend(found);
        results.push(result);
    }
    for (run, text) in runs.filter_map(|run| Some((run, run.found.as_ref()?))) {
        let module = &subject.design.modules[run.lemma.module];
        let result = result(module, text, &given_outputs(module, run), Some(run), budget);
        // Beside a proof, an input that no instance needs is of no interest.
        if let Some(failure) = result.failure.as_ref().filter(|_| draft.report.verdict != Verdict::Proved) {
            let message = format!("{} nearly meets `{text}`, but {}", with_parameters(module), sentence(failure));
            let found = Diagnostic::warning(codes::LEMMA_FALSE, module.pos.unwrap_or(Pos::NONE), message);
            draft.diagnostics.push(Diagnostic { severity: Severity::Note, ..found });
        }
        results.push(result);
    }
    draft.report.lemmas = results;
}

/// The claims of a lemma that was found, each of which is a whole output.
fn given_outputs(module: &Module, run: &LemmaRun) -> Vec<(String, usize)> {
    let is_given =
        |first: u32| run.lemma.pairs.iter().any(|pair| pair.0.node() == 1 + module.inputs.len() + first as usize);
    let given = module.ports.iter().filter(|port| port.direction == Direction::Output && is_given(port.first));
    given.map(|port| (port.name.clone(), port.width as usize)).collect()
}

fn result(
    module: &Module,
    text: &str,
    claims: &[(String, usize)],
    run: Option<&LemmaRun>,
    budget: &Budget,
) -> LemmaResult {
    let (fate, failure) = match run.map(|run| &run.fate) {
        Some(Fate::Proved) => (LemmaFate::Proved, None),
        Some(Fate::Undecided) => (LemmaFate::Undecided, None),
        Some(Fate::Refused) | None => (LemmaFate::Unsupported, None),
        Some(Fate::False { obligation, inputs }) => {
            (LemmaFate::False, Some(failure(module, claims, obligation, inputs.clone(), budget)))
        }
    };
    LemmaResult {
        module: module.name.clone(),
        parameters: Keyed(module.parameters.clone()),
        spec: text.to_owned(),
        found: run.is_some_and(|run| run.found.is_some()),
        fate,
        used: run.is_some_and(|run| run.is_used),
        unmet: run.iter().flat_map(|run| run.unmet.iter().cloned()).collect(),
        failure,
    }
}

fn failure(
    module: &Module,
    claims: &[(String, usize)],
    Statement { problem, .. }: &Statement,
    mut inputs: Vec<bool>,
    budget: &Budget,
) -> LemmaFailure {
    simplify(&problem.netlist, &[problem.violation], &mut inputs, budget);
    let (simulation, mut failure) = (Simulation::of(&problem.netlist, &inputs), LemmaFailure::default());
    for port in module.ports.iter().filter(|port| port.direction == Direction::Input) {
        let bits = &inputs[port.first as usize..][..port.width as usize];
        failure.inputs.0.push((port.name.clone(), format!("0x{}", hex(bits))));
    }
    let (pairs, mut first) = (&problem.claims[0], 0);
    for (label, width) in claims.iter().filter(|_| simulation.bit(problem.mismatch, 0)) {
        let value =
            |lits: &[Lit]| hex(&Vec::from_iter(lits[first..][..*width].iter().map(|&lit| simulation.bit(lit, 0))));
        let (actual, expected) = (value(&pairs.actual), value(&pairs.expected));
        if actual != expected {
            failure.actual.0.push((label.clone(), format!("0x{actual}")));
            failure.expected.0.push((label.clone(), format!("0x{expected}")));
        }
        first += width;
    }
    failure
}

/// Such as "for a = 0x3, b = 0x2, `p` is 0x7 and not 0x6".
fn sentence(LemmaFailure { inputs, actual, expected }: &LemmaFailure) -> String {
    let inputs: String = inputs.0.iter().map(|(name, value)| format!("{name} = {value}, ")).collect();
    let wrong = match actual.0.first().zip(expected.0.first()) {
        Some(((label, actual), (_, expected))) => format!("`{label}` is {actual} and not {expected}"),
        None => "an output that it reads is `x` or `z`".into(),
    };
    format!("{}{inputs}{wrong}", if inputs.is_empty() { "" } else { "for " })
}

fn diagnostic(subject: &Subject, stated: &Stated, result: &LemmaResult, verdict: Verdict) -> Option<Diagnostic> {
    let name = with_parameters(&subject.design.modules[stated.module]);
    let warning = |code, what: &str| Diagnostic::warning(code, stated.pos, format!("the lemma about {name} {what}"));
    Some(match (&result.failure, result.fate) {
        (Some(failure), _) => {
            let found = warning(codes::LEMMA_FALSE, &format!("is false: {}", sentence(failure)));
            let help =
                "Mend the module or the lemma. If no instance gets that input, rule it out with `assume` in the lemma.";
            let severity = if verdict == Verdict::Refuted { Severity::Warning } else { Severity::Error };
            Diagnostic { severity, ..found.with_help(help) }
        }
        (_, LemmaFate::Unsupported) => {
            warning(codes::LEMMA_UNUSED, "is neither proved nor used: the module has a register, a latch or a loop")
                .with_help("A lemma is about a combinational module. State one about the logic between its registers.")
        }
        (_, LemmaFate::Undecided) => warning(codes::LEMMA_UNDECIDED, "was neither proved nor refuted, and is not used")
            .with_help("Verify that module as the top, to see what is left of its proof."),
        _ if !subject.flattened.hierarchy.scopes_are_functions() => {
            warning(codes::LEMMA_UNUSED, "is proved, but cannot be used in a design with a combinational loop")
        }
        _ if !result.used && !result.unmet.is_empty() => {
            let listed = result.unmet[..result.unmet.len().min(MAX_LISTED_INSTANCES)].join("`, `");
            let what = format!("is proved, but not used: its assumptions were not shown to hold for `{listed}`");
            warning(codes::LEMMA_UNUSED, &what).with_help(
                "They must follow from the logic before an instance, and from the assumptions about the top.",
            )
        }
        _ => return None,
    })
}
