use std::fmt;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use crate::error::bail;
use crate::formats::{self, Content, Input};
use crate::limits::Metered;
use crate::study::assemble;
use crate::table::{Settled, settle};
use crate::{Crs, DateOrder, Result, Selection, Study, TimeZone};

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
    pub(crate) id: Option<String>,
    pub(crate) time: Option<String>,
    pub(crate) x: Option<String>,
    pub(crate) y: Option<String>,
    pub(crate) crs: Option<Crs>,
    pub(crate) time_zone: Option<TimeZone>,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) skip_bad_rows: bool,
    pub(crate) layer: Option<String>,
    pub(crate) kept: Vec<String>,
    /// Those of `kept` that a file may lack.
    pub(crate) optional: Vec<String>,
    progress: Option<Progress>,
}

#[derive(Clone)]
struct Progress(Arc<dyn Fn(u64) + Send + Sync>);

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Progress")
    }
}

impl Reader {
    /// A reader that works everything out from the files.
    pub fn new() -> Self {
        Self::default()
    }

    /// The column that names the animal. With `none`, each file is one animal.
    #[must_use]
    pub fn id(self, column: impl Into<String>) -> Self {
        Self {
            id: Some(column.into()),
            ..self
        }
    }

    /// The column of times, or those of its parts from the largest down: `Date,Time`,
    /// `Date,Hour,Minute` or `Year,Month,Day,Hour`.
    #[must_use]
    pub fn time(self, column: impl Into<String>) -> Self {
        Self {
            time: Some(column.into()),
            ..self
        }
    }

    /// The column of longitudes or eastings.
    #[must_use]
    pub fn x(self, column: impl Into<String>) -> Self {
        Self {
            x: Some(column.into()),
            ..self
        }
    }

    /// The column of latitudes or northings.
    #[must_use]
    pub fn y(self, column: impl Into<String>) -> Self {
        Self {
            y: Some(column.into()),
            ..self
        }
    }

    /// The coordinate system of files that do not state their own.
    #[must_use]
    pub fn crs(self, crs: Crs) -> Self {
        Self {
            crs: Some(crs),
            ..self
        }
    }

    /// The zone of times that do not state their own. The default is UTC.
    #[must_use]
    pub fn time_zone(self, zone: TimeZone) -> Self {
        Self {
            time_zone: Some(zone),
            ..self
        }
    }

    /// The order of dates such as `05/03/04`. By default the whole column settles it.
    #[must_use]
    pub fn date_order(self, order: DateOrder) -> Self {
        Self {
            date_order: Some(order),
            ..self
        }
    }

    /// Whether to drop and count rows with a mistyped value, instead of stopping.
    #[must_use]
    pub fn skip_bad_rows(self, skip: bool) -> Self {
        Self {
            skip_bad_rows: skip,
            ..self
        }
    }

    /// The sheet of a workbook or layer of a GeoPackage. The default is the first with fixes.
    #[must_use]
    pub fn layer(self, name: impl Into<String>) -> Self {
        Self {
            layer: Some(name.into()),
            ..self
        }
    }

    /// Adds a column to keep, for [`Grouping::Column`](crate::Grouping::Column) or
    /// [`TrackColumns`](crate::TrackColumns).
    ///
    /// The height in a GIS file's geometry is the column `z`, also known as `ele`, `elevation`,
    /// `altitude` or `height`.
    #[must_use]
    pub fn keep(mut self, column: impl Into<String>) -> Self {
        self.kept.push(column.into());
        self
    }

    /// [Keeps](Self::keep) the columns that a selection groups by.
    #[must_use]
    pub fn keep_for(mut self, selection: &Selection) -> Self {
        for (column, is_optional) in selection.keys().iter().filter_map(|key| key.column()) {
            if !self.kept.iter().any(|kept| kept == column) {
                self.kept.push(column.to_owned());
                self.optional.extend(is_optional.then(|| column.to_owned()));
            }
        }
        self
    }

    /// Calls `report`, from any thread, with the number of bytes of all the files that have been
    /// read so far.
    #[must_use]
    pub fn progress(self, report: impl Fn(u64) + Send + Sync + 'static) -> Self {
        Self {
            progress: Some(Progress(Arc::new(report))),
            ..self
        }
    }

    /// Reads files into one study, joining an animal's fixes from all of them. `-` is standard
    /// input.
    ///
    /// # Errors
    /// When a file cannot be read, has no coordinates or a mistyped one, or leaves its coordinate
    /// system in doubt. Unusable times are no error: see
    /// [`Animal::time_problem`](crate::Animal::time_problem).
    pub fn read(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Study> {
        let paths: Vec<_> = paths
            .into_iter()
            .map(|path| path.as_ref().to_owned())
            .collect();
        if paths.iter().filter(|path| path.as_os_str() == "-").count() > 1 {
            bail!(
                Io,
                "standard input can be read only once; give - a single time"
            );
        }
        let done = AtomicU64::new(0);
        let read = |path: &std::path::PathBuf| self.tables(Input::open(path)?, &done);
        let files: Vec<_> = match &paths[..] {
            [] => bail!(Io, "no file was given; name at least one"),
            [path] => vec![read(path)],
            _ => paths.par_iter().map(read).collect(),
        };
        assemble(
            files
                .into_iter()
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .flatten()
                .collect(),
            self,
        )
    }

    /// Reads a stream. `name` stands for it in messages, and names the animal if no column does.
    ///
    /// # Errors
    /// As for [`read`](Self::read). A Shapefile has several parts, so it must come as a zip.
    pub fn read_from(&self, stream: impl Read + Send, name: &str) -> Result<Study> {
        assemble(
            self.tables(
                Input::from_stream(Box::new(stream), name),
                &AtomicU64::new(0),
            )?,
            self,
        )
    }

    fn tables<'a>(&'a self, mut input: Input<'a>, done: &'a AtomicU64) -> Result<Vec<Settled>> {
        let mut reported = 0;
        input.stream = Box::new(Metered::new(input.stream, move |total| {
            if let Some(Progress(report)) = &self.progress {
                let more = total - std::mem::replace(&mut reported, total);
                report(done.fetch_add(more, Ordering::Relaxed) + more);
            }
            Ok(())
        }));
        let (mut tables, notes) = input.unpack(&mut |name, content| self.table(name, content))?;
        if let Some(first) = tables.first_mut() {
            first.notes.extend(notes);
        }
        Ok(tables)
    }

    fn table(&self, name: &str, content: Content) -> Result<Settled> {
        let table = formats::read_table(name, content, self)?;
        let mut settled = settle(&table.layout, table.harvest, table.source, table.crs, self)?;
        settled
            .notes
            .extend(table.notes.iter().map(|note| format!("{name}: {note}")));
        Ok(settled)
    }
}
