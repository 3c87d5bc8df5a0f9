//! The end-to-end campaign: random source text goes to the engine and to Icarus Verilog, and each verdict that came with
//! no warning must agree with the simulation. `docs/campaign.md` is its manual.
//!
//! A seed gives [`Choices`], and those a [`Design`]. [`conduct`] asks the [`Engine`] and judges its answer.

mod bench;
mod choices;
mod claims;
mod design;
mod engine;
mod folder;
mod history;
mod icarus;
mod runs;
mod shrink;
mod tally;
mod trial;

pub use choices::Choices;
pub use design::Design;
pub use engine::{Answer, Engine, Linked, Program};
pub use shrink::{save, shrink};
pub use tally::{Finding, Row, Tally};
pub use trial::{Contradiction, Judgement, Trial, conduct};

use std::io::Result;
use std::ops::Range;
use std::sync::Mutex;

/// Designs for one run of Icarus. Fewer spend their time starting it, and more make its compiler slow.
const BATCH: u64 = 50;
const STACK_BYTES: usize = 16 << 20;

/// Tries the design of each seed. `progress` is called after each batch.
pub fn campaign(
    engine: &dyn Engine,
    seeds: Range<u64>,
    choices: &(dyn Fn(u64) -> Choices + Sync),
    jobs: usize,
    progress: &(dyn Fn(&[Trial], &Tally) -> Result<()> + Sync),
) -> Result<Tally> {
    let (starts, tally) = (Mutex::new(seeds.clone().step_by(BATCH as usize)), Mutex::new(Tally::default()));
    let next_start = || starts.lock().expect("no job panics").next();
    let job = || -> Result<()> {
        while let Some(start) = next_start() {
            let trials = conduct(engine, (start..seeds.end.min(start.saturating_add(BATCH))).map(choices))?;
            let mut tally = tally.lock().expect("no job panics");
            trials.iter().for_each(|trial| tally.add(trial));
            progress(&trials, &tally)?;
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let start = |_| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, job);
        let threads: Vec<_> = (0..jobs).map(start).collect::<Result<_>>()?;
        threads.into_iter().try_for_each(|thread| thread.join().expect("no job panics"))
    })?;
    Ok(tally.into_inner().expect("no job panics"))
}
