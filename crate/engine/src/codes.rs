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
/// The guess fits, but is not the formula that the ports promise.
pub const GUESS_UNUSUAL: &str = "guess-unusual";
/// The guess fits only some values of a control, or a control does not do what its name says.
pub const GUESS_MODE: &str = "guess-mode";
/// A flag such as `done` disagrees with the cycle in which the result is right.
pub const GUESS_HANDSHAKE: &str = "guess-handshake";
/// The guess fits only with the operands held, only for a moment, or only the first time.
pub const GUESS_PROTOCOL: &str = "guess-protocol";
/// A module that only a testbench connects to the top.
pub const LEFT_OUT: &str = "module-left-out";
/// A parameter of the top whose default is a placeholder, or is not the value that the rest of the text uses.
pub const DEFAULT_PARAMETER: &str = "default-parameter";
