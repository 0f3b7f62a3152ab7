//! Running cargo and other programs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::Result;

pub(crate) fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

/// cargo with these words, apart from the settings that it gave this program.
pub(crate) fn cargo(words: &str) -> Command {
    let program = std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into());
    other_cargo(program.as_ref(), words)
}

/// As [`cargo`], from another toolchain.
pub(crate) fn other_cargo(program: &Path, words: &str) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        if name.to_str().is_some_and(|name| {
            name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")
        }) {
            command.env_remove(name);
        }
    }
    command.args(words.split_whitespace());
    command
}

/// [`cargo`] with no optimisation, which builds several times faster. The profile is the same for
/// any checkout or package, so that they share their dependencies' builds in `target`.
pub(crate) fn unoptimised_cargo(words: &str, target: &Path) -> Command {
    let mut command = cargo(words);
    command
        .env("CARGO_TARGET_DIR", target)
        .env("CARGO_PROFILE_DEV_OPT_LEVEL", "0")
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .env("CARGO_PROFILE_DEV_CODEGEN_UNITS", "16")
        .env("CARGO_PROFILE_DEV_LTO", "off")
        .env("CARGO_PROFILE_DEV_INCREMENTAL", "false");
    command
}

/// The standard output of a command that must succeed.
pub(crate) fn output(command: &mut Command) -> Result<String> {
    let done = command
        .output()
        .map_err(|cause| format!("cannot run {:?}: {cause}", command.get_program()))?;
    if !done.status.success() {
        return Err(format!(
            "{command:?} failed:\n{}",
            String::from_utf8_lossy(&done.stderr)
        )
        .into());
    }
    Ok(String::from_utf8(done.stdout)?)
}

pub(crate) fn require(holds: bool, otherwise: impl Into<String>) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(otherwise.into().into())
    }
}

/// The files under some paths that git does not ignore.
pub(crate) fn tracked(paths: &[&str]) -> Result<Vec<String>> {
    let mut list = Command::new("git");
    list.args(["ls-files", "--cached", "--others", "--exclude-standard"]);
    let listed = output(list.args(paths))?;
    let present = listed.lines().filter(|file| root().join(file).exists());
    Ok(present.map(str::to_owned).collect())
}

pub(crate) fn copy_tracked(paths: &[&str], to: &Path) -> Result<()> {
    for file in tracked(paths)? {
        fs::create_dir_all(to.join(&file).parent().unwrap_or(to))?;
        fs::copy(root().join(&file), to.join(&file))?;
    }
    Ok(())
}

/// What a program has made in a folder that was empty.
pub(crate) fn only_file(folder: &Path) -> Result<PathBuf> {
    let first = fs::read_dir(folder)?.next();
    Ok(first
        .ok_or(format!("nothing was made in {}", folder.display()))??
        .path())
}

pub(crate) fn metadata(flags: &str) -> Result<Value> {
    Ok(serde_json::from_str(&output(&mut cargo(&format!(
        "metadata --format-version 1 {flags}"
    )))?)?)
}

pub(crate) fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

pub(crate) fn target_folder() -> Result<PathBuf> {
    Ok(metadata("--no-deps")?["target_directory"]
        .as_str()
        .ok_or("cargo names no target folder")?
        .into())
}

/// A crate that goes to crates.io.
pub(crate) struct Published {
    pub(crate) name: String,
    pub(crate) version: String,
    pub(crate) features: Vec<String>,
}

pub(crate) fn published() -> Result<Vec<Published>> {
    let metadata = metadata("--no-deps")?;
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let describe = |package: &Value| Published {
        name: text(&package["name"]),
        version: text(&package["version"]),
        features: package["features"]
            .as_object()
            .into_iter()
            .flat_map(|map| map.keys().cloned())
            .collect(),
    };
    Ok(items(&metadata["packages"])
        .filter(|package| package["publish"].is_null())
        .map(describe)
        .collect())
}

/// Builds the command, and returns its path. `HOMERANGE` can name one that is built already.
pub(crate) fn binary() -> Result<PathBuf> {
    if let Some(path) = std::env::var_os("HOMERANGE") {
        return Ok(path.into());
    }
    output(&mut cargo("build --package homerange-cli"))?;
    Ok(target_folder()?
        .join("debug")
        .join("homerange")
        .with_extension(std::env::consts::EXE_EXTENSION))
}
