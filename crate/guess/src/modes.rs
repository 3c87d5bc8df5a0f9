//! A combinational design whose control inputs choose what it computes.

use crate::bench::{Bench, Disturbed, Drive, Setting};
use crate::codes;
use crate::formula::Scaling;
use crate::matcher::Match;
use crate::samples::PortValues;
use crate::{Guess, Guesser, is_near_enough};
use sumcarry_source::{Diagnostic, Pos, Severity, Stop};

/// The values of the controls, and the formula that they select.
type Mode = (Vec<Drive>, Option<String>);

/// The outputs as the claims read them, under a setting.
pub(crate) type Observe<'a> = &'a dyn Fn(&Setting) -> Result<PortValues, Stop>;

impl Guesser<'_> {
    /// One claim that chooses by the controls, and an assumption that rules out the modes which match nothing. `None`
    /// if the controls explain no more than `free`, which ignores them.
    pub(crate) fn by_mode(&self, bench: &Bench, free: &[Match]) -> Result<Option<Guess>, Stop> {
        let mut found: Vec<(Vec<Drive>, Vec<Match>)> = Vec::new();
        for setting in Setting::all_held(&self.roles) {
            let claims = self.matcher.claims(&self.watch(bench, &setting)?[0], true)?;
            found.push((setting.drives, claims));
        }
        let Some(best) = found.iter().flat_map(|mode| mode.1.first()).min_by_key(|claim| -claim.merit()).cloned()
        else {
            return Ok(None);
        };
        if !is_near_enough(std::slice::from_ref(&best))
            || free.first().is_some_and(|free| best.errors * 2 >= free.errors)
        {
            return Ok(None);
        }
        let is_claimed = |claim: &Match| claim.target == best.target && is_near_enough(std::slice::from_ref(claim));
        let found: Vec<(Vec<Drive>, Option<Match>)> =
            found.into_iter().map(|(drives, claims)| (drives, claims.into_iter().find(is_claimed))).collect();
        let exact = found.iter().flat_map(|mode| &mode.1).all(|claim| claim.errors == 0);
        let mut doubts = if exact { self.mode_doubts(bench, &found, &best)? } else { Vec::new() };
        let mut modes: Vec<Mode> =
            found.into_iter().map(|(drives, claim)| (drives, claim.map(|claim| claim.right_side("")))).collect();
        for control in 0..self.roles.controls.len() {
            drop_if_idle(&mut modes, control);
        }

        let known: Vec<(String, &String)> =
            modes.iter().filter_map(|(drives, formula)| Some((self.condition(drives), formula.as_ref()?))).collect();
        let mut text = String::new();
        if known.len() < modes.len() {
            if doubts.iter().all(|doubt| doubt.code != codes::GUESS_MODE) {
                doubts.push(
                    self.modes_note("the guessed specification leaves out the modes that match no usual formula"),
                );
            }
            text = format!("assume {}; ", known.iter().map(|mode| &mode.0[..]).collect::<Vec<_>>().join(" || "));
        }
        text += &format!("{} = ", best.target.text(""));
        let Some(&(_, last)) = known.last() else { return Ok(None) };
        for (condition, formula) in known.iter().filter(|mode| mode.1 != last) {
            text += &format!("{condition} ? {formula} : ");
        }
        Ok(Some(Guess {
            text: text + last,
            exact,
            multiplies: best.sum.multiplies(),
            doubts,
            ports: best.target.ports(),
            ..Guess::default()
        }))
    }

    /// A mode that computes something and is left out, and a product that is unusual. Other operations beside a product
    /// are what a mode is for.
    fn mode_doubts(
        &self,
        bench: &Bench,
        modes: &[(Vec<Drive>, Option<Match>)],
        best: &Match,
    ) -> Result<Vec<Diagnostic>, Stop> {
        let observe = |setting: &Setting| Ok(self.watch(bench, setting)?.swap_remove(0));
        let setting_of = |drives: &[Drive]| Setting { drives: drives.to_vec(), ..Setting::free(&self.roles) };
        let claimed = || modes.iter().filter_map(|(drives, claim)| Some((drives, claim.as_ref()?)));
        let product = claimed().find(|(_, claim)| claim.sum.multiplies());
        let (drives, main) = product.or(claimed().next()).unwrap_or((&modes[0].0, best));
        let (wanted, mut skipped, mut unusual) = (observe(&setting_of(drives))?, None, None);
        for (drives, claim) in modes {
            let setting = setting_of(drives);
            match claim {
                None if skipped.is_none() && self.reads_operands(main, &setting, &observe)? => {
                    let failure = self.difference(main, &observe(&setting)?, &wanted);
                    skipped = failure.map(|failure| self.skipped_mode(&self.condition(drives), &failure));
                }
                Some(claim) if unusual.is_none() && claim.sum.multiplies() == product.is_some() => {
                    unusual = self.unusual_formula(std::slice::from_ref(claim), &observe(&setting)?).map(|doubt| {
                        Diagnostic { message: format!("with `{}`, {}", self.condition(drives), doubt.message), ..doubt }
                    });
                }
                _ => {}
            }
        }
        let ignored = self
            .ignored_sign_pin(main, &setting_of(drives), &observe)?
            .filter(|_| claimed().all(|(_, claim)| !claim.sum.multiplies() || claim.sum == main.sum));
        Ok(skipped.into_iter().chain(unusual).chain(ignored).collect())
    }

    /// Whether a control changes the claim's target, but came after those that were tried at each value. The design may
    /// then be right in every mode, though it meets no one formula.
    pub(crate) fn has_untried_mode(&self, claim: &Match, setting: &Setting, observe: Observe) -> Result<bool, Stop> {
        let tried = Setting::all_held(&self.roles);
        let is_untried = |&index: &usize| tried.first().is_some_and(|held| held.drives[index] == Drive::Free);
        let mut held = setting.clone();
        (0..held.drives.len()).filter(is_untried).for_each(|index| held.drives[index] = Drive::Held(0));
        Ok(held != *setting && claim.target.value(&observe(&held)?) != claim.target.value(&observe(setting)?))
    }

    /// Whether the claim's target follows the operands under a setting. It does not in a reset, or when disabled.
    pub(crate) fn reads_operands(&self, claim: &Match, setting: &Setting, observe: Observe) -> Result<bool, Stop> {
        let other = Setting { disturbed: Some(Disturbed::DataFrom(0)), ..setting.clone() };
        Ok(claim.target.value(&observe(setting)?) != claim.target.value(&observe(&other)?))
    }

    pub(crate) fn skipped_mode(&self, condition: &str, failure: &str) -> Diagnostic {
        self.warning(
            codes::GUESS_MODE,
            format!("the guess leaves out `{condition}`, where the design matches no usual formula: {failure}"),
            "That may be a fault. Give a specification with a claim for each mode.",
        )
    }

    pub(crate) fn modes_note(&self, message: &str) -> Diagnostic {
        Diagnostic::new(Severity::Note, codes::SPEC_CHOICE, self.design.top().pos.unwrap_or(Pos::NONE), message)
            .with_help("A fault in one of the others goes unseen. Add a claim for each.")
    }

    /// A pin that should choose between signed and unsigned operands, and changes nothing.
    pub(crate) fn ignored_sign_pin(
        &self,
        claim: &Match,
        setting: &Setting,
        observe: Observe,
    ) -> Result<Option<Diagnostic>, Stop> {
        // The low half of a product is the same either way.
        let narrowest = self.roles.data.iter().map(|operand| operand.width()).min().unwrap_or(0);
        let signs_matter = claim.target.width() > narrowest || claim.scaling != Scaling::default();
        for (index, pin) in self.roles.controls.iter().enumerate() {
            if signs_matter && claim.sum.multiplies() && pin.width() == 1 && pin.name().chooses_signs() {
                let at =
                    |value| observe(&setting.with(index, Drive::Held(value))).map(|seen| claim.target.value(&seen));
                if at(0)? == at(1)? {
                    let (pin, result, formula) = (pin.text(""), claim.target.text(""), claim.right_side(""));
                    return Ok(Some(self.warning(
                        codes::GUESS_MODE,
                        format!("`{pin}` has no effect: `{result}` is `{formula}` at both of its values"),
                        "In Verilog, one unsigned side of a `?:` makes the other unsigned too.",
                    )));
                }
            }
        }
        Ok(None)
    }

    fn condition(&self, drives: &[Drive]) -> String {
        let held = self.roles.controls.iter().zip(drives).filter_map(|(control, drive)| match drive {
            Drive::Held(value) => Some(crate::holds(control, "", *value)),
            _ => None,
        });
        held.collect::<Vec<String>>().join(" && ")
    }
}

/// Frees a control, if modes that differ in it alone always have the same formula.
fn drop_if_idle(modes: &mut Vec<Mode>, control: usize) {
    let mut merged: Vec<Mode> = Vec::new();
    for (mut drives, formula) in modes.iter().cloned() {
        drives[control] = Drive::Free;
        match merged.iter().find(|known| known.0 == drives) {
            Some(known) if known.1 != formula => return,
            Some(_) => {}
            None => merged.push((drives, formula)),
        }
    }
    *modes = merged;
}
