//! Well-known binary geometries, and the reading of binary numbers.

use geo_types::{Coord, LineString};

use super::features::{Part, polygon};
use crate::limits;

/// Bytes that are read from the front. No count in them is trusted with an allocation.
pub(super) struct Bytes<'a> {
    pub rest: &'a [u8],
    pub big_endian: bool,
}

impl<'a> Bytes<'a> {
    pub(super) fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..count)
    }

    fn little_endian<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes: [u8; N] = self.take(N)?.try_into().ok()?;
        if self.big_endian {
            bytes.reverse();
        }
        Some(bytes)
    }

    pub(super) fn count(&mut self) -> Option<usize> {
        self.little_endian()
            .map(|bytes| u32::from_le_bytes(bytes) as usize)
    }

    pub(super) fn number(&mut self) -> Option<f64> {
        self.little_endian().map(f64::from_le_bytes)
    }

    pub(super) fn position(&mut self) -> Option<Coord> {
        Some(Coord {
            x: self.number()?,
            y: self.number()?,
        })
    }
}

/// Adds the parts of a geometry. Curves and surfaces are not read.
pub(super) fn add_parts(bytes: &mut Bytes, depth: usize, parts: &mut Vec<Part>) -> Option<()> {
    bytes.big_endian = bytes.take(1)? == [0];
    let code = bytes.count()?;
    // The standard counts heights and measures in thousands; an older form flags them in the top
    // bits.
    let thousands = (code & 0xffff) / 1000;
    let (has_z, has_m) = (
        thousands & 1 != 0 || code >> 31 & 1 != 0,
        thousands & 2 != 0 || code >> 30 & 1 != 0,
    );
    let vertex = |bytes: &mut Bytes| {
        let (position, z) = (
            bytes.position()?,
            if has_z { Some(bytes.number()?) } else { None },
        );
        bytes.take(8 * usize::from(has_m)).map(|_| (position, z))
    };
    let line = |bytes: &mut Bytes| {
        (0..bytes.count()?)
            .map(|_| Some(vertex(bytes)?.0))
            .collect::<Option<LineString>>()
    };
    match (code & 0xffff) % 1000 {
        1 => parts.push(vertex(bytes).map(|(position, z)| Part::Point(position, z))?),
        2 => parts.push(Part::Line(line(bytes)?)),
        3 => parts.extend(polygon(
            (0..bytes.count()?)
                .map(|_| line(bytes))
                .collect::<Option<_>>()?,
        )),
        4..=7 if depth < limits::NESTING => {
            (0..bytes.count()?).try_for_each(|_| add_parts(bytes, depth + 1, parts))?
        }
        _ => return None,
    }
    Some(())
}
