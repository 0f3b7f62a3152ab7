//! Installs each download outside the checkout, as its user would, and runs `best`.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use super::archive;
use crate::tools::{only_file, output, require, root, target_folder};
use crate::venv::Environment;
use crate::version::VERSION;
use crate::windows::Wine;
use crate::{Result, notices, r};

const EXAMPLE: &str = "examples/wolfsim.csv";
const CRS: &str = "EPSG:32646";

/// Each prints its version, and the winner's method and area.
const IN_PYTHON: &str = "import sys, homerange
best = homerange.best(sys.argv[1], crs=sys.argv[2])
print(best.attrs['version'], best.method.iloc[0], best.area_m2.iloc[0])";
const IN_R: &str = "given <- commandArgs(TRUE); \
                    best <- homerange::range_best(given[1], crs = given[2]); \
                    cat(attr(best, 'version'), best$method[1], sprintf('%f', best$area_m2[1]))";

/// A folder outside the checkout, once the download's licences have been found in it.
fn folder_for(download: &Path, notices: &str) -> Result<TempDir> {
    let entries = archive::read(download)?;
    let wanted = [
        ("LICENSE-MIT", "Permission is hereby granted"),
        ("LICENSE-APACHE", "TERMS AND CONDITIONS"),
        (notices, "epsg.org/terms-of-use"),
        (notices, "For spade"),
    ];
    for (name, words) in wanted {
        let mut copies = entries.iter().filter(|entry| entry.name.ends_with(name));
        require(
            copies.any(|entry| String::from_utf8_lossy(&entry.bytes).contains(words)),
            format!("{} has no {name} that says {words:?}", download.display()),
        )?;
    }
    Ok(tempfile::tempdir()?)
}

/// Compares what an installed package printed with the library's own `blend`.
fn require_best(printed: &str) -> Result<()> {
    use homerange::prelude::{Estimator, Fit, Level};
    let study = homerange::io::Reader::new()
        .crs(CRS.parse()?)
        .read([EXAMPLE])?;
    let track = study.animals()[0].track(&homerange::io::Plane::new(study.animals())?)?;
    let fit = "blend".parse::<homerange::Method>()?.fit(&track)?;
    let wanted = fit.range(Level::default())?.area();
    let area = printed.trim().strip_prefix(&format!("{VERSION} blend "));
    let area = area.and_then(|area| area.parse::<f64>().ok());
    // Each system's maths library rounds in its own way.
    require(
        area.is_some_and(|area| (area / wanted - 1.0).abs() < 1e-5),
        format!("best gave {printed:?}, and not {VERSION} blend {wanted}"),
    )
}

fn unpacked(download: &Path) -> Result<(TempDir, PathBuf)> {
    let outside = folder_for(download, notices::FILE)?;
    archive::unpack(download, outside.path())?;
    let folder = only_file(outside.path())?;
    Ok((outside, folder))
}

fn run_command(mut command: Command, folder: &Path) -> Result<()> {
    command.args(["best", EXAMPLE, "--crs", CRS, "--format", "json"]);
    let json: Value = serde_json::from_str(&output(command.current_dir(folder))?)?;
    let best = &json["results"][0];
    let printed = format!("{} {} {}", json["version"], best["method"], best["area_m2"]);
    require_best(&printed.replace('"', ""))
}

pub(super) fn command(download: &Path) -> Result<()> {
    let (_outside, folder) = unpacked(download)?;
    let mut command = Command::new(folder.join(format!("homerange{EXE_SUFFIX}")));
    command.env("PATH", &folder);
    run_command(command, &folder)
}

/// A new prefix has no Rust, and none of the compiler's DLLs.
pub(super) fn command_under_wine(download: &Path) -> Result<()> {
    let (_outside, folder) = unpacked(download)?;
    let wine = Wine::new()?;
    run_command(wine.command(&folder.join("homerange.exe")), &folder)
}

/// `prepare` sets the environment of pip.
fn python_package(download: &Path, prepare: impl Fn(&mut Command, &Environment)) -> Result<()> {
    let outside = folder_for(download, notices::FILE)?;
    let environment = Environment::at(outside.path().join("venv"))?;
    let mut pip = environment.module("pip install --quiet --no-compile");
    prepare(&mut pip, &environment);
    output(pip.arg(download).current_dir(outside.path()))?;
    let mut python = Command::new(environment.program("python"));
    python
        .args(["-c", IN_PYTHON])
        .arg(root().join(EXAMPLE))
        .arg(CRS);
    python.env("PATH", environment.programs());
    require_best(&output(python.current_dir(outside.path()))?)
}

pub(super) fn wheel(download: &Path) -> Result<()> {
    python_package(download, |pip, environment| {
        pip.env("PATH", environment.programs());
    })
}

pub(super) fn python_source(download: &Path) -> Result<()> {
    let target = target_folder()?;
    // The tests' profile is quick to build, and their dependencies are built already.
    python_package(download, |pip, _| {
        pip.env("MATURIN_PEP517_ARGS", "--profile dev")
            .env("CARGO_TARGET_DIR", &target);
    })
}

pub(super) fn r_source(download: &Path) -> Result<()> {
    let outside = folder_for(download, "inst/COPYRIGHTS")?;
    let library = outside.path().join("library");
    fs::create_dir(&library)?;
    let mut install = r::program("R", outside.path())?;
    output(
        install
            .args(["CMD", "INSTALL", "-l"])
            .args([&library, download]),
    )?;
    let mut script = r::program("Rscript", outside.path())?;
    script.args(["-e", IN_R]).arg(root().join(EXAMPLE)).arg(CRS);
    require_best(&output(script.env("R_LIBS", library))?)
}
