//! The counts of a campaign.

use crate::choices::hash;
use crate::trial::{Contradiction, Judgement, Trial};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// A design counts in one of the six verdicts, and in `contradicted` besides.
#[derive(Clone, Copy, Debug, Default)]
pub struct Row {
    pub designs: usize,
    pub proved: usize,
    pub proved_with_warning: usize,
    pub refuted: usize,
    pub refuted_with_warning: usize,
    pub unknown: usize,
    pub error: usize,
    pub contradicted: usize,
}

impl Row {
    fn add(&mut self, trial: &Trial) {
        self.designs += 1;
        self.contradicted += usize::from(trial.contradiction().is_some());
        *match (trial.answer.text("verdict"), trial.answer.codes("warning").is_empty()) {
            ("proved", true) => &mut self.proved,
            ("proved", false) => &mut self.proved_with_warning,
            ("refuted", true) => &mut self.refuted,
            ("refuted", false) => &mut self.refuted_with_warning,
            ("unknown", _) => &mut self.unknown,
            _ => &mut self.error,
        } += 1;
    }
}

/// A verdict that Icarus contradicts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Finding {
    pub seed: u64,
    pub contradiction: Contradiction,
    pub kinds: BTreeSet<&'static str>,
}

impl Finding {
    /// Whether the other has all that is odd about this shrunk one. If nothing is, it must be of the same shape, and be
    /// contradicted in the same way.
    pub fn may_explain(&self, other: &Finding) -> bool {
        let is_odd = |kind: &&&str| !["shape", "spec", "mutated"].iter().any(|usual| kind.starts_with(usual));
        let oddities: BTreeSet<&str> = self.kinds.iter().filter(is_odd).copied().collect();
        match oddities.is_empty() {
            true => self.contradiction == other.contradiction && self.kinds.is_subset(&other.kinds),
            false => oddities.is_subset(&other.kinds),
        }
    }
}

#[derive(Default)]
pub struct Tally {
    pub all: Row,
    pub by_kind: BTreeMap<&'static str, Row>,
    pub findings: BTreeSet<Finding>,
    /// Why a verdict could not be tested, by seed.
    pub unjudged: BTreeMap<u64, String>,
    /// Designs by the code of a warning or an error that they got, or by the reason for `unknown`.
    codes: BTreeMap<(&'static str, String), usize>,
    /// Hashes of the source files, whatever their order.
    texts: BTreeSet<u64>,
}

impl Tally {
    pub fn add(&mut self, trial: &Trial) {
        let (seed, kinds) = (trial.design.choices.seed, &trial.design.kinds);
        self.all.add(trial);
        let is_guessed_with = |word: &str| trial.design.spec.is_none() && trial.answer.text("spec").contains(word);
        let guesses = [("when ", "time: guessed when"), ("initially ", "time: guessed initially")];
        let guessed = guesses.iter().filter(|guess| is_guessed_with(guess.0)).map(|guess| &guess.1);
        kinds.iter().chain(guessed).for_each(|kind| self.by_kind.entry(kind).or_default().add(trial));
        self.texts.insert(trial.design.files().iter().fold(0, |all, file| all ^ hash(&file.text)));
        for severity in ["error", "warning"] {
            for code in BTreeSet::from_iter(trial.answer.codes(severity)) {
                *self.codes.entry((severity, code.into())).or_default() += 1;
            }
        }
        if let Some(reason) = trial.answer.0["unknown"]["reason"].as_str() {
            *self.codes.entry(("unknown", reason.into())).or_default() += 1;
        }
        if let Some(contradiction) = trial.contradiction() {
            self.findings.insert(Finding { seed, contradiction, kinds: kinds.clone() });
        }
        if let Judgement::Unjudged(reason) = &trial.judgement {
            self.unjudged.insert(seed, reason.clone());
        }
    }

    pub fn distinct_texts(&self) -> usize {
        self.texts.len()
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let heads =
            ["designs", "proved", "proved, warned", "refuted", "refuted, warned", "unknown", "error", "contradicted"];
        writeln!(out, "| {:29} | {} |", "kind", heads.join(" | "))?;
        writeln!(out, "| {} | {} |", "-".repeat(29), heads.map(|head| "-".repeat(head.len())).join(" | "))?;
        for (kind, row) in self.by_kind.iter().chain([(&"all", &self.all)]) {
            let verdicts = [row.proved, row.proved_with_warning, row.refuted, row.refuted_with_warning];
            let counts = [&[row.designs][..], &verdicts, &[row.unknown, row.error, row.contradicted]].concat();
            let cells = heads.iter().zip(counts).map(|(head, count)| format!("{count:0$}", head.len()));
            writeln!(out, "| {kind:29} | {} |", cells.collect::<Vec<_>>().join(" | "))?;
        }
        writeln!(out, "\n{} distinct texts", self.distinct_texts())?;
        for severity in ["error", "warning", "unknown"] {
            let codes = self.codes.iter().filter(|(key, _)| key.0 == severity);
            let listed: Vec<String> = codes.map(|((_, code), count)| format!("{code} {count}")).collect();
            writeln!(out, "{severity}s: {}", listed.join(", "))?;
        }
        writeln!(out, "{} verdicts could not be judged", self.unjudged.len())?;
        for (seed, reason) in self.unjudged.iter().take(10) {
            writeln!(out, "  seed {seed}: {}", reason.lines().next().unwrap_or_default())?;
        }
        let mut counts = BTreeMap::<Contradiction, usize>::new();
        self.findings.iter().for_each(|finding| *counts.entry(finding.contradiction).or_default() += 1);
        writeln!(out, "{} verdicts are contradicted", self.findings.len())?;
        counts.iter().try_for_each(|(contradiction, count)| writeln!(out, "  {} {count}", contradiction.name()))
    }
}
