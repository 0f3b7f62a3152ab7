//! The checks of Windows that can be made on Linux.

mod console;
mod wine;

use std::fs;
use std::process::Command;

use crate::Result;
use crate::cross::cargo_for;
use crate::tools::{output, require, root, target_folder};

pub(crate) use wine::Wine;

pub(crate) const TARGET: &str = "x86_64-pc-windows-gnu";

pub(crate) fn run() -> Result<()> {
    output(Command::new(wine::C_COMPILER).arg("--version"))
        .map_err(|cause| format!("{cause}; install gcc-mingw-w64-x86-64-win32"))?;
    check_checkout()?;
    let wine = Wine::new()?;
    // In the profile of `dist`, so that the crates are compiled once for both.
    let mut tests = cargo_for(TARGET, "test --release --locked --package homerange-cli")?;
    wine.set_for(&mut tests)
        .env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine");
    require(
        tests.status()?.success(),
        "the command's tests fail under Wine",
    )?;
    let binary = target_folder()?.join(TARGET).join("release/homerange.exe");
    console::check(&wine, &binary)?;
    println!("under Wine the command passes its tests, shows km² and stops at Ctrl-C");
    Ok(())
}

/// Git for Windows turns LF into CRLF by default.
fn check_checkout() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let git = |words: &str| {
        let mut git = Command::new("git");
        git.args(words.split(' '));
        git
    };
    let mut checkout = git("-c core.autocrlf=true checkout-index --all --prefix");
    output(checkout.arg(scratch.path().join("")))?;
    let edited = output(&mut git("ls-files -z --modified"))?;
    for file in output(&mut git("ls-files -z"))?.split_terminator('\0') {
        let is_same =
            || fs::read(scratch.path().join(file)).ok() == fs::read(root().join(file)).ok();
        require(
            edited.split('\0').any(|other| other == file) || is_same(),
            format!("a checkout on Windows changes {file}; see .gitattributes"),
        )?;
    }
    Ok(())
}
