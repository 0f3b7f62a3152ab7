//! The authors and licences of the crates and data that go into a package.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::Result;
use crate::tools::{cargo, items, metadata, output, require, root};

/// The name of the file that [`text`] is for.
pub(crate) const FILE: &str = "LICENSE-THIRD-PARTY.txt";

/// The systems that a source package may be built on.
pub(crate) const ALL_TARGETS: [&str; 7] = [
    "x86_64-unknown-linux-gnu",
    "aarch64-unknown-linux-gnu",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-gnu",
    "x86_64-pc-windows-msvc",
    "aarch64-pc-windows-gnullvm",
];

const PREFACE: &str = "\
homerange is under the MIT or the Apache 2.0 licence, at your option. It is built from the work of
others, which this file lists. Where their licence gives a choice, we take a permissive one.

The Rust standard library is copyright The Rust Project Contributors, under MIT OR Apache-2.0.
SQLite, which is inside the crate libsqlite3-sys, is in the public domain.";

/// How the names of licence files begin.
const LICENCE_FILES: [&str; 6] = [
    "licen",
    "unlicen",
    "copying",
    "copyright",
    "notice",
    "authors",
];

/// The name and version of each crate that is compiled for a package on any of the targets.
/// `package` may be followed by cargo's flags for features.
pub(crate) fn compiled(package: &str, targets: &[&str]) -> Result<BTreeSet<[String; 2]>> {
    let words = format!("tree --locked --edges normal,build --prefix none --package {package}");
    let targets = targets.iter().map(|target| format!("--target={target}"));
    let describe = |line: &str| {
        let mut words = line.split(' ');
        Some([words.next()?, words.next()?.strip_prefix('v')?].map(str::to_owned))
    };
    let tree = output(cargo(&words).args(targets))?;
    Ok(tree.lines().filter_map(describe).collect())
}

/// The licence files in a crate, and in the folders directly in it, where C libraries are.
fn licence_files(folder: &Path, depth: usize) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let name = name.to_lowercase();
        if path.is_dir() && depth > 0 {
            files.extend(licence_files(&path, depth - 1)?);
        } else if path.is_file() && LICENCE_FILES.iter().any(|start| name.starts_with(start)) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

fn licence_texts(package: &Value) -> Result<Vec<String>> {
    let manifest = Path::new(package["manifest_path"].as_str().unwrap_or_default());
    let mut texts = Vec::new();
    for file in licence_files(manifest.parent().ok_or("a crate has no folder")?, 1)? {
        texts.push(String::from_utf8_lossy(&fs::read(file)?).replace('\r', ""));
    }
    // Zstandard offers the GPL beside the BSD licence.
    texts.retain(|text| !text.trim_start().starts_with("GNU GENERAL PUBLIC LICENSE"));
    if !texts.is_empty() {
        return Ok(texts);
    }
    // Some crates are published without the file, and only name their licence.
    let licence = package["license"].as_str().unwrap_or_default();
    if licence.contains("Apache-2.0") {
        return Ok(vec![fs::read_to_string(root().join("LICENSE-APACHE"))?]);
    }
    require(
        licence.contains("MIT"),
        format!(
            "{} has no licence file; add the text of {licence}",
            package["name"]
        ),
    )?;
    let ours = fs::read_to_string(root().join("LICENSE-MIT"))?;
    let terms = &ours[ours.find("Permission").ok_or("LICENSE-MIT has no terms")?..];
    Ok(vec![format!(
        "Copyright the authors of the crate\n\n{terms}"
    )])
}

fn credit(package: &Value) -> String {
    let [name, version, licence, repository] =
        ["name", "version", "license", "repository"].map(|key| package[key].as_str().unwrap_or(""));
    let authors: Vec<&str> = items(&package["authors"])
        .filter_map(Value::as_str)
        .collect();
    let authors = match authors.is_empty() {
        true => format!("the authors of {name}"),
        false => authors.join(", "),
    };
    format!("{name} {version}: {licence}\n  by {authors}\n  {repository}")
}

/// The terms of the data, a list of the crates, and each different licence text once.
pub(crate) fn text(crates: &BTreeSet<[String; 2]>) -> Result<String> {
    let metadata = metadata("--all-features --locked")?;
    let mut credits = Vec::new();
    // The key is a text's words, since copies differ in their line breaks.
    let mut texts: BTreeMap<String, (String, BTreeSet<String>)> = BTreeMap::new();
    for package in items(&metadata["packages"]).filter(|package| !package["source"].is_null()) {
        let key = ["name", "version"].map(|key| package[key].as_str().unwrap_or("").to_owned());
        if !crates.contains(&key) {
            continue;
        }
        credits.push(credit(package));
        for text in licence_texts(package)? {
            let words = text.split_whitespace().collect();
            let (_, users) = texts.entry(words).or_insert((text, BTreeSet::new()));
            users.insert(key[0].clone());
        }
    }
    let mut sections = vec![
        PREFACE.to_owned(),
        fs::read_to_string(root().join("crates/homerange-crs/data/TERMS.txt"))?,
        format!("Rust crates\n\n{}", credits.join("\n")),
    ];
    for (text, users) in texts.into_values() {
        sections.push(format!(
            "For {}:\n\n{text}",
            Vec::from_iter(users).join(", ")
        ));
    }
    Ok(sections.join(&format!("\n\n{}\n", "=".repeat(80))))
}
