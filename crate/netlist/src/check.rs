//! The `assert` and `assume` statements of a design, as outputs of its top module.

use sumcarry_source::Pos;

/// When a check is made, and so when its outputs are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sampling {
    /// In an `initial` block. Its outputs are logic, and count in the first cycle alone.
    First,
    /// Whenever the logic has settled. Its outputs are logic, and are read like any others.
    Settled,
    /// On an edge. Its outputs are registers on that edge, and are read at the end of the cycle.
    Clocked,
}

/// One statement in one instance.
#[derive(Clone, Debug)]
pub struct Check {
    /// Its label with the path of its instance, such as `u1.a_product`; without a label, `assert at line 12`.
    pub name: String,
    pub pos: Pos,
    pub is_assumption: bool,
    pub sampling: Sampling,
    /// A port of the top, of one bit: 0 in just the cycles in which the statement is found to fail.
    pub holds: usize,
    /// Another: 1 in the cycles in which its condition arises, so that it asks anything of the design.
    pub arises: usize,
    /// The cycles that it looks back, through `##` and `$past`.
    pub depth: u32,
    /// A third, if it has a `disable iff`: 1 in the cycles in which that holds. It is logic, whatever the sampling.
    pub disabled: Option<usize>,
}
