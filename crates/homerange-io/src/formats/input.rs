//! Opening a file, and telling its format by its content.

use std::fs::File;
use std::io::{self, Cursor};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use super::content::{Content, Visit};
use super::layer::Layer;
use super::{archive, shapefile};
use crate::error::bail;
use crate::limits::{self, Metered, hold};
use crate::text::{self, Stream};
use crate::{Error, ErrorKind, Result};

/// How much of a file its format and encoding are told from.
const HEAD_BYTES: usize = 32 << 10;

/// Bytes of a format not yet known.
pub(crate) struct Input<'a> {
    pub name: String,
    pub stream: Stream<'a>,
    /// Where they are, if they are a whole file on disk.
    pub path: Option<PathBuf>,
    /// How many archives they are inside.
    pub depth: usize,
}

impl<'a> Input<'a> {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        if path.as_os_str() == "-" {
            return Ok(Self::from_stream(Box::new(io::stdin()), "stdin"));
        }
        if path.is_dir() {
            bail!(
                Io,
                "{} is a folder; name the files in it, as in {}",
                path.display(),
                path.join("*.csv").display()
            );
        }
        let main = shapefile::main_file(path);
        let path = main.as_deref().unwrap_or(path);
        let file =
            File::open(path).map_err(|cause| Error::unreadable(cause).within(path.display()))?;
        let on_disk = path.is_file().then(|| path.to_owned());
        Ok(Self {
            path: on_disk,
            ..Self::from_stream(Box::new(file), &path.to_string_lossy())
        })
    }

    pub(crate) fn from_stream(stream: Stream<'a>, name: &str) -> Self {
        Self {
            name: name.to_owned(),
            stream,
            path: None,
            depth: 0,
        }
    }

    /// Visits the content, or each in an archive. Gives the results, and notes on what was passed
    /// over.
    pub(crate) fn unpack<T>(self, visit: &mut Visit<T>) -> Result<(Vec<T>, Vec<String>)> {
        let Self {
            name,
            stream,
            path,
            depth,
        } = self;
        let named = |error: Error| error.within(&name);
        let (head, stream) = text::peek(stream, HEAD_BYTES).map_err(named)?;
        let content = match head[..] {
            [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..] if depth == limits::ARCHIVE_DEPTH => {
                bail!(
                    Limit,
                    "{name}: archives are nested past the limit of {depth}; unpack it first"
                )
            }
            [0x1f, 0x8b, ..] => {
                let packed = AtomicU64::new(0);
                return Input {
                    name,
                    stream: gunzip(stream, &packed),
                    path: None,
                    depth: depth + 1,
                }
                .unpack(visit);
            }
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
                let open = |name: &str, stream: Stream, visit: &mut Visit<T>| {
                    Input {
                        depth: depth + 1,
                        ..Input::from_stream(stream, name)
                    }
                    .unpack(visit)
                };
                return archive::unpack(
                    &name,
                    hold(stream, path.as_deref()).map_err(named)?,
                    &open,
                    visit,
                );
            }
            _ => identify(&head, stream, path).map_err(named)?,
        };
        Ok((vec![visit(&name, content).map_err(named)?], Vec::new()))
    }
}

fn gunzip<'a>(stream: Stream<'a>, packed: &'a AtomicU64) -> Stream<'a> {
    let counted = Metered::new(stream, |total| {
        packed.store(total, Ordering::Relaxed);
        Ok(())
    });
    let decoder = flate2::read::MultiGzDecoder::new(counted);
    Box::new(Metered::new(decoder, |total| {
        limits::check_unpacked(packed.load(Ordering::Relaxed), total)
    }))
}

fn identify<'a>(head: &[u8], stream: Stream<'a>, path: Option<PathBuf>) -> Result<Content<'a>> {
    Ok(Content::Layer(match (head, path) {
        ([0xd0, 0xcf, 0x11, 0xe0, ..], path) => {
            return Ok(Content::Workbook(hold(stream, path.as_deref())?));
        }
        (_, Some(path)) if head.starts_with(b"SQLite format 3\0") => {
            Layer::GeoPackage(Box::new(path))
        }
        _ if head.starts_with(b"SQLite format 3\0") => Layer::GeoPackage(Box::new(spill(stream)?)),
        ([0, 0, 0x27, 0x0a, ..], Some(path)) => {
            Layer::Shapefile(shapefile::Files::beside(&path, stream)?)
        }
        ([0, 0, 0x27, 0x0a, ..], None) => {
            bail!(
                Format,
                "a Shapefile is several files; give the path of the .shp, or a zip of them all"
            )
        }
        _ => return identify_text(head, stream),
    }))
}

fn identify_text<'a>(head: &[u8], stream: Stream<'a>) -> Result<Content<'a>> {
    let (stream, encoding) = text::to_utf8(head, stream)?;
    let start = encoding.decode(&head[..head.len().min(2048)]).0;
    let controls = start
        .trim_end_matches('\0')
        .chars()
        .filter(|c| matches!(c, '\0'..='\x08' | '\x0e'..='\x19'))
        .count();
    if controls > 2 + start.len() / 100 || start.starts_with("%PDF") {
        bail!(
            Format,
            "this is not a kind of file that can be read; export it as CSV, xlsx, GPX, KML, \
             GeoJSON, Shapefile or GeoPackage"
        );
    }
    Ok(match start.trim_start().as_bytes() {
        [b'<', ..]
            if start.contains("</")
                || start.contains("<?xml")
                || start.contains("/>")
                || start.contains("xmlns") =>
        {
            Content::Layer(Layer::Xml(stream))
        }
        [b'{', ..] => Content::Layer(Layer::GeoJson(stream)),
        [b'[', rest @ ..] if rest.trim_ascii_start().starts_with(b"{") => {
            Content::Layer(Layer::GeoJson(stream))
        }
        _ => Content::Delimited(stream, encoding),
    })
}

/// A stream as a temporary file, for SQLite to open.
fn spill(stream: Stream) -> Result<tempfile::TempPath> {
    let failed = |cause| {
        Error::new(
            ErrorKind::Io,
            format!("no temporary copy can be made: {cause}; give the path of the .gpkg itself"),
        )
    };
    let mut file = tempfile::NamedTempFile::new().map_err(failed)?;
    io::copy(&mut Cursor::new(hold(stream, None)?), &mut file).map_err(failed)?;
    Ok(file.into_temp_path())
}
