//! What differs between systems: wildcards, paths, time zones and files that are held open.

use serde_json::Value;

use crate::{Folder, assert_near, number, repository};

fn ids(results: &[Value]) -> Vec<&str> {
    let ids = results.iter().map(|result| result["id"].as_str().unwrap());
    ids.collect()
}

#[test]
fn wildcards_need_no_shell() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("Bären[2020]")).unwrap();
    for (name, id) in [("a1.csv", "A"), ("b22.csv", "B"), ("c3.txt", "C")] {
        folder.animals(&format!("Bären[2020]/{name}"), &[(id, 50)]);
    }
    folder.write("Bären[2020]/~$a1.csv", [0; 165]);
    folder.write("Bären[2020]/._a1.csv", [0; 82]);
    let whole_path = folder.path("Bären[2020]").join("*.csv");
    for (pattern, wanted) in [
        ("Bären[2020]/*.csv", &["A", "B"][..]),
        (whole_path.to_str().unwrap(), &["A", "B"]),
        ("B*/??.**", &["A", "C"]),
    ] {
        let results = folder.results(&format!("estimate {pattern} -m mcp"));
        assert_eq!(ids(&results), wanted, "{pattern}");
    }
    let (_, error) = folder.run("estimate wolf.csv *.gpx -m mcp", 1);
    assert!(error.contains("no file matches *.gpx"), "{error}");
    let (_, error) = folder.run("sample w*.csv -m mcp --out wolf.csv", 1);
    assert!(error.contains("would overwrite the input"), "{error}");
}

/// On Windows, a whole path has a drive letter, a colon and backslashes.
#[test]
fn specs_and_flags_take_whole_paths_with_accents() {
    let folder = Folder::new();
    let place = folder.path("Données,été_地図");
    std::fs::create_dir(&place).unwrap();
    let released = repository("tests/data/released");
    for (from, to) in [
        ("inputs/pair.csv", "pair.csv"),
        ("inputs/sea.geojson", "Méditerranée.geojson"),
        ("a857ff9/files/density.tif", "forêt.tif"),
    ] {
        std::fs::copy(released.join(from), place.join(to)).unwrap();
    }
    let line = "estimate @pair.csv --crs EPSG:32646 --animal Ada --out @aires.gpkg --ud @ud.tif \
                -m kde:barrier=@Méditerranée.geojson,h=600 -m synoptic:habitat=@forêt.tif";
    let prefix = format!("{}{}", place.display(), std::path::MAIN_SEPARATOR);
    let whole = folder.results(&line.replace('@', &prefix));
    let relative = folder.results(&line.replace('@', "Données,été_地図/"));
    assert_eq!(whole.len(), 2);
    for (whole, relative) in whole.iter().zip(&relative) {
        assert_eq!(whole["area_m2"], relative["area_m2"]);
    }
    assert!(whole[0]["method"].as_str().unwrap().contains(&prefix));

    let line = "estimate wolf.csv --crs EPSG:32646 -m mcp --out @aire.shp";
    let written = folder.results(&line.replace('@', &prefix));
    let line = "rank wolf.csv --crs EPSG:32646 -m normal --range été=@aire.shp";
    let ranked = folder.results(&line.replace('@', &prefix));
    let read = ranked.iter().find(|result| result["method"] == "été");
    assert_near(
        &read.unwrap()["area_m2"],
        number(&written[0]["area_m2"]),
        1e-9,
    );

    let (out, error) = folder.run(
        &format!("estimate wolf.csv -m kde:barrier={prefix}no.shp"),
        1,
    );
    assert!(
        (out + &error).contains(&format!("{prefix}no.shp")),
        "{error}"
    );
}

/// Windows has no database of zones, so the command must bring its own.
#[test]
fn a_named_time_zone_has_its_summer_time() {
    let folder = Folder::new();
    let rows = "2021-01-15 12:00,0,0\n2021-03-15 12:00,900,0\n2021-07-15 12:00,0,900\n";
    folder.write("local.csv", format!("time,x,y\n{rows}"));
    let (out, _) = folder.run("inspect local.csv --tz America/Anchorage --format json", 0);
    assert!(out.contains("2021-01-15T21:00:00Z") && out.contains("2021-07-15T20:00:00Z"));
}

/// The conversion's last digits depend on the maths library.
#[test]
fn the_same_fixes_in_two_coordinate_systems_count_once() {
    let folder = Folder::new();
    for name in ["points.gpkg", "track.gpx"] {
        std::fs::copy(
            repository("tests/data/inputs").join(name),
            folder.path(name),
        )
        .unwrap();
    }
    let both = &folder.results("estimate points.gpkg track.gpx -m mcp")[0];
    let one = &folder.results("estimate track.gpx -m mcp")[0];
    assert_eq!(both["fixes"], 40);
    assert_near(&both["area_m2"], number(&one["area_m2"]), 1e-9);
}

#[cfg(windows)]
mod windows {
    use std::fs::File;
    use std::os::windows::fs::OpenOptionsExt;

    use homerange::io::Output;

    use super::*;

    /// What a program lets others do with a file that it holds: Excel lets them read, and GDAL also
    /// write.
    const SHARE_NOTHING: u32 = 0;
    const SHARE_READ: u32 = 1;
    const SHARE_READ_WRITE: u32 = 3;

    fn hold(folder: &Folder, name: &str, share: u32) -> File {
        let mut options = File::options();
        let options = options.read(true).write(true).share_mode(share);
        options.open(folder.path(name)).unwrap()
    }

    fn contents(folder: &Folder) -> Vec<(String, Vec<u8>)> {
        let read = |name: String| (name.clone(), std::fs::read(folder.path(&name)).unwrap());
        folder.names().into_iter().map(read).collect()
    }

    #[test]
    fn wildcards_ignore_letter_case() {
        let results = Folder::new().results("estimate .\\W*.CSV -m mcp");
        assert_eq!(ids(&results), ["sim"]);
    }

    #[test]
    fn an_output_that_is_held_open_is_refused_before_any_work() {
        for (line, held, share) in [
            ("estimate wolf.csv --out r.gpkg", "r.gpkg", SHARE_READ_WRITE),
            ("estimate wolf.csv --out r.shp", "r.dbf", SHARE_READ),
            ("sample wolf.csv --out r.csv", "r.csv", SHARE_READ),
        ] {
            let folder = Folder::new();
            folder.run(&format!("{line} -m mcp"), 0);
            let before = contents(&folder);
            let file = hold(&folder, held, share);
            let (out, error) = folder.run(&format!("{line} -m normal"), 1);
            let cause = format!("{held} is open in another program");
            assert!(out.is_empty() && error.contains(&cause), "{error}");
            drop(file);
            assert!(contents(&folder) == before, "{line}");
            folder.run(&format!("{line} -m normal"), 0);
        }
    }

    #[test]
    fn a_shapefile_stays_whole_if_a_part_is_opened_during_the_work() {
        for held in ["r.dbf", "r.qix"] {
            let folder = Folder::new();
            folder.run("estimate wolf.csv -m mcp --out r.shp", 0);
            folder.write("r.qix", "an index");
            let before = contents(&folder);
            let output = Output::for_ranges(folder.path("r.shp"), ["wolf.csv"]).unwrap();
            let file = hold(&folder, held, SHARE_READ);
            let error = output.write_ranges(&[]).unwrap_err().to_string();
            assert!(error.contains(&format!("{held} is open")), "{error}");
            drop(file);
            assert!(contents(&folder) == before, "{held}");
        }
    }

    #[test]
    fn an_input_that_is_held_open_is_read_unless_it_is_locked() {
        let folder = Folder::new();
        let file = hold(&folder, "wolf.csv", SHARE_READ);
        folder.run("estimate wolf.csv -m mcp", 0);
        drop(file);
        let _file = hold(&folder, "wolf.csv", SHARE_NOTHING);
        let (_, error) = folder.run("estimate wolf.csv -m mcp", 1);
        assert!(
            error.contains("open in another program; close it"),
            "{error}"
        );
    }
}
