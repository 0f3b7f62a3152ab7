//! The files that the user may keep.

use std::error::Error;
use std::fs::{self, File};
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use homerange_analysis::internal::{features, write_csv};
use homerange_analysis::{Files, Record, Results, Spelling};
use homerange_io::Output;
use serde_json::{Value, json};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// The worker gives the page all files in this folder.
pub(crate) const FOLDER: &str = ".downloads";
const DENSITIES: &str = "densities.zip";
const NO_INPUTS: [&str; 0] = [];

type Written = Result<(), Box<dyn Error>>;

fn path(name: &str) -> PathBuf {
    Path::new(FOLDER).join(name)
}

/// The files that the analysis itself is to write.
pub(crate) fn files(wants_densities: bool) -> Files {
    match wants_densities {
        true => Files::new(NO_INPUTS).densities(path("density.tif")),
        false => Files::new(NO_INPUTS),
    }
}

/// Writes the downloads, and describes each. One that cannot be written has the reason.
pub(crate) fn write(results: &Results, wants_densities: bool, spelling: &Spelling) -> Value {
    let describe = |label: &str, name: &str, written: Written| {
        let reason = written
            .err()
            .map(|error| spelling.apply(&error.to_string()));
        let reason = reason.map(|reason| reason.replace(&format!("{FOLDER}/"), ""));
        json!({"label": label, "name": name, "reason": reason})
    };
    if wants_densities {
        return json!([describe("Densities", DENSITIES, zip("density.", DENSITIES))]);
    }
    let features = features(results);
    let polygons = |name: &str| -> Written {
        Ok(Output::for_ranges(path(name), NO_INPUTS)?.write_ranges(&features)?)
    };
    let zipped = "ranges-shapefile.zip";
    // This comes first, so that no other file's name starts as those of its parts do.
    let shapefile = polygons("ranges.shp").and_then(|()| zip("ranges.", zipped));
    json!([
        describe("GeoPackage", "ranges.gpkg", polygons("ranges.gpkg")),
        describe("Shapefile", zipped, shapefile),
        describe("GeoJSON", "ranges.geojson", polygons("ranges.geojson")),
        describe("KML", "ranges.kml", polygons("ranges.kml")),
        describe("CSV", "ranges.csv", table(results, "ranges.csv")),
        describe("Densities", DENSITIES, require_density(results)),
        describe("Report", "report.html", report(results, "report.html")),
    ])
}

fn table(results: &Results, name: &str) -> Written {
    let records: Vec<&Record> = results.records().collect();
    Ok(write_csv(&mut File::create(path(name))?, &records)?)
}

fn report(results: &Results, name: &str) -> Written {
    let report = results.report().ok_or("there is no report")?;
    Ok(fs::write(path(name), report.html())?)
}

/// The page asks for the densities when their button is pressed.
fn require_density(results: &Results) -> Written {
    Ok(files(true).check(results.task(), results.request())?)
}

/// Moves the files whose names have this start into an archive.
fn zip(start: &str, name: &str) -> Written {
    let mut parts = Vec::new();
    for entry in fs::read_dir(FOLDER)? {
        parts.push(entry?.file_name().to_string_lossy().into_owned());
    }
    parts.retain(|part| part.starts_with(start));
    parts.sort();
    if parts.is_empty() {
        return Err("no method gave such a file".into());
    }
    // In memory, since the worker's files are copied each time that they grow.
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for part in parts {
        archive.start_file(&part, SimpleFileOptions::default())?;
        archive.write_all(&fs::read(path(&part))?)?;
        fs::remove_file(path(&part))?;
    }
    Ok(fs::write(path(name), archive.finish()?.into_inner())?)
}
