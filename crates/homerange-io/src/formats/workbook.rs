//! Spreadsheet workbooks.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Reader as _, Sheets};
use homerange_files::internal::{Quoted, bail, limits, listing};
use homerange_table::internal::{
    Deployments, Dialect, Layout, Row, Sample, Settings, fold, position_of, trim,
};
use homerange_tracks::internal::{Collector, Table, TableFixes};

use crate::{Error, ErrorKind, Result};

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

pub(super) fn read(name: &str, bytes: &[u8], settings: &Settings) -> Result<Table> {
    with_workbook(bytes, |workbook| {
        read_first_with_fixes(name, workbook, settings)
    })
}

/// Reads the sheet that is named for deployments, or else the first.
pub(super) fn read_deployments(
    name: &str,
    bytes: &[u8],
    settings: &Settings,
) -> Result<Deployments> {
    with_workbook(bytes, |mut workbook| {
        let sheets = workbook.sheet_names();
        let is_named = |sheet: &&String| {
            ["deploy", "reference"]
                .iter()
                .any(|word| fold(sheet).contains(word))
        };
        let sheet = sheets.iter().find(is_named).or(sheets.first());
        let sheet = sheet.ok_or_else(|| damaged("it has no sheets"))?;
        let mut rows = Sample::default();
        each_row(&mut workbook, sheet, |line, row| {
            if rows.size() >= limits::DEPLOYMENTS_BYTES {
                bail!(
                    Column,
                    "it is too large for deployments; give a table with one row for each"
                );
            }
            rows.push(line, row);
            Ok(())
        })
        .and_then(|()| Deployments::new(name, &rows, false, settings))
        .map_err(|error| error.within(format_args!("sheet {}", Quoted(sheet))))
    })
}

fn with_workbook<T>(bytes: &[u8], read: impl FnOnce(Workbook) -> Result<T>) -> Result<T> {
    let open = || calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged);
    // The parser of .xls can panic on a damaged file, since it uses numbers in it as indexes.
    catch_unwind(AssertUnwindSafe(|| read(open()?)))
        .unwrap_or_else(|_| Err(damaged("it is damaged")))
}

fn read_first_with_fixes(name: &str, mut workbook: Workbook, settings: &Settings) -> Result<Table> {
    let mut sheets = workbook.sheet_names();
    if let Some(seen) = &settings.seen {
        seen.layers.add(&sheets);
    }
    if let Some(wanted) = &settings.layer {
        let Some(index) = position_of(wanted, &sheets) else {
            bail!(
                Column,
                "there is no sheet {} for `layer`; the sheets are {}",
                Quoted(wanted),
                listing(&sheets)
            );
        };
        sheets = vec![sheets.swap_remove(index)];
    }
    let mut errors = Vec::new();
    for (index, sheet) in sheets.iter().enumerate() {
        match read_sheet(&mut workbook, sheet, settings)
            .map_err(|error| error.within(format_args!("sheet {}", Quoted(sheet))))
        {
            Ok(rows) => {
                let mut table = Table::new(rows, name, "workbook");
                table.layer = Some(sheet.clone());
                let has_fixes = |other: &&String| {
                    read_sheet(&mut workbook, other, settings)
                        .err()
                        .is_none_or(|error| error.kind() != ErrorKind::Column)
                };
                let others: Vec<&String> = sheets[index + 1..].iter().filter(has_fixes).collect();
                if !others.is_empty() {
                    table.notes.push(format!(
                        "only sheet {} is read, though {} may hold fixes too; choose with `layer`",
                        Quoted(sheet),
                        listing(others)
                    ));
                }
                return Ok(table);
            }
            Err(error) if error.kind() == ErrorKind::Column => errors.push(error),
            Err(error) => return Err(error),
        }
    }
    // The longest message is about the sheet with the most columns.
    Err(errors
        .into_iter()
        .max_by_key(|error| error.to_string().len())
        .unwrap_or_else(|| damaged("it has no sheets")))
}

fn read_sheet(
    workbook: &mut Workbook,
    sheet: &str,
    settings: &Settings,
) -> Result<(Layout, TableFixes)> {
    let mut collector = Collector::new(
        settings,
        Dialect {
            row_name: Some("row"),
            ..Dialect::default()
        },
        None,
    );
    each_row(workbook, sheet, |line, row| collector.push(line, row))?;
    collector.finish()
}

/// Visits each row that has a cell, with its number.
fn each_row(
    workbook: &mut Workbook,
    sheet: &str,
    mut visit: impl FnMut(u32, &Row) -> Result<()>,
) -> Result<()> {
    let mut row = 0_u32;
    let mut cells = Vec::<String>::new();
    let mut flush = |row: u32, cells: &mut Vec<String>| {
        let pushed = visit(
            row.saturating_add(1),
            &cells
                .iter()
                .map(|cell| trim(cell.as_bytes()))
                .collect::<Vec<_>>(),
        );
        cells.clear();
        pushed
    };
    each_cell(workbook, sheet, |(cell_row, column), value| {
        if cell_row != row {
            flush(std::mem::replace(&mut row, cell_row), &mut cells)?;
        }
        if (column as usize) < limits::COLUMNS && *value != Data::Empty {
            cells.resize(cells.len().max(column as usize + 1), String::new());
            cells[column as usize] = text(value);
        }
        Ok(())
    })?;
    flush(row, &mut cells)
}

/// Visits cells row by row. An xlsx sheet is streamed, as one far-off cell would make its grid
/// enormous.
fn each_cell(
    workbook: &mut Workbook,
    sheet: &str,
    mut visit: impl FnMut((u32, u32), &Data) -> Result<()>,
) -> Result<()> {
    if let Sheets::Xlsx(workbook) = workbook {
        let mut cells = match workbook.worksheet_cells_reader(sheet) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(()),
            cells => cells.map_err(damaged)?,
        };
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            visit(cell.get_position(), &cell.get_value().clone().into())?;
        }
        return Ok(());
    }
    let range = workbook.worksheet_range(sheet).map_err(damaged)?;
    let (top, left) = range.start().unwrap_or_default();
    range
        .used_cells()
        .try_for_each(|(row, column, value)| visit((top + row as u32, left + column as u32), value))
}

/// A cell as a text file would have it.
fn text(value: &Data) -> String {
    match value {
        // A time is a fraction of a day. Exactly 1 means 24:00, and not the first day of 1900.
        Data::DateTime(time) if (0.0..=1.0).contains(&time.as_f64()) => {
            let seconds = (time.as_f64() * 86_400.0).round() as u32;
            format!(
                "{:02}:{:02}:{:02}",
                seconds / 3600,
                seconds / 60 % 60,
                seconds % 60
            )
        }
        // A million days reach past the year 4600, so a larger number is not a date.
        Data::DateTime(time) if (1.0..1e6).contains(&time.as_f64()) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            match (hour, minute, second, milli) {
                (0, 0, 0, 0) => format!("{year}-{month:02}-{day:02}"),
                _ => format!(
                    "{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03}"
                ),
            }
        }
        Data::DurationIso(duration) => duration
            .replace(['H', 'M'], ":")
            .replace(['P', 'T', 'S'], ""),
        other => other.to_string(),
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::damaged("workbook", cause)
}
