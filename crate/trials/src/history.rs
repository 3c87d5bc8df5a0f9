//! What may have happened to a design before the operation that a claim is about.

use crate::claims::Cycle;
use crate::design::{Design, Role};
use sumcarry_netlist::Random;

/// Random inputs for so many cycles. Each pin has a temper of its own in each history, so that some have many whole
/// operations, some aborted ones or resets, and some end with a rest.
pub fn history(design: &Design, cycles: usize, random: &mut Random) -> Vec<Cycle> {
    let mut temper = |role: Role| match role {
        Role::Reset(rest) => Some((rest, *random.pick(&[0, 0, 0, 4, 15]))),
        Role::Control(rest) => Some((rest, *random.pick(&[0, 0, 8, 30]))),
        Role::Accept => Some((1, *random.pick(&[0, 30, 70]))),
        Role::Start => Some((0, *random.pick(&[15, 50, 100]))),
        _ => None,
    };
    let tempers: Vec<Option<(u32, usize)>> = design.ports.iter().map(|port| temper(port.role)).collect();
    let rest_begins = if random.coin() { cycles } else { cycles.saturating_sub(random.below(10)) };
    let mut cycle = |cycle: usize| {
        let each = design.ports.iter().zip(&tempers).map(|(port, temper)| match *temper {
            Some((usual, percent)) => Some(usual ^ u32::from(cycle < rest_begins && random.below(100) < percent)),
            None if port.role == Role::Clock => Some(0),
            None => port.is_driven().then(|| random.below(1 << port.width) as u32),
        });
        each.collect()
    };
    (0..cycles).map(&mut cycle).collect()
}
