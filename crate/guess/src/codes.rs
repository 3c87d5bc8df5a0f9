//! The code of every diagnostic about a guess.

/// A guess that leaves an output out or goes against a declared sign, or a `// spec:` comment that is not used.
pub const SPEC_CHOICE: &str = "spec-choice";
/// The design's clocks may not tick as the model has them: see `docs/clocks.md`.
pub const CLOCKING: &str = "clocking";
/// The guess fits, but is not the formula that the ports promise.
pub const GUESS_UNUSUAL: &str = "guess-unusual";
/// The guess fits only some values of a control, or a control does not do what its name says.
pub const GUESS_MODE: &str = "guess-mode";
/// A flag such as `done` disagrees with the cycle in which the result is right.
pub const GUESS_HANDSHAKE: &str = "guess-handshake";
/// The guess fits only with the operands held, only for a moment, or only the first time.
pub const GUESS_PROTOCOL: &str = "guess-protocol";
