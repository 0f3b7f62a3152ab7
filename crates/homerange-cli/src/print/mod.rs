//! What goes to standard output and standard error.

mod columns;
mod data;
mod tables;

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use homerange::io::Study;
use homerange::select::Top;

pub(crate) use columns::Columns;
pub(crate) use data::{SCHEMA, csv, input_json, json};
pub(crate) use tables::{AreaUnit, overlap_columns, validation_columns};

use crate::analysis::{Outcome, Record};
use crate::args::Format;
use crate::commands::Pair;
use crate::error::{Error, Result};

/// Which command's results are shown.
#[derive(Debug)]
pub(crate) enum View {
    Estimates,
    Ranking(Top),
    Tuning(Top),
    Validation,
    Overlap(Vec<Pair>),
}

pub(crate) fn results(study: &Study, outcomes: &[Outcome], view: &View, format: Format) -> Result<()> {
    let records: Vec<&Record> = outcomes.iter().flat_map(|outcome| &outcome.records).collect();
    to_stdout(|out| match (format, view) {
        (Format::Table, _) => tables::write(out, outcomes, view),
        (Format::Csv, View::Overlap(pairs)) => csv(out, pairs),
        (Format::Csv, _) => csv(out, &records),
        (Format::Json, View::Overlap(pairs)) => data::document(out, study, outcomes, pairs, Some(&records)),
        (Format::Json, _) => data::document(out, study, outcomes, &records, None),
    })
}

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub(crate) fn to_stdout(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Error::failed(format!(
            "cannot write to standard output: {cause}; free some space, or send it elsewhere"
        ))),
        _ => Ok(()),
    }
}

/// A line on standard error, which there is nowhere to report a failure of.
pub(crate) fn tell(kind: &str, message: &str) {
    let _ = io::stderr().write_all(format!("{kind}: {}\n", printable(message)).as_bytes());
}

/// Text from a file without the control characters that a terminal would obey.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if text.contains(char::is_control) { text.replace(char::is_control, " ").into() } else { text.into() }
}

/// Each distinct warning once, after the names it is about unless it is about them all.
pub(crate) fn warnings<'a>(out: &mut dyn Write, rows: impl Iterator<Item = (String, &'a [String])>) -> io::Result<()> {
    let (mut distinct, mut count): (Vec<(&String, Vec<String>)>, usize) = Default::default();
    for (name, warnings) in rows {
        count += 1;
        for warning in warnings {
            match distinct.iter_mut().find(|known| known.0 == warning) {
                Some(known) => known.1.push(name.clone()),
                None => distinct.push((warning, vec![name.clone()])),
            }
        }
    }
    for (warning, mut names) in distinct {
        let about_all = names.len() == count;
        names.dedup();
        let about = if about_all { String::new() } else { format!(" ({})", names.join("; ")) };
        writeln!(out, "{}", printable(&format!("warning{about}: {warning}")))?;
    }
    Ok(())
}
