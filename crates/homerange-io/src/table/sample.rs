use std::ops::Range;

use super::Row;
use crate::text::is_missing;

/// The first rows of a table, kept to choose its columns by.
#[derive(Default)]
pub(crate) struct Sample {
    bytes: Vec<u8>,
    cells: Vec<Range<usize>>,
    /// Each row's line and cells.
    rows: Vec<(u32, Range<usize>)>,
    /// Whether these are all the rows there are.
    pub complete: bool,
}

impl Sample {
    pub(crate) fn push(&mut self, line: u32, row: &Row) {
        let first = self.cells.len();
        for cell in row {
            self.cells.push(self.bytes.len()..self.bytes.len() + cell.len());
            self.bytes.extend_from_slice(cell);
        }
        self.rows.push((line, first..self.cells.len()));
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn is_full(&self) -> bool {
        self.rows.len() >= 20_000 || self.bytes.len() + 16 * self.cells.len() >= 32 << 20
    }

    /// Each row with its line.
    pub(crate) fn rows(&self) -> impl Iterator<Item = (u32, Vec<&[u8]>)> {
        let cells =
            |cells: &Range<usize>| self.cells[cells.clone()].iter().map(|cell| &self.bytes[cell.clone()]).collect();
        self.rows.iter().map(move |(line, row)| (*line, cells(row)))
    }

    pub(crate) fn drop_first(&mut self, count: usize) {
        self.rows.drain(..count);
    }

    /// The cells of a column that hold a value.
    pub(crate) fn values(&self, column: usize) -> impl Iterator<Item = &[u8]> {
        let cells = self.rows.iter().filter_map(move |(_, row)| self.cells[row.clone()].get(column));
        cells.map(|cell| &self.bytes[cell.clone()]).filter(|cell| !is_missing(cell))
    }

    /// Whether a column is known to hold no value in the whole table.
    pub(crate) fn is_blank(&self, column: usize) -> bool {
        self.complete && self.values(column).next().is_none()
    }
}
