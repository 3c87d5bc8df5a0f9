//! Specifications that wait for the result with `when`, and that hold for all time with `initially`.

use super::builder::Builder;
use super::statement::{self, Timing, during, finished, names};
use super::{Port, Role};

fn kind(has_when: bool, is_for_all_time: bool) -> &'static str {
    match (has_when, is_for_all_time) {
        (true, true) => "time: initially and when",
        (true, false) => "time: when",
        (false, _) => "time: initially",
    }
}

/// Most often the first reset is active. Else the first cycle is any.
pub fn initially(builder: &mut Builder) -> String {
    let wording = builder.choices.weighted("first cycle", &[(8, 0), (3, 1), (1, 2)]);
    let reset = builder.ports.iter().find_map(|port| match port.role {
        Role::Reset(rest) => Some((port.name, rest)),
        _ => None,
    });
    match (reset, wording) {
        (Some((name, rest)), 0) => format!("initially {name} == {}", 1 - rest),
        (Some((name, rest)), 1) => format!("initially {}{name}", if rest == 1 { "!" } else { "" }),
        _ => "initially 1".into(),
    }
}

/// The assumptions about one pin, for an operation from cycle `first` to `last`, and the cycles that they may add.
fn driven(builder: &mut Builder, port: &Port, first: usize, last: usize) -> (Vec<Option<String>>, usize) {
    let name = port.name;
    let style = builder.choices.weighted(&format!("use of {name}"), &[(12, 0), (6, 1), (8, 2), (1, 3)]);
    let always = |level: u32| vec![Some(format!("assume {name} == {level}"))];
    let assumptions = match (port.role, style) {
        (_, 3) => Vec::new(),
        (Role::Reset(rest), _) if first == 1 => vec![during(name, 0, 0, 1 - rest), during(name, 1, last, rest)],
        (Role::Reset(rest) | Role::Control(rest), 0) => always(rest),
        (Role::Control(rest), 2) if name != "abort" => {
            return (vec![during(name, 0, first, rest), during(name, first + 3, last, rest)], 2);
        }
        (Role::Reset(rest) | Role::Control(rest), _) => vec![during(name, 0, last, rest)],
        (Role::Accept, 0) => always(1),
        (Role::Accept, _) => vec![during(name, last, last, 1)],
        (Role::Start, 0) => vec![during(name, first, first, 1), during(name, first + 1, last, 0)],
        (Role::Start, _) => vec![during(name, first, first, 1)],
        (Role::Idle(level), _) => vec![during(name, first, first, level)],
        _ => Vec::new(),
    };
    (assumptions, 0)
}

pub fn asked(builder: &mut Builder, timing: &Timing) -> String {
    let has_when = finished(builder, "").is_some() && !builder.choices.percent("counts the cycles", 15);
    let is_for_all_time = !has_when || builder.choices.percent("for all time", 65);
    builder.kinds.insert(kind(has_when, is_for_all_time));
    let first = usize::from(!is_for_all_time && statement::has_reset_pin(builder));
    let ports = builder.ports.clone();
    let pauses = ports.iter().map(|port| driven(builder, port, first, 0).1).max().unwrap_or_default();
    let slack = builder.choices.weighted("slack", &[(8, 1), (if has_when { 8 } else { 0 }, 3), (2, 0), (1, 2)]);
    let last = (first + timing.latency + pauses + slack - 1).max(first + 1);

    let mut statements = Vec::from_iter(is_for_all_time.then(|| initially(builder)));
    for port in &ports {
        statements.extend(driven(builder, port, first, last).0.into_iter().flatten());
    }
    let at = if builder.choices.percent("operands are held", 20) { String::new() } else { format!("@{first}") };
    if !has_when {
        statements.push(statement::claim(builder, timing, last, &at));
        return statements.join("; ");
    }
    let from = first + builder.choices.weighted("first look", &[(10, 1), (1, 0), (2, 2), (2, timing.latency)]);
    let cycles = format!("@{}..{last}", from.min(last));
    let mut condition = finished(builder, &cycles).expect("the design says when it is done");
    if let Some(accept) = names(builder, Role::Accept).pop()
        && builder.choices.percent("waits for both", 70)
    {
        condition += &format!(" && {accept}{cycles}");
    }
    let (result, product) = (statement::result(builder, ""), statement::product(builder, &at));
    statements.push(match builder.choices.percent("asserts when", 15) {
        true => format!("when {condition}: assert ({result} - {product}) % 256 == 0"),
        false => format!("when {condition}: {result} = {product}"),
    });
    statements.join("; ")
}
