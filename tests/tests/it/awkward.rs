//! Every method on tracks that trip estimators up: a valid result or a clear error, never a panic.

use std::f64::consts::TAU;

use geo::Validation;
use homerange::prelude::*;
use homerange::select::{Shape, Simulation};
use homerange::{Error, Kind, MethodInfo};
use homerange_tests::every_method;

fn hourly(points: impl Iterator<Item = (f64, f64)>) -> Track {
    let points: Vec<(f64, f64)> = points.map(|(x, y)| (5e5 + x, 5e6 + y)).collect();
    Track::timed(points.iter().copied(), (0..points.len()).map(|i| 3600.0 * i as f64)).unwrap()
}

fn wander(fixes: usize) -> impl Iterator<Item = (f64, f64)> {
    let track = Simulation::new(Shape::Blob).fixes(fixes).autocorrelation(7200.0).track().unwrap();
    (0..fixes).map(move |fix| (track.points()[fix].x - 5e5, track.points()[fix].y - 5e6))
}

fn attempt(method: &Method, track: &Track) -> Result<HomeRange, Error> {
    let range = method.fit(track)?.range(Level::default())?;
    // geo's check is quadratic in a ring's length.
    let checkable = range.polygons().iter().map(|polygon| polygon.exterior().0.len()).sum::<usize>() < 5000;
    assert!(!checkable || range.polygons().is_valid(), "{method}");
    if let Ok(ranker) = Ranker::new(track) {
        assert!(ranker.rank([&range])?.scores()[0].value().is_finite(), "{method}");
    }
    Ok(range)
}

fn all_give_results(track: &Track) {
    for method in every_method() {
        if let Err(error) = attempt(&method, track) {
            panic!("{method}: {error}");
        }
    }
}

fn each_gives_a_result_or_a_cure(track: &Track) {
    for method in every_method() {
        let message = attempt(&method, track).err().map(|error| error.to_string());
        assert!(
            message
                .as_ref()
                .is_none_or(|text| text.contains("; ") || text.contains("needed") || text.contains("must be")),
            "{method}: {message:?}"
        );
    }
}

#[test]
fn one_or_two_fixes_are_too_few() {
    for fixes in 1..=2 {
        assert!(matches!(Track::new(wander(5).take(fixes)), Err(Error::TooFewFixes { needed: 5, .. })));
    }
}

#[test]
fn five_fixes() {
    each_gives_a_result_or_a_cure(&hourly(wander(5)));
}

#[test]
fn identical_fixes() {
    let track = hourly([(0.0, 0.0); 50].into_iter());
    for method in every_method() {
        assert_eq!(attempt(&method, &track).err(), Some(Error::IdenticalFixes), "{method}");
    }
}

#[test]
fn a_line_of_twenty_thousand() {
    let track = hourly((0..20_000).map(|i| ((1.37 * f64::from(i)).round(), (0.731 * f64::from(i)).round())));
    each_gives_a_result_or_a_cure(&track);
    for method in Method::default_panel(&track) {
        assert_eq!(attempt(&method, &track).err(), Some(Error::CollinearFixes), "{method}");
    }
}

#[test]
fn a_circle() {
    let angles = (0..360).map(|i| TAU * f64::from(i) / 360.0);
    each_gives_a_result_or_a_cure(&hourly(angles.map(|angle| (1000.0 * angle.cos(), 1000.0 * angle.sin()))));
}

#[test]
fn a_lattice() {
    all_give_results(&hourly((0..900).map(|i| (100.0 * f64::from(i % 30), 100.0 * f64::from(i / 30)))));
}

#[test]
fn a_den_with_three_quarters_of_the_fixes() {
    all_give_results(&hourly(wander(250).flat_map(|away| [(120.0, -80.0), (120.0, -80.0), (120.0, -80.0), away])));
}

#[test]
fn a_stray_fix_three_thousand_kilometres_off() {
    all_give_results(&hourly(wander(500).enumerate().map(|(fix, point)| if fix == 250 { (3e6, 0.0) } else { point })));
}

#[test]
fn absurd_parameters() {
    let track = hourly(wander(40));
    for info in MethodInfo::all() {
        for key in info.keys().iter().filter(|key| key.kind().is_numeric()) {
            let values = if key.kind() == Kind::Count { ["0", "4294967295"] } else { ["1e-300", "1e300"] };
            let methods =
                values.iter().filter_map(|value| format!("{}:{}={value}", info.name(), key.name()).parse().ok());
            for method in methods {
                let area = attempt(&method, &track).map(|range| range.area());
                assert!(area.as_ref().map_or(true, |area| area.is_normal()), "{method}: {area:?}");
            }
        }
    }
}
