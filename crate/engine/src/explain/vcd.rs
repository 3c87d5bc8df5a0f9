//! The ports of a counterexample as a value change dump. The clocks rise as each cycle after the first begins.

use super::trace::{Logic, Trace, binary};
use sumcarry_netlist::Direction;

const HALF_CYCLE: usize = 5;

pub(super) fn write(trace: &Trace) -> String {
    let (top, clocks) = (trace.subject.design.top(), &trace.subject.flattened.clocking.clocks);
    let ports = trace.subject.ports_and_probes().iter().enumerate();
    let shown: Vec<_> = ports.filter(|&(index, _)| trace.values.iter().any(|cycle| cycle[index].is_some())).collect();
    let word = |name: &str| name.replace(char::is_whitespace, "_");

    let mut text = format!("$version Sumcarry $end\n$timescale 1ns $end\n$scope module {} $end\n", word(&top.name));
    for &(index, port) in &shown {
        let range = if port.width > 1 { format!(" [{}:0]", port.width - 1) } else { String::new() };
        text += &format!("$var wire {} {} {}{range} $end\n", port.width, code(index), word(&port.name));
    }
    text += "$upscope $end\n$enddefinitions $end\n";

    let mut last: Vec<Logic> = vec![Vec::new(); top.ports.len()];
    for half in 0..2 * trace.values.len() {
        text += &format!("#{}\n", half * HALF_CYCLE);
        for &(index, port) in &shown {
            let mut value = trace.values[half / 2][index].clone().unwrap_or(vec![None; port.width as usize]);
            let ticking =
                clocks.iter().filter_map(|clock| clock.checked_sub(port.first)).filter(|&bit| bit < port.width);
            for bit in ticking.filter(|_| port.direction == Direction::Input) {
                value[bit as usize] = Some(half > 0 && half % 2 == 0);
            }
            if value != last[index] {
                let (before, after) = if port.width > 1 { ("b", " ") } else { ("", "") };
                text += &format!("{before}{}{after}{}\n", binary(&value), code(index));
                last[index] = value;
            }
        }
    }
    text + &format!("#{}\n", 2 * trace.values.len() * HALF_CYCLE)
}

/// A short name of printable characters.
fn code(index: usize) -> String {
    let digits = std::iter::successors(Some(index), |&rest| (rest >= 26).then_some(rest / 26));
    digits.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect()
}
