//! Which columns of a table mean what.

use homerange_files::internal::{bail, limits};

use super::coordinates::{Coordinates, Kind};
use super::flags::{Flag, find_flags};
use super::names::{Name, find_column};
use super::overflow::Overflow;
use super::quality;
use super::roles::Roles;
use super::stated::{Stated, StatedIn};
use super::times::Times;
use crate::Result;
use crate::dialect::{Dialect, GEOMETRY_COLUMNS};
use crate::number::Notation;
use crate::row::Row;
use crate::sample::Sample;
use crate::settings::Settings;

/// Stands for a column to keep that the table lacks, so its cells are all empty.
const ABSENT: usize = usize::MAX;

/// The meaning of a table's columns.
#[derive(Debug)]
pub struct Layout {
    /// The heading of each column.
    pub names: Vec<Name>,
    /// What the table's format adds.
    pub dialect: Dialect,
    /// Where the positions are.
    pub coordinates: Coordinates,
    /// Where the times are, if there are any.
    pub times: Option<Times>,
    /// The message for the user, if other columns are just as likely to hold the times.
    pub time_tie: Option<String>,
    /// The column that names the animal.
    pub id: Option<usize>,
    /// The id to use if the first turns out to be empty throughout.
    pub spare_id: Option<usize>,
    /// The columns that can rule a row out.
    pub flags: Vec<(usize, Flag)>,
    /// The units, coordinate system and time zone that the table itself gives.
    pub stated: Stated,
    overflow: Overflow,
    /// The columns that the user asked to keep, in that order.
    pub kept: Vec<usize>,
    /// Whether a bad row is counted and left out, instead of being an error.
    pub skip_bad_rows: bool,
    /// What was assumed, for the user to check.
    pub notes: Vec<String>,
    /// How to use the columns on the quality of fixes.
    pub advice: Vec<String>,
    /// Why the positions may not be the animals'.
    pub doubt: Option<String>,
}

impl Layout {
    /// Finds the role of each column from its heading and a sample of the rows.
    pub fn new(
        header: &[String],
        sample: &Sample,
        dialect: Dialect,
        settings: &Settings,
    ) -> Result<Self> {
        if header.len() > limits::COLUMNS {
            bail!(
                Limit,
                "there are more columns than the limit of {}; save only those needed",
                limits::COLUMNS
            );
        }
        if let Some(seen) = &settings.seen {
            seen.columns.add(header);
        }
        let names: Vec<Name> = header.iter().map(|name| Name::new(name)).collect();
        let Roles {
            mut coordinates,
            times,
            time_tie,
            id,
            spare_id,
            doubt,
            mut notes,
        } = Roles::find(&names, sample, dialect, settings)?;
        let stated = Stated::find(&names, sample, dialect, &coordinates, times.as_ref());
        if dialect.geometry.is_none() || settings.x.is_some() || settings.y.is_some() {
            let in_large_units = stated.units.as_ref().is_some_and(
                |units| !matches!(units, StatedIn::Heading(_, [x, _]) if x.size <= 1.0),
            );
            coordinates.learn_notation(sample, dialect, settings, in_large_units)?;
        }
        let kept = |name: &String| match kept_column(name, &names, dialect) {
            Err(_) if settings.optional.contains(name) => Ok(ABSENT),
            found => found,
        };
        let kept: Vec<usize> = settings.kept.iter().map(kept).collect::<Result<_>>()?;
        if coordinates.notation == Notation::Nmea {
            let note = "the coordinates are read as NMEA writes them, so 4712.5 is 47° 12.5′";
            notes.push(note.to_owned());
        }
        let allows_notes = dialect.separator.is_none();
        Ok(Self {
            flags: find_flags(&names, sample, &mut notes),
            advice: quality::advice(&names, sample, &kept),
            doubt,
            kept,
            overflow: Overflow::of(names.len(), sample, &coordinates, id, allows_notes),
            skip_bad_rows: settings.skip_bad_rows,
            names,
            dialect,
            coordinates,
            times,
            time_tie,
            id,
            spare_id,
            stated,
            notes,
        })
    }

    /// The layout of x and y, then the times and ids if there are any, then the kept columns.
    pub fn in_memory(has_times: bool, has_ids: bool, settings: &Settings) -> Self {
        let own = [
            Some("x"),
            Some("y"),
            has_times.then_some("time"),
            has_ids.then_some("id"),
        ]
        .into_iter()
        .flatten();
        let names: Vec<Name> = own
            .chain(settings.kept.iter().map(String::as_str))
            .map(Name::new)
            .collect();
        let first_kept = names.len() - settings.kept.len();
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
            time_tie: None,
            stated: Stated::default(),
            overflow: Overflow::default(),
            notes: Vec::new(),
            advice: Vec::new(),
            doubt: None,
            kept: (first_kept..names.len()).collect(),
            skip_bad_rows: settings.skip_bad_rows,
            names,
        }
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.names.len()
    }

    /// Whether a column has no role, so that a format with named cells can leave it out.
    pub fn ignores(&self, column: usize) -> bool {
        let [x, y] = self.coordinates.axes.map(|axis| axis.column);
        // Minutes, seconds and hemispheres stand beside coordinates that are no geometry's.
        x.max(y) < 2 && !self.takes_text_of(column) && !self.time_columns().contains(&column)
    }

    /// Whether a column has a role besides the position and the time.
    pub fn takes_text_of(&self, column: usize) -> bool {
        [self.id, self.spare_id].contains(&Some(column))
            || self.kept.contains(&column)
            || self.stated.columns.contains(&column)
            || self.flags.iter().any(|&(flag, _)| flag == column)
    }

    /// The columns that make up the time.
    pub fn time_columns(&self) -> Vec<usize> {
        self.times.as_ref().map(Times::columns).unwrap_or_default()
    }

    /// Whether a column has any role.
    pub fn uses(&self, column: usize) -> bool {
        self.coordinates.uses(column)
            || self.takes_text_of(column)
            || self.time_columns().contains(&column)
    }

    /// Whether the z of a geometry has a role.
    pub fn uses_heights_of_points(&self) -> bool {
        self.dialect.geometry.is_some() && self.uses(GEOMETRY_COLUMNS.len() - 1)
    }

    /// The columns that have a role, other than those made from a geometry.
    pub fn own_columns_in_use(&self) -> impl Iterator<Item = usize> {
        let first = self.dialect.geometry.map_or(0, |_| GEOMETRY_COLUMNS.len());
        (first..self.width()).filter(|&column| self.uses(column))
    }

    /// Whether both coordinates of a row can be read.
    pub fn holds_position(&self, row: &Row) -> bool {
        self.coordinates.are_in(row)
    }

    /// Whether a row ends early, in a number that may have lost digits.
    pub fn is_cut_short(&self, row: &Row) -> bool {
        row.len() < self.width()
            && self
                .coordinates
                .axes
                .iter()
                .map(|axis| axis.column + 1)
                .max()
                == Some(row.len())
    }

    /// What is wrong with a row that is longer than the header, if it may be shifted.
    #[cold]
    pub fn overflow_in(&self, row: &Row) -> Option<String> {
        self.overflow.fault_of(
            row,
            self.width(),
            &self.coordinates,
            self.times.as_ref(),
            self.id,
        )
    }

    /// What messages call a row.
    pub fn row_name(&self) -> &'static str {
        self.dialect.row_name.unwrap_or("line")
    }
}

fn kept_column(name: &str, names: &[Name], dialect: Dialect) -> Result<usize> {
    let is_height =
        dialect.geometry.is_some() && Name::new(name).is("z ele elevation altitude height");
    find_column(name, names, "`by` or the method")
        .or_else(|error| if is_height { Ok(2) } else { Err(error) })
}
