//! The time limit, fuel and progress of a run. The core reads no clock of its own: the host lends one.
//!
//! Fuel is the work that [`Budget::spend`] counts. Unlike time, it runs out at the same place on every machine.

use std::cell::Cell;

/// Why work ended before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Time,
    /// Going on would need more memory than a tab has.
    Memory,
    /// The fuel of the enclosing [`Budget::with_fuel`] is spent.
    Fuel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Parse,
    Elaborate,
    Flatten,
    Guess,
    Simulate,
    Adders,
    Rewrite,
    Sat,
    Exhaustive,
    Explain,
    Check,
}

impl Stage {
    pub fn name(self) -> &'static str {
        match self {
            Stage::Parse => "parse",
            Stage::Elaborate => "elaborate",
            Stage::Flatten => "flatten",
            Stage::Guess => "guess",
            Stage::Simulate => "simulate",
            Stage::Adders => "adders",
            Stage::Rewrite => "rewrite",
            Stage::Sat => "sat",
            Stage::Exhaustive => "exhaustive",
            Stage::Explain => "explain",
            Stage::Check => "check",
        }
    }
}

pub trait Host {
    /// Milliseconds since any fixed moment.
    fn now(&self) -> f64;

    /// `fraction` is the part of the stage that is done, from 0 to 1.
    fn progress(&self, _stage: Stage, _fraction: f64) {}
}

/// A clock that stands still.
pub struct Timeless;

impl Host for Timeless {
    fn now(&self) -> f64 {
        0.0
    }
}

/// Ticks whenever it is read, which a budget does after a fixed amount of work. So a run always ends at one place.
#[derive(Default)]
pub struct WorkClock(Cell<f64>);

impl Host for WorkClock {
    fn now(&self) -> f64 {
        self.0.replace(self.0.get() + 1.0)
    }
}

/// Units of work between two looks at the clock. A unit is about one gate or one token.
const WORK_BETWEEN_CHECKS: usize = 1 << 15;
const MILLISECONDS_BETWEEN_REPORTS: f64 = 40.0;
const STAGES: usize = Stage::Check as usize + 1;

pub struct Budget<'a> {
    host: &'a dyn Host,
    deadline: f64,
    /// The work since the last look at the clock, and before it.
    work: Cell<usize>,
    earlier_work: Cell<u64>,
    /// The total of work at which the fuel is spent.
    empty_at: Cell<u64>,
    /// The running stage, and when it began.
    stage: Cell<Option<(Stage, f64)>>,
    fraction: Cell<f64>,
    reported: Cell<f64>,
    spent: [Cell<Option<(Stage, f64)>>; STAGES],
}

impl<'a> Budget<'a> {
    pub fn new(host: &'a dyn Host, milliseconds: f64) -> Self {
        Budget {
            host,
            deadline: host.now() + milliseconds,
            work: Cell::new(0),
            earlier_work: Cell::new(0),
            empty_at: Cell::new(u64::MAX),
            stage: Cell::new(None),
            fraction: Cell::new(0.0),
            reported: Cell::new(f64::NEG_INFINITY),
            spent: Default::default(),
        }
    }

    pub fn unlimited() -> Budget<'static> {
        Budget::new(&Timeless, f64::INFINITY)
    }

    pub fn now(&self) -> f64 {
        self.host.now()
    }

    pub fn milliseconds_left(&self) -> f64 {
        self.deadline - self.now()
    }

    /// Ends the running stage and begins another. A stage may be entered many times. Returns the time.
    pub fn enter(&self, stage: Stage) -> f64 {
        let now = self.close_stage();
        self.stage.set(Some((stage, now)));
        self.fraction.set(0.0);
        self.report(now);
        now
    }

    /// Notes how much of the stage is done. The host hears of it at the next look at the clock.
    #[inline]
    pub fn advance(&self, done: usize, total: usize) {
        self.fraction.set((done as f64 / total.max(1) as f64).min(1.0));
    }

    /// Counts work, and looks at the clock once enough has gathered. Cheap enough for an inner loop.
    #[inline]
    pub fn spend(&self, work: usize) -> Result<(), Stop> {
        let gathered = self.work.get().saturating_add(work);
        self.work.set(gathered);
        if gathered < WORK_BETWEEN_CHECKS { Ok(()) } else { self.check() }
    }

    pub fn check(&self) -> Result<(), Stop> {
        let now = self.now();
        if now > self.deadline {
            return Err(Stop::Time);
        }
        if self.fuel_left() == 0 {
            return Err(Stop::Fuel);
        }
        self.earlier_work.set(self.total_work());
        self.work.set(0);
        self.report(now);
        Ok(())
    }

    fn total_work(&self) -> u64 {
        self.earlier_work.get().saturating_add(self.work.get() as u64)
    }

    pub fn fuel_left(&self) -> u64 {
        self.empty_at.get().saturating_sub(self.total_work())
    }

    /// Within `work`, spending more than this, or more than is left, gives [`Stop::Fuel`] at the next look at the clock.
    pub fn with_fuel<T>(&self, fuel: u64, work: impl FnOnce() -> T) -> T {
        self.until(self.total_work().saturating_add(fuel).min(self.empty_at.get()), work)
    }

    /// For work that must not be left half done. It still burns fuel, but only the time limit ends it.
    pub fn uninterrupted<T>(&self, work: impl FnOnce() -> T) -> T {
        self.until(u64::MAX, work)
    }

    fn until<T>(&self, empty_at: u64, work: impl FnOnce() -> T) -> T {
        let outer = self.empty_at.replace(empty_at);
        let result = work();
        self.empty_at.set(outer);
        result
    }

    /// Milliseconds in each stage that was entered. Ends the running stage.
    pub fn timings(&self) -> Vec<(Stage, f64)> {
        self.close_stage();
        self.spent.iter().filter_map(Cell::get).collect()
    }

    fn close_stage(&self) -> f64 {
        let now = self.now();
        if let Some((stage, began)) = self.stage.take() {
            let slot = &self.spent[stage as usize];
            slot.set(Some((stage, slot.get().map_or(0.0, |(_, spent)| spent) + now - began)));
        }
        now
    }

    fn report(&self, now: f64) {
        if let Some((stage, _)) = self.stage.get()
            && now - self.reported.get() >= MILLISECONDS_BETWEEN_REPORTS
        {
            self.reported.set(now);
            self.host.progress(stage, self.fraction.get());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Manual(Cell<f64>);

    impl Host for Manual {
        fn now(&self) -> f64 {
            self.0.get()
        }
    }

    #[test]
    fn stops_at_the_deadline_and_sums_stages() {
        let clock = Manual(Cell::new(100.0));
        let budget = Budget::new(&clock, 10.0);
        for (stage, until) in [(Stage::Parse, 102.0), (Stage::Sat, 105.0), (Stage::Parse, 109.0)] {
            budget.enter(stage);
            clock.0.set(until);
        }
        assert_eq!(budget.spend(WORK_BETWEEN_CHECKS), Ok(()));
        assert_eq!(budget.timings(), [(Stage::Parse, 6.0), (Stage::Sat, 3.0)]);
        clock.0.set(111.0);
        assert_eq!(budget.spend(WORK_BETWEEN_CHECKS), Err(Stop::Time));
    }

    #[test]
    fn fuel_limits_the_work_inside_and_no_other() {
        let (budget, unit) = (Budget::unlimited(), WORK_BETWEEN_CHECKS);
        let steps = || (0..100).take_while(|_| budget.spend(unit).is_ok()).count();
        budget.with_fuel(10 * unit as u64, || {
            assert_eq!(budget.with_fuel(3 * unit as u64, steps), 2);
            assert_eq!(budget.with_fuel(u64::MAX, steps), 6);
            assert_eq!(budget.spend(1), Err(Stop::Fuel));
            assert_eq!(budget.uninterrupted(steps), 100);
        });
        assert_eq!(steps(), 100);
    }
}
