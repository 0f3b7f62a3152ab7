//! Map layers on their way to a plane.

use geo::{Area, Contains, Euclidean, Length, Validation};
use geo_types::Point;
use homerange_io::{Result, Shapes};

use crate::samples::sample;
use crate::{assert_says, plane_at};

fn shapes(geojson: &str) -> Result<Shapes> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, geojson).unwrap();
    Shapes::read(&file)
}

fn boxed(west: f64, south: f64, east: f64, north: f64) -> String {
    format!(
        r#"{{"type":"Polygon","coordinates":[[[{west},{south}],[{east},{south}],[{east},{north}],[{west},{north}]]]}}"#
    )
}

#[test]
fn half_the_world_is_a_usable_shore() {
    let south = shapes(&boxed(-180.0, -90.0, 180.0, 45.0)).unwrap();
    for (crs, x, y) in [
        ("EPSG:4326", 92.4, 45.0),
        ("EPSG:4326", 180.0, 45.0),
        ("EPSG:32646", 500_000.0, 4_982_950.4),
    ] {
        let plane = plane_at(crs, x, y);
        let land = south.polygons(&plane).unwrap();
        let (x, y) = if plane.crs().epsg().is_some() {
            (x, y)
        } else {
            (0.0, 0.0)
        };
        assert_eq!(land.0.len(), 1);
        assert!(
            land.contains(&Point::new(x, y - 0.5)) && !land.contains(&Point::new(x, y + 0.5)),
            "{crs}"
        );
    }
}

#[test]
fn a_cap_closes_round_the_pole() {
    let cap = shapes(&boxed(-180.0, -90.0, 180.0, -89.0))
        .unwrap()
        .polygons(&plane_at("EPSG:4326", 30.0, -88.0))
        .unwrap();
    // A degree of the meridian there is 111,694 m.
    assert!(
        (cap.unsigned_area() / (std::f64::consts::PI * 111_694_f64.powi(2)) - 1.0).abs() < 2e-4
    );
    assert!(cap.0.len() == 1 && cap.0[0].interiors().is_empty());
}

#[test]
fn shapes_across_the_date_line() {
    let plane = plane_at("EPSG:4326", 180.0, 0.0);
    let island = shapes(&boxed(179.99, 0.0, -179.99, 0.01))
        .unwrap()
        .polygons(&plane)
        .unwrap();
    assert!(island.is_valid() && (island.unsigned_area() / 2_461_814.0 - 1.0).abs() < 1e-5);
    let fence = shapes(r#"{"type":"LineString","coordinates":[[179.99,0],[-179.99,0]]}"#).unwrap();
    assert!((Euclidean.length(&fence.lines(&plane).unwrap()) - 2226.39).abs() < 0.01);
    assert!(
        fence
            .lines(&plane_at("EPSG:4326", 0.5, 0.0))
            .unwrap()
            .0
            .is_empty()
    );
}

#[test]
fn a_file_without_a_system_follows_the_fixes() {
    let metres = shapes(&boxed(450_000.0, 5e6, 451_000.0, 5.001e6)).unwrap();
    for crs in ["planar", "EPSG:32646"] {
        assert_eq!(
            metres
                .polygons(&plane_at(crs, 450_000.0, 5e6))
                .unwrap()
                .unsigned_area(),
            1e6
        );
    }
    assert_says(
        metres.polygons(&plane_at("EPSG:4326", 92.0, 45.0)),
        &["states no system"],
    );
    assert_says(
        shapes(&boxed(92.0, 45.0, 93.0, 46.0))
            .unwrap()
            .polygons(&plane_at("planar", 450_000.0, 5e6)),
        &["`crs="],
    );
    assert_says(Shapes::read(sample("points.shp")), &["no polygons"]);
}
