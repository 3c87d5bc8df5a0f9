//! Makes a contradicted design plain, and writes it down.

use crate::bench;
use crate::design::{Design, File};
use crate::engine::{self, Engine};
use crate::folder;
use crate::trial::{Judgement, Trial, conduct};
use std::io::Result;
use std::path::{Path, PathBuf};

/// Takes back one choice after another, for as long as the same kind of contradiction stays. In the end, no single
/// choice can be taken back.
pub fn shrink(engine: &dyn Engine, mut trial: Trial) -> Result<Trial> {
    loop {
        let choices = trial.design.choices.clone();
        // One simulation finds the choices that can go alone. Each is then tried again on top of those that went.
        let alone = conduct(engine, choices.taken.iter().map(|(name, _)| choices.with(name, 0)))?;
        let mut is_smaller = false;
        for ((name, _), candidate) in choices.taken.iter().zip(alone) {
            let is_taken = trial.design.choices.taken.iter().any(|taken| taken.0 == *name);
            if !is_taken || candidate.contradiction() != trial.contradiction() {
                continue;
            }
            let candidate =
                if is_smaller { conduct(engine, [trial.design.choices.with(name, 0)])?.remove(0) } else { candidate };
            if candidate.contradiction() == trial.contradiction() {
                (trial, is_smaller) = (candidate, true);
            }
        }
        if !is_smaller {
            return Ok(trial);
        }
    }
}

/// Sets the files for Icarus apart, where they are not the engine's.
fn suffix(design: &Design) -> &'static str {
    if design.properties.is_empty() { "" } else { "_simulated" }
}

fn evidence(trial: &Trial) -> String {
    let Trial { design, answer, runs, judgement } = trial;
    let quoted = |word: String| if word.contains(' ') { format!("'{word}'") } else { word };
    let arguments: Vec<String> = engine::arguments(design).into_iter().map(quoted).collect();
    let sources: Vec<String> = design.simulated_files(suffix(design)).into_iter().map(|file| file.name).collect();
    let choices: Vec<String> = design.choices.taken.iter().map(|(name, option)| format!("{name} = {option}")).collect();
    let mut text = format!("seed {}, with {}\n\n", design.choices.seed, choices.join(", "));
    text += &format!("$ verify {}\n{}: {}\n", arguments.join(" "), answer.text("verdict"), answer.text("spec"));
    text += &format!("meant: {}\n", design.meant);
    if let Judgement::Contradicted(_, Some(run)) = *judgement {
        let line = 1 + runs[..run].iter().map(|run| run.cycles.len()).sum::<usize>();
        text += &format!(
            "\n$ iverilog -g2012 -s bench{0} {1} bench{0}.v && vvp -n a.out\n",
            suffix(design),
            sources.join(" ")
        );
        text += &format!("Each line has the outputs of one cycle. From line {line}:\n\n{}", runs[run].shown(design));
    }
    text
}

/// Writes the sources, the report, the testbench and `evidence.txt` to a new folder in `out`.
pub fn save(trial: &Trial, out: &Path) -> Result<PathBuf> {
    let name = trial.contradiction().map_or(trial.answer.text("verdict"), |contradiction| contradiction.name());
    let path = out.join(format!("{name}-{}", trial.design.choices.seed));
    std::fs::create_dir_all(&path)?;
    let mut files = trial.design.files();
    if !trial.runs.is_empty() {
        files.extend(trial.design.simulated_files(suffix(&trial.design)));
        files.extend(bench::files(&trial.design, &trial.runs, suffix(&trial.design), 0));
    }
    files.push(File { name: "report.json".into(), text: format!("{:#}\n", trial.answer.0) });
    files.push(File { name: "evidence.txt".into(), text: evidence(trial) });
    folder::write(&path, &files)?;
    Ok(path)
}
