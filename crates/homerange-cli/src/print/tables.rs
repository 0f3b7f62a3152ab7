//! Results as tables for a person to read.

use std::io::{self, Write};

use homerange::Value;
use homerange::select::Top;
use homerange::toolkit::{area_text, length_text, number_text};

use super::{Columns, View, printable};
use crate::analysis::{Outcome, Record};
use crate::commands::Pair;
use crate::input::label;

const TRIALS_SHOWN: usize = 10;

/// One unit for a column of areas, with decimals enough to give the smallest four digits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AreaUnit {
    pub(crate) name: &'static str,
    pub(crate) size: f64,
    decimals: usize,
}

impl AreaUnit {
    pub(crate) fn suiting(areas: impl Iterator<Item = f64>) -> Self {
        let (least, most) =
            areas.fold((f64::INFINITY, 0.0_f64), |(least, most), area| (least.min(area), most.max(area)));
        let (name, size) = [("km²", 1e6), ("ha", 1e4)].into_iter().find(|unit| most >= unit.1).unwrap_or(("m²", 1.0));
        Self { name, size, decimals: (3.0 - (least / size).log10().floor()).clamp(0.0, 12.0) as usize }
    }

    fn text(self, area: f64) -> String {
        format!("{:.*}", self.decimals, area / self.size)
    }
}

pub(super) fn write(out: &mut dyn Write, outcomes: &[Outcome], view: &View) -> io::Result<()> {
    let outcomes = outcomes.iter().filter(|outcome| !outcome.records.is_empty());
    if let View::Overlap(pairs) = view {
        overlap_columns(pairs).write(out)?;
        let name = |record: &Record| format!("{}, {}", label(&record.id, record.group.as_deref()), record.method);
        return super::warnings(out, outcomes.flat_map(|outcome| &outcome.records).map(|r| (name(r), &r.warnings[..])));
    }
    for (index, outcome) in outcomes.enumerate() {
        writeln!(out, "{}{}\n", if index == 0 { "" } else { "\n" }, printable(&outcome.heading))?;
        let tried = outcome.records.len();
        let shown = &outcome.records[..if matches!(view, View::Tuning(_)) { tried.min(TRIALS_SHOWN) } else { tried }];
        match view {
            View::Ranking(top) | View::Tuning(top) => ranking(out, shown, *top, matches!(view, View::Tuning(_)))?,
            View::Validation => validation(out, shown)?,
            _ => estimates(out, shown)?,
        }
        if shown.len() < tried {
            writeln!(out, "These are the best {} of {tried} tried; --format csv lists all.", shown.len())?;
        }
        super::warnings(out, shown.iter().map(|record| (record.spec().to_owned(), &record.warnings[..])))?;
    }
    Ok(())
}

fn area_columns(columns: &mut Columns<Record>, records: &[Record]) {
    let unit = AreaUnit::suiting(records.iter().map(|record| record.area_m2));
    let interval = |r: &Record| Some(format!("{} to {}", unit.text(r.area_low_m2?), unit.text(r.area_high_m2?)));
    columns.number(&format!("area {}", unit.name), |r| unit.text(r.area_m2));
    columns.number("95% CI", |r| interval(r).unwrap_or_default());
    columns.number("volume m³", |r| r.volume_m3.map(|volume| number_text(volume, 4)).unwrap_or_default());
}

fn shape_columns(columns: &mut Columns<Record>) {
    columns.number("inside", |r| percent(r.fixes_inside as f64 / r.fixes as f64));
    columns.number("patches", |r| r.patches.to_string()).number("holes", |r| r.holes.to_string());
}

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

fn params(record: &Record) -> String {
    let pair = |(name, value): (&str, &Value)| match value {
        Value::Number(number) => format!("{name}={}", number_text(*number, 4)),
        other => format!("{name}={other}"),
    };
    record.params.iter().map(pair).collect::<Vec<String>>().join(" ")
}

fn estimates(out: &mut dyn Write, records: &[Record]) -> io::Result<()> {
    let mut columns = Columns::new(records);
    columns.text("method", Record::name).number("level", |r| format!("{}%", r.level));
    area_columns(&mut columns, records);
    shape_columns(&mut columns);
    columns.text("parameters", params).write(out)
}

fn ranking(out: &mut dyn Write, records: &[Record], top: Top, all_tuned: bool) -> io::Result<()> {
    let Some(first) = &records[0].scored else { return Ok(()) };
    let mut columns = Columns::new(records);
    columns.number("rank", |r| r.scored.as_ref().filter(|s| s.eligible).map_or("-".into(), |s| s.rank.to_string()));
    columns.text("method", |r| if all_tuned { r.spec().to_owned() } else { r.name() });
    area_columns(&mut columns, records);
    columns.fixed("log density", 4, |r| r.cv_log_density);
    columns.fixed("R_p", 3, |r| Some(r.scored.as_ref()?.score)).fixed("R", 3, |r| Some(r.scored.as_ref()?.excess));
    columns.fixed("C", 3, |r| Some(r.circularity));
    shape_columns(&mut columns);
    columns.text("parameters", params).write(out)?;
    let (level, lambda, box_area) = (records[0].level, first.lambda, area_text(first.box_area_m2));
    let winner = if records[0].cv_log_density.is_some() { "the highest log density" } else { "the lowest" };
    writeln!(out, "\n{level}% ranges. R_p = R + {lambda}/C, with top = {top} and B = {box_area}; {winner} wins.")
}

pub(crate) fn validation_columns(records: &[Record]) -> Columns<'_, Record> {
    let mut columns = Columns::new(records);
    columns.text("method", Record::name).number("level", |r| format!("{}%", r.level));
    area_columns(&mut columns, records);
    shape_columns(&mut columns);
    columns.number("corridors", |r| r.validation.as_ref().map(|v| v.corridors.to_string()).unwrap_or_default());
    columns.number("held out", |r| {
        r.validation.as_ref().and_then(|v| v.held_out_coverage).map(percent).unwrap_or_default()
    });
    columns.fixed("half/whole", 2, |r| r.validation.as_ref()?.half_sample_ratio);
    columns.fixed("AUC", 3, |r| r.validation.as_ref()?.auc);
    columns
}

fn validation(out: &mut dyn Write, records: &[Record]) -> io::Result<()> {
    validation_columns(records).write(out)?;
    let validations = || records.iter().filter_map(|record| record.validation.as_ref());
    let Some(longest) = validations().max_by_key(|validation| validation.area_curve.len()) else { return Ok(()) };
    let holdout = if longest.holdout == "blocks" { "in blocks of time" } else { "at random" };
    write!(
        out,
        "\nFixes are held out {holdout}. Corridors are narrower than {}.",
        length_text(longest.corridor_width_m)
    )?;
    if let Some(cell) = validations().find_map(|validation| validation.auc_cell_m) {
        write!(out, " AUC is on cells of {}.", length_text(cell))?;
    }
    let unit = AreaUnit::suiting(records.iter().map(|record| record.area_m2));
    writeln!(out, "\n\nArea in {} against the number of fixes:", unit.name)?;
    let mut growth = Columns::new(records);
    growth.text("method", Record::name).number("level", |r| format!("{}%", r.level));
    for &(fixes, _) in &longest.area_curve {
        let area =
            |r: &Record| r.validation.as_ref()?.area_curve.iter().find(|point| point.0 == fixes).map(|point| point.1);
        growth.number(&fixes.to_string(), |r| area(r).map(|area| unit.text(area)).unwrap_or_default());
    }
    growth.write(out)
}

pub(crate) fn overlap_columns(pairs: &[Pair]) -> Columns<'_, Pair> {
    let unit = AreaUnit::suiting(pairs.iter().map(|pair| pair.area_m2));
    let mut columns = Columns::new(pairs);
    columns
        .text("animal", |p| label(&p.id, p.group.as_deref()))
        .text("other", |p| label(&p.other_id, p.other_group.as_deref()));
    columns.text("method", |p| p.method.clone()).number("level", |p| format!("{}%", p.level));
    columns.number(&format!("area {}", unit.name), |p| unit.text(p.area_m2));
    columns.number(&format!("shared {}", unit.name), |p| unit.text(p.shared_area_m2));
    columns.fixed("HR", 3, |p| Some(p.hr)).fixed("PHR", 3, |p| p.phr).fixed("VI", 3, |p| p.vi).fixed("BA", 3, |p| p.ba);
    columns.fixed("UDOI", 3, |p| p.udoi).fixed("HD", 3, |p| p.hd);
    columns
}
