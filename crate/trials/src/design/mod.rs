//! A random multiplier, as source text.
//!
//! A [datapath](pipeline), an [iteration](iterative) or a [unit](unit) asks for [products](product) and
//! [registers](registers), which ask for [clocks](clocks) and [macros](files). Each part makes its own choices, so they
//! meet in every combination.
//! No part knows whether the whole is right: only Icarus says that.

mod assertions;
mod builder;
mod clocks;
mod files;
mod iterative;
mod pipeline;
mod product;
mod protocol;
mod registers;
mod statement;
mod unit;

use crate::choices::Choices;
use crate::claims::Property;
use builder::Builder;
use std::collections::BTreeSet;

/// Follows each global name in a text: those of modules, macros and files. It is replaced by a suffix that keeps the
/// designs of one simulation apart, or by nothing.
const SUFFIX: &str = "§";
/// Marks a line that Icarus does not get.
const ENGINE_ONLY: &str = "¶";
pub const TOP: &str = "mul";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Clock,
    Operand,
    /// A pin that lets the design work while it is at this level.
    Control(u32),
    /// A reset that is inactive at this level.
    Reset(u32),
    /// Says that the operands are there.
    Start,
    /// Says that the result may go.
    Accept,
    /// A pin whose edges clock a register, but which does not tick.
    Strobe,
    Result,
    /// Says that the result is there.
    Done,
    /// At this level it says that a start would be taken.
    Idle(u32),
    /// An output that no claim needs.
    Status,
    /// No port, but a register that the specification reads by its path.
    Inner,
}

#[derive(Clone, Debug)]
pub struct Port {
    pub name: &'static str,
    pub width: u32,
    pub signed: bool,
    pub role: Role,
}

impl Port {
    pub fn is_output(&self) -> bool {
        matches!(self.role, Role::Result | Role::Done | Role::Idle(_) | Role::Status | Role::Inner)
    }

    /// Whether it is an input that takes a value in each cycle.
    pub fn is_driven(&self) -> bool {
        !self.is_output() && self.role != Role::Clock
    }
}

#[derive(Clone, Debug)]
pub struct Register {
    /// Below the top module.
    pub path: String,
    pub width: u32,
    pub initial: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct File {
    pub name: String,
    pub text: String,
}

pub struct Design {
    pub choices: Choices,
    files: Vec<File>,
    pub ports: Vec<Port>,
    pub registers: Vec<Register>,
    /// What a right design of this shape does, as a specification.
    pub meant: String,
    /// The same after any past and a rest.
    pub meant_always: String,
    /// Its own assertions and assumptions.
    pub properties: Vec<Property>,
    /// What the engine is asked to prove. It need not be true.
    pub spec: Option<String>,
    /// Whether `spec` stands in the text, so that the request has none.
    pub spec_is_comment: bool,
    pub names_top: bool,
    /// The rows of the table that it counts in.
    pub kinds: BTreeSet<&'static str>,
}

impl Design {
    pub fn draw(choices: Choices) -> Design {
        let mut builder = Builder::new(choices);
        let is_over_time = builder.choices.percent("over time", 20);
        let shape = match is_over_time {
            false => builder.choices.weighted("shape", &[(22, 0), (48, 1), (12, 2), (18, 3)]),
            true => builder.choices.weighted("shape over time", &[(13, 4), (2, 1), (3, 2), (2, 3)]),
        };
        let timing = match shape {
            0 => pipeline::combinational(&mut builder),
            1 => pipeline::pipeline(&mut builder, false),
            2 => pipeline::pipeline(&mut builder, true),
            3 => iterative::iterative(&mut builder),
            _ => unit::unit(&mut builder),
        };
        let (meant, meant_always) = (statement::meant(&builder, &timing), statement::meant_always(&builder, &timing));
        let has_spec = !builder.choices.percent(
            "no spec",
            if is_over_time {
                12
            } else if shape < 2 {
                25
            } else {
                55
            },
        );
        let spec = has_spec.then(|| match is_over_time {
            false => statement::asked(&mut builder, &timing),
            true if builder.choices.percent("has assertions", 45) => assertions::asked(&mut builder, &timing),
            true => protocol::asked(&mut builder, &timing),
        });
        builder.kinds.insert(if has_spec { "spec: given" } else { "spec: guessed" });
        let spec_is_comment = has_spec && builder.choices.percent("spec in a comment", 10);
        let names_top = !builder.choices.percent("no top", 40);
        let inner = builder.ports.pop_if(|port| port.role == Role::Inner);
        let files = builder.finish(spec.as_deref().filter(|_| spec_is_comment));
        builder.ports.extend(inner);
        let Builder { choices, ports, registers, kinds, properties, .. } = builder;
        Design {
            choices,
            files,
            ports,
            registers,
            meant,
            meant_always,
            properties,
            spec,
            spec_is_comment,
            names_top,
            kinds,
        }
    }

    /// What the engine is given, in its order.
    pub fn files(&self) -> Vec<File> {
        let named = |file: &File| File {
            name: file.name.replace(SUFFIX, ""),
            text: file.text.replace(SUFFIX, "").replace(ENGINE_ONLY, ""),
        };
        self.files.iter().map(named).collect()
    }

    /// What Icarus is given, in the same order: all but the assertions, most of which it cannot read.
    pub fn simulated_files(&self, suffix: &str) -> Vec<File> {
        let named = |file: &File| {
            let text: String = file.text.split_inclusive('\n').filter(|line| !line.contains(ENGINE_ONLY)).collect();
            File { name: file.name.replace(SUFFIX, suffix), text: text.replace(SUFFIX, suffix) }
        };
        self.files.iter().map(named).collect()
    }

    /// The specification of the request.
    pub fn spec_argument(&self) -> Option<&str> {
        self.spec.as_deref().filter(|_| !self.spec_is_comment)
    }
}
