//! What goes to standard output and standard error.

mod tables;
mod text;

use std::io::{self, BufWriter, Write};

use homerange::analysis::{Record, Results, Sample, Task, Top};
use serde::Serialize;

pub(crate) use homerange::analysis::internal::write_csv as csv;
pub(crate) use text::{aligned, printable, warnings};

use crate::args::Format;
use crate::error::{Error, Result};

/// `top` is for the line under a ranking. Sampled points are printed unless the command
/// `writes_files`.
pub(crate) fn results(
    results: &Results,
    format: Format,
    top: Top,
    writes_files: bool,
) -> Result<()> {
    to_stdout(|out| match (format, results.task(), results.population()) {
        (Format::Json, ..) => json(out, &results.document()),
        (_, Task::Sample, _) if !writes_files => {
            Sample::write_csv(&results.samples().collect::<Vec<&Sample>>(), out)?;
            tables::warn_by_animal(&mut io::stderr(), results)
        }
        (Format::Table, ..) => tables::write(out, results, top),
        (Format::Csv, _, Some(population)) => csv(out, &population.means),
        (Format::Csv, Task::Overlap, _) => csv(out, results.pairs()),
        (Format::Csv, ..) => csv(out, &results.records().collect::<Vec<&Record>>()),
    })
}

pub(crate) fn json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

/// Writes to standard output. It is not an error if the reader closes the pipe, as `head` does.
pub(crate) fn to_stdout(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Error::failed(format!(
            "cannot write to standard output: {cause}; free some space, or send it elsewhere"
        ))),
        _ => Ok(()),
    }
}

/// Writes a line to standard error. A failure is ignored, since there is nowhere to report it.
pub(crate) fn to_stderr(kind: &str, message: &str) {
    let _ = io::stderr().write_all(format!("{kind}: {}\n", printable(message)).as_bytes());
}
