//! What homerange's readers and writers share: their [`Error`], their limits and the opening of
//! files.
//!
//! The crates that read or write re-export all that you need from here.

// The modules with an `allow` hold only internal items.
mod error;
#[allow(clippy::missing_errors_doc, missing_debug_implementations)]
mod input;
#[allow(clippy::missing_errors_doc)]
mod limits;
mod messages;
#[allow(clippy::missing_errors_doc, missing_debug_implementations)]
mod stream;
#[cfg(feature = "xml")]
#[allow(clippy::missing_errors_doc, missing_debug_implementations)]
mod xml;

pub use error::{Error, ErrorKind, Result};

/// What the homerange crates share among themselves. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::bail;
    pub use crate::error::is_held_open;
    pub use crate::input::Input;
    pub use crate::messages::{Quoted, counted, listing};
    pub use crate::stream::{Metered, Stream, peek, read_all, read_file, size_of_file};
    #[cfg(feature = "xml")]
    pub use crate::xml::{Document, Element, xml_text};

    /// The sizes past which input is refused.
    pub mod limits {
        pub use crate::limits::*;
    }
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
