//! Building for another system.

use std::path::Path;
use std::process::Command;

use crate::Result;
use crate::tools::{cargo, other_cargo, output, require};

/// Debian's packages rustc-web, cargo-web and rust-web-src put a toolchain here.
const DEBIAN_CARGO: &str = "/usr/bin/cargo";
const DEBIAN_RUSTC: &str = "/usr/bin/rustc";

/// The target of this machine, such as `x86_64-unknown-linux-gnu`.
pub(crate) fn host() -> Result<String> {
    let host = output(Command::new("rustc").args(["--print", "host-tuple"]))?;
    Ok(host.trim().to_owned())
}

pub(crate) fn has_standard_library(target: &str) -> Result<bool> {
    let mut rustc = Command::new("rustc");
    let libraries = output(rustc.args(["--print", "target-libdir", "--target", target]))?;
    Ok(Path::new(libraries.trim()).exists())
}

/// cargo with these words, for a target. If the toolchain has no standard library for it, Debian's
/// builds one.
pub(crate) fn cargo_for(target: &str, words: &str) -> Result<Command> {
    let words = format!("{words} --target {target}");
    if has_standard_library(target)? {
        return Ok(cargo(&words));
    }
    require(
        Path::new(DEBIAN_CARGO).exists(),
        format!(
            "Rust cannot build for {target}; run `rustup target add {target}`, or install Debian's \
             rustc-web, cargo-web and rust-web-src"
        ),
    )?;
    let mut command = other_cargo(DEBIAN_CARGO.as_ref(), &words);
    command
        .arg("-Zbuild-std=std,panic_unwind,panic_abort")
        .env("RUSTC", DEBIAN_RUSTC)
        .env("RUSTC_BOOTSTRAP", "1");
    Ok(command)
}
