//! Tests that span the crates: the reference values, the properties that every method has, and the
//! Rust in the manual.

use std::path::{Path, PathBuf};

use homerange::io::{Plane, Reader};
use homerange::{Method, MethodInfo, Track};

#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../README.md")]
    struct Readme;
    #[doc = include_str!("../../docs/library.md")]
    struct Library;
    #[doc = include_str!("../../docs/architecture.md")]
    struct Architecture;
    #[doc = include_str!("../../crates/homerange/README.md")]
    struct FacadeReadme;
}

/// A path from the repository's root.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// The example track.
pub fn wolfsim() -> Track {
    let study = Reader::new().read([repository("examples/wolfsim.csv")]).unwrap();
    study.animals()[0].track(&Plane::new(study.animals()).unwrap()).unwrap()
}

/// Every method with its defaults, and each option that changes the algorithm. None needs a file.
pub fn every_method() -> Vec<Method> {
    let options = "mcp:peel=harmonic mcp:peel=area alpha-hull:alpha=spacing alpha-hull:path=true ppa:window=9 \
        tlocoh:sort=visits chp:by=area cluster:hull=concave kde:h=href kde:h=lscv kde:kernel=epanechnikov \
        kde:adaptive=true tgde:kernel=linear,window=9 bbmm:window=11";
    let names = MethodInfo::all().map(MethodInfo::name).filter(|&name| name != "phre");
    names.chain(options.split_whitespace()).map(|spec| spec.parse().unwrap()).collect()
}
