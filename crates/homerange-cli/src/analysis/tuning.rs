//! The search for one method's best parameters on one animal.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use homerange::local::LocohFit;
use homerange::select::{Axis, Ranker, Score, Search, Split, Tuning, Validator};
use homerange::{Fit, HomeRange, Key, Level, Method, Track};

use super::{Findings, Scored, Subject};
use crate::args::Criterion;
use crate::error::{Error, Result};
use crate::pictures;

/// What to tune.
#[derive(Debug)]
pub(crate) struct Tuned {
    pub(crate) method: Method,
    /// Each key with the axis given for it, if any.
    pub(crate) over: Vec<(&'static Key, Option<Axis>)>,
    pub(crate) criterion: Criterion,
}

/// The best range, which is left for the caller to rank, with a record of each other trial and the curves.
pub(crate) fn tune(subject: &Subject, ranker: &Ranker, level: Level, tuned: &Tuned) -> Result<Findings> {
    let track = subject.track_for(&tuned.method)?;
    let search = search(subject, tuned, &track)?;
    let tuning = try_all(subject, ranker, level, tuned, &track, &search)?;
    let cross_validated = |objective: f64| (tuned.criterion == Criterion::Cv).then_some(-objective);

    let best = tuned.method.at(&search, tuning.best().values())?;
    let mut findings = subject.estimate(&best, &[level], |drawn, _, _| {
        drawn.record.tuned = Some(std::mem::replace(&mut drawn.record.method, tuned.method.to_string()));
        drawn.record.cv_log_density = cross_validated(tuning.best().objective());
        tuning.warnings().iter().for_each(|warning| drawn.warn(warning.clone()));
        Ok(())
    })?;
    if subject.run.wants_pictures() {
        findings.charts.extend(pictures::tuning_curves(tuned, &search, &tuning));
    }
    for (trial, rank) in tuning.into_trials().into_iter().zip(1..).skip(1) {
        let (spec, objective) = (tuned.method.at(&search, trial.values())?, trial.objective());
        let (range, score) = trial.into_outcome();
        let range = range.with_warnings(score.warning());
        let mut record = subject.describe(tuned.method.to_string(), range, track.fixes(), score.fixes_inside()).record;
        record.tuned = Some(spec.to_string());
        record.scored = Some(Scored::new(&score, rank));
        record.cv_log_density = cross_validated(objective);
        findings.also.push(record);
    }
    Ok(findings)
}

fn search(subject: &Subject, tuned: &Tuned, track: &Track) -> Result<Search> {
    let mut axes = tuned.over.iter().map(|(key, axis)| match axis {
        Some(axis) => Ok(axis.clone()),
        None => tuned.method.default_axis(key, track, &subject.surroundings),
    });
    let first = axes.next().ok_or_else(|| Error::usage("name a parameter to search with --over"))??;
    Ok(axes.try_fold(Search::over(first), |search, axis| axis.map(|axis| search.and(axis)))?.sized_for(track))
}

fn try_all(
    subject: &Subject,
    ranker: &Ranker,
    level: Level,
    tuned: &Tuned,
    track: &Track,
    search: &Search,
) -> homerange::Result<Tuning<(HomeRange, Score)>> {
    let fit = |values: &[f64], track: &Track| tuned.method.at(search, values)?.fit_with(track, &subject.surroundings);
    let started = AtomicUsize::new(0);
    let draw = |values: &[f64]| {
        subject.announce(format_args!("tuning {}, trial {}", tuned.method, started.fetch_add(1, Relaxed) + 1));
        fit(values, track)?.range(level)
    };
    if tuned.criterion == Criterion::Rp {
        return ranker.tune(search, draw);
    }
    let validator = Validator::new(track, Split::Blocks)?;
    search.minimise(|values| {
        let log_density = validator.held_out_log_density(|training, held_out| {
            let no_hulls = || homerange::Error::unsuitable("the method has no local hulls", "use --criterion rp");
            Ok(fit(values, training)?.downcast_ref::<LocohFit>().ok_or_else(no_hulls)?.density_at(held_out))
        })?;
        let range = draw(values)?;
        let score = ranker.rank([&range])?.scores()[0].clone();
        Ok((-log_density, (range, score)))
    })
}
