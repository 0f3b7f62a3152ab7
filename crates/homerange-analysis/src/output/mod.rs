//! Turning what the tasks found into records, the report and files.

mod charts;
pub(crate) mod command;
pub(crate) mod files;
pub(crate) mod recorder;
pub(crate) mod report;
pub(crate) mod table;
