//! Reads a specification, by the grammar of `docs/specification.md`.

use super::{Claim, Claims, Value};
use crate::design::Design;

/// From the loosest to the tightest.
const LEVELS: [&[&str]; 11] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
    &["**"],
];
/// The left side of a claim ends at `==`.
const LEFT_SIDE: usize = 6;

/// A value, and its width if it has one.
type Sized = (Value, Option<u32>);
type Parsed<T> = Result<T, String>;

fn tokens(statement: &str) -> Vec<&str> {
    let is_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    let (mut tokens, mut rest) = (Vec::new(), statement.trim());
    while let Some(first) = rest.chars().next() {
        let is_pair = |pair: &&str| pair.len() == 2 && rest.starts_with(pair);
        let length = match is_word(first) {
            true => {
                let is_in_path = |letter| letter == '.' && !first.is_ascii_digit();
                rest.find(|letter| !is_word(letter) && !is_in_path(letter)).unwrap_or(rest.len())
            }
            false if LEVELS.iter().copied().flatten().chain(&[".."]).any(is_pair) => 2,
            false => first.len_utf8(),
        };
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    tokens
}

fn binary(operator: &'static str, left: Value, right: Value) -> Value {
    Value::Binary(operator, Box::new([left, right]))
}

fn bits(of: Value, low: u32, width: u32, signed: bool) -> Sized {
    (Value::Bits { of: Box::new(of), low, width, signed }, Some(width))
}

fn width_of(value: &Sized) -> Parsed<u32> {
    value.1.ok_or("a value with no width".into())
}

pub fn specification(text: &str, design: &Design) -> Parsed<Claims> {
    let mut parser = Parser {
        design,
        tokens: Vec::new(),
        next: 0,
        step: 0,
        range: None,
        names: Vec::new(),
        read: Claims::default(),
    };
    for statement in text.lines().flat_map(|line| line.split("//").take(1)).flat_map(|line| line.split(';')) {
        parser.tokens = tokens(statement);
        parser.statement()?;
    }
    Ok(parser.read)
}

struct Parser<'a> {
    design: &'a Design,
    tokens: Vec<&'a str>,
    next: usize,
    /// A text with ranges of cycles is read once for each step through them.
    step: usize,
    /// The first and last cycle of the latest range, or else the first cycle that is named.
    range: Option<(usize, usize)>,
    names: Vec<(&'a str, Sized)>,
    read: Claims,
}

impl<'a> Parser<'a> {
    fn take(&mut self) -> Parsed<&'a str> {
        self.next += 1;
        self.tokens.get(self.next - 1).copied().ok_or("an early end".into())
    }

    fn skip(&mut self, token: &str) -> bool {
        let is_next = self.tokens.get(self.next) == Some(&token);
        self.next += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.skip(token) { Ok(()) } else { Err(format!("no `{token}`")) }
    }

    fn number<T: std::str::FromStr>(&mut self) -> Parsed<T> {
        let token = self.take()?;
        token.parse().map_err(|_| format!("the unknown word `{token}`"))
    }

    /// What `part` reads at each step of the ranges in it, with the cycle of that step.
    fn steps<T>(&mut self, part: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<(usize, T)>> {
        let (start, mut all) = (self.next, Vec::new());
        loop {
            (self.next, self.step, self.range) = (start, all.len(), None);
            let value = part(self)?;
            let (first, last) = self.range.unwrap_or_default();
            all.push((first + self.step, value));
            if first + self.step >= last {
                return Ok(all);
            }
        }
    }

    fn statement(&mut self) -> Parsed<()> {
        self.next = 0;
        if self.tokens.is_empty() || self.tokens[0] == "clock" {
            return Ok(());
        }
        if self.skip("assertions") {
            self.read.properties = self.design.properties.clone();
        } else if self.skip("initially") {
            let held = self.read.held.clone();
            self.read.initially = Some(self.value()?);
            self.read.held = held;
        } else if self.skip("assume") {
            let conditions = self.steps(Self::value)?;
            self.read.assumptions.extend(conditions.into_iter().map(|step| step.1));
        } else if self.skip("let") {
            let name = self.take()?;
            self.expect("=")?;
            let value = self.expression()?;
            self.names.push((name, value));
        } else {
            let mut moments = vec![(0, Value::Number(1))];
            if self.skip("when") {
                moments = self.steps(Self::value)?;
                self.expect(":")?;
            }
            for (_, difference) in self.steps(Self::difference)? {
                self.read.claims.push(Claim { difference, moments: moments.clone() });
            }
        }
        self.tokens.get(self.next).map_or(Ok(()), |token| Err(format!("a stray `{token}`")))
    }

    fn difference(&mut self) -> Parsed<Value> {
        if self.skip("assert") {
            return Ok(binary("==", self.value()?, Value::Number(0)));
        }
        let left = self.operators(LEFT_SIDE)?;
        let width = width_of(&left)?;
        self.expect("=").or_else(|_| self.expect("=="))?;
        Ok(bits(binary("-", left.0, self.value()?), 0, width, false).0)
    }

    fn value(&mut self) -> Parsed<Value> {
        Ok(self.expression()?.0)
    }

    fn expression(&mut self) -> Parsed<Sized> {
        let condition = self.operators(0)?;
        if !self.skip("?") {
            return Ok(condition);
        }
        let then = self.value()?;
        self.expect(":")?;
        Ok((Value::Choice(Box::new([condition.0, then, self.value()?])), None))
    }

    fn operators(&mut self, level: usize) -> Parsed<Sized> {
        let Some(operators) = LEVELS.get(level) else { return self.unary() };
        let mut left = self.operators(level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.skip(operator)) {
            let right = self.operators(level + 1)?;
            let width = left.1.zip(right.1).map(|(left, right)| left.max(right));
            left = (binary(operator, left.0, right.0), width);
        }
        Ok(left)
    }

    fn unary(&mut self) -> Parsed<Sized> {
        for (sign, operator, left) in [("-", "-", 0), ("~", "-", -1), ("!", "==", 0)] {
            if self.skip(sign) {
                return Ok((binary(operator, Value::Number(left), self.unary()?.0), None));
            }
        }
        let mut value = self.primary()?;
        while self.skip("[") {
            let high: u32 = self.number()?;
            let low = if self.skip(":") { self.number()? } else { high };
            self.expect("]")?;
            value = bits(value.0, low, high.checked_sub(low).ok_or("a rising select")? + 1, false);
        }
        Ok(value)
    }

    fn list(&mut self, end: &str) -> Parsed<Vec<Sized>> {
        let mut items = vec![self.expression()?];
        while self.skip(",") {
            items.push(self.expression()?);
        }
        self.expect(end)?;
        Ok(items)
    }

    fn primary(&mut self) -> Parsed<Sized> {
        let token = self.take()?;
        if let Some(port) = self.design.ports.iter().position(|port| port.name == token) {
            return self.port(port);
        }
        if let Some((_, value)) = self.names.iter().find(|(name, _)| *name == token) {
            return Ok(value.clone());
        }
        match token {
            "(" => Ok(self.list(")")?.swap_remove(0)),
            "{" => self.list("}")?.into_iter().try_fold((Value::Number(0), Some(0)), |high, low| {
                let (above, width) = (width_of(&high)?, width_of(&low)?);
                let shifted = binary("<<", high.0, Value::Number(width.into()));
                Ok((binary("|", shifted, bits(low.0, 0, width, false).0), Some(above + width)))
            }),
            _ if self.skip("(") => match (token, &self.list(")")?[..]) {
                ("signed" | "unsigned", [x]) => Ok(bits(x.0.clone(), 0, width_of(x)?, token == "signed")),
                ("abs", [x]) => Ok((binary("max", x.0.clone(), binary("-", Value::Number(0), x.0.clone())), None)),
                ("min", [x, y]) => Ok((binary("min", x.0.clone(), y.0.clone()), None)),
                ("max", [x, y]) => Ok((binary("max", x.0.clone(), y.0.clone()), None)),
                ("clamp", [x, low, high]) => {
                    Ok((binary("max", low.0.clone(), binary("min", high.0.clone(), x.0.clone())), None))
                }
                _ => Err(format!("the unknown function `{token}`")),
            },
            _ => {
                self.next -= 1;
                Ok((Value::Number(self.number()?), None))
            }
        }
    }

    fn port(&mut self, index: usize) -> Parsed<Sized> {
        let (port, mut cycle) = (&self.design.ports[index], None);
        if self.skip("@") {
            let mut at = self.number()?;
            if self.skip("..") {
                self.range = Some((at, self.number()?));
                at += self.step;
            }
            self.range.get_or_insert((at, at));
            self.read.last_cycle = self.read.last_cycle.max(at);
            cycle = Some(at);
        } else if port.is_driven() {
            self.read.held.push(index);
        }
        Ok(bits(Value::Port(index, cycle), 0, port.width, port.signed))
    }
}
