//! Shapefiles.

use std::io::Read;
use std::path::{Path, PathBuf};

use geo::{Area, BoundingRect, Contains, Intersects, Winding};
use geo_types::{Coord, LineString, Polygon};
use homerange_files::internal::{limits, read_all, read_file, size_of_file};
use homerange_table::internal::decode;

use super::dbase::Dbase;
use super::features::{LayerInfo, Part, Sink};
use super::wkb::Bytes;
use crate::{Error, Result};

/// The parts whose sizes together count against the limit.
pub(super) const LARGE_PARTS: [&str; 3] = ["shp", "shx", "dbf"];

const HEADER_BYTES: usize = 100;
// The last digit of a shape's type. Ten is added for heights, and twenty for measures.
const NULL: usize = 0;
const POINT: usize = 1;
const LINE: usize = 3;
const POLYGON: usize = 5;
const MULTIPOINT: usize = 8;
/// The format counts any number below this as missing.
const NO_DATA: f64 = -1e38;

/// The files that make up a Shapefile.
pub(crate) struct Files {
    shapes: Vec<u8>,
    index: Option<Vec<u8>>,
    table: Option<Vec<u8>>,
    projection: Option<Vec<u8>>,
    code_page: Option<Vec<u8>>,
}

impl Files {
    /// Asks for the other files by their extensions.
    pub(super) fn gather(
        shapes: Vec<u8>,
        mut other: impl FnMut(&str) -> Result<Option<Vec<u8>>>,
    ) -> Result<Self> {
        Ok(Self {
            shapes,
            index: other("shx")?,
            table: other("dbf")?,
            projection: other("prj")?,
            code_page: other("cpg")?,
        })
    }

    /// `shapes` is the content of the file at `path`.
    pub(super) fn beside(path: &Path, shapes: impl Read) -> Result<Self> {
        let others = LARGE_PARTS[1..]
            .iter()
            .filter_map(|extension| sibling(path, extension));
        limits::check_in_memory(
            others
                .chain([path.to_owned()])
                .map(|part| size_of_file(&part))
                .sum(),
        )?;
        Self::gather(read_all(shapes, Some(path))?, |extension| {
            sibling(path, extension)
                .map(|path| read_file(&path))
                .transpose()
        })
    }
}

pub(super) fn sibling(path: &Path, extension: &str) -> Option<PathBuf> {
    [extension.to_owned(), extension.to_uppercase()]
        .into_iter()
        .map(|extension| path.with_extension(extension))
        .find(|path| path.is_file())
}

/// The .shp beside a .dbf or .shx, if there is one. Any other path is returned as it is.
pub(crate) fn main_file(path: &Path) -> PathBuf {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let is_part = extension == "dbf" || extension == "shx";
    let main = is_part.then(|| sibling(path, "shp")).flatten();
    main.unwrap_or_else(|| path.to_owned())
}

pub(super) fn read(files: &Files, sink: &mut Sink) -> Result<LayerInfo> {
    let damaged = |cause| Error::damaged("Shapefile", cause);
    let table = files.table.as_ref().map(|bytes| {
        Dbase::new(bytes, files.code_page.as_deref()).ok_or_else(|| damaged("its .dbf is damaged"))
    });
    let mut table = table.transpose()?;
    for record in records(files).ok_or_else(|| damaged("it is cut short"))? {
        let parts =
            parts(record).ok_or_else(|| damaged("a shape is cut short, or of an unknown kind"))?;
        let row = table.as_mut().map(|table| {
            table
                .next()
                .ok_or_else(|| damaged("its .dbf has too few rows"))
        });
        if let (properties, false) = row.transpose()?.unwrap_or_default() {
            sink(&properties, parts)?;
        }
    }
    let projection = files
        .projection
        .as_deref()
        .map(decode)
        .filter(|text| !text.trim().is_empty());
    let mut info = LayerInfo::new("Shapefile", projection.map(|text| text.parse()));
    info.encoding = table.as_ref().map(|table| table.code_page.name());
    info.notes
        .extend(table.as_ref().and_then(|table| table.note.clone()));
    info.notes.extend(
        table
            .is_none()
            .then(|| "its .dbf is missing, so there are no ids or times".to_owned()),
    );
    Ok(info)
}

/// Each shape's bytes. The index is followed if there is one, as editing can leave dead space
/// between shapes.
fn records(files: &Files) -> Option<Vec<&[u8]>> {
    let record = |at: usize| {
        let mut bytes = Bytes {
            rest: files.shapes.get(at.checked_add(4)?..)?,
            big_endian: true,
        };
        bytes.count().and_then(|words| bytes.take(2 * words))
    };
    if let Some(index) = files
        .index
        .as_ref()
        .and_then(|index| index.get(HEADER_BYTES..))
    {
        let records: Vec<&[u8]> = index
            .chunks_exact(8)
            .map(|rest| {
                record(
                    2 * Bytes {
                        rest,
                        big_endian: true,
                    }
                    .count()?,
                )
            })
            .collect::<Option<_>>()?;
        return (records.iter().map(|record| record.len()).sum::<usize>() <= files.shapes.len())
            .then_some(records);
    }
    let mut records = Vec::new();
    let mut at = HEADER_BYTES;
    while at < files.shapes.len() {
        records.push(record(at)?);
        at += 8 + records.last()?.len();
    }
    Some(records)
}

fn parts(record: &[u8]) -> Option<Vec<Part>> {
    let mut bytes = Bytes {
        rest: record,
        big_endian: false,
    };
    // The only type past 30 is the multipatch, which is a surface in three dimensions.
    let code = bytes.count().filter(|&code| code < 30)?;
    let kind = code % 10;
    let has_z = code / 10 == 1;
    // Some writers give a missing position as the least number there is.
    let point = |position: Coord, z| (position.x > NO_DATA).then_some(Part::Point(position, z));
    match kind {
        NULL => return Some(Vec::new()),
        POINT => {
            return Some(
                point(bytes.position()?, bytes.number().filter(|_| has_z))
                    .into_iter()
                    .collect(),
            );
        }
        // Skips the bounding box.
        LINE | POLYGON | MULTIPOINT => bytes.take(32)?,
        _ => return None,
    };
    let pieces = if kind == MULTIPOINT {
        0
    } else {
        bytes.count()?
    };
    let vertices = bytes.count()?;
    let starts: Vec<usize> = (0..pieces)
        .map(|_| bytes.count())
        .chain([Some(vertices)])
        .collect::<Option<_>>()?;
    let positions: Vec<Coord> = (0..vertices)
        .map(|_| bytes.position())
        .collect::<Option<_>>()?;
    let lines = starts
        .windows(2)
        .map(|span| Some(LineString::new(positions.get(span[0]..span[1])?.to_vec())));
    let lines: Vec<LineString> = lines.collect::<Option<_>>()?;
    Some(match kind {
        LINE => lines.into_iter().map(Part::Line).collect(),
        POLYGON
            if positions
                .iter()
                .all(|position| position.x.is_finite() && position.y.is_finite()) =>
        {
            polygons(lines).into_iter().map(Part::Polygon).collect()
        }
        POLYGON => return None,
        _ => {
            // Skips the range of the heights.
            bytes.take(16);
            positions
                .into_iter()
                .filter_map(|position| point(position, bytes.number().filter(|_| has_z)))
                .collect()
        }
    })
}

/// Outer rings run clockwise. Any other ring is a hole in the smallest outer ring around it. If
/// there is none, it is an outer ring itself.
fn polygons(rings: Vec<LineString>) -> Vec<Polygon> {
    let rings = rings.into_iter().map(|ring| Polygon::new(ring, Vec::new()));
    let (mut outers, holes): (Vec<Polygon>, Vec<Polygon>) =
        rings.partition(|ring| ring.exterior().is_cw());
    outers.sort_by_cached_key(|outer| outer.unsigned_area().to_bits());
    let boxes: Vec<_> = outers.iter().map(Polygon::bounding_rect).collect();
    let mut polygons = outers.clone();
    for hole in holes {
        let Some(hole_box) = hole.bounding_rect() else {
            continue;
        };
        // One vertex may lie on a neighbour that the hole touches, so three are tested.
        let around = |&index: &usize| {
            boxes[index].is_some_and(|outer| outer.contains(&hole_box))
                && (outers.len() == 1
                    || hole
                        .exterior()
                        .coords()
                        .take(3)
                        .all(|vertex| outers[index].intersects(vertex)))
        };
        match (0..outers.len()).find(around) {
            Some(index) => polygons[index].interiors_push(hole.into_inner().0),
            None => polygons.push(hole),
        }
    }
    polygons
}
