//! The instances, parameters and assignments of a module that is not elaborated, as a testbench cannot be.
//!
//! This reads the text as it stands, without macros or generate conditions. It only ever leads to a warning.

use rustc_hash::FxHashSet;
use sumcarry_source::{Budget, Pos, SourceMap};
use sumcarry_verilog::{Input, ModuleInfo};

/// The rest of a longer module is not read.
const MAX_TOKENS: usize = 100_000;
const MAX_INSTANCES: usize = 8;
const MAX_ASSIGNMENTS: usize = 500;

pub(super) struct Outline<'a> {
    tokens: Vec<&'a str>,
    /// The module's text, of which each token is a part, and where it begins.
    text: &'a str,
    start: Pos,
    sources: &'a SourceMap,
}

/// A connection or a parameter's value, with the name that it is given to, if any.
pub(super) type Argument<'a> = (Option<&'a str>, &'a [&'a str]);

pub(super) struct Instance<'a> {
    pub pos: Pos,
    /// With those that a `defparam` sets.
    pub parameters: Vec<Argument<'a>>,
    pub connections: Vec<Argument<'a>>,
}

impl<'a> Outline<'a> {
    pub fn of(module: &ModuleInfo, sources: &'a SourceMap) -> Outline<'a> {
        let file = sources.files().iter().rfind(|file| file.start <= module.pos);
        let text = file.and_then(|file| file.text.get((module.pos.0 - file.start.0) as usize..)).unwrap_or_default();
        let tokens = tokens(text).take_while(|&token| token != "endmodule").take(MAX_TOKENS).collect();
        Outline { tokens, text, start: module.pos, sources }
    }

    fn offset(&self, token: &str) -> usize {
        token.as_ptr().addr() - self.text.as_ptr().addr()
    }

    fn pos(&self, token: &str) -> Pos {
        Pos(self.start.0 + self.offset(token) as u32)
    }

    /// The text from the first of these tokens to the last.
    pub fn written(&self, tokens: &[&str]) -> &'a str {
        let ends = tokens.first().zip(tokens.last());
        ends.map_or("", |(first, last)| &self.text[self.offset(first)..self.offset(last) + last.len()])
    }

    /// What follows each occurrence of a word.
    fn after(&self, word: &str) -> impl Iterator<Item = &[&str]> {
        (0..self.tokens.len()).filter(move |&at| self.tokens[at] == word).map(|at| &self.tokens[at + 1..])
    }

    pub fn instances(&self, module: &str) -> Vec<Instance<'_>> {
        let mut instances = Vec::new();
        for rest in self.after(module).take(MAX_INSTANCES) {
            let (mut parameters, rest) = match rest {
                ["#", "(", rest @ ..] => (arguments(rest), rest.get(closed(rest).len() + 1..).unwrap_or_default()),
                ["#", _, after @ ..] => (vec![(None, &rest[1..2])], after),
                _ => (Vec::new(), rest),
            };
            let ([name, "(", connections @ ..] | [name @ "(", connections @ ..]) = rest else { continue };
            for assignment in self.after("defparam").flat_map(items) {
                if let [instance, ".", parameter, "=", value @ ..] = assignment
                    && instance == name
                {
                    parameters.push((Some(parameter), value));
                }
            }
            instances.push(Instance { pos: self.pos(name), parameters, connections: arguments(connections) });
        }
        instances
    }

    /// Each parameter's name and value. Of several with one name, the first is taken.
    fn parameters(&self) -> Vec<(&str, &[&str])> {
        let (mut parameters, mut rest) = (Vec::new(), &self.tokens[..]);
        while let Some(at) = rest.iter().position(|token| matches!(*token, "parameter" | "localparam")) {
            let sides = items(&rest[at + 1..]).into_iter().filter_map(sides);
            parameters.extend(sides.filter_map(|(declared, value)| Some((*declared.last()?, value))));
            rest = &rest[at + closed(&rest[at..]).len()..];
        }
        let mut seen = FxHashSet::default();
        parameters.retain(|parameter| seen.insert(parameter.0));
        parameters
    }

    /// The two sides of each continuous assignment.
    pub fn assignments(&self) -> Vec<(&[&str], &[&str])> {
        self.after("assign").chain(self.after("wire")).flat_map(items).filter_map(sides).take(MAX_ASSIGNMENTS).collect()
    }

    /// The value of a constant expression in this module. The front end works it out, as the range of a port.
    pub fn value(&self, expression: &[&str], budget: &Budget) -> Option<i64> {
        if let Ok(number) = self.written(expression).parse() {
            return Some(number);
        }
        let files = self.sources.files().iter().filter(|file| file.text.contains("`define"));
        let lines = files.flat_map(|file| file.text.lines());
        let is_macro = |line: &&str| line.trim_start().starts_with("`define") && !line.trim_end().ends_with('\\');
        let mut text: String = lines.filter(is_macro).map(|line| format!("{line}\n")).collect();
        text += "module probe(port);\n";
        for (name, value) in self.parameters() {
            text += &format!("localparam {name} = {};\n", self.written(value));
        }
        text += &format!("input [({0}):({0})] port;\nendmodule\n", self.written(expression));
        let library = sumcarry_verilog::parse(vec![Input { name: "probe.sv".into(), bytes: text.into() }], budget);
        let design = sumcarry_verilog::elaborate(&library, "probe", &[], budget).design?;
        Some(design.top().ports.first()?.dimensions.first()?.left)
    }
}

/// The tokens up to the end of the statement, or to a bracket that closes what was opened before them.
fn closed<'a>(tokens: &'a [&'a str]) -> &'a [&'a str] {
    let mut depth = 0;
    let is_inside = |token: &&&str| {
        depth += nesting(token);
        depth >= 0 && **token != ";"
    };
    &tokens[..tokens.iter().take_while(is_inside).count()]
}

fn nesting(token: &str) -> i32 {
    i32::from(matches!(token, "(" | "[" | "{")) - i32::from(matches!(token, ")" | "]" | "}"))
}

/// The parts of a list, between its commas.
fn items<'a>(tokens: &'a [&'a str]) -> Vec<&'a [&'a str]> {
    let mut depth = 0;
    let is_separator = |token: &&str| {
        depth += nesting(token);
        depth == 0 && *token == ","
    };
    closed(tokens).split(is_separator).collect()
}

/// What stands before and after the first `=`.
fn sides<'a>(item: &'a [&'a str]) -> Option<(&'a [&'a str], &'a [&'a str])> {
    item.iter().position(|&token| token == "=").map(|at| (&item[..at], &item[at + 1..]))
}

fn arguments<'a>(tokens: &'a [&'a str]) -> Vec<Argument<'a>> {
    let argument = |item: &'a [&'a str]| match item {
        [".", name, "(", value @ .., ")"] => (Some(*name), value),
        [".", name] => (Some(*name), &item[1..]),
        _ => (None, item),
    };
    items(tokens).into_iter().map(argument).collect()
}

/// Words, strings and single marks, without the comments.
fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    let is_in_word = |c: char| c.is_alphanumeric() || "_$`'".contains(c);
    std::iter::from_fn(move || {
        loop {
            text = text.trim_start();
            let first = text.chars().next()?;
            let through =
                |skip: usize, end: &str| text[skip..].find(end).map_or(text.len(), |at| skip + at + end.len());
            let (length, is_comment) = match first {
                '/' if text.starts_with("//") => (through(2, "\n"), true),
                '/' if text.starts_with("/*") => (through(2, "*/"), true),
                '"' => (through(1, "\""), false),
                _ if is_in_word(first) => (text.find(|c| !is_in_word(c)).unwrap_or(text.len()), false),
                _ => (first.len_utf8(), false),
            };
            let (token, rest) = text.split_at(length);
            text = rest;
            if !is_comment {
                return Some(token);
            }
        }
    })
}
