//! `assert condition`, as claims. The prover is at its best on an equation with the outputs on the left, so a condition
//! is taken apart by these rules, each of which keeps its meaning:
//!
//! | asserted | claimed |
//! | --- | --- |
//! | `x && y` | `x`, and `y` |
//! | `g \|\| x`, `g ? x : y` | `x` under a guard, and `y` under the opposite one |
//! | `!x` | the same rules, with their opposites |
//! | `x == y`, under the guard `g` | `g ? x : 0 = g ? y : 0`, at a width that holds every value of both |
//! | `p - x == y`, where only `p` reads an output | `p == x + y` |
//! | `abs(x - y) == 0`, `(x ^ y) == 0` | `x == y` |
//! | `(x - y) % 2**k == 0`, or the same with a select or a mask | `x = y`, at the width `k` |
//! | any other condition `c` | `c == 1` |

use super::{Equation, Parsed, Parser};
use crate::graph::Made;
use crate::limits::{MAX_QUOTED, TooLarge};
use crate::{Bitwise, Graph, Id, Kind, Range, codes};
use rustc_hash::FxHashSet;
use std::rc::Rc;
use sumcarry_netlist::Direction;
use sumcarry_source::{Diagnostic, Pos};

/// What it takes to explain a claim that is a part of an `assert`.
#[derive(Clone, Debug)]
pub struct Asserted {
    /// The whole condition as it was written, and two values that are equal where it holds.
    pub text: Rc<str>,
    pub whole: [Id; 2],
    /// The two sides as they were written, if the part is a comparison.
    pub sides: Vec<(String, Id)>,
}

/// Wherever `guard` is 1, `id` must be other than 0 if `wanted`, and else 0.
struct Part {
    id: Id,
    wanted: bool,
    guard: Option<Guard>,
}

#[derive(Clone)]
struct Guard {
    id: Id,
    text: String,
}

/// A label for the left side, that side, and the right one.
type Sides = (Option<String>, Id, Id);

/// A term of a sum, and whether it is subtracted.
type Term = (Id, bool);

/// A longer sum, with its brackets taken away, is left as it was written.
const MAX_MOVED_TERMS: usize = 1 << 12;

impl Parser<'_> {
    #[inline(never)]
    pub(super) fn assertion(&mut self, pos: Pos) -> Parsed<()> {
        let value = self.expression()?;
        if self.peek().text == "=" {
            let error = Diagnostic::error(codes::SYNTAX, self.peek().pos, "an assertion compares with `==`, not `=`");
            return Err(Some(error));
        }
        self.note_condition(value, pos);
        self.mentions.note_claim(value.reads);
        self.output_claimed |= value.reads.output;
        let text = self.wording(value.id).unwrap_or_default();
        self.claim_parts(value.id, &text, value.reads.timed_output, pos).map_err(|limit| Some(limit.at(pos)))
    }

    fn claim_parts(&mut self, id: Id, text: &str, has_cycle: bool, pos: Pos) -> Result<(), TooLarge> {
        let (mut open, mut seen) = (vec![Part { id, wanted: true, guard: None }], FxHashSet::default());
        let (text, whole) = (Rc::<str>::from(text), [self.result.graph.truth(id)?, self.result.graph.constant(1)?]);
        while let Some(part) = open.pop() {
            // A condition that is shared is taken apart once, or a chain of `let`s could double the parts at each link.
            let smaller = if seen.insert((part.id, part.wanted)) { self.split(&part)? } else { Vec::new() };
            if !smaller.is_empty() {
                open.extend(smaller.into_iter().rev());
                continue;
            }
            let (tested, low_bits) = if part.wanted { (part.id, None) } else { self.result.graph.zero_test(part.id) };
            let (label, left, right) = match low_bits {
                None => self.as_equation(tested, part.wanted)?,
                Some(_) => self.as_zero(tested)?,
            };
            let compared = match *self.result.graph.kind(part.id) {
                Kind::Equal(a, b) | Kind::Less(a, b) => vec![a, b],
                _ => vec![part.id],
            };
            let sides = compared.into_iter().filter_map(|side| Some((self.wording(side)?, side))).collect();
            let asserted = Some(Asserted { text: text.clone(), whole, sides });
            let graph = &mut self.result.graph;
            let width = graph.range(left).union(graph.range(right)).width().max(1);
            let width = low_bits.map_or(width, |bits| bits.min(width));
            let is_cut = width < graph.range(left).width();
            let label = label.map(|label| if is_cut { format!("({label})[{}:0]", width - 1) } else { label });
            let (left, right, label) = match part.guard {
                Some(Guard { id, text }) => (
                    graph.only_where(id, left)?,
                    graph.only_where(id, right)?,
                    label.map(|label| format!("{label} where {text}")),
                ),
                None => (left, right, label),
            };
            let label = label.unwrap_or_else(|| text.to_string());
            self.result.claims.push(Equation {
                has_cycle,
                asserted,
                ..Equation::new(label, [left, right], width, pos)
            });
        }
        Ok(())
    }

    /// Parts that together say the same, or none.
    fn split(&mut self, &Part { id, wanted, ref guard }: &Part) -> Result<Vec<Part>, TooLarge> {
        let graph = &self.result.graph;
        Ok(match *graph.kind(id) {
            Kind::Equal(a, zero) | Kind::Equal(zero, a) if graph.range(zero) == &Range::point(0) => {
                vec![Part { id: a, wanted: !wanted, guard: guard.clone() }]
            }
            Kind::Bitwise(operator @ (Bitwise::And | Bitwise::Or), a, b) if graph.is_bit(a) && graph.is_bit(b) => {
                if wanted == (operator == Bitwise::And) {
                    return Ok([a, b].map(|id| Part { id, wanted, guard: guard.clone() }).into());
                }
                // One of the two is enough. The one about the wider output is claimed where the other fails.
                let (other, id) = if self.widest_output(a) > self.widest_output(b) { (b, a) } else { (a, b) };
                vec![Part { id, wanted, guard: self.narrowed(guard, other, !wanted)? }]
            }
            Kind::Choice(condition, then, otherwise) if graph.is_bit(id) => vec![
                Part { id: then, wanted, guard: self.narrowed(guard, condition, true)? },
                Part { id: otherwise, wanted, guard: self.narrowed(guard, condition, false)? },
            ],
            _ => Vec::new(),
        })
    }

    /// The guard that also needs a condition to have this truth.
    fn narrowed(&mut self, outer: &Option<Guard>, condition: Id, truth: bool) -> Result<Option<Guard>, TooLarge> {
        let id = self.result.graph.has_truth(condition, truth)?;
        let bracketed = |text: String, is_needed: bool| if is_needed { format!("({text})") } else { text };
        let text = self.wording(condition).unwrap_or("...".into());
        let is_compound = text.contains([' ', '=', '<', '>', '&', '|', '^', '+', '-', '*', '/', '%', '?']);
        let is_loose = text.contains("||") || text.contains('?');
        let text = match text.strip_prefix('!') {
            _ if truth => bracketed(text, is_loose),
            Some(name) if !is_compound => name.to_owned(),
            _ => format!("!{}", bracketed(text, is_compound)),
        };
        let Some(outer) = outer else { return Ok(Some(Guard { id, text })) };
        let text = match &outer.text {
            long if long.len() > MAX_QUOTED => format!("{} ...", long.trim_end_matches(" ...")),
            short => format!("{short} && {text}"),
        };
        Ok(Some(Guard { id: self.result.graph.add(Kind::Bitwise(Bitwise::And, outer.id, id))?, text }))
    }

    /// Two values that are equal just where the node has the wanted truth.
    fn as_equation(&mut self, id: Id, wanted: bool) -> Result<Sides, TooLarge> {
        match *self.result.graph.kind(id) {
            Kind::Equal(a, b) if wanted => self.with_outputs_left(a, b),
            Kind::Equal(..) | Kind::Less(..) if !wanted => self.as_truth(id, false),
            _ if wanted => self.as_truth(id, true),
            _ => self.as_zero(id),
        }
    }

    /// The two values agree in just as many low bits as are 0 in this one.
    fn as_zero(&mut self, id: Id) -> Result<Sides, TooLarge> {
        let (a, b) = match *self.result.graph.kind(id) {
            Kind::Bitwise(Bitwise::Xor, a, b) => (a, b),
            _ => (id, self.result.graph.constant(0)?),
        };
        self.with_outputs_left(a, b)
    }

    fn as_truth(&mut self, id: Id, wanted: bool) -> Result<Sides, TooLarge> {
        let (holds, one) = (self.result.graph.has_truth(id, wanted)?, self.result.graph.constant(1)?);
        Ok((self.wording(holds), holds, one))
    }

    fn with_outputs_left(&mut self, a: Id, b: Id) -> Result<Sides, TooLarge> {
        let (a, b) = if self.widest_output(b) > self.widest_output(a) { (b, a) } else { (a, b) };
        let Some(terms) = terms_of_difference(&self.result.graph, a, b) else { return Ok((self.wording(a), a, b)) };
        let (mut left, mut right): (Vec<Term>, Vec<Term>) =
            terms.into_iter().partition(|&(term, _)| self.widest_output(term) > 0);
        let is_mixed = |parser: &mut Self, side: Id| {
            let zero = parser.result.graph.constant(0)?;
            let terms = terms_of_difference(&parser.result.graph, side, zero).unwrap_or_default();
            let outputs = terms.iter().filter(|&&(term, _)| parser.widest_output(term) > 0).count();
            Ok(outputs > 0 && (outputs < terms.len() || terms.iter().any(|term| term.1)))
        };
        if left.is_empty() || !is_mixed(self, a)? && !is_mixed(self, b)? {
            return Ok((self.wording(a), a, b));
        }
        // The difference of two outputs is an equation between them.
        if right.is_empty() && left.iter().any(|term| term.1 != left[0].1) {
            (left, right) = left.iter().partition(|term| term.1 == left[0].1);
        }
        let negated = if left[0].1 { &mut left } else { &mut right };
        negated.iter_mut().for_each(|term| term.1 = !term.1);
        let words = left.iter().enumerate().map(|(index, &(term, subtracted))| {
            let sign = if subtracted { " - " } else { " + " };
            Some(format!("{}{}", if index == 0 { "" } else { sign }, self.wording(term)?))
        });
        let label = words.collect::<Option<String>>();
        Ok((label, total(&mut self.result.graph, &left)?, total(&mut self.result.graph, &right)?))
    }

    /// The width of the widest output that a node reads, or 0.
    fn widest_output(&mut self, id: Id) -> usize {
        let graph = &self.result.graph;
        for next in (self.widest_outputs.len()..=id.0).map(Id) {
            self.widest_outputs.push(match *graph.kind(next) {
                Kind::Port { port, width, .. } if self.design.top().ports[port].direction == Direction::Output => width,
                _ => graph.operands(next).iter().map(|operand| self.widest_outputs[operand.0]).max().unwrap_or(0),
            });
        }
        self.widest_outputs[id.0]
    }
}

/// The terms of `a - b` other than 0, with no brackets around sums. A remainder stays one term.
fn terms_of_difference(graph: &Graph, a: Id, b: Id) -> Option<Vec<Term>> {
    let (mut open, mut terms) = (vec![(b, true), (a, false)], Vec::new());
    for _ in 0..MAX_MOVED_TERMS {
        let Some((id, subtracted)) = open.pop() else { return Some(terms) };
        match *graph.kind(id) {
            _ if graph.range(id) == &Range::point(0) => {}
            Kind::Sum(ref inner) if graph.least_demand(id) == 0 && open.len() < MAX_MOVED_TERMS => {
                open.extend(inner.iter().rev().map(|&term| (term, subtracted)))
            }
            Kind::Product(x, y) if graph.range(x) == &Range::point(-1) => open.push((y, !subtracted)),
            Kind::Product(x, y) if graph.range(y) == &Range::point(-1) => open.push((x, !subtracted)),
            _ => terms.push((id, subtracted)),
        }
    }
    None
}

fn total(graph: &mut Graph, terms: &[Term]) -> Made {
    let signed = terms.iter().map(|&(term, subtracted)| if subtracted { graph.negative(term) } else { Ok(term) });
    let signed = signed.collect::<Result<Vec<Id>, TooLarge>>()?;
    if let [only] = signed[..] { Ok(only) } else { graph.sum(signed) }
}
