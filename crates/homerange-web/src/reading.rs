//! How the files were read, with the fixes for the map.

use homerange_analysis::internal::{label, listed, names_by_message, table_of_sampling};
use homerange_analysis::{Analysis, Crs, Study, Table};
use homerange_bindings::Result;
use homerange_io::{Animal, Source};
use serde_json::{Value, json};

use crate::question::Session;

pub(crate) fn inspect(session: &Session) -> Result<Value> {
    let (study, request) = session.read()?;
    let analysis = Analysis::new(&study).spelling(session.spelling.clone());
    let sampling = analysis.inspect(&request);
    let warnings = sampling.iter().flat_map(|animal| {
        let warnings = animal.warnings.iter();
        warnings.map(|warning| (animal.label(), warning.as_str()))
    });
    let warnings = names_by_message(warnings).into_iter();
    let crs = map_crs(&study);
    Ok(json!({
        "sources": table_json(&sources(study.sources())),
        "sampling": table_json(&table_of_sampling(&sampling)),
        "notes": analysis.input().all_notes(),
        "warnings": warnings.map(|(text, names)| format!("{}: {text}", listed(&names))).collect::<Value>(),
        "isPlanar": crs.is_planar(),
        "tracks": study.animals().iter().map(|animal| track(animal, &crs)).collect::<Value>(),
    }))
}

/// The map is in longitude and latitude, unless the place of the fixes on Earth is not known.
pub(crate) fn map_crs(study: &Study) -> Crs {
    match study.crs().is_planar() {
        true => Crs::planar(),
        false => Crs::wgs84(),
    }
}

fn track(animal: &Animal, crs: &Crs) -> Value {
    let fixes = animal.coordinates();
    let on_map = fixes.filter_map(|fix| animal.crs().convert(crs, fix));
    json!({
        "id": animal.id(),
        "label": label(animal.id(), animal.group()),
        "fixes": on_map.flat_map(|fix| [fix.x, fix.y]).collect::<Value>(),
    })
}

fn sources(sources: &[Source]) -> Table {
    let each = |cell: fn(&Source) -> String| sources.iter().map(cell);
    let or_none = |source: &Source| match source.time_columns() {
        [] => "(none)".to_owned(),
        columns => columns.join(" + "),
    };
    let mut table = Table::default();
    table
        .text("file", each(|s| s.name().into()))
        .text("layer", each(|s| s.layer().unwrap_or_default().into()))
        .numbers("rows", each(|s| s.rows().to_string()))
        .text("animal", each(|s| s.id_column().unwrap_or("(none)").into()))
        .text("time", each(or_none))
        .text("x", each(|s| s.x_column().into()))
        .text("y", each(|s| s.y_column().into()))
        .text("coordinate system", each(|s| s.crs().code_and_name()));
    table
}

pub(crate) fn table_json(table: &Table) -> Value {
    let columns = table.columns().iter();
    json!({
        "rows": table.rows(),
        "isNumeric": columns.map(|column| column.is_numeric).collect::<Value>(),
    })
}
