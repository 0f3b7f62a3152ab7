//! From rows of cells, in whatever format they came, to fixes.
//!
//! A [`Layout`] is chosen from the header and a [`Sample`] of the first rows: names propose
//! columns for each role, and values judge between them. It turns rows into
//! [`Batch`]es, possibly on several threads, and a [`Harvest`] gathers them in file order. What
//! only the whole of a column can tell (the date order, whether the numbers are degrees) is settled
//! last.

mod batch;
mod collector;
mod contest;
mod coordinates;
mod evidence;
mod frame;
mod harvest;
mod header;
mod identity;
mod judges;
mod layout;
mod memory;
mod names;
mod number;
mod overflow;
mod roles;
mod sample;
mod settle;
mod stated;
mod times;

pub(crate) use batch::Batch;
pub(crate) use collector::Collector;
pub(crate) use frame::{harvest_of_frame, layout_of_frame};
pub(crate) use harvest::Harvest;
pub(crate) use header::{Fitness, find_header, late_header, no_header};
pub(crate) use identity::{DOCUMENT, FEATURE_ID, FOLDER, OUTER_FOLDER};
pub(crate) use layout::{Dialect, Layout};
pub(crate) use memory::{Cells, Texts, in_memory};
pub(crate) use names::position_of;
pub(crate) use number::{parse_degrees, parse_number};
pub(crate) use sample::{SAMPLE_ROWS, Sample};
pub(crate) use settle::{Settled, settle};

/// The cells of a row, trimmed.
pub(crate) type Row<'a> = [&'a [u8]];

/// Parts the kept cells of a row. Text holds no such character.
pub(crate) const KEPT_SEPARATOR: u8 = 0x1f;

/// A row's cell; a short row has empty ones.
#[inline]
fn cell<'a>(row: &Row<'a>, column: usize) -> &'a [u8] {
    row.get(column).copied().unwrap_or_default()
}
