//! What the command, the web page and the packages for other languages share. It may change in any release.

use homerange_core::WarningKind;
use serde::Serialize;
use serde_json::Value;

use crate::Member;
pub use crate::names::{label, listed, names_by_message};
pub use crate::output::command::{command_line, flag, flag_with_value, flags};
pub use crate::output::files::features;
pub use crate::output::table::write_csv;
pub use crate::results::notes::of_results as notes_of_results;
pub use crate::results::points::SampleCells;
pub use crate::results::shared_grid::SharedGrid;
pub use crate::results::table_layouts::{explanation_of_score, table_of_sampling};
use crate::results::warnings::kind_of_old_text;
pub use crate::tasks::population::{AnimalAreas, labels, require_classes, summarise};
pub use homerange_io::internal::{DROP_REASONS, POINT_COLUMNS};

/// The column with the kinds of a row's warnings.
pub const WARNING_KINDS: &str = "warning_kinds";

/// The columns with a range's centroid.
pub const CENTRE: [&str; 2] = ["centre_x", "centre_y"];

/// What stands between the items of a list in one cell.
const ITEM_SEPARATOR: &str = "; ";

/// The columns of a flat table: each key that any row has in JSON.
///
/// # Errors
/// When a row has no JSON form.
pub fn header(rows: &[impl Serialize]) -> serde_json::Result<Vec<String>> {
    let mut header: Vec<String> = Vec::new();
    for row in rows {
        let mut place = 0;
        for (key, _) in serde_json::to_value(row)?.as_object().into_iter().flatten() {
            place = 1 + header
                .iter()
                .position(|known| known == key)
                .unwrap_or_else(|| {
                    header.insert(place, key.clone());
                    place
                });
        }
    }
    // Released tables lack these columns. They come last, so that theirs keep their places.
    header.sort_by_key(|key| (key == WARNING_KINDS, CENTRE.contains(&key.as_str())));
    Ok(header)
}

/// A value as the text of one cell.
pub fn cell(value: &Value) -> String {
    flattened(value, ITEM_SEPARATOR)
}

fn flattened(value: &Value, between: &str) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items
            .iter()
            .map(|item| flattened(item, " "))
            .collect::<Vec<String>>()
            .join(between),
        Value::Object(map) => map
            .iter()
            .map(|(key, value)| format!("{key}={}", flattened(value, " ")))
            .collect::<Vec<String>>()
            .join(","),
        other => other.to_string(),
    }
}

/// The names and values in a cell of `params`. A value may hold commas, as a file's name can.
pub fn params_in(cell: &str) -> Vec<(&str, String)> {
    let is_name = |name: &str| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let mut params: Vec<(&str, String)> = Vec::new();
    for piece in cell.split(',') {
        match (piece.split_once('='), params.last_mut()) {
            (Some((name, value)), _) if is_name(name) => params.push((name, value.to_owned())),
            (_, Some((_, value))) => value.extend([",", piece]),
            (_, None) => {}
        }
    }
    params
}

/// Adds to a member what three cells of its row say. `warning_kinds` is empty in a row that an
/// older release stored.
pub fn with_cells(member: Member, params: &str, warnings: &str, warning_kinds: &str) -> Member {
    let n_area = params_in(params)
        .into_iter()
        .find(|param| param.0 == "n_area");
    let n_area = n_area.and_then(|(_, value)| value.parse().ok());
    let kinds: Vec<WarningKind> = if warning_kinds.is_empty() {
        vec![kind_of_old_text(warnings)]
    } else {
        let kind = |name: &str| serde_json::from_value(name.into()).ok();
        warning_kinds
            .split(ITEM_SEPARATOR)
            .filter_map(kind)
            .collect()
    };
    member.with_diagnostics(n_area, &kinds)
}
