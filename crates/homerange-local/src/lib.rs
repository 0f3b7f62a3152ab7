//! Home ranges that are unions of many small hulls, and so follow hard edges and leave holes.
//!
//! | To join | Use |
//! |---|---|
//! | the hull around each fix | [`Locoh`] |
//! | the same, with neighbours in time as well | [`Tlocoh`] |
//!
//! Each is a [`homerange_core::Estimator`]: set what you know, `fit`, then ask for any levels.

mod hulls;
mod locoh;
mod tlocoh;

pub use hulls::LocalHulls;
pub use locoh::Locoh;
pub use tlocoh::{HullOrder, Tlocoh};
