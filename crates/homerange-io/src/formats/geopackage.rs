//! GeoPackage: one table of features.

use std::path::Path;

use homerange_crs::internal::Code;
use homerange_files::internal::{Quoted, bail, limits, listing};
use homerange_table::internal::{decode, position_of};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags};

use super::features::{LayerChoice, LayerInfo, Part, Sink};
use super::wkb::{self, Bytes};
use crate::{Crs, Error, Result};

struct Contents {
    table: String,
    geometry_column: String,
    geometry_type: String,
    srs_id: i64,
}

pub(super) fn read(path: &Path, wanted: LayerChoice, sink: &mut Sink) -> Result<LayerInfo> {
    // A relative path could be taken for one of SQLite's `file:` URIs.
    let path = std::path::absolute(path).map_err(Error::unreadable)?;
    let database =
        Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY).map_err(damaged)?;
    // WASI has no shared memory, which a file with a write-ahead log needs unless it has one user.
    if cfg!(target_os = "wasi") {
        database
            .pragma_update(None, "locking_mode", "exclusive")
            .map_err(damaged)?;
    }
    let mut layers = layers(&database).map_err(damaged)?;
    let names: Vec<String> = layers.iter().map(|layer| layer.table.clone()).collect();
    if let Some(seen) = wanted.seen {
        seen.layers.add(&names);
    }
    if let Some(name) = wanted.layer {
        let Some(index) = position_of(name, &names) else {
            bail!(
                Column,
                "there is no layer {} for `layer`; the layers are {}",
                Quoted(name),
                listing(&names)
            );
        };
        layers = vec![layers.swap_remove(index)];
    }
    let is_mixed = |layer: &Contents| layer.geometry_type.starts_with("GEOM");
    layers
        .retain(|layer| is_mixed(layer) || layer.geometry_type.contains("POINT") == wanted.points);
    layers.sort_by_key(is_mixed);
    let Some((layer, others)) = layers.split_first() else {
        let kind = if wanted.points {
            "points"
        } else {
            "polygons or lines"
        };
        bail!(
            Column,
            "no layer of {kind} is among its layers, {}; export such a layer",
            listing(&names)
        );
    };
    let others: Vec<&str> = others.iter().map(|other| other.table.as_str()).collect();
    if !wanted.points && !others.is_empty() {
        bail!(
            Column,
            "it has several layers of shapes, {} and {}; save the one to use as a file of its own",
            Quoted(&layer.table),
            listing(others)
        );
    }
    read_features(&database, layer, sink)?;
    let note = (!others.is_empty()).then(|| {
        format!(
            "only layer {} is read, and not {}; choose with `layer`",
            Quoted(&layer.table),
            listing(others)
        )
    });
    Ok(LayerInfo {
        layer: Some(layer.table.clone()),
        notes: note.into_iter().collect(),
        ..LayerInfo::new("GeoPackage", crs(&database, layer.srs_id))
    })
}

fn layers(database: &Connection) -> rusqlite::Result<Vec<Contents>> {
    // Views are left out, as one can compute rows without end.
    database.set_db_config(
        rusqlite::config::DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW,
        false,
    )?;
    let mut query = database.prepare(
        "SELECT table_name, column_name, upper(geometry_type_name), srs_id FROM \
         gpkg_geometry_columns WHERE lower(table_name) IN (SELECT lower(name) FROM sqlite_master \
         WHERE type = 'table') ORDER BY rowid",
    )?;
    let rows = query.query_map([], |row| {
        Ok(Contents {
            table: row.get(0)?,
            geometry_column: row.get(1)?,
            geometry_type: row.get(2)?,
            srs_id: row.get(3)?,
        })
    })?;
    rows.collect()
}

fn crs(database: &Connection, srs_id: i64) -> Option<Result<Crs>> {
    let query = "SELECT upper(organization), organization_coordsys_id, definition FROM \
                 gpkg_spatial_ref_sys WHERE srs_id = ?1";
    let (authority, code, definition): (String, i64, String) = database
        .query_row(query, [srs_id], |row| {
            Ok((row.get(0)?, row.get(1)?, row.get(2)?))
        })
        .ok()?;
    let registered = u32::try_from(code)
        .ok()
        // The registry would take grads for degrees.
        .filter(|_| !(definition.starts_with("GEOGCS") && definition.contains("UNIT[\"grad")))
        .and_then(|number| Crs::from_code(Code::new(&authority, number)?).ok());
    // A system that WKT1 cannot express is in the column of an extension.
    let second = "SELECT definition_12_063 FROM gpkg_spatial_ref_sys WHERE srs_id = ?1";
    let definition = match definition {
        text if text.contains('[') => text,
        text => database
            .query_row(second, [srs_id], |row| row.get(0))
            .unwrap_or(text),
    };
    // The standard keeps the ids 0 and -1 for undefined systems.
    let is_defined = srs_id > 0
        && definition.contains('[')
        && !definition.starts_with("LOCAL_CS")
        && !definition.starts_with("ENGCRS")
        && !definition.contains("[\"Undefined ");
    registered
        .map(Ok)
        .or_else(|| is_defined.then(|| definition.parse()))
}

fn read_features(database: &Connection, layer: &Contents, sink: &mut Sink) -> Result<()> {
    let mut query = database
        .prepare(&format!(
            "SELECT * FROM \"{}\"",
            layer.table.replace('"', "\"\"")
        ))
        .map_err(damaged)?;
    let names: Vec<String> = query.column_names().map(str::to_owned).collect();
    let mut rows = query.query([]).map_err(damaged)?;
    while let Some(row) = rows.next().map_err(damaged)? {
        let mut properties = Vec::new();
        let mut parts = Vec::new();
        for (column, name) in names.iter().enumerate() {
            let is_geometry = name.eq_ignore_ascii_case(&layer.geometry_column);
            let text = match row.get_ref(column).map_err(damaged)? {
                ValueRef::Blob(blob) if is_geometry => {
                    add_parts(blob, &mut parts).ok_or_else(bad_geometry)?;
                    continue;
                }
                _ if is_geometry => continue,
                ValueRef::Integer(number) => number.to_string(),
                ValueRef::Real(number) => number.to_string(),
                ValueRef::Text(text) => decode(text).into_owned(),
                ValueRef::Null | ValueRef::Blob(_) => String::new(),
            };
            properties.push((name.clone(), text));
        }
        sink(&properties, parts)?;
    }
    Ok(())
}

/// A geometry is a short header, a box that may be absent, and well-known binary.
fn add_parts(blob: &[u8], parts: &mut Vec<Part>) -> Option<()> {
    let [b'G', b'P', _, flags, ..] = *blob else {
        return None;
    };
    // Three bits of the flags say whether the box is absent, or has xy, xyz, xym or xyzm.
    let box_bytes = [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7))?;
    wkb::add_parts(
        &mut Bytes {
            rest: blob.get(8 + box_bytes..)?,
            big_endian: false,
        },
        0,
        parts,
    )
}

fn bad_geometry() -> Error {
    damaged(format_args!(
        "a geometry is cut short, of an unknown kind, or nested past the limit of {}",
        limits::NESTING
    ))
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::damaged("GeoPackage", cause)
}
