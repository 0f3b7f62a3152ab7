//! Each crate builds alone, and so does each feature.

use crate::Result;
use crate::tools::{cargo, output, published, require};

/// Parts of the names of crates that LoCoH has no use for.
const NOT_FOR_LOCOH: [&str; 6] = ["fft", "csv", "proj4", "crs", "sqlite", "homerange-density"];

pub(crate) fn run() -> Result<()> {
    for package in published()? {
        for feature in package.features.iter().map(String::as_str).chain([""]) {
            let words = format!(
                "clippy --package {} --no-default-features --features={feature} -- -D warnings",
                package.name
            );
            println!("cargo {words}");
            output(&mut cargo(&words))?;
        }
    }
    for locoh_alone in [
        "homerange-local",
        "homerange --no-default-features --features local",
    ] {
        let tree = output(&mut cargo(&format!(
            "tree --edges normal,build --prefix none --package {locoh_alone}"
        )))?;
        let names = || tree.lines().filter_map(|line| line.split(' ').next());
        require(
            names().any(|name| name == "robust"),
            format!("cargo tree lists no dependencies of {locoh_alone}"),
        )?;
        let unwanted: Vec<&str> = names()
            .filter(|name| NOT_FOR_LOCOH.iter().any(|part| name.contains(part)))
            .collect();
        require(
            unwanted.is_empty(),
            format!("{locoh_alone} pulls in {unwanted:?}"),
        )?;
    }
    Ok(())
}
