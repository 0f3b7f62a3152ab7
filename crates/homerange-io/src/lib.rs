//! Reads the tracking files that ecologists have, and writes the files that their GIS opens.
//!
//! | To | Use |
//! |---|---|
//! | read fixes from tables, workbooks and GIS files | [`Reader`], which gives a [`Study`] of [`Animal`]s |
//! | take fixes that are in memory | [`Columns`], [`Study::from_columns`] |
//! | find the fixes in a data frame, whole or in parts | [`Frame`], [`Reader::read_frame`], [`PartReader`] |
//! | choose animals, periods and good fixes, or split by season | [`Selection`], [`Condition`] |
//! | get a [`Track`] in metres | [`Plane`], [`Animal::track`] |
//! | name a coordinate system, a zone or a time | [`Crs`], [`TimeZone`], [`Moment`], [`format_time`] |
//! | bring a shore, or a range made elsewhere, onto the plane | [`Shapes`] |
//! | bring a habitat raster onto the plane | [`GeoTiff`] |
//! | write ranges as GeoJSON, GeoPackage, Shapefile or KML | [`Output::write_ranges`], [`Record`] |
//! | write a density as GeoTIFF | [`Output::write_rasters`], [`Band`] |
//! | write anything else whole or not at all | [`Output::write`], [`abandon_writes`] |
//! | make an animal's name safe as a file name or a CSV cell | [`FileNames`], [`csv_text`] |
//!
//! This crate compiles SQLite, and readers of workbooks and TIFF. If you need less, take a
//! smaller one:
//!
//! | You need only | Take |
//! |---|---|
//! | fixes from CSV and other delimited text, or from memory, with no C compiler | `homerange-tracks` |
//! | coordinate systems, and the plane for some points | `homerange-crs` |
//! | GeoTIFF, read and written | `homerange-raster` |
//!
//! ```
//! use geo_types::Polygon;
//! use homerange_core::{HomeRange, Level};
//! use homerange_io::{Output, Plane, Reader, Record};
//!
//! # let folder = tempfile::tempdir()?;
//! # let fixes = folder.path().join("wolf.csv");
//! # let ranges = folder.path().join("ranges.gpkg");
//! # std::fs::write(&fixes, "lon,lat\n92.41,45.37\n92.42,45.36\n92.43,45.38\n92.44,45.35\n92.45,45.37\n")?;
//! let output = Output::for_ranges(&ranges, [&fixes])?;
//! let study = Reader::new().read([&fixes])?;
//! let wolf = &study.animals()[0];
//! let plane = Plane::new([wolf])?;
//! let track = wolf.track(&plane)?;
//!
//! // Any estimator can take the track from here.
//! let range = HomeRange::new(Polygon::from(track.bounds()), Level::FULL)?;
//! assert!((10e6..11e6).contains(&range.area()));
//! output.write_ranges(&[Record::new(wolf.id(), "box", &range, &plane)])?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod formats;
mod geotiff;
mod reader;
mod shapes;
mod write;

pub use geotiff::GeoTiff;
pub use homerange_core::{HomeRange, Level, Raster, Spelling, Track, Warning, WarningKind};
pub use homerange_crs::Crs;
pub use homerange_files::{Error, ErrorKind, Result};
pub use homerange_raster::Band;
pub use homerange_table::{DateOrder, Moment, TimeZone, format_time};
pub use homerange_tracks::{
    Animal, Cell, Columns, Condition, Frame, FrameReader, Grouping, InputRow, PartReader, Plane,
    Selection, Source, Study, TrackColumns,
};
pub use reader::Reader;
pub use shapes::Shapes;
pub use write::{
    FileNames, Output, RasterColumn, Record, Sample, SamplePoint, abandon_writes, csv_text, to_wkb,
};

/// What the homerange crates share among themselves. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use homerange_table::internal::Seen;
    pub use homerange_tracks::internal::DROP_REASONS;

    pub use crate::formats::is_companion;
    pub use crate::write::{POINT_COLUMNS, PointCell};
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
