//! Everything before the prover. A certificate checker starts from the same [`Subject`].

use crate::Request;
use crate::draft::{Draft, Halt};
use crate::guess::{clocks, is_clock, menu_entries};
use crate::load::{Loaded, Loader};
use crate::report::Menu;
use sumcarry_netlist::{Design, Lit, Op, Origin, Port};
use sumcarry_prover::Question;
use sumcarry_source::{Budget, Diagnostic, Host, Stage};
use sumcarry_spec::{Compiled, Failure, Specification};

/// A design and its specification, compiled.
pub struct Subject {
    pub design: Design,
    pub specification: Specification,
    pub compiled: Compiled,
    port_count: usize,
}

impl Subject {
    pub fn question(&self) -> Question<'_> {
        Question { problem: &self.compiled.problem, design: &self.design, flattened: &self.compiled.flattened }
    }

    pub fn to_check(&self) -> sumcarry_checker::Subject<'_> {
        let Question { problem, design, flattened } = self.question();
        sumcarry_checker::Subject { problem, design, flattened }
    }

    /// The ports that the top module declares. After them come the outputs of modules that the specification names.
    pub fn ports(&self) -> &[Port] {
        &self.design.top().ports[..self.port_count]
    }

    /// The declared signal that a gate drives, with its path, such as `mul.fa17.carry`.
    pub fn signal_name(&self, origin: Origin) -> Option<String> {
        let hierarchy = &self.compiled.flattened.hierarchy;
        let (scope, node) = hierarchy.place(origin)?;
        let module = &self.design.modules[hierarchy.scopes[scope].module as usize];
        let wires = (0..module.ops.len()).filter(|&wire| module.ops[wire] == Op::Wire(Lit::of(node)));
        let name = std::iter::once(node).chain(wires).find_map(|node| module.bit_name(node))?;
        Some(format!("{}.{name}", hierarchy.path(&self.design, scope)))
    }

    pub(crate) fn is_clock(&self, port: &Port) -> bool {
        is_clock(port, &self.compiled.flattened.clocking.clocks)
    }
}

/// Where there is no subject, the draft has its verdict.
pub fn prepare(request: Request, budget: &Budget) -> (Draft, Option<Subject>) {
    let mut draft = Draft::new(request.seconds(), budget);
    let subject = prepare_into(request, &mut draft, budget);
    (draft, subject)
}

pub(crate) fn prepare_into(request: Request, draft: &mut Draft, budget: &Budget) -> Option<Subject> {
    let loaded = Loader::with(request, draft, budget, Loader::design_and_specification);
    loaded.and_then(|loaded| compile(loaded, draft, budget)).map_err(|halt| draft.halt(halt)).ok()
}

fn compile(
    Loaded { design, port_count, spec_text, spec_start, flat }: Loaded,
    draft: &mut Draft,
    budget: &Budget,
) -> Result<Subject, Halt> {
    budget.enter(Stage::Flatten);
    draft.doing = "flattening the design";
    let (specification, diagnostics) = sumcarry_spec::parse(&design, &spec_text, spec_start);
    draft.note(diagnostics)?;
    let specification = specification.ok_or(Halt::Error)?;
    let built = match flat {
        Some(flat) => sumcarry_spec::build_on(flat, &specification, budget),
        None => sumcarry_spec::build(&design, &specification, budget),
    };
    let compiled = built.map_err(|failure| match failure {
        Failure::Error(error) => draft.fail(error),
        Failure::Stop(stop) => Halt::Stop(stop),
    })?;
    let subject = Subject { design, specification, compiled, port_count };
    let mut ports_read = subject.compiled.reads.iter().map(|read| &subject.design.top().ports[read.port]);
    if let Some(clock) = ports_read.find(|port| subject.is_clock(port)) {
        let message = format!("`{}` is a clock: it ticks between the cycles, and reads as 0 in each", clock.name);
        draft.diagnostics.push(Diagnostic::warning(sumcarry_spec::codes::SUSPICIOUS, spec_start, message));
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
        entries: entries.unwrap_or_default(),
        diagnostics: report.diagnostics,
    }
}
