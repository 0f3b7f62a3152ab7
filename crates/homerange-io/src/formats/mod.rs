//! The formats that are read.

mod archive;
mod code_page;
mod companions;
mod content;
mod dbase;
mod features;
mod geojson;
mod geopackage;
mod gpx;
mod kml;
mod layer;
mod shapefile;
mod unpack;
mod wkb;
mod workbook;

pub use companions::is_companion;
pub(crate) use content::Content;
pub(crate) use features::{LayerChoice, Part};
pub(crate) use layer::read_layer;
pub(crate) use shapefile::main_file;
pub(crate) use unpack::unpack;
pub(crate) use wkb::parts_of_wkb;

use homerange_files::internal::bail;
use homerange_table::internal::{Deployments, Settings};
use homerange_tracks::internal::{Table, read_delimited, read_delimited_deployments};

use crate::Result;

pub(crate) fn read_table(name: &str, content: Content, settings: &Settings) -> Result<Table> {
    match content {
        Content::Delimited(stream, encoding, path) => {
            read_delimited(name, stream, encoding, path.as_deref(), settings)
        }
        Content::Workbook(bytes) => workbook::read(name, &bytes, settings),
        Content::Layer(layer) => layer::read_points(name, layer, settings),
    }
}

pub(crate) fn read_deployments(
    name: &str,
    content: Content,
    settings: &Settings,
) -> Result<Deployments> {
    match content {
        Content::Delimited(stream, ..) => read_delimited_deployments(name, stream, settings),
        Content::Workbook(bytes) => workbook::read_deployments(name, &bytes, settings),
        Content::Layer(_) => bail!(
            Column,
            "deployments are not read from GIS files; save their table as CSV or xlsx"
        ),
    }
}
