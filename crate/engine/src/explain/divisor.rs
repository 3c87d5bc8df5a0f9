//! An input on which the specification divides by 0.

use super::simplify::simplify;
use super::trace::{Trace, hex};
use crate::Subject;
use sumcarry_netlist::Simulation;
use sumcarry_source::{Budget, Diagnostic};
use sumcarry_spec::codes;

const MAX_LISTED: usize = 12;

#[inline(never)]
pub(crate) fn zero_divisor(subject: &Subject, mut inputs: Vec<bool>, budget: &Budget) -> Diagnostic {
    let netlist = &subject.problem.netlist;
    simplify(netlist, &[subject.divides_by_zero], &mut inputs, budget);
    let simulation = Simulation::of(netlist, &inputs);
    let message = match &listed_values(&Trace::new(subject, &inputs, &simulation, budget))[..] {
        "" => "this divides by 0".to_owned(),
        values => format!("this divides by 0 when {values}"),
    };
    let number = subject.fault.iter().rev().fold(0, |number, &bit| 2 * number + usize::from(simulation.bit(bit, 0)));
    Diagnostic::error(codes::ZERO_DIVISOR, subject.specification.divisions[number.max(1) - 1], message).with_help(
        "Rule that out with `assume d != 0`, or say what the result is then, as in `q = d == 0 ? -1 : a / d`.",
    )
}

/// The ports that divisors and their guards read, and then the other inputs: `d = 0x0, a = 0x3`.
fn listed_values(trace: &Trace) -> String {
    let (subject, specification) = (trace.subject, &trace.subject.specification);
    let deciding = specification.graph.port_bits(specification.fault);
    let mut values: Vec<(String, Vec<bool>)> = Vec::new();
    for read in &subject.reads {
        if deciding.iter().any(|bits| (bits.0, bits.1) == (read.port, read.cycle)) {
            let key = trace.key(read.port, read.cycle);
            values.push((key, read.bits.iter().map(|bit| trace.simulation.bit(bit.value, 0)).collect()));
        }
    }
    for (key, _, bits) in trace.input_values() {
        if values.len() <= MAX_LISTED && values.iter().all(|known| known.0 != key) {
            values.push((key, bits));
        }
    }
    let listed = values.iter().take(MAX_LISTED).map(|(key, bits)| format!("{key} = 0x{}", hex(bits)));
    listed.chain((values.len() > MAX_LISTED).then(|| "...".into())).collect::<Vec<_>>().join(", ")
}
