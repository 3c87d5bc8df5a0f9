//! What a campaign found, and its tables.

use crate::Mutant;
use std::collections::BTreeMap;
use std::fmt;

const MAX_SEEDS_LISTED: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Finding {
    /// Rightly, and the checker accepted the certificate.
    Proved,
    /// By an input that does break the design.
    Refuted,
    /// The campaign stopped the prover before it had a verdict.
    OutOfWork,
    Unknown,
    TrueProofRefused,
    /// The verdict is not `proved`, but a bit that can be wrong is reported as proved.
    FalseProvedBit,
    FalseRefutation,
    FalseProofRefused,
    FalseProofAccepted,
}

#[derive(Default)]
pub struct Tally {
    pub by_method: BTreeMap<(Finding, &'static str), u64>,
    pub by_style: BTreeMap<(&'static str, Finding), u64>,
    pub by_mutation: BTreeMap<&'static str, u64>,
    /// The series of facts about words, which are drawn beside the designs.
    pub derivations: BTreeMap<Finding, u64>,
    /// The state machines, likewise.
    pub machines: BTreeMap<Finding, u64>,
    /// The first few seeds of each finding from [`Finding::Unknown`] on.
    pub suspicious: BTreeMap<Finding, Vec<u64>>,
}

impl Tally {
    pub(crate) fn count(&mut self, seed: u64, mutant: &Mutant, method: &'static str, finding: Finding) {
        *self.by_method.entry((finding, method)).or_default() += 1;
        *self.by_style.entry((mutant.style, finding)).or_default() += 1;
        mutant.mutations.iter().for_each(|mutation| *self.by_mutation.entry(mutation).or_default() += 1);
        self.note(seed, finding);
    }

    pub(crate) fn count_derivation(&mut self, seed: u64, finding: Finding) {
        *self.derivations.entry(finding).or_default() += 1;
        self.note(seed, finding);
    }

    pub(crate) fn count_machine(&mut self, seed: u64, finding: Finding) {
        *self.machines.entry(finding).or_default() += 1;
        self.note(seed, finding);
    }

    fn note(&mut self, seed: u64, finding: Finding) {
        if finding >= Finding::Unknown {
            let seeds = self.suspicious.entry(finding).or_default();
            seeds.extend((seeds.len() < MAX_SEEDS_LISTED).then_some(seed));
        }
    }

    /// Whether the prover or the checker said something false.
    pub fn has_fault(&self) -> bool {
        self.suspicious.keys().any(|&finding| finding > Finding::Unknown)
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{:>9} mutants", self.by_method.values().sum::<u64>())?;
        for ((finding, method), count) in &self.by_method {
            writeln!(out, "{count:>9} {finding:?} by {method}")?;
        }
        for (finding, count) in &self.derivations {
            writeln!(out, "{count:>9} {finding:?} by drawn facts")?;
        }
        for (finding, count) in &self.machines {
            writeln!(out, "{count:>9} {finding:?} by state machines")?;
        }
        writeln!(out, "By style:")?;
        for ((style, finding), count) in &self.by_style {
            writeln!(out, "{count:>9} {style}: {finding:?}")?;
        }
        writeln!(out, "Mutations:")?;
        for (mutation, count) in &self.by_mutation {
            writeln!(out, "{count:>9} {mutation}")?;
        }
        self.suspicious.iter().try_for_each(|(finding, seeds)| writeln!(out, "Seeds of {finding:?}: {seeds:?}"))
    }
}
