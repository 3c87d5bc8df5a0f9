//! Many designs in one run of Icarus Verilog.

use crate::bench;
use crate::design::Design;
use crate::folder::{self, Scratch};
use crate::runs::Run;
use std::io::Result;
use std::process::Command;

pub struct Simulation<'a> {
    pub design: &'a Design,
    pub runs: &'a mut [Run],
    /// Why the runs have no outputs.
    pub failure: &'a mut Option<String>,
}

/// Fills in the outputs of all runs. It is an error only if Icarus cannot be started.
pub fn simulate(batch: &mut [Simulation]) -> Result<()> {
    if batch.is_empty() {
        return Ok(());
    }
    match (together(batch)?, batch) {
        (None, _) => Ok(()),
        (failure, [only]) => {
            *only.failure = failure;
            Ok(())
        }
        (_, batch) => {
            let (front, back) = batch.split_at_mut(batch.len() / 2);
            simulate(front)?;
            simulate(back)
        }
    }
}

/// What went wrong, if anything did.
fn together(batch: &mut [Simulation]) -> Result<Option<String>> {
    let scratch = Scratch::new()?;
    let mut compile = Command::new("iverilog");
    compile.arg("-g2012");
    for (turn, Simulation { design, runs, .. }) in batch.iter().enumerate() {
        let suffix = format!("_{turn}");
        let (sources, bench) = (design.simulated_files(&suffix), bench::files(design, runs, &suffix, turn));
        folder::write(&scratch.0, &sources)?;
        folder::write(&scratch.0, &bench)?;
        compile.arg(format!("-sbench{suffix}")).args(sources.iter().chain(&bench[..1]).map(|file| &file.name));
    }
    let compiled = scratch.run(&mut compile)?;
    if !compiled.status.success() {
        return Ok(Some(format!("iverilog: {}", compiled.errors)));
    }
    let ran = scratch.run(Command::new("vvp").args(["-n", "a.out"]))?;
    if !ran.status.success() {
        return Ok(Some(format!("vvp: {} {}", ran.status, ran.errors)));
    }
    let mut lines = ran.printed.lines();
    Ok(batch.iter_mut().try_for_each(|it| bench::read(it.design, it.runs, &mut lines)).err())
}
