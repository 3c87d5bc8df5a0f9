//! The rewriter's real run on a design, retold for people. Nothing here has a part in any verdict.
//!
//! A [`Reduction`] is a list of *scenes*, one for each adder, cell or output bit, in an order that makes the stages
//! of a multiplier plain. A scene's steps are worked out again whenever one of them is asked for, so that only the
//! rewriter's own terms are kept.

mod adder_steps;
mod cell_steps;
mod circuit;
pub mod display;
mod expression;
mod facts;
mod names;
mod notation;
mod output_steps;
mod script;
#[cfg(test)]
mod tests;

use circuit::Circuit;
use display::{Outline, Place, Rule, Step, Term, Untraced};
use expression::Rewrite;
use notation::Atoms;
use output_steps::Comparison;
use script::Topic;
use std::rc::Rc;
use sumcarry_netlist::Statement;
use sumcarry_netlist::{Design, Flattened, Lit};
use sumcarry_prover::{AdderModule, Decision};
use sumcarry_source::{Budget, SourceMap, Stop};

/// A 96 by 96 multiplier has nearly this many adders. The picture of a larger one would be a grey blur.
const MAX_ADDERS: usize = 10_500;
/// The view lists them all in a menu.
const MAX_OUTPUTS: usize = 2048;
/// Spares the second run for a design that is sure to have too many.
const MAX_NODES: usize = 400_000;

/// The design behind a reduction.
#[derive(Clone, Copy)]
struct Subject<'a> {
    design: &'a Design,
    flattened: &'a Flattened,
    sources: &'a SourceMap,
    adder_modules: &'a [AdderModule],
}

pub struct Reduction {
    atoms: Atoms,
    circuit: Circuit,
    comparisons: Vec<Comparison>,
    /// Beside `outline.scenes`.
    topics: Vec<Topic>,
    outline: Outline,
}

impl From<Stop> for Untraced {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Time | Stop::Fuel => Untraced::Time,
            Stop::Memory => Untraced::Size,
        }
    }
}

impl Reduction {
    /// Runs the rewriter again on a statement that has been decided, and listens.
    pub fn new(
        statement: &Rc<Statement>,
        decision: &Decision,
        sources: &SourceMap,
        budget: &Budget,
    ) -> Result<Self, Untraced> {
        // Some instances may be dead, so only a large excess is taken on trust.
        let instances: usize = decision.adder_modules.iter().map(|found| found.instances).sum();
        if statement.problem.netlist.node_count() > MAX_NODES || instances > 2 * MAX_ADDERS {
            return Err(Untraced::Size);
        }
        let trace = sumcarry_prover::trace(statement, budget);
        budget.check()?;
        let trace = trace.ok_or(Untraced::Undefined)?;
        let adder_outputs = trace.netlist.gates().iter().filter(|gate| gate.is_adder()).count();
        if adder_outputs > 2 * MAX_ADDERS || trace.places.len() > MAX_OUTPUTS {
            return Err(Untraced::Size);
        }
        let Statement { design, flattened, problem, .. } = &**statement;
        let subject = Subject { design, flattened, sources, adder_modules: &decision.adder_modules };
        script::write(subject, problem, trace, decision.recovered_adders, budget)
    }

    pub fn outline(&self) -> &Outline {
        &self.outline
    }

    pub fn step(&self, index: usize) -> Option<Step> {
        let scene = self.outline.scenes.partition_point(|scene| scene.first as usize <= index).checked_sub(1)?;
        self.tell(&self.topics[scene], Some(index - self.outline.scenes[scene].first as usize))
    }

    /// The comparison of an output bit, even of one past the first that differs.
    pub fn form(&self, output: usize) -> Option<Step> {
        self.comparisons.get(output)?;
        self.tell(&Topic::Output(output), None)
    }

    /// The summands of a folded set.
    pub fn open(&self, set: usize) -> Option<Vec<Term>> {
        self.atoms.open(set)
    }

    /// The scenes that an output bit depends on.
    pub fn cone(&self, output: usize) -> Option<Vec<usize>> {
        let inside = self.atoms.netlist.cone([self.comparisons.get(output)?.lit]);
        let is_inside = |lit: &Lit| inside[lit.node()];
        let matters = |topic: &Topic| match topic {
            Topic::Fact(_) => false,
            Topic::Products { cells, .. } => cells.iter().any(is_inside),
            Topic::Cell { lit, .. } => is_inside(lit),
            Topic::Adder(index) => self.circuit.adders[*index].outputs().any(|lit| is_inside(&lit)),
            Topic::Output(index) => *index == output,
        };
        Some((0..self.topics.len()).filter(|&scene| matters(&self.topics[scene])).collect())
    }

    fn rewrites(&self, topic: &Topic) -> Vec<Rewrite> {
        match topic {
            Topic::Fact(_) => Vec::new(),
            Topic::Products { cells, .. } => vec![cell_steps::products_step(&self.atoms, cells)],
            Topic::Cell { lit, terms, like_earlier, .. } => {
                cell_steps::cell_steps(&self.atoms, *lit, terms, *like_earlier)
            }
            Topic::Adder(index) => adder_steps::adder_steps(&self.circuit.adders[*index], &self.atoms),
            Topic::Output(index) => self.comparisons[*index].steps(&self.atoms),
        }
    }

    fn heading(&self, topic: &Topic) -> (String, Option<Place>) {
        match topic {
            Topic::Fact(step) => (step.title.clone(), step.place.clone()),
            Topic::Products { column, place, .. } => (format!("Column {column}"), place.clone()),
            Topic::Cell { lit, place, .. } => (format!("Gates of {}", self.atoms.names.of(*lit)), place.clone()),
            Topic::Adder(index) => {
                (self.circuit.adders[*index].title.clone(), self.circuit.adders[*index].place.clone())
            }
            Topic::Output(index) => (format!("Bit {}", self.comparisons[*index].name), None),
        }
    }

    /// A step of a scene, or its last.
    fn tell(&self, topic: &Topic, offset: Option<usize>) -> Option<Step> {
        if let Topic::Fact(step) = topic {
            return Some((**step).clone());
        }
        let rewrites = self.rewrites(topic);
        let Rewrite { rule, subject, before, after } = offset.map_or(rewrites.last(), |offset| rewrites.get(offset))?;
        let limit = self.atoms.inline_limit(&rewrites);
        let (title, place) = self.heading(topic);
        let comparison = if let Topic::Output(index) = topic { Some(&self.comparisons[*index]) } else { None };
        Some(Step {
            rule: *rule,
            title,
            place,
            subject: subject.map(|lit| self.atoms.names.of(lit)),
            before: self.atoms.write(before, limit),
            after: self.atoms.write(after, limit),
            meets: comparison.filter(|_| *rule == Rule::Compare).map(Comparison::meets),
            table: None,
        })
    }
}
