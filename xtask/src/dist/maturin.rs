//! Builds with maturin. On Linux it links with zig, and refuses a binary that needs a newer glibc.

use std::env::consts::OS;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::python::PACKAGE;
use crate::tools::{only_file, output, root};
use crate::venv::Environment;
use crate::{Result, notices};

/// Its glibc is 2.17, of 2012. That is the oldest that Rust supports.
const OLD_LINUX: [&str; 3] = ["--zig", "--compatibility", "manylinux2014"];

/// zig is pinned, since its releases change the flags that maturin must pass.
const TOOLS: [&str; 2] = [
    "maturin>=1.9.4,<2",
    "ziglang==0.15.2; sys_platform == 'linux'",
];

pub(super) struct Maturin(Environment);

impl Maturin {
    pub(super) fn new() -> Result<Self> {
        let environment = Environment::named("python-build")?;
        environment.install(&TOOLS)?;
        Ok(Self(environment))
    }

    fn command(&self, words: &str, package: &str) -> Command {
        let mut command = self.0.module(&format!("maturin {words}"));
        command
            .current_dir(root().join(package))
            .env("CARGO_ZIGBUILD_PYTHON_PATH", self.0.program("python"));
        command
    }

    fn build(&self, package: &str, target: &str) -> Command {
        let mut command = self.command(
            &format!("build --release --locked --target {target}"),
            package,
        );
        command.args(OLD_LINUX.iter().filter(|_| OS == "linux"));
        command
    }

    /// Leaves the command where cargo would. With one linker for both, it shares the builds of most
    /// dependencies with the wheel.
    pub(super) fn build_command(&self, target: &str) -> Result<()> {
        let unwanted_wheel = tempfile::tempdir()?;
        let mut build = self.build("crates/homerange-cli", target);
        output(
            build
                .args(["--bindings", "bin", "--out"])
                .arg(unwanted_wheel.path()),
        )
        .map(drop)
    }

    pub(super) fn build_wheel(&self, target: &str, folder: &Path) -> Result<PathBuf> {
        with_notices(self.build(PACKAGE, target), &[target], folder)
    }

    pub(super) fn build_source_package(&self, folder: &Path) -> Result<PathBuf> {
        with_notices(
            self.command("sdist", PACKAGE),
            &notices::ALL_TARGETS,
            folder,
        )
    }
}

/// Runs maturin with the notices among the package's licences, and gives the file that it made.
fn with_notices(mut maturin: Command, targets: &[&str], folder: &Path) -> Result<PathBuf> {
    let crates = notices::compiled("homerange-python --features python", targets)?;
    let notices_file = root().join(PACKAGE).join(notices::FILE);
    let scratch = tempfile::tempdir_in(folder)?;
    fs::write(&notices_file, notices::text(&crates)?)?;
    let built = output(maturin.arg("--out").arg(scratch.path()));
    fs::remove_file(notices_file)?;
    built?;
    let made = only_file(scratch.path())?;
    let path = folder.join(made.file_name().unwrap_or_default());
    fs::rename(made, &path)?;
    Ok(path)
}
