//! Project chores: `cargo xtask TASK`.

mod api;
mod browser;
mod cross;
mod dist;
mod features;
mod gdal;
mod licences;
mod notices;
mod package;
mod profiles;
mod python;
mod r;
mod record;
mod reference;
mod semver;
mod sizes;
mod study;
mod tools;
mod venv;
mod version;
mod web;
mod windows;

use std::path::absolute;
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

const USAGE: &str = "usage: cargo xtask TASK
  docs [--check]   write docs/commands.md from the command's help, or check that it is current
  gdal             have GDAL open every kind of output (needs gdal-bin)
  browser          drive the HTML report in headless Chromium (needs chromium, or $CHROMIUM)
  dist [PART…]     make and try the downloads in target/dist: command, windows, wheel, sdist, r and web
  web [--check]    write the page target/web/homerange.html, or also lint it and test it in Chromium
  windows          run the command's tests under Wine (needs wine and gcc-mingw-w64-x86-64-win32)
  version [NEW]    check that all places have one version, and print it; or set it
  python [WHEEL]   build the wheel, and run mypy and pytest on it (needs Python 3.11 and Java 17)
  r-package        make the R source package, with its crates, in target/r (needs R and pandoc)
  r [PACKAGE]      make it, and run R CMD check and lintr
  features         build each crate alone and each feature alone
  sizes            check the crates' lengths, and what a program that needs little has to compile
  licences         check the licences of all dependencies
  package          package every crate, then install and use the packages outside the checkout
  profiles         time the command with Cargo's default release profile, beside ours
  semver [REV]     list what the API of the latest release, or of REV, has and the working tree \
                     lacks
  record REV FILE  keep what the command FILE, built from the release REV, prints, for the tests \
                     to replay
  study [SEEDS]    compare rank, best, blend and akde with the truth, on simulated tracks
  animals FILE…    test best, blend, kde and akde on the unseen fixes of real tracks, in metres
  study-rp [SEEDS] measure how λ, top and tuning bear on R_p's pick
  coverage [N]     measure how often akde's intervals hold the true area, on N tracks of each kind";

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match run(&args.iter().map(String::as_str).collect::<Vec<&str>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: &[&str]) -> Result<()> {
    std::env::set_current_dir(tools::root())?;
    match args {
        ["docs"] => reference::write(&tools::binary()?),
        ["docs", "--check"] => reference::check(&tools::binary()?),
        ["gdal"] => gdal::run(&tools::binary()?),
        ["browser"] => browser::run(&tools::binary()?),
        ["dist", parts @ ..] => dist::run(parts),
        ["web"] => web::build().map(|path| println!("{}", path.display())),
        ["web", "--check"] => web::check(&tools::binary()?),
        ["windows"] => windows::run(),
        ["version"] => version::check(),
        ["version", version] => version::set(version),
        ["python"] => python::run(None, &tools::binary()?),
        ["python", wheel] => python::run(Some(absolute(wheel)?), &tools::binary()?),
        ["r-package"] => r::source_package().map(|path| println!("{}", path.display())),
        ["r"] => r::check(&r::source_package()?, &tools::binary()?),
        ["r", package] => r::check(&absolute(package)?, &tools::binary()?),
        ["features"] => features::run(),
        ["sizes"] => sizes::run(),
        ["licences"] => licences::run(),
        ["profiles"] => profiles::run(),
        ["package"] => package::run(),
        ["record", revision, binary] => record::run(revision, binary.as_ref()),
        ["semver"] => semver::run(semver::RELEASED),
        ["semver", revision] => semver::run(revision),
        ["study"] => study::held_out::run(study::held_out::SEEDS),
        ["study", seeds] => study::held_out::run(seeds.parse()?),
        ["animals", files @ ..] if !files.is_empty() => study::animals::run(files),
        ["coverage"] => study::coverage::run(study::coverage::TRACKS),
        ["coverage", tracks] => study::coverage::run(tracks.parse()?),
        ["study-rp"] => study::index::run(study::index::SEEDS),
        ["study-rp", seeds] => study::index::run(seeds.parse()?),
        _ => Err(USAGE.into()),
    }
}
