//! The R package: its source package, and the checks of that.

mod methods;
mod workspace;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::tools::{cargo, copy_tracked, only_file, output, require, root, target_folder};

pub(crate) use methods::methods_page;

const PACKAGE: &str = "crates/homerange-r";

/// A program of R's, whose builds of the crates are kept for the next. Vendored crates have the
/// hashes of the registry's, so beside the workspace's builds each would undo the other.
pub(crate) fn program(name: &str, folder: &Path) -> Result<Command> {
    let mut command = Command::new(name);
    command
        .current_dir(folder)
        .env("CARGO_TARGET_DIR", target_folder()?.join("vendored"))
        .env("HOMERANGE_PROFILE", "dev");
    Ok(command)
}

/// Makes the source package, with all its crates, and gives its path.
pub(crate) fn source_package() -> Result<PathBuf> {
    output(Command::new("R").arg("--version"))
        .map_err(|cause| format!("{cause}; install R (r-base-dev)"))?;
    let scratch = tempfile::tempdir()?;
    let folder = target_folder()?.join("r");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(&folder)?;
    copy_tracked(&[PACKAGE], scratch.path())?;
    let package = scratch.path().join(PACKAGE);
    // Its sources are in the archive, beside those that they depend on.
    fs::remove_dir_all(package.join("src/rust"))?;
    fs::create_dir(package.join("src/rust"))?;
    let notice = workspace::pack(&package.join("src/rust/workspace.tar.xz"))?;
    fs::write(package.join("inst/COPYRIGHTS"), notice)?;
    copy_tracked(&["LICENSE-*"], &package.join("inst"))?;
    output(program("R", &folder)?.args(["CMD", "build"]).arg(package))?;
    only_file(&folder)
}

/// A package that remotes or r-universe makes from a checkout has crates that cargo can build.
fn check_bootstrap() -> Result<()> {
    let checkout = tempfile::tempdir()?;
    copy_tracked(&["Cargo.toml", "Cargo.lock", "crates"], checkout.path())?;
    let package = checkout.path().join(PACKAGE);
    output(program("Rscript", &package)?.arg("bootstrap.R"))?;
    let unpacked = tempfile::tempdir()?;
    let mut unpack = Command::new("tar");
    unpack
        .arg("-xJf")
        .arg(package.join("src/rust/workspace.tar.xz"));
    output(unpack.current_dir(unpacked.path()))?;
    output(cargo("tree --package homerange-r --features r").current_dir(unpacked.path())).map(drop)
}

/// Someone whose Rust is too old is told so, before anything is compiled.
fn check_old_rust() -> Result<()> {
    // A function of the shell stands in for the compiler.
    let script = "rustc() { echo 'rustc 1.63.0'; }; . ../tools/build.sh";
    let mut build = Command::new("sh");
    build
        .args(["-c", script])
        .current_dir(root().join(PACKAGE).join("src"));
    let said = String::from_utf8(build.output()?.stderr)?;
    require(
        said.contains("but this is 1.63.0; run 'rustup update'"),
        format!("with an old Rust, the package says: {said}"),
    )
}

/// `R CMD check`, which runs the examples, the vignette and testthat; and lintr.
pub(crate) fn check(package: &Path, binary: &Path) -> Result<()> {
    check_bootstrap()?;
    check_old_rust()?;
    let folder = target_folder()?.join("r");
    fs::create_dir_all(&folder)?;
    let mut check = program("R", &folder)?;
    check
        .args(["CMD", "check", "--no-manual"])
        .arg(package)
        .env("HOMERANGE", binary);
    let passed = check.status()?.success();
    let log = fs::read_to_string(folder.join("homerange.Rcheck/00check.log"))?;
    let status = log.lines().rfind(|line| line.starts_with("Status:"));
    require(
        passed && status.is_some_and(|status| !status.contains("WARNING")),
        "R CMD check has an error or a warning",
    )?;
    let lint = "lints <- lintr::lint_package(); print(lints); quit(status = min(1, length(lints)))";
    // lintr looks the package's own functions up in its installed copy.
    let linted = program("Rscript", &root().join(PACKAGE))?
        .args(["-e", lint])
        .env("R_LIBS", folder.join("homerange.Rcheck"))
        .status()?;
    require(linted.success(), "lintr finds faults")
}
