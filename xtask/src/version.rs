//! The version, which is set in `[workspace.package]`, and the places that must repeat it.

use std::fs;

use crate::Result;
use crate::tools::{cargo, output, require};

pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

const RUST_VERSION: &str = env!("CARGO_PKG_RUST_VERSION");

/// A file, what stands before a version in it, and what stands after.
type Place = (&'static str, &'static str, char);

/// Neither Cargo's requirements nor R can refer to a version elsewhere.
const PLACES: [Place; 3] = [
    ("Cargo.toml", "[workspace.package]\nversion = \"", '"'),
    ("Cargo.toml", ", version = \"=", '"'),
    ("crates/homerange-r/DESCRIPTION", "\nVersion: ", '\n'),
];
const RUST_PLACES: [Place; 2] = [
    ("crates/homerange-r/DESCRIPTION", "rustc (>= ", ')'),
    (".github/workflows/release.yml", "RUSTUP_TOOLCHAIN: \"", '"'),
];

fn with_version(text: &str, before: &str, after: char, version: &str) -> String {
    let mut parts = text.split(before);
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| {
        let rest = part.trim_start_matches(|c| c != after);
        format!("{text}{before}{version}{rest}")
    })
}

fn require_version(places: &[Place], version: &str, cure: &str) -> Result<()> {
    for &(file, before, after) in places {
        let text = fs::read_to_string(file)?;
        require(
            text.contains(before) && with_version(&text, before, after, version) == text,
            format!("{file} must have {version} after {before:?}; {cure}"),
        )?;
    }
    Ok(())
}

/// Prints the version, if all places agree on it and on the oldest Rust.
pub(crate) fn check() -> Result<()> {
    require_version(&PLACES, VERSION, "run `cargo xtask version NEW`")?;
    require_version(
        &RUST_PLACES,
        RUST_VERSION,
        "that is rust-version in Cargo.toml",
    )?;
    println!("{VERSION}");
    Ok(())
}

pub(crate) fn set(version: &str) -> Result<()> {
    let parts: Vec<&str> = version.split('.').collect();
    require(
        parts.len() == 3 && parts.iter().all(|part| part.parse::<u32>().is_ok()),
        "give three numbers, as in 1.2.3, which is the form that Cargo, Python and R all take",
    )?;
    for (file, before, after) in PLACES {
        let text = fs::read_to_string(file)?;
        fs::write(file, with_version(&text, before, after, version))?;
    }
    output(&mut cargo("update --workspace")).map(drop)
}

#[test]
fn only_the_marked_versions_change() {
    let text = "a = \"=0.1.0\"\nb = \"0.1.0\"\nc = \"=0.10.2\"\n";
    assert_eq!(
        with_version(text, "\"=", '"', "2.0.0"),
        "a = \"=2.0.0\"\nb = \"0.1.0\"\nc = \"=2.0.0\"\n"
    );
}
