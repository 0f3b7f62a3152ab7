//! The files that a run writes. Their paths are checked before any work is done.

use std::path::{Path, PathBuf};

use homerange::density::Mkde3dFit;
use homerange::io::{Band, FileNames, Output, Plane, Record, Study, abandon_writes};
use homerange::toolkit::number_text;
use homerange::{HomeRange, MethodFit};

use crate::analysis::{Drawn, Failure, Outcome, Request, Run, Subject};
use crate::error::{Error, Result};
use crate::print::View;
use crate::{input, pictures, resources};

/// The exit status that shells give a command stopped by Ctrl-C.
const INTERRUPTED: i32 = 130;

#[derive(Debug)]
pub(crate) struct Files {
    inputs: Vec<PathBuf>,
    ranges: Option<Output>,
    densities: Option<Output>,
    report: Option<Output>,
    plot: Option<Output>,
    /// Each animal's part of its densities' file names; empty when there is one density in all.
    animal_names: Vec<String>,
}

impl Files {
    pub(crate) fn check(request: &Request) -> Result<Self> {
        let (args, inputs) = (request.output, resources::input_paths(request));
        let with_ending = |flag: &str, path: &Option<PathBuf>, endings: &[&str]| {
            let Some(path) = path else { return Ok(None) };
            if !path.extension().is_some_and(|own| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending))) {
                return Err(Error::usage(format!("{flag} {} must end in .{}", path.display(), endings[0])));
            }
            Ok(Some(Output::new(path, &inputs)?))
        };
        if args.ud.is_some() && densities_per_animal(request) == 0 {
            return Err(Error::usage("--ud needs a method with a density; add one, such as -m kde"));
        }
        let files = Self {
            ranges: args.out.as_ref().map(|path| Output::for_ranges(path, &inputs)).transpose()?,
            densities: args.ud.as_ref().map(|path| Output::for_rasters(path, &inputs)).transpose()?,
            report: with_ending("--report", &args.report, &["html", "htm"])?,
            plot: with_ending("--plot", &args.plot, &["svg"])?,
            animal_names: Vec::new(),
            inputs,
        };
        if [&files.ranges, &files.densities, &files.report, &files.plot].iter().any(|file| file.is_some()) {
            tidy_up_on_interrupt();
        }
        Ok(files)
    }

    /// The checks and names that need the study.
    pub(crate) fn plan(&mut self, request: &Request, study: &Study) -> Result<()> {
        if let Some(ranges) = &self.ranges {
            ranges.crs_for(study.crs())?;
        }
        if self.densities.is_some() && study.animals().len() * densities_per_animal(request) > 1 {
            let mut names = FileNames::new();
            self.animal_names =
                study.animals().iter().map(|a| names.unique(&input::label(a.id(), a.group()))).collect();
        }
        Ok(())
    }

    /// Writes an animal's densities as soon as it is done, so that they need not be kept.
    pub(crate) fn write_densities(&self, animal: usize, subject: &Subject, drawn: &[Drawn]) -> Vec<Failure> {
        let Some(output) = &self.densities else { return Vec::new() };
        let mut fits: Vec<(&str, &MethodFit)> =
            drawn.iter().filter_map(|d| Some((d.record.spec(), d.fit.as_ref()?))).collect();
        fits.sort_by_key(|fit| fit.0);
        fits.dedup_by_key(|fit| fit.0);
        let mut names = FileNames::new();
        let write = |(spec, fit): (&str, &MethodFit)| {
            let path = match self.animal_names.get(animal) {
                Some(animal) => with_suffix(output.path(), &format!(".{animal}.{}", names.unique(spec))),
                None => output.path().to_owned(),
            };
            let output = Output::for_rasters(path, &self.inputs).map_err(Error::from);
            let written = output
                .and_then(|output| write_density(&output, &format!("{} {spec}", subject.label()), fit, &subject.plane));
            written.err().map(|error| Failure::new(subject.animal, spec, &error))
        };
        fits.into_iter().filter_map(write).collect()
    }

    /// Writes the polygons and the pictures, and returns what went wrong.
    pub(crate) fn write(&self, run: &Run, outcomes: &mut [Outcome], view: &View) -> Vec<Error> {
        let mut written: Vec<homerange::io::Result<()>> = Vec::new();
        if let Some(output) = &self.ranges {
            written.push(output.write_ranges(&outcomes.iter().flat_map(features).collect::<Vec<Record>>()));
        }
        if run.wants_pictures() {
            let report = pictures::report(run, outcomes, view);
            let plot = || if run.request.plots_curves { report.charts_svg() } else { report.maps_svg() };
            written.extend(self.report.as_ref().map(|output| output.write(report.html())));
            written.extend(self.plot.as_ref().map(|output| output.write(plot())));
        }
        written.into_iter().filter_map(|result| result.err().map(Error::from)).collect()
    }
}

fn densities_per_animal(request: &Request) -> usize {
    const IN_THE_DEFAULT_PANEL: usize = 3;
    let named = request.methods.iter().filter(|method| method.info().has_raster()).count();
    usize::from(request.adds_tuned) + if request.methods.is_empty() { IN_THE_DEFAULT_PANEL } else { named }
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(suffix);
    name.push(".");
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}

fn features(outcome: &Outcome) -> impl Iterator<Item = Record<'_>> {
    outcome.plane.iter().flat_map(|plane| {
        outcome.records.iter().zip(&outcome.ranges).map(move |(record, range)| {
            let scored = record.scored.as_ref();
            let feature = Record::new(&record.id, &record.method, range, plane).group(record.group.as_deref());
            feature.rank(scored.map(|scored| scored.rank)).score(scored.map(|scored| scored.score))
        })
    })
}

fn write_density(output: &Output, description: &str, fit: &MethodFit, plane: &Plane) -> Result<()> {
    if let Some(volume) = fit.downcast_ref::<Mkde3dFit>() {
        let layers = volume.layers()?;
        let bands = layers.iter().map(|layer| {
            let (height, thickness) = (number_text(layer.height, 7), number_text(layer.thickness, 7));
            Band::new(
                &layer.raster,
                format!("{description}, height {height} m, thickness {thickness} m"),
                "probability per m3",
            )
        });
        output.write_rasters(&bands.collect::<Vec<Band>>(), plane)?;
    } else if let Some(raster) = fit.raster() {
        output.write_rasters(&[Band::new(&raster?, description, "probability per m2")], plane)?;
    }
    Ok(())
}

pub(crate) fn write_one_range(path: &Path, id: &str, method: &str, range: &HomeRange, plane: &Plane) -> Result<()> {
    tidy_up_on_interrupt();
    Ok(Output::for_ranges(path, [] as [&Path; 0])?.write_ranges(&[Record::new(id, method, range, plane)])?)
}

fn tidy_up_on_interrupt() {
    // Without the handler a temporary file might be left, but never a half-written result.
    let _ = ctrlc::set_handler(|| {
        abandon_writes();
        std::process::exit(INTERRUPTED);
    });
}
