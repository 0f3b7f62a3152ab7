//! Tests of the crate through its public items.

mod columns;
mod coordinates;
mod formats;
mod geotiff;
mod hostile;
mod output;
mod samples;
mod selection;
mod shapes;
mod tables;
mod times;

use geo_types::Coord;
use homerange_io::{Plane, Reader, Result, Study, format_time};

fn read(reader: &Reader, table: impl AsRef<[u8]>) -> Result<Study> {
    reader.read_from(table.as_ref(), "table.csv")
}

fn study(table: impl AsRef<[u8]>) -> Study {
    read(&Reader::new(), table).unwrap()
}

fn in_crs(crs: &str) -> Reader {
    Reader::new().crs(crs.parse().unwrap())
}

/// Each animal's id, group, count and first time; then what was dropped.
fn summary(study: &Study) -> String {
    let animals = study.animals().iter().map(|animal| {
        let group = animal
            .group()
            .map(|group| format!("/{group}"))
            .unwrap_or_default();
        let first = animal
            .first_time()
            .map(|time| format!(" {}", format_time(time)))
            .unwrap_or_default();
        format!("{}{group} {}{first}", animal.id(), animal.fixes())
    });
    let dropped = study
        .dropped()
        .map(|(reason, count)| format!("{reason} {count}"));
    animals.chain(dropped).collect::<Vec<_>>().join(", ")
}

#[track_caller]
fn assert_says<T: std::fmt::Debug>(result: Result<T>, words: &[&str]) {
    let message = result.unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

/// The plane of one fix.
fn plane_at(crs: &str, x: f64, y: f64) -> Plane {
    Plane::new(
        read(&in_crs(crs), format!("x,y\n{x},{y}\n"))
            .unwrap()
            .animals(),
    )
    .unwrap()
}

/// The first animal's positions on its own plane.
fn points(study: &Study) -> Vec<Coord> {
    let animal = &study.animals()[0];
    animal
        .track(&Plane::new([animal]).unwrap())
        .unwrap()
        .points()
        .to_vec()
}

fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(3);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}

#[test]
fn results_can_cross_threads() {
    fn check<T: Send + Sync + Clone + std::fmt::Debug>() {}
    check::<(
        Reader,
        Study,
        Plane,
        homerange_io::Shapes,
        homerange_io::GeoTiff,
        homerange_io::Output,
    )>();
    check::<(
        homerange_io::Error,
        homerange_io::Selection,
        homerange_io::Record,
    )>();
}
