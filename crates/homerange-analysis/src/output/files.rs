//! The files that an analysis writes. Their paths are checked before any work is done.

use std::path::{Path, PathBuf};

use homerange_io::{Crs, FileNames, Output, Sample, Study};
use homerange_methods::Kind;
use homerange_report::Report;

use crate::error::{Error, Result};
use crate::names::label;
use crate::request::{Request, Task};
use crate::results::Results;
use crate::results::density_map::DensityMap;
use crate::results::population::{PooledRange, Population};
use crate::results::record::Record;
use crate::tasks::plan::Plan;

/// How many methods of the default panel have a density: two KDEs and `mkde`.
const DENSITIES_IN_THE_PANEL: usize = 3;

/// Where an [`Analysis`](crate::Analysis::files) writes its results. Each file is written whole or
/// not at all, and never over one that the analysis reads.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Files {
    inputs: Vec<PathBuf>,
    pub(crate) ranges: Option<PathBuf>,
    pub(crate) densities: Option<PathBuf>,
    pub(crate) samples: Option<PathBuf>,
    report: Option<PathBuf>,
    plot: Option<PathBuf>,
}

impl Files {
    /// No files yet. `inputs` are those that the study is read from, where `-` is standard input.
    pub fn new(inputs: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            inputs: inputs.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }

    /// The polygons: `.geojson`, `.gpkg`, `.shp` or `.kml`.
    #[must_use]
    pub fn ranges(self, path: impl Into<PathBuf>) -> Self {
        Self {
            ranges: Some(path.into()),
            ..self
        }
    }

    /// The densities, as GeoTIFF. If there are several, each file's name gains its animal and
    /// method.
    #[must_use]
    pub fn densities(self, path: impl Into<PathBuf>) -> Self {
        Self {
            densities: Some(path.into()),
            ..self
        }
    }

    /// The used and available points of sampling: `.csv` or `.gpkg`.
    #[must_use]
    pub fn samples(self, path: impl Into<PathBuf>) -> Self {
        Self {
            samples: Some(path.into()),
            ..self
        }
    }

    /// The report, as `.html`.
    #[must_use]
    pub fn report(self, path: impl Into<PathBuf>) -> Self {
        Self {
            report: Some(path.into()),
            ..self
        }
    }

    /// The maps alone, as `.svg`: or the curves of tuning and validation, or a population's forest
    /// plots.
    #[must_use]
    pub fn plot(self, path: impl Into<PathBuf>) -> Self {
        Self {
            plot: Some(path.into()),
            ..self
        }
    }

    /// Checks the request and the paths, so that a mistake shows before a long read. Every analysis
    /// starts with it.
    ///
    /// # Errors
    /// As for [`Request::check`]; and when a path has the wrong ending, cannot be written or is an
    /// input's, or there is no density to write.
    pub fn check(&self, task: Task, request: &Request) -> Result<()> {
        Writer::new(self, &Plan::new(task, request)?).map(drop)
    }

    pub(crate) fn has_pictures(&self) -> bool {
        self.report.is_some() || self.plot.is_some()
    }
}

/// The paths, once they have been checked.
#[derive(Debug)]
pub(crate) struct Writer {
    inputs: Vec<PathBuf>,
    ranges: Option<Output>,
    densities: Option<Output>,
    samples: Option<Output>,
    report: Option<Output>,
    plot: Option<Output>,
    densities_per_animal: usize,
    /// Each animal's part of its densities' file names; empty when there is one density in all.
    animal_names: Vec<String>,
}

impl Writer {
    pub(crate) fn new(files: &Files, Plan { request, tuned }: &Plan) -> Result<Self> {
        let named = request
            .values_of(Kind::BarrierFile)
            .chain(request.raster_files())
            .map(PathBuf::from);
        let given = request.ranges.iter().map(|range| range.path.clone());
        let inputs: Vec<PathBuf> = files
            .inputs
            .iter()
            .cloned()
            .chain(named)
            .chain(given)
            .collect();
        let with_ending = |setting: &str, path: &Option<PathBuf>, endings: &[&str]| {
            let Some(path) = path else { return Ok(None) };
            if !path.extension().is_some_and(|own| {
                endings
                    .iter()
                    .any(|ending| own.eq_ignore_ascii_case(ending))
            }) {
                return Err(Error::request(format!(
                    "`{setting}` {} must end in .{}",
                    path.display(),
                    endings[0]
                )));
            }
            Ok(Some(Output::new(path, &inputs)?))
        };
        let added = tuned
            .iter()
            .map(|tuned| &tuned.method)
            .filter(|_| request.tune);
        let densities_per_animal = request
            .methods
            .iter()
            .chain(added)
            .filter(|method| method.info().has_raster())
            .count()
            + if request.methods.is_empty() {
                DENSITIES_IN_THE_PANEL
            } else {
                0
            };
        if files.densities.is_some() && densities_per_animal == 0 {
            return Err(Error::request(
                "`densities` needs a method with a density; add one, such as `method=kde`",
            ));
        }
        Ok(Self {
            ranges: files
                .ranges
                .as_ref()
                .map(|path| Output::for_ranges(path, &inputs))
                .transpose()?,
            densities: files
                .densities
                .as_ref()
                .map(|path| Output::for_rasters(path, &inputs))
                .transpose()?,
            samples: files
                .samples
                .as_ref()
                .map(|path| Output::for_samples(path, &inputs))
                .transpose()?,
            report: with_ending("report", &files.report, &["html", "htm"])?,
            plot: with_ending("plot", &files.plot, &["svg"])?,
            densities_per_animal,
            animal_names: Vec::new(),
            inputs,
        })
    }

    /// Adds the checks and names that need the study.
    pub(crate) fn for_study(mut self, study: &Study) -> Result<Self> {
        if let Some(ranges) = &self.ranges {
            ranges.crs_for(study.crs())?;
        }
        if self.densities.is_some() && study.animals().len() * self.densities_per_animal > 1 {
            let mut names = self.file_names();
            self.animal_names = study
                .animals()
                .iter()
                .map(|a| names.unique(&label(a.id(), a.group())))
                .collect();
        }
        Ok(self)
    }

    /// A source of names that are short enough for two of them, an animal's and a method's, to fit
    /// in a density's file name.
    pub(crate) fn file_names(&self) -> FileNames {
        /// What most file systems allow, less the `.aux.xml` that a GIS adds.
        const LONGEST: usize = 255 - 8;
        let own = self
            .densities
            .as_ref()
            .and_then(|output| output.path().file_name());
        // Each of the two names follows a dot.
        let dots = 2;
        FileNames::within(LONGEST.saturating_sub(own.map_or(0, |name| name.len()) + dots) / 2)
    }

    pub(crate) fn has_densities(&self) -> bool {
        self.densities.is_some()
    }

    /// Writes a density of the animal with this index, if densities are wanted. `names` has the
    /// names that the animal's other densities have taken.
    pub(crate) fn write_density(
        &self,
        animal: usize,
        density: &DensityMap,
        names: &mut FileNames,
    ) -> Result<()> {
        let Some(output) = &self.densities else {
            return Ok(());
        };
        let path = match self.animal_names.get(animal) {
            Some(animal) => with_suffix(
                output.path(),
                &format!(".{animal}.{}", names.unique(&density.method)),
            ),
            None => output.path().to_owned(),
        };
        density.write(&Output::for_rasters(path, &self.inputs)?)
    }

    /// Writes the polygons, the points and the pictures, and returns what went wrong.
    pub(crate) fn write(
        &self,
        results: &Results,
        crs: &Crs,
        report: Option<&Report>,
    ) -> Vec<Error> {
        let mut written: Vec<homerange_io::Result<()>> = Vec::new();
        if let Some(output) = &self.ranges {
            written.push(output.write_ranges(&features(results)));
        }
        if let Some(output) = &self.samples {
            written.push(output.write_samples(&results.samples().collect::<Vec<&Sample>>(), crs));
        }
        if let Some(report) = report {
            let plot = || match results.task {
                Task::Tune | Task::Validate => report.charts_svg(),
                Task::Population => report.forests_svg(),
                _ => report.maps_svg(),
            };
            written.extend(
                self.report
                    .as_ref()
                    .map(|output| output.write(report.html())),
            );
            written.extend(self.plot.as_ref().map(|output| output.write(plot())));
        }
        written
            .into_iter()
            .filter_map(|result| result.err().map(Error::from))
            .collect()
    }
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(suffix);
    name.push(".");
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}

/// The ranges that have their polygons, as the features of a GIS file.
pub fn features(results: &Results) -> Vec<homerange_io::Record<'_>> {
    let pooled = results.population.iter().flat_map(pooled_features);
    results
        .records()
        .filter_map(feature)
        .chain(pooled)
        .collect()
}

fn pooled_features(population: &Population) -> impl Iterator<Item = homerange_io::Record<'_>> {
    population.pooled.iter().map(|pooled| {
        let mean = &population.means[pooled.mean];
        homerange_io::Record::new(PooledRange::ID, &mean.method, &pooled.range, &pooled.plane)
            .group(mean.group.as_deref())
    })
}

fn feature(record: &Record) -> Option<homerange_io::Record<'_>> {
    let (range, plane) = record.range()?;
    let scored = record.scored.as_ref();
    let feature = homerange_io::Record::new(&record.id, &record.method, range, plane)
        .group(record.group.as_deref());
    let held_out = record
        .held_out
        .as_ref()
        .and_then(|held_out| held_out.scored.as_ref());
    Some(
        feature.rank(record.rank).score(
            held_out
                .map(|scored| scored.held_out_score)
                .or(scored.map(|scored| scored.score)),
        ),
    )
}
