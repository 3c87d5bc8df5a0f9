//! The moments of a clocked run.
//!
//! A cycle has three events: its inputs are applied, the clocks rise, and the clocks fall. Ports are read when the
//! first has settled, which in cycle 0 is moment 0. A resumed run begins one event earlier: its moment 0 is the end of
//! the cycle before cycle 0.
//!
//! With plain clocking, each event is one moment. Otherwise it is followed as an event simulator does. In round 0 the
//! inputs have changed and no register has. In each later round, those registers fire whose clock net rose in the round
//! before. Between two rounds lies a *transition*: a moment in which each input and register that changes is undefined.
//! So whatever is still defined in a transition does not depend on the order of those changes.

const EVENTS: u32 = 3;
const CLOCKS_RISE: u32 = 1;

#[derive(Clone, Copy)]
pub(super) struct Timeline {
    /// The last round of an event.
    pub rounds: u32,
    pub is_resumed: bool,
}

impl Timeline {
    pub fn is_plain(self) -> bool {
        self.rounds == 0
    }

    /// From one round to the next.
    pub fn stride(self) -> u32 {
        if self.is_plain() { 1 } else { 2 }
    }

    pub fn moments_per_cycle(self) -> u32 {
        EVENTS * self.moments_per_event()
    }

    fn moments_per_event(self) -> u32 {
        (self.rounds + 1) * self.stride()
    }

    /// When the ports of a cycle are read.
    pub fn reading(self, cycle: u32) -> u32 {
        (cycle * EVENTS + u32::from(self.is_resumed)) * self.moments_per_event()
    }

    /// When the fall of its clocks has settled.
    pub fn end(self, cycle: u32) -> u32 {
        self.reading(cycle) + (EVENTS - 1) * self.moments_per_event()
    }

    pub fn is_transition(self, moment: u32) -> bool {
        !moment.is_multiple_of(self.stride())
    }

    /// Rounds since round 0 of the first event, of which only the last has a moment.
    fn rounds_until(self, moment: u32) -> u32 {
        moment / self.stride() + self.rounds
    }

    pub fn round(self, moment: u32) -> u32 {
        self.rounds_until(moment) % (self.rounds + 1)
    }

    /// The cycle whose inputs apply, and the level of the clocks. `None` at the start of a resumed run.
    pub fn stimulus(self, moment: u32) -> Option<(usize, bool)> {
        let event = (self.rounds_until(moment) / (self.rounds + 1)).checked_sub(self.is_resumed.into())?;
        Some(((event / EVENTS) as usize, event % EVENTS == CLOCKS_RISE))
    }
}
