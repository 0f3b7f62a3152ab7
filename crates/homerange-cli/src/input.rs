//! From the input flags to a study.

use homerange::analysis::Request;
use homerange::io::{Reader, Selection, Study};

use crate::args::InputArgs;
use crate::error::Result;
use crate::progress::Stage;

/// Applies a setter if its flag was given.
pub(crate) fn set_if_given<B, T>(builder: B, value: Option<T>, set: impl FnOnce(B, T) -> B) -> B {
    match value {
        Some(value) => set(builder, value),
        None => builder,
    }
}

/// Reads the files, keeping the columns that the request names, and chooses the fixes.
pub(crate) fn read(args: &InputArgs, request: &Request, stage: &Stage) -> Result<Study> {
    for pattern in &args.files {
        pattern.require_match()?;
    }
    let stage = stage.clone();
    let mut reader = Reader::new().skip_bad_rows(args.skip_bad_rows);
    reader = reader.progress(move |bytes| stage.set(format!("reading, {} MB", bytes / 1_000_000)));
    reader = set_if_given(reader, args.id.as_deref(), Reader::id);
    reader = set_if_given(reader, args.time.as_deref(), Reader::time);
    reader = set_if_given(reader, args.x.as_deref(), Reader::x);
    reader = set_if_given(reader, args.y.as_deref(), Reader::y);
    reader = set_if_given(reader, args.layer.as_deref(), Reader::layer);
    reader = set_if_given(reader, args.crs.clone(), Reader::crs);
    reader = set_if_given(reader, args.tz.clone(), Reader::time_zone);
    reader = set_if_given(reader, args.date_order, Reader::date_order);
    reader = set_if_given(reader, args.deployments.as_ref(), Reader::deployments);
    reader = request.columns().fold(reader, Reader::keep);

    let mut selection = args
        .animals
        .iter()
        .fold(Selection::new(), Selection::animal);
    selection = set_if_given(selection, args.from, Selection::from);
    selection = set_if_given(selection, args.to, Selection::to);
    selection = set_if_given(selection, args.max_speed, Selection::max_speed);
    selection = set_if_given(selection, args.speed_slack, Selection::speed_slack);
    selection = set_if_given(selection, args.thin, Selection::thin);
    selection = args
        .conditions
        .iter()
        .cloned()
        .fold(selection, Selection::matching);
    selection = args
        .by
        .iter()
        .map(String::as_str)
        .fold(selection, Selection::then_by_name);
    Ok(reader
        .keep_for(&selection)
        .read(args.paths())?
        .select(&selection)?)
}
