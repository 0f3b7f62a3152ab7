//! Finding the row that names a table's columns.

use homerange_files::internal::limits;

use super::coordinates::Coordinates;
use super::names::Name;
use super::roles::no_coordinates;
use crate::encoding::decode;
use crate::number::parse_number;
use crate::row::Row;
use crate::sample::Sample;
use crate::settings::Settings;
use crate::{Error, ErrorKind};

fn texts(row: &Row) -> Vec<String> {
    row.iter()
        .map(|cell| decode(cell).replace("\"\"", "\""))
        .collect()
}

/// A header that was found among the first rows of a table.
#[derive(Debug)]
pub struct Header {
    /// How many rows of the sample it and what stands above it take.
    pub rows: usize,
    /// The heading of each column.
    pub names: Vec<String>,
    /// Whether a row below it was seen to hold a position.
    pub confirmed: bool,
}

/// The last row that names coordinates before the first that holds some. A title may name them too.
pub fn find_header(sample: &Sample, settings: &Settings) -> Option<Header> {
    let mut found: Option<(Header, Coordinates)> = None;
    for (index, (_, row)) in sample.rows().enumerate().take(limits::PREAMBLE_LINES + 1) {
        if let Some((header, coordinates)) = &mut found {
            // A row name, or a separator inside a value, shifts a row's cells. Each shift that is
            // tried may let unrelated numbers pass for the position, so only three are.
            let extra = row.len().saturating_sub(header.names.len()).min(3);
            if (0..=extra).any(|shift| coordinates.are_in(&row[shift..])) {
                header.confirmed = true;
                break;
            }
        }
        let numbers = count_numbers(&row);
        // A header may have a few numbers, such as years, but a row of data has more.
        if 3 * numbers > row.len() || (found.is_some() && numbers > 0) {
            continue;
        }
        let header = texts(&row);
        let names: Vec<Name> = header
            .iter()
            .take(limits::COLUMNS)
            .map(|name| Name::new(name))
            .collect();
        if let Ok(Some(coordinates)) = Coordinates::find(&names, &Sample::default(), settings)
            && (found.is_none() || names.iter().any(is_more_than_unit))
        {
            found = Some((
                Header {
                    rows: index + 1,
                    names: header,
                    confirmed: false,
                },
                coordinates,
            ));
        }
    }
    found.map(|(header, _)| header)
}

fn count_numbers(row: &Row) -> usize {
    row.iter()
        .filter(|cell| parse_number(cell).is_some())
        .count()
}

/// Whether a row has enough numbers to hold a position.
fn has_numbers(row: &Row) -> bool {
    count_numbers(row) >= 2
}

/// Whether a name is more than a unit, such as the `°E` in a second row of headings.
fn is_more_than_unit(name: &Name) -> bool {
    name.words
        .iter()
        .any(|word| word.len() > 3 || word == "x" || word == "lat")
}

/// The error for a header that is farther down than [`find_header`] looks, if there is one.
pub fn late_header(sample: &Sample, settings: &Settings) -> Option<Error> {
    let is_a_header = |row: &Row| {
        let names = || {
            texts(row)
                .iter()
                .map(|name| Name::new(name))
                .collect::<Vec<Name>>()
        };
        !has_numbers(row)
            && row.len() <= limits::COLUMNS
            && matches!(
                Coordinates::find(&names(), &Sample::default(), settings),
                Ok(Some(_))
            )
    };
    // The search only improves a message, so it need not go on to the end.
    let mut beyond = sample
        .rows()
        .skip(limits::PREAMBLE_LINES + 1)
        .take(10 * limits::PREAMBLE_LINES);
    let (line, _) = beyond.find(|(_, row)| is_a_header(row))?;
    let message = format!(
        "the header on line {line} is past the limit of {} lines above it; delete those",
        limits::PREAMBLE_LINES
    );
    Some(Error::new(ErrorKind::Column, message))
}

/// Why no header was found. The message is about the first of the widest rows, which is most likely
/// to be meant as one.
pub fn no_header(sample: &Sample, settings: &Settings) -> Error {
    let width = |row: &Row| row.iter().filter(|cell| !cell.is_empty()).count();
    let rows: Vec<_> = sample
        .rows()
        .take(limits::PREAMBLE_LINES)
        .map(|(_, row)| row)
        .collect();
    let widest = rows.iter().map(|row| width(row)).max().unwrap_or(0);
    // A header may be one cell short, as R leaves its row names without a heading.
    let Some(row) = rows
        .iter()
        .find(|row| widest > 0 && width(row) + usize::from(widest > 3) >= widest)
    else {
        return Error::new(
            ErrorKind::Column,
            "the file is empty; check that it was saved or downloaded whole",
        );
    };
    if has_numbers(row) {
        let message = "no header was found above the numbers; add a first line that names the \
                       columns, such as id,time,lon,lat";
        return Error::new(ErrorKind::Column, message);
    }
    let header = texts(row);
    if let Some(seen) = &settings.seen {
        seen.columns.add(&header);
    }
    let names: Vec<Name> = header.iter().map(|name| Name::new(name)).collect();
    Coordinates::find(&names, sample, settings)
        .err()
        .unwrap_or_else(|| no_coordinates(&names))
}
