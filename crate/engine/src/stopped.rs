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
