//! Tests that span the crates: the reference values, the properties that every method has, and the
//! Rust in the manual.

pub mod ctmm;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use homerange::density::Barrier;
use homerange::geo_types::{Coord, Polygon, Rect};
use homerange::io::{Plane, Reader};
use homerange::{Estimator, Kind, Method, MethodFit, MethodInfo, Raster, Resources, Result, Track};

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
    let study = Reader::new()
        .read([repository("examples/wolfsim.csv")])
        .unwrap();
    study.animals()[0]
        .track(&Plane::new(study.animals()).unwrap())
        .unwrap()
}

/// Every method with its defaults, and each option that changes the algorithm. None needs a file.
pub fn every_method() -> Vec<Method> {
    let options = "mcp:peel=harmonic mcp:peel=area alpha-hull:alpha=spacing alpha-hull:path=true \
                   ppa:window=9 tlocoh:sort=visits chp:by=area cluster:hull=concave kde:h=href \
                   kde:h=lscv kde:kernel=epanechnikov kde:adaptive=true \
                   tgde:kernel=linear,window=9 bbmm:window=11 mixture:circular=true akde:fit=phreml,weights=true \
                   locoh:holes=auto alpha-shape:alpha=persistent";
    let names = MethodInfo::all()
        .map(MethodInfo::name)
        .filter(|&name| name != "phre");
    names
        .chain(options.split_whitespace())
        .map(|spec| spec.parse().unwrap())
        .collect()
}

/// The methods that take a barrier, rasters or heights, which [`fit`] supplies.
pub fn methods_with_surroundings() -> Vec<Method> {
    let specs = "kde:barrier=shore mkde:barrier=shore bbmm:barrier=shore akde:barrier=shore \
                 blend:barrier=shore kde:prior=hill phre:u=east,v=north mkde:z=height \
                 synoptic:habitat=waves mechanistic:habitat=waves";
    specs
        .split_whitespace()
        .map(|spec| spec.parse().unwrap())
        .collect()
}

/// Fits a method, with heights on the track and a landscape that is laid out around it.
///
/// # Errors
/// Those of the method.
pub fn fit(method: &Method, track: &Track) -> Result<MethodFit> {
    if method.values_of(Kind::HeightColumn).next().is_none() {
        return method.fit_with(track, &Landscape(track.bounds()));
    }
    // A subset has its fixes in the order of their times, however they were given.
    let heights = (0..track.fixes()).map(|fix| 100.0 + 30.0 * (fix as f64 / 5.0).sin());
    method.fit(&track.subset(|_| true)?.with_heights(heights)?)
}

/// A bent shore just east of some fixes, and rasters that reach well beyond them.
struct Landscape(Rect);

impl Landscape {
    /// A place by its shares of the longer side of the fixes' box, from the middle of its eastern
    /// side.
    fn at(&self, east: f64, north: f64) -> Coord {
        let side = self.0.width().max(self.0.height());
        Coord {
            x: self.0.max().x + east * side,
            y: self.0.center().y + north * side,
        }
    }
}

impl Resources for Landscape {
    fn barrier(&self, _: &str) -> Result<Barrier> {
        let shore = [
            (0.2, -2.0),
            (2.0, -2.0),
            (2.0, 2.0),
            (0.3, 2.0),
            (0.01, 0.1),
        ];
        Barrier::new(
            [Polygon::new(
                shore
                    .into_iter()
                    .map(|(east, north)| self.at(east, north))
                    .collect(),
                Vec::new(),
            )],
            [],
        )
    }

    fn raster(&self, name: &str) -> Result<Arc<Raster>> {
        const SIDE: usize = 150;
        let value = |cell: usize| {
            let [east, north] =
                [cell % SIDE, cell / SIDE].map(|index| index as f64 / SIDE as f64 - 0.5);
            match name {
                "east" => east + 0.1 * (9.0 * north).sin(),
                "north" => north,
                "waves" => (40.0 * east).sin() * (50.0 * north).cos(),
                _ => (-30.0 * (east * east + north * north)).exp(),
            }
        };
        let bounds = Rect::new(self.at(-2.003, -1.507), self.at(0.997, 1.493));
        Raster::new(bounds, SIDE, SIDE, (0..SIDE * SIDE).map(value).collect()).map(Arc::new)
    }
}
