//! Everything before the prover. A certificate checker starts from the same [`Subject`].

use crate::draft::{Draft, Halt};
use crate::guess::{clocks, is_clock, menu_entries};
use crate::load::{Loaded, Loader};
use crate::report::Menu;
use crate::{Request, conditions, review};
use std::ops::Deref;
use std::rc::Rc;
use sumcarry_checker::digest_of_sources;
use sumcarry_netlist::{Lit, Op, Origin, Port, Statement};
use sumcarry_source::{Budget, Host, Stage};
use sumcarry_spec::{Compiled, Failure, PortRead, Specification};

/// A statement, with what it takes to explain a verdict about it.
pub struct Subject {
    pub statement: Rc<Statement>,
    pub specification: Specification,
    pub(crate) reads: Vec<PortRead>,
    /// See [`Compiled::assumption_undefined`].
    pub(crate) assumption_undefined: Lit,
    port_count: usize,
}

impl Deref for Subject {
    type Target = Statement;

    fn deref(&self) -> &Statement {
        &self.statement
    }
}

impl Subject {
    pub fn to_check(&self) -> sumcarry_checker::Subject<'_> {
        sumcarry_checker::Subject { problem: &self.problem, design: &self.design, flattened: &self.flattened }
    }

    /// The ports that the top module declares. After them come the outputs of modules that the specification names.
    pub fn ports(&self) -> &[Port] {
        &self.design.top().ports[..self.port_count]
    }

    /// The declared signal that a gate drives, with its path, such as `mul.fa17.carry`.
    pub fn signal_name(&self, origin: Origin) -> Option<String> {
        let hierarchy = &self.flattened.hierarchy;
        let (scope, node) = hierarchy.place(origin)?;
        let module = &self.design.modules[hierarchy.scopes[scope].module as usize];
        let wires = (0..module.ops.len()).filter(|&wire| module.ops[wire] == Op::Wire(Lit::of(node)));
        let name = std::iter::once(node).chain(wires).find_map(|node| module.bit_name(node))?;
        Some(format!("{}.{name}", hierarchy.path(&self.design, scope)))
    }

    pub(crate) fn is_clock(&self, port: &Port) -> bool {
        is_clock(port, &self.flattened.clocking.clocks)
    }
}

/// Where there is no subject, the draft has its verdict.
pub fn prepare(request: Request, budget: &Budget) -> (Draft, Option<Subject>) {
    let mut draft = Draft::new(request.seconds(), budget);
    let subject = prepare_into(request, &mut draft, budget);
    (draft, subject)
}

pub(crate) fn prepare_into(request: Request, draft: &mut Draft, budget: &Budget) -> Option<Subject> {
    compile(request, draft, budget).map_err(|halt| draft.halt(halt)).ok()
}

fn compile(request: Request, draft: &mut Draft, budget: &Budget) -> Result<Subject, Halt> {
    let given_parameters = request.params.iter().map(|(name, value)| (name.clone(), value.trim().to_owned())).collect();
    let contents = request.files.iter().map(|file| &file.content[..]);
    let sources = (request.certificate == Some(true)).then(|| digest_of_sources(contents));
    let Loaded { design, port_count, spec_text, spec_start, flat } =
        Loader::with(request, draft, budget, Loader::design_and_specification)?;
    budget.enter(Stage::Flatten);
    draft.doing = "flattening the design";
    let (specification, diagnostics) = sumcarry_spec::parse(&design, &spec_text, spec_start);
    draft.note(diagnostics)?;
    let specification = specification.ok_or(Halt::Error)?;
    let built = match flat {
        Some(flat) => sumcarry_spec::build_on(flat, &specification, budget),
        None => sumcarry_spec::build(&design, &specification, budget),
    };
    let Compiled { problem, flattened, reads, assumption_undefined, .. } = built.map_err(|failure| match failure {
        Failure::Error(error) => draft.fail(error),
        Failure::Stop(stop) => Halt::Stop(stop),
    })?;
    let conditions = conditions::of(&design, port_count, &specification, &flattened.clocking, budget)?;
    let statement = Statement { design, flattened, problem, spec: spec_text, given_parameters, sources, conditions };
    let subject = Subject { statement: Rc::new(statement), specification, reads, assumption_undefined, port_count };
    if subject.specification.schedule.cycles.is_some() {
        let ports = draft.report.ports.iter_mut().zip(subject.ports());
        ports.for_each(|(described, port)| described.clock = subject.is_clock(port));
    }
    review::review(&subject, draft, budget)?;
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
        entries: entries.unwrap_or_default(),
        diagnostics: report.diagnostics,
    }
}
