//! Builds the Python package's wheel, and tests it with the newest and with the least versions of
//! what it needs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::tools::{only_file, output, require, root, target_folder};
use crate::venv::Environment;

pub(crate) const PACKAGE: &str = "crates/homerange-python";

/// With the least versions, these slow tests are left out. The others reach the same code of ours.
const WITHOUT_THE_SLOW: &str = "not agree and not python_page and not (each_function and spark)";

/// `python -m` with these words, in the package's folder.
fn in_package(environment: &Environment, words: &str) -> Command {
    let mut command = environment.module(words);
    command.current_dir(root().join(PACKAGE));
    command
}

/// `chosen` is an expression for pytest's `-k`, or empty for all tests.
fn test(
    environment: &Environment,
    wheel: &Path,
    versions: &[String],
    chosen: &str,
    binary: &Path,
) -> Result<()> {
    // Its version is that of the last build, which pip would keep.
    output(&mut environment.module("pip uninstall --yes homerange"))?;
    environment.install(&[&[format!("{}[test]", wheel.display())], versions].concat())?;
    let mut tests = in_package(
        environment,
        "pytest --quiet --disable-warnings -p no:cacheprovider",
    );
    tests.args(["-k", chosen]);
    require(
        tests.env("HOMERANGE", binary).status()?.success(),
        format!(
            "the Python package's tests fail in {}",
            environment.0.display()
        ),
    )
}

/// Each requirement in pyproject.toml that has a least version, pinned to that.
fn least_versions() -> Result<Vec<String>> {
    let project = fs::read_to_string(root().join(PACKAGE).join("pyproject.toml"))?;
    let pinned = |text: &str| {
        let (name, bounds) = text.split_once(">=").filter(|(name, _)| !name.is_empty())?;
        Some(format!("{name}=={}", bounds.split(',').next()?))
    };
    let quoted = project.split('"').skip(1).step_by(2);
    Ok(quoted.filter_map(pinned).collect())
}

/// Without a `wheel`, it builds one.
pub(crate) fn run(wheel: Option<PathBuf>, binary: &Path) -> Result<()> {
    output(Command::new("java").arg("-version"))
        .map_err(|cause| format!("{cause}; Spark needs Java 17 (default-jre-headless)"))?;
    let newest = Environment::named("python")?;
    let least = Environment::named("python-least")?;
    let versions = least_versions()?;
    least.install(&versions)?;

    let wheels = tempfile::tempdir()?;
    let build = || {
        // The tests' profile builds several times faster than a release, and gives the same numbers.
        output(
            in_package(&least, "maturin build --locked --profile dev --out").arg(wheels.path()),
        )?;
        only_file(wheels.path())
    };
    let wheel = wheel.map_or_else(build, Ok)?;
    test(&newest, &wheel, &["mypy".to_owned()], "", binary)?;
    let cache = target_folder()?.join("mypy");
    let checked = in_package(&newest, "mypy --cache-dir")
        .arg(cache)
        .status()?;
    require(checked.success(), "mypy finds faults")?;
    test(&least, &wheel, &versions, WITHOUT_THE_SLOW, binary)
}
