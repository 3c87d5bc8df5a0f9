//! Everything before the prover. A certificate checker starts from the same [`Subject`].

use crate::draft::{Draft, Halt};
use crate::load::{Loaded, Loader};
use crate::report::{Menu, MenuEntry};
use crate::{Request, Subject, conclude, conditions, lemmas, review};
use std::rc::Rc;
use sumcarry_guess::{clocks, menu_entries};
use sumcarry_netlist::Statement;
use sumcarry_source::{Budget, Host, Stage};
use sumcarry_spec::{Compiled, Failure};

/// Where there is no subject, the draft has its verdict.
pub fn prepare(request: Request, budget: &Budget) -> (Draft, Option<Subject>) {
    let mut draft = Draft::new(request.seconds(), budget);
    let sources = (request.certificate == Some(true)).then(|| request.digest_of_sources());
    let subject = prepare_into(request, sources, &mut draft, budget);
    (draft, subject)
}

/// `sources` is the digest of the files, if a certificate needs it.
pub(crate) fn prepare_into(
    request: Request,
    sources: Option<String>,
    draft: &mut Draft,
    budget: &Budget,
) -> Option<Subject> {
    compile(request, sources, draft, budget).map_err(|halt| draft.halt(halt)).ok()
}

fn compile(request: Request, sources: Option<String>, draft: &mut Draft, budget: &Budget) -> Result<Subject, Halt> {
    let given_parameters = request.params.iter().map(|(name, value)| (name.clone(), value.trim().to_owned())).collect();
    let Loaded { mut design, port_count, spec_text, spec_start, flat } =
        Loader::with(request, draft, budget, Loader::design_and_specification)?;
    budget.enter(Stage::Flatten);
    draft.doing = "flattening the design";
    let (specification, diagnostics) = sumcarry_spec::parse(&design, &spec_text, spec_start);
    draft.note(diagnostics)?;
    let specification = specification.ok_or(Halt::Error)?;
    let stated_lemmas = lemmas::compile(&mut design, (&spec_text, spec_start), draft, budget)?;
    let built = match flat {
        Some(flat) => sumcarry_spec::build_on(flat, &specification, budget),
        None => sumcarry_spec::build(&design, &specification, budget),
    };
    let Compiled { problem, flattened, reads, assumption_undefined, facts, divides_by_zero, fault } =
        built.map_err(|failure| match failure {
            Failure::Error(error) => draft.fail(error),
            Failure::Stop(stop) => Halt::Stop(stop),
        })?;
    let conditions = conditions::of(&design, port_count, &specification, &flattened.clocking, budget)?;
    let (design, spec) = (Rc::new(design), spec_text);
    let lemmas = stated_lemmas.iter().filter_map(|stated| stated.lemma.clone()).collect();
    let statement = Statement { design, flattened, problem, spec, given_parameters, sources, conditions, lemmas };
    let subject = Subject {
        statement: Rc::new(statement),
        specification,
        reads,
        assumption_undefined,
        facts,
        divides_by_zero,
        fault,
        port_count,
        stated_lemmas,
    };
    if subject.specification.schedule.cycles.is_some() {
        let ports = draft.report.ports.iter_mut().zip(subject.ports());
        ports.for_each(|(described, port)| described.clock = subject.is_clock(port));
    }
    review::review(&subject, draft, budget)?;
    if let Some(found) = review::zero_divisor(&subject, draft, budget)? {
        return Err(conclude::refuse_zero_divisor(&subject, found, draft, budget));
    }
    Ok(subject)
}

/// The ports of the top module, and the usual specifications written out for them.
pub fn menu(request: Request, host: &dyn Host) -> Menu {
    let budget = request.budget(host);
    let mut draft = Draft::new(request.seconds(), &budget);
    let entries = Loader::with(request, &mut draft, &budget, Loader::design)
        .and_then(|design| Ok(menu_entries(design.top(), &clocks(&design, &budget)?)));
    let (report, _) = draft.finish(&budget);
    let top = report.top.filter(|_| entries.is_ok());
    Menu {
        top,
        modules: report.modules,
        ports: report.ports,
        entries: entries.into_iter().flatten().map(MenuEntry::from).collect(),
        diagnostics: report.diagnostics,
    }
}
