//! From a node of the circuit to the instance, line and words by which its author knows it.

use crate::Suspect;
use crate::bench::Bench;
use crate::circuit::Role;
use crate::lanes::Lanes;
use sumcarry_netlist::{Direction, Module, Op, Origin};
use sumcarry_prover::Question;
use sumcarry_source::Pos;

/// How far an expression is followed to the net or pin that it drives.
const MAX_STEPS: usize = 64;

pub struct Place {
    pub scope: usize,
    pub pos: Pos,
    /// A noun phrase, such as "input `z` of `fa17`".
    pub subject: String,
}

impl Place {
    pub fn of_origin(question: Question, origin: Origin) -> Option<Place> {
        let hierarchy = &question.flattened.hierarchy;
        let (scope, _) = hierarchy.place(origin)?;
        Some(Place { scope, pos: hierarchy.pos(question.design, origin), subject: "a gate of this statement".into() })
    }

    pub fn suspect(&self, question: Question, reason: String) -> Suspect {
        Suspect { instance: question.flattened.hierarchy.path(question.design, self.scope), pos: self.pos, reason }
    }
}

pub fn module_of<'a>(question: Question<'a>, scope: usize) -> &'a Module {
    &question.design.modules[question.flattened.hierarchy.scopes[scope].module as usize]
}

/// The name of the bit with this index among a module's inputs or outputs.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Such as "all 128 failing inputs that were tried".
pub fn tally(part: Lanes, failing: Lanes) -> String {
    match (part.count(), failing.count()) {
        (_, 1) => "the failing input".to_owned(),
        (part, all) if part == all => format!("all {all} failing inputs that were tried"),
        (part, all) => format!("{part} of the {all} failing inputs that were tried"),
    }
}

impl Bench<'_> {
    /// The scope and the template node of a node that is under suspicion.
    pub fn template_of(&self, node: usize) -> (usize, usize) {
        self.circuit.question.flattened.hierarchy.place(self.circuit.nodes[node].origin).unwrap_or((0, 0))
    }

    /// The instance and the index of the bit, for a pin or a port.
    pub fn terminal(&self, node: usize) -> Option<(usize, u32)> {
        if !matches!(self.circuit.nodes[node].role, Role::Pin | Role::Port) {
            return None;
        }
        let (question, (scope, local)) = (self.circuit.question, self.template_of(node));
        match module_of(question, scope).ops[local] {
            Op::Input(index) => Some((scope, index)),
            Op::Output { instance, bit } => {
                Some(((question.flattened.hierarchy.scopes[scope].first_child + instance) as usize, bit))
            }
            _ => None,
        }
    }

    /// The scope whose text holds the node. That of a pin is the one around its instance.
    pub fn written_in(&self, node: usize) -> usize {
        let (scope, _) = self.template_of(node);
        let parent = self.circuit.question.flattened.hierarchy.scopes[scope].parent as usize;
        if self.circuit.nodes[node].role == Role::Pin { parent } else { scope }
    }

    pub fn name(&self, node: usize) -> Option<String> {
        let (scope, local) = self.template_of(node);
        module_of(self.circuit.question, scope).bit_name(local).filter(|_| self.circuit.nodes[node].role != Role::Read)
    }

    /// The statement that drives a net.
    pub fn assignment(&self, node: usize) -> Option<Pos> {
        let (scope, local) = self.template_of(node);
        let module = self.circuit.question.flattened.hierarchy.scopes[scope].module;
        let all = &self.assignments[module as usize];
        let (nodes, pos) = &all[all.partition_point(|(nodes, _)| nodes.start as usize <= local).checked_sub(1)?];
        Some(*pos).filter(|&pos| nodes.contains(&(local as u32)) && pos != Pos::NONE)
    }

    pub fn place(&self, node: usize) -> Place {
        let (question, nodes) = (self.circuit.question, &self.circuit.nodes);
        let hierarchy = &question.flattened.hierarchy;
        if let Some(place) = self.place_of_terminal(node) {
            return place;
        }
        let source = nodes[node].gate.operands()[0].node();
        let (scope, _) = self.template_of(node);
        // A net stands at its declaration, and the statement that drives it is what the reader wants to see.
        let is_driven = nodes[node].role == Role::Net && nodes[source].role == Role::Logic;
        let assigned = self.assignment(node).filter(|_| !is_driven);
        let pos =
            assigned.unwrap_or(hierarchy.pos(question.design, nodes[if is_driven { source } else { node }].origin));
        if let Some(name) = self.name(node) {
            return Place { scope, pos, subject: format!("`{name}`") };
        }
        let reader = |&node: &usize| self.readers(node).first().map(|&reader| reader as usize);
        let is_end = |&end: &usize| !matches!(nodes[end].role, Role::Logic) || self.name(end).is_some();
        let end = std::iter::successors(reader(&node), reader).take(MAX_STEPS).find(is_end);
        let pin = end.filter(|&end| nodes[end].role == Role::Pin).and_then(|end| self.place_of_terminal(end));
        let driven = end.filter(|&end| self.template_of(end).0 == scope).and_then(|end| self.name(end));
        let read = self.name(source).filter(|_| nodes[node].role == Role::Read);
        match (pin, read, driven) {
            (Some(pin), ..) => Place { subject: format!("the logic on {}", pin.subject), ..pin },
            (_, Some(name), _) => Place { scope, pos, subject: format!("the `{name}` that this statement reads") },
            (_, _, Some(name)) => Place { scope, pos, subject: format!("a gate behind `{name}`") },
            _ if nodes[node].role == Role::Net => Place { scope, pos, subject: "a bit that is stored here".into() },
            _ => Place { scope, pos, subject: "a gate of this statement".into() },
        }
    }

    fn place_of_terminal(&self, node: usize) -> Option<Place> {
        let (question, (scope, index)) = (self.circuit.question, self.terminal(node)?);
        let instance = question.flattened.hierarchy.instance(question.design, scope)?;
        let (word, direction) = match self.circuit.nodes[node].role {
            Role::Pin => ("input", Direction::Input),
            _ => ("output", Direction::Output),
        };
        let port = module_of(question, scope).port_bit_name(direction, index);
        let name = module_of(question, self.written_in(node)).text(instance.name);
        Some(Place { scope, pos: instance.pos, subject: format!("{word} `{port}` of `{name}`") })
    }
}
