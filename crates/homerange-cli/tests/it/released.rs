//! The promises: what a release printed is still printed, and what it wrote still opens.

use std::path::{Path, PathBuf};
use std::process::Command;

use homerange::analysis::{Member, Population, Results, Table, WarningKind};
use homerange::io::{GeoTiff, Plane, Reader};
use serde_json::Value;

use crate::{BINARY, assert_near, number, repository};

/// Optimisers' last digits differ from one maths library to the next.
const TOLERANCE: f64 = 1e-5;

/// A result that was wrong, which the upgrade notes list: a part of the command, the methods that
/// were corrected, and the keys that this moves for the others.
type Correction = (
    &'static str,
    &'static [&'static str],
    &'static [&'static str],
);

const IN_TWO_SYSTEMS: Correction = ("points.gpkg ../inputs/track.gpx", &["mcp"], &["dropped"]);

const WRONG_IN_A857FF9: [Correction; 7] = [
    IN_TWO_SYSTEMS,
    ("-m tlocoh:sort=visits", &["tlocoh:sort=visits"], &[]),
    ("-m cone-hull", &["cone-hull"], &[]),
    (
        "rank ../../../examples/wolfsim.csv --crs EPSG:32646",
        &["mkde"],
        &["rank", "box_area_m2", "excess", "score"],
    ),
    ("--top 5% --box-area 3e8", &["mkde"], &["rank"]),
    (
        "-m locoh --over k=10..14",
        &[],
        &["box_area_m2", "excess", "score"],
    ),
    (
        "-m tlocoh --over k=10..12",
        &[],
        &["box_area_m2", "excess", "score"],
    ),
];

/// The price of ground is `blend`'s, so the scores and the order of all methods follow it. So does
/// the warning that only the winner gets.
const BY_THE_PRICE: &[&str] = &[
    "rank",
    "held_out_score",
    "held_out_score_se",
    "price_per_m2",
    "differs_from_best",
    "warnings",
];
const WRONG_IN_06C44B7: [Correction; 4] = [
    IN_TWO_SYSTEMS,
    ("-m mechanistic", &["mechanistic"], &[]),
    ("best ", &["blend", "mixture"], BY_THE_PRICE),
    ("--criterion holdout", &[], BY_THE_PRICE),
];

/// The specs that give a release's numbers today, where its own give corrected ones.
const RESPELLED: [(&str, &str); 3] = [
    ("blend", "blend:detail=finest"),
    (
        "blend:barrier=inputs/sea.geojson",
        "blend:barrier=inputs/sea.geojson,detail=finest",
    ),
    ("blend:cell=50", "blend:cell=50,detail=finest"),
];

fn respelled(word: &str) -> &str {
    RESPELLED
        .iter()
        .find(|pair| pair.0 == word)
        .map_or(word, |pair| pair.1)
}

/// Blanks the values that have been corrected, and keeps their keys.
fn blank_corrected(release: &Path, command: &str, json: &mut Value) {
    let corrections: &[Correction] = match release.file_name().unwrap().to_str().unwrap() {
        "a857ff9" => &WRONG_IN_A857FF9,
        "06c44b7" => &WRONG_IN_06C44B7,
        _ => &[],
    };
    let Some((_, methods, keys)) = corrections.iter().find(|(part, ..)| command.contains(part))
    else {
        return;
    };
    if keys.contains(&"dropped") {
        json["input"]["dropped"] = Value::Null;
    }
    let results = json["results"].as_array_mut().unwrap();
    // This has taken the place of `mixture` among the default methods of `best`.
    for result in results.iter_mut() {
        if result["method"] == "mixture:search=quick" {
            result["method"] = "mixture".into();
        }
    }
    results.sort_by_key(|result| {
        ["id", "method", "tuned"].map(|key| result.get(key).map(Value::to_string))
    });
    for result in results {
        let is_corrected = methods.contains(&result["method"].as_str().unwrap());
        // Only the winner has this key, so it moves with the order.
        result.as_object_mut().unwrap().remove("verdict");
        for (key, value) in result.as_object_mut().unwrap() {
            if is_corrected && key != "method" || keys.contains(&key.as_str()) {
                *value = Value::Null;
            }
        }
    }
}

fn folder() -> PathBuf {
    repository("tests/data/released")
}

fn releases() -> Vec<PathBuf> {
    let folders = std::fs::read_dir(folder())
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let releases: Vec<PathBuf> = folders
        .filter(|path| path.join("printed.jsonl").exists())
        .collect();
    assert!(!releases.is_empty());
    releases
}

fn run(command: &str) -> (Option<i32>, Value) {
    let mut process = Command::new(BINARY);
    let done = process
        .args(command.split_whitespace())
        .args(["--format", "json"])
        .current_dir(folder())
        .output()
        .unwrap();
    (
        done.status.code(),
        if done.stdout.is_empty() {
            Value::Null
        } else {
            serde_json::from_slice(&done.stdout).unwrap()
        },
    )
}

/// The places where `now` breaks with `then`. Keys and warnings may be added, and messages
/// reworded.
fn differences(place: &str, then: &Value, now: &Value) -> Vec<String> {
    let is = |key: &str| place.ends_with(key);
    let same = match (then, now) {
        (Value::String(_), Value::String(_)) if is(".version") || is(".error") => true,
        (Value::Array(then), Value::Array(now)) if is(".warnings") || is(".notes") => {
            now.len() >= then.len()
        }
        (Value::Array(then), Value::Array(now)) if then.len() == now.len() => {
            let each = then.iter().zip(now).enumerate();
            return each
                .flat_map(|(index, (then, now))| {
                    differences(&format!("{place}[{index}]"), then, now)
                })
                .collect();
        }
        (Value::Object(then), Value::Object(now))
            if then.keys().all(|key| now.contains_key(key)) =>
        {
            return then
                .iter()
                .flat_map(|(key, then)| differences(&format!("{place}.{key}"), then, &now[key]))
                .collect();
        }
        (Value::Number(a), Value::Number(b)) if a.is_f64() && b.is_f64() => {
            (number(then) - number(now)).abs() <= TOLERANCE * number(then).abs()
        }
        _ => then == now,
    };
    Vec::from_iter((!same).then(|| format!("{place} was {then}, and is {now}")))
}

#[test]
fn a_lost_key_a_lost_warning_and_a_moved_number_are_breaks() {
    let then = serde_json::json!({"area": 2.0, "rank": 1, "warnings": ["a"]});
    let count = |now: Value| differences("", &then, &now).len();
    assert_eq!(
        count(serde_json::json!({"area": 2.0, "rank": 1, "warnings": ["b", "c"], "new": 0})),
        0
    );
    assert_eq!(
        count(serde_json::json!({"area": 2.001, "rank": 1.0, "warnings": []})),
        3
    );
    assert_eq!(
        count(serde_json::json!({"area": 2.0, "warnings": ["a"]})),
        1
    );
}

#[test]
fn every_recorded_command_gives_its_status_and_json() {
    let mut broken: Vec<String> = Vec::new();
    for release in releases() {
        for line in std::fs::read_to_string(release.join("printed.jsonl"))
            .unwrap()
            .lines()
        {
            let mut then: Value = serde_json::from_str(line).unwrap();
            let command = &then["command"].as_str().unwrap().to_owned();
            let (status, mut json) = run(command);
            assert_eq!(then["status"], Value::from(status), "{command}");
            let words: Vec<&str> = command.split_whitespace().map(respelled).collect();
            if words.join(" ") != *command {
                json = run(&words.join(" ")).1;
                for result in then["json"]["results"].as_array_mut().unwrap() {
                    result["method"] = respelled(result["method"].as_str().unwrap()).into();
                }
            }
            blank_corrected(&release, command, &mut then["json"]);
            blank_corrected(&release, command, &mut json);
            broken.extend(differences(
                &format!("{command}: json"),
                &then["json"],
                &json,
            ));
        }
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

#[test]
fn every_written_range_opens_whole() {
    for files in releases().iter().map(|release| release.join("files")) {
        let then: Value =
            serde_json::from_slice(&std::fs::read(files.join("ranges.json")).unwrap()).unwrap();
        let records: Vec<homerange::analysis::Record> =
            serde_json::from_value(then["results"].clone()).unwrap();
        for ending in ["gpkg", "shp", "geojson", "kml"] {
            let file = files
                .strip_prefix(folder())
                .unwrap()
                .join("ranges")
                .with_extension(ending);
            let (_, now) = run(&format!(
                "rank inputs/pair.csv --crs EPSG:32646 -m mcp --range old={}",
                file.display()
            ));
            let old: Vec<&Value> = now["results"]
                .as_array()
                .unwrap()
                .iter()
                .filter(|result| result["method"] == "old")
                .collect();
            assert_eq!(old.len(), records.len(), "{ending}");
            for (now, then) in old.into_iter().zip(&records) {
                assert!(
                    now["id"] == then.id && now["holes"] == then.holes,
                    "{ending}: {now}"
                );
                assert_near(&now["area_m2"], then.area_m2, 1e-6);
            }
        }
    }
}

#[test]
fn every_written_density_opens_whole() {
    let study = Reader::new()
        .crs("EPSG:32646".parse().unwrap())
        .read([folder().join("inputs/pair.csv")])
        .unwrap();
    for release in releases() {
        let file = GeoTiff::read(release.join("files/density.tif")).unwrap();
        let raster = file.raster(&Plane::new(study.animals()).unwrap()).unwrap();
        let mass = raster.values().iter().sum::<f64>() * raster.cell_width() * raster.cell_height();
        assert!(
            (mass - 1.0).abs() < 1e-6 && file.crs() == Some(study.crs()),
            "{mass}"
        );
    }
}

#[test]
fn all_stored_results_open_whole() {
    let stored = std::fs::read_to_string(folder().join("06c44b7/stored/results.jsonl")).unwrap();
    assert_eq!(stored.lines().count(), 9);
    for line in stored.lines() {
        let results: Results = serde_json::from_str(line).unwrap();
        let then: Value = serde_json::from_str(line).unwrap();
        let now = serde_json::to_value(&results).unwrap();
        assert_eq!(differences("", &then, &now), [""; 0]);
        results.request().check(results.task()).unwrap();
        for record in results.records() {
            assert_eq!(record.warning_kinds.len(), record.warnings.len());
        }
        if let Some(stored) = results.population() {
            let again = Population::of(results.records().map(Member::from)).unwrap();
            assert_eq!(again.members, stored.members);
            assert_eq!(again.means[0].not_resident, stored.means[0].not_resident);
            assert_eq!(stored.means[0].warning_kinds, [WarningKind::Unknown]);
        }
        let records = &results.animals()[0].records;
        assert_eq!(
            Table::of_records(results.task(), records).rows().len(),
            records.len() + 1
        );
    }
}
