//! What the engine answers. `web/api/types.ts` documents each field.

use serde::{Serialize, Serializer};

/// An object whose keys keep their order.
#[derive(Clone, Debug, PartialEq)]
pub struct Keyed<T>(pub Vec<(String, T)>);

impl<T> Default for Keyed<T> {
    fn default() -> Self {
        Keyed(Vec::new())
    }
}

impl<T: Serialize> Serialize for Keyed<T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Proved = 0,
    Refuted = 1,
    Unknown = 2,
    #[default]
    Error = 3,
}

#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Report {
    pub verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub top: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spec: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chosen: Option<Chosen>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conditions: Option<Conditions>,
    pub modules: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ports: Vec<Port>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub claims: Vec<ClaimResult>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub adders: Option<Adders>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Counterexample>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub suspects: Vec<Suspect>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub difference: Option<Difference>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alternative_spec: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unknown: Option<Unknown>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate: Option<String>,
    /// For the API alone, which hands each of these cases to a worker: see `cases.rs`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<Vec<u32>>,
    pub diagnostics: Vec<Diagnostic>,
    pub milliseconds: Keyed<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct CheckReport {
    pub accepted: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub top: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spec: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conditions: Option<Conditions>,
    pub renewed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate: Option<String>,
    pub diagnostics: Vec<Diagnostic>,
    pub milliseconds: Keyed<f64>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Conditions {
    pub parameters: Keyed<String>,
    pub macros: Keyed<bool>,
    pub clocks: Vec<Clock>,
    pub held: Vec<String>,
    pub unclaimed_outputs: Vec<String>,
    pub unclaimed_modes: Keyed<Vec<u32>>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Clock {
    pub name: String,
    pub edges: Vec<&'static str>,
}

impl From<sumcarry_netlist::Conditions> for Conditions {
    fn from(conditions: sumcarry_netlist::Conditions) -> Conditions {
        let clock = |(name, edges): (String, sumcarry_netlist::Edges)| Clock {
            name,
            edges: edges.rising.then_some("rising").into_iter().chain(edges.falling.then_some("falling")).collect(),
        };
        Conditions {
            parameters: Keyed(conditions.parameters),
            macros: Keyed(conditions.macros),
            clocks: conditions.clocks.into_iter().map(clock).collect(),
            held: conditions.held,
            unclaimed_outputs: conditions.unclaimed_outputs,
            unclaimed_modes: Keyed(
                conditions.unclaimed_modes.into_iter().map(|mode| (mode.port, mode.values)).collect(),
            ),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Provenance {
    Given,
    Comment,
    Guessed,
    Nearest,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Chosen {
    pub top: Provenance,
    pub spec: Provenance,
}

#[derive(Clone, Debug, Serialize)]
pub struct Diagnostic {
    pub severity: &'static str,
    pub code: &'static str,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub excerpt: Option<Excerpt>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Excerpt {
    pub text: String,
    pub column: u32,
}

#[derive(Clone, Debug, Serialize)]
pub struct Port {
    pub name: String,
    pub direction: &'static str,
    pub width: u32,
    pub signed: bool,
    pub clock: bool,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ClaimResult {
    pub label: String,
    pub width: usize,
    pub proved_bits: Vec<[usize; 2]>,
}

/// The stretches of `true`, each by its first and last index.
pub(crate) fn runs(bits: &[bool]) -> Vec<[usize; 2]> {
    let mut runs: Vec<[usize; 2]> = Vec::new();
    for index in (0..bits.len()).filter(|&index| bits[index]) {
        match runs.last_mut() {
            Some([_, last]) if *last + 1 == index => *last = index,
            _ => runs.push([index, index]),
        }
    }
    runs
}

#[derive(Clone, Debug, Serialize)]
pub struct Adders {
    pub modules: Vec<AdderModule>,
    pub recovered: usize,
}

#[derive(Clone, Debug, Serialize)]
pub struct AdderModule {
    pub name: String,
    pub kind: String,
    pub instances: usize,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Counterexample {
    pub inputs: Keyed<String>,
    pub actual: Keyed<String>,
    pub expected: Keyed<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub state: Option<Keyed<String>>,
    pub formats: Keyed<Format>,
    pub testbench: String,
    pub vcd: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Format {
    pub width: usize,
    pub signed: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct Suspect {
    pub instance: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
    pub reason: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct Difference {
    pub claim: String,
    pub bit: usize,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reason {
    Time,
    Memory,
    TermsDiffer,
    Undefined,
    Internal,
}

#[derive(Clone, Debug, Serialize)]
pub struct Unknown {
    pub reason: Reason,
    pub message: String,
    pub advice: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct MenuEntry {
    pub kind: &'static str,
    pub signedness: &'static str,
    pub latency: u32,
    pub spec: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct Menu {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub top: Option<String>,
    pub modules: Vec<String>,
    pub ports: Vec<Port>,
    pub entries: Vec<MenuEntry>,
    pub diagnostics: Vec<Diagnostic>,
}
