//! The ground that `rank`'s winner, `best`'s winner, `blend` and `akde` get wrong, and the true
//! mass that they hold.

use homerange::analysis::{Analysis, Columns, Record, Request, Results, Study};
use homerange::geometry::Region;
use homerange::prelude::*;
use homerange::select::Simulation;
use rayon::prelude::*;

use super::{AUTOCORRELATIONS, SHAPES, SIZES, print_header, wrong_ground};
use crate::Result;

pub(crate) const SEEDS: u64 = 12;
const COLUMNS: [&str; 4] = ["R_p's pick", "`best`'s pick", "`blend`", "`akde`"];
/// The true mass in a range is its share of this many independent positions: good to 0.1 points.
const POSITIONS: usize = 50_000;

/// Wrong ground and true mass, in percent, for each of the columns.
type Figures = [[f64; 2]; COLUMNS.len()];

struct Run {
    shape: &'static str,
    kind: &'static str,
    fixes: usize,
    figures: Figures,
}

pub(crate) fn run(seeds: u64) -> Result<()> {
    crate::tools::require(seeds > 0, "the study needs at least one seed")?;
    let mut runs: Vec<Run> = Vec::new();
    for (shape, name) in SHAPES {
        let truth = Simulation::new(shape).true_range(Level::default())?;
        let positions = Simulation::new(shape).seed(0).fixes(POSITIONS).track()?;
        for (autocorrelation, kind) in AUTOCORRELATIONS {
            for fixes in SIZES {
                // Every track has its own seed, or one lucky walk would recur in every shape.
                let first = runs.len() as u64 + 1;
                let simulation = Simulation::new(shape)
                    .fixes(fixes)
                    .autocorrelation(autocorrelation);
                let run = |seed: u64| {
                    let figures =
                        measure(&simulation.clone().seed(seed).track()?, &truth, &positions)?;
                    Ok(Run {
                        shape: name,
                        kind,
                        fixes,
                        figures,
                    })
                };
                runs.extend(
                    (first..first + seeds)
                        .into_par_iter()
                        .map(run)
                        .collect::<Result<Vec<Run>>>()?,
                );
            }
        }
    }

    let print = |label: &str, wanted: &dyn Fn(&Run) -> bool| {
        let chosen: Vec<&Run> = runs.iter().filter(|run| wanted(run)).collect();
        let mean = |column: usize, figure: usize| {
            chosen
                .iter()
                .map(|run| run.figures[column][figure])
                .sum::<f64>()
                / chosen.len() as f64
        };
        let cells: Vec<String> = (0..COLUMNS.len())
            .map(|column| format!("{:.1} ({:.1}%)", mean(column, 0), mean(column, 1)))
            .collect();
        println!("| {label} | {} |", cells.join(" | "));
    };
    let is_long = |run: &Run| run.fixes > SIZES[0];
    print_header(&[&["Shape"], &COLUMNS[..]].concat());
    for (_, name) in SHAPES {
        print(name, &|run| run.shape == name && is_long(run));
    }
    print("all", &is_long);
    println!();
    print_header(&[&["Track"], &COLUMNS[..]].concat());
    for (_, kind) in AUTOCORRELATIONS {
        for fixes in SIZES {
            print(&format!("{fixes} {}", kind.to_lowercase()), &|run| {
                run.kind == kind && run.fixes == fixes
            });
        }
    }
    Ok(())
}

fn measure(track: &Track, truth: &HomeRange, positions: &Track) -> Result<Figures> {
    let columns = Columns::new(
        track.points().iter().map(|point| point.x),
        track.points().iter().map(|point| point.y),
    );
    let study = Study::from_columns(columns.times(track.times().into_iter().flatten().copied()))?;
    let (analysis, request) = (
        Analysis::new(&study),
        Request::new().polygons(true).check_winner(false),
    );
    let (ranked, best) = (analysis.rank(&request)?, analysis.best(&request)?);
    let figures = |results: &Results, spec: Option<&str>| -> Result<[f64; 2]> {
        let record = results
            .records()
            .find(|record| spec.is_none_or(|spec| record.spec() == spec));
        let (range, _) = record
            .and_then(Record::range)
            .ok_or("a method gave no range")?;
        let held = Region::new(range.polygons())?.count_covered(positions.points());
        Ok([
            wrong_ground(range, truth)?,
            100.0 * held as f64 / positions.fixes() as f64,
        ])
    };
    Ok([
        figures(&ranked, None)?,
        figures(&best, None)?,
        figures(&best, Some("blend"))?,
        figures(&best, Some("akde"))?,
    ])
}
