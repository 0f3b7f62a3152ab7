//! What a user says about a table.

use std::path::PathBuf;
use std::sync::Arc;

use homerange_crs::Crs;

use crate::seen::Seen;
use crate::{DateOrder, TimeZone};

/// What the user has said about a table. The setters of homerange-tracks' `Reader` describe each
/// field.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Settings {
    pub id: Option<String>,
    pub time: Option<String>,
    pub x: Option<String>,
    pub y: Option<String>,
    pub crs: Option<Crs>,
    pub time_zone: Option<TimeZone>,
    pub date_order: Option<DateOrder>,
    pub skip_bad_rows: bool,
    pub layer: Option<String>,
    pub kept: Vec<String>,
    /// Those of `kept` that a file may lack.
    pub optional: Vec<String>,
    pub deployments: Option<DeploymentsFile>,
    /// Where to note the names in the files.
    pub seen: Option<Seen>,
}

/// Where a table of deployments is.
#[derive(Clone, Debug)]
pub enum DeploymentsFile {
    /// In a file, or on standard input.
    Path(PathBuf),
    /// In memory, with its name for messages.
    Bytes(Arc<[u8]>, String),
}
