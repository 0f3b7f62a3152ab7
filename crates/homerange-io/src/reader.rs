//! Reading fixes from files of every format.

use std::io::Read;
use std::path::{Path, PathBuf};

use homerange_files::internal::{Input, bail, listing};
use homerange_table::internal::{Deployments, Seen, Settings};
use homerange_tracks::internal::{Progress, Reading, Settled};
use homerange_tracks::reader_methods;

use crate::formats::{main_file, read_deployments, read_table, unpack};
use crate::{Result, Study};

/// Reads tracking files into a [`Study`].
///
/// It reads delimited text, workbooks, GPX, KML, GeoJSON, Shapefiles and GeoPackages, also inside
/// gzip and zip, and tells them apart by their content. Columns are found by their meaning; the
/// setters settle what a file leaves open, and error messages name them.
///
/// ```
/// use homerange_io::Reader;
///
/// let table = "Wolf relocations\nTier;Datum;Zeit;Breite;Länge\nW1;05.03.2004;06:00;45,374;92,\
///              411\nW1;14.03.2004;22:29;45,342;92,487\nW1;15.03.2004;06:00;;\n";
/// let study = Reader::new()
///     .time_zone("+01:00".parse()?)
///     .read_from(table.as_bytes(), "wolves.csv")?;
/// let wolf = &study.animals()[0];
/// assert_eq!((wolf.id(), wolf.fixes()), ("W1", 2));
/// assert_eq!(
///     wolf.first_time().map(homerange_io::format_time).unwrap(),
///     "2004-03-05T05:00:00Z"
/// );
/// assert_eq!(study.dropped().collect::<Vec<_>>(), [("no coordinates", 1)]);
/// # Ok::<(), homerange_io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    settings: Settings,
    progress: Progress,
}

impl Reader {
    reader_methods!();

    /// The sheet of a workbook or layer of a GeoPackage. The default is the first with fixes.
    #[must_use]
    pub fn layer(mut self, name: impl Into<String>) -> Self {
        self.settings.layer = Some(name.into());
        self
    }

    /// Notes the names of the columns and layers that it comes across.
    #[doc(hidden)]
    #[must_use]
    pub fn noting(mut self, seen: &Seen) -> Self {
        self.settings.seen = Some(seen.clone());
        self
    }

    /// Reads files into one study, joining an animal's fixes from all of them. `-` is standard
    /// input. Movebank's reference data among the files are used as
    /// [`deployments`](Self::deployments), but not those inside a zip.
    ///
    /// # Errors
    /// When a file cannot be read, has no coordinates or a mistyped one, or leaves its coordinate
    /// system in doubt. Unusable times are no error: see
    /// [`Animal::time_problem`](crate::Animal::time_problem).
    pub fn read(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Study> {
        let paths: Vec<PathBuf> = paths
            .into_iter()
            .map(|path| main_file(path.as_ref()))
            .collect();
        self.reading().files(&paths)
    }

    /// Reads a stream. `name` stands for it in messages, and names the animal if no column does.
    ///
    /// # Errors
    /// As for [`read`](Self::read). A Shapefile has several parts, so it must come as a zip.
    pub fn read_from(&self, stream: impl Read + Send, name: &str) -> Result<Study> {
        self.reading()
            .stream(Input::from_stream(Box::new(stream), name))
    }

    fn reading(&self) -> Reading<'_> {
        Reading {
            settings: &self.settings,
            progress: &self.progress,
            tables_in,
            deployments_in,
        }
    }
}

fn tables_in(input: Input, settings: &Settings) -> Result<Vec<Settled>> {
    let archive = input.name.clone();
    let mut reference_data = None;
    let (mut tables, mut notes) = unpack(input, &mut |name, mut content| {
        if name != archive && content.may_be_reference_data(name)? {
            reference_data = Some(name.to_owned());
        }
        read_table(name, content, settings)?.settle(settings)
    })?;
    let is_skipped = |name: &String| tables.iter().all(|table| table.name() != name);
    if let Some(name) =
        reference_data.filter(|name| is_skipped(name) && settings.deployments.is_none())
    {
        notes.push(format!(
            "{name} holds Movebank's reference data, which are not applied; to use their periods \
             and attributes, give `deployments={archive}`"
        ));
    }
    if let Some(first) = tables.first_mut() {
        first.notes.extend(notes);
    }
    Ok(tables)
}

/// Of the tables in an archive, it is the one with Movebank's reference data.
fn deployments_in(input: Input, settings: &Settings) -> Result<Deployments> {
    let archive = input.name.clone();
    let (mut tables, _) = unpack(input, &mut |name, content| {
        read_deployments(name, content, settings)
    })?;
    if tables.iter().any(|table| table.is_reference_data) {
        tables.retain(|table| table.is_reference_data);
    } else if tables.len() > 1 {
        bail!(
            Column,
            "{archive}: any of {} could hold the deployments; unpack it, and give that file",
            listing(tables.iter().map(|table| &table.name))
        );
    }
    let mut all = tables.remove(0);
    tables.into_iter().for_each(|more| all.append(more));
    Ok(all)
}
