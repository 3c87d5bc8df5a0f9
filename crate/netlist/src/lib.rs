//! Bit-level circuits. A front end fills a [`Design`] with templates; a [`Flattener`] turns those into a [`Netlist`];
//! a specification adds its own gates and makes a [`Problem`].

mod check;
mod clocking;
mod cone;
mod design;
mod flatten;
mod graph;
mod hierarchy;
mod hypothesis;
mod lemma;
pub mod limits;
mod lit;
mod problem;
mod random;
mod rebuild;
pub mod simulate;
mod statement;
mod system;
mod word;

pub use check::{Check, Sampling};
pub use clocking::{Clocking, Doubt, Edges, clock_inputs, doubts, registered_outputs};
pub use cone::SmallCone;
pub use design::{Design, Dimension, Direction, Instance, Latch, Module, Name, Op, Port, Register, Signal, Undefined};
pub use flatten::{
    Bit, Flattened, Flattener, InputMeaning, Schedule, UndefinedSource, flatten_module, module_function,
};
pub use graph::{Gate, Netlist, Origin};
pub use hierarchy::{Hierarchy, Scope};
pub use lemma::Lemma;
pub use lit::Lit;
pub use problem::{Claim, Problem};
pub use random::Random;
pub use rebuild::{Renumbering, Replacements, Words};
pub use simulate::{Block, Simulation, variable_pattern};
pub use statement::{Conditions, Mode, Statement};
pub use system::{Cycle, Induction, Invariant, System};
pub use word::{Adders, Division, Operand, Product, Word};
