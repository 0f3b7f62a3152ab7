//! The formats that are read.

mod archive;
mod code_page;
mod content;
mod dbase;
mod delimited;
mod features;
mod geojson;
mod geopackage;
mod gpx;
mod input;
mod kml;
mod layer;
mod shapefile;
mod table;
mod wkb;
mod workbook;
mod xml;

pub(crate) use content::Content;
pub(crate) use features::{Part, Wanted};
pub(crate) use input::Input;
pub(crate) use layer::{GEOMETRY_COLUMNS, read_layer};
pub(crate) use wkb::parts_of_wkb;
pub(crate) use xml::Document;

use crate::{Reader, Result, Source};
use table::Table;

pub(crate) fn read_table(name: &str, content: Content, reader: &Reader) -> Result<Table> {
    match content {
        Content::Delimited(stream, encoding) => {
            let source = Source {
                encoding: Some(encoding.name()),
                ..Source::new(name, "delimited text")
            };
            Ok(Table::new(delimited::read(stream, reader)?, source))
        }
        Content::Workbook(bytes) => workbook::read(name, &bytes, reader),
        Content::Layer(layer) => layer::read_points(name, layer, reader),
    }
}
