//! Specifications for a design: the one that it was meant to meet, and one that a user might write.

use super::builder::Builder;
use super::{Port, Role, TOP};

/// Cycles that `done` may come later than planned.
const PATIENCE: usize = 4;

pub struct Timing {
    /// Cycles from the operands to the result, if every register runs on the rising edge.
    pub latency: usize,
    pub accumulates: bool,
}

pub fn names(builder: &Builder, role: Role) -> Vec<&'static str> {
    builder.ports.iter().filter(|port| port.role == role).map(|port| port.name).collect()
}

/// `at` is empty, or such as `@2`.
pub fn result(builder: &Builder, at: &str) -> String {
    match names(builder, Role::Result)[..] {
        [high, low] => format!("{{{high}{at}, {low}{at}}}"),
        ref whole => format!("{}{at}", whole[0]),
    }
}

pub fn product(builder: &Builder, at: &str) -> String {
    names(builder, Role::Operand).iter().map(|name| format!("{name}{at}")).collect::<Vec<_>>().join(" * ")
}

pub fn claim(builder: &Builder, timing: &Timing, cycle: usize, operands_at: &str) -> String {
    let (left, product) = (result(builder, &format!("@{cycle}")), product(builder, operands_at));
    match timing.accumulates && cycle > 0 {
        true => format!("{left} = {} + {product}", result(builder, &format!("@{}", cycle - 1))),
        false => format!("{left} = {product}"),
    }
}

/// Most often the claim as it is. Else one of its other wordings, or a claim near it, or one about the last register
/// before the result. The operands are read `at`.
fn reworded(builder: &mut Builder, claim: &str, at: &str) -> String {
    const WORDINGS: [&str; 10] = [
        "assert #L == (#R)[#W:0]",
        "assert (#L - (#R)) % (2 << #W) == 0",
        "assert !((#R)[#W:0] != #L)",
        "assert #L - (#R) == 0",
        "assert #L / 3 == abs(#R) / 3 && #L % 3 == abs(#R) % 3",
        "assert #B == 0 ? #L == 0 : #L / #B == (#R) / #B && #L % #B == 0",
        "assert abs(#L - (#R)) < 2",
        "assert #R < 0 || #R == #L",
        "#L = (#R) / 2 * 2 + (#R) % 2",
        "#L = (#R) / -3 * -3 + (#R) % -3",
    ];
    const PATHS: [&str; 4] = ["mul.s1", "mul.u_s1.state", "mul.s0", "mul.u_s0.state"];
    let (left, right) = claim.split_once(" = ").expect("a claim has two sides");
    let register =
        |path: &'static str| Some((path, builder.registers.iter().find(|it| it.path == path[TOP.len() + 1..])?.width));
    let mut left = left.to_owned();
    if let Some((name, width)) = PATHS.into_iter().find_map(register)
        && let Some((_, cycle)) = left.trim_end_matches('}').rsplit_once('@')
        && builder.choices.percent("reads inside", 12)
    {
        builder.kinds.insert("spec: reads inside");
        builder.ports.push(Port { name, width, signed: false, role: Role::Inner });
        left = format!("{name}@{cycle}");
    }
    if !builder.choices.percent("reworded", 25) {
        return format!("{left} = {right}");
    }
    builder.kinds.insert("spec: reworded");
    let width: u32 = builder.ports.iter().filter(|port| port.role == Role::Result).map(|port| port.width).sum();
    let text = builder.choices.any("wording", &WORDINGS).replace("#W", &(width - 1).to_string());
    text.replace("#L", &left).replace("#R", right).replace("#B", &format!("{}{at}", names(builder, Role::Operand)[1]))
}

/// Assumes the level of a pin in these cycles, if there are any.
pub fn during(name: &str, from: usize, to: usize, level: u32) -> Option<String> {
    Some(match to.checked_sub(from)? {
        0 => format!("assume {name}@{from} == {level}"),
        _ => format!("assume {name}@{from}..{to} == {level}"),
    })
}

/// The condition that the result is there, read `at`. A design with no `done` is then idle again.
pub fn finished(builder: &Builder, at: &str) -> Option<String> {
    let idle = builder.ports.iter().find_map(|port| match port.role {
        Role::Idle(level) => Some(format!("{}{}{at}", if level == 0 { "!" } else { "" }, port.name)),
        _ => None,
    });
    names(builder, Role::Done).pop().map(|done| format!("{done}{at}")).or(idle)
}

/// The assumptions that drive a pin, for operands in cycle `first`. If that is 1, cycle 0 is a reset.
fn driven(port: &Port, first: usize, last: usize) -> Vec<String> {
    let level = |from: usize, to: usize, level: u32| during(port.name, from, to, level);
    let assumptions = match port.role {
        Role::Reset(rest) if first == 1 => vec![level(0, 0, 1 - rest), level(1, last, rest)],
        Role::Reset(rest) | Role::Control(rest) => vec![Some(format!("assume {} == {rest}", port.name))],
        Role::Accept => vec![Some(format!("assume {} == 1", port.name))],
        Role::Start => {
            let before = first.checked_sub(1).and_then(|before| level(0, before, 0));
            vec![before, level(first, first, 1), level(first + 1, last, 0)]
        }
        _ => Vec::new(),
    };
    assumptions.into_iter().flatten().collect()
}

pub fn has_reset_pin(builder: &Builder) -> bool {
    builder.ports.iter().any(|port| matches!(port.role, Role::Reset(_)))
}

pub fn meant(builder: &Builder, timing: &Timing) -> String {
    one_operation(builder, timing, usize::from(finished(builder, "").is_some() && has_reset_pin(builder)))
}

/// Every reset is active in the first cycle. Then anything happens, then nothing for a while, and then one operation.
pub fn meant_always(builder: &Builder, timing: &Timing) -> String {
    let active = builder.ports.iter().filter_map(|port| match port.role {
        Role::Reset(rest) => Some(format!(" && {} != {rest}", port.name)),
        _ => None,
    });
    format!("initially 1{}; {}", active.collect::<String>(), one_operation(builder, timing, timing.latency + PATIENCE))
}

fn one_operation(builder: &Builder, timing: &Timing, first: usize) -> String {
    let (cycle, at) = (first + timing.latency, format!("@{first}"));
    let mut statements: Vec<String> =
        builder.ports.iter().flat_map(|port| driven(port, first, cycle + PATIENCE)).collect();
    // An iteration may still show the `done` of its idle state in the cycle of its start.
    let from = first + usize::from(!builder.kinds.contains("shape: pipeline with valid"));
    statements.push(match finished(builder, &format!("@{from}..{}", cycle + PATIENCE)) {
        Some(done) => format!("when {done}: {} = {}", result(builder, ""), product(builder, &at)),
        None => claim(builder, timing, cycle, &at),
    });
    statements.join("; ")
}

pub fn asked(builder: &mut Builder, timing: &Timing) -> String {
    let mut statements = Vec::new();
    if builder.choices.percent("assumes of an operand", 6) {
        let at = if timing.latency > 0 { "@0" } else { "" };
        statements.push(format!("assume {}{at} != 1", names(builder, Role::Operand)[0]));
    }
    if timing.latency == 0 || builder.choices.percent("no cycles", 1) {
        let extra = builder.choices.weighted("wrong claim", &[(19, ""), (1, " + 1")]);
        let claim = format!("{} = {}{extra}", result(builder, ""), product(builder, ""));
        statements.push(reworded(builder, &claim, ""));
        return statements.join("; ");
    }
    if builder.choices.percent("names the clocks", 12) {
        builder.kinds.insert("spec: names the clocks");
        statements.extend(names(builder, Role::Clock).iter().map(|clock| format!("clock {clock}")));
    }
    let done = names(builder, Role::Done).pop();
    let first = usize::from(has_reset_pin(builder) && (done.is_some() || builder.choices.percent("resets first", 25)));
    // Odd clocks and races shift the latency, and so may a misreading of them.
    let odd =
        if builder.kinds.iter().any(|kind| kind.starts_with("clock") || kind.ends_with("blocking")) { 5 } else { 1 };
    let late = builder.choices.weighted("latency", &[(16, 1), (odd, 0), (odd, 2), (odd / 2, 3), (odd / 2, 4)]);
    let cycle = first + timing.latency + late - 1;
    for port in builder.ports.clone() {
        let assumptions = driven(&port, first, cycle);
        let share = if matches!(port.role, Role::Control(_)) { 25 } else { 6 };
        if !assumptions.is_empty() && !builder.choices.percent(&format!("{} is free", port.name), share) {
            statements.extend(assumptions);
        } else if port.role == Role::Strobe && builder.choices.percent("strobe is driven", 50) {
            statements.push(format!("assume {0}@0 == 0; assume {0}@1 == 1", port.name));
        }
    }
    let at = if builder.choices.percent("operands are held", 25) { String::new() } else { format!("@{first}") };
    statements.push(reworded(builder, &claim(builder, timing, cycle, &at), &at));
    if let Some(done) = done {
        match builder.choices.below("use of done", 3) {
            0 => {}
            1 => statements.push(format!("{done}@{cycle} = 1")),
            _ => statements.push(format!("assume {done}@{cycle}")),
        }
    }
    statements.join("; ")
}
