//! The ranges, with their tables, verdicts and warnings.

use homerange_analysis::geo_types::{LineString, Polygon};
use homerange_analysis::internal::{explanation_of_score, label};
use homerange_analysis::{Analysis, AnimalResults, Crs, Record, Table, Task};
use homerange_bindings::{Error, Fault, Result, warnings};
use serde_json::{Value, json};

use crate::question::Session;
use crate::reading::{map_crs, table_json};
use crate::{downloads, send_progress};

pub(crate) fn draw(session: &Session, task: Task) -> Result<Value> {
    let (study, request) = session.read()?;
    let command = session.command();
    let wants_densities = session.question.wants_densities;
    let results = Analysis::new(&study)
        .spelling(session.spelling.clone())
        .provenance("Command", &command)
        .files(downloads::files(wants_densities))
        .progress(|progress| {
            let share = progress.animals_done as f64 / progress.animals as f64;
            send_progress(
                &progress.to_string(),
                (progress.animals > 1).then_some(share),
            );
        })
        .run(task, &request.polygons(true).report(!wants_densities))?;
    let failures: Vec<String> = results.failure_summaries().collect();
    if results.records().next().is_none() {
        return Err(Error::new(Fault::Estimation, failures.join("\n")));
    }
    send_progress("preparing the downloads", None);
    let crs = map_crs(&study);
    let animals = results.animals().iter();
    let animals = animals.filter(|animal| !animal.records.is_empty());
    // The page has shown the notes on the input already.
    let notes = results.notes().skip(results.input().all_notes().len());
    Ok(json!({
        "isRanked": task == Task::Best,
        "animals": animals.map(|own| animal(own, task, &crs)).collect::<Value>(),
        "warnings": warnings(&results),
        "failures": failures,
        "notes": notes.collect::<Value>(),
        "command": command,
        "downloads": downloads::write(&results, wants_densities, &session.spelling),
    }))
}

fn animal(animal: &AnimalResults, task: Task, crs: &Crs) -> Value {
    let first = &animal.records[0];
    json!({
        "label": label(&animal.id, animal.group.as_deref()),
        "heading": animal.heading(),
        "table": table_json(&Table::of_records(task, &animal.records)),
        "explanation": explanation_of_score(first),
        "verdict": first.held_out.as_ref().and_then(|held_out| held_out.verdict.as_ref()),
        "ranges": animal.records.iter().map(|record| range(record, crs)).collect::<Value>(),
    })
}

fn range(record: &Record, crs: &Crs) -> Value {
    let ring = |ring: &LineString| ring.coords().flat_map(|at| [at.x, at.y]).collect::<Value>();
    let rings = |polygon: &Polygon| {
        let rings = [polygon.exterior()].into_iter().chain(polygon.interiors());
        rings.map(ring).collect::<Value>()
    };
    let mut warnings = record.warnings.clone();
    let polygons = record.polygons_in(crs).map(|polygons| polygons.0);
    let polygons = polygons.unwrap_or_else(|error| {
        warnings.push(format!("it cannot be drawn on the map: {error}"));
        Vec::new()
    });
    json!({
        "method": record.name(),
        "level": record.level,
        "warnings": warnings,
        "polygons": polygons.iter().map(rings).collect::<Value>(),
    })
}
