//! The curves of the report and the plots.

use std::collections::BTreeMap;

use homerange_methods::{Key, Kind, Method, MethodFit};
use homerange_report::Chart;
use homerange_select::Tuning;

use crate::candidate::Candidate;
use crate::record::Record;
use crate::table::AreaUnit;

pub(crate) fn variogram(method: &Method, fit: &MethodFit) -> Option<Chart> {
    let points = fit.variogram()?;
    let (lag_unit, seconds) = if points.last()?.lag > 4.0 * 86_400.0 {
        ("days", 86_400.0)
    } else {
        ("hours", 3600.0)
    };
    let unit = AreaUnit::suiting(points.iter().map(|point| point.empirical));
    let chart = Chart::new(
        format!("Variogram of {method}"),
        format!("lag ({lag_unit})"),
        format!("semivariance ({})", unit.name),
    );
    let chart = chart.line(
        "fitted model",
        points
            .iter()
            .map(|point| (point.lag / seconds, point.fitted / unit.size)),
    );
    Some(
        chart.dots(
            "fixes",
            points
                .iter()
                .map(|point| (point.lag / seconds, point.empirical / unit.size)),
        ),
    )
}

/// A curve for each axis; of two, each shows the best that the other allows.
pub(crate) fn tuning_curves<T>(
    method: &Method,
    keys: &[&Key],
    (criterion, sign): (&str, f64),
    tuning: &Tuning<T>,
) -> Vec<Chart> {
    let curve = |(index, key): (usize, &&Key)| {
        // Trials come best first, so the first at each value is the one to show.
        let mut points: BTreeMap<u64, (f64, f64)> = BTreeMap::new();
        for trial in tuning.trials() {
            let value = trial.values()[index];
            points
                .entry(value.to_bits())
                .or_insert((value, sign * trial.objective()));
        }
        let unit = match key.kind() {
            Kind::Length => " (m)",
            Kind::Duration => " (s)",
            Kind::Speed => " (m/s)",
            _ => "",
        };
        let other = keys.iter().find(|other| other.name() != key.name());
        let each = other
            .map(|other| format!(", at the best {} tried", other.name()))
            .unwrap_or_default();
        let best = (
            tuning.best().values()[index],
            sign * tuning.best().objective(),
        );
        Chart::new(
            format!("Tuning {method}"),
            format!("{}{unit}{each}", key.name()),
            criterion,
        )
        .logarithmic_x()
        .line(criterion, points.into_values())
        .mark(format!("{} = {}", key.name(), best.0), best)
    };
    keys.iter().enumerate().map(curve).collect()
}

pub(crate) fn area_curves(candidates: &[Candidate]) -> Chart {
    let unit = AreaUnit::suiting(candidates.iter().map(|candidate| candidate.range.area()));
    let chart = Chart::new(
        "Area against sample size",
        "fixes",
        format!("area ({})", unit.name),
    );
    candidates.iter().fold(chart, |chart, candidate| {
        let curve = candidate
            .judged
            .validation
            .iter()
            .flat_map(|validation| &validation.area_curve);
        let name = format!("{} {}", candidate.method, candidate.range.level());
        chart.line(
            name,
            curve.map(|&(fixes, area)| (fixes as f64, area / unit.size)),
        )
    })
}

pub(crate) fn area_against_coverage(records: &[Record]) -> Chart {
    let unit = AreaUnit::suiting(records.iter().map(|record| record.area_m2));
    let chart = Chart::new(
        "Area against unseen fixes held",
        format!("area ({})", unit.name),
        "unseen fixes held (%)",
    );
    let chart = records
        .first()
        .iter()
        .fold(chart, |chart, first| chart.rule("the level", first.level));
    records
        .iter()
        .fold(chart, |chart, record| match &record.held_out {
            Some(held_out) => chart.point(
                record.name(),
                (
                    record.area_m2 / unit.size,
                    100.0 * held_out.held_out_coverage,
                ),
            ),
            None => chart,
        })
}
