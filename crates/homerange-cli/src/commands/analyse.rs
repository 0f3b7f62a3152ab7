//! Every command that draws ranges.

use homerange::analysis::Analysis;
use homerange::analysis::internal::{command_line, flags};

use crate::args::Format;
use crate::error::{Result, Status};
use crate::interrupt::tidy_up_on_interrupt;
use crate::job::Job;
use crate::progress::Progress;
use crate::{input, print};

pub(crate) fn analyse(job: &Job, format: Format) -> Result<Status> {
    job.files.check(job.task, &job.request)?;
    if job.writes_files() {
        tidy_up_on_interrupt();
    }
    let line = Progress::start();
    let study = input::read(job.input, &job.request, line.stage())?;
    let stage = line.stage().clone();
    let results = Analysis::new(&study)
        .spelling(flags())
        .files(job.files.clone())
        .provenance("Command", command_line(arguments(), cfg!(windows)))
        .progress(move |progress| stage.set(progress.to_string()))
        .run(job.task, &job.request)?;
    drop(line);

    results
        .notes()
        .for_each(|note| print::to_stderr("note", &note));
    let printed = print::results(&results, format, job.top, job.writes_files());
    results
        .failure_summaries()
        .for_each(|failure| print::to_stderr("error", &failure));
    results
        .unwritten()
        .iter()
        .for_each(|error| print::to_stderr("error", error));
    printed?;
    Ok(
        if results.records().next().is_none() || !results.unwritten().is_empty() {
            Status::Failed
        } else if results.failures().next().is_some() {
            Status::PartlyDone
        } else {
            Status::Done
        },
    )
}

/// The arguments without `--threads`, which changes no result.
fn arguments() -> Vec<String> {
    let mut words = Vec::new();
    let mut args = std::env::args_os()
        .skip(1)
        .map(|arg| arg.to_string_lossy().into_owned());
    while let Some(arg) = args.next() {
        if arg == "--threads" {
            args.next();
        } else if !arg.starts_with("--threads=") {
            words.push(arg);
        }
    }
    words
}
