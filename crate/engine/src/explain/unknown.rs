//! Why there is no verdict, and what to try.

use crate::Subject;
use crate::report::{Reason, Report, Unknown};
use crate::stopped::{self, PARTS, SMALLER};
use sumcarry_source::Stop;

/// The prover gave up. The report already has the bits that it proved.
#[inline(never)]
pub(crate) fn undecided(subject: &Subject, stop: Option<Stop>, seconds: f64, report: &Report) -> Unknown {
    let mut unknown = match stop {
        Some(stop) => stopped::unknown(stop, seconds, "looking for a proof"),
        None => Unknown {
            reason: Reason::TermsDiffer,
            message: "The design and the specification did not come to the same form.".into(),
            advice: vec![SMALLER.into()],
            left: None,
        },
    };
    let total: usize = report.claims.iter().map(|claim| claim.width).sum();
    let proved: usize =
        report.claims.iter().flat_map(|claim| &claim.proved_bits).map(|[low, high]| high - low + 1).sum();
    unknown.message += &format!(" No failing input was found, and {proved} of {total} claimed bits are proved.");
    if subject.flattened.hierarchy.scopes.len() == 1 {
        unknown.advice.push("If this is a synthesised netlist, verify it before logic optimisation, or with its adders kept as modules.".into());
    } else if unknown.reason != Reason::Memory {
        unknown.advice.push(PARTS.into());
    }
    let is_pin = |port: &&sumcarry_netlist::Port| {
        port.direction == sumcarry_netlist::Direction::Input && port.width <= 3 && !subject.is_clock(port)
    };
    if let Some(pin) = subject.ports().iter().find(is_pin).filter(|_| subject.specification.assumptions.is_empty()) {
        unknown.advice.push(format!("Prove one mode at a time, as in `assume {} == 0`.", pin.name));
    }
    unknown
}

pub(super) fn unconfirmed() -> Unknown {
    internal("The prover proposed a failing input, but the design is right on it.")
}

pub(crate) fn incomplete() -> Unknown {
    internal("The parts of the proof do not add up to the whole statement.")
}

fn internal(what: &str) -> Unknown {
    Unknown {
        reason: Reason::Internal,
        message: format!("{what} This is a fault in Sumcarry."),
        advice: vec!["Please report it, with the design and the specification.".into()],
        left: None,
    }
}
