//! The method table, for the page's form.

use homerange_methods::{Key, Kind, MethodInfo};
use serde_json::{Value, json};

pub(crate) fn all() -> Value {
    let describe = |method: &MethodInfo| {
        json!({
            "name": method.name(),
            "summary": method.summary(),
            "keys": method.keys().iter().map(key).collect::<Value>(),
        })
    };
    MethodInfo::all().map(describe).collect()
}

fn key(key: &Key) -> Value {
    use Kind::{ActivityColumn, DopColumn, ErrorColumn, HeightColumn, PhaseColumn};
    let (input, words) = match key.kind() {
        Kind::Choice => ("choice", key.words()),
        Kind::Flag => ("choice", &["true", "false"][..]),
        Kind::BarrierFile | Kind::RasterFile | Kind::RasterFiles => ("files", &[][..]),
        PhaseColumn | HeightColumn | ErrorColumn | DopColumn | ActivityColumn => {
            ("column", &[][..])
        }
        _ => ("text", key.words()),
    };
    json!({
        "name": key.name(),
        "meaning": key.meaning(),
        "accepts": key.accepts(),
        "default": key.default(),
        "input": input,
        "words": words,
    })
}
