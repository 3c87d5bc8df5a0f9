//! What the user is told when a limit ends a run, in whatever stage.

use crate::report::{Reason, Unknown};
use sumcarry_source::Stop;

pub(crate) const SMALLER: &str =
    "Try a narrower instance of the same design, by a parameter: a fault shows at any width.";
pub(crate) const PARTS: &str = "Verify the parts one at a time, each as the top module.";

/// `doing` ends the sentence "The time ran out while ...".
pub(crate) fn unknown(stop: Stop, seconds: f64, doing: &str) -> Unknown {
    match stop {
        Stop::Time | Stop::Fuel => Unknown {
            reason: Reason::Time,
            message: format!("The time limit of {seconds} s ran out while {doing}."),
            advice: vec!["Raise the time limit.".into(), SMALLER.into()],
            left: None,
        },
        Stop::Memory => Unknown {
            reason: Reason::Memory,
            message: format!("The design outgrew the memory of a browser tab while {doing}."),
            advice: vec![SMALLER.into(), PARTS.into()],
            left: None,
        },
    }
}

/// The search has found a failure, but no run that leads to it.
pub(crate) fn unreachable() -> Unknown {
    let message = "The claims fail from a state that may be unreachable: no run from reset to it was found, and no \
        invariant that rules it out.";
    let advice = "Assume what holds when an operation starts, such as `assume ready@0`, or the value of a register by its \
        path. Or prove the first operation alone, with `assume rst@0 == 1` in place of `initially`.";
    Unknown { reason: Reason::Unreachable, message: message.into(), advice: vec![advice.into()], left: None }
}

pub(crate) fn without_reset() -> Unknown {
    let message = "An assertion fails if the design starts from arbitrary register values, but no run from reset was \
        found that breaks one.";
    let advice = "Say how a run begins, as in `initially rst == 1; assertions`.";
    Unknown { reason: Reason::Unreachable, message: message.into(), advice: vec![advice.into()], left: None }
}
