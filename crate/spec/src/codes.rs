//! The code of every diagnostic about a specification.

pub const SYNTAX: &str = "spec-syntax";
pub const UNKNOWN_NAME: &str = "spec-unknown-name";
/// An index outside the declared range, or against its direction.
pub const INDEX: &str = "spec-index";
pub const NOT_CONSTANT: &str = "spec-not-constant";
/// A shift or power whose right side may be negative.
pub const NEGATIVE: &str = "spec-negative";
/// A divisor that can be 0 where the result is used.
pub const ZERO_DIVISOR: &str = "spec-zero-divisor";
/// An expression without a width, where one is needed.
pub const NO_WIDTH: &str = "spec-no-width";
pub const CYCLE: &str = "spec-cycle";
/// Nothing is claimed about any output.
pub const VACUOUS: &str = "spec-vacuous";
/// A second module whose ports do not fit the design's.
pub const REFERENCE: &str = "spec-reference";
pub const LIMIT: &str = "spec-limit";
/// A warning: the text is legal, but likely not what was meant.
pub const SUSPICIOUS: &str = "spec-suspicious";
/// A `clock` statement that names no input, or a clock that is read as a value.
pub const CLOCK: &str = "spec-clock";
/// A warning: an input keeps one value in every cycle, and that looks like an accident.
pub const HELD: &str = "spec-held";
/// A warning: a condition is the same on every input.
pub const CONSTANT: &str = "spec-constant";
/// A warning: a claim is true whatever the design does.
pub const IMPLIED: &str = "spec-implied";
/// A warning: the `&&` of `a = x && y` is part of the value, and joins no second claim.
pub const CONJUNCT: &str = "spec-conjunct";
/// A warning: an assumption reads a signal that the design computes inside, and so may hide a fault there.
pub const INNER_ASSUMPTION: &str = "spec-inner-assumption";
/// A warning: the ports of a second module are paired with the design's by their order.
pub const POSITION: &str = "spec-position";
