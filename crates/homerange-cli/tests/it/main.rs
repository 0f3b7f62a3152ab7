//! The command, as a user runs it.

mod best;
mod choosing;
mod commands;
mod failures;
mod faults;
mod flags;
mod habitat;
mod help;
mod manual;
mod platforms;
mod population;
mod released;
mod side_files;
mod warning_kinds;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_homerange");

fn repository(path: &str) -> PathBuf {
    let from_here = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    // Under Wine this adds the drive, which is not that of the temporary folders.
    std::path::absolute(from_here.join(path)).unwrap()
}

/// A folder to run in, with the example track as `wolf.csv`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        std::fs::copy(repository("examples/wolfsim.csv"), folder.path("wolf.csv")).unwrap();
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<String> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Writes `name` with the example track's fixes, shared out in order among these animals.
    fn animals(&self, name: &str, animals: &[(&str, usize)]) {
        let wolf = self.read("wolf.csv");
        let ids = animals
            .iter()
            .flat_map(|&(id, fixes)| std::iter::repeat_n(id, fixes));
        let rows: String = wolf
            .lines()
            .skip(1)
            .zip(ids)
            .map(|(row, id)| format!("{id}{}\n", &row[3..]))
            .collect();
        self.write(name, format!("id,time,x,y\n{rows}"));
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(BINARY);
        command
            .args(line.split_whitespace())
            .current_dir(self.0.path());
        command
    }

    /// Standard output and standard error of a run that must end with `status`.
    fn run(&self, line: &str, status: i32) -> (String, String) {
        let Output {
            status: ended,
            stdout,
            stderr,
        } = self.command(line).output().unwrap();
        let out = String::from_utf8(stdout).unwrap();
        let err = String::from_utf8(stderr).unwrap();
        assert_eq!(ended.code(), Some(status), "{line}\n{err}");
        (out, err)
    }

    fn json(&self, line: &str, status: i32) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --format json"), status).0).unwrap()
    }

    fn results(&self, line: &str) -> Vec<Value> {
        self.json(line, 0)["results"].as_array().unwrap().clone()
    }
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn assert_near(value: &Value, wanted: f64, tolerance: f64) {
    assert!(
        (number(value) / wanted - 1.0).abs() <= tolerance,
        "{value} is not {wanted}"
    );
}
