//! Reads the tracking files that ecologists have, and writes the files that their GIS opens.
//!
//! | To | Use |
//! |---|---|
//! | read fixes from tables, workbooks and GIS files | [`Reader`], which gives a [`Study`] of [`Animal`]s |
//! | choose animals and periods, or split by season | [`Selection`] |
//! | get a [`Track`](homerange_core::Track) in metres | [`Plane`], [`Animal::track`] |
//! | name a coordinate system, a zone or a time | [`Crs`], [`TimeZone`], [`Moment`], [`format_time`] |

mod crs;
mod error;
mod formats;
mod limits;
mod reader;
mod study;
mod table;
mod text;
mod time;

pub use crs::{Crs, Plane};
pub use error::{Error, ErrorKind, Result};
pub use reader::Reader;
pub use study::{Animal, Grouping, Selection, Source, Study};
pub use time::{DateOrder, Moment, TimeZone, format_time};
