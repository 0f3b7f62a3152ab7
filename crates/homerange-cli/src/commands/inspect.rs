use std::io::{self, Write};

use homerange::io::{Animal, Source, Study, format_time};
use homerange::toolkit::duration_text;
use serde::Serialize;
use serde_json::{Value, json};

use crate::args::{Format, InputArgs};
use crate::error::{Result, Status};
use crate::input;
use crate::print::{self, Columns, printable};
use crate::progress::Progress;

/// How one animal was sampled.
#[derive(Debug, Serialize)]
struct Sampling<'a> {
    id: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<&'a str>,
    fixes: usize,
    first: Option<String>,
    last: Option<String>,
    median_step_s: Option<f64>,
    longest_gap_s: Option<f64>,
    projection: Option<String>,
    warnings: Vec<String>,
}

pub(crate) fn inspect(args: &InputArgs, format: Format) -> Result<Status> {
    let study = input::read(args, &[], Progress::start().stage())?;
    let animals: Vec<Sampling> = study.animals().iter().map(|animal| sampling(args, animal)).collect();
    study.notes().iter().for_each(|note| print::tell("note", note));
    print::to_stdout(|out| match format {
        Format::Table => table(out, &study, &animals),
        Format::Csv => print::csv(out, &animals),
        Format::Json => {
            let sources: Vec<Value> = study.sources().iter().map(source_json).collect();
            print::json(
                out,
                &json!({"schema": print::SCHEMA, "input": print::input_json(&study), "sources": sources, "animals": animals}),
            )
        }
    })?;
    Ok(Status::Done)
}

fn sampling<'a>(args: &InputArgs, animal: &'a Animal) -> Sampling<'a> {
    let plane = input::plane(args, std::slice::from_ref(animal));
    let mut warnings: Vec<String> = animal.warnings().iter().map(ToString::to_string).collect();
    match &plane {
        Ok(plane) => warnings.extend(plane.warnings().iter().map(ToString::to_string)),
        Err(error) => warnings.push(error.message().to_owned()),
    }
    warnings.extend(animal.time_problem().map(|problem| format!("methods that need times cannot run: {problem}")));
    Sampling {
        id: animal.id(),
        group: animal.group(),
        fixes: animal.fixes(),
        first: animal.first_time().map(format_time),
        last: animal.last_time().map(format_time),
        median_step_s: animal.median_step(),
        longest_gap_s: animal.longest_gap(),
        projection: plane.ok().map(|plane| plane.to_string()),
        warnings,
    }
}

fn source_json(source: &Source) -> Value {
    json!({
        "file": source.name(), "format": source.format(), "layer": source.layer(), "encoding": source.encoding(),
        "separator": source.separator(), "rows": source.rows(), "crs": source.crs().to_string(), "columns": source.columns(),
        "id": source.id_column(), "time": source.time_columns(), "x": source.x_column(), "y": source.y_column(),
    })
}

fn table(out: &mut dyn Write, study: &Study, animals: &[Sampling]) -> io::Result<()> {
    for source in study.sources() {
        let separator = source.separator().map(|separator| format!("separated by {separator:?}"));
        let facts = [Some(source.format()), source.layer(), source.encoding(), separator.as_deref()];
        let facts: Vec<&str> = facts.into_iter().flatten().collect();
        writeln!(out, "{}", printable(&format!("{}: {}, {} rows", source.name(), facts.join(", "), source.rows())))?;
        let times =
            if source.time_columns().is_empty() { "(none)".to_owned() } else { source.time_columns().join(" + ") };
        let crs = if source.crs().epsg().is_some() {
            format!("{} ({})", source.crs(), source.crs().name())
        } else {
            source.crs().name().to_owned()
        };
        let id = source.id_column().unwrap_or("(none)");
        for (role, column) in
            [("id", id), ("time", &times), ("x", source.x_column()), ("y", source.y_column()), ("crs", &crs)]
        {
            writeln!(out, "  {role:<5} {}", printable(column))?;
        }
    }
    writeln!(out, "\nDropped {}\n", input::dropped(study).unwrap_or_else(|| "no rows".into()))?;
    let label = |animal: &Sampling| input::label(animal.id, animal.group);
    let mut columns = Columns::new(animals);
    columns.text("animal", label).number("fixes", |a| a.fixes.to_string());
    columns.text("first", |a| a.first.clone().unwrap_or_default()).text("last", |a| a.last.clone().unwrap_or_default());
    columns.number("median step", |a| a.median_step_s.map(duration_text).unwrap_or_default());
    columns.number("longest gap", |a| a.longest_gap_s.map(duration_text).unwrap_or_default());
    columns.text("computed in", |a| a.projection.clone().unwrap_or_default()).write(out)?;
    print::warnings(out, animals.iter().map(|animal| (label(animal), &animal.warnings[..])))
}
