//! The command line.

mod groups;
mod values;

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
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

Exit status: 0 done; 1 nothing could be done; 2 wrong usage; 3 some animals or methods failed and \
                  the rest are written."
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
    /// Find the home range that best predicts fixes it has not seen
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
    /// Test methods by criteria other than R_p: held-out fixes, sample size, shape and AUC
    #[command(after_help = "\
Examples:
  homerange validate study.csv
  homerange validate study.csv -m kde -m akde --holdout random --plot growth.svg")]
    Validate(ValidateArgs),
    /// Measure how much each pair of animals' ranges overlap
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
    /// Put random points in each range, beside the fixes, for habitat selection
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
    /// Write a seeded track whose true range is known, as CSV in EPSG:32646
    #[command(after_help = "\
Examples:
  homerange simulate --shape ring --fixes 2000 --truth truth.geojson > ring.csv
  homerange simulate --autocorrelation 1d | homerange rank - --crs EPSG:32646")]
    Simulate(SimulateArgs),
    /// Write a script that completes this command in a shell
    #[command(after_help = "\
Examples:
  homerange completions bash > ~/.local/share/bash-completion/completions/homerange
  homerange completions fish > ~/.config/fish/completions/homerange.fish")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

const METHOD_HELP: &str = "A method, as NAME or NAME:KEY=VALUE,…; may be repeated. See `homerange \
                           methods` [default: mcp, locoh at k and 2k, kde with href and plugin, \
                           tlocoh and mkde; for overlap, kde; for population, akde]";

#[derive(Debug, Args)]
pub(crate) struct BestArgs {
    /// A method, as NAME or NAME:KEY=VALUE,…; may be repeated. See `homerange methods` [default:
    /// blend, akde, mixture, kde with href and plugin, locoh at k and 2k, and mcp]
    #[arg(short, long = "method", value_name = "SPEC")]
    pub(crate) methods: Vec<Method>,
    /// The level, in percent
    #[arg(long, value_name = "P", default_value = "95", value_parser = values::parsed::<Level>)]
    pub(crate) level: Level,
    #[command(flatten)]
    pub(crate) input: InputArgs,
    #[command(flatten)]
    pub(crate) output: OutputArgs,
}

#[derive(Debug, Args)]
pub(crate) struct RankArgs {
    #[arg(short, long = "method", value_name = "SPEC", help = METHOD_HELP)]
    pub(crate) methods: Vec<Method>,
    /// Also rank the polygons in a GIS file; may be repeated
    #[arg(long = "range", value_name = "NAME=FILE")]
    pub(crate) ranges: Vec<NamedFile>,
    /// Also rank KDE and LoCoH with their parameters tuned
    #[arg(long)]
    pub(crate) tune: bool,
    /// Do not test the winner on fixes it has not seen, as is done on tracks of up to 20,000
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
    #[arg(short, long = "method", value_name = "SPEC", help = METHOD_HELP)]
    pub(crate) methods: Vec<Method>,
    /// The levels, in percent
    #[arg(long = "level", value_name = "P,…", value_delimiter = ',', default_value = "95", value_parser = values::parsed::<Level>)]
    pub(crate) levels: Vec<Level>,
    #[command(flatten)]
    pub(crate) input: InputArgs,
    #[command(flatten)]
    pub(crate) output: OutputArgs,
}

#[derive(Debug, Args)]
pub(crate) struct TuneArgs {
    /// The method, as NAME or NAME:KEY=VALUE,… with the parameters that stay fixed
    #[arg(short, long, value_name = "SPEC")]
    pub(crate) method: Method,
    /// A parameter to search, with or without its range; give two to search both together [default:
    /// the method's scale]
    #[arg(long, value_name = "KEY[=LOW..HIGH]")]
    pub(crate) over: Vec<Over>,
    /// What to optimise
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
    /// The least R_p
    Rp,
    /// The greatest cross-validated log density, for locoh and tlocoh
    Cv,
    /// The least held-out score, as in `homerange best`
    Holdout,
}

#[derive(Debug, Args)]
pub(crate) struct ValidateArgs {
    /// How fixes are held out; a track without times is always split at random
    #[arg(long, value_enum, default_value_t = Holdout::Blocks)]
    pub(crate) holdout: Holdout,
    /// The seed of --holdout random
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    /// Count corridors narrower than this [default: a tenth of the fixes' mean distance from their
    /// mean]
    #[arg(long, value_name = "LENGTH", value_parser = values::length)]
    pub(crate) corridor_width: Option<f64>,
    /// The side of the cells that AUC is computed on [default: a 200th of the fixes' extent]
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
pub(crate) struct OverlapArgs {
    /// Cut each density to its own range, and scale it back to mass 1, for VI, BA, UDOI and HD
    #[arg(long)]
    pub(crate) within_ranges: bool,
    /// Cut each density to its own range and do not scale it back, for PHR too, as adehabitatHR
    /// does
    #[arg(long)]
    pub(crate) conditional: bool,
    #[command(flatten)]
    pub(crate) ranges: RangeArgs,
}

#[derive(Debug, Args)]
pub(crate) struct PopulationArgs {
    /// Give each value of this column, such as the sex, its own mean, and each pair of them a ratio
    #[arg(long, value_name = "COLUMN")]
    pub(crate) compare: Option<String>,
    /// Also estimate the range of the whole population, or of each group; --out writes it too
    #[arg(long)]
    pub(crate) pooled: bool,
    #[command(flatten)]
    pub(crate) ranges: RangeArgs,
}

#[derive(Debug, Args)]
pub(crate) struct SampleArgs {
    /// A method, as NAME or NAME:KEY=VALUE,…; may be repeated. See `homerange methods`
    #[arg(short, long = "method", value_name = "SPEC", required = true)]
    pub(crate) methods: Vec<Method>,
    /// The levels, in percent
    #[arg(long = "level", value_name = "P,…", value_delimiter = ',', default_value = "95", value_parser = values::parsed::<Level>)]
    pub(crate) levels: Vec<Level>,
    /// How many random points each range gets
    #[arg(short = 'n', long, value_name = "N", default_value_t = 1000)]
    pub(crate) points: usize,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    #[command(flatten)]
    pub(crate) input: InputArgs,
    /// Write the points to a .csv or .gpkg, and print the ranges instead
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
    /// The time in which autocorrelation falls to 1/e, such as 12h; 0 gives independent fixes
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
