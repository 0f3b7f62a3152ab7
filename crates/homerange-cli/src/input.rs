//! From the input flags to a study.

use homerange::io::{Animal, Grouping, Plane, Reader, Selection, Study};
use homerange::{Kind, Method};

use crate::args::InputArgs;
use crate::error::Result;
use crate::progress::Stage;

/// Applies a setter if its flag was given.
fn given<B, T>(builder: B, value: Option<T>, set: impl FnOnce(B, T) -> B) -> B {
    match value {
        Some(value) => set(builder, value),
        None => builder,
    }
}

/// The value of the method's key of this kind, such as the column that `phase=` names.
pub(crate) fn named(method: &Method, kind: Kind) -> Option<&str> {
    method.settings().find_map(|(key, value)| (key.kind() == kind).then_some(value))
}

/// Reads the files, keeping the columns that `methods` name, and chooses the fixes.
pub(crate) fn read(args: &InputArgs, methods: &[Method], stage: &Stage) -> Result<Study> {
    let stage = stage.clone();
    let mut reader = Reader::new().skip_bad_rows(args.skip_bad_rows);
    reader = reader.progress(move |bytes| stage.set(format!("reading, {} MB", bytes / 1_000_000)));
    reader = given(reader, args.id.as_deref(), Reader::id);
    reader = given(reader, args.time.as_deref(), Reader::time);
    reader = given(reader, args.x.as_deref(), Reader::x);
    reader = given(reader, args.y.as_deref(), Reader::y);
    reader = given(reader, args.layer.as_deref(), Reader::layer);
    reader = given(reader, args.crs.clone(), Reader::crs);
    reader = given(reader, args.tz.clone(), Reader::time_zone);
    reader = given(reader, args.date_order, Reader::date_order);
    let columns =
        methods.iter().flat_map(|method| [Kind::PhaseColumn, Kind::HeightColumn].map(|kind| named(method, kind)));
    let group = if let Some(Grouping::Column(column)) = &args.by { Some(column.as_str()) } else { None };
    reader = columns.chain([group]).flatten().fold(reader, Reader::keep);

    let mut selection = args.animals.iter().fold(Selection::new(), Selection::animal);
    selection = given(selection, args.from, Selection::from);
    selection = given(selection, args.to, Selection::to);
    selection = given(selection, args.max_speed, Selection::max_speed);
    selection = given(selection, args.by.clone(), Selection::by);
    Ok(reader.read(&args.files)?.select(&selection)?)
}

/// The plane to compute these animals' ranges in.
pub(crate) fn plane(args: &InputArgs, animals: &[Animal]) -> Result<Plane> {
    Ok(args.project.as_ref().map_or_else(|| Plane::new(animals), |crs| Plane::projected(animals, crs))?)
}

/// What reading assumed and dropped, for the user to check.
pub(crate) fn notes(study: &Study) -> impl Iterator<Item = String> {
    study.notes().iter().cloned().chain(dropped(study).map(|rows| format!("dropped {rows}")))
}

pub(crate) fn dropped(study: &Study) -> Option<String> {
    let total: usize = study.dropped().map(|(_, count)| count).sum();
    let reasons: Vec<String> = study.dropped().map(|(reason, count)| format!("{reason} ({count})")).collect();
    (total > 0).then(|| format!("{total} of {} rows: {}", study.rows(), reasons.join(", ")))
}

/// An animal's name with its season or phase, if it has one.
pub(crate) fn label(id: &str, group: Option<&str>) -> String {
    group.map_or_else(|| id.to_owned(), |group| format!("{id} {group}"))
}

/// The days of an animal's first and last fix.
pub(crate) fn period(animal: &Animal) -> Option<String> {
    Some(format!("{} to {}", day(animal.first_time()?), day(animal.last_time()?)))
}

/// The date in UTC.
pub(crate) fn day(seconds: f64) -> String {
    homerange::io::format_time(seconds).split('T').take(1).collect()
}
