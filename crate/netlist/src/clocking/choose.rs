//! Which inputs are clocks, where the specification does not say.

use super::nets::Nets;
use super::survey::{ClockNet, Survey};
use crate::Direction;
use sumcarry_source::{Order, Stop};

#[derive(Default)]
pub(super) struct Choice {
    /// Input bits of the top, sorted.
    pub clocks: Vec<u32>,
    /// A clock, and an input that could as well have been meant: only their order told them apart, or it alone is named
    /// like a clock.
    pub toss_up: Option<(u32, u32)>,
}

/// Each clock net that no chosen clock reaches proposes one of its inputs, the simplest nets first. An input that the
/// design also reads as data ticks only if it is named like a clock, or if nothing else would.
pub(super) fn choose(nets: Nets, survey: &Survey, named_as_data: &[u32]) -> Result<Choice, Stop> {
    let mut by_simplicity: Vec<&ClockNet> = survey.clock_nets.iter().collect();
    by_simplicity.order_by_key(|net| (net.cone.has_register, net.cone.inputs.len()));
    let (mut choice, mut last_resort) = (Choice::default(), None);
    for net in by_simplicity {
        let mut inputs = net.cone.input_bits();
        inputs.retain(|input| !named_as_data.contains(input));
        // Behind a multiplexer there may be several.
        let named: Vec<u32> = inputs.iter().copied().filter(|&input| is_named_like_a_clock(nets, input)).collect();
        if named.len() > 1 || !named.is_empty() && inputs.iter().any(|input| choice.clocks.contains(input)) {
            choice.clocks.extend(named);
        }
        if inputs.iter().any(|input| choice.clocks.contains(input)) {
            continue;
        }
        let latching = nets.cone(net.cone.latch_enables.clone(), |_| {})?.input_bits();
        let is_data = |input: u32| survey.is_data[input as usize];
        // A clock gate opens its latch with the clock.
        let rank = |input: u32| (!latching.contains(&input), role_by_name(nets, input), is_data(input));
        inputs.order_by_key(|&input| rank(input));
        let Some(&best) = inputs.first() else { continue };
        if is_named_like_a_clock(nets, best) || !is_data(best) && (choice.clocks.is_empty() || !net.cone.has_register) {
            choice.clocks.push(best);
            let rival = inputs.get(1).filter(|&&next| rank(next) == rank(best) && !net.registers.is_empty());
            choice.toss_up = choice.toss_up.or(rival.map(|&rival| (best, rival)));
        } else if net.cone.input_bits() == [best] && port_of(nets, best).width == 1 {
            last_resort.get_or_insert(best);
        }
    }
    if choice.clocks.is_empty() {
        choice.clocks.extend(last_resort);
    }
    choice.clocks.order();
    choice.clocks.dedup();
    if let Some(&clock) =
        choice.clocks.first().filter(|_| !choice.clocks.iter().any(|&it| is_named_like_a_clock(nets, it)))
    {
        let pins = nets.module(0).ports.iter().filter(|port| port.direction == Direction::Input && port.width == 1);
        let idle = pins.map(|port| port.first).find(|&input| is_named_like_a_clock(nets, input));
        choice.toss_up = choice.toss_up.or(idle.map(|idle| (clock, idle)));
    }
    Ok(choice)
}

fn port_of<'a>(nets: Nets<'a>, input: u32) -> &'a crate::Port {
    let mut ports = nets.module(0).ports.iter().filter(|port| port.direction == Direction::Input);
    ports.find(|port| (port.first..port.first + port.width).contains(&input)).expect("each input bit is in a port")
}

/// The likelier clock comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    /// `clk`, `i_clock`, `CLK50`, `ck` and `phi1`.
    Clock,
    Unclear,
    /// `en`, `clk_en` and `clock_sel`.
    Control,
}

fn role_by_name(nets: Nets, input: u32) -> Role {
    let name = port_of(nets, input).name.to_ascii_lowercase();
    let spaced = name.replace("clock", " clk ").replace("clk", " clk ");
    let words = || spaced.split(|letter: char| !letter.is_ascii_alphabetic());
    let is_control =
        |word: &str| ["en", "sel", "gate", "dis", "off", "stop"].iter().any(|start| word.starts_with(start));
    if words().any(is_control) {
        Role::Control
    } else if words().any(|word| ["clk", "ck", "sck", "tck", "phi"].contains(&word)) {
        Role::Clock
    } else {
        Role::Unclear
    }
}

fn is_named_like_a_clock(nets: Nets, input: u32) -> bool {
    role_by_name(nets, input) == Role::Clock
}
