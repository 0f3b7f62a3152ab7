//! The formats that are read.

mod archive;
mod dbase;
mod delimited;
mod features;
mod geojson;
mod geopackage;
mod gpx;
mod input;
mod kml;
mod shapefile;
mod wkb;
mod workbook;
mod xml;

pub(crate) use features::{Part, Wanted, read_layer};
pub(crate) use input::{Content, Input, hold};

use crate::table::{Harvest, Layout};
use crate::{Crs, Reader, Result, Source};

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
    fn new((layout, harvest): (Layout, Harvest), source: Source) -> Self {
        Self { layout, harvest, source, crs: None, notes: Vec::new() }
    }
}

pub(crate) fn read_table(name: &str, content: Content, reader: &Reader) -> Result<Table> {
    match content {
        Content::Delimited(stream, encoding) => {
            let source = Source { encoding: Some(encoding.name()), ..Source::new(name, "delimited text") };
            Ok(Table::new(delimited::read(stream, reader)?, source))
        }
        Content::Workbook(bytes) => workbook::read(name, &bytes, reader),
        Content::Layer(layer) => features::read_points(name, layer, reader),
    }
}
