//! What hashing terms buys: the time of the rewriting stage with the hash, and with every hash forced to 0.
//!
//! `cargo run --profile quick -p sumcarry-engine --example hashing -- 64 128 256`

use std::error::Error;
use std::time::Instant;
use sumcarry_engine::{File, Host, Request, Stage};
use sumcarry_prover::{Options, Outcome};
use sumcarry_source::Budget;

struct Clock(Instant);

impl Host for Clock {
    fn now(&self) -> f64 {
        self.0.elapsed().as_secs_f64() * 1000.0
    }
}

fn rewriting_milliseconds(width: usize, hash_mask: u32) -> Result<f64, Box<dyn Error>> {
    let design = sumcarry_generator::generate(&sumcarry_generator::Options { width, ..Default::default() })?;
    let files = vec![File { name: "design.v".into(), content: design.verilog.into() }];
    let clock = Clock(Instant::now());
    let budget = Budget::new(&clock, f64::INFINITY);
    let request = Request { files, spec: Some(design.spec), ..Request::default() };
    let subject = sumcarry_engine::prepare(request, &budget).1.ok_or("the design cannot be read")?;
    let decision = sumcarry_prover::decide(&subject.statement, &Options { hash_mask, ..Options::default() }, &budget);
    let rewriting = budget.timings().into_iter().find(|&(stage, _)| stage == Stage::Rewrite);
    match (decision.outcome, rewriting) {
        (Outcome::Closed(_), Some((_, milliseconds))) => Ok(milliseconds),
        _ => Err("the design was not proved by rewriting".into()),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    for width in std::env::args().skip(1) {
        let width = width.parse()?;
        let (with, without) = (rewriting_milliseconds(width, u32::MAX)?, rewriting_milliseconds(width, 0)?);
        println!("{width}x{width}: {with:.1} ms with the hash, {without:.0} ms without, {:.0} times", without / with);
    }
    Ok(())
}
