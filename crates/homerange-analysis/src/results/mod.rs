//! What an analysis returns.

pub(crate) mod density_map;
pub(crate) mod notes;
mod ordered_map;
pub(crate) mod points;
pub(crate) mod population;
pub(crate) mod record;
pub(crate) mod sampling;
pub(crate) mod shared_grid;
pub(crate) mod standing;
pub(crate) mod table;
pub(crate) mod table_layouts;
pub(crate) mod variogram;
pub(crate) mod warnings;

use homerange_core::Spelling;
use homerange_io::{Sample, Study};
use homerange_report::Report;
use serde::{Deserialize, Serialize};

use crate::names::label;
use crate::request::{Request, Task};
use crate::results::density_map::DensityMap;
use crate::results::points::Points;
use crate::results::population::{Mean, Population, Ratio};
use crate::results::record::{Failure, Pair, Record};
use crate::results::variogram::VariogramRow;

/// The number that serialised results carry. Keys may be added under it; none is removed or changes
/// its meaning.
pub const SCHEMA: u32 = 1;

/// How the study was read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Input {
    /// The number of rows.
    pub rows: usize,
    /// Each reason for which rows were left out, with their number.
    #[serde(with = "crate::results::ordered_map")]
    pub dropped: Vec<(String, usize)>,
    /// The coordinate system of the fixes.
    pub crs: String,
    /// What was assumed, for the user to check.
    pub notes: Vec<String>,
}

impl Input {
    pub(crate) fn of(study: &Study, spelling: &Spelling) -> Self {
        Self {
            rows: study.rows(),
            dropped: study
                .dropped()
                .map(|(reason, count)| (reason.to_owned(), count))
                .collect(),
            crs: study.crs().to_string(),
            notes: study
                .notes()
                .iter()
                .map(|note| spelling.apply(note))
                .collect(),
        }
    }

    /// Its notes, and one on the dropped rows.
    #[doc(hidden)]
    pub fn all_notes(&self) -> Vec<String> {
        let dropped = self.dropped_text().map(|rows| format!("dropped {rows}"));
        self.notes.iter().cloned().chain(dropped).collect()
    }

    /// How many rows were dropped and why, for a person to read; `None` if none were.
    pub fn dropped_text(&self) -> Option<String> {
        let total: usize = self.dropped.iter().map(|(_, count)| count).sum();
        let reasons: Vec<String> = self
            .dropped
            .iter()
            .map(|(reason, count)| format!("{reason} ({count})"))
            .collect();
        (total > 0).then(|| format!("{total} of {} rows: {}", self.rows, reasons.join(", ")))
    }
}

/// The results of one animal, or of one of its seasons or phases.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AnimalResults {
    /// The animal.
    pub id: String,
    /// Its year, month or label, if the study is grouped.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// The number of its fixes.
    pub fixes: usize,
    /// The days of the first and the last, for a person to read.
    pub period: Option<String>,
    /// Its ranges; best first, if they were ranked.
    #[serde(with = "stored_records")]
    pub records: Vec<Record>,
    /// Its densities, if they were [asked for](Request::densities).
    pub densities: Vec<DensityMap>,
    /// After sampling: its fixes and the random points, for each range.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub samples: Vec<Sample>,
    /// Its variograms, if they were [asked for](Request::variograms).
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub variograms: Vec<VariogramRow>,
    /// The results that could not be given.
    pub failures: Vec<Failure>,
    /// What the user should know of how it was treated.
    pub notes: Vec<String>,
}

impl AnimalResults {
    /// Its failures for a person to read: a line for each cause.
    #[doc(hidden)]
    pub fn failure_summaries(&self) -> impl Iterator<Item = String> {
        let alike = self.failures.chunk_by(|a, b| a.error == b.error);
        alike.map(Failure::summary)
    }

    /// The animal, its number of fixes and its period, in a line.
    pub fn heading(&self) -> String {
        let period = self
            .period
            .as_ref()
            .map(|period| format!(", {period}"))
            .unwrap_or_default();
        format!(
            "{}: {} fixes{period}",
            label(&self.id, self.group.as_deref()),
            self.fixes
        )
    }
}

/// Stores each record together with its polygons and rows, which the command does not print.
mod stored_records {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::results::record::{Kept, Record};

    #[derive(Serialize, Deserialize)]
    struct StoredRecord<R, K> {
        record: R,
        kept: K,
    }

    pub(super) fn serialize<S: Serializer>(
        records: &[Record],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(records.iter().map(|record| StoredRecord {
            record,
            kept: &record.kept,
        }))
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Vec<Record>, D::Error> {
        let stored: Vec<StoredRecord<Record, Kept>> = Vec::deserialize(deserializer)?;
        Ok(stored
            .into_iter()
            .map(|StoredRecord { record, kept }| Record { kept, ..record })
            .collect())
    }
}

/// All that an analysis found. If one animal or method [fails](Self::failures), the others still
/// have their results.
///
/// All of it except the [`report`](Self::report) serialises, in any format that names its fields,
/// such as JSON. [`document`](Self::document) is the shorter form that the command prints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Results {
    pub(crate) schema: u32,
    pub(crate) version: String,
    pub(crate) task: Task,
    pub(crate) request: Request,
    pub(crate) input: Input,
    pub(crate) animals: Vec<AnimalResults>,
    pub(crate) pairs: Vec<Pair>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) population: Option<Population>,
    pub(crate) unwritten: Vec<String>,
    #[serde(skip)]
    pub(crate) report: Option<Report>,
}

impl Results {
    /// What was done.
    pub fn task(&self) -> Task {
        self.task
    }

    /// What was asked.
    pub fn request(&self) -> &Request {
        &self.request
    }

    /// How the study was read.
    pub fn input(&self) -> &Input {
        &self.input
    }

    /// Each animal's results, in the study's order.
    pub fn animals(&self) -> &[AnimalResults] {
        &self.animals
    }

    /// Every animal's ranges.
    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.animals.iter().flat_map(|animal| &animal.records)
    }

    /// For overlap: each pair of animals, in both directions, for each method and level.
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// For a population: the means and their ratios.
    pub fn population(&self) -> Option<&Population> {
        self.population.as_ref()
    }

    /// For sampling: the used and available points of each range.
    pub fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.animals.iter().flat_map(|animal| &animal.samples)
    }

    /// Every animal's densities, if they were [asked for](Request::densities).
    pub fn densities(&self) -> impl Iterator<Item = &DensityMap> {
        self.animals.iter().flat_map(|animal| &animal.densities)
    }

    /// Every animal's variograms, if they were [asked for](Request::variograms).
    pub fn variograms(&self) -> impl Iterator<Item = &VariogramRow> {
        self.animals.iter().flat_map(|animal| &animal.variograms)
    }

    /// The report, if it was [asked for](Request::report).
    pub fn report(&self) -> Option<&Report> {
        self.report.as_ref()
    }

    /// The results that could not be given.
    pub fn failures(&self) -> impl Iterator<Item = &Failure> {
        self.animals.iter().flat_map(|animal| &animal.failures)
    }

    /// The failures for a person to read: a line for each animal and cause.
    pub fn failure_summaries(&self) -> impl Iterator<Item = String> {
        self.animals
            .iter()
            .flat_map(AnimalResults::failure_summaries)
    }

    /// What was assumed and dropped, for the user to check.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.input.all_notes().into_iter().chain(self.own_notes())
    }

    /// The notes that are not about the input.
    pub(crate) fn own_notes(&self) -> impl Iterator<Item = String> {
        let specs: Vec<&str> = self.records().map(|record| &*record.method).collect();
        notes::of_results(&self.animals, &specs).into_iter()
    }

    /// Why a [file](crate::Files) of polygons or pictures was not written, for each that was not. A
    /// density that was not written is a failure.
    pub fn unwritten(&self) -> &[String] {
        &self.unwritten
    }

    /// What the command prints as JSON.
    pub fn document(&self) -> impl Serialize {
        #[derive(Serialize)]
        #[serde(untagged)]
        enum Rows<'a> {
            Records(Vec<&'a Record>),
            Pairs(&'a [Pair]),
        }
        #[derive(Serialize)]
        struct Document<'a> {
            schema: u32,
            version: &'a str,
            input: &'a Input,
            results: Rows<'a>,
            #[serde(skip_serializing_if = "Option::is_none")]
            ranges: Option<Rows<'a>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            population: Option<&'a [Mean]>,
            #[serde(skip_serializing_if = "Option::is_none")]
            ratios: Option<&'a [Ratio]>,
            #[serde(skip_serializing_if = "Option::is_none")]
            points: Option<Points<'a>>,
            failures: Vec<&'a Failure>,
            notes: Vec<String>,
        }
        let records = Rows::Records(self.records().collect());
        let (results, ranges) = if self.task == Task::Overlap {
            (Rows::Pairs(&self.pairs), Some(records))
        } else {
            (records, None)
        };
        let failures = self.failures().collect();
        Document {
            schema: self.schema,
            version: &self.version,
            input: &self.input,
            results,
            ranges,
            population: self.population().map(|population| &*population.means),
            ratios: self.population().map(|population| &*population.ratios),
            points: (self.task == Task::Sample).then_some(Points(self.samples().collect())),
            failures,
            notes: self.own_notes().collect(),
        }
    }
}
