//! The pins of a handshake, by their names.

use crate::bench::{Drive, Setting};
use crate::holds;
use crate::names::{Announces, Name};
use crate::timing::{Flag, Timing};
use crate::vector::{Roles, Vector};

impl Roles {
    fn output_bits(&self) -> impl Iterator<Item = &Vector> {
        self.outputs.iter().filter(|output| output.width() == 1)
    }

    /// The first one-bit control with such a name, and the level at which it is active.
    pub fn pin(&self, is_named: impl Fn(&Name) -> bool) -> Option<(usize, bool)> {
        let pin = self.controls.iter().position(|pin| pin.width() == 1 && is_named(&pin.name()))?;
        Some((pin, !self.controls[pin].name().is_active_low()))
    }

    /// The output whose name says most plainly that the result is there. In a pipeline, which `streams`, that may also
    /// be its enable or its start, passed along.
    pub fn named_flag(&self, streams: bool) -> Option<Flag> {
        let flags = self.output_bits().filter_map(|output| {
            let name = output.name();
            let is_passed_along = streams && (name.is_enable() || name.is_start());
            let (kind, level) =
                name.announces().or(is_passed_along.then(|| (Announces::Result, !name.is_active_low())))?;
            Some(Flag { output: output.clone(), kind, level })
        });
        flags
            .min_by_key(|flag| (flag.kind, flag.kind == Announces::Rest && !flag.level, flag.output.name().length()))
            .filter(|_| !self.results().is_empty())
    }

    /// The outputs that tell of a result or of rest, `in_ready` among them.
    pub fn state_flags(&self) -> Vec<Flag> {
        let flag = |output: &Vector| {
            let name = output.name();
            let (kind, level) = name.announces().or(name.rests_at().map(|level| (Announces::Rest, level)))?;
            Some(Flag { output: output.clone(), kind, level })
        };
        self.output_bits().filter_map(flag).collect()
    }

    /// The control by which the result is taken, such as `out_ready`.
    pub fn taker(&self) -> Option<(usize, Flag)> {
        let (pin, level) = self.pin(Name::takes)?;
        Some((pin, Flag { output: self.controls[pin].clone(), kind: Announces::Rest, level }))
    }

    /// A specification up to its claim, for a result that comes within `latency` cycles, and the cycle of the operands.
    /// It is for all time if the design has a reset and shows when it is ready.
    pub fn handshake(&self, latency: u32) -> Option<(String, u32)> {
        let (flag, reset) = (self.named_flag(false)?, self.pin(Name::is_reset));
        let (start, level) = self.pin(|name| name.is_start() && !name.is_reset()).or(self.pin(Name::is_enable))?;
        let mut accepts = self.state_flags();
        // A `ready` that announces the result need not be up at rest.
        accepts.retain(|other| other.kind == Announces::Rest && !(other.level && other.output == flag.output));
        let first = u32::from(reset.is_some() && accepts.is_empty());
        let (last, mut setting) = (first + latency, Setting::free(self));
        let (mut statements, mut timing) = (Vec::new(), Timing::at(flag, first + 1));
        if let Some((pin, level)) = self.pin(Name::is_enable) {
            setting.drives[pin] = Drive::Held(level.into());
        }
        if let Some((pin, taker)) = self.taker() {
            setting.drives[pin] = Drive::At { cycle: last, level: taker.level };
            timing.taker = Some(taker);
        }
        if let Some((pin, level)) = reset {
            setting.drives[pin] = Drive::Pulse { cycle: 0, end: first, level };
            statements
                .extend((first == 0).then(|| format!("initially {}", holds(&self.controls[pin], "", level.into()))));
        }
        setting.drives[start] = Drive::Pulse { cycle: first, end: first + 1, level };
        statements.extend(setting.assumptions(&self.controls, &accepts, last));
        Some((format!("{}; {}", statements.join("; "), timing.when(last)), first))
    }
}
