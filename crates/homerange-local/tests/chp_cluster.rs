//! The characteristic hull and single linkage, against brute force and on awkward data.

use geo::{Area, Validation};
use geo_types::{Coord, Polygon};
use homerange_core::toolkit::distance;
use homerange_core::{Estimator, Fit, HomeRange, Level, Result, Track, WarningKind};
use homerange_geometry::{Triangulation, convex_hull, difference, union};
use homerange_local::{Chp, Cluster, ClusterHull, TriangleSize};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// Points that crowd toward one corner, rounded to multiples of `grain`.
fn cloud(seed: u64, count: usize, grain: f64) -> Track {
    let mut rng = Pcg64::seed_from_u64(seed);
    let mut value = || (rng.random_range(0.0..40.0_f64).powi(2) / grain).round() * grain;
    Track::new((0..count).map(|_| (value(), value()))).unwrap()
}

fn clouds() -> impl Strategy<Value = Track> {
    (
        any::<u64>(),
        25..70_usize,
        prop::sample::select(vec![1e-3, 100.0]),
    )
        .prop_map(|(seed, n, grain)| cloud(seed, n, grain))
}

fn range(method: impl Estimator, track: &Track, percent: f64) -> Result<HomeRange> {
    let range = method.fit(track)?.range(Level::percent(percent)?)?;
    assert_eq!(range.polygons().check_validation(), Ok(()));
    Ok(range)
}

fn perimeter([a, b, c]: [Coord; 3]) -> f64 {
    let mut sides = [distance(a, b), distance(b, c), distance(c, a)];
    sides.sort_by(f64::total_cmp);
    sides.iter().sum()
}

/// Kenward's steps taken one at a time, over every triple and pair. The points are sorted by x,
/// then y.
fn linked_area(points: &[Coord], needed: usize) -> f64 {
    let n = points.len();
    let mut labels: Vec<Option<usize>> = vec![None; n];
    while labels.iter().flatten().count() < needed {
        let pairs = (0..n).flat_map(|a| (a + 1..n).map(move |b| (a, b)));
        let joins = pairs.clone().filter(|&(a, b)| labels[a] != labels[b]);
        let joins = joins.map(|(a, b)| (distance(points[a], points[b]), [a, b, b]));
        let triples = pairs.flat_map(|(a, b)| (b + 1..n).map(move |c| [a, b, c]));
        let seeds = triples.filter(|triple| triple.iter().all(|&i| labels[i].is_none()));
        let seeds = seeds.map(|triple| (perimeter(triple.map(|i| points[i])) / 3.0, triple));
        let (_, members) = joins
            .chain(seeds)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap();
        let old = members.map(|i| labels[i]);
        let new = old.into_iter().flatten().next().or(Some(members[0]));
        for (i, label) in labels.iter_mut().enumerate() {
            if members.contains(&i) || (label.is_some() && old.contains(label)) {
                *label = new;
            }
        }
    }
    let cluster = |label| {
        (0..n)
            .filter(|&i| labels[i] == Some(label))
            .map(|i| points[i])
            .collect::<Vec<Coord>>()
    };
    let hulls: Vec<Polygon> = (0..n)
        .filter_map(|label| convex_hull(&cluster(label)).ok())
        .collect();
    union(&hulls).unwrap().unsigned_area()
}

fn warns(range: &HomeRange, kind: WarningKind) -> bool {
    range
        .warnings()
        .iter()
        .any(|warning| warning.kind() == kind)
}

fn area_outside(inner: &HomeRange, outer: &HomeRange) -> f64 {
    difference(inner.polygons(), outer.polygons())
        .unwrap()
        .unsigned_area()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn clusters_match_brute_force(track in clouds(), percent in 60.0..=100.0) {
        let got = range(Cluster::new(), &track, percent).unwrap();
        prop_assume!(!warns(&got, WarningKind::Resolution));
        let want = linked_area(track.points(), got.level().count_of(track.fixes()));
        prop_assert!((got.area() - want).abs() < 1e-6, "{} against {want}", got.area());
    }

    #[test]
    fn the_chp_has_the_smallest_triangles(track in clouds(), percent in 20.0..=100.0) {
        let mesh = Triangulation::of(&track).unwrap();
        for by in [TriangleSize::Perimeter, TriangleSize::Area] {
            let mut triangles: Vec<_> = mesh.triangles().zip(mesh.triangle_indices()).collect();
            triangles.sort_by_key(|&(triangle, mut corners)| {
                corners.sort_unstable();
                let size = if by == TriangleSize::Area { triangle.unsigned_area() } else { perimeter(triangle.to_array()) };
                (size.to_bits(), corners)
            });
            let got = range(Chp::new().by(by), &track, percent).unwrap();
            let want: f64 = triangles[..got.level().count_of(triangles.len())].iter().map(|pair| pair.0.unsigned_area()).sum();
            prop_assert!((got.area() - want).abs() < 1e-6);
        }
    }

    #[test]
    fn levels_nest_and_concave_outlines_lie_in_convex_ones(track in clouds(), percent in 10.0..80.0) {
        let levels = [percent, percent + 20.0];
        let chps = levels.map(|at| range(Chp::new(), &track, at).unwrap());
        let clusters = levels.map(|at| range(Cluster::new(), &track, at).unwrap());
        let concave = range(Cluster::new().hull(ClusterHull::Concave), &track, levels[1]).unwrap();
        for (inner, outer) in [(&chps[0], &chps[1]), (&clusters[0], &clusters[1]), (&concave, &clusters[1])] {
            prop_assert!(area_outside(inner, outer) < 1e-6);
        }
    }
}

fn lattice(side: u32) -> impl Iterator<Item = (f64, f64)> + Clone {
    (0..side * side).map(move |i| (f64::from(i % side * 100), f64::from(i / side * 100)))
}

fn every_range(track: &Track) -> [Result<HomeRange>; 4] {
    [
        range(Chp::new(), track, 95.0),
        range(Chp::new().by(TriangleSize::Area), track, 95.0),
        range(Cluster::new(), track, 95.0),
        range(Cluster::new().hull(ClusterHull::Concave), track, 95.0),
    ]
}

#[test]
fn a_lattice_gives_the_same_ranges_anywhere() {
    let measures = |track: Track| {
        every_range(&track).map(|range| range.map(|it| (it.area(), it.perimeter())).unwrap())
    };
    let shifted = lattice(15).map(|(x, y)| (x + 512_345.0, y + 5_012_345.0));
    assert_eq!(
        measures(Track::new(lattice(15)).unwrap()),
        measures(Track::new(shifted).unwrap())
    );
}

#[test]
fn a_den_and_a_stray_give_ranges_and_a_line_does_not() {
    let points = cloud(1, 200, 1e-3).points().to_vec();
    let with = |more: &[Coord]| Track::new([&points, more].concat()).unwrap();
    assert!(
        every_range(&with(&[points[80]; 600]))
            .iter()
            .all(Result::is_ok)
    );
    for range in every_range(&with(&[Coord { x: 3e6, y: 0.0 }])).map(Result::unwrap) {
        assert!(range.area() < 1600.0 * 1600.0 && warns(&range, WarningKind::Strays));
    }
    let line = Track::new((0..20_000).map(|i| (f64::from(7 * i), f64::from(3 * i)))).unwrap();
    assert!(every_range(&line).iter().all(|range| {
        range
            .as_ref()
            .is_err_and(|e| e.to_string().contains("collinear"))
    }));
}

#[test]
fn linking_goes_on_when_every_cluster_is_one_position() {
    let thrice = Track::new(lattice(6).cycle().take(3 * 36)).unwrap();
    let range = range(Cluster::new(), &thrice, 95.0).unwrap();
    assert_eq!(range.area(), 500.0 * 500.0);
    assert!(warns(&range, WarningKind::Resolution));
}

#[test]
fn a_level_that_falls_among_equal_links_is_reported() {
    assert!(warns(
        &range(Cluster::new(), &Track::new(lattice(12)).unwrap(), 50.0).unwrap(),
        WarningKind::Resolution
    ));
    assert!(
        range(Cluster::new(), &cloud(2, 300, 1e-3), 50.0)
            .unwrap()
            .warnings()
            .is_empty()
    );
}

#[test]
fn a_den_outside_every_outline_is_reported() {
    let track = Track::new(lattice(6).chain([(-2000.0, 0.0); 40])).unwrap();
    assert!(warns(
        &range(Cluster::new(), &track, 95.0).unwrap(),
        WarningKind::Coverage
    ));
}

#[test]
fn a_concave_cluster_follows_a_bend() {
    let track = Track::new(lattice(12).filter(|&(x, y)| x < 250.0 || y < 250.0)).unwrap();
    let area = |hull| {
        range(Cluster::new().hull(hull), &track, 100.0)
            .unwrap()
            .area()
    };
    assert_eq!(
        (area(ClusterHull::Convex), area(ClusterHull::Concave)),
        (805_000.0, 430_000.0)
    );
}

#[test]
fn a_small_concave_cluster_is_outlined_at_the_scale_of_the_whole_track() {
    let bend = || lattice(12).filter(|&(x, y)| x < 250.0 || y < 250.0);
    let track = Track::new(bend().chain(bend().map(|(x, y)| (x + 9000.0, y)))).unwrap();
    let concave = range(Cluster::new().hull(ClusterHull::Concave), &track, 100.0).unwrap();
    assert_eq!((concave.patches(), concave.area()), (2, 2.0 * 805_000.0));
}
