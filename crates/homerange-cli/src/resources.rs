//! The files and dates that specs and `--range` name: read once, then put on each animal's plane.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use homerange::density::Barrier;
use homerange::geo_types::{Coord, MultiPolygon};
use homerange::io::{GeoTiff, Moment, Plane, Shapes, Study};
use homerange::{Kind, Raster, Resources, Warning};

use crate::analysis::{Request, Subject};
use crate::error::{Error, Result};

/// Properties that may say which animal a polygon is of.
const ID_PROPERTIES: [&str; 5] = ["id", "animal", "animal_id", "individual", "name"];

#[derive(Debug, Default)]
pub(crate) struct SideFiles {
    barriers: BTreeMap<String, Shapes>,
    rasters: BTreeMap<String, GeoTiff>,
    times: BTreeMap<String, f64>,
    /// For each `--range`: its shapes, and the property that names animals of the study.
    ranges: Vec<(Shapes, Option<&'static str>)>,
}

/// The side files on one animal's plane. A file that cannot be put there fails only the methods that name it.
#[derive(Debug)]
pub(crate) struct Surroundings {
    plane: Plane,
    barriers: BTreeMap<String, homerange::Result<Barrier>>,
    rasters: BTreeMap<String, homerange::Result<Arc<Raster>>>,
    times: BTreeMap<String, f64>,
    /// Doubts about where each barrier lies.
    warnings: BTreeMap<String, Warning>,
}

fn names<'a>(request: &'a Request, kind: Kind) -> impl Iterator<Item = &'a str> {
    let settings = request.methods.iter().flat_map(|method| method.settings());
    settings.filter_map(move |(key, value)| (key.kind() == kind).then_some(value))
}

/// Every file that a run reads.
pub(crate) fn input_paths(request: &Request) -> Vec<PathBuf> {
    let named = names(request, Kind::BarrierFile).chain(names(request, Kind::RasterFile)).map(PathBuf::from);
    let ranges = request.given_ranges.iter().map(|range| range.path.clone());
    request.input.files.iter().cloned().chain(named).chain(ranges).collect()
}

impl SideFiles {
    pub(crate) fn read(request: &Request, study: &Study) -> Result<Self> {
        let mut files = Self::default();
        for name in names(request, Kind::BarrierFile) {
            files.barriers.insert(name.to_owned(), Shapes::read(name)?);
        }
        for name in names(request, Kind::RasterFile) {
            files.rasters.insert(name.to_owned(), GeoTiff::read(name)?);
        }
        for method in request.methods {
            let Some(text) = crate::input::named(method, Kind::Time) else { continue };
            let cyclic = method.settings().any(|(key, _)| key.name() == "cycle");
            files.times.insert(text.to_owned(), instant(text, cyclic, study)?);
        }
        for range in request.given_ranges {
            let shapes = Shapes::read(&range.path)?;
            let names_an_animal = |property: &&str| {
                shapes.values(property).iter().any(|&value| study.animals().iter().any(|animal| animal.id() == value))
            };
            let property = ID_PROPERTIES.into_iter().find(names_an_animal);
            files.ranges.push((shapes, property));
        }
        Ok(files)
    }

    pub(crate) fn around(&self, plane: &Plane) -> Surroundings {
        let placed = |name: &str, error: homerange::io::Error| {
            homerange::Error::unsuitable(format!("{name} cannot be used"), error.to_string())
        };
        let barrier = |(name, shapes): (&String, &Shapes)| {
            let parts = shapes.polygons(plane).and_then(|ground| Ok((ground, shapes.lines(plane)?)));
            (
                name.clone(),
                parts.map_err(|error| placed(name, error)).and_then(|(ground, fences)| Barrier::new(ground, fences)),
            )
        };
        let raster = |(name, file): (&String, &GeoTiff)| {
            (name.clone(), file.raster(plane).map(Arc::new).map_err(|error| placed(name, error)))
        };
        Surroundings {
            plane: plane.clone(),
            barriers: self.barriers.iter().map(barrier).collect(),
            rasters: self.rasters.iter().map(raster).collect(),
            times: self.times.clone(),
            warnings: self
                .barriers
                .iter()
                .filter_map(|(name, shapes)| Some((name.clone(), shapes.warning(plane)?)))
                .collect(),
        }
    }

    /// The polygons of a `--range` that are for this animal, season and level.
    pub(crate) fn given_range(
        &self,
        index: usize,
        subject: &Subject,
        level: f64,
    ) -> Result<(MultiPolygon, Option<Warning>)> {
        let (shapes, id_property) = &self.ranges[index];
        let file = subject.run.request.given_ranges[index].path.display();
        let level = level.to_string();
        let wanted = [
            id_property.zip(Some(subject.animal.id())),
            Some("group").zip(subject.animal.group()),
            Some(("level", &level)),
        ];
        let mut shapes = shapes.clone();
        for (property, value) in wanted.into_iter().flatten() {
            if !shapes.values(property).is_empty() {
                shapes = shapes.matching(property, value).ok_or_else(|| {
                    let present = shapes.values(property).join(", ");
                    Error::failed(format!(
                        "{file} has no polygon whose {property} is {value}, only {present}; add one, or choose those"
                    ))
                })?;
            }
        }
        if let [first, second, ..] = shapes.values("method")[..] {
            return Err(Error::failed(format!(
                "{file} has ranges by several methods, such as {first} and {second}; give a file for each"
            )));
        }
        let polygons = shapes.polygons(&subject.plane)?;
        if polygons.0.is_empty() {
            return Err(Error::failed(format!(
                "{file} has no polygon anywhere near the fixes; check its coordinate system"
            )));
        }
        Ok((polygons, shapes.warning(&subject.plane)))
    }
}

/// What `at=` means. In a cycle, a clock time alone is that time on the first day of the study.
fn instant(text: &str, cyclic: bool, study: &Study) -> Result<f64> {
    let clock_alone = cyclic && text.find(':').is_some_and(|colon| colon <= 2);
    let start = study.animals().iter().filter_map(|animal| animal.first_time()).min_by(f64::total_cmp);
    let dated =
        if clock_alone { format!("{} {text}", crate::input::day(start.unwrap_or_default())) } else { text.to_owned() };
    let moment: Moment = dated.parse().map_err(|error| Error::usage(format!("at={text}: {error}")))?;
    Ok(moment.seconds(study.time_zone()))
}

impl Surroundings {
    pub(crate) fn warning_for(&self, method: &homerange::Method) -> Option<Warning> {
        self.warnings.get(crate::input::named(method, Kind::BarrierFile)?).cloned()
    }
}

fn unread(name: &str) -> homerange::Error {
    homerange::Error::unsuitable(format!("{name} was not read"), "name it in a spec on the command line")
}

impl Resources for Surroundings {
    fn barrier(&self, name: &str) -> homerange::Result<Barrier> {
        self.barriers.get(name).ok_or_else(|| unread(name))?.clone()
    }

    fn raster(&self, name: &str) -> homerange::Result<Arc<Raster>> {
        self.rasters.get(name).ok_or_else(|| unread(name))?.clone()
    }

    fn time(&self, text: &str) -> homerange::Result<f64> {
        self.times.get(text).copied().ok_or_else(|| unread(text))
    }

    fn place(&self, point: Coord) -> homerange::Result<Coord> {
        self.plane.place(point).ok_or_else(|| {
            let cause = format!("{} {} is no place in {}", point.x, point.y, self.plane.input_crs());
            homerange::Error::unsuitable(cause, "give it in the coordinates of the fixes, x first")
        })
    }
}
