//! Flags that several commands share.

use std::path::PathBuf;

use clap::Args;
use homerange::Level;
use homerange::io::{Crs, DateOrder, Moment, TimeZone};
use homerange::select::{Ranker, Top};

use super::values;

#[derive(Debug, Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct InputArgs {
    /// Tracking files: delimited text (also .gz and .zip), .xlsx, .gpx, .kml, .geojson, .shp or
    /// .gpkg; - is standard input
    #[arg(required = true, value_name = "FILE", help_heading = None::<&str>)]
    pub(crate) files: Vec<PathBuf>,
    /// The column that names the animal; with `none`, each file is one animal
    #[arg(long, value_name = "COLUMN")]
    pub(crate) id: Option<String>,
    /// The column of times, or those of its parts, as DATE,TIME or DATE,HOUR,MINUTE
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
    /// The coordinate system of files that state none
    #[arg(long, value_name = "EPSG:n|planar", value_parser = values::parsed::<Crs>)]
    pub(crate) crs: Option<Crs>,
    /// The projection to compute in [default: the input's if it keeps areas and distances, else
    /// equal-area on each animal]
    #[arg(long, value_name = "EPSG:n", value_parser = values::parsed::<Crs>)]
    pub(crate) project: Option<Crs>,
    /// The zone of times that state none, such as Europe/Berlin or -05:00 [default: UTC]
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    pub(crate) tz: Option<TimeZone>,
    /// The order of day and month, where the dates leave it open
    #[arg(long, value_name = "dmy|mdy|ymd")]
    pub(crate) date_order: Option<DateOrder>,
    /// Drop and count rows with a mistyped value, instead of stopping
    #[arg(long)]
    pub(crate) skip_bad_rows: bool,
    /// Use only this animal; may be repeated
    #[arg(long = "animal", value_name = "NAME", help_heading = CHOOSING)]
    pub(crate) animals: Vec<String>,
    /// Use fixes from this date or time on
    #[arg(long, value_name = "TIME", help_heading = CHOOSING)]
    pub(crate) from: Option<Moment>,
    /// Use fixes up to this date or time; a date includes its day
    #[arg(long, value_name = "TIME", help_heading = CHOOSING)]
    pub(crate) to: Option<Moment>,
    /// Drop fixes that could not be reached at this speed: m/s, or as 10km/h
    #[arg(long, value_name = "SPEED", value_parser = values::speed, help_heading = CHOOSING)]
    pub(crate) max_speed: Option<f64>,
    /// Give each animal a range for each year, month or week, each period such as 5d, or each value
    /// of a column; may be repeated
    #[arg(long, value_name = "year|month|week|PERIOD|COLUMN", help_heading = CHOOSING)]
    pub(crate) by: Vec<String>,
}

const CHOOSING: &str = "Choosing fixes";

#[derive(Debug, Args)]
#[command(next_help_heading = "Scoring")]
pub(crate) struct ScoringArgs {
    /// The level, in percent
    #[arg(long, value_name = "P", default_value = "95", value_parser = values::parsed::<Level>)]
    pub(crate) level: Level,
    /// The weight of a ragged outline against empty ground
    #[arg(long, default_value_t = Ranker::DEFAULT_LAMBDA, value_parser = values::weight, allow_negative_numbers = true)]
    pub(crate) lambda: f64,
    /// How many of the largest cut Voronoi cells count: a number, or a share of the fixes such as
    /// 1%
    #[arg(long, value_name = "N|P%", default_value_t)]
    pub(crate) top: Top,
    /// The box area B in m²; scores compare only at equal B [default: the box around the ranges;
    /// when tuning, around the untuned ones]
    #[arg(long, value_name = "M2", value_parser = values::area)]
    pub(crate) box_area: Option<f64>,
}

#[derive(Debug, Default, Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// Give every area a 95% interval; akde keeps its own, best always has them, and population
    /// weighs the animals by them
    #[arg(long, value_enum, value_name = "KIND")]
    pub(crate) interval: Option<Interval>,
    /// Write the polygons: .geojson, .gpkg, .shp or .kml
    #[arg(long, value_name = "FILE")]
    pub(crate) out: Option<PathBuf>,
    /// Write densities as GeoTIFF; if there are several, each file's name gains its animal and
    /// method
    #[arg(long, value_name = "FILE.tif")]
    pub(crate) ud: Option<PathBuf>,
    /// Write a report that works offline
    #[arg(long, value_name = "FILE.html")]
    pub(crate) report: Option<PathBuf>,
    /// Write the maps alone; for tune and validate the curves, and for population the forest plot
    #[arg(long, value_name = "FILE.svg")]
    pub(crate) plot: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Interval {
    /// From the areas fitted without each fifth of the track
    Jackknife,
}
