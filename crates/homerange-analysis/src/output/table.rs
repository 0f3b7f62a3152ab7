//! Results as CSV.

use std::io::{self, Write};

use homerange_io::csv_text;
use serde::Serialize;
use serde_json::Value;

use crate::internal::{cell, header};

/// A column for each key that any row has in JSON.
///
/// # Errors
/// When `out` fails.
pub fn write_csv(out: &mut dyn Write, rows: &[impl Serialize]) -> io::Result<()> {
    let header = header(rows)?;
    // The table is written to memory first, since the CSV writer's errors would hide a closed pipe.
    let mut writer = csv::Writer::from_writer(Vec::new());
    if !rows.is_empty() {
        writer.write_record(&header)?;
    }
    for row in rows {
        let row = serde_json::to_value(row)?;
        writer.write_record(header.iter().map(|key| match &row[key] {
            number @ Value::Number(_) => number.to_string(),
            other => csv_text(&cell(other)).into_owned(),
        }))?;
    }
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}
