//! What a design goes through before an operation: a run from its reset or power-up, another in each sample.

use crate::bench::Drive;
use crate::samples::{Lanes, SAMPLES, random_lanes};
use sumcarry_netlist::Random;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    Idle,
    /// One operation, as early as it can be.
    Once,
    /// With this seed. Each sample has its last start in another cycle, so that every step of the work is met. If the
    /// seed is odd, more starts come before that one, and the other controls leave their resting values at random.
    Random(u32),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct History {
    pub cycles: u32,
    pub activity: Activity,
    /// For each control, its resting value or `Free`.
    pub rest: Vec<Drive>,
    /// The control that leaves its resting value in the first cycle.
    pub reset: Option<usize>,
    pub start: Option<usize>,
}

impl History {
    /// One bit of a control, or `None` if it is free.
    pub fn control(&self, pin: usize, place: usize, cycle: u32) -> Option<Lanes> {
        let Drive::Held(rest) = self.rest[pin] else { return None };
        let everywhere = |high: bool| if high { Lanes::MAX } else { 0 };
        let (first, is_start) = (u32::from(self.reset.is_some()), self.start == Some(pin));
        let active = match self.activity {
            _ if cycle == 0 && self.reset == Some(pin) => Lanes::MAX,
            Activity::Idle => 0,
            Activity::Once => everywhere(is_start && cycle == first),
            Activity::Random(seed) => {
                let noise =
                    everywhere(seed % 2 == 1) & uneven_noise(u64::from(seed) << 16 | (pin * 8 + place) as u64, cycle);
                let is_active = |&sample: &u32| {
                    let last = (sample + seed * SAMPLES as u32) % self.cycles;
                    cycle == last || cycle < last && noise >> sample & 1 == 1
                };
                if is_start { (0..Lanes::BITS).filter(is_active).map(|sample| 1 << sample).sum() } else { noise }
            }
        };
        Some(everywhere(rest >> place & 1 == 1) ^ active)
    }

    /// One bit of an operand: that of another sample, so that extreme values come up too.
    pub fn operand(&self, port: usize, sample: Lanes, cycle: u32) -> Lanes {
        let seed = if let Activity::Random(seed) = self.activity { seed } else { 0 };
        sample.rotate_left(
            1 + Random(u64::from(seed) << 48 | u64::from(cycle) << 24 | port as u64).below(SAMPLES - 1) as u32,
        )
    }
}

/// Half of the samples are never 1, and the others are in one cycle of 2, 8, 16 or 64.
fn uneven_noise(seed: u64, cycle: u32) -> Lanes {
    let (mut lasting, mut passing) = (Random(seed), Random(seed ^ u64::from(cycle + 1) << 32));
    let mut rarely = |halvings: u32| (0..halvings).fold(Lanes::MAX, |lanes, _| lanes & random_lanes(&mut passing));
    let [ever, often, densely] = [(); 3].map(|()| random_lanes(&mut lasting));
    ever & rarely(1) & (often | rarely(2)) & (densely | rarely(3))
}
