//! GeoTIFF, read and written.

mod image;
mod keys;
mod read;
mod samples;
mod sidecars;
mod source;
mod tags;
mod view;
mod write;

pub use read::GeoTiff;
pub use write::Band;
pub(crate) use write::encode;

/// The tag in which GDAL keeps descriptions, units, scales and offsets, as XML.
const GDAL_METADATA: tiff::tags::Tag = tiff::tags::Tag::Unknown(42_112);
