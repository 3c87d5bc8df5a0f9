//! Statements. Names are resolved as they are read, so there is no syntax tree: only the [`Graph`].

mod expression;
mod port;
mod schedule;

use crate::graph::Made;
use crate::lexer::{self, Class, Token};
use crate::limits::{MAX_CYCLE, MAX_ERRORS, MAX_TOKENS, TooLarge};
use crate::{Bitwise, Graph, Id, Kind, codes, reference};
use rustc_hash::{FxHashMap, FxHashSet};
use sumcarry_netlist::{Design, Schedule};
use sumcarry_source::{Diagnostic, Pos, Severity};

/// A claim: both sides are equal modulo `2**width`.
#[derive(Clone, Debug)]
pub struct Equation {
    /// The left side as it was written.
    pub label: String,
    pub left: Id,
    pub right: Id,
    pub width: usize,
    /// Whether it reads some output in a named cycle.
    pub has_cycle: bool,
    pub pos: Pos,
}

#[derive(Clone, Copy, Debug)]
pub struct Condition {
    /// It holds where this is not 0. That of an assumption is 0 or 1.
    pub id: Id,
    pub pos: Pos,
}

#[derive(Clone, Default)]
pub struct Specification {
    pub graph: Graph,
    pub claims: Vec<Equation>,
    pub assumptions: Vec<Condition>,
    /// Each comparison and each value that is taken as true or false. Inner ones come first.
    pub conditions: Vec<Condition>,
    pub schedule: Schedule,
}

/// Reads a specification of the design's top module. `start` is the position of the text's first byte. The result is
/// `None` if there is an error among the diagnostics.
pub fn parse(design: &Design, text: &str, start: Pos) -> (Option<Specification>, Vec<Diagnostic>) {
    let statements = match lexer::statements(text, start) {
        Ok(statements) => statements,
        Err(error) => return (None, vec![error]),
    };
    let mut parser = Parser {
        design,
        port_numbers: design.top().ports.iter().enumerate().map(|(index, port)| (&port.name[..], index)).collect(),
        tokens: &[],
        next: 0,
        step: 0,
        nesting: 0,
        tokens_read: 0,
        lets: FxHashMap::default(),
        mentions: schedule::Mentions::default(),
        last_and: None,
        output_claimed: false,
        result: Specification::default(),
        diagnostics: Vec::new(),
    };
    for tokens in &statements {
        if let Err(Some(error)) = parser.repeated_statement(tokens) {
            let last = error.code == codes::LIMIT || parser.diagnostics.len() >= MAX_ERRORS;
            parser.diagnostics.push(error);
            if last {
                break;
            }
        }
    }
    parser.finish(start)
}

/// `None` stands for an error that follows from one already reported.
type Parsed<T> = Result<T, Option<Diagnostic>>;

#[derive(Clone, Copy)]
struct Value {
    id: Id,
    /// Only ports, selects, concatenations, sized numbers and their sums have one.
    width: Option<usize>,
    reads: Reads,
}

/// What kinds of port a value is written with.
#[derive(Clone, Copy, Default)]
struct Reads {
    port: bool,
    output: bool,
    timed_output: bool,
    timed_operand: bool,
    /// An input that is too wide for a mode and is named without a cycle, and where.
    untimed_operand: Option<(usize, Pos)>,
}

impl Reads {
    fn with(self, other: Reads) -> Reads {
        Reads {
            port: self.port || other.port,
            output: self.output || other.output,
            timed_output: self.timed_output || other.timed_output,
            timed_operand: self.timed_operand || other.timed_operand,
            untimed_operand: self.untimed_operand.or(other.untimed_operand),
        }
    }
}

struct Parser<'a> {
    design: &'a Design,
    port_numbers: FxHashMap<&'a str, usize>,
    /// One statement. Its last token is the end, which is never passed.
    tokens: &'a [Token<'a>],
    next: usize,
    /// Which cycle of each range `j..k` this reading of the statement is about, counted from `j`.
    step: u32,
    nesting: usize,
    tokens_read: usize,
    /// `None` where the definition has an error.
    lets: FxHashMap<&'a str, Option<Value>>,
    mentions: schedule::Mentions,
    /// The `&&` that was applied last in this statement: the index of its token, and its operands.
    last_and: Option<(usize, Value, Value)>,
    output_claimed: bool,
    result: Specification,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Parser<'a> {
    /// Reads a statement once for each cycle of its ranges, which go in step.
    fn repeated_statement(&mut self, tokens: &'a [Token<'a>]) -> Parsed<()> {
        let mut count = None;
        for window in tokens.windows(4).filter(|window| window[0].text == "@" && window[2].text == "..") {
            let error = |message| Some(Diagnostic::error(codes::CYCLE, window[1].pos, message));
            let length = cycle_number(window[3])?.checked_sub(cycle_number(window[1])?);
            let length = length.ok_or_else(|| error("this range of cycles ends before it begins"))? + 1;
            if *count.get_or_insert(length) != length {
                return Err(error("the ranges of cycles in one statement go in step, so they must be equally long"));
            }
        }
        for step in 0..count.unwrap_or(1) {
            self.tokens_read += tokens.len();
            if self.tokens_read > MAX_TOKENS {
                return Err(Some(TooLarge::WORK.at(tokens[0].pos)));
            }
            (self.tokens, self.next, self.step, self.nesting, self.last_and) = (tokens, 0, step, 0, None);
            self.statement(count.is_some())?;
            if self.peek().class != Class::End {
                return Err(self.unexpected("an operator or the end of the statement"));
            }
        }
        Ok(())
    }

    fn statement(&mut self, has_range: bool) -> Parsed<()> {
        let (first, second) = (self.tokens[0], self.tokens[1]);
        match first.text {
            "let" if second.class == Class::Name => {
                self.next = 2;
                self.definition(second, has_range)
            }
            "equals" if second.class == Class::Name => {
                self.next = 2;
                self.equivalence(second)
            }
            "clock" if second.class == Class::Name => {
                self.next = 1;
                self.clocks()
            }
            "assume" => {
                self.next = 1;
                self.assumption(first.pos)
            }
            _ => self.claim(),
        }
    }

    #[inline(never)]
    fn definition(&mut self, name: Token<'a>, has_range: bool) -> Parsed<()> {
        if self.port_numbers.contains_key(name.name()) {
            let message = format!("from here on, `{}` means this value and no longer the port", name.name());
            self.warn(codes::SUSPICIOUS, name.pos, message, "");
        }
        let value = self.expect("=").and_then(|()| self.expression());
        self.lets.insert(name.name(), value.as_ref().ok().copied());
        if has_range {
            return Err(Some(Diagnostic::error(codes::CYCLE, name.pos, "a `let` cannot stand for a range of cycles")));
        }
        value.map(drop)
    }

    #[inline(never)]
    fn assumption(&mut self, pos: Pos) -> Parsed<()> {
        let value = self.expression()?;
        if self.peek().text == "=" {
            let error = Diagnostic::error(codes::SYNTAX, self.peek().pos, "an assumption compares with `==`, not `=`");
            return Err(Some(error));
        }
        // Each conjunct stands alone, so that an x in one of them does not void the others.
        let (mut open, mut seen) = (vec![self.truth(value, pos)?], FxHashSet::default());
        while let Some(condition) = open.pop() {
            let graph = &self.result.graph;
            let is_bit = |id| !graph.range(id).is_signed() && graph.range(id).width() <= 1;
            match *graph.kind(condition) {
                _ if !seen.insert(condition) => {}
                Kind::Bitwise(Bitwise::And, a, b) if is_bit(a) && is_bit(b) => open.extend([b, a]),
                _ => self.result.assumptions.push(Condition { id: condition, pos }),
            }
        }
        Ok(())
    }

    fn claim(&mut self) -> Parsed<()> {
        let pos = self.peek().pos;
        let left = self.left_side()?;
        let label = self.label();
        let compares = self.take("==");
        if !compares && !self.take("=") {
            let help =
                "A statement is a claim such as `p = a * b`, or begins with `assume`, `let`, `clock` or `equals`.";
            return Err(self
                .unexpected("`=`")
                .map(|error| Diagnostic { help: error.help.clone().or(Some(help.into())), ..error }));
        }
        let right = if compares { self.compared_side()? } else { self.expression()? };
        let width = self.width_of(left, pos, "the left side of a claim")?;
        if right.reads.output && !left.reads.output {
            self.warn(codes::SUSPICIOUS, pos, format!("the left side sets the width, so this claim is only about the low {width} bits; put the output on the left"), "");
        }
        let reads = left.reads.with(right.reads);
        self.check_conjunct(&label, width);
        self.mentions.note_claim(reads);
        self.output_claimed |= reads.output;
        let has_cycle = reads.timed_output;
        self.result.claims.push(Equation { label, left: left.id, right: right.id, width, has_cycle, pos });
        Ok(())
    }

    /// `err = 0 && p == a * b` looks like two claims, and is one that says nothing of `p`.
    fn check_conjunct(&mut self, label: &str, width: usize) {
        let Some((index, left, right)) = self.last_and else { return };
        let mut depth = 0;
        let is_outermost = self.tokens[index..].iter().all(|token| {
            depth +=
                i32::from(matches!(token.text, "(" | "[" | "{")) - i32::from(matches!(token.text, ")" | "]" | "}"));
            depth > 0 || depth == 0 && !matches!(token.text, "?" | ":")
        });
        if is_outermost && (width > 1 || right.reads.output || !left.reads.port) {
            let message = format!("this `&&` is part of the value of `{label}`, and what follows it is no claim");
            let help = "Separate claims with `;`. If this is one value, put it in brackets.";
            self.warn(codes::CONJUNCT, self.tokens[index].pos, message, help);
        }
    }

    /// The tokens read so far, with each range replaced by its present cycle.
    fn label(&self) -> String {
        let (mut label, mut index) = (String::new(), 0);
        while index < self.next {
            let token = self.tokens[index];
            if index > 0 && self.tokens[index - 1].pos.0 + (self.tokens[index - 1].text.len() as u32) < token.pos.0 {
                label.push(' ');
            }
            match cycle_number(token) {
                Ok(first) if self.tokens[index + 1].text == ".." => {
                    label += &(first + self.step).to_string();
                    index += 2;
                }
                _ => label += token.text,
            }
            index += 1;
        }
        label
    }

    #[inline(never)]
    fn equivalence(&mut self, module: Token) -> Parsed<()> {
        let cycle = self.cycle()?;
        let (pairs, warning) = reference::paired_outputs(self.design, module.name(), module.pos)?;
        self.diagnostics.extend(warning.filter(|_| self.step == 0));
        for (own, other) in pairs {
            let port = &self.design.top().ports[own];
            let (left, right) = (self.read_port(own, cycle, module.pos)?, self.read_port(other, cycle, module.pos)?);
            let label = cycle.map_or(port.name.clone(), |cycle| format!("{}@{cycle}", port.name));
            let width = port.width as usize;
            let left = self.make(module.pos, |graph| graph.slice(left, 0, width, port.signed))?;
            self.result.claims.push(Equation {
                label,
                left,
                right,
                width,
                has_cycle: cycle.is_some(),
                pos: module.pos,
            });
            self.output_claimed = true;
            self.tokens_read += 1;
        }
        Ok(())
    }

    fn finish(mut self, start: Pos) -> (Option<Specification>, Vec<Diagnostic>) {
        self.settle_schedule();
        let failed = |diagnostics: &[Diagnostic]| diagnostics.iter().any(|found| found.severity == Severity::Error);
        if !failed(&self.diagnostics) && !self.output_claimed {
            let error = Diagnostic::error(codes::VACUOUS, start, "the specification claims nothing about any output");
            self.diagnostics.push(error.with_help("Add a claim, such as `p = a * b`."));
        }
        ((!failed(&self.diagnostics)).then_some(self.result), self.diagnostics)
    }

    fn peek(&self) -> Token<'a> {
        self.tokens[self.next]
    }

    fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.next += usize::from(token.class != Class::End);
        token
    }

    fn take(&mut self, symbol: &str) -> bool {
        let found = self.peek().text == symbol;
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.take(symbol) { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    fn unexpected(&self, wanted: &str) -> Option<Diagnostic> {
        let token = self.peek();
        let found =
            if token.class == Class::End { "the end of the statement".into() } else { format!("`{}`", token.text) };
        let help = match token.text {
            "/" | "%" => Some(
                "There is no division. `x >> k` divides by 2**k and rounds down, and `x & (2**k - 1)` is the remainder.",
            ),
            "===" | "!==" => Some("Write `==` or `!=`: a specification has no x or z."),
            "@" => Some("A cycle follows the name of a port, as in `a@0 * b@0`."),
            _ => None,
        };
        let error = Diagnostic::error(codes::SYNTAX, token.pos, format!("expected {wanted}, but found {found}"));
        Some(Diagnostic { help: help.map(String::from), ..error })
    }

    /// `help` may be empty.
    fn warn(&mut self, code: &'static str, pos: Pos, message: String, help: &str) {
        if self.step == 0 && self.diagnostics.len() < MAX_ERRORS {
            let help = (!help.is_empty()).then(|| help.to_owned());
            self.diagnostics.push(Diagnostic { help, ..Diagnostic::warning(code, pos, message) });
        }
    }

    fn make(&mut self, pos: Pos, make: impl FnOnce(&mut Graph) -> Made) -> Parsed<Id> {
        make(&mut self.result.graph).map_err(|limit| Some(limit.at(pos)))
    }

    fn width_of(&self, value: Value, pos: Pos, what: &str) -> Parsed<usize> {
        value.width.ok_or_else(|| {
            let help = "Ports, selects, concatenations, sized numbers and their sums have one. `(a * b)[15:0]` gives an expression a width.";
            Some(Diagnostic::error(codes::NO_WIDTH, pos, format!("{what} needs a width")).with_help(help))
        })
    }
}

fn cycle_number(token: Token) -> Parsed<u32> {
    token.text.parse().ok().filter(|&cycle| cycle <= MAX_CYCLE).ok_or_else(|| {
        Some(Diagnostic::error(codes::CYCLE, token.pos, format!("a cycle is a number from 0 to {MAX_CYCLE}")))
    })
}
