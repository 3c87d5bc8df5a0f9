//! Mutation testing. Each seed draws a small design, mutates its text or its specification, and hands it to the prover
//! with simulation switched off. The verdict is compared with the truth on every input, and a proof's certificate
//! goes to the checker.

mod designs;
pub mod facts;
mod machines;
mod mutate;
mod tally;
mod truth;
mod word_designs;

pub use designs::{Case, STYLES};
pub use tally::{Finding, Tally};

use std::ops::Range;
use sumcarry_engine::{File, Request, Subject};
use sumcarry_netlist::Random;
use sumcarry_prover::{Fate, Options, Outcome};
use sumcarry_source::{Budget, Stop, WorkClock};
use truth::Truth;

/// In ticks of a [`WorkClock`]. A few mutants would take a hundred times the usual work, in backward rewriting.
const WORK_ON_DECIDING: f64 = 50.0;
const WORK_ON_READING: f64 = 40.0;
const SEEDS_PER_DERIVATION: u64 = 4;
const SEEDS_PER_MACHINE: u64 = 4;

/// One seed's design. Its mutations may be harmless, and then it should still be proved.
pub struct Mutant {
    pub style: &'static str,
    pub case: Case,
    pub mutations: Vec<&'static str>,
    pub subject: Subject,
    truth: Truth,
}

impl Mutant {
    pub fn draw(seed: u64) -> Mutant {
        let random = &mut Random(Random(seed).word());
        let (style, draw) = STYLES[(seed % STYLES.len() as u64) as usize];
        // Many mutations make text that is no design, or assumptions that nothing meets.
        for _ in 0..1000 {
            let mut case = draw(random);
            let mutations = mutate::mutate(&mut case, random);
            if let Some(subject) = compile(&case).filter(|_| !mutations.is_empty())
                && let Some(truth) = Truth::of(&subject.problem)
            {
                return Mutant { style, case, mutations, subject, truth };
            }
        }
        panic!("no {style} design can be used: {:?}", draw(random));
    }

    /// Whether every claim holds on every input.
    pub fn is_right(&self) -> bool {
        self.truth.holds()
    }

    /// The method of the verdict, if there is one, and how the verdict stands to the truth.
    pub fn judge(&self, hash_mask: u32) -> (&'static str, Finding) {
        let (options, clock) =
            (Options { simulate: false, certificate: true, hash_mask, ..Options::default() }, WorkClock::default());
        let decision =
            sumcarry_prover::decide(&self.subject.statement, &options, &Budget::new(&clock, WORK_ON_DECIDING));
        let mut false_lemmas = decision.lemmas.iter().filter_map(|run| match &run.fate {
            Fate::False { obligation, inputs } if run.found.is_none() => Some((&obligation.problem, inputs)),
            _ => None,
        });
        match &decision.outcome {
            Outcome::Closed(method) => {
                let budget = Budget::unlimited();
                let steps = decision.theorem.steps().unwrap_or_default();
                let is_accepted = sumcarry_checker::check_steps(self.subject.to_check(), steps, &budget).is_ok();
                let finding = match (self.is_right(), is_accepted) {
                    (true, true) => Finding::Proved,
                    (true, false) => Finding::TrueProofRefused,
                    (false, false) => Finding::FalseProofRefused,
                    (false, true) => Finding::FalseProofAccepted,
                };
                (method.name(), finding)
            }
            _ if !self.truth.allows(&decision.theorem.proved_bits()) => ("any", Finding::FalseProvedBit),
            Outcome::Violated(method, inputs) if self.truth.fails_on(inputs) => (method.name(), Finding::Refuted),
            Outcome::Violated(method, _) => (method.name(), Finding::FalseRefutation),
            Outcome::Unknown(Some(Stop::Time)) => ("any", Finding::OutOfWork),
            Outcome::Unknown(_) => match false_lemmas.next() {
                None => ("any", Finding::Unknown),
                Some((problem, inputs)) if Truth::of(problem).is_none_or(|truth| truth.fails_on(inputs)) => {
                    ("a false lemma", Finding::Refuted)
                }
                Some(_) => ("a false lemma", Finding::FalseRefutation),
            },
        }
    }
}

pub fn compile(case: &Case) -> Option<Subject> {
    let request = Request {
        files: vec![File { name: "design.v".into(), content: case.verilog.clone().into() }],
        top: Some(case.top.into()),
        spec: Some(case.spec.clone()),
        ..Request::default()
    };
    // A mutated loop may never end.
    sumcarry_engine::prepare(request, &Budget::new(&WorkClock::default(), WORK_ON_READING)).1
}

pub fn run(seeds: Range<u64>, hash_mask: u32, tally: &mut Tally) {
    let about_facts = facts::subject();
    for seed in seeds {
        if seed.is_multiple_of(SEEDS_PER_DERIVATION) {
            tally.count_derivation(seed, facts::judge(&about_facts, seed));
        }
        if seed.is_multiple_of(SEEDS_PER_MACHINE) {
            tally.count_machine(seed, machines::judge(seed));
        }
        let mutant = Mutant::draw(seed);
        let (method, finding) = mutant.judge(hash_mask);
        tally.count(seed, &mutant, method, finding);
    }
}
