//! From results to what the report and the plots show.

use std::collections::BTreeMap;

use homerange::density::AkdeFit;
use homerange::report::{Chart, Entry, Report, Section};
use homerange::select::{Search, Tuning};
use homerange::toolkit::area_text;
use homerange::{Kind, Method, MethodFit};

use crate::analysis::{Drawn, Failure, Outcome, Run, Subject, Tuned};
use crate::args::Criterion;
use crate::input;
use crate::print::{self, AreaUnit, View};

pub(crate) fn section(subject: &Subject, drawn: &[Drawn], charts: Vec<Chart>) -> Section {
    let entries = drawn.iter().map(|drawn| {
        let entry = Entry::new(drawn.record.name(), &drawn.range).cells(drawn.cells.clone());
        match &drawn.record.scored {
            Some(scored) => entry.scored(scored.excess, scored.eligible),
            None => entry,
        }
    });
    let box_area = drawn
        .iter()
        .find_map(|drawn| drawn.record.scored.as_ref())
        .map(|s| format!("B = {}", area_text(s.box_area_m2)));
    let facts = input::period(subject.animal).into_iter().chain([subject.plane.to_string()]).chain(box_area);
    let section = facts.fold(Section::new(subject.label(), &subject.track, entries), Section::fact);
    charts.into_iter().fold(section, Section::chart)
}

pub(crate) fn report(run: &Run, outcomes: &mut [Outcome], view: &View) -> Report {
    let study = &run.study;
    let file_name = |name: &str| name.rsplit(['/', '\\']).next().unwrap_or(name).to_owned();
    let mut report = Report::new(match study.sources() {
        [one] => format!("Home ranges from {}", file_name(one.name())),
        many => format!("Home ranges from {} files", many.len()),
    });
    if let Some(scored) = outcomes.iter().flat_map(|outcome| &outcome.records).find_map(|record| record.scored.as_ref())
    {
        report = report.lambda(scored.lambda);
    }
    let failures: Vec<&Failure> = outcomes.iter().flat_map(|outcome| &outcome.failures).collect();
    let failures = Failure::summaries(&failures).into_iter().map(|failure| format!("No result for {failure}"));
    let notes = study.notes().iter().chain(outcomes.iter().flat_map(|outcome| &outcome.notes)).cloned();
    report = notes.chain(failures).fold(report, Report::warning);
    for outcome in outcomes {
        report = outcome.section.take().into_iter().fold(report, Report::section);
        if matches!(view, View::Validation) && !outcome.records.is_empty() {
            report = report.table(
                format!("Validation of {}", outcome.heading),
                print::validation_columns(&outcome.records).cells(),
            );
        }
    }
    report = report
        .provenance("Command", command_line())
        .provenance("Version", concat!("homerange ", env!("CARGO_PKG_VERSION")));
    report = report.provenance("Input", format!("{} rows; coordinates: {}", study.rows(), study.crs()));
    report = report.provenance("Dropped", input::dropped(study).unwrap_or_else(|| "no rows".into()));
    match view {
        View::Overlap(pairs) => report.table("Overlap", print::overlap_columns(pairs).cells()),
        View::Ranking(top) | View::Tuning(top) => report.provenance("Cells summed in R", top.to_string()),
        _ => report,
    }
}

/// The command as a shell would take it, without `--threads`, which changes no result.
fn command_line() -> String {
    let mut words: Vec<String> = vec!["homerange".into()];
    let mut args = std::env::args_os().skip(1).map(|arg| arg.to_string_lossy().into_owned());
    while let Some(arg) = args.next() {
        if arg == "--threads" {
            args.next();
        } else if !arg.starts_with("--threads=") {
            let plain = !arg.is_empty() && arg.chars().all(|c| c.is_alphanumeric() || "-_=:,./%+".contains(c));
            words.push(if plain { arg } else { format!("'{}'", arg.replace('\'', r"'\''")) });
        }
    }
    words.join(" ")
}

pub(crate) fn variogram(method: &Method, fit: &MethodFit) -> Option<Chart> {
    let points = fit.downcast_ref::<AkdeFit>()?.variogram();
    let (lag_unit, seconds) = if points.last()?.lag > 4.0 * 86_400.0 { ("days", 86_400.0) } else { ("hours", 3600.0) };
    let unit = AreaUnit::suiting(points.iter().map(|point| point.empirical));
    let chart = Chart::new(
        format!("Variogram of {method}"),
        format!("lag ({lag_unit})"),
        format!("semivariance ({})", unit.name),
    );
    let chart = chart.line("fitted model", points.iter().map(|point| (point.lag / seconds, point.fitted / unit.size)));
    Some(chart.dots("fixes", points.iter().map(|point| (point.lag / seconds, point.empirical / unit.size))))
}

/// A curve for each axis; of two, each shows the best that the other allows.
pub(crate) fn tuning_curves<T>(tuned: &Tuned, search: &Search, tuning: &Tuning<T>) -> Vec<Chart> {
    let (criterion, sign) = match tuned.criterion {
        Criterion::Rp => ("score (lowest wins)", 1.0),
        Criterion::Cv => ("held-out log density (highest wins)", -1.0),
    };
    let curve = |(index, (key, _)): (usize, &(&homerange::Key, _))| {
        // Trials come best first, so the first at each value is the one to show.
        let mut points: BTreeMap<u64, (f64, f64)> = BTreeMap::new();
        for trial in tuning.trials() {
            let value = trial.values()[index];
            points.entry(value.to_bits()).or_insert((value, sign * trial.objective()));
        }
        let unit = match key.kind() {
            Kind::Length => " (m)",
            Kind::Duration => " (s)",
            Kind::Speed => " (m/s)",
            _ => "",
        };
        let other = search.axes().iter().find(|axis| axis.name() != key.name());
        let each = other.map(|other| format!(", at the best {} tried", other.name())).unwrap_or_default();
        let best = (tuning.best().values()[index], sign * tuning.best().objective());
        Chart::new(format!("Tuning {}", tuned.method), format!("{}{unit}{each}", key.name()), criterion)
            .logarithmic_x()
            .line(criterion, points.into_values())
            .mark(format!("{} = {}", key.name(), best.0), best)
    };
    tuned.over.iter().enumerate().map(curve).collect()
}

pub(crate) fn area_curves(drawn: &[Drawn]) -> Chart {
    let unit = AreaUnit::suiting(drawn.iter().map(|drawn| drawn.record.area_m2));
    let chart = Chart::new("Area against sample size", "fixes", format!("area ({})", unit.name));
    drawn.iter().map(|drawn| &drawn.record).fold(chart, |chart, record| {
        let curve = record.validation.iter().flat_map(|validation| &validation.area_curve);
        chart.line(
            format!("{} {}%", record.method, record.level),
            curve.map(|&(fixes, area)| (fixes as f64, area / unit.size)),
        )
    })
}
