//! Coordinate systems by code and in every kind of WKT, and maps that distort.

use homerange_io::{Crs, Plane};

use crate::{in_crs, plane_at, read};

/// How many metres from a longitude and latitude a position of a system lands.
fn off(crs: &str, (x, y): (f64, f64), (lon, lat): (f64, f64)) -> f64 {
    let plane = plane_at(crs, x, y);
    let place = plane.to_lon_lat(plane.place((x, y)).unwrap()).unwrap();
    111_200.0 * ((place.x - lon) * lat.to_radians().cos()).hypot(place.y - lat)
}

/// Each line has a system, a position in it, and the longitude and latitude that PROJ 9.5.1 gives.
const PLACES: &str = include_str!("../../../../tests/data/reference/systems.tsv");

#[test]
fn positions_land_where_proj_puts_them() {
    for line in PLACES.lines() {
        let (crs, numbers) = line.split_once('\t').unwrap();
        let numbers: Vec<f64> = numbers
            .split('\t')
            .map(|number| number.parse().unwrap())
            .collect();
        let off = off(crs, (numbers[0], numbers[1]), (numbers[2], numbers[3]));
        assert!(off < 10.0, "{crs} is {off} m off");
    }
}

#[test]
fn codes_are_written_as_they_are_read() {
    for (text, written) in [
        ("esri:102003", "ESRI:102003"),
        ("EPSG:102003", "ESRI:102003"),
        ("9473", "EPSG:9473"),
        ("EPSG:9518", "EPSG:4326"),
    ] {
        assert_eq!(text.parse::<Crs>().unwrap().to_string(), written);
    }
}

#[test]
fn a_map_must_keep_distances_in_every_direction() {
    for (crs, lon, lat, is_kept) in [
        ("EPSG:6933", 25.0, 68.0, false),
        ("EPSG:6933", 25.0, 30.0, true),
        ("+proj=sinu +R=6371007.181", -150.0, 64.0, false),
        ("ESRI:54009", 25.0, 0.0, false),
        ("EPSG:3035", 25.0, 68.0, true),
        ("EPSG:5070", -120.0, 48.5, true),
    ] {
        let fix = read(&in_crs("EPSG:4326"), format!("x,y\n{lon},{lat}\n")).unwrap();
        let chosen = Plane::projected(fix.animals(), &crs.parse().unwrap()).unwrap();
        assert_eq!(chosen.warnings().is_empty(), is_kept, "{crs}");
        let place = chosen.place((lon, lat)).unwrap();
        let own = plane_at(crs, place.x, place.y);
        assert_eq!(own.crs() == own.input_crs(), is_kept, "{own}");
    }
    // At 60°, a cylinder that is true at the equator doubles lengths from west to east.
    let fix = read(&in_crs("EPSG:4326"), "x,y\n0,60\n").unwrap();
    let cylinder =
        Plane::projected(fix.animals(), &"+proj=cea +datum=WGS84".parse().unwrap()).unwrap();
    assert!(
        cylinder.warnings()[0]
            .message()
            .contains("distances here by 99%"),
        "{:?}",
        cylinder.warnings()
    );
}
