//! An `x` or `z` that reaches a claim: no proof, and no input that is known to break it either.

use super::trace::{Trace, hex};
use crate::codes;
use crate::draft::Draft;
use crate::report::{Reason, Unknown};
use sumcarry_netlist::{Lit, Undefined, UndefinedSource};
use sumcarry_source::{Diagnostic, Order, Pos};

const MAX_SOURCES_SHOWN: usize = 4;
const MAX_INPUTS_SHOWN: usize = 8;

pub(super) fn report(trace: &Trace, draft: &mut Draft) {
    let (subject, sources) = (trace.subject, active_sources(trace));
    let bit = undefined_bit(trace);
    let what = match bit {
        Some((claim, bit)) => {
            format!("An x or z reaches bit {bit} of the claim about {}", subject.specification.claims[claim].label)
        }
        None => "A claim fails where an x or z leaves an assumption open,".to_owned(),
    };
    let mut advice: Vec<String> = sources.iter().map(|source| cause(source.cause).1.to_owned()).collect();
    advice.dedup();
    advice.push("If this input cannot occur, rule it out with `assume`.".to_owned());
    mark(trace, &sources, draft);
    draft.give_up(Unknown {
        reason: Reason::Undefined,
        message: format!("{what} when {}.", inputs_text(trace)),
        advice,
        left: None,
    });
}

/// Beside a refutation, says where the undefined bits among the claimed ones come from.
pub(super) fn mark_sources(trace: &Trace, draft: &mut Draft) {
    if undefined_bit(trace).is_some() {
        mark(trace, &active_sources(trace), draft);
    }
}

fn undefined_bit(trace: &Trace) -> Option<(usize, usize)> {
    let mut claims = trace.subject.problem.claims.iter().enumerate();
    claims
        .find_map(|(index, claim)| Some((index, claim.undefined.iter().position(|&lit| trace.simulation.bit(lit, 0))?)))
}

/// The places that make an `x` on this input, one for each place in the text. Flattening does not record which of
/// them gets through, so those that are most often harmless come last.
fn active_sources(trace: &Trace) -> Vec<UndefinedSource> {
    let flattened = &trace.subject.flattened;
    let mut active: Vec<UndefinedSource> =
        flattened.undefined_sources.iter().filter(|source| trace.simulation.bit(source.when, 0)).copied().collect();
    active.order_by_key(|source| (source.cause == Undefined::Literal, source.when == Lit::TRUE));
    let mut seen = rustc_hash::FxHashSet::default();
    active.retain(|source| seen.insert((pos_of(trace, source), source.cause)));
    active
}

fn pos_of(trace: &Trace, source: &UndefinedSource) -> Pos {
    trace.subject.flattened.hierarchy.pos(&trace.subject.design, source.origin)
}

fn mark(trace: &Trace, sources: &[UndefinedSource], draft: &mut Draft) {
    for source in sources.iter().take(MAX_SOURCES_SHOWN) {
        let (what, help) = cause(source.cause);
        let name =
            trace.subject.signal_name(source.origin).map_or("a signal here".to_owned(), |name| format!("`{name}`"));
        let message = format!("{name} {what}; an x or z reaches a claim when {}", inputs_text(trace));
        draft.diagnostics.push(Diagnostic::warning(codes::UNDEFINED, pos_of(trace, source), message).with_help(help));
    }
}

/// What happens to a signal, and what to do about it.
fn cause(cause: Undefined) -> (&'static str, &'static str) {
    match cause {
        Undefined::Literal => ("is given an x", "Assign 0 or 1 in place of the x."),
        Undefined::Floating => ("floats", "Drive the net on every input."),
        Undefined::Undriven => ("has no driver", "Drive the net, or check its name and its index."),
        Undefined::OpenPin => ("comes from a pin that is left open", "Connect the pin, to a constant if need be."),
        Undefined::OutOfRange => ("is selected from outside its range", "Keep the index inside the declared range."),
        Undefined::DivisionByZero => ("is divided by zero", "Give the case of a zero divisor a value."),
        Undefined::Unassigned => ("is read before it is assigned", "Assign the variable first, on every path."),
        Undefined::Conflict => ("has two drivers that disagree", "Leave the net one driver."),
        Undefined::Latch => {
            ("is a latch that holds no known value", "Assign the variable on every path: add an `else` or a `default`.")
        }
        Undefined::Loop => ("is on a combinational loop", "Break the loop."),
        Undefined::State => {
            ("is a register whose value is not known", "Name the cycles in the specification, with `@`.")
        }
        Undefined::Race => (
            "takes data that changes in the instant of its clock's edge",
            "Clock the register straight from the clock input, with an enable.",
        ),
        Undefined::Glitch => (
            "has a clock that may glitch, since several signals behind it change at once",
            "Gate the clock through a latch, or use an enable in place of the gate.",
        ),
        Undefined::Ripple => (
            "is read after a longer chain of registers has clocked one another than is followed",
            "Clock the registers straight from the clock input, with enables.",
        ),
        Undefined::AsynchronousLoad => (
            "is loaded asynchronously with a signal, which hardware follows and a simulator takes only on an edge",
            "Reset it to a constant, and load the signal on the clock's edge.",
        ),
        Undefined::ClockLevel => (
            "follows a clock, and so has no one value in a cycle",
            "To read it while the clock is low, name the clock in the specification, as in `clock clk`.",
        ),
    }
}

fn inputs_text(trace: &Trace) -> String {
    let all = trace.input_values();
    let set: Vec<_> = all.iter().filter(|input| all.len() <= MAX_INPUTS_SHOWN || input.2.contains(&true)).collect();
    let shown: Vec<String> =
        set.iter().take(MAX_INPUTS_SHOWN).map(|(key, _, bits)| format!("{key} = 0x{}", hex(bits))).collect();
    match (&shown[..], set.len()) {
        ([], _) => "every input is 0".to_owned(),
        (_, count) if count > shown.len() => shown.join(", ") + " and so on",
        (_, count) if count < all.len() => shown.join(", ") + " and the other inputs are 0",
        _ => shown.join(", "),
    }
}
