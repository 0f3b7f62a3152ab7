//! Ranges judged on unseen fixes, and the warnings about an animal's course.

use serde_json::Value;

use crate::{Folder, assert_near, number};

const WOLF: &str = "wolf.csv --crs EPSG:32646";

#[test]
fn best_orders_its_panel_and_ends_with_a_verdict() {
    let folder = Folder::new();
    let results = folder.results(&format!("best {WOLF} --report wolf.html"));
    let mut names: Vec<&str> = results
        .iter()
        .map(|result| result["method"].as_str().unwrap())
        .collect();
    names.sort_unstable();
    assert_eq!(
        names,
        [
            "akde",
            "blend",
            "kde:h=href",
            "kde:h=plugin",
            "locoh:k=38",
            "locoh:k=76",
            "mcp",
            "mixture"
        ]
    );
    assert!(results.is_sorted_by_key(|result| number(&result["held_out_score"])));
    let (winner, widest) = (
        &results[0],
        results
            .iter()
            .find(|result| result["method"] == "akde")
            .unwrap(),
    );
    assert!(
        winner["rank"] == 1
            && winner["differs_from_best"] == false
            && widest["differs_from_best"] == true
    );
    assert_near(&winner["held_out_coverage"], 0.95, 0.04);

    let verdict = winner["verdict"].as_str().unwrap();
    let (table, _) = folder.run(&format!("best {WOLF}"), 0);
    assert!(table.trim_end().ends_with(verdict), "{table}");
    let page = folder.read("wolf.html");
    assert!(page.contains(verdict) && page.contains("class=\"missed\""));

    let alone = folder.results(&format!(
        "estimate {WOLF} -m {}",
        winner["method"].as_str().unwrap()
    ));
    assert_eq!(alone[0]["area_m2"], winner["area_m2"]);
}

#[test]
fn a_score_does_not_depend_on_the_rivals_and_tuning_lowers_it() {
    let folder = Folder::new();
    let score = |line: &str| {
        let results = folder.results(line);
        number(
            &results
                .iter()
                .find(|result| result["method"].as_str().unwrap().starts_with("kde"))
                .unwrap()["held_out_score"],
        )
    };
    let wide = score(&format!("best {WOLF} -m kde:h=href"));
    assert_eq!(
        wide,
        score(&format!("best {WOLF} -m mcp -m blend -m kde:h=href"))
    );
    assert!(score(&format!("tune {WOLF} -m kde --criterion holdout")) < 0.9 * wide);
}

#[test]
fn rank_points_to_best_when_its_winner_misses_unseen_fixes() {
    let folder = Folder::new();
    folder.write(
        "walk.csv",
        folder
            .run("simulate --shape blob -n 400 --autocorrelation 1d", 0)
            .0,
    );
    let [checked, unchecked] =
        ["", "--no-check"].map(|flag| folder.results(&format!("rank walk.csv {flag}")));
    assert!(
        number(&checked[0]["held_out_coverage"]) < 0.85
            && checked[0]["warnings"]
                .to_string()
                .contains("homerange best")
    );
    assert!(
        unchecked[0].get("held_out_coverage").is_none()
            && !unchecked[0]["warnings"]
                .to_string()
                .contains("homerange best")
    );
    let order = |results: &[Value]| -> Vec<Value> {
        results
            .iter()
            .map(|result| result["score"].clone())
            .collect()
    };
    assert_eq!(order(&checked), order(&unchecked));
}

/// A resident's hourly fixes as `walk.csv`, each changed by its number; then the warnings of `mcp`
/// on them.
fn warnings_after(folder: &Folder, change: impl Fn(usize, &mut String, &mut [f64; 2])) -> String {
    let (walk, _) = folder.run("simulate --shape blob -n 1000 --autocorrelation 6h", 0);
    let rows = walk.lines().skip(1).enumerate().map(|(fix, row)| {
        let cells: Vec<&str> = row.split(',').collect();
        let (mut time, mut place) = (
            cells[1].to_owned(),
            [2, 3].map(|cell| cells[cell].parse().unwrap()),
        );
        change(fix, &mut time, &mut place);
        format!("A,{time},{},{}\n", place[0], place[1])
    });
    folder.write(
        "walk.csv",
        format!("id,time,x,y\n{}", rows.collect::<String>()),
    );
    warnings(folder, "")
}

fn warnings(folder: &Folder, flags: &str) -> String {
    folder.results(&format!("estimate walk.csv -m mcp {flags}"))[0]["warnings"].to_string()
}

#[test]
fn a_resident_is_not_warned_of_and_a_disperser_is() {
    let folder = Folder::new();
    assert_eq!(warnings_after(&folder, |_, _, _| ()), "[]");
    assert_eq!(
        folder.results(&format!("estimate {WOLF} -m mcp"))[0]["warnings"].to_string(),
        "[]"
    );
    let drifting = warnings_after(&folder, |fix, _, place| place[0] += 60.0 * fix as f64);
    let resettled = warnings_after(&folder, |fix, _, place| {
        place[1] += if fix > 600 { 12_000.0 } else { 0.0 }
    });
    for found in [drifting, resettled] {
        assert!(
            found.contains("may not be resident") && found.contains("--by"),
            "{found}"
        );
    }
}

#[test]
fn a_still_collar_and_a_wrong_year_are_cured_by_the_flag_that_is_given() {
    let folder = Folder::new();
    let lying = |fix: usize| {
        [
            500_300.0 + (fix * 7 % 11) as f64,
            5_000_200.0 + (fix * 5 % 13) as f64,
        ]
    };
    let assert_cured = |found: String, flag: &str| {
        assert!(found.contains(flag), "{found}");
        assert_eq!(warnings(&folder, flag), "[]");
    };
    assert_cured(
        warnings_after(&folder, |fix, _, place| {
            if fix >= 720 {
                *place = lying(fix)
            }
        }),
        "--to 2020-01-30T23:00:00Z",
    );
    assert_cured(
        warnings_after(&folder, |fix, _, place| {
            if fix < 120 {
                *place = lying(fix)
            }
        }),
        "--from 2020-01-06T00:00:00Z",
    );
    assert_cured(
        warnings_after(&folder, |fix, time, _| {
            if fix == 500 {
                *time = time.replace("2020", "2002")
            }
        }),
        "--from 2020-01-01T00:00:00Z",
    );
}

#[test]
fn only_path_methods_say_that_they_show_the_path() {
    let folder = Folder::new();
    let says = |spec: &str| {
        folder.json(&format!("estimate {WOLF} -m {spec}"), 0)["notes"]
            .to_string()
            .contains("where the animal went")
    };
    assert!(says("bbmm") && says("mkde") && !says("kde"));
}
