use std::f64::consts::TAU;

use geo::ConvexHull;
use geo_types::{Line, LineString, Rect};
use homerange_geometry::{ConeHull, convex_hull, difference, union_convex};

use super::*;

/// Removes every empty sector by overlay: those that stand clear of all fixes, and those that slide
/// along one.
fn by_sweeping(points: &[Coord], angle: u32, height: f64, directions: u32) -> MultiPolygon {
    let mut left = MultiPolygon::from(convex_hull(points).unwrap());
    for axis in (0..directions).map(|i| TAU * f64::from(i) / f64::from(directions)) {
        let bearings = (0..=angle)
            .step_by(10)
            .map(|at| axis + (f64::from(at) - f64::from(angle) / 2.0).to_radians());
        let sector: Vec<Coord> = bearings
            .map(|at| Coord::from((at.cos(), at.sin())) * height)
            .chain([Coord::zero()])
            .collect();
        let mirrored: Vec<Vec<Coord>> = points
            .iter()
            .map(|&p| sector.iter().map(|&corner| p - corner).collect())
            .collect();
        let blocked = union_convex(&mirrored).unwrap();
        let slide = |side: Line| {
            let ends: LineString = sector
                .iter()
                .flat_map(|&corner| [side.start + corner, side.end + corner])
                .collect();
            ends.convex_hull().into_inner().0.0
        };
        let rings = blocked
            .iter()
            .flat_map(|patch| patch.interiors().iter().chain([patch.exterior()]));
        let swept = union_convex(
            &rings
                .flat_map(LineString::lines)
                .map(slide)
                .collect::<Vec<_>>(),
        )
        .unwrap();
        left = homerange_geometry::intersection(&left, &difference(&blocked, &swept).unwrap())
            .unwrap();
    }
    left
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn it_matches_sweeping_every_sector(points in clouds(), tens in 5..=18_u32, height in 250.0..900.0, directions in 4..8_u32) {
        let method = ConeHull::new().angle(f64::from(10 * tens)).height(height).directions(directions as usize);
        let want = by_sweeping(&points, 10 * tens, height, directions);
        let got = range(method, &points, 100.0).map_or(MultiPolygon::empty(), HomeRange::into_polygons);
        assert_valid(&got);
        prop_assert!((got.unsigned_area() - want.unsigned_area()).abs() < 1e-3);
    }
}

#[test]
fn a_notch_between_two_fixes_has_the_shape_of_the_sharpest_corner() {
    let hull = range(
        ConeHull::new().height(5000.0).directions(4),
        &lattice(5),
        100.0,
    )
    .unwrap();
    let square = Rect::new((100.0, 0.0), (200.0, 100.0)).to_polygon().into();
    let left = homerange_geometry::intersection(hull.polygons(), &square)
        .unwrap()
        .unsigned_area();
    // Each end of the arc cuts a triangle with base angles of 45° and 50°, and the two share a
    // right-angled one.
    let slope = 50f64.to_radians().tan();
    assert_near(1e4 - left, 1e4 * (slope / (1.0 + slope) - 0.25), 1e-9);
}

#[test]
fn thinning_a_crowd_changes_nothing() {
    let mut points = scatter(7, 2500);
    points.retain(|&p| distance(p, Coord { x: 300.0, y: 300.0 }) > 120.0);
    let got = range(
        ConeHull::new().angle(60.0).height(200.0).directions(4),
        &points,
        100.0,
    )
    .unwrap();
    let want = HomeRange::new(by_sweeping(&points, 60, 200.0, 4), Level::FULL).unwrap();
    assert_near(got.area(), want.area(), 1e-9);
    assert_near(got.perimeter(), want.perimeter(), 1e-6);
    assert_eq!(got.holes(), 1);
}

#[test]
fn it_grows_with_level_and_shrinks_with_more_directions() {
    let points = scatter(8, 300);
    let hull = |directions, percent| {
        range(
            ConeHull::new().height(220.0).directions(directions),
            &points,
            percent,
        )
        .unwrap()
        .into_polygons()
    };
    assert_within(&hull(8, 70.0), &hull(8, 100.0), 1e-9);
    assert_within(&hull(16, 100.0), &hull(8, 100.0), 1e-9);
}

#[test]
fn the_default_directions_are_within_a_hundredth_of_the_limit() {
    for (seed, count) in [(9, 120), (10, 400)] {
        let area = |method: ConeHull| {
            range(method.height(250.0), &scatter(seed, count), 100.0)
                .unwrap()
                .area()
        };
        // The excess is inversely proportional to the count of directions.
        let limit =
            2.0 * area(ConeHull::new().directions(1440)) - area(ConeHull::new().directions(720));
        assert_near(area(ConeHull::new()), limit, 0.01);
        assert!(area(ConeHull::new().directions(24)) > 1.015 * limit);
    }
}
