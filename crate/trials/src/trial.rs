//! The oracle: one verdict, the simulations that put it to the test, and what they show.

use crate::choices::Choices;
use crate::claims::Claims;
use crate::design::{Design, Role, TOP};
use crate::engine::{Answer, Engine};
use crate::icarus::{self, Simulation};
use crate::runs::{self, Run};

/// Warnings that the text could be read in another way, or says little. The engine still claims to read it as the
/// simulation does.
const NO_EXCUSE: [&str; 6] =
    ["file-order", "undefined-macro", "translate-off", "spec-held", "spec-constant", "assertion-idle"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Contradiction {
    /// The proved claim fails in Icarus.
    FalseProof,
    /// The proof assumes that a clock is high when the ports are read, so it is about no run.
    EmptyProof,
    /// The guess is true, but when `done` rises the result is neither the product nor what the guess says.
    FlatteringGuess,
    /// In Icarus the claim holds on the counterexample, or the assumptions do not.
    FalseRefutation,
    /// A guess is refuted, and the design is the multiplier that was meant.
    UnfairGuess,
    /// The checker does not accept the certificate of a proof.
    RefusedCertificate,
    Crash,
}

impl Contradiction {
    pub fn name(self) -> &'static str {
        match self {
            Contradiction::FalseProof => "false-proof",
            Contradiction::EmptyProof => "empty-proof",
            Contradiction::FlatteringGuess => "flattering-guess",
            Contradiction::FalseRefutation => "false-refutation",
            Contradiction::UnfairGuess => "unfair-guess",
            Contradiction::RefusedCertificate => "refused-certificate",
            Contradiction::Crash => "crash",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Judgement {
    /// A warning, `unknown` or an error: nothing was promised.
    Excused,
    Confirmed,
    /// With the run that shows it, if there is one.
    Contradicted(Contradiction, Option<usize>),
    /// The campaign could not test the verdict, for this reason.
    Unjudged(String),
}

pub struct Trial {
    pub design: Design,
    pub answer: Answer,
    pub runs: Vec<Run>,
    pub judgement: Judgement,
}

impl Trial {
    pub fn contradiction(&self) -> Option<Contradiction> {
        match self.judgement {
            Judgement::Contradicted(contradiction, _) => Some(contradiction),
            _ => None,
        }
    }
}

/// What the runs of a trial are held against.
struct Plan {
    is_proof: bool,
    /// The specification of the verdict, which the first `count` runs test.
    stated: Claims,
    count: usize,
    /// For a guess: what the design was meant to do, which the other runs test.
    meant: Option<Claims>,
}

impl Plan {
    /// With its runs. Where there is nothing to simulate, the judgement stands at once.
    fn new(design: &Design, answer: &Answer) -> Result<(Plan, Vec<Run>), Judgement> {
        let is_proof = answer.text("verdict") == "proved";
        if answer.is_crash() {
            return Err(Judgement::Contradicted(Contradiction::Crash, None));
        }
        if !answer.text("refusal").is_empty() {
            return Err(Judgement::Contradicted(Contradiction::RefusedCertificate, None));
        }
        let is_excused = answer.codes("warning").iter().any(|code| !NO_EXCUSE.contains(code));
        if !(is_proof || answer.text("verdict") == "refuted") || is_excused {
            return Err(Judgement::Excused);
        }
        if answer.text("top") != TOP {
            return Err(Judgement::Unjudged(format!("the verdict is about `{}`", answer.text("top"))));
        }
        let read = |text: &str| Claims::read(text, design).map_err(Judgement::Unjudged);
        let stated = read(design.spec.as_deref().unwrap_or(answer.text("spec")))?;
        let mut runs = if is_proof { runs::covering(design, &stated) } else { runs::replays(design, &stated, answer) };
        let mut plan = Plan { is_proof, stated, count: runs.len(), meant: None };
        if design.spec.is_none() && (!is_proof || design.meant.contains("when ")) {
            let is_about_reuse = !is_proof && plan.stated.initially.is_some();
            let mut meant = read(if is_about_reuse { &design.meant_always } else { &design.meant })?;
            if is_proof {
                // The design gets the benefit of the doubt on when it reads its operands.
                meant.held.extend((0..design.ports.len()).filter(|&port| design.ports[port].role == Role::Operand));
            }
            runs.extend(runs::covering(design, &meant));
            plan.meant = Some(meant);
        }
        Ok((plan, runs))
    }

    fn judge(&self, design: &Design, runs: &[Run]) -> Judgement {
        let (own, others) = runs.split_at(self.count);
        let fails = if self.is_proof { Claims::fail_on } else { Claims::are_refuted_by };
        let failing = own.iter().position(|run| fails(&self.stated, run));
        match (self.is_proof, failing, &self.meant) {
            (true, Some(run), _) => Judgement::Contradicted(Contradiction::FalseProof, Some(run)),
            (true, None, _) if !own.iter().any(|run| self.stated.are_about(run)) => {
                let mut assumed = self.stated.assumptions.iter().flat_map(|assumption| assumption.reads());
                match assumed.any(|(port, _)| design.ports[port].role == Role::Clock) {
                    true => Judgement::Contradicted(Contradiction::EmptyProof, Some(0)),
                    false => Judgement::Unjudged("no run meets the assumptions".into()),
                }
            }
            (true, None, Some(meant)) => match others.iter().position(|run| self.flatters(design, meant, run)) {
                Some(run) => Judgement::Contradicted(Contradiction::FlatteringGuess, Some(self.count + run)),
                None => Judgement::Confirmed,
            },
            (false, None, _) => Judgement::Contradicted(Contradiction::FalseRefutation, Some(0)),
            (false, Some(run), Some(meant)) if !others.iter().any(|run| meant.fail_on(run)) => {
                Judgement::Contradicted(Contradiction::UnfairGuess, Some(run))
            }
            _ => Judgement::Confirmed,
        }
    }

    /// Whether the design fails on a run with held operands, and the guess hides that: `done` never comes, or the
    /// guess's claim about the result is false of the ports as they are in that cycle.
    fn flatters(&self, design: &Design, meant: &Claims, run: &Run) -> bool {
        if !meant.fail_on(run) {
            return false;
        }
        let Some(done) = meant.claims[0].moment(run) else { return true };
        let frozen = vec![run.cycles[done].clone(); self.stated.last_cycle + 1];
        self.stated.claims.iter().map(|claim| &claim.difference).any(|difference| {
            let is_about_result = difference.reads().iter().any(|read| design.ports[read.0].role == Role::Result);
            is_about_result && difference.of(&frozen, 0) != Some(0)
        })
    }
}

/// Draws the designs, asks the engine, and judges all its answers by one simulation.
pub fn conduct(engine: &dyn Engine, all: impl IntoIterator<Item = Choices>) -> std::io::Result<Vec<Trial>> {
    let (mut trials, mut plans) = (Vec::new(), Vec::new());
    for choices in all {
        let design = Design::draw(choices);
        let answer = engine.verify(&design)?;
        let (plan, runs, judgement) = match Plan::new(&design, &answer) {
            Ok((plan, runs)) => (Some(plan), runs, Judgement::Excused),
            Err(judgement) => (None, Vec::new(), judgement),
        };
        trials.push(Trial { design, answer, runs, judgement });
        plans.push(plan);
    }
    let mut failures = vec![None; trials.len()];
    let simulated = trials.iter_mut().zip(&mut failures).filter(|(trial, _)| !trial.runs.is_empty());
    let mut batch: Vec<Simulation> = simulated
        .map(|(trial, failure)| Simulation { design: &trial.design, runs: &mut trial.runs, failure })
        .collect();
    icarus::simulate(&mut batch)?;
    for ((trial, plan), failure) in trials.iter_mut().zip(plans).zip(failures) {
        if let Some(plan) = plan {
            trial.judgement = failure.map_or_else(|| plan.judge(&trial.design, &trial.runs), Judgement::Unjudged);
        }
    }
    Ok(trials)
}
