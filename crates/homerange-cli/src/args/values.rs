//! Parsers for the values of flags.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use homerange::Kind;
use homerange::analysis::internal::flags;

fn number(
    kind: Kind,
    text: &str,
    accepted: fn(f64) -> bool,
    expected: &str,
) -> Result<f64, String> {
    kind.number(text)
        .filter(|&value| accepted(value))
        .ok_or_else(|| format!("give {expected}"))
}

pub(super) fn weight(text: &str) -> Result<f64, String> {
    number(
        Kind::Number,
        text,
        |value| (0.0..=1e9).contains(&value),
        "a number from 0 to 1e9",
    )
}

pub(super) fn area(text: &str) -> Result<f64, String> {
    number(
        Kind::Number,
        text,
        |value| value >= 1e-9,
        "an area in m², above 0",
    )
}

pub(super) fn length(text: &str) -> Result<f64, String> {
    number(
        Kind::Length,
        text,
        |value| value > 0.0,
        "a length above 0, in metres or as 2km",
    )
}

pub(super) fn slack(text: &str) -> Result<f64, String> {
    number(
        Kind::Length,
        text,
        |value| value >= 0.0,
        "a length in metres, such as 30",
    )
}

pub(super) fn speed(text: &str) -> Result<f64, String> {
    number(
        Kind::Speed,
        text,
        |value| value > 0.0,
        "a speed above 0, in m/s or as 10km/h",
    )
}

pub(super) fn duration(text: &str) -> Result<f64, String> {
    number(
        Kind::Duration,
        text,
        |value| value >= 0.0,
        "a duration, in seconds or as 15min, 4h or 2d",
    )
}

pub(super) fn interval(text: &str) -> Result<Duration, String> {
    Duration::try_from_secs_f64(duration(text)?).map_err(|_| "give a shorter interval".to_owned())
}

/// `NAME=FILE`, or a file alone, which is then its own name.
#[derive(Clone, Debug)]
pub(crate) struct NamedFile {
    pub(crate) name: String,
    pub(crate) path: PathBuf,
}

impl FromStr for NamedFile {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('=').unwrap_or((text, text)) {
            ("", _) | (_, "") => Err("give a name and a file, as published=old.shp"),
            (name, path) => Ok(Self {
                name: name.to_owned(),
                path: path.into(),
            }),
        }
    }
}

/// A library's value from its text, with any setting in its error spelled as a flag.
pub(super) fn parsed<T: FromStr<Err: std::fmt::Display>>(text: &str) -> Result<T, String> {
    text.parse()
        .map_err(|error: T::Err| flags().apply(&error.to_string()))
}
