//! A multiplier that is used again and again: it may pause, be aborted, and wait until its result is taken.
//!
//! Its faults need a history: an earlier operation, an aborted one, a late result, or a state that no run reaches.

use super::Role;
use super::builder::{Builder, Net};
use super::clocks::Needs;
use super::registers::Update;
use super::statement::Timing;

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    NeverCleared,
    ThirdOperation,
    AbortKeepsSum,
    AbortKeepsCount,
    StepsWhilePaused,
    DecaysWhileWaiting,
    WrongWhenSlow,
    IllegalState,
    RemembersIllegalState,
    CountersDiffer,
}

const FAULTS: [(usize, Fault); 11] = [
    (22, Fault::None),
    (2, Fault::NeverCleared),
    (2, Fault::ThirdOperation),
    (2, Fault::AbortKeepsSum),
    (2, Fault::AbortKeepsCount),
    (2, Fault::StepsWhilePaused),
    (2, Fault::DecaysWhileWaiting),
    (2, Fault::WrongWhenSlow),
    (2, Fault::IllegalState),
    (2, Fault::RemembersIllegalState),
    (2, Fault::CountersDiffer),
];

impl Fault {
    fn kind(self) -> Option<&'static str> {
        use Fault::*;
        Some(match self {
            None => return Option::None,
            NeverCleared | ThirdOperation => "unit: wrong when used again",
            AbortKeepsSum | AbortKeepsCount => "unit: wrong after an abort",
            StepsWhilePaused | DecaysWhileWaiting | WrongWhenSlow => "unit: wrong when late",
            IllegalState | RemembersIllegalState | CountersDiffer => "unit: wrong if unreachable",
        })
    }
}

/// How the steps are counted.
#[derive(Clone, Copy, PartialEq)]
enum Control {
    CounterSetAtStart,
    CounterClearedAtEnd,
    Binary,
    OneHot,
    OneHotBesideFlag,
}

/// For how long `done` stays.
#[derive(Clone, Copy, PartialEq)]
enum Done {
    OneCycle,
    UntilStart,
    UntilTaken,
}

pub fn unit(builder: &mut Builder) -> Timing {
    builder.kinds.insert("shape: unit");
    let [a, b] = builder.operands();
    let fault = builder.fault("unit fault", &FAULTS);
    builder.kinds.extend(fault.kind());
    let clears_when_done = builder.choices.percent("cleared when done", 35) || fault == Fault::AbortKeepsSum;
    let mut control = handshake(builder, fault, clears_when_done);
    let ends_early = builder.choices.percent("ends with the last 1", 40) || fault == Fault::WrongWhenSlow;
    builder.wire("last", 1, if ends_early { "step && (at_end || bits < 2)" } else { "step && at_end" });
    control.extend(steps(builder, fault, b.width));

    let width = a.width + b.width;
    let (sum, addend, bits) = (Net::new("sum", width), Net::new("addend", width), Net::new("bits", b.width));
    let moves = if fault == Fault::StepsWhilePaused { "running" } else { "step" };
    let mut data = vec![
        Update::data(&addend, format!("take ? {a} : {moves} ? addend << 1 : addend")),
        Update::data(&bits, format!("take ? {b} : step ? bits >> 1 : bits")),
    ];
    let stepped = match fault {
        Fault::WrongWhenSlow => "step && bits[0] ? (at_end ? sum ^ addend : sum + addend) : sum",
        Fault::DecaysWhileWaiting => "step && bits[0] ? sum + addend : flag ? sum >> 1 : sum",
        _ => "step && bits[0] ? sum + addend : sum",
    };
    match fault {
        Fault::NeverCleared => control.push(Update::control(&sum, stepped)),
        Fault::AbortKeepsSum => control.push(Update::control(&sum, format!("leaves ? 1'b0 : {stepped}"))),
        _ if clears_when_done => control.push(Update::control(&sum, format!("leaves || quit ? 1'b0 : {stepped}"))),
        _ => data.push(Update::data(&sum, format!("take ? 1'b0 : {stepped}"))),
    }
    let spoiled = spoiler(fault, &mut control).map(|spoils| builder.wire("shown", width, &format!("sum ^ {spoils}")));
    builder.result(&spoiled.unwrap_or(sum));

    if builder.choices.percent("shows its operands", 25) {
        for (name, operand) in [("taken_a", &a), ("taken_b", &b)] {
            let kept = Net::new(&format!("{name}_kept"), operand.width);
            data.push(Update::data(&kept, format!("take ? {operand} : {kept}")));
            builder.port(name, operand.width, Role::Status);
            builder.body.items.push(format!("assign {name} = {kept};"));
        }
    }
    if builder.choices.percent("two blocks", 30) {
        builder.block("control", Needs::EveryCycle, control);
        builder.block("data", Needs::Clock, data);
    } else {
        builder.block("all", Needs::EveryCycle, control.into_iter().chain(data).collect());
    }
    Timing { latency: 1 + b.width as usize, accumulates: false }
}

/// The pins, the wires `take`, `step`, `quit` and `leaves`, and the `flag` that says that the result is there.
fn handshake(builder: &mut Builder, fault: Fault, clears_when_done: bool) -> Vec<Update> {
    let mut done = builder.choices.any("length of done", &[Done::OneCycle, Done::UntilStart, Done::UntilTaken]);
    if fault == Fault::DecaysWhileWaiting || clears_when_done && done == Done::UntilStart {
        done = Done::UntilTaken;
    }
    let is_stream = done == Done::UntilTaken;
    let start = builder.pin(if is_stream { &["in_valid", "valid_i"] } else { &["start", "go"] }, Role::Start);
    let mut optional =
        |name: &'static str, is_needed: bool| match builder.choices.percent(&format!("has {name}"), 25) || is_needed {
            true => builder.port(name, 1, Role::Control(0)).name,
            false => "1'b0".into(),
        };
    let stall = optional("stall", fault == Fault::StepsWhilePaused);
    let abort = optional("abort", matches!(fault, Fault::AbortKeepsSum | Fault::AbortKeepsCount));
    let leaves = match done {
        Done::OneCycle => "flag".into(),
        Done::UntilStart => "take".into(),
        Done::UntilTaken => format!("flag && {}", builder.pin(&["out_ready", "ready_i"], Role::Accept)),
    };
    builder.wire("occupied", 1, if is_stream || clears_when_done { "running || flag" } else { "running" });
    builder.wire("take", 1, &format!("{start} && !occupied && !quit"));
    builder.wire("step", 1, &format!("running && !{stall}"));
    builder.wire("quit", 1, &abort);
    builder.wire("leaves", 1, &leaves);

    let (idle, level) = match is_stream || builder.choices.percent("ready for busy", 40) {
        true => {
            (builder.pin(if is_stream { &["in_ready", "ready_o"] } else { &["ready", "idle"] }, Role::Idle(1)), "!")
        }
        false => (builder.port("busy", 1, Role::Idle(0)), ""),
    };
    builder.body.items.push(format!("assign {idle} = {level}occupied;"));
    if is_stream || clears_when_done || !builder.choices.percent("no done", 20) {
        let done = builder.pin(if is_stream { &["out_valid", "valid_o"] } else { &["done", "valid"] }, Role::Done);
        builder.body.items.push(format!("assign {done} = flag;"));
    }
    vec![Update::control(&Net::new("flag", 1), "!quit && (last || flag && !leaves)")]
}

/// The signals `running`, `at_end` and `illegal`, of which the last is 0 in every state that a run reaches.
fn steps(builder: &mut Builder, fault: Fault, count: u32) -> Vec<Update> {
    use Control::*;
    let mut control =
        builder.choices.any("control", &[CounterSetAtStart, CounterClearedAtEnd, Binary, OneHot, OneHotBesideFlag]);
    if fault == Fault::AbortKeepsCount {
        control = CounterClearedAtEnd;
    }
    let (top, ends) = (count - 1, if fault == Fault::AbortKeepsCount { "last" } else { "last || quit" });
    let (state, is_one_hot) = (Net::new("state", 3), matches!(control, OneHot | OneHotBesideFlag));
    let next = match control {
        CounterSetAtStart => "take ? 3'd0 : state + step".into(),
        CounterClearedAtEnd => format!("{ends} ? 3'd0 : state + step"),
        Binary => format!("{ends} ? 3'd0 : state + (take || step)"),
        OneHot => format!("{ends} ? 1'b0 : take ? 1'b1 : state << step"),
        OneHotBesideFlag => format!("{ends} ? 1'b0 : state << step | take"),
    };
    let (at_end, illegal) = match control {
        CounterSetAtStart | CounterClearedAtEnd => (format!("state == {top}"), format!("state > {count}")),
        Binary => (format!("state == {count}"), format!("state > {count}")),
        OneHot | OneHotBesideFlag => (format!("state[{top}]"), "(state & (state - 1'b1)) != 1'b0".into()),
    };
    builder.wire("at_end", 1, &at_end);
    builder.wire("illegal", 1, &illegal);
    builder.kinds.insert(if is_one_hot { "unit: one-hot" } else { "unit: binary" });
    let mut updates = vec![Update::control(&if is_one_hot { Net::new("state", count) } else { state }, next)];
    if matches!(control, Binary | OneHot) {
        builder.wire("running", 1, "state != 0");
    } else {
        updates.push(Update::control(&Net::new("running", 1), "take || running && !last && !quit"));
    }
    updates
}

/// A condition that flips the lowest bit of the result, with the registers that it needs.
fn spoiler(fault: Fault, control: &mut Vec<Update>) -> Option<&'static str> {
    let mut register = |name: &str, width: u32, next: &str| control.push(Update::control(&Net::new(name, width), next));
    Some(match fault {
        Fault::ThirdOperation => {
            register("uses", 2, "uses + take");
            "(uses == 2'd3)"
        }
        Fault::IllegalState => {
            register("was_illegal", 1, "illegal || was_illegal && !leaves");
            "was_illegal"
        }
        Fault::RemembersIllegalState => {
            register("was_illegal", 1, "illegal || was_illegal");
            "was_illegal"
        }
        Fault::CountersDiffer => {
            register("up", 2, "up + take");
            register("down", 2, "down - take");
            "(up + down != 2'd0)"
        }
        _ => return None,
    })
}
