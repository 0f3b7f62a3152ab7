use crate::table::{Harvest, Layout};
use crate::{Crs, Source};

/// The rows of a file, before its columns are settled.
pub(crate) struct Table {
    pub layout: Layout,
    pub harvest: Harvest,
    pub source: Source,
    /// The system that the file states.
    pub crs: Option<Crs>,
    pub notes: Vec<String>,
}

impl Table {
    pub(super) fn new((layout, harvest): (Layout, Harvest), source: Source) -> Self {
        Self {
            layout,
            harvest,
            source,
            crs: None,
            notes: Vec::new(),
        }
    }
}
