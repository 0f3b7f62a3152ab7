//! The first band of a TIFF, unpacked a window at a time.

use std::io::Cursor;
use std::ops::Range;

use homerange_core::toolkit::checkpoint;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{TiffError, TiffResult};

use super::GDAL_METADATA;
use super::keys::Keys;
use crate::{Error, ErrorKind, Result};

pub(super) struct Image {
    bytes: Vec<u8>,
    pub columns: usize,
    pub rows: usize,
    no_data: Option<f64>,
    scale: f64,
    offset: f64,
}

/// What the tags say of where the image lies.
pub(super) struct Placement {
    /// x = a·column + b·row + c and y = d·column + e·row + f, at the corners of cells.
    pub affine: Option<[f64; 6]>,
    pub keys: Keys,
}

impl Image {
    pub(super) fn open(mut bytes: Vec<u8>) -> Result<(Self, Placement)> {
        mark_as_plain_values(&mut bytes);
        let mut decoder = decoder(&bytes).map_err(explain)?;
        let (columns, rows) = decoder.dimensions().map_err(explain)?;
        decoder.colortype().map_err(explain)?;
        let placement = placement(&mut decoder);
        let no_data = decoder
            .get_tag_ascii_string(Tag::GdalNodata)
            .ok()
            .and_then(|text| text.trim().parse().ok());
        let metadata = decoder
            .get_tag_ascii_string(GDAL_METADATA)
            .unwrap_or_default();
        let item = |role: &str| {
            let item = metadata
                .split("<Item ")
                .find(|item| item.contains("sample=\"0\"") && item.contains(role))?;
            item.split(['>', '<']).nth(1)?.trim().parse().ok()
        };
        let (scale, offset) = (
            item("role=\"scale\"").unwrap_or(1.0),
            item("role=\"offset\"").unwrap_or(0.0),
        );
        Ok((
            Self {
                bytes,
                columns: columns as usize,
                rows: rows as usize,
                no_data,
                scale,
                offset,
            },
            placement,
        ))
    }

    /// The values of some columns and rows, with NaN for no data.
    pub(super) fn window(&self, columns: &Range<usize>, rows: &Range<usize>) -> Result<Vec<f64>> {
        self.try_window(columns, rows).map_err(explain)
    }

    fn try_window(&self, columns: &Range<usize>, rows: &Range<usize>) -> TiffResult<Vec<f64>> {
        let mut decoder = decoder(&self.bytes)?;
        let (width, height) = decoder.chunk_dimensions();
        let (width, height) = (width.max(1) as usize, height.max(1) as usize);
        let sizes = decoder
            .get_tag_u64_vec(Tag::TileByteCounts)
            .or_else(|_| decoder.get_tag_u64_vec(Tag::StripByteCounts))?;
        let bits = decoder.colortype()?.bit_depth();
        let mut values = vec![f64::NAN; columns.len() * rows.len()];
        let chunks =
            |cells: &Range<usize>, size: usize| cells.start / size..cells.end.div_ceil(size);
        for (down, across) in chunks(rows, height)
            .flat_map(|down| chunks(columns, width).map(move |across| (down, across)))
        {
            let (index, left, top) = (
                down * self.columns.div_ceil(width) + across,
                across * width,
                down * height,
            );
            let (filled_width, filled_height) =
                (width.min(self.columns - left), height.min(self.rows - top));
            // GDAL can leave out a chunk that holds nothing but no data or, if there is no such
            // value, zeros.
            let mut chunk = if sizes.get(index) == Some(&0) {
                None
            } else {
                Some(decoder.read_chunk(index.try_into()?)?)
            };
            let stored = chunk
                .as_mut()
                .map(|chunk| Chunk::new(chunk, filled_width, filled_height, bits));
            checkpoint();
            for row in rows.start.max(top)..rows.end.min(top + filled_height) {
                for column in columns.start.max(left)..columns.end.min(left + filled_width) {
                    let raw = stored
                        .as_ref()
                        .map_or(self.no_data.or(Some(0.0)), |stored| {
                            stored.get(column - left, row - top)
                        });
                    values[(row - rows.start) * columns.len() + column - columns.start] =
                        self.value(raw, bits);
                }
            }
        }
        Ok(values)
    }

    fn value(&self, raw: Option<f64>, bits: u8) -> f64 {
        // The no-data value is text, often with too few digits to give a 32-bit float back exactly.
        let is_no_data = |raw: f64, mark: f64| {
            raw == mark
                || (bits == 32
                    && (raw == f64::from(mark as f32) || (raw.abs() > 3e38 && mark.abs() > 3e38)))
        };
        raw.filter(|&raw| {
            raw.is_finite() && !self.no_data.is_some_and(|mark| is_no_data(raw, mark))
        })
        .map_or(f64::NAN, |raw| raw * self.scale + self.offset)
    }
}

/// An unpacked strip or tile, whose cells may each have several samples or take only part of a
/// byte.
struct Chunk<'a> {
    samples: &'a DecodingResult,
    row_length: usize,
    per_cell: usize,
    bits: usize,
}

impl<'a> Chunk<'a> {
    fn new(samples: &'a mut DecodingResult, width: usize, height: usize, bits: u8) -> Self {
        let row_length = samples.as_buffer(0).byte_len()
            / usize::from(bits).div_ceil(8).next_power_of_two()
            / height;
        Self {
            samples,
            row_length,
            per_cell: (row_length / width).max(1),
            bits: bits.into(),
        }
    }

    fn get(&self, column: usize, row: usize) -> Option<f64> {
        let at = row * self.row_length + column * self.per_cell;
        Some(match self.samples {
            DecodingResult::U8(bytes) if matches!(self.bits, 1 | 2 | 4) => {
                let byte = bytes.get(row * self.row_length + column * self.bits / 8)?;
                (byte << (column * self.bits % 8) >> (8 - self.bits)).into()
            }
            DecodingResult::U8(values) => (*values.get(at)?).into(),
            DecodingResult::U16(values) => (*values.get(at)?).into(),
            DecodingResult::U32(values) => (*values.get(at)?).into(),
            DecodingResult::U64(values) => *values.get(at)? as f64,
            DecodingResult::I8(values) => (*values.get(at)?).into(),
            DecodingResult::I16(values) => (*values.get(at)?).into(),
            DecodingResult::I32(values) => (*values.get(at)?).into(),
            DecodingResult::I64(values) => *values.get(at)? as f64,
            DecodingResult::F16(values) => values.get(at)?.to_f64(),
            DecodingResult::F32(values) => (*values.get(at)?).into(),
            DecodingResult::F64(values) => *values.get(at)?,
        })
    }
}

fn decoder(bytes: &[u8]) -> TiffResult<Decoder<Cursor<&[u8]>>> {
    let mut limits = Limits::default();
    (
        limits.decoding_buffer_size,
        limits.intermediate_buffer_size,
        limits.ifd_value_size,
    ) = (1 << 30, 1 << 30, 64 << 20);
    let mut decoder = Decoder::new(Cursor::new(bytes))?.with_limits(limits);
    match decoder.colortype()?.bit_depth() {
        1 | 2 | 4 | 8 | 16 | 32 | 64 => Ok(decoder),
        bits => Err(tiff::TiffUnsupportedError::UnsupportedBitsPerChannel(bits).into()),
    }
}

fn placement(decoder: &mut Decoder<Cursor<&[u8]>>) -> Placement {
    let directory = decoder
        .get_tag_u16_vec(Tag::GeoKeyDirectoryTag)
        .unwrap_or_default();
    let text = decoder
        .get_tag_ascii_string(Tag::GeoAsciiParamsTag)
        .unwrap_or_default();
    let [doubles, matrix, ties, scale] = [
        Tag::GeoDoubleParamsTag,
        Tag::ModelTransformationTag,
        Tag::ModelTiepointTag,
        Tag::ModelPixelScaleTag,
    ]
    .map(|tag| decoder.get_tag_f64_vec(tag).unwrap_or_default());
    let keys = Keys {
        directory,
        doubles,
        text,
    };
    let affine = match (&ties[..], &scale[..], &matrix[..]) {
        (&[column, row, _, x, y, ..], &[dx, dy, ..], _) => {
            Some([dx, 0.0, x - column * dx, 0.0, -dy, y + row * dy])
        }
        (.., &[a, b, _, c, d, e, _, f, ..]) => Some([a, b, c, d, e, f]),
        _ => None,
    };
    let half = if keys.pixel_is_point() { 0.5 } else { 0.0 };
    Placement {
        affine: affine
            .map(|[a, b, c, d, e, f]| [a, b, c - half * (a + b), d, e, f - half * (d + e)]),
        keys,
    }
}

/// Marks a palette or an inverted grey scale as plain values. The decoder refuses the first, which
/// land cover maps use, and inverts the second.
fn mark_as_plain_values(bytes: &mut [u8]) -> Option<()> {
    const PHOTOMETRIC: usize = 262;
    let big_endian = bytes.starts_with(b"MM");
    let number = |at: usize, size: usize| {
        let digits = bytes.get(at..at.checked_add(size)?)?.iter();
        let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        usize::try_from(if big_endian {
            digits.fold(0, push)
        } else {
            digits.rev().fold(0, push)
        })
        .ok()
    };
    let (pointer, count_size) = if number(2, 2)? == 43 { (8, 8) } else { (4, 2) };
    let directory = number(pointer, pointer)?;
    let mut entries = (0..number(directory, count_size)?.min(1000))
        .map(|entry| directory + count_size + entry * (4 + 2 * pointer));
    let value = entries.find(|&entry| number(entry, 2) == Some(PHOTOMETRIC))? + 4 + pointer;
    matches!(number(value, 2)?, 0 | 3).then(|| bytes[value + usize::from(big_endian)] = 1)
}

fn explain(cause: TiffError) -> Error {
    match cause {
        TiffError::UnsupportedError(_) | TiffError::LimitsExceeded => Error::new(
            ErrorKind::Format,
            format!(
                "this kind of TIFF is not supported ({cause}); save it again in tiles, with \
                 DEFLATE or LZW"
            ),
        ),
        _ => Error::damaged("GeoTIFF", cause),
    }
}
