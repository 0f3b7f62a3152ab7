//! Reading a GIS file, whichever format it is in.

use std::path::Path;

use homerange_files::internal::{Document, Stream, bail, counted};
use homerange_table::internal::{Dialect, GEOMETRY_COLUMNS, Settings, trim};
use homerange_tracks::internal::{Collector, Table};

use super::features::{LayerChoice, LayerInfo, Part, Properties, Sink};
use super::{geojson, geopackage, gpx, kml, shapefile};
use crate::Result;

/// A GIS file, ready to be read.
pub(crate) enum Layer<'a> {
    GeoJson(Stream<'a>),
    Xml(Stream<'a>),
    GeoPackage(Box<dyn AsRef<Path>>),
    Shapefile(shapefile::Files),
}

pub(crate) fn read_layer(layer: Layer, wanted: LayerChoice, sink: &mut Sink) -> Result<LayerInfo> {
    match layer {
        Layer::GeoJson(stream) => geojson::read(stream, sink),
        Layer::GeoPackage(path) => geopackage::read((*path).as_ref(), wanted, sink),
        Layer::Shapefile(files) => shapefile::read(&files, sink),
        Layer::Xml(stream) => {
            let mut document = Document::new(stream);
            match document.root()?.as_str() {
                "gpx" => gpx::read(document, sink),
                "kml" | "Document" | "Folder" => kml::read(document, sink),
                root if root.eq_ignore_ascii_case("html") => {
                    bail!(
                        Format,
                        "this is a web page, perhaps saved in place of a download; download the \
                         data again"
                    )
                }
                _ => bail!(
                    Format,
                    "this XML is neither GPX nor KML; export it as one of them, or as CSV"
                ),
            }
        }
    }
}

/// A layer's points as a table whose first columns are their x, y and z.
pub(super) fn read_points(name: &str, layer: Layer, settings: &Settings) -> Result<Table> {
    let degrees = matches!(layer, Layer::GeoJson(_) | Layer::Xml(_));
    let dialect = Dialect {
        geometry: Some(degrees),
        row_name: Some("feature"),
        ..Dialect::default()
    };
    let header = GEOMETRY_COLUMNS.map(str::to_owned).to_vec();
    let mut collector = Collector::new(settings, dialect, Some(header));
    let mut features = 0_u32;
    let mut without_points = 0;
    let info = read_layer(
        layer,
        LayerChoice {
            points: true,
            layer: settings.layer.as_deref(),
            seen: settings.seen.as_ref(),
        },
        &mut |properties, parts| {
            features = features.saturating_add(1);
            without_points +=
                usize::from(!push_feature(&mut collector, features, properties, &parts)?);
            Ok(())
        },
    )?;
    if without_points == features as usize {
        let holds = if features == 0 {
            "it is empty"
        } else {
            "it holds only lines or polygons"
        };
        bail!(
            Column,
            "there are no points, as {holds}; export the fixes as points"
        );
    }
    let mut table = Table::new(collector.finish()?, name, info.format);
    table.layer = info.layer;
    table.encoding = info.encoding;
    table.notes = info.notes;
    table.crs = match (info.crs.transpose(), &settings.crs) {
        (Err(_), Some(given)) => {
            table.notes.push(format!(
                "its own coordinate system is not understood, so it is taken to be in `crs={given}`"
            ));
            None
        }
        (stated, _) => stated?,
    };
    table.notes.extend((without_points > 0).then(|| {
        format!(
            "passed over {}",
            counted(without_points, "line or polygon", "lines or polygons")
        )
    }));
    Ok(table)
}

/// Pushes a row for each point, or one without a position if there is no geometry. Says whether it
/// pushed any.
fn push_feature(
    collector: &mut Collector,
    number: u32,
    properties: &Properties,
    parts: &[Part],
) -> Result<bool> {
    let mut cells: Vec<&[u8]> = vec![b""; 3];
    for (name, value) in properties {
        if let Some(column) = collector.column(name)? {
            cells.resize(cells.len().max(column + 1), b"");
            cells[column] = trim(value.as_bytes());
        }
    }
    let mut pushed = parts.is_empty();
    if pushed {
        collector.push(number, &cells)?;
    }
    for part in parts {
        let Part::Point(point, z) = part else {
            continue;
        };
        let texts = [Some(point.x), Some(point.y), *z]
            .map(|value| value.map_or_else(String::new, |value| format!("{value:?}")));
        let mut row = cells.clone();
        row.splice(..3, texts.iter().map(String::as_bytes));
        collector.push(number, &row)?;
        pushed = true;
    }
    Ok(pushed)
}
