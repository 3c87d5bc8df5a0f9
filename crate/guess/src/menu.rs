//! The usual specifications, filled in from the ports alone.

use crate::clocked::SHORT_LATENCY;
use crate::formula::{Scaling, Signs, Sum};
use crate::vector::{Roles, Vector};
use sumcarry_netlist::Module;

const SIGNEDNESS: [(&str, Signs); 3] = [
    ("unsigned", Signs(false, false, false)),
    ("signed", Signs(true, true, true)),
    ("mixed", Signs(true, false, true)),
];

pub struct MenuEntry {
    pub kind: &'static str,
    pub signedness: &'static str,
    /// Clock cycles from the operands to the result; in a handshake, the most that are allowed.
    pub latency: u32,
    pub spec: String,
}

/// `clocks` are input bits, by index.
pub fn menu_entries(top: &Module, clocks: &[u32]) -> Vec<MenuEntry> {
    let roles = Roles::of(top, clocks);
    let Some(output) = roles.outputs.iter().rev().max_by_key(|output| output.width()) else { return Vec::new() };
    let mut entries = Vec::new();
    for (kind, sum, scaling) in kinds(top, &roles.data, output.width()) {
        for (signedness, signs) in SIGNEDNESS {
            if signs.0 != signs.1 && matches!(kind, "square" | "sum") {
                continue;
            }
            let scaling = Scaling { saturate: scaling.saturate.map(|_| signs.0), ..scaling };
            for latency in 0..=if clocks.is_empty() { 0 } else { SHORT_LATENCY } {
                let (output_at, inputs_at) =
                    if clocks.is_empty() { (String::new(), "") } else { (format!("@{latency}"), "@0") };
                let right_side = sum.read_as(signs).text(scaling, output.width(), inputs_at);
                entries.push(MenuEntry {
                    kind,
                    signedness,
                    latency,
                    spec: format!("{} = {right_side}", output.text(&output_at)),
                });
            }
        }
    }
    if let ([a, b, ..], false) = (&roles.data[..], clocks.is_empty()) {
        let width = a.width().max(b.width()) as u32;
        for (signedness, signs) in SIGNEDNESS {
            for latency in [width + 4, 2 * width + 8, 4 * width + 16] {
                let Some((opening, first)) = roles.handshake(latency) else { continue };
                let product = Sum::product(a, b).read_as(signs);
                let right_side = product.text(Scaling::default(), output.width(), &format!("@{first}"));
                let result =
                    roles.place_of_product(a.width() + b.width()).map_or(output.text(""), |place| place.text(""));
                let spec = format!("{opening}{result} = {right_side}");
                entries.push(MenuEntry { kind: "handshake", signedness, latency, spec });
            }
        }
    }
    entries
}

fn kinds(top: &Module, data: &[Vector], width: usize) -> Vec<(&'static str, Sum, Scaling)> {
    let plain = Scaling::default();
    let halves = data.first().filter(|_| data.len() == 1).map_or(Vec::new(), |only| only.lanes(top, 2));
    let mut kinds = Vec::new();
    if let [a, b, rest @ ..] = if halves.is_empty() { data } else { &halves } {
        let (product, full) = (Sum::product(a, b), a.width() + b.width());
        let high = Scaling { shift: if width < full { full - width } else { full / 2 }, ..plain };
        kinds.push(("product", product.clone(), plain));
        kinds.extend(rest.first().map(|addend| ("multiply-add", product.clone().plus(Sum::total([addend])), plain)));
        kinds.extend(Sum::dots(top, data).into_iter().next().map(|dot| ("dot-product", dot, plain)));
        kinds.push(("high-half", product.clone(), high));
        kinds.push(("round", product.clone(), Scaling { round: true, ..high }));
        kinds.push(("saturate", product, Scaling { saturate: Some(false), ..plain }));
    }
    match data {
        [] => {}
        [only] => kinds.push(("square", Sum::product(only, only), plain)),
        _ => kinds.push(("sum", Sum::total(data), plain)),
    }
    kinds
}
