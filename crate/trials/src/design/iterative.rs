//! A multiplier that takes one bit in each cycle, between `start` and `done`.

use super::Role;
use super::builder::{Builder, Net};
use super::clocks::Needs;
use super::files::Place;
use super::registers::Update;
use super::statement::Timing;

#[derive(Clone, Copy, PartialEq)]
enum Method {
    LowBitFirst,
    HighBitFirst,
    ShiftingProduct,
}

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    StepTooMany,
    StepTooFew,
    EarlyDone,
    NoDone,
    NeverStops,
    NotCleared,
    LostCarry,
}

const FAULTS: [(usize, Fault); 8] = [
    (30, Fault::None),
    (5, Fault::StepTooMany),
    (3, Fault::StepTooFew),
    (5, Fault::EarlyDone),
    (1, Fault::NoDone),
    (2, Fault::NeverStops),
    (2, Fault::NotCleared),
    (2, Fault::LostCarry),
];

pub fn iterative(builder: &mut Builder) -> Timing {
    builder.kinds.insert("shape: start and done");
    let [a, b] = builder.operands();
    let method = builder.choices.any("method", &[Method::LowBitFirst, Method::HighBitFirst, Method::ShiftingProduct]);
    let fault = builder.fault("iteration fault", &FAULTS);
    let (mut data, sum) = datapath(builder, method, fault, [&a, &b]);
    let mut value = builder.beside_a_counter(sum);
    let has_output_register = builder.choices.percent("output register", 20);
    if has_output_register {
        let held = Net::new("answer", value.width);
        data.push(Update::data(&held, std::mem::replace(&mut value, held.clone())));
    }
    builder.result(&value);
    let control = controller(builder, method, fault, b.width, has_output_register);
    if builder.choices.percent("two blocks", 50) {
        builder.block("control", Needs::EveryCycle, control);
        builder.block("data", Needs::Clock, data);
    } else {
        builder.block("all", Needs::EveryCycle, control.into_iter().chain(data).collect());
    }
    Timing { latency: 1 + b.width as usize + usize::from(has_output_register), accumulates: false }
}

/// Registers that load on `take` and step while `running`, and the one that holds the product in the end.
fn datapath(builder: &mut Builder, method: Method, fault: Fault, [a, b]: [&Net; 2]) -> (Vec<Update>, Net) {
    let (width, top) = (a.width + b.width, b.width - 1);
    let (sum, bits) = (Net::new("sum", width), Net::new("bits", b.width));
    let addend = Net::new("addend", if method == Method::LowBitFirst { width } else { a.width });
    let plus = if fault == Fault::LostCarry { "^" } else { "+" };
    let cleared = if fault == Fault::NotCleared { "sum" } else { "1'b0" };
    let update = |net: &Net, loaded: &str, stepped: &str| {
        Update::data(net, format!("take ? {loaded} : running ? {stepped} : {net}"))
    };
    let updates = match method {
        Method::LowBitFirst => vec![
            update(&sum, cleared, &format!("sum {plus} (bits[0] ? addend : 1'b0)")),
            update(&addend, &a.name, "addend << 1"),
            update(&bits, &b.name, "bits >> 1"),
        ],
        Method::HighBitFirst => vec![
            update(&sum, cleared, &format!("(sum << 1) {plus} (bits[{top}] ? addend : 1'b0)")),
            update(&addend, &a.name, "addend"),
            update(&bits, &b.name, "bits << 1"),
        ],
        Method::ShiftingProduct => {
            let high = format!("sum[{}:{}]", width - 1, b.width);
            builder.wire("upper", a.width + 1, &format!("{high} {plus} (sum[0] ? addend : 1'b0)"));
            let loaded = if fault == Fault::NotCleared { format!("{{{high}, {b}}}") } else { b.name.clone() };
            vec![update(&sum, &loaded, &format!("{{upper, sum[{top}:1]}}")), update(&addend, &a.name, "addend")]
        }
    };
    (updates, sum)
}

fn controller(builder: &mut Builder, method: Method, fault: Fault, bits: u32, is_late: bool) -> Vec<Update> {
    let start = builder.pin(&["start", "go", "req", "valid_in"], Role::Start);
    let done = builder.pin(&["done", "ready", "valid", "finished"], Role::Done);
    let [running, flag, late_flag] = ["running", "flag", "late_flag"].map(|name| Net::new(name, 1));
    let take = if builder.choices.percent("start waits", 30) { format!("{start} && !running") } else { start.name };
    builder.wire("take", 1, &take);

    let last_step = bits - 1 + u32::from(fault == Fault::StepTooMany) - u32::from(fault == Fault::StepTooFew);
    let mut limit = last_step.to_string();
    if builder.choices.percent("switched steps", 10) {
        limit = builder.switch("brief", Place::Top, &limit, &(bits - 2).to_string());
    }
    let ends_early = method == Method::LowBitFirst && builder.choices.percent("ends with the last 1", 25);
    builder.wire(
        "last",
        1,
        &format!("running && (count == ({limit}){})", if ends_early { " || bits < 2" } else { "" }),
    );
    let stops = if fault == Fault::NeverStops { "running" } else { "running && !last" };
    let mut updates = vec![
        Update::control(&running, format!("take || {stops}")),
        Update::control(&Net::new("count", 3), "take ? 3'd0 : count + running"),
    ];

    let ends = match fault {
        Fault::EarlyDone if !is_late => format!("running && count == {}", bits - 2),
        Fault::NoDone => "running && count == 7".into(),
        _ => "last".into(),
    };
    let stays = if builder.choices.percent("done stays", 50) { " || flag" } else { "" };
    updates.push(Update::control(&flag, format!("!take && ({ends}{stays})")));
    let mut shown = flag.name;
    if is_late && fault != Fault::EarlyDone {
        updates.push(Update::control(&late_flag, "flag && !take"));
        shown = late_flag.name;
    } else if builder.choices.percent("done when idle", 15) {
        shown = "!running".into();
    }
    builder.body.items.push(format!("assign {done} = {shown};"));
    if builder.choices.percent("busy output", 20) {
        let busy = builder.port("busy", 1, Role::Status);
        builder.body.items.push(format!("assign {busy} = running;"));
    }
    updates
}
