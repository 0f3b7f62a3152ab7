//! What the homerange crates share among themselves. It may change in any release.
#![allow(
    missing_docs,
    missing_debug_implementations,
    clippy::missing_errors_doc
)]

pub mod folds;
pub mod habits;
pub mod holes;
pub mod kd;
pub mod overlay;
pub mod planar;
pub mod repeats;
pub mod shreds;
mod sort;
pub mod strays;

pub use crate::cancel::abandonable;
pub use sort::sort;
