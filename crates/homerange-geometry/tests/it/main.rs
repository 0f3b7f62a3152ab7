//! The hulls and path shapes, against brute force, closed forms and awkward data.

mod alpha;
mod awkward;
mod cone;
mod mcp;
mod paths;
mod persistence;
mod triangulation;
mod uniform;

use geo::{Area, Validation};
use geo_types::{Coord, MultiPolygon};
use homerange_core::toolkit::distance;
use homerange_core::{Estimator, Fit, HomeRange, Level, Result, Track, WarningKind};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Points spread evenly over a square of 1,000 m.
fn scatter(seed: u64, count: usize) -> Vec<Coord> {
    let mut rng = Pcg64::seed_from_u64(seed);
    (0..count)
        .map(|_| Coord {
            x: rng.random_range(0.0..1e3),
            y: rng.random_range(0.0..1e3),
        })
        .collect()
}

/// A square lattice with 100 m between rows, row by row.
fn lattice(side: u32) -> Vec<Coord> {
    (0..side * side)
        .map(|i| {
            Coord {
                x: f64::from(i % side),
                y: f64::from(i / side),
            } * 100.0
        })
        .collect()
}

fn rounded(points: &[Coord]) -> Vec<Coord> {
    points
        .iter()
        .map(|p| {
            Coord {
                x: (p.x / 100.0).round(),
                y: (p.y / 100.0).round(),
            } * 100.0
        })
        .collect()
}

/// Scattered points, as they are or rounded, which makes them repeated, collinear and cocircular.
fn clouds() -> impl Strategy<Value = Vec<Coord>> {
    (any::<u64>(), 20..90_usize, any::<bool>()).prop_map(|(seed, count, round)| {
        if round {
            rounded(&scatter(seed, count))
        } else {
            scatter(seed, count)
        }
    })
}

/// A track with a fix every 100 s.
fn track(points: &[Coord]) -> Track {
    Track::timed(
        points.iter().copied(),
        (0..points.len()).map(|i| 100.0 * i as f64),
    )
    .unwrap()
}

fn range(method: impl Estimator, points: &[Coord], percent: f64) -> Result<HomeRange> {
    method.fit(&track(points))?.range(Level::percent(percent)?)
}

fn warns(range: &HomeRange, kind: WarningKind) -> bool {
    range
        .warnings()
        .iter()
        .any(|warning| warning.kind() == kind)
}

fn clearance(points: &[Coord], from: Coord) -> f64 {
    points
        .iter()
        .map(|&point| distance(point, from))
        .fold(f64::INFINITY, f64::min)
}

#[track_caller]
fn assert_near(got: f64, want: f64, tolerance: f64) {
    assert!(
        (got - want).abs() <= tolerance * want.abs(),
        "got {got}, wanted {want}"
    );
}

#[track_caller]
fn assert_valid(polygons: &MultiPolygon) {
    assert_eq!(polygons.check_validation(), Ok(()));
}

/// All but a `tolerance` of the area of `inner` is in `outer`.
#[track_caller]
fn assert_within(inner: &MultiPolygon, outer: &MultiPolygon, tolerance: f64) {
    let outside = homerange_geometry::difference(inner, outer)
        .unwrap()
        .unsigned_area();
    assert!(
        outside <= tolerance * inner.unsigned_area(),
        "{outside} m² lie outside"
    );
}
