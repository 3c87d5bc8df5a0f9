//! `initially` and `assertions`, whose claims are about all time. `docs/handshakes.md` says how they are proved.

use super::port::Untimed;
use super::{Assumption, Equation, Parsed, Parser, wording};
use crate::lexer::Token;
use crate::limits::TooLarge;
use crate::{Id, codes};
use sumcarry_netlist::{Check, Sampling};
use sumcarry_source::{Diagnostic, Pos};

/// Which cycles of all time a reading of the text is about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Unrolling {
    /// `None` resumes a run from any state. `Some(n)` starts at power-up, and the text's cycle 0 is then cycle `n`.
    pub lead: Option<u32>,
    /// For `assertions`, the last cycle of the text. `None` takes the least that the assertions look back.
    pub depth: Option<u32>,
    /// For `assertions`: whether the first cycle meets each `disable iff`.
    pub begins_disabled: bool,
}

impl Unrolling {
    pub(super) fn shift(self) -> u32 {
        self.lead.unwrap_or(0)
    }
}

/// What a specification says of the cycles before its cycle 0.
#[derive(Clone, Default)]
pub struct History {
    /// The conditions of `initially`, as they were written.
    pub initially: Vec<String>,
    /// What is assumed of the first cycle of a run, and of each later one. Both read their ports in cycle 0.
    pub first: Vec<Assumption>,
    pub later: Vec<Assumption>,
    /// `Some` for the `assertions` of a clocked design: see [`Unrolling::depth`].
    pub depth: Option<u32>,
}

pub(crate) fn is_assertions(tokens: &[Token]) -> bool {
    matches!(tokens, [word, _end] if word.text == "assertions")
}

impl<'a> Parser<'a> {
    #[inline(never)]
    pub(super) fn initially(&mut self, pos: Pos) -> Parsed<()> {
        self.untimed = Untimed::First;
        let outer = std::mem::take(&mut self.result.assumptions);
        let read = self.assumption(pos);
        self.result.history.first.extend(std::mem::replace(&mut self.result.assumptions, outer));
        read?;
        if self.tokens[1].text == "1" && self.next == 2 {
            // That is how to say "any first cycle", and no accident.
            self.result.conditions.pop();
        }
        if self.fault.is_some() {
            return Err(Some(Diagnostic::error(codes::ZERO_DIVISOR, pos, "`initially` cannot divide by a port")));
        }
        self.result.history.initially.push(wording::text(&self.tokens[1..self.next], 0, None, usize::MAX));
        Ok(())
    }

    /// The last cycle that `assertions` reads.
    fn last_checked(&self) -> u32 {
        self.unrolling.shift() + self.result.history.depth.unwrap_or(0)
    }

    /// Comes before any statement is read.
    pub(super) fn expect_assertions(&mut self) {
        let least = self.design.checks.iter().map(|check| check.depth).max().unwrap_or(0);
        let is_clocked = self.design.has_registers() || self.has_initially;
        self.result.history.depth = is_clocked.then(|| self.unrolling.depth.unwrap_or(least).max(1));
        self.has_assertions = true;
    }

    /// Beside `assertions`, an assumption holds in every cycle, but for a first one that `initially` describes.
    pub(super) fn assumption_in_every_cycle(&mut self, pos: Pos) -> Parsed<()> {
        let first = u32::from(self.has_initially && self.unrolling.lead.is_some());
        for cycle in first..=self.last_checked() {
            (self.next, self.step, self.untimed) = (1, cycle - first, Untimed::At(cycle));
            self.charge_statement()?;
            let known = self.result.assumptions.len();
            self.assumption(pos)?;
            if cycle == 0 {
                let added = &self.result.assumptions[known..];
                self.result.history.later.extend(added);
                self.result.history.first.extend(added.iter().filter(|_| !self.has_initially));
            }
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn assertions(&mut self, pos: Pos) -> Parsed<()> {
        let checks = &self.design.checks;
        if checks.iter().all(|check| check.is_assumption) {
            let message = format!("`{}` and the modules inside it have no `assert`", self.design.top().name);
            let help = "Choose the module that holds the assertions as the top, or give the file that binds them.";
            return Err(Some(Diagnostic::error(codes::VACUOUS, pos, message).with_help(help)));
        }
        if !std::mem::replace(&mut self.output_claimed, true) {
            checks.iter().try_for_each(|check| self.check(check))?;
        }
        Ok(())
    }

    fn check(&mut self, check: &Check) -> Parsed<()> {
        let (pos, last) = (check.pos, self.last_checked());
        let is_resumed = self.result.history.depth.is_some() && self.unrolling.lead.is_none();
        let assumed = |id: Id| Assumption { id, pos, fault: None };
        let cycles = match check.sampling {
            Sampling::First => 0..u32::from(!is_resumed),
            _ => u32::from(self.has_initially && !is_resumed && !check.is_assumption)..last + 1,
        };
        if check.is_assumption {
            let holds = assumed(self.read_port(check.holds, Some(0), pos)?);
            self.result.history.first.push(holds);
            self.result.history.later.extend((check.sampling != Sampling::First).then_some(holds));
        } else if let Some(port) = check.disabled.filter(|_| self.unrolling.begins_disabled) {
            let disabled = assumed(self.read_port(port, Some(0), pos)?);
            self.result.history.first.push(disabled);
        }
        let (one, mut arises) =
            (self.make(pos, |graph| graph.constant(1))?, self.make(pos, |graph| graph.constant(0))?);
        for cycle in cycles {
            self.charge_statement()?;
            let holds = self.read_port(check.holds, Some(cycle), pos)?;
            if check.is_assumption || is_resumed && cycle < last {
                if check.is_assumption { &mut self.result.assumptions } else { &mut self.so_far }.push(assumed(holds));
                continue;
            }
            let label = if is_resumed || last == 0 { check.name.clone() } else { format!("{}@{cycle}", check.name) };
            self.result.claims.push(Equation { has_cycle: true, ..Equation::new(label, [holds, one], 1, pos) });
            let now = self.read_port(check.arises, Some(cycle), pos)?;
            arises = self.make(pos, |graph| graph.choice(now, one, arises))?;
        }
        self.result.watched.extend((!check.is_assumption).then_some(arises));
        Ok(())
    }

    /// Says where the run starts, once all statements are read.
    pub(super) fn settle_history(&mut self) -> Result<(), TooLarge> {
        let is_for_all_time = self.has_initially || self.result.history.depth.is_some();
        let (last, result) = (self.last_checked(), &mut self.result);
        if is_for_all_time {
            result.schedule.cycles = result.schedule.cycles.max(Some(last + 1));
            result.schedule.held_from = self.unrolling.shift();
            result.schedule.resumed = self.unrolling.lead.is_none().then(Vec::new);
        } else if self.has_assertions {
            result.schedule.cycles = None;
        }
        if result.schedule.resumed.is_none() {
            result.assumptions.extend(&result.history.first);
        }
        if !result.watched.is_empty() {
            let (graph, mut assumptions) = (&mut result.graph, result.assumptions.iter());
            let all = assumptions.try_fold(graph.constant(1)?, |all, next| graph.only_where(next.id, all))?;
            for arises in &mut result.watched {
                *arises = graph.only_where(all, *arises)?;
            }
        }
        result.assumptions.append(&mut self.so_far);
        Ok(())
    }
}
