//! Properties and sequences. The lexer knows none of their operators: `|->` comes as `|` and `->`, and `##` as two `#`.

use super::Parser;
use crate::Outcome;
use crate::ast::{Cycles, Expr, ExprId, Form, Junction, Property, Trigger, Unary};
use crate::lex::Kind;

const UNSUPPORTED_WORDS: &str = "s_eventually eventually always s_always nexttime s_nexttime until s_until until_with \
    s_until_with implies iff within intersect first_match strong weak accept_on reject_on sync_accept_on sync_reject_on \
    if case dist";

/// Precedences, from table 16-3 of IEEE 1800. The operators that group to the left are associative.
const IMPLICATION: u8 = 1;
const OR: u8 = 2;
const AND: u8 = 3;
const NOT: u8 = 4;
const THROUGHOUT: u8 = 5;
const DELAY: u8 = 6;

fn is_unsupported(word: &str) -> bool {
    UNSUPPORTED_WORDS.split(' ').any(|unsupported| unsupported == word)
}

impl Parser<'_> {
    pub(super) fn property(&mut self) -> Outcome<Property> {
        self.property_above(IMPLICATION)
    }

    pub(super) fn boolean(&mut self) -> Outcome<Property> {
        Ok(Property { pos: self.token.pos, form: Form::Boolean(self.expression()?) })
    }

    /// Whether an expression ends here, though its grammar could go on: at `|->`, or at `[*` and its kin.
    #[inline(never)]
    pub(super) fn at_temporal_operator(&mut self) -> bool {
        match self.token.kind {
            Kind::Bar => self.peek(1) == Kind::Arrow,
            Kind::OpenBracket => self.is_repetition(1),
            _ => false,
        }
    }

    /// For the token at this distance, which follows a `[`.
    fn is_repetition(&mut self, distance: usize) -> bool {
        match self.peek(distance) {
            Kind::Plus => self.peek(distance + 1) == Kind::CloseBracket,
            kind => matches!(kind, Kind::Star | Kind::Arrow | Kind::Equals),
        }
    }

    /// A property whose outermost operator binds at least as tightly as `weakest`.
    fn property_above(&mut self, weakest: u8) -> Outcome<Property> {
        self.nested(|this| {
            let mut left = this.property_operand()?;
            while let Some(precedence) = this.next_precedence()?.filter(|&precedence| precedence >= weakest) {
                let operator = this.advance();
                let junction = match precedence {
                    OR => Junction::Or,
                    AND => Junction::And,
                    THROUGHOUT => Junction::Throughout,
                    DELAY => Junction::Delay(this.cycle_delay()?),
                    _ => Junction::Implies(usize::from(this.advance().kind == Kind::Greater)),
                };
                let sides = Box::new([left, this.property_above(precedence)?]);
                left = Property { pos: operator.pos, form: Form::Join(junction, sides) };
            }
            Ok(left)
        })
    }

    fn next_precedence(&mut self) -> Outcome<Option<u8>> {
        self.refuse_unsupported_word()?;
        Ok(Some(match (self.token.kind, self.peek(1)) {
            (Kind::Bar, Kind::Arrow) => IMPLICATION,
            (Kind::Compound, Kind::Greater) if self.token.compound_operator() == Kind::Bar => IMPLICATION,
            (Kind::Hash, Kind::Hash) => DELAY,
            (Kind::Hash, _) => return Err(self.unsupported_form("`#-#` or `#=#`")),
            (Kind::Comma, _) => return Err(self.unsupported_form("a local variable or a call within a sequence")),
            _ if self.word() == "or" => OR,
            _ if self.word() == "and" => AND,
            _ if self.word() == "throughout" => THROUGHOUT,
            _ => return Ok(None),
        }))
    }

    fn refuse_unsupported_word(&mut self) -> Outcome<()> {
        if is_unsupported(self.word()) { Err(self.unsupported_form(&format!("`{}`", self.word()))) } else { Ok(()) }
    }

    fn property_operand(&mut self) -> Outcome<Property> {
        self.refuse_unsupported_word()?;
        let pos = self.token.pos;
        let form = if self.at(Kind::At) {
            Form::Clocked(self.clock()?, Box::new(self.property()?))
        } else if self.at(Kind::Disable) {
            self.disable_iff()?;
            Form::Disabled(self.parenthesised()?, Box::new(self.property()?))
        } else if self.eat_word("not") {
            Form::Not(Box::new(self.property_above(NOT)?))
        } else if self.eat(Kind::Hash) {
            let (first, cycles) = (Form::Boolean(self.add(Expr::Integer(1), pos)), self.cycle_delay()?);
            Form::Join(Junction::Delay(cycles), Box::new([Property { pos, form: first }, self.property_above(DELAY)?]))
        } else {
            return self.repeated_operand();
        };
        Ok(Property { pos, form })
    }

    fn repeated_operand(&mut self) -> Outcome<Property> {
        let operand = if self.at_property_in_parentheses() {
            self.advance();
            let inner = self.property()?;
            self.expect(Kind::CloseParen)?;
            inner
        } else {
            self.boolean()?
        };
        let pos = self.token.pos;
        if !self.eat(Kind::OpenBracket) {
            return Ok(operand);
        }
        match (self.token.kind, self.peek(1)) {
            (Kind::Arrow, _) => return Err(self.unsupported_form("the goto repetition `[->`")),
            (Kind::Equals, _) => return Err(self.unsupported_form("the non-consecutive repetition `[=`")),
            (_, Kind::CloseBracket) => {}
            _ => self.expect(Kind::Star)?,
        }
        Ok(Property { pos, form: Form::Repeat(self.cycle_range()?, Box::new(operand)) })
    }

    /// Whether a parenthesis is next that holds something which no expression can.
    fn at_property_in_parentheses(&mut self) -> bool {
        let (mut depth, mut distance, mut last) = (usize::from(self.at(Kind::OpenParen)), 0, Kind::OpenParen);
        while depth > 0 {
            distance += 1;
            let kind = self.peek(distance);
            match kind {
                Kind::Hash | Kind::At | Kind::Compound | Kind::Equals | Kind::Gate | Kind::Disable => return true,
                Kind::If | Kind::Case | Kind::Always => return true,
                Kind::Arrow if last == Kind::Bar => return true,
                Kind::Comma if depth == 1 => return true,
                Kind::OpenBracket if self.is_repetition(distance + 1) => return true,
                Kind::Name => {
                    let word = self.lexer.symbols.text(self.ahead[distance - 1].symbol());
                    if word == "throughout" || is_unsupported(word) {
                        return true;
                    }
                }
                Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace => depth += 1,
                Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace => depth -= 1,
                Kind::Semicolon | Kind::EndModule | Kind::EndOfFile => return false,
                _ => {}
            }
            last = kind;
        }
        false
    }

    /// What follows the first `#` of `##`.
    fn cycle_delay(&mut self) -> Outcome<Cycles> {
        self.expect(Kind::Hash)?;
        let kind = self.token.kind;
        let cycles = match kind {
            Kind::OpenBracket => {
                self.advance();
                return self.cycle_range();
            }
            Kind::OpenParen => self.parenthesised()?,
            Kind::Name if self.peek(1) != Kind::DoubleColon => self.plain_name(),
            _ => self.primary()?,
        };
        Ok((cycles, cycles))
    }

    /// `n]` or `m:n]`
    fn cycle_range(&mut self) -> Outcome<Cycles> {
        let least = self.bound()?;
        let greatest = if self.eat(Kind::Colon) { self.bound()? } else { least };
        self.expect(Kind::CloseBracket)?;
        Ok((least, greatest))
    }

    fn bound(&mut self) -> Outcome<ExprId> {
        let is_unbounded = match self.token.kind {
            Kind::Star | Kind::Plus => self.peek(1) == Kind::CloseBracket,
            kind => kind == Kind::SystemName && self.lexer.symbols.text(self.token.symbol()) == "$",
        };
        if is_unbounded {
            Err(self.unsupported_form("an unbounded range, with `$`, `[*]` or `[+]`,"))
        } else {
            self.expression()
        }
    }

    pub(super) fn disable_iff(&mut self) -> Outcome<()> {
        self.advance();
        if self.eat_word("iff") { Ok(()) } else { Err(self.expected("`iff`")) }
    }

    /// `@(posedge clock)` or `@(negedge clock)`, as an expression that rises then.
    pub(super) fn clock(&mut self) -> Outcome<ExprId> {
        let pos = self.token.pos;
        self.expect(Kind::At)?;
        match self.trigger()? {
            Trigger::Edges(edges) if edges.len() == 1 => Ok(match edges[0] {
                (signal, true) => signal,
                (signal, false) => self.add(Expr::Unary(Unary::Invert, signal), pos),
            }),
            _ => {
                Err(self
                    .report(crate::library::unsupported_in_assertion(pos, "a clock that is not one edge of a signal")))
            }
        }
    }
}
