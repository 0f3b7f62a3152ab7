//! The path that every command with ranges takes: read, work through the animals, write.

mod record;
mod scoring;
mod subject;
mod tuning;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use homerange::io::{Animal, Plane, Study};
use homerange::report::{Chart, Section};
use homerange::{HomeRange, Method};
use rayon::prelude::*;

pub(crate) use record::{Failure, Record, Scored, Validation, plain_number};
pub(crate) use scoring::{rank, ranker};
pub(crate) use subject::{Drawn, Subject};
pub(crate) use tuning::{Tuned, tune};

use crate::args::{Format, InputArgs, NamedFile, OutputArgs};
use crate::error::{Error, Result, Status};
use crate::files::Files;
use crate::progress::Progress;
use crate::resources::SideFiles;
use crate::{input, pictures, print};

/// Above this many fixes one fit keeps every core busy, and doing more at once would only take memory.
const MANY_FIXES: usize = 200_000;

/// What a command made of one animal.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    /// The ranges to print, write and draw, in order.
    pub(crate) drawn: Vec<Drawn>,
    /// Results that are only printed, after those.
    pub(crate) also: Vec<Record>,
    pub(crate) charts: Vec<Chart>,
    pub(crate) failures: Vec<Failure>,
}

impl Findings {
    pub(crate) fn absorb(&mut self, other: Self) {
        self.drawn.extend(other.drawn);
        self.also.extend(other.also);
        self.charts.extend(other.charts);
        self.failures.extend(other.failures);
    }
}

/// What is kept of an animal's findings once its track and fits are freed.
#[derive(Debug)]
pub(crate) struct Outcome {
    /// The animal, its fixes and its period.
    pub(crate) heading: String,
    pub(crate) plane: Option<Plane>,
    pub(crate) records: Vec<Record>,
    /// The polygons of the first records, if they are to be written.
    pub(crate) ranges: Vec<HomeRange>,
    /// The whole of the first records' results, if the command compares animals.
    pub(crate) drawn: Vec<Drawn>,
    pub(crate) section: Option<Section>,
    pub(crate) notes: Vec<String>,
    pub(crate) failures: Vec<Failure>,
}

/// What a command asks for, beside its work on each animal.
#[derive(Debug)]
pub(crate) struct Request<'a> {
    pub(crate) input: &'a InputArgs,
    pub(crate) output: &'a OutputArgs,
    /// Empty for the default panel.
    pub(crate) methods: &'a [Method],
    pub(crate) given_ranges: &'a [NamedFile],
    pub(crate) adds_tuned: bool,
    /// Whether all animals share one plane, and their fits are kept.
    pub(crate) compares_animals: bool,
    /// Whether `--plot` is of the curves, not the maps.
    pub(crate) plots_curves: bool,
}

impl<'a> Request<'a> {
    pub(crate) fn new(input: &'a InputArgs, output: &'a OutputArgs, methods: &'a [Method]) -> Self {
        Self {
            input,
            output,
            methods,
            given_ranges: &[],
            adds_tuned: false,
            compares_animals: false,
            plots_curves: false,
        }
    }
}

/// A study that has been read, with the files that its results go to.
#[derive(Debug)]
pub(crate) struct Run<'a> {
    pub(crate) request: Request<'a>,
    pub(crate) study: Study,
    pub(crate) side_files: SideFiles,
    pub(crate) progress: Progress,
    files: Files,
    common_plane: Option<Plane>,
    animals_done: AtomicUsize,
}

impl<'a> Run<'a> {
    pub(crate) fn start(request: Request<'a>) -> Result<Self> {
        let mut files = Files::check(&request)?;
        let progress = Progress::start();
        let study = input::read(request.input, request.methods, progress.stage())?;
        let side_files = SideFiles::read(&request, &study)?;
        files.plan(&request, &study)?;
        let common_plane =
            request.compares_animals.then(|| input::plane(request.input, study.animals())).transpose()?;
        Ok(Self { request, study, side_files, progress, files, common_plane, animals_done: AtomicUsize::new(0) })
    }

    pub(crate) fn each_animal(&self, work: impl Fn(&Subject) -> Findings + Sync) -> Vec<Outcome> {
        let animals = self.study.animals();
        let is_large = |index: &usize| animals[*index].fixes() > MANY_FIXES;
        let outcome = |index: usize| (index, self.outcome(index, &animals[index], &work));
        let mut outcomes: Vec<(usize, Outcome)> = (0..animals.len()).filter(is_large).map(outcome).collect();
        outcomes.par_extend((0..animals.len()).into_par_iter().with_max_len(1).filter(|i| !is_large(i)).map(outcome));
        outcomes.sort_by_key(|outcome| outcome.0);
        outcomes.into_iter().map(|outcome| outcome.1).collect()
    }

    fn outcome(&self, index: usize, animal: &Animal, work: impl Fn(&Subject) -> Findings) -> Outcome {
        let period = input::period(animal).map(|period| format!(", {period}")).unwrap_or_default();
        let heading = format!("{}: {} fixes{period}", input::label(animal.id(), animal.group()), animal.fixes());
        let (plane, records, ranges, drawn, section, notes, failures) = Default::default();
        let mut outcome = Outcome { heading, plane, records, ranges, drawn, section, notes, failures };
        match Subject::new(self, animal) {
            Ok(subject) => self.condense(index, &subject, work(&subject), &mut outcome),
            Err(error) => outcome.failures = Failure::of_animal(animal, self.request.methods, &error),
        }
        self.animals_done.fetch_add(1, Relaxed);
        outcome
    }

    fn condense(&self, index: usize, subject: &Subject, findings: Findings, outcome: &mut Outcome) {
        let Findings { drawn, also, charts, failures } = findings;
        outcome.failures = failures;
        outcome.failures.extend(self.files.write_densities(index, subject, &drawn));
        outcome.notes.extend(subject.panel_note());
        outcome.records = drawn.iter().map(|drawn| drawn.record.clone()).chain(also).collect();
        outcome.plane = Some(subject.plane.clone());
        if self.wants_pictures() && !drawn.is_empty() {
            outcome.section = Some(pictures::section(subject, &drawn, charts));
        }
        if self.request.output.out.is_some() {
            outcome.ranges = drawn.iter().map(|drawn| drawn.range.clone()).collect();
        }
        if self.request.compares_animals {
            outcome.drawn = drawn;
        }
    }

    pub(crate) fn wants_pictures(&self) -> bool {
        self.request.output.report.is_some() || self.request.output.plot.is_some()
    }

    /// Whether fits must be kept for their densities.
    fn wants_densities(&self) -> bool {
        self.request.output.ud.is_some() || self.request.compares_animals
    }

    fn plane_for(&self, animal: &Animal) -> Result<Plane> {
        self.common_plane.clone().map_or_else(|| input::plane(self.request.input, std::slice::from_ref(animal)), Ok)
    }

    /// Tells the progress line what is being done.
    pub(crate) fn announce(&self, what: impl std::fmt::Display) {
        let (done, all) = (self.animals_done.load(Relaxed), self.study.animals().len());
        let count = if all > 1 { format!("{done} of {all} animals done · ") } else { String::new() };
        self.progress.stage().set(format!("{count}{what}"));
    }

    /// Writes the files, prints the results and says how the run went.
    pub(crate) fn finish(self, mut outcomes: Vec<Outcome>, view: &print::View, format: Format) -> Result<Status> {
        self.announce("writing");
        let any_results = outcomes.iter().any(|outcome| !outcome.records.is_empty());
        let unwritten: Vec<Error> = if any_results { self.files.write(&self, &mut outcomes, view) } else { Vec::new() };
        drop(self.progress);
        input::notes(&self.study).for_each(|note| print::tell("note", &note));
        outcomes.iter().flat_map(|outcome| &outcome.notes).for_each(|note| print::tell("note", note));
        let printed = print::results(&self.study, &outcomes, view, format);
        let failures: Vec<&Failure> = outcomes.iter().flat_map(|outcome| &outcome.failures).collect();
        Failure::summaries(&failures).iter().for_each(|failure| print::tell("error", failure));
        unwritten.iter().for_each(|error| print::tell("error", error.message()));
        printed?;
        Ok(match (any_results && unwritten.is_empty(), failures.is_empty()) {
            (false, _) => Status::Failed,
            (true, false) => Status::PartlyDone,
            (true, true) => Status::Done,
        })
    }
}
