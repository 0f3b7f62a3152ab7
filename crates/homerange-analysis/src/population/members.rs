//! The areas that a population's means are from, and which of them belong together.

use std::collections::{BTreeMap, HashSet};

use homerange_core::Level;
use homerange_density::MeanArea;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::record::Record;

/// A track that is worth fewer crossings of its range than this does not show that it has one.
const FEWEST_CROSSINGS: f64 = 5.0;

/// One animal's area, for a [`Population`](crate::Population).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Member {
    /// The animal.
    pub id: String,
    /// The year, month or other part of its track that the area is from.
    #[serde(default)]
    pub group: Option<String>,
    /// Its class, such as its sex. Classes are compared.
    #[serde(default)]
    pub label: Option<String>,
    /// The spec that gave the area.
    pub method: String,
    /// In percent.
    pub level: f64,
    /// The area.
    pub area_m2: f64,
    /// The area's effective sample size, if the method gives one.
    #[serde(default)]
    pub n_area: Option<f64>,
    /// Whether its track casts doubt on its being resident, apart from a small `n_area`.
    #[serde(default)]
    pub roams: bool,
}

impl Member {
    /// An animal's 95% range by no method in particular.
    pub fn new(id: impl Into<String>, area_m2: f64) -> Self {
        Self {
            id: id.into(),
            group: None,
            label: None,
            method: String::new(),
            level: Level::default().as_percent(),
            area_m2,
            n_area: None,
            roams: false,
        }
    }

    /// Gives its area an effective sample size: half the degrees of freedom of its χ² error.
    #[must_use]
    pub fn n_area(self, n_area: f64) -> Self {
        Self {
            n_area: Some(n_area),
            ..self
        }
    }

    /// Gives it a class to be compared by.
    #[must_use]
    pub fn label(self, label: impl Into<String>) -> Self {
        Self {
            label: Some(label.into()),
            ..self
        }
    }

    pub(super) fn is_resident(&self) -> bool {
        !self.roams && self.n_area.is_none_or(|n_area| n_area >= FEWEST_CROSSINGS)
    }

    /// Whether both are from one method at one level.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        (&self.method, self.level) == (&other.method, other.level)
    }

    /// Its group, less the part that is its label if the tracks were split by that.
    fn stratum(&self) -> Option<String> {
        let group = format!(" {} ", self.group.as_ref()?);
        let rest = self.label.as_ref().map_or(group.clone(), |label| {
            group.replacen(&format!(" {label} "), " ", 1)
        });
        Some(rest.trim().to_owned()).filter(|rest| !rest.is_empty())
    }
}

/// A record may have been stored as the command prints it, so this goes by its words.
impl From<&Record> for Member {
    fn from(record: &Record) -> Self {
        Self {
            group: record.group.clone(),
            method: record.method.clone(),
            level: record.level,
            n_area: record.params.number("n_area"),
            roams: record
                .warnings
                .iter()
                .any(|warning| warning.contains(homerange_core::internal::habits::NOT_RESIDENT)),
            ..Self::new(&record.id, record.area_m2)
        }
    }
}

/// The members that one mean is from, of which there is at least one.
pub(crate) struct Group<'a> {
    stratum: Option<String>,
    pub(super) label: Option<&'a str>,
    pub(crate) members: Vec<&'a Member>,
}

impl<'a> Group<'a> {
    /// Methods, levels and strata come in the order of their first members, and labels in their
    /// own.
    pub(crate) fn all(members: &'a [Member]) -> Vec<Self> {
        fn place<T: PartialEq>(known: &mut Vec<T>, own: T) -> usize {
            known
                .iter()
                .position(|other| *other == own)
                .unwrap_or_else(|| {
                    known.push(own);
                    known.len() - 1
                })
        }
        let is_labelled = members.iter().any(|member| member.label.is_some());
        let (mut kinds, mut strata, mut groups) = (Vec::new(), Vec::new(), BTreeMap::new());
        for member in members
            .iter()
            .filter(|member| member.label.is_some() == is_labelled)
        {
            let (stratum, label) = (member.stratum(), member.label.as_deref());
            let key = (
                place(&mut kinds, (&member.method, member.level)),
                place(&mut strata, stratum.clone()),
                label,
            );
            groups
                .entry(key)
                .or_insert_with(|| Self {
                    stratum,
                    label,
                    members: Vec::new(),
                })
                .members
                .push(member);
        }
        groups.into_values().collect()
    }

    pub(crate) fn name(&self) -> Option<String> {
        let parts: Vec<&str> = self
            .stratum
            .as_deref()
            .into_iter()
            .chain(self.label)
            .collect();
        (!parts.is_empty()).then(|| parts.join(" "))
    }

    pub(super) fn is_comparable(&self, other: &Self) -> bool {
        self.stratum == other.stratum && self.members[0].is_like(other.members[0])
    }

    pub(super) fn mean_area(&self) -> Result<MeanArea> {
        let mut seen = HashSet::new();
        for Member {
            id,
            area_m2,
            n_area,
            ..
        } in &self.members
        {
            if !seen.insert(id) {
                return Err(Error::unsuitable(format!(
                    "{id} has two areas by one method at one level; give each animal once, or each of its areas a group"
                )));
            }
            if let Some(odd) = [*area_m2]
                .into_iter()
                .chain(*n_area)
                .find(|number| !(number.is_finite() && *number > 0.0))
            {
                return Err(Error::unsuitable(format!(
                    "{id} has {odd} as its area or n_area, which must be above 0; correct it, or leave the animal out"
                )));
            }
        }
        let estimates: Option<Vec<(f64, f64)>> = self
            .members
            .iter()
            .map(|member| Some((member.area_m2, member.n_area?)))
            .collect();
        Ok(match estimates {
            Some(estimates) => MeanArea::of_estimates(estimates)?,
            None => MeanArea::of_areas(self.members.iter().map(|member| member.area_m2))?,
        })
    }
}
