use std::process::Stdio;

use crate::Folder;

#[test]
fn an_animal_with_too_few_fixes_is_named_and_the_others_go_on() {
    let folder = Folder::new();
    folder.animals("study.csv", &[("Ada", 200), ("Rick", 2)]);
    let document = folder.json("rank study.csv", 3);
    assert_eq!(
        (
            document["results"].as_array().unwrap().len(),
            document["failures"][0]["id"].as_str()
        ),
        (7, Some("Rick"))
    );
    assert!(
        folder
            .run("rank study.csv", 3)
            .1
            .contains("Rick: too few fixes")
    );
    folder.run("rank study.csv --animal Rick", 1);
}

#[test]
fn wrong_usage_is_status_two_with_the_cure() {
    let folder = Folder::new();
    for (line, cure) in [
        ("rank wolf.csv -m kdee", "did you mean kde?"),
        ("estimate wolf.csv --level 0.95", "write 95"),
        ("estimate wolf.csv --level 101", "at most 100"),
        ("rank wolf.csv --lambda -1", "from 0"),
        ("estimate wolf.csv -m mcp --ud d.tif", "-m kde"),
        ("rank wolf.csv --report page.pdf", ".html"),
        ("tune wolf.csv -m mcp", "no scale to tune"),
        ("tune wolf.csv -m locoh --over k=9..5", "lower end first"),
        (
            "tune wolf.csv -m locoh --over k --over r",
            "cannot be given together",
        ),
        ("tune wolf.csv -m kde --criterion cv", "locoh and tlocoh"),
    ] {
        assert!(folder.run(line, 2).1.contains(cure), "{line}");
    }
}

#[test]
fn a_level_that_fails_leaves_the_others() {
    let document = Folder::new().json("estimate wolf.csv -m kde --level 100,95", 3);
    assert!(document["results"][0]["level"] == 95 && document["failures"][0]["method"] == "kde");
}

#[test]
fn outputs_that_cannot_be_written_are_refused_first() {
    let folder = Folder::new();
    folder.run(
        "estimate wolf.csv --crs EPSG:32646 -m mcp --out old.geojson",
        0,
    );
    let before = folder.read("old.geojson");
    assert!(
        folder
            .run(
                "rank wolf.csv --crs EPSG:32646 --range old=old.geojson --out ./old.geojson",
                1
            )
            .1
            .contains("input")
    );
    let (out, err) = folder.run("rank wolf.csv --report nowhere/r.html", 1);
    assert!(out.is_empty() && err.contains("nowhere") && folder.read("old.geojson") == before);
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    let folder = Folder::new();
    for line in [
        "simulate --fixes 50000",
        "rank wolf.csv --format csv",
        "completions zsh",
        "methods",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let done = folder
            .command(line)
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert!(
            done.status.success() && !String::from_utf8_lossy(&done.stderr).contains("error"),
            "{line}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_message() {
    let full = std::fs::File::options()
        .write(true)
        .open("/dev/full")
        .unwrap();
    let folder = Folder::new();
    let done = folder
        .command("estimate wolf.csv -m mcp")
        .stdout(full)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert!(
        done.status.code() == Some(1)
            && String::from_utf8_lossy(&done.stderr).contains("standard output")
    );
}
