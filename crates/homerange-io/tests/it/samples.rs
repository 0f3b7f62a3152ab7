//! The sample files give what `cases.json` says.

use std::path::{Path, PathBuf};

use geo::{Area, ConvexHull};
use geo_types::MultiPoint;
use homerange_io::{Plane, Reader, format_time};
use serde_json::Value;

pub(crate) fn sample(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../tests/data/inputs")
        .join(file)
}

fn reader(args: &Value) -> Reader {
    match args
        .as_array()
        .unwrap()
        .iter()
        .map(|arg| arg.as_str().unwrap())
        .collect::<Vec<_>>()[..]
    {
        [] => Reader::new(),
        ["--crs", crs] => Reader::new().crs(crs.parse().unwrap()),
        ["--tz", zone] => Reader::new().time_zone(zone.parse().unwrap()),
        ["--skip-bad-rows"] => Reader::new().skip_bad_rows(true),
        ref other => panic!("unknown flags {other:?}"),
    }
}

#[test]
fn every_case() {
    let cases: Vec<Value> =
        serde_json::from_slice(&std::fs::read(sample("cases.json")).unwrap()).unwrap();
    assert!(!cases.is_empty());
    for case in cases {
        let file = case["file"].as_str().unwrap();
        let study = reader(&case["args"]).read([sample(file)]);
        if let Some(words) = case["refused_saying"].as_str() {
            let said = study.map_or_else(
                |error| error.to_string(),
                |study| study.animals()[0].time_problem().expect(file).to_owned(),
            );
            let said =
                homerange_io::Spelling::new(|name, _| format!("--{}", name.replace('_', "-")))
                    .apply(&said);
            assert!(
                said.split_once(file)
                    .unwrap()
                    .1
                    .to_lowercase()
                    .contains(words),
                "{said}"
            );
            continue;
        }
        let study = study.unwrap();
        let [animal] = study.animals() else {
            panic!("{file}: {study:?}")
        };
        assert_eq!(
            (case["id"].as_str(), case["fixes"].as_u64()),
            (Some(animal.id()), Some(animal.fixes() as u64)),
            "{file}"
        );
        assert_eq!(
            animal.first_time().map(format_time).as_deref(),
            case["first"].as_str(),
            "{file}: {:?}",
            animal.time_problem()
        );
        assert_eq!(
            animal.last_time().map(format_time).as_deref(),
            case["last"].as_str(),
            "{file}"
        );
        assert_eq!(
            study.rows(),
            animal.fixes() + study.dropped().map(|(_, count)| count).sum::<usize>(),
            "{file}"
        );
        let plane = Plane::new([animal]).unwrap();
        // The samples are two months of a slow walk.
        let mut warnings = [animal.warnings(), plane.warnings()].concat();
        warnings.retain(|warning| warning.kind() != homerange_core::WarningKind::Residency);
        assert_eq!(warnings, [], "{file}");
        let area = MultiPoint::from(animal.track(&plane).unwrap().points().to_vec())
            .convex_hull()
            .unsigned_area();
        assert!(
            case["mcp100_area_m2"]
                .as_f64()
                .is_none_or(|wanted| (area / wanted - 1.0).abs() < 2e-4),
            "{file}: {area}"
        );
    }
}
