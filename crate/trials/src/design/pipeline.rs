//! A product with no registers, or with stages of them before and after it.

use super::Role;
use super::builder::{Builder, Net};
use super::clocks::Needs;
use super::files::Place;
use super::registers::Update;
use super::statement::Timing;

fn signed_operands(builder: &mut Builder) -> ([Net; 2], bool) {
    let (operands, signed) = (builder.operands(), builder.choices.percent("signed", 15));
    builder.ports.iter_mut().for_each(|port| port.signed = signed);
    (operands, signed)
}

pub fn combinational(builder: &mut Builder) -> Timing {
    builder.kinds.insert("shape: combinational");
    let ([a, b], signed) = signed_operands(builder);
    let product = builder.product(&a, &b, signed);
    builder.result(&product);
    Timing { latency: 0, accumulates: false }
}

pub fn pipeline(builder: &mut Builder, has_valid: bool) -> Timing {
    builder.kinds.insert(if has_valid { "shape: pipeline with valid" } else { "shape: pipeline" });
    let ([mut a, mut b], signed) = signed_operands(builder);
    let depths = [(6, (0, 1)), (2, (1, 0)), (6, (1, 1)), (4, (0, 2)), (2, (1, 2)), (1, (2, 1))];
    let (before, after) = builder.choices.weighted("stages", &depths);
    let accumulates = !has_valid && after > 0 && builder.choices.percent("accumulates", 14);
    let mut stages: Vec<Vec<Update>> = Vec::new();
    for stage in 0..before {
        let is_skipped = stage == 0 && builder.fault("an operand skips a stage", &[(15, false), (1, true)]);
        let mut updates = Vec::new();
        for (operand, letter) in [(&mut a, 'a'), (&mut b, 'b')].into_iter().skip(is_skipped.into()) {
            let held = Net::new(&format!("r{letter}{stage}"), operand.width);
            updates.push(Update::data(&held, std::mem::replace(operand, held.clone())));
        }
        stages.push(updates);
    }
    let product = builder.product(&a, &b, signed);
    let mut value = builder.beside_a_counter(product);
    for stage in 0..after {
        let held = Net::new(&format!("s{stage}"), value.width);
        let mut next = builder.beside_the_clock(&held.name, value).name;
        if stage == 0 && builder.choices.percent("switched stage", 5) {
            next = builder.switch("coarse", Place::Top, &next, &format!("{next} | 1'b1"));
        }
        if accumulates && stage + 1 == after {
            builder.kinds.insert("shape: accumulator");
            next = format!("{held} + ({next})");
        }
        stages.push(vec![Update::data(&held, next)]);
        value = held;
    }
    let value = builder.beside_the_clock("out", value);
    builder.result(&value);
    let latency = stages.len();
    if builder.choices.percent("one block", 25) {
        stages = vec![stages.into_iter().flatten().collect()];
    }
    let last = stages.len() - 1;
    for (index, updates) in stages.into_iter().enumerate() {
        builder.block(&format!("stage{index}"), if index == last { Needs::Clock } else { Needs::Nothing }, updates);
    }
    if has_valid {
        valid_chain(builder, latency);
    }
    Timing { latency, accumulates }
}

fn valid_chain(builder: &mut Builder, latency: usize) {
    let names = [["in_valid", "out_valid"], ["valid_i", "valid_o"], ["start", "done"], ["en_in", "valid"]];
    let [input, output] = builder.choices.any("handshake names", &names);
    let mut valid = builder.port(input, 1, Role::Start);
    let mut updates = Vec::new();
    for stage in 0..builder.fault("length of the valid chain", &[(6, latency), (2, latency - 1), (1, latency + 1)]) {
        let held = Net::new(&format!("v{stage}"), 1);
        updates.push(Update::control(&held, std::mem::replace(&mut valid, held.clone())));
    }
    if !updates.is_empty() {
        builder.block("valid", Needs::EveryCycle, updates);
    }
    builder.port(output, 1, Role::Done);
    builder.body.items.push(format!("assign {output} = {valid};"));
}
