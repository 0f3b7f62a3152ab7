//! The engine of LoCoH and T-LoCoH: a convex hull around every fix, and their union at a level.

mod candidates;
mod cloud;
mod enclosed;
mod fit;
mod members;
mod outline;
mod set;

pub(crate) use cloud::Cloud;
pub(crate) use enclosed::FixTree;
pub use fit::LocohFit;
pub(crate) use members::{HullSet, Neighbours};
pub(crate) use set::{Hulls, Priority};
