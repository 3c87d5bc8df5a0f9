//! A design that came with no specification: its guess, with all that is in doubt about it, or the error that none fits.

use super::{Candidate, Loader, MAX_TOPS_TRIED};
use crate::codes;
use crate::draft::Halt;
use sumcarry_guess::{self as guess, Guess};
use sumcarry_netlist::Direction;
use sumcarry_source::{Diagnostic, Pos, Severity, Stage};

impl Loader<'_> {
    /// A checker takes the place of the module inside it, if only the checker knows what that computes.
    #[inline(never)]
    pub(super) fn guess(&mut self, candidate: &mut Candidate, checker: Option<Candidate>) -> Result<Guess, Halt> {
        self.budget.enter(Stage::Guess);
        self.draft.doing = "looking for a specification";
        let mut guess = guess::guess(&candidate.design, self.budget)?;
        if let Some(checker) = checker.filter(|_| guess.as_ref().is_none_or(|guess| !guess.exact))
            && let Some(own) = guess::guess(&checker.design, self.budget)?.filter(|own| own.exact || guess.is_none())
        {
            (*candidate, guess) = (checker, Some(own));
        }
        let top = candidate.design.top();
        // Where nothing fits, the error itself names another multiplier.
        let doubts = self.doubts_about_top(&candidate.design, guess.as_ref().is_none_or(|guess| guess.multiplies));
        self.draft.diagnostics.extend(doubts);
        let Some(mut guess) = guess else { return Err(self.no_specification(candidate)?) };
        if guess.text.contains("unsigned(") {
            let message = "a port is declared signed, but the design reads it as unsigned, and so does the guess";
            let warning = Diagnostic::warning(codes::SPEC_CHOICE, top.pos.unwrap_or(Pos::NONE), message);
            self.draft.diagnostics.push(
                warning.with_help("In Verilog, one unsigned operand or select makes a whole expression unsigned."),
            );
        }
        self.draft.diagnostics.append(&mut guess.doubts);
        let mut ports = top.ports.iter().enumerate();
        if let Some((_, port)) =
            ports.find(|(index, port)| port.direction == Direction::Output && !guess.ports.contains(index))
        {
            let message = format!("the guessed specification claims nothing about the output `{}`", port.name);
            self.draft.diagnostics.push(Diagnostic::new(Severity::Note, codes::SPEC_CHOICE, port.pos, message));
        }
        Ok(guess)
    }

    fn no_specification(&mut self, candidate: &mut Candidate) -> Result<Halt, Halt> {
        let top = candidate.design.top();
        let message = format!("no usual specification fits the ports of `{}`", top.name);
        let error = Diagnostic::error(codes::NO_SPEC, top.pos.unwrap_or(Pos::NONE), message);
        let example = guess::starting_point(&candidate.design, self.budget)?.unwrap_or_else(|| "p = a * b".into());
        let (design, warnings) = (std::mem::take(&mut candidate.design), std::mem::take(&mut candidate.warnings));
        self.accept(Candidate { design, warnings })?;
        let other = match self.other_multiplier() {
            Some(name) => format!("`{name}` as the top module: it multiplies"),
            None => "another top module".to_owned(),
        };
        Ok(self.draft.fail(error.with_help(format!("Give one, such as `{example}`, or choose {other}."))))
    }

    /// A module other than the top that is seen to multiply, as the core within a board's wrapper is. It is only named:
    /// a proof of a part must not pass for a proof of the whole.
    fn other_multiplier(&self) -> Option<String> {
        self.draft.report.modules.iter().skip(1).take(MAX_TOPS_TRIED).find(|name| self.multiplies(name)).cloned()
    }

    pub(super) fn multiplies(&self, name: &str) -> bool {
        self.elaborated(name, &[]).is_some_and(|design| guess::is_multiplier(&design, self.budget) == Ok(true))
    }
}
