//! Each kind of statement. The longer ones go on in modules of their own.

use super::{Assumption, Equation, Parsed, Parser, wording};
use crate::lexer::{Class, Token};
use crate::{Bitwise, Kind, codes, reference};
use rustc_hash::FxHashSet;
use sumcarry_source::{Diagnostic, Pos};

impl<'a> Parser<'a> {
    /// `cycles` is the length of its ranges, if it has any.
    pub(super) fn statement(&mut self, cycles: Option<u32>) -> Parsed<()> {
        let (first, second) = (self.tokens[0], self.tokens[1]);
        match first.text {
            "let" if second.class == Class::Name => {
                self.next = 2;
                self.definition(second, cycles.is_some())
            }
            "clock" if second.class == Class::Name => {
                self.next = 1;
                self.clocks()
            }
            "initially" if self.at_keyword("initially") => {
                self.next = 1;
                self.initially(first.pos)
            }
            "assertions" if second.class == Class::End => {
                self.next = 1;
                self.assertions(first.pos)
            }
            "assume" if self.has_assertions => self.assumption_in_every_cycle(first.pos),
            _ if self.has_assertions => {
                let error = Diagnostic::error(codes::SYNTAX, first.pos, "a claim cannot stand beside `assertions`");
                Err(Some(error.with_help("Verify it in a run of its own, or add it to the design as an `assert`.")))
            }
            "equals" if second.class == Class::Name => {
                self.next = 2;
                self.equivalence(second)
            }
            "when" if self.at_keyword("when") => self.when(cycles.unwrap_or(1), first.pos),
            "assume" => {
                self.next = 1;
                self.assumption(first.pos)
            }
            "assert" if self.at_keyword("assert") => {
                self.next = 1;
                self.assertion(first.pos)
            }
            _ => self.claim(),
        }
    }

    /// A port or a `let` may have the name of a keyword, and begin a claim.
    pub(super) fn at_keyword(&self, word: &str) -> bool {
        let [first, second, ..] = self.tokens[self.next..] else { return false };
        let is_named = || self.port_numbers.contains_key(word) || self.lets.contains_key(word);
        first.text == word
            && match second.text {
                "+" | "-" | "" => word == "assert" && !is_named(),
                "(" | "{" | "!" | "~" => true,
                _ => second.class != Class::Symbol,
            }
    }

    #[inline(never)]
    fn definition(&mut self, name: Token<'a>, has_range: bool) -> Parsed<()> {
        if self.port_numbers.contains_key(name.name()) {
            let message = format!("from here on, `{}` means this value and no longer the port", name.name());
            self.warn(codes::SUSPICIOUS, name.pos, message, "");
        }
        let value = self.expect("=").and_then(|()| self.expression());
        self.lets.insert(name.name(), value.as_ref().ok().map(|&value| (value, self.fault.take())));
        if has_range {
            return Err(Some(Diagnostic::error(codes::CYCLE, name.pos, "a `let` cannot stand for a range of cycles")));
        }
        value.map(drop)
    }

    #[inline(never)]
    pub(super) fn assumption(&mut self, pos: Pos) -> Parsed<()> {
        let value = self.expression()?;
        if self.peek().text == "=" {
            let error = Diagnostic::error(codes::SYNTAX, self.peek().pos, "an assumption compares with `==`, not `=`");
            return Err(Some(error));
        }
        // Each conjunct stands alone, so that an x in one of them does not void the others.
        let (mut open, mut seen) = (vec![self.truth(value, pos)?], FxHashSet::default());
        while let Some(condition) = open.pop() {
            let graph = &self.result.graph;
            match *graph.kind(condition) {
                _ if !seen.insert(condition) => {}
                Kind::Bitwise(Bitwise::And, a, b) if graph.is_bit(a) && graph.is_bit(b) => open.extend([b, a]),
                _ => self.result.assumptions.push(Assumption { id: condition, pos, fault: None }),
            }
        }
        Ok(())
    }

    pub(super) fn claim(&mut self) -> Parsed<()> {
        let (first, pos) = (self.next, self.peek().pos);
        let left = self.left_side()?;
        let label = wording::text(&self.tokens[first..self.next], self.unrolling.shift(), Some(self.step), usize::MAX);
        let compares = self.take("==");
        if !compares && !self.take("=") {
            let help = "A statement is a claim such as `p = a * b`, or begins with a word such as `assert`, `assume`, `let` or `when`.";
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
        self.result.claims.push(Equation { has_cycle, ..Equation::new(label, [left.id, right.id], width, pos) });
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
            let has_cycle = cycle.is_some();
            self.result.claims.push(Equation { has_cycle, ..Equation::new(label, [left, right], width, module.pos) });
            self.output_claimed = true;
            self.tokens_read += 1;
        }
        Ok(())
    }
}
