//! Flags that several commands share.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use homerange::Level;
use homerange::io::{Condition, Crs, DateOrder, Moment, TimeZone};
use homerange::select::{Ranker, Top};

use super::values;
use super::wildcards::FilePattern;

#[derive(Debug, Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct InputArgs {
    /// Tracking files: delimited text (also .gz and .zip), .xlsx, .gpx, .kml, .geojson, .shp or
    /// .gpkg; * and ? are wildcards, and - is standard input
    #[arg(required = true, value_name = "FILE", help_heading = None::<&str>)]
    pub(crate) files: Vec<FilePattern>,
    /// The column that names the animal; with `--id none`, each file is one animal
    #[arg(long, value_name = "COLUMN")]
    pub(crate) id: Option<String>,
    /// The column of times. If the time is in several columns, name them all, as in DATE,TIME or
    /// DATE,HOUR,MINUTE
    #[arg(long, value_name = "COLUMN")]
    pub(crate) time: Option<String>,
    /// The column of longitudes or eastings
    #[arg(long, value_name = "COLUMN")]
    pub(crate) x: Option<String>,
    /// The column of latitudes or northings
    #[arg(long, value_name = "COLUMN")]
    pub(crate) y: Option<String>,
    /// The sheet of a workbook, or the layer of a GeoPackage
    #[arg(long, value_name = "NAME")]
    pub(crate) layer: Option<String>,
    /// The coordinate system of the fixes, if the file does not give it; `planar` means metres
    /// on an unknown map
    #[arg(long, value_name = "EPSG:n|planar", value_parser = values::parsed::<Crs>)]
    pub(crate) crs: Option<Crs>,
    /// The projection to compute in [default: that of the input, if it keeps areas and distances;
    /// otherwise an equal-area projection centred on each animal]
    #[arg(long, value_name = "EPSG:n", value_parser = values::parsed::<Crs>)]
    pub(crate) project: Option<Crs>,
    /// The time zone, if the times do not give it, such as Europe/Berlin or -05:00 [default: UTC]
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    pub(crate) tz: Option<TimeZone>,
    /// The order of day and month, if the dates can be read in more than one way
    #[arg(long, value_name = "dmy|mdy|ymd")]
    pub(crate) date_order: Option<DateOrder>,
    /// Skip rows with a value that cannot be read, and count them, instead of stopping
    #[arg(long)]
    pub(crate) skip_bad_rows: bool,
    /// Each animal's periods, and attributes such as its sex: Movebank's reference data, or a table
    /// with the columns id, from, to and any others
    #[arg(long, value_name = "FILE", help_heading = CHOOSING)]
    pub(crate) deployments: Option<PathBuf>,
    /// Use only this animal; may be repeated
    #[arg(long = "animal", value_name = "NAME", help_heading = CHOOSING)]
    pub(crate) animals: Vec<String>,
    /// Use fixes from this date or time on
    #[arg(long, value_name = "TIME", help_heading = CHOOSING)]
    pub(crate) from: Option<Moment>,
    /// Use fixes up to this date or time; a date includes that whole day
    #[arg(long, value_name = "TIME", help_heading = CHOOSING)]
    pub(crate) to: Option<Moment>,
    /// Use the rows that meet a condition, such as "HDOP<5" or "lc!=Z"; the signs are = != < <= >
    /// >=; may be repeated
    #[arg(long = "where", value_name = "CONDITION", value_parser = values::parsed::<Condition>, help_heading = CHOOSING)]
    pub(crate) conditions: Vec<Condition>,
    /// Drop fixes that the animal could only reach by moving faster than this; in m/s, or with a
    /// unit as in 10km/h
    #[arg(long, value_name = "SPEED", value_parser = values::speed, help_heading = CHOOSING)]
    pub(crate) max_speed: Option<f64>,
    /// The location error in metres that --max-speed allows each fix, such as 30 [default: 0]
    #[arg(long, value_name = "METRES", value_parser = values::slack, requires = "max_speed", help_heading = CHOOSING)]
    pub(crate) speed_slack: Option<f64>,
    /// Keep one fix in each interval, such as 4h or 1d, to bring animals to a common rate
    #[arg(long, value_name = "INTERVAL", value_parser = values::interval, help_heading = CHOOSING)]
    pub(crate) thin: Option<Duration>,
    /// Split each animal's track by year, month or week, into periods such as 5d, or by the values
    /// of a column; may be repeated
    #[arg(long, value_name = "year|month|week|PERIOD|COLUMN", help_heading = CHOOSING)]
    pub(crate) by: Vec<String>,
}

const CHOOSING: &str = "Choosing fixes";

#[derive(Debug, Args)]
#[command(next_help_heading = "Scoring")]
pub(crate) struct ScoringArgs {
    /// The level: the percentage of the animal's use that the range holds
    #[arg(long, value_name = "P", default_value = "95", value_parser = values::parsed::<Level>)]
    pub(crate) level: Level,
    /// How strongly R_p penalises a ragged outline, compared with empty ground inside the range
    #[arg(long, default_value_t = Ranker::DEFAULT_LAMBDA, value_parser = values::weight, allow_negative_numbers = true)]
    pub(crate) lambda: f64,
    /// How many of the largest Voronoi cells R_p counts as empty ground: a number, or a percentage
    /// of the fixes such as 1%
    #[arg(long, value_name = "N|P%", default_value_t)]
    pub(crate) top: Top,
    /// The area B in m², by which R_p divides the empty ground. Scores can be compared only if B is
    /// the same [default: the box around the ranges, without those of --tune]
    #[arg(long, value_name = "M2", value_parser = values::area)]
    pub(crate) box_area: Option<f64>,
}

#[derive(Debug, Default, Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// Give every area a 95% interval; akde keeps its own
    #[arg(long, value_enum, value_name = "KIND")]
    pub(crate) interval: Option<Interval>,
    /// Write the polygons: .geojson, .gpkg, .shp or .kml
    #[arg(long, value_name = "FILE")]
    pub(crate) out: Option<PathBuf>,
    /// Write the densities (utilization distributions) as GeoTIFF. If there are several, the animal
    /// and the method are added to each file's name
    #[arg(long, value_name = "FILE.tif")]
    pub(crate) ud: Option<PathBuf>,
    /// Write a report with maps and charts, which opens without the internet
    #[arg(long, value_name = "FILE.html")]
    pub(crate) report: Option<PathBuf>,
    /// Write the maps as one picture
    #[arg(long, value_name = "FILE.svg")]
    pub(crate) plot: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Interval {
    /// Fit five more times, each time leaving out one fifth of the track
    Jackknife,
}
