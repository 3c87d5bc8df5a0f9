//! The reduction view's questions about the last run. `web/view/protocol.ts` has their types.

use crate::{JavaScript, SESSION};
use std::cell::RefCell;
use sumcarry_reduction::Reduction;
use sumcarry_reduction::display::Untraced;
use sumcarry_source::Budget;
use wasm_bindgen::prelude::*;

/// The verdict is known already, and the worker is wanted for the next one.
const MILLISECONDS_TO_TRACE: f64 = 15_000.0;

thread_local! {
    /// Made when it is first asked about.
    pub static REDUCTION: RefCell<Option<Result<Reduction, Untraced>>> = const { RefCell::new(None) };
}

fn trace() -> Result<Reduction, Untraced> {
    SESSION.with_borrow(|session| {
        let session = session.as_ref().ok_or(Untraced::Undefined)?;
        let host = JavaScript { progress: None };
        let budget = Budget::new(&host, MILLISECONDS_TO_TRACE);
        Reduction::new(&session.subject.statement, &session.decision, &session.sources, &budget)
    })
}

/// The answer is JSON, which the page's thread parses several times faster than it takes in as many objects.
#[wasm_bindgen]
pub fn reduction(kind: &str, argument: usize) -> Result<JsValue, JsError> {
    use serde_wasm_bindgen::to_value;
    REDUCTION.with_borrow_mut(|reduction| {
        let answer = match (reduction.get_or_insert_with(trace), kind) {
            (Err(untraced), "outline") => Some(to_value(untraced)),
            (Ok(reduction), "outline") => Some(to_value(reduction.outline())),
            (Ok(reduction), "step") => reduction.step(argument).map(|step| to_value(&step)),
            (Ok(reduction), "form") => reduction.form(argument).map(|step| to_value(&step)),
            (Ok(reduction), "open") => reduction.open(argument).map(|sum| to_value(&sum)),
            (Ok(reduction), "cone") => reduction.cone(argument).map(|scenes| to_value(&scenes)),
            _ => None,
        };
        let answer = answer.ok_or_else(|| JsError::new(&format!("the reduction has no {kind} {argument}")))??;
        js_sys::JSON::stringify(&answer).map(JsValue::from).map_err(|_| JsError::new("the answer is too long"))
    })
}
