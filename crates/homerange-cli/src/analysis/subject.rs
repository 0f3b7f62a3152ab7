//! One animal on its plane, ready for methods to be fitted to it.

use homerange::geo_types::MultiPolygon;
use homerange::geometry::Region;
use homerange::io::{Animal, Plane};
use homerange::report::Chart;
use homerange::{Fit, HomeRange, Kind, Level, Method, MethodFit, Track, Warning, WarningKind};
use rayon::prelude::*;

use super::{Failure, Findings, MANY_FIXES, Record, Run};
use crate::error::{Error, Result};
use crate::input::{label, named};
use crate::pictures;
use crate::resources::Surroundings;

/// Below this, areas swing widely from one sample to the next.
const FEW_FIXES: usize = 30;

#[derive(Debug)]
pub(crate) struct Subject<'a> {
    pub(crate) run: &'a Run<'a>,
    pub(crate) animal: &'a Animal,
    pub(crate) plane: Plane,
    pub(crate) track: Track,
    pub(crate) surroundings: Surroundings,
    /// Doubts about the fixes, which every range of the animal carries.
    warnings: Vec<Warning>,
}

/// A range, with what is needed to print, write and draw it.
#[derive(Clone, Debug)]
pub(crate) struct Drawn {
    pub(crate) record: Record,
    pub(crate) range: HomeRange,
    /// Kept only if its density is wanted.
    pub(crate) fit: Option<MethodFit>,
    /// Its largest cut cells, if they are to be drawn.
    pub(crate) cells: Vec<MultiPolygon>,
}

impl Drawn {
    pub(crate) fn warn(&mut self, warning: Warning) {
        self.record.warnings.push(warning.to_string());
        self.range = self.range.clone().with_warnings([warning]);
    }
}

impl<'a> Subject<'a> {
    pub(super) fn new(run: &'a Run, animal: &'a Animal) -> Result<Self> {
        let plane = run.plane_for(animal)?;
        let track = animal.track(&plane)?;
        let surroundings = run.side_files.around(&plane);
        let few = (track.fixes() < FEW_FIXES).then(|| {
            let message = format!("only {} fixes: an area from fewer than {FEW_FIXES} is rough at best", track.fixes());
            Warning::new(WarningKind::SmallSample, message)
        });
        let warnings = animal.warnings().iter().chain(plane.warnings()).cloned().chain(few).collect();
        Ok(Self { run, animal, plane, track, surroundings, warnings })
    }

    pub(crate) fn label(&self) -> String {
        label(self.animal.id(), self.animal.group())
    }

    pub(crate) fn announce(&self, what: impl std::fmt::Display) {
        self.run.announce(format_args!("{}: {what}", self.label()));
    }

    /// The methods asked for, or else the default panel.
    pub(crate) fn methods(&self) -> Vec<Method> {
        match self.run.request.methods {
            [] => Method::default_panel(&self.track),
            given => given.to_vec(),
        }
    }

    pub(super) fn panel_note(&self) -> Option<String> {
        let problem = self.animal.time_problem().filter(|_| self.run.request.methods.is_empty())?;
        Some(format!("{}: tlocoh and mkde are left out: {problem}", self.label()))
    }

    pub(crate) fn failed(&self, method: impl ToString, error: &Error) -> Findings {
        Findings { failures: vec![Failure::new(self.animal, method, error)], ..Findings::default() }
    }

    /// The track with the columns that a method names.
    pub(crate) fn track_for(&self, method: &Method) -> Result<Track> {
        if let Some(problem) = self.animal.time_problem().filter(|_| method.needs_times()) {
            return Err(Error::failed(format!("this method needs times, but {problem}")));
        }
        match [Kind::PhaseColumn, Kind::HeightColumn].map(|kind| named(method, kind)) {
            [None, None] => Ok(self.track.clone()),
            [phases, heights] => Ok(self.animal.track_with(&self.plane, phases, heights)?),
        }
    }

    /// Does something with each method, side by side unless the track is long.
    pub(crate) fn each_method(
        &self,
        methods: &[Method],
        work: impl Fn(&Method) -> Result<Findings> + Sync,
    ) -> Findings {
        let attempt = |method: &Method| {
            self.announce(method);
            work(method).unwrap_or_else(|error| self.failed(method, &error))
        };
        let each: Vec<Findings> = match self.track.fixes() > MANY_FIXES {
            true => methods.iter().map(attempt).collect(),
            false => methods.par_iter().with_max_len(1).map(attempt).collect(),
        };
        let mut all = Findings::default();
        each.into_iter().for_each(|findings| all.absorb(findings));
        all
    }

    /// Fits a method once, and draws its range at each level. `review` may add to each result.
    pub(crate) fn estimate(
        &self,
        method: &Method,
        levels: &[Level],
        review: impl Fn(&mut Drawn, &MethodFit, &Track) -> Result<()>,
    ) -> Result<Findings> {
        let track = self.track_for(method)?;
        let fit = method.fit_with(&track, &self.surroundings)?;
        let heightless = (track.fixes() < self.track.fixes()).then(|| {
            let message = format!("{} fixes have no height and were left out", self.track.fixes() - track.fixes());
            Warning::new(WarningKind::Fixes, message)
        });
        let doubts: Vec<Warning> = heightless.into_iter().chain(self.surroundings.warning_for(method)).collect();
        let charts: Option<Chart> = self.run.wants_pictures().then(|| pictures::variogram(method, &fit)).flatten();
        let mut findings = Findings { charts: Vec::from_iter(charts), ..Findings::default() };
        for &level in levels {
            let draw = || {
                let range = fit.range(level)?.with_warnings(doubts.iter().cloned());
                let mut drawn = self.measure(method.to_string(), range, &track)?;
                drawn.fit = (self.run.wants_densities() && method.info().has_raster()).then(|| fit.clone());
                review(&mut drawn, &fit, &track).map(|()| drawn)
            };
            match draw() {
                Ok(drawn) => findings.drawn.push(drawn),
                Err(error) => findings.absorb(self.failed(method, &error)),
            }
        }
        Ok(findings)
    }

    /// Each method's range at each level.
    pub(crate) fn estimate_all(&self, methods: &[Method], levels: &[Level]) -> Findings {
        self.each_method(methods, |method| self.estimate(method, levels, |_, _, _| Ok(())))
    }

    pub(crate) fn measure(&self, method: String, range: HomeRange, track: &Track) -> Result<Drawn> {
        let inside = Region::new(range.polygons())?.count_covered(track.points());
        Ok(self.describe(method, range, track.fixes(), inside))
    }

    pub(crate) fn describe(&self, method: String, range: HomeRange, fixes: usize, inside: usize) -> Drawn {
        let range = range.with_warnings(self.warnings.iter().cloned());
        Drawn { record: Record::new(self.animal, method, &range, fixes, inside), range, fit: None, cells: Vec::new() }
    }
}
