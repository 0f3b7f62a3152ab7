//! Every dependency can be had under a permissive licence.

use std::fs;
use std::path::Path;

use spdx::{Expression, LicenseReq, ParseMode};

use crate::tools::{items, metadata, require};
use crate::{Result, python};

const PERMISSIVE: &str = "0BSD Apache-2.0 BSD-2-Clause BSD-3-Clause BSL-1.0 CC0-1.0 IJG ISC MIT \
                          MIT-0 Unicode-3.0 Unlicense Zlib";

pub(crate) fn run() -> Result<()> {
    let metadata = metadata("--all-features")?;
    let refused: Vec<String> = items(&metadata["packages"])
        .filter(|package| !package["license"].as_str().is_some_and(is_permissive))
        .map(|package| format!("{} is under {}", package["name"], package["license"]))
        .collect();
    require(refused.is_empty(), refused.join("\n"))?;
    // On Windows, git checks a link out as a file that holds only the link's target.
    for name in ["LICENSE-MIT", "LICENSE-APACHE"] {
        let copy = Path::new(python::PACKAGE).join(name);
        require(
            !copy.is_symlink() && fs::read(&copy)? == fs::read(name)?,
            format!("{} must be a copy of {name}", copy.display()),
        )?;
    }
    println!(
        "all {} crates have a permissive licence",
        items(&metadata["packages"]).count()
    );
    Ok(())
}

fn is_permissive(licence: &str) -> bool {
    let allowed = |need: &LicenseReq| {
        need.license
            .id()
            .is_some_and(|id| PERMISSIVE.split(' ').any(|name| name == id.name))
    };
    Expression::parse_mode(licence, ParseMode::LAX)
        .is_ok_and(|expression| expression.evaluate(allowed))
}

#[test]
fn one_permissive_choice_is_enough_but_every_part_needs_one() {
    assert!(is_permissive("MIT/Apache-2.0") && is_permissive("MIT OR GPL-3.0-only"));
    assert!(
        !is_permissive("MIT AND GPL-3.0-only")
            && !is_permissive("AGPL-3.0-only")
            && !is_permissive("mine")
    );
}
