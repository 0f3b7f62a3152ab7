//! Tables of used and available points.

use std::io::{self, Write};

use geo_types::Coord;
use serde::{Deserialize, Serialize};

use super::csv_text;
use super::record::Values;
use crate::format_time;

/// An animal's fixes, and random points in one of its ranges.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sample {
    /// The animal.
    pub id: String,
    /// Its year, month or label, if the study is grouped.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// The spec that drew the range.
    pub method: String,
    /// In percent.
    pub level: f64,
    /// The fixes, and then the random points.
    pub points: Vec<SamplePoint>,
}

/// A fix or a random point, in the coordinate system of the fixes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SamplePoint {
    /// Whether it is a fix.
    pub used: bool,
    /// Whether it lies in the range, as every random point does.
    pub inside: bool,
    /// A fix's time, in seconds since 1970.
    pub time: Option<f64>,
    /// The longitude or easting.
    pub x: f64,
    /// The latitude or northing.
    pub y: f64,
}

impl SamplePoint {
    /// A fix.
    pub fn used(position: Coord, time: Option<f64>, inside: bool) -> Self {
        Self {
            used: true,
            inside,
            time,
            x: position.x,
            y: position.y,
        }
    }

    /// A random point.
    pub fn available(position: Coord) -> Self {
        Self {
            used: false,
            ..Self::used(position, None, true)
        }
    }
}

impl Sample {
    /// The points of an animal's range by a method, at a level in percent.
    pub fn new(
        id: &str,
        group: Option<&str>,
        method: &str,
        level: f64,
        points: Vec<SamplePoint>,
    ) -> Self {
        Self {
            id: id.to_owned(),
            group: group.map(str::to_owned),
            method: method.to_owned(),
            level,
            points,
        }
    }

    /// Writes some samples as one table, with `used` and `inside` as 1 or 0.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_csv(samples: &[&Self], out: &mut dyn Write) -> io::Result<()> {
        let is_grouped = samples.iter().any(|sample| sample.group.is_some());
        writeln!(
            out,
            "id,{}method,level,used,inside,time,x,y",
            if is_grouped { "group," } else { "" }
        )?;
        for sample in samples {
            let group = is_grouped.then(|| sample.group.as_deref().unwrap_or_default());
            let mut names = csv::Writer::from_writer(Vec::new());
            let texts = [Some(&*sample.id), group, Some(&sample.method)]
                .into_iter()
                .flatten();
            names.write_record(texts.map(|text| csv_text(text).into_owned()))?;
            let names = names.into_inner().map_err(|error| error.into_error())?;
            for SamplePoint {
                used,
                inside,
                time,
                x,
                y,
            } in &sample.points
            {
                out.write_all(names.trim_ascii_end())?;
                let time = time.map(format_time).unwrap_or_default();
                writeln!(
                    out,
                    ",{},{},{},{time},{x},{y}",
                    sample.level,
                    u8::from(*used),
                    u8::from(*inside)
                )?;
            }
        }
        Ok(())
    }
}

/// The columns of the CSV table.
pub(super) fn fields(samples: &[&Sample]) -> Vec<(&'static str, Values)> {
    let rows = || {
        samples
            .iter()
            .flat_map(|&sample| sample.points.iter().map(move |point| (sample, point)))
    };
    let text = |value: fn(&Sample, &SamplePoint) -> Option<String>| {
        Values::Text(rows().map(|(sample, point)| value(sample, point)).collect())
    };
    let real = |value: fn(&Sample, &SamplePoint) -> f64| {
        Values::Real(
            rows()
                .map(|(sample, point)| Some(value(sample, point)))
                .collect(),
        )
    };
    let flag = |value: fn(&SamplePoint) -> bool| {
        Values::Integer(rows().map(|(_, point)| Some(value(point).into())).collect())
    };
    let is_grouped = samples.iter().any(|sample| sample.group.is_some());
    let mut fields = vec![("id", text(|sample, _| Some(sample.id.clone())))];
    fields.extend(is_grouped.then(|| ("group", text(|sample, _| sample.group.clone()))));
    fields.extend([
        ("method", text(|sample, _| Some(sample.method.clone()))),
        ("level", real(|sample, _| sample.level)),
        ("used", flag(|point| point.used)),
        ("inside", flag(|point| point.inside)),
        ("time", text(|_, point| point.time.map(format_time))),
        ("x", real(|_, point| point.x)),
        ("y", real(|_, point| point.y)),
    ]);
    fields
}
