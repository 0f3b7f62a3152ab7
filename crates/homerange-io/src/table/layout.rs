//! Which columns of a table mean what.

use super::coordinates::{Coordinates, Kind};
use super::names::{Name, find_column, position_of};
use super::times::Times;
use super::{Row, Sample, identity};
use crate::error::{bail, listing};
use crate::text::decode;
use crate::{Error, ErrorKind, Reader, Result, limits};

/// What the format of a table adds to its rows.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Dialect {
    /// The separator of delimited text.
    pub separator: Option<u8>,
    /// Whether the first three columns are a geometry's x, y and z, and if so whether the format
    /// says degrees.
    pub geometry: Option<bool>,
    /// What the format's rows are called, if not lines.
    pub row_name: Option<&'static str>,
}

/// A column whose truth decides whether a row counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flag {
    Visible,
    Outlier,
    /// Movebank's mark that overrules a filter's.
    Confirmed,
}

/// The meaning of a table's columns.
#[derive(Debug)]
pub(crate) struct Layout {
    pub(super) names: Vec<Name>,
    pub(super) dialect: Dialect,
    pub(super) coordinates: Coordinates,
    pub(super) times: Option<Times>,
    pub(super) id: Option<usize>,
    /// The id to use if the first turns out to be empty throughout.
    pub(super) spare_id: Option<usize>,
    pub(super) flags: Vec<(usize, Flag)>,
    pub(super) utm_zone: Option<usize>,
    pub(super) kept: Vec<usize>,
    pub(super) skip_bad_rows: bool,
}

impl Layout {
    pub(crate) fn new(
        header: &[String],
        sample: &Sample,
        dialect: Dialect,
        reader: &Reader,
    ) -> Result<Self> {
        if header.len() > limits::COLUMNS {
            bail!(
                Limit,
                "there are more columns than the limit of {}; save only those needed",
                limits::COLUMNS
            );
        }
        let names: Vec<Name> = header.iter().map(|name| Name::new(name)).collect();
        let coordinates = match dialect
            .geometry
            .filter(|_| reader.x.is_none() && reader.y.is_none())
        {
            Some(degrees) => Coordinates::of_geometry(
                [0, 1],
                if degrees {
                    Kind::Degrees
                } else {
                    Kind::Unstated
                },
            ),
            None => {
                let mut found = Coordinates::find(&names, sample, reader)?
                    .ok_or_else(|| no_coordinates(header))?;
                found.learn_notation(sample, dialect, reader)?;
                found
            }
        };
        let mut taken = coordinates.axes.map(|axis| axis.column).to_vec();
        let times = Times::find(&names, sample, reader.time.as_deref(), &taken)?;
        taken.extend(times.iter().flat_map(Times::columns));
        let ids = match reader.id.as_deref() {
            Some("none") if position_of("none", &names).is_none() => Vec::new(),
            Some(named) => vec![find_column(named, &names, "`id`")?],
            None => identity::candidates(&names, sample, &taken),
        };
        let is_zone = |name: &Name| {
            (name.has("utm") && name.has("zone"))
                || (reader.x.is_none() && name.is("zone huso fuseau"))
        };
        Ok(Self {
            id: ids.first().copied(),
            spare_id: ids.get(1).copied(),
            flags: names
                .iter()
                .enumerate()
                .filter_map(|(column, name)| Some((column, flag(name)?)))
                .collect(),
            utm_zone: names
                .iter()
                .position(is_zone)
                .filter(|_| coordinates.kind != Kind::Degrees && dialect.geometry.is_none()),
            kept: reader
                .kept
                .iter()
                .map(|name| kept_column(name, &names, dialect))
                .collect::<Result<_>>()?,
            skip_bad_rows: reader.skip_bad_rows,
            names,
            dialect,
            coordinates,
            times,
        })
    }

    /// The columns x and y, then those of the times and ids if there are any, then the reader's
    /// kept ones.
    pub(super) fn in_memory(has_times: bool, has_ids: bool, reader: &Reader) -> Self {
        let own = [
            Some("x"),
            Some("y"),
            has_times.then_some("time"),
            has_ids.then_some("id"),
        ]
        .into_iter()
        .flatten();
        let names: Vec<Name> = own
            .chain(reader.kept.iter().map(String::as_str))
            .map(Name::new)
            .collect();
        let first_kept = names.len() - reader.kept.len();
        Self {
            dialect: Dialect {
                row_name: Some("row"),
                ..Dialect::default()
            },
            coordinates: Coordinates::of_geometry([0, 1], Kind::Unstated),
            times: has_times.then(|| Times::in_column(2)),
            id: has_ids.then_some(first_kept - 1),
            spare_id: None,
            flags: Vec::new(),
            utm_zone: None,
            kept: (first_kept..names.len()).collect(),
            skip_bad_rows: reader.skip_bad_rows,
            names,
        }
    }

    /// The number of columns.
    pub(crate) fn width(&self) -> usize {
        self.names.len()
    }

    pub(crate) fn holds_position(&self, row: &Row) -> bool {
        self.coordinates.are_in(row)
    }

    /// Whether a row ends early, in a number that may have lost digits.
    pub(crate) fn is_cut_short(&self, row: &Row) -> bool {
        row.len() < self.width()
            && self
                .coordinates
                .axes
                .iter()
                .map(|axis| axis.column + 1)
                .max()
                == Some(row.len())
    }

    pub(super) fn row_name(&self) -> &'static str {
        self.dialect.row_name.unwrap_or("line")
    }
}

fn kept_column(name: &str, names: &[Name], dialect: Dialect) -> Result<usize> {
    let is_height =
        dialect.geometry.is_some() && Name::new(name).is("z ele elevation altitude height");
    find_column(name, names, "`by` or the method")
        .or_else(|error| if is_height { Ok(2) } else { Err(error) })
}

fn flag(name: &Name) -> Option<Flag> {
    let marks = "is manually algorithm import marked flag flagged";
    match name.besides(&[marks])[..] {
        ["visible"] => Some(Flag::Visible),
        ["outlier" | "outliers"] => Some(Flag::Outlier),
        ["valid"] if name.has("manually") => Some(Flag::Confirmed),
        _ => None,
    }
}

fn texts(row: &Row) -> Vec<String> {
    row.iter()
        .map(|cell| decode(cell).replace("\"\"", "\""))
        .collect()
}

/// A header that was found among the first rows of a table.
pub(crate) struct Header {
    /// How many rows of the sample it and what stands above it take.
    pub rows: usize,
    pub names: Vec<String>,
    /// Whether a row below it was seen to hold a position.
    pub confirmed: bool,
}

/// The last row that names coordinates before the first that holds some. A title may name them too.
pub(crate) fn find_header(sample: &Sample, reader: &Reader) -> Option<Header> {
    let mut found: Option<(Header, Coordinates)> = None;
    for (index, (_, row)) in sample.rows().enumerate().take(limits::PREAMBLE_LINES + 1) {
        if let Some((header, coordinates)) = &mut found {
            // R's `write.table` gives its first column, the row names, no name.

            if coordinates.are_in(&row)
                || (row.len() == header.names.len() + 1 && coordinates.are_in(&row[1..]))
            {
                header.confirmed = true;
                break;
            }
        }
        let numbers = row
            .iter()
            .filter(|cell| super::parse_number(cell).is_some())
            .count();
        if 3 * numbers > row.len() || (found.is_some() && numbers > 0) {
            continue;
        }
        let header = texts(&row);
        let names: Vec<Name> = header
            .iter()
            .take(limits::COLUMNS)
            .map(|name| Name::new(name))
            .collect();
        if let Ok(Some(coordinates)) = Coordinates::find(&names, &Sample::default(), reader)
            // A second header row of units, such as `°E` and `°N`, is not the header.
            && (found.is_none() || names.iter().any(|name| name.words.iter().any(|word| word.len() > 3 || word == "x" || word == "lat")))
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

/// Why no header was found, told of the row most like one: the first of the widest.
pub(crate) fn no_header(sample: &Sample, reader: &Reader) -> Error {
    let width = |row: &Row| row.iter().filter(|cell| !cell.is_empty()).count();
    let rows: Vec<_> = sample
        .rows()
        .take(limits::PREAMBLE_LINES)
        .map(|(_, row)| row)
        .collect();
    let widest = rows.iter().map(|row| width(row)).max().unwrap_or(0);
    let Some(row) = rows
        .iter()
        .find(|row| widest > 0 && width(row) + usize::from(widest > 3) >= widest)
    else {
        return Error::new(
            ErrorKind::Column,
            "the file is empty; check that it was saved or downloaded whole",
        );
    };
    if row
        .iter()
        .filter(|cell| super::parse_number(cell).is_some())
        .count()
        >= 2
    {
        let message = "no header was found above the numbers; add a first line that names the \
                       columns, such as id,time,lon,lat";
        return Error::new(ErrorKind::Column, message);
    }
    let header = texts(row);
    let names: Vec<Name> = header.iter().map(|name| Name::new(name)).collect();
    Coordinates::find(&names, sample, reader)
        .err()
        .unwrap_or_else(|| no_coordinates(&header))
}

fn no_coordinates(header: &[String]) -> Error {
    let message = format!(
        "no coordinate columns were recognised among {}; name them with `x` and `y`",
        listing(header)
    );
    Error::new(ErrorKind::Column, message)
}
