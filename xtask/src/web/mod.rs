//! The web page, and its checks.

mod program;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::tools::{output, require, root, target_folder};
use crate::version::VERSION;
use crate::{Result, notices};

const PACKAGE: &str = "crates/homerange-web";
/// A page of this size can still be sent by email.
const MOST_BYTES: u64 = 10_000_000;

/// npm with these words, once the page's packages are installed.
fn npm(words: &str) -> Result<Command> {
    let in_package = |words: &str| {
        let mut npm = Command::new("npm");
        npm.args(words.split(' ')).current_dir(root().join(PACKAGE));
        npm
    };
    output(&mut in_package("ci --no-audit --no-fund"))
        .map_err(|cause| format!("{cause}; install Node.js 20 or later"))?;
    Ok(in_package(words))
}

/// Writes the page, and gives its path.
pub(crate) fn build() -> Result<PathBuf> {
    let program = program::build()?;
    let licences = program.with_file_name(notices::FILE);
    fs::write(
        &licences,
        notices::text(&notices::compiled("homerange-web", &[program::TARGET])?)?,
    )?;
    let folder = target_folder()?.join("web");
    fs::create_dir_all(&folder)?;
    let page = folder.join("homerange.html");
    output(
        npm("run build --")?
            .args([&program, &licences])
            .arg(VERSION)
            .arg(&page),
    )?;
    let bytes = fs::metadata(&page)?.len();
    require(
        bytes <= MOST_BYTES,
        format!("the page has {bytes} bytes, over {MOST_BYTES}"),
    )?;
    Ok(page)
}

/// Runs one of the package's scripts of tests on a page, beside the command.
pub(crate) fn test(script: &str, page: &Path, binary: &Path) -> Result<()> {
    let mut tests = npm(&format!("run {script}"))?;
    tests.env("HOMERANGE_PAGE", page).env("HOMERANGE", binary);
    require(tests.status()?.success(), "the page's tests fail")
}

pub(crate) fn check(binary: &Path) -> Result<()> {
    require(
        npm("run lint")?.status()?.success(),
        "ESLint or tsc finds faults",
    )?;
    test("test", &build()?, binary)
}
