//! When a flag such as `done` says that the result is there, and how a specification says so.

use crate::matcher::Match;
use crate::names::Announces;
use crate::samples::{Lanes, PortValues};
use crate::vector::Vector;
use sumcarry_netlist::Module;

/// A flag may go on speaking of the time before a start for so many cycles, while the design loads its operands.
pub const STALE_CYCLES: u32 = 3;

#[derive(Clone)]
pub struct Flag {
    pub output: Vector,
    pub kind: Announces,
    /// The level at which it is up, and announces the result: 1 for `done`, 0 for `busy`.
    pub level: bool,
}

impl Flag {
    pub fn port(&self) -> usize {
        self.output.ports().next().expect("a flag has one bit")
    }

    /// The samples in which it is up.
    pub fn up(&self, ports: &PortValues) -> Lanes {
        let lanes = ports.0[self.port()][0];
        if self.level { lanes } else { !lanes }
    }

    /// The cycle from which it speaks of the work that begins in cycle `begin`. `levels` says where it is up in each
    /// cycle, or `None` where that depends on the first state. With `at_once`, cycle `begin` itself may count.
    pub fn first_valid_cycle(&self, levels: &[Option<Lanes>], begin: u32, at_once: bool) -> Option<u32> {
        let (begin, is_down) = (begin as usize, |cycle: &usize| levels[*cycle] == Some(0));
        let from = (begin + usize::from(!at_once)..levels.len()).find(|&cycle| levels[cycle].is_some())?;
        if is_down(&from) || self.kind == Announces::Result && is_down(&begin) {
            return Some(from as u32);
        }
        let fall = (from..levels.len().min(begin + STALE_CYCLES as usize + 1)).find(is_down);
        let rises_again = |&fall: &usize| levels[fall..].iter().any(|level| level.is_some_and(|up| up != 0));
        let was_at_rest = self.kind == Announces::Rest && levels[begin] == Some(Lanes::MAX);
        fall.filter(rises_again).or((!was_at_rest).then_some(from)).map(|cycle| cycle as u32)
    }

    fn test(&self, cycle: u32) -> String {
        format!("{}{}", if self.level { "" } else { "!" }, self.output.text(&format!("@{cycle}")))
    }

    fn claim(&self, first: u32, last: u32, is_up: bool) -> String {
        let at = if first == last { format!("@{first}") } else { format!("@{first}..{last}") };
        format!("{} = {}", self.output.text(&at), u8::from(self.level == is_up))
    }
}

/// Each sample's result is read in the first cycle, from `from` on, in which the flag is up.
#[derive(Clone)]
pub struct Timing {
    pub flag: Flag,
    pub from: u32,
    /// Whether that is one cycle for all operands.
    pub is_fixed: bool,
    /// For each port, whether it stays as it was then until the slowest sample is there too.
    is_kept: Vec<bool>,
    /// The samples in which the flag is never up.
    pub unfinished: Lanes,
}

impl Timing {
    pub fn at(flag: Flag, cycle: u32) -> Timing {
        Timing { flag, from: cycle, is_fixed: true, is_kept: Vec::new(), unfinished: 0 }
    }

    /// With the cycle of the slowest sample, and the ports as they are read. `None` if the flag is never up.
    pub fn of(flag: &Flag, from: u32, watched: &[PortValues]) -> Option<(Timing, u32, PortValues)> {
        let (mut unfinished, mut cycles) = (Lanes::MAX, Vec::new());
        for (cycle, ports) in watched.iter().enumerate().skip(from as usize) {
            cycles.extend((unfinished & flag.up(ports) != 0).then_some(cycle));
            unfinished &= !flag.up(ports);
        }
        let (last, timing) = (*cycles.last()?, Timing::at(flag.clone(), from));
        let outputs = timing.outputs(watched);
        let is_kept = outputs.0.iter().zip(&watched[last].0).map(|(read, late)| read == late).collect();
        Some((Timing { is_fixed: cycles.len() == 1, is_kept, unfinished, ..timing }, last as u32, outputs))
    }

    /// The ports as they are read. A sample that is never announced is read at the end of the run.
    pub fn outputs(&self, watched: &[PortValues]) -> PortValues {
        let mut outputs = watched[watched.len() - 1].clone();
        for ports in watched.iter().skip(self.from as usize).rev() {
            let up = self.flag.up(ports);
            for (read, now) in outputs.0.iter_mut().flatten().zip(ports.0.iter().flatten()) {
                *read = *read & !up | now & up;
            }
        }
        outputs
    }

    /// The claim that the target is `right_side` when the flag is first up, which is by cycle `last`.
    pub fn result_claim(&self, top: &Module, claim: &Match, last: u32, right_side: &str) -> String {
        let at = |cycle: u32| claim.target.text(&format!("@{cycle}"));
        let plain = format!("{} = {right_side}", at(last));
        if self.is_fixed {
            return plain;
        }
        let choices: String =
            (self.from..last).map(|cycle| format!("{} ? {} : ", self.flag.test(cycle), at(cycle))).collect();
        let ports = claim.target.ports();
        // One product and the fact that it is kept are much easier to prove than a product in each cycle.
        if ports.iter().all(|&port| self.is_kept[port]) {
            return format!("{plain}; {0} = {choices}{0}", at(last));
        }
        let name = unused_name(top, &format!("{}_when_done", top.ports[ports[0]].name));
        format!("let {name} = {choices}{}; {name}[{}:0] = {right_side}", at(last), claim.target.width() - 1)
    }

    /// The claims that the flag comes up by cycle `last`. Nothing is claimed about it before cycle `earliest`.
    pub fn flag_claims(&self, top: &Module, earliest: u32, last: u32) -> String {
        let from = self.from.max(earliest);
        if !self.is_fixed {
            let (name, tests) = (unused_name(top, "is_done"), (self.from..=last).map(|cycle| self.flag.test(cycle)));
            format!("let {name} = {}; {name}[0] = 1", tests.collect::<Vec<_>>().join(" || "))
        } else if from < last {
            format!("{}; {}", self.flag.claim(from, last - 1, false), self.flag.claim(last, last, true))
        } else {
            self.flag.claim(last, last, true)
        }
    }
}

fn unused_name(top: &Module, wish: &str) -> String {
    let mut name: String = wish.chars().skip_while(|c| !c.is_ascii_alphabetic()).collect();
    name.retain(|c| c.is_ascii_alphanumeric() || c == '_');
    while top.ports.iter().any(|port| port.name == name) {
        name.push('_');
    }
    name
}
