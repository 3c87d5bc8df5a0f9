//! The engine as functions on plain JavaScript objects, whose types are in `web/api/types.ts`.

mod reduction;

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::cell::RefCell;
use sumcarry_engine::{Host, Session, Stage};
use wasm_bindgen::prelude::*;

thread_local! {
    /// The last run that reached the prover.
    static SESSION: RefCell<Option<Session>> = const { RefCell::new(None) };
}

#[wasm_bindgen]
extern "C" {
    /// A global of windows, workers and Node alike.
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

struct JavaScript {
    progress: Option<js_sys::Function>,
}

impl Host for JavaScript {
    fn now(&self) -> f64 {
        now()
    }

    fn progress(&self, stage: Stage, fraction: f64) {
        if let Some(progress) = &self.progress {
            // A listener that throws must not end the run.
            let _ = progress.call2(&JsValue::UNDEFINED, &stage.name().into(), &fraction.into());
        }
    }
}

/// The trap that ends a panic carries no message, so the worker takes it from the console.
#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
}

#[wasm_bindgen]
pub fn verify(request: JsValue, progress: Option<js_sys::Function>) -> Result<JsValue, JsError> {
    // Two large designs might not fit in memory together.
    SESSION.take();
    reduction::REDUCTION.take();
    let (report, session) = sumcarry_engine::run(read(request, "request")?, &JavaScript { progress });
    SESSION.set(session);
    write(&report)
}

#[wasm_bindgen(js_name = solveCase)]
pub fn solve_case(request: JsValue, case: JsValue, progress: Option<js_sys::Function>) -> Result<JsValue, JsError> {
    let case: Vec<u32> = read(case, "case")?;
    write(&sumcarry_engine::solve_case(read(request, "request")?, &case, &JavaScript { progress }))
}

#[wasm_bindgen(js_name = joinCases)]
pub fn join_cases(answers: JsValue, progress: Option<js_sys::Function>) -> Result<JsValue, JsError> {
    let answers = read(answers, "answers")?;
    let report = SESSION.with_borrow_mut(|session| session.as_mut()?.join(answers, &JavaScript { progress }));
    write(&report.ok_or_else(|| JsError::new("no run is waiting for its cases"))?)
}

#[wasm_bindgen]
pub fn check(request: JsValue, certificate: JsValue, progress: Option<js_sys::Function>) -> Result<JsValue, JsError> {
    let certificate: String = read(certificate, "certificate")?;
    write(&sumcarry_engine::check(read(request, "request")?, &certificate, &JavaScript { progress }))
}

#[wasm_bindgen]
pub fn menu(request: JsValue, progress: Option<js_sys::Function>) -> Result<JsValue, JsError> {
    write(&sumcarry_engine::menu(read(request, "request")?, &JavaScript { progress }))
}

#[wasm_bindgen]
pub fn generate(options: JsValue) -> Result<JsValue, JsError> {
    write(&sumcarry_engine::generate(&read(options, "options")?).map_err(|message| JsError::new(&message))?)
}

fn read<T: DeserializeOwned>(value: JsValue, what: &str) -> Result<T, JsError> {
    serde_wasm_bindgen::from_value(value).map_err(|error| {
        JsError::new(&format!("cannot read the {what}: {}", error.to_string().trim_start_matches("Error: ")))
    })
}

fn write(value: &impl Serialize) -> Result<JsValue, JsError> {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::json_compatible())?)
}
