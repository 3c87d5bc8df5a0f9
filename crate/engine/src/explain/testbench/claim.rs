//! The check of one claim. Most compare some bits of the outputs with a number. Any other is worked out in the
//! testbench, with one signed variable for each value that depends on an output.

use super::{Writer, literal, select};
use crate::explain::trace::WrongClaim;
use std::collections::{BTreeMap, BTreeSet};
use sumcarry_netlist::Direction;
use sumcarry_spec::{Bitwise, Equation, Id, Kind};

const MAX_LEFT_SIDE_DEPTH: usize = 16;

/// A bit of the left side of a claim.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Constant(bool),
    Port { port: usize, cycle: u32, bit: usize },
}

impl Writer<'_> {
    pub(super) fn check(&mut self, wrong: &WrongClaim) {
        let claim = &self.trace.subject.specification.claims[wrong.index];
        let label = wrong.label.replace('\\', "\\\\").replace('"', "\\\"").replace('%', "%%");
        let wired = self.left_side(claim.left, claim.width).filter(|_| !self.is_evaluated(claim));
        let is_block = wired.is_none();
        let [left, right] = match wired {
            Some(left) => [left, literal(&wrong.expected)],
            None => self.evaluation(claim, wrong.index),
        };
        let (depth, differs) = match is_block {
            true => (3, format!("({left} ^ {right}) !== 0")),
            false => (2, format!("{left} !== {right}")),
        };
        self.line(depth, format!("if ({differs}) begin"));
        self.line(depth + 1, format!("$display(\"{label} is %h, but should be %h\", {left}, {right});"));
        self.line(depth + 1, format!("{} = 1;", self.unique("failed")));
        (2..=depth).rev().for_each(|depth| self.line(depth, "end".into()));
    }

    /// The right side of a claim with `=` is taken as it is on this input, unless it reads an inner signal.
    pub(super) fn is_evaluated(&self, claim: &Equation) -> bool {
        let may_be_mended = |&(port, _): &(usize, u32)| {
            self.is_output(port) && (claim.asserted.is_some() || self.trace.subject.design.probes.contains(&port))
        };
        self.left_side(claim.left, claim.width).is_none() || self.trace.ports_in(claim.right).iter().any(may_be_mended)
    }

    fn is_output(&self, port: usize) -> bool {
        self.ports.get(port).is_some_and(|port| port.direction == Direction::Output)
    }

    /// Opens a block that works out both sides, and returns their claimed bits.
    fn evaluation(&mut self, claim: &Equation, number: usize) -> [String; 2] {
        let (graph, values) = (&self.trace.subject.specification.graph, self.trace.node_values());
        let (mut open, mut nodes) = (vec![claim.left, claim.right], BTreeSet::new());
        while let Some(id) = open.pop() {
            if nodes.insert(id) {
                open.extend(graph.operands(id));
            }
        }
        let width_of = |id: Id| {
            let least = if id == claim.left || id == claim.right { claim.width } else { 1 };
            least.max(graph.range(id).width() + 1)
        };
        let number_of = |id: Id| literal(&values.bits(id, width_of(id))).replace('\'', "'s");
        let (mut names, mut steps) = (BTreeMap::<Id, String>::new(), Vec::new());
        self.line(2, format!("begin : {}", self.unique(&format!("claim_{number}"))));
        for id in nodes {
            let varies = match *graph.kind(id) {
                Kind::Port { port, .. } => self.is_output(port),
                _ => graph.operands(id).iter().any(|operand| names.contains_key(operand)),
            };
            if varies {
                let name = self.unique(&format!("v{}", names.len()));
                let of = |id: Id| names.get(&id).cloned().unwrap_or_else(|| number_of(id));
                steps.push(format!("{name} = {};", self.operation(graph.kind(id), &of)));
                self.line(3, format!("reg signed [{}:0] {name};", width_of(id) - 1));
                names.insert(id, name);
            }
        }
        steps.into_iter().for_each(|step| self.line(3, step));
        [claim.left, claim.right].map(|side| match names.get(&side) {
            Some(name) => format!("{name}[{}:0]", claim.width - 1),
            None => literal(&values.bits(side, claim.width)),
        })
    }

    /// Every operand is signed, so Verilog extends each to the width of the result, which holds every value.
    fn operation(&self, kind: &Kind, of: &dyn Fn(Id) -> String) -> String {
        let power = |exponent: usize| format!("({}'sd1 <<< {exponent})", exponent + 2);
        let low_bits = |text: String, width: usize| format!("({text} & ({} - 1))", power(width));
        let between = |a: Id, operator: &str, b: Id| format!("{} {operator} {}", of(a), of(b));
        match *kind {
            Kind::Port { port, cycle, .. } => self.sample(port, cycle),
            Kind::Slice { of: whole, low, width, signed } => {
                let bits = low_bits(format!("({} >>> {low})", of(whole)), width);
                if signed { format!("({bits} ^ {0}) - {0}", power(width - 1)) } else { bits }
            }
            Kind::Concatenation(ref parts) => {
                let mut low = 0;
                let placed = parts.iter().map(|&(part, width)| {
                    low += width;
                    format!("({} <<< {})", low_bits(of(part), width), low - width)
                });
                placed.collect::<Vec<_>>().join(" | ")
            }
            Kind::Sum(ref terms) => terms.iter().map(|&term| of(term)).collect::<Vec<_>>().join(" + "),
            Kind::Product(a, b) => between(a, "*", b),
            Kind::Quotient(a, b) => format!("{} == 0 ? 0 : {}", of(b), between(a, "/", b)),
            Kind::Negation(a) => format!("-{}", of(a)),
            Kind::Inverse(a) => format!("~{}", of(a)),
            Kind::Bitwise(Bitwise::And, a, b) => between(a, "&", b),
            Kind::Bitwise(Bitwise::Or, a, b) => between(a, "|", b),
            Kind::Bitwise(Bitwise::Xor, a, b) => between(a, "^", b),
            Kind::ShiftLeft(a, by) => between(a, "<<<", by),
            Kind::ShiftRight(a, by) => between(a, ">>>", by),
            Kind::Less(a, b) => between(a, "<", b),
            Kind::Equal(a, b) => between(a, "==", b),
            Kind::Choice(condition, then, otherwise) => {
                format!("{} ? {}", of(condition), between(then, ":", otherwise))
            }
            Kind::Constant(_) => unreachable!("a constant depends on no output"),
        }
    }

    /// Verilog of exactly this width, for a left side that is wiring or a sum of wiring.
    fn left_side(&self, id: Id, width: usize) -> Option<String> {
        let addends = match self.trace.subject.specification.graph.kind(id) {
            Kind::Sum(addends) => &addends[..],
            _ => &[id],
        };
        let wired = |&addend: &Id| {
            (0..width).map(|bit| self.source(addend, bit, MAX_LEFT_SIDE_DEPTH)).collect::<Option<Vec<Source>>>()
        };
        let texts =
            addends.iter().map(|addend| Some(self.concatenation(&wired(addend)?))).collect::<Option<Vec<String>>>()?;
        Some(texts.join(" + "))
    }

    fn source(&self, id: Id, mut bit: usize, depth: usize) -> Option<Source> {
        let (depth, zero) = (depth.checked_sub(1)?, Some(Source::Constant(false)));
        match *self.trace.subject.specification.graph.kind(id) {
            Kind::Constant(ref value) => Some(Source::Constant(value.bit(bit as u64))),
            Kind::Port { width, .. } | Kind::Slice { width, signed: false, .. } if bit >= width => zero,
            Kind::Port { port, cycle, .. } => (port < self.ports.len()).then_some(Source::Port { port, cycle, bit }),
            Kind::Slice { of, low, width, .. } => self.source(of, low + bit.min(width - 1), depth),
            Kind::Concatenation(ref parts) => {
                for &(part, width) in parts {
                    let Some(beyond) = bit.checked_sub(width) else { return self.source(part, bit, depth) };
                    bit = beyond;
                }
                zero
            }
            _ => None,
        }
    }

    fn concatenation(&self, sources: &[Source]) -> String {
        let runs = sources.chunk_by(|&low, &high| match low {
            Source::Constant(_) => matches!(high, Source::Constant(_)),
            Source::Port { port, cycle, bit } => high == Source::Port { port, cycle, bit: bit + 1 },
        });
        let text = |run: &[Source]| match run[0] {
            Source::Constant(_) => {
                literal(&run.iter().map(|&bit| bit == Source::Constant(true)).collect::<Vec<bool>>())
            }
            Source::Port { port, cycle, bit } => {
                select(&self.sample(port, cycle), self.ports[port].width as usize, bit, run.len())
            }
        };
        match &runs.rev().map(text).collect::<Vec<String>>()[..] {
            [only] => only.clone(),
            parts => format!("{{{}}}", parts.join(", ")),
        }
    }
}
