//! Python's virtual environments.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;

use crate::Result;
use crate::tools::{output, target_folder};

pub(crate) struct Environment(pub(crate) PathBuf);

impl Environment {
    /// One in the target folder, which is kept for the next run.
    pub(crate) fn named(name: &str) -> Result<Self> {
        Self::at(target_folder()?.join(name))
    }

    pub(crate) fn at(folder: PathBuf) -> Result<Self> {
        let environment = Self(folder);
        if !environment.program("pip").exists() {
            let python = if cfg!(windows) { "python" } else { "python3" };
            output(
                Command::new(python)
                    .args(["-m", "venv"])
                    .arg(&environment.0),
            )
            .map_err(|cause| format!("{cause}; install Python 3.11 or later"))?;
        }
        Ok(environment)
    }

    /// The folder of its programs.
    pub(crate) fn programs(&self) -> PathBuf {
        self.0.join(if cfg!(windows) { "Scripts" } else { "bin" })
    }

    pub(crate) fn program(&self, name: &str) -> PathBuf {
        let path = self.programs().join(name);
        path.with_extension(std::env::consts::EXE_EXTENSION)
    }

    /// `python -m` with these words.
    pub(crate) fn module(&self, words: &str) -> Command {
        let mut command = Command::new(self.program("python"));
        command
            .arg("-m")
            .args(words.split_whitespace())
            .env("PYTHONDONTWRITEBYTECODE", "1");
        command
    }

    pub(crate) fn install(&self, requirements: &[impl AsRef<OsStr>]) -> Result<()> {
        output(self.module("pip install --quiet").args(requirements)).map(drop)
    }
}
