use std::io::{self, Write};

use homerange::analysis::internal::{flags, table_of_sampling};
use homerange::analysis::{Analysis, Input, SCHEMA, Sampling};
use homerange::io::{Source, Study};
use serde_json::{Value, json};

use crate::args::{Format, InputArgs};
use crate::error::{Result, Status};
use crate::input;
use crate::print::{self, printable};
use crate::progress::Progress;

pub(crate) fn inspect(args: &InputArgs, format: Format) -> Result<Status> {
    let request = args.request();
    let study = input::read(args, &request, Progress::start().stage())?;
    let analysis = Analysis::new(&study).spelling(flags());
    let input = analysis.input();
    let animals = analysis.inspect(&request);
    input
        .notes
        .iter()
        .for_each(|note| print::to_stderr("note", note));
    print::to_stdout(|out| match format {
        Format::Table => table(out, &study, &input, &animals),
        Format::Csv => print::csv(out, &animals),
        Format::Json => {
            let sources: Vec<Value> = study.sources().iter().map(source_json).collect();
            print::json(
                out,
                &json!({"schema": SCHEMA, "input": input, "sources": sources, "animals": animals}),
            )
        }
    })?;
    Ok(Status::Done)
}

fn source_json(source: &Source) -> Value {
    json!({
        "file": source.name(), "format": source.format(), "layer": source.layer(), "encoding": source.encoding(),
        "separator": source.separator(), "rows": source.rows(), "crs": source.crs().to_string(), "columns": source.columns(),
        "id": source.id_column(), "time": source.time_columns(), "x": source.x_column(), "y": source.y_column(),
    })
}

fn table(
    out: &mut dyn Write,
    study: &Study,
    input: &Input,
    animals: &[Sampling],
) -> io::Result<()> {
    for source in study.sources() {
        let separator = source
            .separator()
            .map(|separator| format!("separated by {separator:?}"));
        let facts = [
            Some(source.format()),
            source.layer(),
            source.encoding(),
            separator.as_deref(),
        ];
        let facts: Vec<&str> = facts.into_iter().flatten().collect();
        writeln!(
            out,
            "{}",
            printable(&format!(
                "{}: {}, {} rows",
                source.name(),
                facts.join(", "),
                source.rows()
            ))
        )?;
        let times = if source.time_columns().is_empty() {
            "(none)".to_owned()
        } else {
            source.time_columns().join(" + ")
        };
        let crs = source.crs().code_and_name();
        let id = source.id_column().unwrap_or("(none)");
        for (role, column) in [
            ("id", id),
            ("time", &times),
            ("x", source.x_column()),
            ("y", source.y_column()),
            ("crs", &crs),
        ] {
            writeln!(out, "  {role:<5} {}", printable(column))?;
        }
    }
    writeln!(
        out,
        "\nDropped {}\n",
        input.dropped_text().unwrap_or_else(|| "no rows".into())
    )?;
    print::aligned(out, &table_of_sampling(animals))?;
    print::warnings(
        out,
        animals
            .iter()
            .map(|animal| (animal.label(), &animal.warnings[..])),
    )
}
