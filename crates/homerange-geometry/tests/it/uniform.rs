use geo_types::{Polygon, Rect};
use homerange_geometry::{AlphaShape, Region, intersection, uniform_points};

use super::*;

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn random_points_fall_inside_and_by_area(points in clouds(), seed in any::<u64>(), (east, north) in (200.0..800.0, 200.0..800.0)) {
        let shape = range(AlphaShape::new().alpha(130.0), &points, 100.0).unwrap().into_polygons();
        let drawn = uniform_points(&shape, 20_000, seed).unwrap();
        prop_assert_eq!(Region::new(&shape).unwrap().count_covered(&drawn), 20_000);
        prop_assert_eq!(&uniform_points(&shape, 50, seed).unwrap()[..], &drawn[..50]);
        let corner = Rect::new((0.0, 0.0), (east, north)).to_polygon().into();
        let wanted = intersection(&shape, &corner).unwrap().unsigned_area() / shape.unsigned_area();
        let found = drawn.iter().filter(|p| p.x < east && p.y < north).count() as f64 / 2e4;
        prop_assert!((found - wanted).abs() < 0.014, "{found} against {wanted}");
    }
}

#[test]
fn a_sliver_is_filled_evenly_and_nothing_is_refused() {
    let sliver = Polygon::new(
        vec![(0.0, 0.0), (1e6, 1e6), (1e6 + 0.01, 1e6)].into(),
        Vec::new(),
    );
    let drawn = uniform_points(&sliver.into(), 40_000, 1).unwrap();
    assert_near(drawn.iter().filter(|p| p.y < 5e5).count() as f64, 1e4, 0.03);
    assert!(uniform_points(&MultiPolygon::empty(), 1, 1).is_err());
}
