//! The verifier on trial. All that the campaign knows of it is its report, as JSON.

use crate::design::{Design, TOP};
use crate::folder::{self, Scratch};
use serde_json::{Value, json};
use std::io::Result;
use std::path::PathBuf;
use std::process::Command;
use sumcarry_engine::{File, Request};
use sumcarry_source::WorkClock;

const TIMEOUT_SECONDS: f64 = 10.0;
/// By a [`WorkClock`], so that a seed has the same verdict on every machine. It is roughly that many seconds.
const SECONDS_OF_WORK: f64 = 1.0;

pub struct Answer(pub Value);

impl Answer {
    fn crash(message: &str) -> Answer {
        Answer(json!({ "verdict": "crash", "message": message }))
    }

    pub fn text(&self, field: &str) -> &str {
        self.0[field].as_str().unwrap_or_default()
    }

    /// Whether the engine panicked, or says that it caught itself in a fault.
    pub fn is_crash(&self) -> bool {
        self.text("verdict") == "crash" || self.0["unknown"]["reason"] == "internal"
    }

    /// The codes of the diagnostics of this severity.
    pub fn codes(&self, severity: &str) -> Vec<&str> {
        let diagnostics = self.0["diagnostics"].as_array().into_iter().flatten();
        diagnostics.filter(|it| it["severity"] == severity).map(|it| it["code"].as_str().unwrap_or_default()).collect()
    }

    /// A value among the `inputs` or the `state` of the counterexample.
    pub fn counterexample(&self, part: &str, key: &str) -> Option<u32> {
        u32::from_str_radix(self.0["counterexample"][part][key].as_str()?.strip_prefix("0x")?, 16).ok()
    }

    /// The cycle of the counterexample that is the specification's cycle 0.
    pub fn start_cycle(&self) -> usize {
        self.0["counterexample"]["startCycle"].as_u64().unwrap_or_default() as usize
    }

    /// The first cycle in which the counterexample says that an assertion fails.
    pub fn failing_cycle(&self) -> usize {
        let keys = self.0["counterexample"]["actual"].as_object().into_iter().flat_map(|failed| failed.keys());
        keys.filter_map(|key| key.rsplit_once('@')?.1.parse().ok()).min().unwrap_or_default()
    }
}

pub trait Engine: Sync {
    fn verify(&self, design: &Design) -> Result<Answer>;
}

/// The arguments of `verify` for the design, in a folder that holds its files.
pub fn arguments(design: &Design) -> Vec<String> {
    let mut arguments: Vec<String> = design.files().into_iter().map(|file| file.name).collect();
    for (flag, value) in [("--top", design.names_top.then_some(TOP)), ("--spec", design.spec_argument())] {
        arguments.extend(value.into_iter().flat_map(|value| [flag.into(), value.into()]));
    }
    arguments
}

/// The engine of this source tree.
pub struct Linked;

/// A certificate that the checker refuses is noted in the report, as `refusal`.
fn verify_and_check(request: Request) -> Result<Answer> {
    let mut report = sumcarry_engine::verify(request.clone(), &WorkClock::default());
    let request = Request { timeout: None, ..request };
    let checked = report.certificate.take().map(|text| sumcarry_engine::check(request, &text, &WorkClock::default()));
    let mut answer = serde_json::to_value(report)?;
    if let Some(checked) = checked.filter(|checked| !checked.accepted || checked.renewed) {
        answer["refusal"] = checked.reason.unwrap_or("It had to be renewed.".into()).into();
    }
    Ok(Answer(answer))
}

impl Engine for Linked {
    fn verify(&self, design: &Design) -> Result<Answer> {
        let request = Request {
            files: design.files().into_iter().map(|file| File { name: file.name, content: file.text.into() }).collect(),
            top: design.names_top.then(|| TOP.into()),
            spec: design.spec_argument().map(String::from),
            timeout: Some(SECONDS_OF_WORK),
            certificate: Some(design.kinds.iter().any(|kind| kind.starts_with("time"))),
            ..Request::default()
        };
        match std::panic::catch_unwind(|| verify_and_check(request)) {
            Ok(answer) => answer,
            Err(panic) => {
                let message = panic.downcast_ref::<String>().map(String::as_str);
                Ok(Answer::crash(message.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default()))
            }
        }
    }
}

/// A build of the engine's `verify` example, by its absolute path.
pub struct Program(pub PathBuf);

impl Engine for Program {
    fn verify(&self, design: &Design) -> Result<Answer> {
        let scratch = Scratch::new()?;
        folder::write(&scratch.0, &design.files())?;
        let timeout = ["--timeout".into(), TIMEOUT_SECONDS.to_string()];
        let output = scratch.run(Command::new(&self.0).args(arguments(design)).args(timeout))?;
        let crash = |_| Answer::crash(&format!("{}: {}", output.status, output.errors));
        Ok(serde_json::from_str(&output.printed).map_or_else(crash, Answer))
    }
}
