//! Assertions, as they are kept when a specification asks for them.

use super::{ExprId, Item};
use crate::symbol::Symbol;
use sumcarry_source::{Diagnostic, Pos};

/// The defaults of a scope are among its definitions, as properties with these names.
pub const DEFAULT_CLOCK: &str = "default clocking";
pub const DEFAULT_DISABLE: &str = "default disable iff";

pub struct Assertion {
    pub label: Option<Symbol>,
    /// `assert`, `assume` or `restrict`.
    pub keyword: Symbol,
    pub is_concurrent: bool,
    /// That of an immediate assertion is a [`Form::Boolean`].
    pub property: Property,
}

/// A property or a sequence.
pub struct Property {
    pub pos: Pos,
    pub form: Form,
}

/// The least and the greatest of a number of cycles.
pub type Cycles = (ExprId, ExprId);

pub enum Form {
    /// An expression, or the use of a named property or sequence.
    Boolean(ExprId),
    /// `@(posedge clock) property`. For `negedge` the expression is inverted.
    Clocked(ExprId, Box<Property>),
    Disabled(ExprId, Box<Property>),
    Not(Box<Property>),
    Repeat(Cycles, Box<Property>),
    Join(Junction<Cycles>, Box<[Property; 2]>),
    /// The body of a declaration that cannot be read. It is an error only if it is used.
    Unread(Box<Diagnostic>),
}

#[derive(Clone, Copy)]
pub enum Junction<Cycles> {
    /// `##`
    Delay(Cycles),
    Throughout,
    And,
    Or,
    /// `|->` with 0, or `|=>` with 1.
    Implies(usize),
}

pub struct Bind {
    pub target: Symbol,
    pub pos: Pos,
    pub instances: Vec<Item>,
    /// They belong to the target, wherever the `bind` stands.
    pub diagnostics: Vec<Diagnostic>,
}

pub fn is_sampled_function(name: &str) -> bool {
    matches!(name, "$past" | "$rose" | "$fell" | "$stable" | "$changed" | "$sampled")
}
