//! Mutations of text. They know nothing of Verilog but its tokens, so the front end has to read each mutant afresh.

use crate::Case;
use std::ops::Range;
use sumcarry_netlist::Random;

/// An operator becomes another of its family.
const FAMILIES: [&[&str]; 7] = [
    &["&", "|", "^"],
    &["+", "-", "*", "|", "^"],
    &["/", "%"],
    &["<<", ">>", ">>>"],
    &["<", "<=", ">", ">=", "==", "!="],
    &["&&", "||"],
    &["~", "", "-"],
];
const CASTS: [[&str; 2]; 3] = [["$signed", "$unsigned"], ["signed", "unsigned"], ["min", "max"]];
const KEYWORDS: [&str; 15] = [
    "begin", "end", "if", "else", "case", "endcase", "default", "for", "posedge", "assume", "assert", "let", "clamp",
    "abs", "lemma",
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    /// A name, with its selects and its cycle.
    Signal,
    Number,
    Operator,
}

struct Site {
    class: Class,
    span: Range<usize>,
    /// Counted from the start of the text.
    module: usize,
    statement: usize,
}

fn is_in_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || "_$'".contains(letter)
}

/// The places in expressions: in a statement, all that follows its first `=`, `<=` or `(`. Headers have none.
fn sites(text: &str, is_specification: bool) -> Vec<Site> {
    let (mut sites, mut at, mut module, mut statement) = (Vec::new(), 0, 0, 0);
    let (mut is_header, mut is_expression) = (false, is_specification);
    while at < text.len() {
        let rest = &text[at..];
        let word = rest.find(|letter| !is_in_word(letter)).unwrap_or(rest.len());
        let operator = rest.find(|letter| !"&|^+-*<>=!~".contains(letter)).unwrap_or(rest.len());
        let length = match rest.starts_with("//") {
            true => rest.find('\n').unwrap_or(rest.len()),
            false => word.max(operator).max(rest.len() - rest.trim_ascii_start().len()).max(1),
        };
        let (token, after) = rest.split_at(length);
        let mut add = |class, length| sites.push(Site { class, span: at..at + length, module, statement });
        match token {
            "module" => (is_header, module) = (true, module + 1),
            ";" => (is_header, is_expression, statement) = (false, is_specification, statement + 1),
            _ if is_header => {}
            "=" | "<=" | "(" if !is_expression => is_expression = true,
            _ if !is_expression || word + operator == 0 || text[..at].ends_with('.') || KEYWORDS.contains(&token) => {}
            _ if token.starts_with(|first: char| first.is_ascii_digit()) => add(Class::Number, length),
            _ if CASTS.as_flattened().contains(&token) || operator > 0 => {
                add(Class::Operator, length);
            }
            _ if word > 0 && after.starts_with('[') => add(Class::Signal, rest.find(']').map_or(length, |end| end + 1)),
            _ if word > 0 => add(Class::Signal, rest.find(|c| !is_in_word(c) && c != '@').unwrap_or(rest.len())),
            _ => {}
        }
        at += length;
    }
    sites
}

fn other_number(number: &str, random: &mut Random) -> Option<String> {
    let (prefix, digits) = number.split_at(number.find('\'').map_or(0, |at| at + 2));
    if prefix.ends_with('b') {
        let (mut digits, at) = (digits.to_owned(), random.below(digits.len()));
        digits.replace_range(at..=at, ["0", "1", "0", "1", "x"][random.below(5)]);
        return Some(format!("{prefix}{digits}"));
    }
    Some(format!("{prefix}{}", digits.parse::<u64>().ok()?.checked_add_signed(*random.pick(&[-1, 1]))?))
}

/// Returns the kind of the mutation, or `None` if the drawn one does not fit.
fn mutate_text(text: &mut String, is_specification: bool, random: &mut Random) -> Option<&'static str> {
    let sites = sites(text, is_specification);
    let class = *random.pick(&[Class::Signal, Class::Signal, Class::Signal, Class::Operator, Class::Number]);
    let pick = |random: &mut Random, fits: &dyn Fn(&Site) -> bool| {
        let fitting: Vec<&Site> = sites.iter().filter(|site| fits(site)).collect();
        (!fitting.is_empty()).then(|| *random.pick(&fitting))
    };
    let site = pick(random, &|site| site.class == class)?;
    let (span, old) = (site.span.clone(), &text[site.span.clone()]);
    let nearby = |random: &mut Random| {
        let is_near = |other: &Site| other.module == site.module && other.statement <= site.statement;
        pick(random, &|other| other.class == Class::Signal && is_near(other)).map(|other| &text[other.span.clone()])
    };
    let (kind, new) = match (class, random.below(8)) {
        (Class::Number, _) => ("constant or index", other_number(old, random)?),
        (Class::Operator, _) => {
            let mut families = FAMILIES.into_iter().chain(CASTS.iter().map(|cast| &cast[..]));
            ("gate", (*random.pick(families.find(|family| family.contains(&old))?)).to_owned())
        }
        (_, 0) => ("inverted wire", format!("(~{old})")),
        (_, 1) => ("stuck wire", (*random.pick(&["1'b0", "1'b1"])).to_owned()),
        (_, 2) => ("wrong wire", nearby(random)?.to_owned()),
        (_, 3) => {
            let trigger = [nearby(random)?, nearby(random)?, nearby(random)?, nearby(random)?];
            ("rare flip", format!("({old} ^ ({} & ~{} & {} & {}))", trigger[0], trigger[1], trigger[2], trigger[3]))
        }
        (_, 4) => {
            let other = nearby(random)?;
            ("redundant logic", format!("({old} | ({old} & {other}))"))
        }
        _ => {
            let is_later = |other: &Site| other.statement == site.statement && other.span.start >= span.end;
            let later = pick(random, &|other| other.class == Class::Signal && is_later(other))?.span.clone();
            let swapped = format!("{}{}{old}", &text[later.clone()], &text[span.end..later.start]);
            return replace(text, span.start..later.end, &swapped).then_some("swapped wires");
        }
    };
    replace(text, span, &new).then_some(kind)
}

/// False if that changes nothing.
fn replace(text: &mut String, span: Range<usize>, new: &str) -> bool {
    let differs = text[span.clone()] != *new;
    text.replace_range(span, new);
    differs
}

/// Mostly one mutation, and now and then two, which may mask each other.
pub fn mutate(case: &mut Case, random: &mut Random) -> Vec<&'static str> {
    let count = 1 + usize::from(random.below(8) == 0);
    let mut once = || match random.below(6) {
        0 => mutate_text(&mut case.spec, true, random).map(|_| "specification"),
        _ => mutate_text(&mut case.verilog, false, random),
    };
    (0..20).filter_map(|_| once()).take(count).collect()
}
