//! The engine of LoCoH and T-LoCoH: a convex hull around every fix, and their union at a level.

mod cloud;
mod enclosed;
mod fit;
mod members;
mod outline;

pub(crate) use cloud::Cloud;
pub(crate) use enclosed::FixTree;
pub use fit::LocohFit;
pub(crate) use fit::{Hull, Priority};
pub(crate) use members::{HullSet, Neighbours};
