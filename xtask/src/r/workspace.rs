//! An archive of the crates that the R package builds from, ours and others'.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::tools::{cargo, copy_tracked, output, root};
use crate::{Result, notices};

const CONFIG: &str = "[source.crates-io]\nreplace-with = \"vendored\"\n\n[source.vendored]\ndirectory = \"vendor\"\n";

/// Writes the archive, and gives the authors and licences of the crates in it.
pub(super) fn pack(archive: &Path) -> Result<String> {
    let scratch = tempfile::tempdir()?;
    let compiled = notices::compiled("homerange-r --features r", &notices::ALL_TARGETS)?;
    let folder = scratch.path();
    let ours = compiled
        .iter()
        .filter(|[name, ..]| name.starts_with("homerange"));
    for [name, ..] in ours {
        let parts = ["Cargo.toml", "README.md", "build.rs", "data", "src"]
            .map(|part| format!("crates/{name}/{part}"));
        copy_tracked(&parts.each_ref().map(String::as_str), folder)?;
    }
    copy_tracked(&["Cargo.lock", "LICENSE-MIT", "LICENSE-APACHE"], folder)?;
    let manifest = fs::read_to_string(root().join("Cargo.toml"))?;
    let members = |line| {
        if str::starts_with(line, "members") {
            "members = [\"crates/*\"]"
        } else {
            line
        }
    };
    fs::write(
        folder.join("Cargo.toml"),
        manifest
            .lines()
            .map(members)
            .collect::<Vec<&str>>()
            .join("\n"),
    )?;

    output(cargo("vendor --versioned-dirs").current_dir(folder))?;
    for entry in fs::read_dir(folder.join("vendor"))? {
        let entry = entry?;
        let is_compiled = compiled
            .iter()
            .any(|[name, version]| entry.file_name() == *format!("{name}-{version}"));
        trim(&entry.path(), is_compiled)?;
    }
    fs::create_dir(folder.join(".cargo"))?;
    fs::write(folder.join(".cargo/config.toml"), CONFIG)?;
    output(
        Command::new("tar")
            .arg("-cJf")
            .arg(archive)
            .arg(".")
            .current_dir(folder)
            .env("XZ_OPT", "-T0"),
    )?;
    notices::text(&compiled)
}

/// Cargo wants the manifest of every crate in the lock file, but the sources only of those that it
/// compiles.
fn trim(package: &Path, is_compiled: bool) -> Result<()> {
    let checksums = package.join(".cargo-checksum.json");
    let mut sums: serde_json::Value = serde_json::from_slice(&fs::read(&checksums)?)?;
    for entry in fs::read_dir(package)? {
        let entry = entry?;
        let is_spare = ["tests", "benches", "sqlcipher"]
            .iter()
            .any(|name| entry.file_name() == *name);
        match entry.file_type()?.is_dir() {
            true if is_spare || !is_compiled => fs::remove_dir_all(entry.path())?,
            false if !is_compiled && entry.file_name() != "Cargo.toml" => {
                fs::remove_file(entry.path())?
            }
            _ => {}
        }
    }
    if !is_compiled {
        fs::create_dir(package.join("src"))?;
        fs::write(package.join("src/lib.rs"), "")?;
    }
    sums["files"] = serde_json::json!({});
    Ok(fs::write(checksums, sums.to_string())?)
}
