//! Expressions, by precedence climbing. The recursion is as deep as the brackets, which have a limit.

use super::{Condition, Parsed, Parser, Reads, Value};
use crate::graph::Made;
use crate::lexer::{self, Class, Token};
use crate::limits::{MAX_NESTING, MAX_WIDTH, TooLarge};
use crate::{Bitwise, Graph, Id, Kind, codes};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use sumcarry_source::{Diagnostic, Pos};

const LOGICAL_AND: u8 = 2;
const EQUALITY: u8 = 6;
const ORDER: u8 = 7;
const SUM: u8 = 9;

/// Verilog's order, loosest first. All group to the left.
fn precedence(token: Token) -> Option<u8> {
    Some(match token.text {
        "||" => 1,
        "&&" => LOGICAL_AND,
        "|" => 3,
        "^" => 4,
        "&" => 5,
        "==" | "!=" => EQUALITY,
        "<" | "<=" | ">" | ">=" => ORDER,
        "<<" | ">>" | "<<<" | ">>>" => 8,
        "+" | "-" => SUM,
        "*" | "/" | "%" => 10,
        "**" => 11,
        _ => return None,
    })
}

impl Value {
    fn from(id: Id, operands: &[Value]) -> Value {
        Value {
            id,
            width: None,
            reads: operands.iter().map(|operand| operand.reads).fold(Reads::default(), Reads::with),
        }
    }
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Value> {
        let first = self.next;
        let value = self.binary(0).and_then(|condition| self.choice(condition))?;
        self.note_wording(value.id, first);
        Ok(value)
    }

    pub(super) fn left_side(&mut self) -> Parsed<Value> {
        self.binary(EQUALITY + 1)
    }

    /// What follows `y ==`. There, `&&` might join two claims or be part of one, so it is refused.
    pub(super) fn compared_side(&mut self) -> Parsed<Value> {
        let value = self.binary(LOGICAL_AND + 1)?;
        if precedence(self.peek()).is_some() {
            let error = Diagnostic::error(codes::SYNTAX, self.peek().pos, "this claim can be read in two ways");
            return Err(Some(error.with_help("Separate claims with `;`, or write this one with `=`.")));
        }
        self.choice(value)
    }

    fn choice(&mut self, condition: Value) -> Parsed<Value> {
        let pos = self.peek().pos;
        if !self.take("?") {
            return Ok(condition);
        }
        self.note_condition(condition, pos);
        let then = self.guarded(condition.id, true, Self::expression)?;
        self.expect(":")?;
        let otherwise = self.guarded(condition.id, false, Self::expression)?;
        let id = self.make(pos, |graph| graph.choice(condition.id, then.id, otherwise.id))?;
        Ok(Value::from(id, &[condition, then, otherwise]))
    }

    /// 1 where the value is not 0.
    pub(super) fn truth(&mut self, value: Value, pos: Pos) -> Parsed<Id> {
        self.note_condition(value, pos);
        self.make(pos, |graph| graph.truth(value.id))
    }

    pub(super) fn note_condition(&mut self, value: Value, pos: Pos) {
        if self.step == 0 {
            self.result.conditions.push(Condition { id: value.id, pos });
        }
    }

    pub(super) fn nested(&mut self, read: impl FnOnce(&mut Self) -> Parsed<Value>) -> Parsed<Value> {
        if self.nesting >= MAX_NESTING {
            return Err(Some(TooLarge("is nested too deeply here").at(self.peek().pos)));
        }
        self.nesting += 1;
        let value = read(self);
        self.nesting -= 1;
        value
    }

    fn binary(&mut self, loosest: u8) -> Parsed<Value> {
        let (start, first) = (self.next, self.peek());
        let mut left = self.nested(Self::unary)?;
        self.note_wording(left.id, start);
        if first.text == "-" && self.peek().text == "**" {
            let message = "as in Verilog, `-x**k` is `(-x)**k`; write `-(x**k)` for the negative of a power";
            self.warn(codes::SUSPICIOUS, first.pos, message.into(), "");
        }
        while let Some(level) = precedence(self.peek()).filter(|&level| level >= loosest) {
            left = if level == SUM { self.sum(left)? } else { self.operation(left, level)? };
            self.note_wording(left.id, start);
        }
        Ok(left)
    }

    fn operation(&mut self, left: Value, level: u8) -> Parsed<Value> {
        let (index, operator) = (self.next, self.advance());
        let read = |parser: &mut Self| parser.binary(level + 1);
        let right = match level {
            ..=LOGICAL_AND => self.guarded(left.id, level == LOGICAL_AND, read)?,
            _ => self.nested(read)?,
        };
        let value = Value::from(self.apply(operator, left.id, right.id)?, &[left, right]);
        if level <= LOGICAL_AND {
            self.note_condition(left, operator.pos);
            self.note_condition(right, operator.pos);
        }
        if level == LOGICAL_AND {
            self.last_and = Some((index, left, right));
        }
        let drops_output = value.reads.output && self.result.graph.range(value.id).constant().is_some();
        if level == EQUALITY || level == ORDER || drops_output {
            self.note_condition(value, operator.pos);
        }
        Ok(value)
    }

    /// A whole chain of `+` and `-` is one node, so that a long dot product takes linear time.
    fn sum(&mut self, first: Value) -> Parsed<Value> {
        let (pos, mut terms) = (self.peek().pos, vec![first]);
        while precedence(self.peek()) == Some(SUM) {
            let operator = self.advance();
            let mut term = self.nested(|parser| parser.binary(SUM + 1))?;
            if operator.text == "-" {
                term = Value::from(self.make(operator.pos, |graph| graph.negative(term.id))?, &[term]);
            }
            terms.push(term);
        }
        let id = self.make(pos, |graph| graph.sum(terms.iter().map(|term| term.id).collect()))?;
        let width = terms.iter().try_fold(0, |widest, term| term.width.map(|width| width.max(widest)));
        Ok(Value { width, ..Value::from(id, &terms) })
    }

    fn apply(&mut self, operator: Token, a: Id, b: Id) -> Parsed<Id> {
        let graph = &self.result.graph;
        if matches!(operator.text, "<<" | "<<<" | ">>" | ">>>" | "**") && graph.range(b).is_signed() {
            let message = format!("the right side of `{}` must not be negative, and this one can be", operator.text);
            let help = "Read it with `unsigned(k)`, or bound it with `max(k, 0)`.";
            return Err(Some(Diagnostic::error(codes::NEGATIVE, operator.pos, message).with_help(help)));
        }
        if operator.text == "**" && graph.range(a).constant() != Some(&BigInt::from(2)) {
            let exponent = self.constant(b, operator.pos, "the exponent of a base other than 2")?;
            return self.make(operator.pos, |graph| graph.power(a, &exponent));
        }
        if matches!(operator.text, "/" | "%") {
            self.note_divisor(b, operator.pos)?;
        }
        self.make(operator.pos, |graph| operate(graph, operator.text, a, b))
    }

    fn unary(&mut self) -> Parsed<Value> {
        let operator = self.peek();
        let apply: fn(&mut Graph, Id) -> Made = match operator.text {
            "-" => Graph::negative,
            "!" => Graph::not,
            "~" => Graph::inverse,
            "+" => |_, id| Ok(id),
            _ => return self.primary(),
        };
        self.advance();
        let (first, operand) = (self.next, self.nested(Self::unary)?);
        self.note_wording(operand.id, first);
        if operator.text == "!" {
            self.note_condition(operand, operator.pos);
        }
        Ok(Value::from(self.make(operator.pos, |graph| apply(graph, operand.id))?, &[operand]))
    }

    fn primary(&mut self) -> Parsed<Value> {
        let token = self.peek();
        if matches!(token.class, Class::Symbol | Class::End) && !matches!(token.text, "(" | "{") {
            return Err(self.unexpected("a port, a number or `(`"));
        }
        self.advance();
        let mut value = match token.class {
            Class::Number => {
                let (number, width) = lexer::number(token)?;
                Value { id: self.make(token.pos, |graph| graph.constant(number))?, width, reads: Reads::default() }
            }
            Class::Name if matches!(self.peek().text, "(" | "'") => self.call(token)?,
            Class::Name => match self.lets.get(token.name()) {
                Some(&defined) => {
                    let (value, fault) = defined.ok_or(None)?;
                    self.check_use_of_let(token, value.reads)?;
                    self.note_fault(fault, token.pos)?;
                    value
                }
                None => self.port(token)?,
            },
            _ if token.text == "{" => self.concatenation(token.pos)?,
            _ => {
                let value = self.expression()?;
                self.expect(")")?;
                value
            }
        };
        while self.peek().text == "[" {
            value = self.plain_select(value)?;
        }
        Ok(value)
    }

    fn list(&mut self, closer: &str) -> Parsed<Vec<(Pos, Value)>> {
        let mut items = Vec::new();
        while items.is_empty() || self.take(",") {
            items.push((self.peek().pos, self.expression()?));
        }
        if closer == "}" && items.len() == 1 && self.peek().text == "{" {
            let (pos, count) = items[0];
            let count = self.constant(count.id, pos, "the count of a replication")?;
            let count = count.to_usize().filter(|count| (1..=MAX_WIDTH).contains(count)).ok_or_else(|| {
                Diagnostic::error(codes::INDEX, pos, format!("the count of a replication is from 1 to {MAX_WIDTH}"))
            })?;
            items = vec![(self.peek().pos, self.nested(Self::primary)?); count];
        }
        self.expect(closer)?;
        Ok(items)
    }

    #[inline(never)]
    fn concatenation(&mut self, pos: Pos) -> Parsed<Value> {
        let (mut parts, mut reads) = (Vec::new(), Reads::default());
        for (pos, part) in self.list("}")?.into_iter().rev() {
            parts.push((part.id, self.width_of(part, pos, "each part of a concatenation")?));
            reads = reads.with(part.reads);
        }
        let width = Some(parts.iter().fold(0usize, |total, part| total.saturating_add(part.1)));
        Ok(Value { id: self.make(pos, |graph| graph.add(Kind::Concatenation(parts)))?, width, reads })
    }

    #[inline(never)]
    fn call(&mut self, function: Token) -> Parsed<Value> {
        self.take("'");
        self.expect("(")?;
        let (positions, arguments): (Vec<Pos>, Vec<Value>) = self.list(")")?.into_iter().unzip();
        let (name, pos) = (function.text.strip_prefix('$').unwrap_or(function.text), function.pos);
        let id = match (name, &arguments[..]) {
            ("signed" | "unsigned", &[value]) => {
                let width = self.width_of(value, positions[0], &format!("the argument of `{name}`"))?;
                return Ok(Value {
                    id: self.make(pos, |graph| graph.slice(value.id, 0, width, name == "signed"))?,
                    ..value
                });
            }
            ("min" | "max", [first, rest @ ..]) if !rest.is_empty() => self.make(pos, |graph| {
                rest.iter().try_fold(first.id, |best, next| graph.extreme(name == "max", best, next.id))
            })?,
            ("abs", [value]) => self.make(pos, |graph| graph.magnitude(value.id))?,
            ("clamp", [value, low, high]) => self.make(pos, |graph| {
                let capped = graph.extreme(false, value.id, high.id)?;
                graph.extreme(true, capped, low.id)
            })?,
            _ => {
                let count = arguments.len();
                let message =
                    format!("there is no function `{name}` of {count} argument{}", if count == 1 { "" } else { "s" });
                let help =
                    "The functions are signed(x), unsigned(x), abs(x), min(x, y), max(x, y) and clamp(x, low, high).";
                return Err(Some(Diagnostic::error(codes::UNKNOWN_NAME, pos, message).with_help(help)));
            }
        };
        Ok(Value::from(id, &arguments))
    }

    pub(super) fn constant(&self, id: Id, pos: Pos, what: &str) -> Parsed<BigInt> {
        let error = || Some(Diagnostic::error(codes::NOT_CONSTANT, pos, format!("{what} must be a constant")));
        self.result.graph.range(id).constant().cloned().ok_or_else(error)
    }
}

fn operate(graph: &mut Graph, operator: &str, a: Id, b: Id) -> Made {
    match operator {
        "*" => graph.product(a, b),
        "/" => graph.quotient(a, b),
        "%" => graph.remainder(a, b),
        "**" => graph.constant(1).and_then(|one| graph.shift_left(one, b)),
        "<<" | "<<<" => graph.shift_left(a, b),
        ">>" | ">>>" => graph.add(Kind::ShiftRight(a, b)),
        "<" => graph.add(Kind::Less(a, b)),
        ">" => graph.add(Kind::Less(b, a)),
        "==" => graph.add(Kind::Equal(a, b)),
        ">=" => operate(graph, "<", a, b).and_then(|opposite| graph.not(opposite)),
        "<=" => operate(graph, ">", a, b).and_then(|opposite| graph.not(opposite)),
        "!=" => operate(graph, "==", a, b).and_then(|opposite| graph.not(opposite)),
        "&" => graph.add(Kind::Bitwise(Bitwise::And, a, b)),
        "|" => graph.add(Kind::Bitwise(Bitwise::Or, a, b)),
        "^" => graph.add(Kind::Bitwise(Bitwise::Xor, a, b)),
        "&&" | "||" => {
            let (a, b) = (graph.truth(a)?, graph.truth(b)?);
            operate(graph, &operator[..1], a, b)
        }
        _ => unreachable!("every operator with a precedence is listed"),
    }
}
