use homerange_geometry::{
    Alpha, AlphaHull, AlphaShape, BurgmanFox, Concave, ConeHull, Mcp, Peel, Ppa, Sausage,
};

use super::*;

fn every_range(points: &[Coord]) -> Vec<Result<HomeRange>> {
    vec![
        range(Mcp::new(), points, 95.0),
        range(Mcp::new().peel(Peel::Harmonic), points, 95.0),
        range(Mcp::new().peel(Peel::Area), points, 95.0),
        range(AlphaShape::new(), points, 95.0),
        range(AlphaHull::new(), points, 95.0),
        range(AlphaHull::new().alpha(Alpha::Spacing), points, 95.0),
        range(AlphaHull::new().path(true), points, 95.0),
        range(BurgmanFox::new(), points, 95.0),
        range(Concave::new(), points, 95.0),
        range(ConeHull::new(), points, 95.0),
        range(Sausage::new(), points, 95.0),
        range(Ppa::new(), points, 95.0),
    ]
}

fn valid_ranges(points: &[Coord]) -> Vec<HomeRange> {
    every_range(points)
        .into_iter()
        .map(Result::unwrap)
        .inspect(|range| assert_valid(range.polygons()))
        .collect()
}

#[test]
fn lattices_and_rounded_fixes_give_the_same_ranges_anywhere() {
    for points in [lattice(4), lattice(12), rounded(&scatter(1, 150))] {
        let shifted: Vec<Coord> = points
            .iter()
            .map(|&p| {
                p + Coord {
                    x: 512_345.0,
                    y: 5_012_345.0,
                }
            })
            .collect();
        for (here, there) in valid_ranges(&points).iter().zip(valid_ranges(&shifted)) {
            assert_near(there.area(), here.area(), 1e-6);
        }
    }
}

#[test]
fn a_den_gives_ranges_and_explains_a_level_within_it() {
    let mut points = scatter(2, 400);
    (0..400)
        .filter(|i| i % 4 != 0)
        .for_each(|i| points[i] = Coord { x: 400.0, y: 300.0 });
    valid_ranges(&points);
    assert!(
        range(Mcp::new().peel(Peel::Area), &points, 50.0)
            .unwrap_err()
            .to_string()
            .contains("raise the level")
    );
}

#[test]
fn a_stray_is_reported_and_sets_no_default() {
    let mut points = scatter(3, 300);
    let alpha = |points: &[Coord]| {
        AlphaShape::new()
            .fit(&track(points))
            .unwrap()
            .params()
            .number("alpha")
    };
    let without = alpha(&points);
    points.insert(150, Coord { x: 3e6, y: 0.0 });
    assert_eq!(alpha(&points), without);
    assert!(
        valid_ranges(&points)
            .iter()
            .all(|range| warns(range, WarningKind::Strays))
    );
}

#[test]
fn degenerate_tracks_give_a_valid_range_or_an_error() {
    let line: Vec<Coord> = (0..200)
        .map(|i| Coord { x: 7.0, y: 3.0 } * f64::from(i))
        .collect();
    let circle: Vec<Coord> = (0..40)
        .map(|i| Coord::from((f64::from(i * 9).to_radians()).sin_cos()) * 500.0)
        .collect();
    assert!(
        every_range(&[Coord { x: 1.0, y: 2.0 }; 9])
            .iter()
            .all(Result::is_err)
    );
    assert_eq!(
        every_range(&line).iter().flatten().count(),
        1,
        "only the sausage has a width of its own"
    );
    for points in [circle, scatter(4, 5)] {
        every_range(&points)
            .iter()
            .flatten()
            .for_each(|range| assert_valid(range.polygons()));
    }
}

#[test]
fn a_small_alpha_warns_and_a_default_that_leaves_nothing_is_raised() {
    assert!(warns(
        &range(AlphaShape::new().alpha(25.0), &scatter(5, 200), 95.0).unwrap(),
        WarningKind::Coverage
    ));
    let raised = range(AlphaShape::new(), &lattice(4), 100.0).unwrap();
    assert!(warns(&raised, WarningKind::SmallSample));
    // Every triangle of the lattice has this circumradius.
    let least = 50.0 * 2f64.sqrt();
    assert!((least..1.1 * least).contains(&raised.params().number("alpha").unwrap()));
}

#[test]
fn on_thirty_fixes_a_default_holds_most_of_them_or_says_that_it_cannot() {
    for points in (0..4).map(|seed| scatter(seed, 30)) {
        let held = |range: &HomeRange| {
            homerange_geometry::Region::new(range.polygons())
                .unwrap()
                .count_covered(&points)
        };
        let mcp = range(Mcp::new(), &points, 100.0).unwrap().area();
        let shape = range(AlphaShape::new(), &points, 100.0).unwrap();
        let hull = range(AlphaHull::new(), &points, 100.0).unwrap();
        let cone = range(ConeHull::new(), &points, 100.0).unwrap();
        assert!(held(&shape) >= 27 && !warns(&hull, WarningKind::Coverage));
        assert_eq!(held(&cone) < 27, warns(&cone, WarningKind::Coverage));
        for raised in [shape, hull, cone] {
            assert!(
                warns(&raised, WarningKind::SmallSample) && raised.area() > 0.2 * mcp,
                "{:?}: {}",
                raised.params(),
                raised.area() / mcp
            );
        }
    }
}

#[test]
fn a_range_in_shreds_along_a_closely_tracked_path_is_doubted() {
    // Thirty dens, visited one after another.
    let dens = lattice(6).into_iter().take(30).map(|den| den * 10.0);
    let points: Vec<Coord> = dens
        .zip(0..)
        .flat_map(|(den, seed)| scatter(seed, 40).into_iter().map(move |p| den + p / 50.0))
        .collect();
    let shredded = range(BurgmanFox::new(), &points, 100.0).unwrap();
    assert_eq!(shredded.patches(), 30);
    assert!(warns(&shredded, WarningKind::Assumption));
    let shuffled: Vec<Coord> = (0..1200).map(|i| points[i * 491 % 1200]).collect();
    assert!(!warns(
        &range(BurgmanFox::new(), &shuffled, 100.0).unwrap(),
        WarningKind::Assumption
    ));
}

#[test]
fn absurd_parameters_are_refused_by_name() {
    let points = scatter(6, 60);
    for value in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e-300] {
        let refusals = [
            (
                "alpha",
                range(AlphaShape::new().alpha(value), &points, 95.0),
            ),
            ("alpha", range(AlphaHull::new().alpha(value), &points, 95.0)),
            (
                "alpha",
                range(AlphaHull::new().alpha(value).path(true), &points, 95.0),
            ),
            (
                "alpha",
                range(BurgmanFox::new().alpha(value), &points, 95.0),
            ),
            (
                "fraction",
                range(Concave::new().fraction(value), &points, 95.0),
            ),
            ("angle", range(ConeHull::new().angle(value), &points, 95.0)),
            (
                "height",
                range(ConeHull::new().height(value), &points, 95.0),
            ),
            (
                "directions",
                range(ConeHull::new().directions(value as usize), &points, 95.0),
            ),
            ("r ", range(Sausage::new().r(value), &points, 95.0)),
            ("vmax", range(Ppa::new().top_speed(value), &points, 95.0)),
        ];
        for (name, refusal) in refusals {
            assert!(
                refusal.unwrap_err().to_string().contains(name),
                "{name} = {value}"
            );
        }
    }
    assert!(range(Sausage::new().r(1e300), &points, 95.0).is_err());
}

#[test]
fn the_thread_count_changes_no_bit() {
    let points = scatter(7, 500);
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| every_range(&points))
    };
    assert_eq!(on(1), on(3));
}
