use std::io::{self, Write};

use homerange::analysis::{SCHEMA, Table};
use homerange::{Key, MethodInfo};
use serde_json::{Value, json};

use crate::args::Format;
use crate::error::{Result, Status};
use crate::print;

pub(crate) fn methods(name: Option<&str>, format: Format) -> Result<Status> {
    let one = name.map(MethodInfo::named).transpose()?;
    let listed: Vec<&MethodInfo> = one.map_or_else(|| MethodInfo::all().collect(), |one| vec![one]);
    print::to_stdout(|out| match (format, one) {
        (Format::Table, Some(method)) => parameters(out, method),
        (Format::Table, None) => overview(out, &listed),
        (Format::Csv, Some(method)) => print::csv(
            out,
            &method.keys().iter().map(key_json).collect::<Vec<Value>>(),
        ),
        (Format::Csv, None) => print::csv(
            out,
            &listed
                .iter()
                .map(|m| method_json(m, |key| key.name().into()))
                .collect::<Vec<Value>>(),
        ),
        (Format::Json, _) => {
            let methods: Vec<Value> = listed
                .iter()
                .map(|method| method_json(method, key_json))
                .collect();
            print::json(out, &json!({"schema": SCHEMA, "methods": methods}))
        }
    })?;
    Ok(Status::Done)
}

fn method_json(method: &MethodInfo, key: fn(&Key) -> Value) -> Value {
    json!({
        "name": method.name(), "summary": method.summary(), "needs_times": method.needs_times(),
        "density": method.has_density(), "parameters": method.keys().iter().map(key).collect::<Vec<Value>>(),
    })
}

fn key_json(key: &Key) -> Value {
    json!({"name": key.name(), "meaning": key.meaning(), "accepts": key.accepts(), "default": key.default()})
}

fn overview(out: &mut dyn Write, methods: &[&MethodInfo]) -> io::Result<()> {
    let each = |cell: fn(&MethodInfo) -> String| methods.iter().map(move |method| cell(method));
    let mut table = Table::default();
    table
        .text("method", each(|m| m.name().into()))
        .text(
            "needs",
            each(|m| if m.needs_times() { "times" } else { "" }.into()),
        )
        .text("what it is", each(|m| m.summary().into()))
        .text(
            "parameters",
            each(|m| {
                m.keys()
                    .iter()
                    .map(Key::name)
                    .collect::<Vec<&str>>()
                    .join(" ")
            }),
        );
    print::aligned(out, &table)?;
    writeln!(
        out,
        "\nUse one as -m NAME or -m NAME:KEY=VALUE,KEY=VALUE. `homerange methods NAME` shows its \
         defaults."
    )
}

fn parameters(out: &mut dyn Write, method: &MethodInfo) -> io::Result<()> {
    writeln!(
        out,
        "{}: {}{}",
        method.name(),
        method.summary(),
        if method.needs_times() {
            "; needs times"
        } else {
            ""
        }
    )?;
    for key in method.keys() {
        writeln!(out, "\n  {:<11} {}", key.name(), key.meaning())?;
        writeln!(
            out,
            "{:14}takes {}\n{:14}default: {}",
            "",
            key.accepts(),
            "",
            key.default()
        )?;
    }
    Ok(())
}
