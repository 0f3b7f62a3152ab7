//! The command line.

mod groups;
mod values;
mod wildcards;

use std::path::PathBuf;

use clap::builder::StyledStr;
use clap::{Arg, Args, Parser, Subcommand, ValueEnum};
use homerange::analysis::Over;
use homerange::{Level, Method};

pub(crate) use groups::{InputArgs, Interval, OutputArgs, ScoringArgs};
pub(crate) use values::NamedFile;

/// Estimate animal home ranges from tracking files, and tell which estimate fits best
#[derive(Debug, Parser)]
#[command(
    name = "homerange",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  homerange best study.csv                         find the best range for each animal
  homerange rank study.csv                         rank seven ranges by the index R_p
  homerange estimate study.csv -m akde --out ranges.gpkg
  homerange inspect study.csv                      see how a file is read
  homerange methods kde                            see a method's parameters

Exit status:
  0  done
  1  nothing could be done
  2  the command line is wrong
  3  some animals or methods failed; the other results were written"
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// How results are printed on standard output
    #[arg(long, global = true, value_enum, default_value_t = Format::Table, help_heading = "Output")]
    pub(crate) format: Format,
    /// How many threads to use; the results do not depend on it [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Output")]
    pub(crate) threads: Option<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Table,
    Csv,
    Json,
}

#[derive(Debug, Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    /// Find the method that best predicts fixes that were left out of the fit
    #[command(after_help = "\
Examples:
  homerange best study.csv
  homerange best study.csv --report study.html --out ranges.gpkg
  homerange best study.csv -m blend -m akde -m kde:barrier=lake.shp --level 50")]
    Best(BestArgs),
    /// Rank home ranges by the selection index R_p, best first
    #[command(after_help = "\
Examples:
  homerange rank study.csv
  homerange rank study.csv --tune --report study.html
  homerange rank study.csv -m akde -m locoh:k=30 --range published=old.shp")]
    Rank(RankArgs),
    /// Estimate home ranges at one or more levels
    #[command(after_help = "\
Examples:
  homerange estimate study.csv -m akde --level 95,50 --out ranges.gpkg
  homerange estimate utm.csv --crs EPSG:32633 -m kde:h=250 --ud density.tif
  homerange estimate study.csv -m mcp --by year --format csv")]
    Estimate(RangeArgs),
    /// Find the parameters that give a method its best range
    #[command(after_help = "\
Examples:
  homerange tune study.csv -m locoh --plot curve.svg
  homerange tune study.csv -m tlocoh --over k=10..80 --over s=0..0.1
  homerange tune study.csv -m kde --criterion holdout")]
    Tune(TuneArgs),
    /// Test methods by left-out fixes, sample size, shape and AUC
    #[command(after_help = "\
Examples:
  homerange validate study.csv
  homerange validate study.csv -m kde -m akde --holdout random --plot growth.svg")]
    Validate(ValidateArgs),
    /// Measure how much the ranges of each pair of animals overlap
    #[command(after_help = "\
Examples:
  homerange overlap study.csv
  homerange overlap study.csv -m akde --level 50 --format csv")]
    Overlap(OverlapArgs),
    /// Estimate the mean home range of the animals, and compare groups of them
    #[command(after_help = "\
Examples:
  homerange population study.csv
  homerange population study.csv --compare sex --report herd.html
  homerange population study.csv -m akde:fit=phreml,weights=true --pooled --out ranges.gpkg")]
    Population(PopulationArgs),
    /// List the fixes and random points in each range, to study habitat selection
    #[command(after_help = "\
Examples:
  homerange sample study.csv -m mcp --level 100 -n 5000 > points.csv
  homerange sample study.csv -m akde --out points.gpkg")]
    Sample(SampleArgs),
    /// Show how files are read: columns, coordinate system, dropped rows and each animal's sampling
    #[command(after_help = "\
Examples:
  homerange inspect study.csv
  homerange inspect collars/*.csv --tz Europe/Berlin --max-speed 10km/h")]
    Inspect(InputArgs),
    /// List the methods, or one method's parameters and defaults
    #[command(after_help = "\
Examples:
  homerange methods
  homerange methods tlocoh")]
    Methods {
        /// A method's name
        name: Option<String>,
    },
    /// Simulate a track whose true range is known, as CSV in EPSG:32646
    #[command(after_help = "\
Examples:
  homerange simulate --shape ring --fixes 2000 --truth truth.geojson > ring.csv
  homerange simulate --autocorrelation 1d | homerange rank - --crs EPSG:32646")]
    Simulate(SimulateArgs),
    /// Write a script that lets a shell complete this command with the Tab key
    #[command(after_help = "\
Examples:
  homerange completions bash > ~/.local/share/bash-completion/completions/homerange
  homerange completions fish > ~/.config/fish/completions/homerange.fish")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// The help of `--method`, for a command with these default methods.
fn method_help(defaults: &str) -> String {
    format!(
        "A method, written as NAME or NAME:KEY=VALUE,…; may be repeated. `homerange methods` lists \
         them [default: {defaults}]"
    )
}

const DEFAULT_PANEL: &str = "mcp, locoh with two values of k, kde:h=href and kde:h=plugin; also \
                             tlocoh and mkde if the fixes have times";
const HELD_OUT_PANEL: &str = "blend, mixture:search=quick, kde:h=href, kde:h=plugin, locoh with \
                              two values of k, and mcp; also akde if the fixes have times";

/// Gives a shared flag the help that is true for one command.
fn help(text: impl Into<StyledStr>) -> impl FnOnce(Arg) -> Arg {
    |arg| arg.help(text.into()).long_help(None)
}

#[derive(Debug, Args)]
#[command(mut_arg(
    "interval",
    help("Has no effect here, since every area gets a 95% interval")
))]
pub(crate) struct BestArgs {
    #[arg(short, long = "method", value_name = "SPEC", help = method_help(HELD_OUT_PANEL))]
    pub(crate) methods: Vec<Method>,
    /// The level: the percentage of the animal's use that the range holds
    #[arg(long, value_name = "P", default_value = "95", value_parser = values::parsed::<Level>)]
    pub(crate) level: Level,
    #[command(flatten)]
    pub(crate) input: InputArgs,
    #[command(flatten)]
    pub(crate) output: OutputArgs,
}

#[derive(Debug, Args)]
pub(crate) struct RankArgs {
    #[arg(short, long = "method", value_name = "SPEC", help = method_help(DEFAULT_PANEL))]
    pub(crate) methods: Vec<Method>,
    /// Also rank the polygons in a GIS file; may be repeated
    #[arg(long = "range", value_name = "NAME=FILE")]
    pub(crate) ranges: Vec<NamedFile>,
    /// Also rank KDE and LoCoH with their parameters tuned
    #[arg(long)]
    pub(crate) tune: bool,
    /// Do not test the winner on left-out fixes. By default it is tested if the track has at most
    /// 20,000 fixes
    #[arg(long)]
    pub(crate) no_check: bool,
    #[command(flatten)]
    pub(crate) scoring: ScoringArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
    #[command(flatten)]
    pub(crate) output: OutputArgs,
}

#[derive(Debug, Args)]
pub(crate) struct RangeArgs {
    #[arg(short, long = "method", value_name = "SPEC", help = method_help(DEFAULT_PANEL))]
    pub(crate) methods: Vec<Method>,
    /// One or more levels: the percentage of the animal's use that a range holds
    #[arg(long = "level", value_name = "P,…", value_delimiter = ',', default_value = "95", value_parser = values::parsed::<Level>)]
    pub(crate) levels: Vec<Level>,
    #[command(flatten)]
    pub(crate) input: InputArgs,
    #[command(flatten)]
    pub(crate) output: OutputArgs,
}

#[derive(Debug, Args)]
#[command(mut_arg(
    "plot",
    help("Write a chart of the score against each searched parameter")
))]
#[command(mut_arg(
    "box_area",
    help(
        "The area B in m², by which R_p divides the empty ground. Scores can be compared only if B \
     is the same [default: the box around the ranges of the default methods of `homerange \
     rank`]"
    )
))]
pub(crate) struct TuneArgs {
    /// The method, written as NAME or NAME:KEY=VALUE,…; parameters given here stay fixed unless
    /// they are searched
    #[arg(short, long, value_name = "SPEC")]
    pub(crate) method: Method,
    /// A parameter to search, and optionally its lowest and highest value. Give it twice to search
    /// two together [default: the main parameter, such as h for kde or k for locoh]
    #[arg(long, value_name = "KEY[=LOW..HIGH]")]
    pub(crate) over: Vec<Over>,
    /// How the best value is chosen
    #[arg(long, value_enum, default_value_t = Criterion::Rp)]
    pub(crate) criterion: Criterion,
    #[command(flatten)]
    pub(crate) scoring: ScoringArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
    #[command(flatten)]
    pub(crate) output: OutputArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Criterion {
    /// The lowest R_p
    Rp,
    /// The highest cross-validated log density; only for locoh and tlocoh
    Cv,
    /// The lowest score on left-out fixes, as in `homerange best`
    Holdout,
}

#[derive(Debug, Args)]
#[command(mut_arg("plot", help("Write a chart of the area against the number of fixes")))]
pub(crate) struct ValidateArgs {
    /// How fixes are chosen to be left out; a track without times is always split at random
    #[arg(long, value_enum, default_value_t = Holdout::Blocks)]
    pub(crate) holdout: Holdout,
    /// The seed of the random numbers for --holdout random
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    /// Count parts of a range that are narrower than this as corridors [default: a tenth of the
    /// mean distance of the fixes from their centre]
    #[arg(long, value_name = "LENGTH", value_parser = values::length)]
    pub(crate) corridor_width: Option<f64>,
    /// The cell size of the grid on which AUC is computed [default: 1/200 of the extent of the
    /// fixes]
    #[arg(long, value_name = "LENGTH", value_parser = values::length)]
    pub(crate) auc_cell: Option<f64>,
    #[command(flatten)]
    pub(crate) ranges: RangeArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Holdout {
    /// In blocks of time
    Blocks,
    /// At random
    Random,
}

#[derive(Debug, Args)]
#[command(mut_arg("methods", help(method_help("kde"))))]
#[command(mut_arg(
    "project",
    help(
        "The projection to compute in [default: that of the input, if it keeps areas and distances; \
     otherwise one equal-area projection for all animals]"
    )
))]
pub(crate) struct OverlapArgs {
    /// Use only the part of each density that is inside its range, rescaled to sum to 1. This
    /// changes VI, BA, UDOI and HD
    #[arg(long)]
    pub(crate) within_ranges: bool,
    /// Use only the part of each density that is inside its range, without rescaling, as
    /// adehabitatHR does. This changes PHR, VI, BA, UDOI and HD
    #[arg(long)]
    pub(crate) conditional: bool,
    #[command(flatten)]
    pub(crate) ranges: RangeArgs,
}

#[derive(Debug, Args)]
#[command(mut_arg("methods", help(method_help("akde"))))]
#[command(mut_arg(
    "interval",
    help(
        "Give every area a 95% interval, and give more weight to animals with narrower intervals; \
     akde keeps its own"
    )
))]
#[command(mut_arg(
    "plot",
    help("Write a forest plot of the animals' areas and their means")
))]
pub(crate) struct PopulationArgs {
    /// Group the animals by this column, such as their sex. Each group gets a mean area, and each
    /// pair of groups gets the ratio of their means
    #[arg(long, value_name = "COLUMN")]
    pub(crate) compare: Option<String>,
    /// Also estimate one range for the whole population, or for each group. This needs akde, and
    /// computes all animals in one projection; --out writes these ranges too
    #[arg(long)]
    pub(crate) pooled: bool,
    #[command(flatten)]
    pub(crate) ranges: RangeArgs,
}

#[derive(Debug, Args)]
pub(crate) struct SampleArgs {
    /// A method, written as NAME or NAME:KEY=VALUE,…; may be repeated. `homerange methods` lists
    /// them
    #[arg(short, long = "method", value_name = "SPEC", required = true)]
    pub(crate) methods: Vec<Method>,
    /// One or more levels: the percentage of the animal's use that a range holds
    #[arg(long = "level", value_name = "P,…", value_delimiter = ',', default_value = "95", value_parser = values::parsed::<Level>)]
    pub(crate) levels: Vec<Level>,
    /// How many random points each range gets
    #[arg(short = 'n', long, value_name = "N", default_value_t = 1000)]
    pub(crate) points: usize,
    /// A GeoTIFF, whose value at each point becomes a column; may be repeated
    #[arg(long = "raster", value_name = "FILE")]
    pub(crate) rasters: Vec<String>,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    #[command(flatten)]
    pub(crate) input: InputArgs,
    /// Write the points to a .csv or .gpkg file, and print a table of the ranges in their place
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(crate) out: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct SimulateArgs {
    /// The shape of the true range
    #[arg(long, value_enum, default_value_t = Shape::Blob)]
    pub(crate) shape: Shape,
    /// The number of fixes, one each hour
    #[arg(short = 'n', long, value_name = "N", default_value_t = 1000)]
    pub(crate) fixes: usize,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    /// How long positions stay correlated, such as 12h: the time in which the correlation falls to
    /// 1/e. With 0, the fixes are independent
    #[arg(long, value_name = "DURATION", default_value = "0", value_parser = values::duration)]
    pub(crate) autocorrelation: f64,
    /// The level of the true range, in percent
    #[arg(long, value_name = "P", default_value = "95", value_parser = values::parsed::<Level>)]
    pub(crate) level: Level,
    /// Write the true range: .geojson, .gpkg, .shp or .kml
    #[arg(long, value_name = "FILE")]
    pub(crate) truth: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Shape {
    Blob,
    TwoPatches,
    Horseshoe,
    Ring,
    Park,
    Shore,
    River,
    Den,
    Patchy,
}
