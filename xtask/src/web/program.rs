//! Builds the page's program as WebAssembly.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::cross::{cargo_for, has_standard_library};
use crate::tools::{output, require, target_folder};

pub(super) const TARGET: &str = "wasm32-wasip1";

/// Vector instructions, which every browser has had since 2023; and the stack of a main thread on
/// Linux.
const RUST_FLAGS: &str =
    "-Ctarget-feature=+simd128 -Clink-arg=-zstack-size=8388608 -Cstrip=symbols";
/// Only its parser of arguments runs here, and it is slow to optimise.
const QUICK_BINDINGS: &str = "--config profile.release.package.homerange-bindings.opt-level=1";

/// Where Debian's package wasi-libc has the C library.
const HEADERS: &str = "/usr/include/wasm32-wasi";
const LIBRARIES: &str = "/usr/lib/wasm32-wasi";
const C_FLAGS: [&str; 3] = ["--target=wasm32-wasi", "-isystem", HEADERS];

/// Rust's standard library calls these, which Debian's C library is too old to have. In a newer one
/// threads fail in just this way, and our writers manage without the last two.
const MISSING_FUNCTIONS: &str = "#include <errno.h>
#define WEAK __attribute__((weak))
WEAK int pthread_attr_init(void *a) { return 0; }
WEAK int pthread_attr_destroy(void *a) { return 0; }
WEAK int pthread_attr_setstacksize(void *a, unsigned long size) { return 0; }
WEAK int pthread_create(void *t, void *a, void *start, void *argument) { return ENOTSUP; }
WEAK int pthread_detach(void *t) { return 0; }
WEAK int pthread_join(void *t, void *result) { return ENOTSUP; }
WEAK int fchmod(int file, unsigned mode) { errno = ENOTSUP; return -1; }
WEAK char *realpath(const char *path, char *resolved) { errno = ENOTSUP; return 0; }
";

/// The flags for Debian's Rust, which comes with neither a linker nor a C library for WASI.
fn debian_flags(folder: &Path) -> Result<Vec<String>> {
    let [source, object] = ["missing.c", "missing.o"].map(|name| folder.join(name));
    fs::create_dir_all(folder)?;
    fs::write(&source, MISSING_FUNCTIONS)?;
    output(
        Command::new("clang")
            .args(C_FLAGS)
            .arg("-c")
            .arg(source)
            .arg("-o")
            .arg(&object),
    )?;
    Ok(vec![
        "-Clinker=wasm-ld".to_owned(),
        "-Clink-self-contained=no".to_owned(),
        format!("-L{LIBRARIES}"),
        format!("-Clink-arg={}", object.display()),
    ])
}

pub(super) fn build() -> Result<PathBuf> {
    let folder = target_folder()?.join(TARGET);
    let words = format!("rustc --release --locked --package homerange-web {QUICK_BINDINGS}");
    let mut build = cargo_for(TARGET, &words)?;
    // The crate cc finds the WASI SDK by itself.
    if std::env::var_os("WASI_SDK_PATH").is_none() {
        require(
            Path::new(HEADERS).exists(),
            "SQLite needs a C compiler for WebAssembly; install clang, llvm and wasi-libc, or name \
             the WASI SDK in $WASI_SDK_PATH",
        )?;
        build
            .env("CC_wasm32_wasip1", "clang")
            .env("AR_wasm32_wasip1", "llvm-ar")
            .env("CFLAGS_wasm32_wasip1", C_FLAGS.join(" "));
    }
    let mut flags: Vec<String> = RUST_FLAGS.split(' ').map(str::to_owned).collect();
    if !has_standard_library(TARGET)? {
        flags.extend(debian_flags(&folder)?);
        // Only a program has this entry point, and some dependencies link a library too.
        build.args(["--", &format!("-Clink-arg={LIBRARIES}/crt1-command.o")]);
    }
    // In this form a flag may hold spaces.
    output(build.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f")))?;
    Ok(folder.join("release/homerange-web.wasm"))
}
