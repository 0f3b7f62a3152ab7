//! Dates and clock times, from the text of a cell to an instant.

mod calendar;
mod moment;
mod parse;
mod stamp;
mod words;
mod zone;

pub(crate) use calendar::{DAY, Date, civil_date, day_number};
pub use calendar::{DateOrder, format_time};
pub use moment::Moment;
pub(crate) use parse::{Written, clock_millis, parse, parse_iso};
pub(crate) use stamp::{OrderEvidence, Stamp};
pub(crate) use words::{month_number, zone_offset};
pub(crate) use zone::Placed;
pub use zone::TimeZone;
