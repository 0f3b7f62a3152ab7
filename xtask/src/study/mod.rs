//! Studies on simulated tracks, whose true range is known, and on real ones. They print the tables of the manual.

pub(crate) mod animals;
pub(crate) mod coverage;
pub(crate) mod held_out;
pub(crate) mod index;

use homerange::analysis::{Columns, Study};
use homerange::select::{RangeOverlap, Shape};
use homerange::{HomeRange, Track};

use crate::Result;

const SIZES: [usize; 3] = [100, 1_000, 10_000];
const SHAPES: [(Shape, &str); 9] = [
    (Shape::Blob, "blob"),
    (Shape::TwoPatches, "two patches"),
    (Shape::Horseshoe, "horseshoe"),
    (Shape::Ring, "ring"),
    (Shape::Park, "park"),
    (Shape::Shore, "shore"),
    (Shape::River, "river"),
    (Shape::Den, "den"),
    (Shape::Patchy, "patchy"),
];
const AUTOCORRELATIONS: [(f64, &str); 2] = [
    (0.0, "Independent fixes"),
    (24.0 * 3600.0, "Autocorrelated fixes"),
];

/// The symmetric difference from the truth, in percent of its area.
fn wrong_ground(range: &HomeRange, truth: &HomeRange) -> Result<f64> {
    Ok(100.0 * RangeOverlap::of(range, truth)?.symmetric_difference() / truth.area())
}

/// A study of one animal.
fn study_of(track: &Track) -> Result<Study> {
    let columns = Columns::new(
        track.points().iter().map(|point| point.x),
        track.points().iter().map(|point| point.y),
    );
    Ok(Study::from_columns(
        columns
            .crs("planar".parse()?)
            .times(track.times().into_iter().flatten().copied()),
    )?)
}

fn print_header(names: &[impl std::borrow::Borrow<str>]) {
    println!(
        "| {} |\n|---|{}",
        names.join(" | "),
        "--:|".repeat(names.len() - 1)
    );
}

fn print_row(label: &str, values: &[f64]) {
    let cells: Vec<String> = values.iter().map(|value| format!("{value:.0}")).collect();
    println!("| {label} | {} |", cells.join(" | "));
}
