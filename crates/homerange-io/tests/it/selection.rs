//! Choosing and grouping fixes.

use homerange_io::{Grouping, Plane, Reader, Result, Selection};

use crate::{assert_says, read, study, summary};

const TABLE: &str = "id,time,x,y,phase,z\nA,2003-12-31 21:00Z,900000,1000,rest,1\nA,2003-12-31 \
                     22:00Z,1000,1000,rest,2\nA,2003-12-31 23:30Z,1100,1000,rest,3\nA,2004-01-01 \
                     01:00Z,1200,1000,hunt,4\nA,2004-01-01 02:00Z,800000,1000,,5\nA,2004-01-02 \
                     00:00Z,1300,1000,hunt,NA\nB,2004-02-01 00:00Z,1000,1000,rest,7\n";

fn selected(reader: Reader, selection: Selection) -> Result<String> {
    Ok(summary(&read(&reader, TABLE)?.select(&selection)?))
}

#[test]
fn animals_and_periods() {
    let select = |selection| selected(Reader::new(), selection);
    assert_eq!(
        select(Selection::new().animal("B")).unwrap(),
        "B 1 2004-02-01T00:00:00Z, other animal 6"
    );
    assert_says(
        select(Selection::new().animal("C")),
        &["\"C\"", "\"A\", \"B\""],
    );
    let day = "2004-01-01".parse().unwrap();
    assert_eq!(
        select(Selection::new().from(day).to(day)).unwrap(),
        "A 2 2004-01-01T01:00:00Z, outside the period 5"
    );
    let instant = "2004-01-01T01:00".parse().unwrap();
    assert_eq!(
        select(Selection::new().from(instant).to(instant)).unwrap(),
        "A 1 2004-01-01T01:00:00Z, outside the period 6"
    );
    assert_says(
        select(Selection::new().from("2005".parse().unwrap())),
        &["no fix is left", "2004-02-01"],
    );
    assert_says(
        study("x,y\n1000,1000\n").select(&Selection::new().to(day)),
        &["`to`", "`time`"],
    );
}

#[test]
fn speed_spares_the_fixes_after_a_wrong_first_one() {
    let only_a = Selection::new().animal("A");
    assert_eq!(
        selected(Reader::new(), only_a.clone().max_speed(5.0)).unwrap(),
        "A 4 2003-12-31T22:00:00Z, other animal 1, too fast 2"
    );
    assert_says(
        selected(Reader::new(), only_a.max_speed(f64::NAN)),
        &["`max_speed`"],
    );
}

#[test]
fn groups_follow_the_zone() {
    let by = |grouping| Selection::new().animal("A").by(grouping);
    let berlin = Reader::new().time_zone("Europe/Berlin".parse().unwrap());
    assert_eq!(
        selected(berlin, by(Grouping::Year)).unwrap(),
        "A/2003 2 2003-12-31T21:00:00Z, A/2004 4 2003-12-31T23:30:00Z, other animal 1"
    );
    assert_eq!(
        selected(
            Reader::new().keep("z").keep("phase"),
            by("phase".parse().unwrap())
        )
        .unwrap(),
        "A/hunt 2 2004-01-01T01:00:00Z, A/rest 3 2003-12-31T21:00:00Z, other animal 1, no group 1"
    );
    assert_says(
        selected(Reader::new().keep("season"), by(Grouping::Month)),
        &["\"season\"", "\"phase\""],
    );
}

#[test]
fn phases_and_heights_go_with_their_fixes() {
    let track = |skip| {
        let study = read(
            &Reader::new().keep("phase").keep("z").skip_bad_rows(skip),
            TABLE,
        )?;
        study.animals()[0].track_with(&Plane::new(study.animals())?, Some("phase"), Some("z"))
    };
    assert_says(track(false), &["line 7", "\"z\""]);
    let track = track(true).unwrap();
    assert_eq!(
        (track.heights().unwrap(), track.phases().unwrap()),
        (&[1.0, 2.0, 3.0, 4.0, 5.0][..], &[2, 2, 2, 1, 0][..])
    );
}

#[test]
fn groupings_combine_and_periods_start_at_midnight() {
    let by = |names: &[&str], selection: Selection| {
        let selection = names
            .iter()
            .copied()
            .fold(selection.animal("A"), Selection::then_by_name);
        let study = read(&Reader::new().keep_for(&selection), TABLE)?.select(&selection)?;
        let groups = study
            .animals()
            .iter()
            .map(|animal| format!("{}: {}", animal.group().unwrap(), animal.fixes()));
        Result::Ok(groups.collect::<Vec<_>>().join(", "))
    };
    for (names, groups) in [
        (&["year", "phase"][..], "2003 rest: 3, 2004 hunt: 2"),
        (&["week"], "2004-W01: 6"),
        (&["2d"], "2003-12-31: 5, 2004-01-02: 1"),
        (
            &["12h"],
            "2003-12-31T12:00: 3, 2004-01-01T00:00: 2, 2004-01-02T00:00: 1",
        ),
    ] {
        assert_eq!(by(names, Selection::new()).unwrap(), groups);
    }
    let from = Selection::new().from("2003-12-30".parse().unwrap());
    assert_eq!(by(&["2d"], from).unwrap(), "2003-12-30: 3, 2004-01-01: 3");
    assert_says(by(&["0d"], Selection::new()), &["under a minute"]);
}

#[test]
fn a_column_named_week_is_still_meant() {
    let group = |name| {
        let selection = Selection::new().then_by_name(name);
        let study = read(
            &Reader::new().keep_for(&selection),
            "time,Week,x,y\n2005-01-01,7,900,1000\n",
        );
        study.unwrap().select(&selection).unwrap().animals()[0]
            .group()
            .unwrap()
            .to_owned()
    };
    assert_eq!(["week", "calendar:week"].map(group), ["7", "2004-W53"]);
}
