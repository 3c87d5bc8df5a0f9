//! The code of every diagnostic that the engine adds to those of the front end and the specification.

pub const BAD_REQUEST: &str = "bad-request";
/// There is no module that could be the top, or none of the given name.
pub const NO_TOP: &str = "no-top";
/// No specification was given, and none can be guessed.
pub const NO_SPEC: &str = "no-spec";
/// A guess that leaves an output out or goes against a declared sign, or a `// spec:` comment that is not used.
pub const SPEC_CHOICE: &str = "spec-choice";
pub const CONTRADICTION: &str = "contradictory-assumptions";
/// The design's clocks may not tick as the model has them: see `docs/clocks.md`.
pub const CLOCKING: &str = "clocking";
/// What a register takes depends on the order in which a simulator runs two blocks.
pub const RACE: &str = "race";
/// A claim about a register that names no cycle.
pub const NEEDS_CYCLE: &str = "needs-cycle";
/// A place where an `x` or `z` arises.
pub const UNDEFINED: &str = "undefined-value";
