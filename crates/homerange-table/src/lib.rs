//! Finds which columns of a table hold the positions, times and animals, and parses their cells.
//!
//! homerange-tracks reads whole tables with it, and re-exports the types for times that are here.

mod angle;
mod columns;
#[allow(clippy::missing_errors_doc)]
mod deployments;
mod dialect;
#[allow(clippy::missing_errors_doc)]
mod encoding;
mod number;
mod row;
mod sample;
mod seen;
mod settings;
mod speed;
mod text;
mod time;

pub use homerange_files::{Error, ErrorKind, Result};
pub use time::{DateOrder, Moment, TimeZone, format_time};

/// What the homerange crates share among themselves. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::columns::coordinates::Kind;
    pub use crate::columns::flags::Flag;
    pub use crate::columns::header::{find_header, late_header, no_header};
    pub use crate::columns::header_match::HeaderMatch;
    pub use crate::columns::identity::{DOCUMENT, FEATURE_ID, FOLDER, OUTER_FOLDER, is_unnamed};
    pub use crate::columns::layout::Layout;
    pub use crate::columns::names::position_of;
    pub use crate::columns::stated::{StatedIn, System, Unit, UtmZone, Zone};
    pub use crate::deployments::{Deployment, Deployments, Key, may_be_reference_data};
    pub use crate::dialect::{Dialect, GEOMETRY_COLUMNS};
    pub use crate::encoding::{decode, detect, to_utf8};
    pub use crate::number::parse_number;
    pub use crate::row::{KEPT_SEPARATOR, Row, cell};
    pub use crate::sample::{Coverage, SAMPLE_ROWS, Sample, spread_over};
    pub use crate::seen::{Names, Seen};
    pub use crate::settings::{DeploymentsFile, Settings};
    pub use crate::speed::{METRES_PER_DEGREE, is_too_fast};
    pub use crate::text::{among, fold, is_missing, normalised, trim};
    pub use crate::time::{DAY, Occurrence, OrderEvidence, Stamp, civil_date};
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
