//! The command line of the campaign. It exits with 1 on a contradiction, and with 2 if it could not do its work.

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;
use sumcarry_trials::{Choices, Engine, Finding, Linked, Program, Tally, Trial, campaign, conduct, save, shrink};

const USAGE: &str =
    "usage: trials [--seed FIRST] [--count N] [--with CHOICE=N]... [--jobs N] [--out FOLDER] [--shrink N]
              [--save VERDICT] [--engine PROGRAM]";
const DESIGNS_BETWEEN_REPORTS: usize = 5000;
const SEEDS_IN_A_REPORT: usize = 10;
/// The run fails if more than one verdict in so many could not be judged.
const DESIGNS_PER_UNJUDGED: usize = 100;

struct Options {
    seed: u64,
    count: u64,
    with: Vec<(String, usize)>,
    save: Option<String>,
    jobs: usize,
    out: PathBuf,
    shrink: usize,
    engine: Box<dyn Engine>,
}

impl Options {
    fn choices(&self, seed: u64) -> Choices {
        self.with.iter().fold(Choices::new(seed), |choices, (name, option)| choices.with(name, *option))
    }
}

fn options() -> Result<Options, Box<dyn Error>> {
    let jobs = std::thread::available_parallelism().map_or(1, usize::from);
    let mut options = Options {
        seed: 0,
        count: 2000,
        with: Vec::new(),
        save: None,
        jobs,
        out: "target/trials".into(),
        shrink: 20,
        engine: Box::new(Linked),
    };
    let mut words = std::env::args().skip(1);
    while let Some(flag) = words.next() {
        let value = words.next().ok_or(USAGE)?;
        let number = || value.parse::<u64>().map_err(|_| format!("{flag} needs a whole number"));
        match &flag[..] {
            "--seed" => options.seed = number()?,
            "--count" => options.count = number()?,
            "--jobs" => options.jobs = number()?.max(1) as usize,
            "--shrink" => options.shrink = number()? as usize,
            "--with" => {
                let (name, option) = value.split_once('=').ok_or(USAGE)?;
                options.with.push((name.into(), option.parse()?));
            }
            "--save" => options.save = Some(value),
            "--out" => options.out = value.into(),
            "--engine" => options.engine = Box::new(Program(std::path::absolute(value)?)),
            _ => return Err(USAGE.into()),
        }
    }
    Ok(options)
}

/// Shrinks first the findings that are least like those already shrunk, so that a common fault does not hide a rare one.
fn save_findings(tally: &Tally, options: &Options) -> Result<(), Box<dyn Error>> {
    let (mut open, mut shrunk) = (Vec::from_iter(&tally.findings), Vec::<Finding>::new());
    while shrunk.len() < options.shrink {
        let likeness = |&index: &usize| shrunk.iter().filter(|known| known.may_explain(open[index])).count();
        let Some(least_known) = (0..open.len()).min_by_key(likeness) else { break };
        let finding = open.remove(least_known);
        let mut trial = conduct(&*options.engine, [options.choices(finding.seed)])?.remove(0);
        if trial.contradiction().is_some() {
            trial = shrink(&*options.engine, trial)?;
        }
        let kinds = trial.design.kinds.clone();
        println!("{}: {}", save(&trial, &options.out)?.display(), Vec::from_iter(kinds.clone()).join(", "));
        shrunk.push(Finding { kinds, ..*finding });
    }
    Ok(())
}

fn run() -> Result<ExitCode, Box<dyn Error>> {
    let (options, start) = (options()?, Instant::now());
    let progress = |trials: &[Trial], tally: &Tally| {
        for trial in trials.iter().filter(|trial| options.save.as_deref() == Some(trial.answer.text("verdict"))) {
            save(trial, &options.out)?;
        }
        if tally.all.designs.is_multiple_of(DESIGNS_BETWEEN_REPORTS) {
            let latest: Vec<u64> = tally.findings.iter().rev().take(SEEDS_IN_A_REPORT).map(|it| it.seed).collect();
            eprintln!("{} of {}, {} contradicted {latest:?}", tally.all.designs, options.count, tally.all.contradicted);
        }
        Ok(())
    };
    let seeds = options.seed..options.seed.saturating_add(options.count);
    let tally = campaign(&*options.engine, seeds, &|seed| options.choices(seed), options.jobs, &progress)?;
    println!("{tally}{:.0} seconds", start.elapsed().as_secs_f64());
    save_findings(&tally, &options)?;
    if tally.findings.is_empty() && tally.unjudged.len() * DESIGNS_PER_UNJUDGED > tally.all.designs {
        return Err("too many verdicts could not be judged".into());
    }
    Ok(ExitCode::from(u8::from(!tally.findings.is_empty())))
}

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        eprintln!("{error}");
        ExitCode::from(2)
    })
}
