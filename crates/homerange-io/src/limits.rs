//! Limits far above real use, past which input is refused rather than left to exhaust memory.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use homerange_core::toolkit::checkpoint;

use crate::error::bail;
use crate::{Error, ErrorKind, Result};

/// Bytes in a line of a table, or in one tag or text of an XML file.
pub(crate) const LINE_BYTES: usize = 4 << 20;
/// Columns in a table, or properties in a layer.
pub(crate) const COLUMNS: usize = 20_000;
/// Lines above the header of a table.
pub(crate) const PREAMBLE_LINES: usize = 500;
/// Levels of XML elements or of geometry collections.
pub(crate) const NESTING: usize = 100;
/// Levels of JSON, which is serde_json's own limit.
pub(crate) const JSON_NESTING: usize = 128;
/// Archives inside one another.
pub(crate) const ARCHIVE_DEPTH: usize = 3;
/// Bytes of a file that has to be held whole: a workbook, or a binary format from a pipe or an
/// archive.
pub(crate) const HELD_BYTES: u64 = 2 << 30;
/// Bytes that an archive may unpack to.
pub(crate) const UNPACKED_BYTES: u64 = 32 << 30;
/// Tracking data packs by 5 to 30 times. Past `UNPACKED_FREELY` bytes, this ratio is refused.
const PACKING_RATIO: u64 = 200;
const UNPACKED_FREELY: u64 = 64 << 20;

/// Refuses an archive that grows out of all proportion.
pub(crate) fn check_unpacked(packed: u64, unpacked: u64) -> Result<(), Error> {
    if unpacked > UNPACKED_BYTES
        || unpacked > UNPACKED_FREELY.max(packed.saturating_mul(PACKING_RATIO))
    {
        let message = format!(
            "it unpacks to more than the limit of {PACKING_RATIO} times its size or {} GiB; if it \
             is genuine, unpack it first",
            UNPACKED_BYTES >> 30
        );
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(())
}

/// A reader that reports its running total of bytes to a check, which may stop it. So may
/// cancellation.
pub(crate) struct Metered<R, F> {
    inner: R,
    total: u64,
    check: F,
}

impl<R: Read, F: FnMut(u64) -> Result<(), Error>> Metered<R, F> {
    pub(crate) fn new(inner: R, check: F) -> Self {
        Self {
            inner,
            total: 0,
            check,
        }
    }
}

impl<R: Read, F: FnMut(u64) -> Result<(), Error>> Read for Metered<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        checkpoint();
        let count = self.inner.read(buffer)?;
        self.total += count as u64;
        (self.check)(self.total).map_err(io::Error::other)?;
        Ok(count)
    }
}

/// Refuses a file that is too large to be held whole.
pub(crate) fn check_held(bytes: u64) -> Result<()> {
    if bytes > HELD_BYTES {
        bail!(
            Limit,
            "it is larger than the limit of {} GiB for this format; unpack or crop it, or save it \
             as CSV or GeoPackage",
            HELD_BYTES >> 30
        );
    }
    Ok(())
}

/// The size of a file on disk, or 0 if that cannot be told.
pub(crate) fn size_of_file(path: &Path) -> u64 {
    path.metadata().map_or(0, |file| file.len())
}

/// All the bytes of a format that cannot be streamed. With its `path`, a file that is too large is
/// refused unread.
pub(crate) fn hold(stream: impl Read, path: Option<&Path>) -> Result<Vec<u8>> {
    let size = path.map_or(0, size_of_file);
    check_held(size)?;
    let mut bytes = Vec::with_capacity(size as usize);
    Metered::new(stream, check_held)
        .read_to_end(&mut bytes)
        .map_err(Error::unreadable)?;
    Ok(bytes)
}

pub(crate) fn hold_file(path: &Path) -> Result<Vec<u8>> {
    hold(File::open(path).map_err(Error::unreadable)?, Some(path))
}
