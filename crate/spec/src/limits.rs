//! Limits on a specification. They keep its compilation short and inside the memory of a tab.

use crate::codes;
use sumcarry_source::{Diagnostic, Pos};

/// After each statement is repeated for the cycles of its ranges.
pub const MAX_TOKENS: usize = 1 << 20;
/// Brackets, unary operators and `?:`, one inside another.
pub const MAX_NESTING: usize = 300;
/// The bits of any one value.
pub const MAX_WIDTH: usize = 1 << 17;
pub const MAX_CYCLE: u32 = 10_000;
/// The bits of all values and the terms of all polynomials together.
pub const MAX_WORK: usize = 1 << 24;
/// The terms of one sum of products, once it is multiplied out.
pub const MAX_TERMS: usize = 1 << 14;
/// The one-bit products of all arithmetic together. A 1024x1024 product has a million.
pub const MAX_PARTIAL_PRODUCTS: u64 = 1 << 27;
/// The characters of an expression that a report quotes.
pub const MAX_QUOTED: usize = 120;
/// The signals inside the design that one specification reads.
pub const MAX_PATHS: usize = 1024;
pub const MAX_ERRORS: usize = 20;
/// An input of at most this many bits is taken for a mode, and a wider one for an operand.
pub const MAX_MODE_WIDTH: usize = 3;

/// A limit that was passed, as the end of the sentence "The specification ...".
#[derive(Clone, Copy, Debug)]
pub struct TooLarge(pub(crate) &'static str);

impl TooLarge {
    pub(crate) const WIDTH: TooLarge = TooLarge("has a value of more than 131072 bits here");
    pub(crate) const WORK: TooLarge = TooLarge("is too large");

    pub(crate) fn at(self, pos: Pos) -> Diagnostic {
        Diagnostic::error(codes::LIMIT, pos, format!("the specification {}", self.0))
    }
}
