//! Aligned tables.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::printable;

/// A table built column by column. A column whose cells are all empty is left out.
#[derive(Debug)]
pub(crate) struct Columns<'a, R> {
    rows: &'a [R],
    columns: Vec<Column>,
}

#[derive(Debug)]
struct Column {
    /// The header first.
    cells: Vec<String>,
    flush_right: bool,
}

impl<'a, R> Columns<'a, R> {
    pub(crate) fn new(rows: &'a [R]) -> Self {
        Self { rows, columns: Vec::new() }
    }

    pub(crate) fn text(&mut self, header: &str, cell: impl Fn(&R) -> String) -> &mut Self {
        self.add(header, cell, false)
    }

    pub(crate) fn number(&mut self, header: &str, cell: impl Fn(&R) -> String) -> &mut Self {
        self.add(header, cell, true)
    }

    /// A column of numbers with a fixed number of decimals.
    pub(crate) fn fixed(&mut self, header: &str, decimals: usize, value: impl Fn(&R) -> Option<f64>) -> &mut Self {
        self.number(header, |row| value(row).map(|value| format!("{value:.decimals$}")).unwrap_or_default())
    }

    fn add(&mut self, header: &str, cell: impl Fn(&R) -> String, flush_right: bool) -> &mut Self {
        let cells = self.rows.iter().map(|row| printable(&cell(row)).into_owned());
        let cells: Vec<String> = [header.to_owned()].into_iter().chain(cells).collect();
        if cells[1..].iter().any(|cell| !cell.is_empty()) {
            self.columns.push(Column { cells, flush_right });
        }
        self
    }

    /// The cells row by row, the header first.
    pub(crate) fn cells(&self) -> Vec<Vec<String>> {
        (0..=self.rows.len()).map(|row| self.columns.iter().map(|column| column.cells[row].clone()).collect()).collect()
    }

    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let widths: Vec<usize> =
            self.columns.iter().map(|c| c.cells.iter().map(|cell| cell.width()).max().unwrap_or(0)).collect();
        for row in (0..=self.rows.len()).filter(|_| !self.columns.is_empty()) {
            let padded = |(column, width): (&Column, &usize)| {
                let (cell, space) = (&column.cells[row], " ".repeat(width - column.cells[row].width()));
                if column.flush_right { format!("{space}{cell}") } else { format!("{cell}{space}") }
            };
            writeln!(
                out,
                "{}",
                self.columns.iter().zip(&widths).map(padded).collect::<Vec<String>>().join("  ").trim_end()
            )?;
        }
        Ok(())
    }
}
