//! The rows of the output. Their field names are the JSON keys and the CSV columns.

use homerange::io::{Animal, format_time};
use homerange::select::Score;
use homerange::{HomeRange, Method, Params, Warning, WarningKind};
use serde::{Serialize, Serializer};

use crate::error::Error;
use crate::input::label;

/// One range of one animal.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Record {
    pub(crate) id: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) group: Option<String>,
    /// The spec as it was typed.
    pub(crate) method: String,
    /// The spec with its tuned values.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) tuned: Option<String>,
    #[serde(serialize_with = "plain_number")]
    pub(crate) level: f64,
    #[serde(serialize_with = "by_name")]
    pub(crate) params: Params,
    pub(crate) fixes: usize,
    pub(crate) fixes_inside: usize,
    pub(crate) first: Option<String>,
    pub(crate) last: Option<String>,
    pub(crate) area_m2: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) area_low_m2: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) area_high_m2: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) volume_m3: Option<f64>,
    pub(crate) perimeter_m: f64,
    pub(crate) circularity: f64,
    pub(crate) patches: usize,
    pub(crate) holes: usize,
    pub(crate) warnings: Vec<String>,
    #[serde(flatten)]
    pub(crate) scored: Option<Scored>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) cv_log_density: Option<f64>,
    #[serde(flatten)]
    pub(crate) validation: Option<Validation>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Scored {
    pub(crate) largest_cell_m2: f64,
    pub(crate) top_cells_m2: f64,
    pub(crate) box_area_m2: f64,
    pub(crate) excess: f64,
    pub(crate) lambda: f64,
    pub(crate) score: f64,
    pub(crate) eligible: bool,
    pub(crate) rank: usize,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Validation {
    pub(crate) holdout: &'static str,
    pub(crate) held_out_coverage: Option<f64>,
    pub(crate) half_sample_ratio: Option<f64>,
    pub(crate) corridors: usize,
    pub(crate) corridor_width_m: f64,
    pub(crate) auc: Option<f64>,
    pub(crate) auc_cell_m: Option<f64>,
    /// Pairs of a number of fixes and an area in m².
    pub(crate) area_curve: Vec<(usize, f64)>,
}

/// 95, not 95.0.
pub(crate) fn plain_number<S: Serializer>(&value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    if value.fract() == 0.0 { serializer.serialize_u64(value as u64) } else { serializer.serialize_f64(value) }
}

fn by_name<S: Serializer>(params: &Params, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(params.iter())
}

/// Both a method and the reader may notice strays. The reader's warning, which comes last, names the flags that drop them.
fn messages(warnings: &[Warning]) -> Vec<String> {
    let last_on_strays = warnings.iter().rfind(|warning| warning.kind() == WarningKind::Strays);
    let wanted = |warning: &&Warning| warning.kind() != WarningKind::Strays || Some(*warning) == last_on_strays;
    warnings.iter().filter(wanted).map(ToString::to_string).collect()
}

impl Record {
    pub(crate) fn new(animal: &Animal, method: String, range: &HomeRange, fixes: usize, fixes_inside: usize) -> Self {
        Self {
            id: animal.id().to_owned(),
            group: animal.group().map(str::to_owned),
            method,
            tuned: None,
            level: range.level().as_percent(),
            params: range.params().clone(),
            fixes,
            fixes_inside,
            first: animal.first_time().map(format_time),
            last: animal.last_time().map(format_time),
            area_m2: range.area(),
            area_low_m2: range.area_interval().map(|interval| interval.0),
            area_high_m2: range.area_interval().map(|interval| interval.1),
            volume_m3: range.volume(),
            perimeter_m: range.perimeter(),
            circularity: range.circularity(),
            patches: range.patches(),
            holes: range.holes(),
            warnings: messages(range.warnings()),
            scored: None,
            cv_log_density: None,
            validation: None,
        }
    }

    /// What drew the range, for a person to read.
    pub(crate) fn name(&self) -> String {
        self.tuned.as_ref().map_or_else(|| self.method.clone(), |spec| format!("{spec} (tuned)"))
    }

    /// The spec that draws the range again.
    pub(crate) fn spec(&self) -> &str {
        self.tuned.as_ref().unwrap_or(&self.method)
    }
}

impl Scored {
    pub(crate) fn new(score: &Score, rank: usize) -> Self {
        Self {
            largest_cell_m2: score.largest_cell(),
            top_cells_m2: score.top_cells(),
            box_area_m2: score.box_area(),
            excess: score.excess(),
            lambda: score.lambda(),
            score: score.value(),
            eligible: score.is_eligible(),
            rank,
        }
    }
}

/// A result that could not be given.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Failure {
    id: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<String>,
    method: String,
    error: String,
}

impl Failure {
    const WHOLE_PANEL: &str = "all";

    pub(crate) fn new(animal: &Animal, method: impl ToString, error: &Error) -> Self {
        let (id, group) = (animal.id().to_owned(), animal.group().map(str::to_owned));
        Self { id, group, method: method.to_string(), error: error.message().to_owned() }
    }

    /// The failure of every method asked for, on an animal that gives no track.
    pub(crate) fn of_animal(animal: &Animal, methods: &[Method], error: &Error) -> Vec<Self> {
        match methods {
            [] => vec![Self::new(animal, Self::WHOLE_PANEL, error)],
            _ => methods.iter().map(|method| Self::new(animal, method, error)).collect(),
        }
    }

    /// A line for each animal and cause.
    pub(crate) fn summaries(failures: &[&Self]) -> Vec<String> {
        let alike = |a: &&Self, b: &&Self| (&a.id, &a.group, &a.error) == (&b.id, &b.group, &b.error);
        let summary = |same: &[&Self]| {
            let mut methods: Vec<&str> = same.iter().map(|failure| failure.method.as_str()).collect();
            methods.dedup();
            let methods =
                if methods == [Self::WHOLE_PANEL] { String::new() } else { format!(" ({})", methods.join("; ")) };
            format!("{}{methods}: {}", label(&same[0].id, same[0].group.as_deref()), same[0].error)
        };
        failures.chunk_by(alike).map(summary).collect()
    }
}
