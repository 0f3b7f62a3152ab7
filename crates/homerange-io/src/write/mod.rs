//! Writing files.

mod atomic;
mod dbase;
mod geojson;
mod geopackage;
mod held_open;
mod kml;
mod names;
mod output;
mod point;
mod record;
mod sample;
mod shapefile;
mod wkb;

pub use atomic::abandon_writes;
pub use names::{FileNames, csv_text};
pub use output::Output;
pub use point::{POINT_COLUMNS, PointCell, SamplePoint};
pub use record::Record;
pub use sample::{RasterColumn, Sample};
pub use wkb::to_wkb;
