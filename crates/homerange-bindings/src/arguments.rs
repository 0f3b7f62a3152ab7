//! From named arguments to the library's builders.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use homerange_analysis::{Interval, Level, Reader, Request, Selection};
use homerange_methods::Kind;
use serde::Deserialize;
use serde::de::IntoDeserializer;

use crate::densities::Grid;
use crate::{Error, Fault, Result};

/// What some named arguments say.
#[derive(Clone, Debug, Default)]
pub struct Arguments {
    /// How to read the fixes.
    pub reader: Reader,
    /// Which of them to use.
    pub selection: Selection,
    /// What to compute.
    pub request: Request,
    /// Columns with one value for each animal, to copy to its results.
    pub(crate) kept: Vec<String>,
    /// The argument `crs` as it was given.
    pub(crate) crs_text: Option<String>,
    /// The column whose classes a population compares.
    pub(crate) compared: Option<String>,
    pub(crate) grid: Grid,
    /// Whether the answer is to have some of the fixes, for a map.
    pub(crate) positions: bool,
    /// Doubts about the arguments themselves.
    pub(crate) warnings: Vec<String>,
    levels: Vec<Level>,
    barrier: Option<String>,
}

/// One value of one argument.
#[derive(Clone, Copy)]
struct Given<'a> {
    name: &'a str,
    text: &'a str,
}

impl Given<'_> {
    fn refused(self, why: impl Display) -> Error {
        Error::new(
            Fault::Argument,
            format!("`{}={}`: {why}", self.name, self.text.replace('`', "'")),
        )
    }

    fn parsed<T: FromStr<Err: Display>>(self) -> Result<T> {
        self.text.parse().map_err(|error| self.refused(error))
    }

    fn system(self) -> Result<homerange_io::Crs> {
        self.parsed().map_err(|error| Error {
            fault: Fault::Crs,
            ..error
        })
    }

    fn truth(self) -> Result<bool> {
        self.text
            .to_ascii_lowercase()
            .parse()
            .map_err(|_| self.refused("give true or false"))
    }

    fn whole<T: FromStr>(self) -> Result<T> {
        self.text
            .parse()
            .map_err(|_| self.refused("give a whole number that is not negative"))
    }

    fn number(self, kind: Kind) -> Result<f64> {
        kind.number(self.text).ok_or_else(|| {
            self.refused(match kind {
                Kind::Length => "give a length, in metres or as 2km",
                Kind::Speed => "give a speed, in m/s or as 10km/h",
                _ => "give a number",
            })
        })
    }

    fn duration(self) -> Result<Duration> {
        Kind::Duration
            .number(self.text)
            .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
            .ok_or_else(|| self.refused("give a duration, in seconds or as 15min, 4h or 2d"))
    }

    fn choice<T: for<'de> Deserialize<'de>>(self) -> Result<T> {
        T::deserialize(self.text.into_deserializer()).map_err(|error: serde::de::value::Error| {
            self.refused(error.to_string().replace('`', "\""))
        })
    }
}

impl Arguments {
    /// They are named as the library's messages name them. One with several values comes once for
    /// each.
    ///
    /// # Errors
    /// When a name is unknown, or a value does not suit it.
    pub fn of(arguments: &[(String, String)]) -> Result<Self> {
        let mut all = arguments
            .iter()
            .try_fold(Self::default(), |all, (name, text)| {
                all.with(Given { name, text })
            })?;
        if !all.levels.is_empty() {
            all.request = all.request.levels(all.levels.clone());
        }
        if let Some(barrier) = &all.barrier {
            all.request = all.request.barrier(barrier)?;
        }
        let kept = all
            .request
            .columns()
            .chain(all.kept.iter().map(String::as_str));
        all.reader = kept.fold(all.reader, Reader::keep).keep_for(&all.selection);
        Ok(all)
    }

    fn with(mut self, given: Given) -> Result<Self> {
        let text = given.text;
        match given.name {
            "id" => self.reader = self.reader.id(text),
            "time" => self.reader = self.reader.time(text),
            "x" => self.reader = self.reader.x(text),
            "y" => self.reader = self.reader.y(text),
            "layer" => self.reader = self.reader.layer(text),
            "crs" => {
                self.reader = self.reader.crs(given.system()?);
                self.crs_text = Some(text.to_owned());
            }
            "time_zone" => self.reader = self.reader.time_zone(given.parsed()?),
            "date_order" => self.reader = self.reader.date_order(given.parsed()?),
            "skip_bad_rows" => self.reader = self.reader.skip_bad_rows(given.truth()?),
            "deployments" => self.reader = self.reader.deployments(text),
            "deployments:csv" => self.reader = self.reader.deployments_from(text, "deployments"),
            "animal" => self.selection = self.selection.animal(text),
            "from" => self.selection = self.selection.from(given.parsed()?),
            "to" => self.selection = self.selection.to(given.parsed()?),
            "max_speed" => self.selection = self.selection.max_speed(given.number(Kind::Speed)?),
            "speed_slack" => {
                self.selection = self.selection.speed_slack(given.number(Kind::Length)?)
            }
            "where" => self.selection = self.selection.matching(given.parsed()?),
            "thin" => self.selection = self.selection.thin(given.duration()?),
            "by" => self.selection = self.selection.then_by_name(text),
            "keep" => self.kept.push(text.to_owned()),
            "levels" => {
                // In amt and ctmm, levels are shares.
                let doubt = "`levels=1` gives the 1% range, since levels are percentages; write 100 \
                             for the whole range, or \"1%\" if you mean that";
                self.warnings
                    .extend((text == "1").then(|| doubt.to_owned()));
                self.levels.push(given.parsed()?);
            }
            "compare" => {
                self.request = self.request.compare(text);
                self.compared = Some(text.to_owned());
            }
            "grid" if text == "own" => self.grid = Grid::Own,
            "grid" if text == "shared" => self.grid = Grid::Shared,
            "grid" => return Err(given.refused("give \"own\", \"shared\" or a raster")),
            "positions" => self.positions = given.truth()?,
            "barrier" => self.barrier = Some(text.to_owned()),
            _ => self.request = requested(self.request, given)?,
        }
        Ok(self)
    }
}

pub(crate) fn interval(text: &str) -> Result<Interval> {
    let name = "interval";
    Given { name, text }.choice()
}

fn requested(request: Request, given: Given) -> Result<Request> {
    Ok(match given.name {
        "method" => request.method(given.parsed()?),
        "project" => request.project(given.system()?),
        "interval" => request.interval(interval(given.text)?),
        "lambda" => request.lambda(given.number(Kind::Number)?),
        "top" => request.top(given.parsed::<homerange_analysis::Top>()?),
        "box_area" => request.box_area(given.number(Kind::Number)?),
        "tune" => request.tune(given.truth()?),
        "check_winner" => request.check_winner(given.truth()?),
        "over" => request.over(given.parsed()?),
        "criterion" => request.criterion(given.choice()?),
        "holdout" => request.holdout(given.choice()?),
        "seed" => request.seed(given.whole()?),
        "corridor_width" => request.corridor_width(given.number(Kind::Length)?),
        "auc_cell" => request.auc_cell(given.number(Kind::Length)?),
        "within_ranges" => request.within_ranges(given.truth()?),
        "conditional" => request.conditional(given.truth()?),
        "pooled" => request.pooled(given.truth()?),
        "raster" => request.raster(given.text),
        "points" => request.points(given.whole()?),
        name => match name.strip_prefix("range:") {
            Some(range) => request.range(range, given.text),
            None => return Err(given.refused("there is no such argument")),
        },
    })
}
