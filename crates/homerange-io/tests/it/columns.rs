//! Fixes in memory get the checks that a file gets.

use homerange_io::{Columns, Crs, Grouping, Plane, Reader, Selection, Study};

use crate::assert_says;

const LON: [f64; 6] = [92.41, 92.42, 92.43, 92.44, 92.45, 92.46];
const LAT: [f64; 6] = [45.37, 45.36, 45.38, 45.35, 45.37, 45.31];

fn with(column: [f64; 6], row: usize, value: f64) -> [f64; 6] {
    std::array::from_fn(|index| if index == row { value } else { column[index] })
}

#[test]
fn degrees_are_never_taken_for_metres_nor_the_reverse() {
    assert_says(
        Study::from_columns(Columns::new(LON, LAT)),
        &["degrees or metres", "`crs=EPSG:4326`"],
    );
    assert_says(
        Study::from_columns(Columns::new(LAT, LON).crs(Crs::wgs84())),
        &["swapped"],
    );
    assert_says(
        Study::from_columns(Columns::new(LON, LAT).crs(Crs::from_epsg(32646).unwrap())),
        &["look like degrees"],
    );
}

#[test]
fn a_bad_value_names_its_row_or_is_skipped() {
    for bad in [f64::INFINITY, 451.0] {
        let columns = Columns::new(LON, with(LAT, 2, bad))
            .crs(Crs::wgs84())
            .name("wolves");
        assert_says(
            Study::from_columns(columns.clone()),
            &["wolves: row 3", "`skip_bad_rows`"],
        );
        let study = Study::from_columns(columns.skip_bad_rows(true)).unwrap();
        assert_eq!(
            (study.dropped().collect::<Vec<_>>(), study.rows()),
            (vec![("bad value", 1)], 6)
        );
    }
    assert_says(
        Study::from_columns(Columns::new(LON, LAT).ids(["a"; 5])),
        &["\"id\" has 5 values", "6"],
    );
    assert_says(Study::from_columns(Columns::new([], [])), &["0 rows"]);
}

#[test]
fn failed_fixes_and_unnamed_rows_are_dropped_and_counted() {
    let columns = Columns::new(with(with(LON, 0, f64::NAN), 1, 0.0), with(LAT, 1, 0.0))
        .ids(["a", "a", "NA", " a", "a", ""]);
    let study = Study::from_columns(columns.crs(Crs::wgs84())).unwrap();
    assert_eq!(
        study.dropped().collect::<Vec<_>>(),
        [("no coordinates", 2), ("no animal", 2)]
    );
    assert_eq!(
        study.animals()[0]
            .rows()
            .map(|row| row.index())
            .collect::<Vec<_>>(),
        [3, 4]
    );
}

#[test]
fn a_missing_time_or_one_in_milliseconds_stops_only_what_needs_times() {
    let seconds = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0].map(|hour| 1.7e9 + 3600.0 * hour);
    for (bad, said) in [
        (f64::NAN, "row 5: there is no time"),
        (1.7e12, "1.7e12 seconds"),
    ] {
        let study = Study::from_columns(
            Columns::new(LON, LAT)
                .times(with(seconds, 4, bad))
                .crs(Crs::wgs84()),
        )
        .unwrap();
        let animal = &study.animals()[0];
        assert!(
            animal.time_problem().unwrap().contains(said),
            "{:?}",
            animal.time_problem()
        );
        assert!(
            animal
                .track(&Plane::new([animal]).unwrap())
                .unwrap()
                .times()
                .is_none()
        );
    }
}

#[test]
fn kept_columns_give_groups_and_heights() {
    let columns = Columns::new(LON, LAT)
        .crs(Crs::wgs84())
        .keep("season", ["wet", "dry"].repeat(3))
        .keep("z", LAT);
    let study = Study::from_columns(columns).unwrap();
    let animal = &study.animals()[0];
    assert_eq!(
        animal
            .track_with(&Plane::new([animal]).unwrap(), None, Some("z"))
            .unwrap()
            .heights()
            .unwrap(),
        LAT
    );
    let seasons = study
        .select(&Selection::new().by(Grouping::Column("season".into())))
        .unwrap();
    assert_eq!(
        seasons.animals()[0]
            .rows()
            .map(|row| row.index())
            .collect::<Vec<_>>(),
        [1, 3, 5]
    );
}

#[test]
fn a_fix_knows_its_file_and_line() {
    let folder = tempfile::tempdir().unwrap();
    let paths = [
        ("a.csv", "title\nid,lon,lat\nW,92.3,45\n"),
        ("b.csv", "id,lon,lat\nW,92.1,45\nW,92.5,45\n"),
    ]
    .map(|(name, text)| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    });
    let study = Reader::new().read(paths).unwrap();
    assert_eq!(
        study.animals()[0]
            .rows()
            .map(|row| (row.source(), row.number()))
            .collect::<Vec<_>>(),
        [(1, 2), (0, 3), (1, 3)]
    );
}
