//! A scratch folder, and programs that run in it.

use crate::design::File;
use std::io::Result;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// A program that takes longer is taken to hang.
const PATIENCE: Duration = Duration::from_secs(120);

pub fn write(folder: &Path, files: &[File]) -> Result<()> {
    files.iter().try_for_each(|file| std::fs::write(folder.join(&file.name), &file.text))
}

pub struct Output {
    pub status: ExitStatus,
    pub printed: String,
    pub errors: String,
}

/// It is removed when it is dropped.
pub struct Scratch(pub PathBuf);

impl Scratch {
    pub fn new() -> Result<Scratch> {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("sumcarry-trials-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let path = std::env::temp_dir().join(name);
        std::fs::create_dir_all(&path)?;
        Ok(Scratch(path))
    }

    pub fn run(&self, command: &mut Command) -> Result<Output> {
        let [printed, errors] = ["stdout", "stderr"].map(|name| self.0.join(name));
        command.current_dir(&self.0).stdout(std::fs::File::create(&printed)?).stderr(std::fs::File::create(&errors)?);
        let program = command.get_program().display().to_string();
        let mut child = command.spawn().map_err(|error| std::io::Error::other(format!("{program}: {error}")))?;
        let start = Instant::now();
        let status = loop {
            match child.try_wait()? {
                Some(status) => break status,
                None if start.elapsed() > PATIENCE => child.kill()?,
                None => std::thread::sleep(Duration::from_millis(1)),
            }
        };
        Ok(Output { status, printed: std::fs::read_to_string(printed)?, errors: std::fs::read_to_string(errors)? })
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _: Result<()> = std::fs::remove_dir_all(&self.0);
    }
}
