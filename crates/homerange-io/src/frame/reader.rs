//! Reading a frame whole, or part by part.

use std::fmt;

use super::Frame;
use crate::error::{Quoted, bail};
use crate::study::assemble;
use crate::table::{Layout, SAMPLE_ROWS, Settled, harvest_of_frame, layout_of_frame, settle};
use crate::{Crs, Reader, Result, Selection, Source, Study, TimeZone};

/// A reader that has found which columns of a frame mean what. [`Reader::for_frame`] makes it.
pub struct FrameReader {
    reader: Reader,
    layout: Layout,
    /// Each column's name as the frame has it.
    names: Vec<String>,
    stated: Option<Crs>,
    /// That of the column of times.
    zone: Option<TimeZone>,
}

impl Reader {
    /// Reads a table in memory.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_frame(&self, frame: &Frame) -> Result<Study> {
        self.for_frame(frame)?.read(frame)
    }

    /// Finds the columns of a frame from its `head`: all its columns, and at least its first
    /// [`HEAD_ROWS`](FrameReader::HEAD_ROWS) rows.
    ///
    /// # Errors
    /// When a column is not found, or several are as likely.
    pub fn for_frame(&self, head: &Frame) -> Result<FrameReader> {
        let layout = layout_of_frame(head, self).map_err(|error| error.within(&head.name))?;
        let columns: Vec<_> = head.columns().collect();
        Ok(FrameReader {
            reader: self.clone(),
            names: columns.iter().map(|column| column.name.clone()).collect(),
            stated: head.crs.clone(),
            zone: layout
                .time_columns()
                .into_iter()
                .find_map(|column| columns[column].zone.clone()),
            layout,
        })
    }
}

impl FrameReader {
    /// How many rows the columns are chosen by, as in a file.
    pub const HEAD_ROWS: usize = SAMPLE_ROWS;

    /// The only columns that are read from now on, beside the [points](Frame::points).
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.layout
            .own_columns_in_use()
            .map(|column| self.names[column].as_str())
    }

    /// Whether the heights of the [points](Frame::points) are read too.
    pub fn reads_heights(&self) -> bool {
        self.layout.uses_heights_of_points()
    }

    /// Reads the whole frame.
    ///
    /// # Errors
    /// When it lacks one of the [`columns`](Self::columns), and as for [`Reader::read`].
    pub fn read(&self, frame: &Frame) -> Result<Study> {
        self.study(self.settled(frame)?)
    }

    /// Settles from the same `head` what else would need the whole frame, so that its animals can
    /// be read apart.
    ///
    /// # Errors
    /// When the head has no fix or is in several coordinate systems, and as for
    /// [`read`](Self::read).
    pub fn for_parts(mut self, head: &Frame) -> Result<PartReader> {
        let settled = self.settled(head)?;
        let precedent = settled
            .precedent()
            .map_err(|error| error.within(&head.name))?;
        let head = self.study(settled)?;
        self.layout.precedent = Some(precedent);
        Ok(PartReader { whole: self, head })
    }

    fn settled(&self, frame: &Frame) -> Result<Settled> {
        let source = Source::new(&frame.name, Source::FRAME);
        harvest_of_frame(frame, &self.layout, &self.names)
            .and_then(|harvest| {
                settle(
                    &self.layout,
                    harvest,
                    source,
                    self.stated.clone(),
                    &self.reader,
                )
            })
            .map_err(|error| error.within(&frame.name))
    }

    fn study(&self, settled: Settled) -> Result<Study> {
        let mut reader = self.reader.clone();
        reader.time_zone = reader.time_zone.or_else(|| self.zone.clone());
        assemble(vec![settled], &reader)
    }
}

/// Reads the parts of a frame that is too large for one machine. Each part must hold its animals
/// whole.
///
/// The columns, the coordinate system and the order of dates are the head's, so an animal is read
/// the same whichever others share its part.
#[derive(Debug)]
pub struct PartReader {
    whole: FrameReader,
    head: Study,
}

impl PartReader {
    /// The study of the head. Its notes say what was assumed.
    pub fn head(&self) -> &Study {
        &self.head
    }

    /// See [`FrameReader::columns`].
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.whole.columns()
    }

    /// The column to share the rows out by. Without one they are all one animal's.
    pub fn id_column(&self) -> Option<&str> {
        Some(&self.whole.names[self.whole.layout.id_of_parts()?])
    }

    /// The selected fixes of a part, if it has any.
    ///
    /// # Errors
    /// When it is at odds with the head, and as for [`FrameReader::read`] and [`Study::select`].
    pub fn read(&self, part: &Frame, selection: &Selection) -> Result<Option<Study>> {
        let settled = self.whole.settled(part)?;
        if let Some(column) = settled.late_id(&self.whole.layout) {
            bail!(
                Column,
                "{}: column {} names animals, but none in the first rows; drop the rows where it is empty",
                part.name,
                Quoted(&self.whole.names[column])
            );
        }
        if settled.parts.is_empty() {
            return Ok(None);
        }
        selection.apply_to_part(self.whole.study(settled)?)
    }
}

impl fmt::Debug for FrameReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FrameReader")
            .field("columns", &self.columns().collect::<Vec<&str>>())
            .finish_non_exhaustive()
    }
}
