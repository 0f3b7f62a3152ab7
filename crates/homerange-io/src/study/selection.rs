use std::collections::BTreeMap;
use std::convert::Infallible;
use std::str::FromStr;

use rayon::prelude::*;

use super::animal::lacks_label;
use super::{Animal, Dropped, Fix, Reason, Study, speed};
use crate::error::{Quoted, bail, listing};
use crate::time::civil_date;
use crate::{Moment, Plane, Result, TimeZone, format_time};

/// What to split each animal's fixes by.
///
/// It parses from `year`, `month` or any other text, which names a column. `column:year` is the
/// column `year`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grouping {
    /// The calendar year, labelled as `2004`.
    Year,
    /// The month of each year, labelled as `2004-03`.
    Month,
    /// The text of a column, which the reader must [keep](crate::Reader::keep).
    Column(String),
}

impl FromStr for Grouping {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(match text {
            "year" => Self::Year,
            "month" => Self::Month,
            _ => Self::Column(text.strip_prefix("column:").unwrap_or(text).to_owned()),
        })
    }
}

/// Which fixes of a [`Study`] to use, and how to group them.
///
/// Animals are chosen first, then the period, then the speed; groups are formed last. Dates, years
/// and months are those of the study's [time zone](Study::time_zone).
///
/// ```
/// use homerange_io::{Grouping, Reader, Selection};
///
/// let table = "id,time,x,y\nW1,2004-03-31 22:00,1000,2000\nW1,2004-04-01 \
///              06:00,1100,2100\nW1,2004-04-02 06:00,1200,2000\nW2,2004-04-01 06:00,5000,5000\n";
/// let selection = Selection::new()
///     .animal("W1")
///     .to("2004-04-01".parse()?)
///     .by(Grouping::Month);
/// let study = Reader::new()
///     .read_from(table.as_bytes(), "wolves.csv")?
///     .select(&selection)?;
/// let groups: Vec<_> = study
///     .animals()
///     .iter()
///     .map(|animal| animal.group().unwrap())
///     .collect();
/// assert_eq!(groups, ["2004-03", "2004-04"]);
/// # Ok::<(), homerange_io::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    animals: Vec<String>,
    from: Option<Moment>,
    to: Option<Moment>,
    max_speed: Option<f64>,
    by: Option<Grouping>,
}

impl Selection {
    /// Every fix, ungrouped.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an animal to those to keep. Without any, all are kept.
    #[must_use]
    pub fn animal(mut self, id: impl Into<String>) -> Self {
        self.animals.push(id.into());
        self
    }

    /// Keeps fixes from the start of this time on.
    #[must_use]
    pub fn from(self, start: Moment) -> Self {
        Self {
            from: Some(start),
            ..self
        }
    }

    /// Keeps fixes up to the end of this time, so a bare date includes that day.
    #[must_use]
    pub fn to(self, end: Moment) -> Self {
        Self {
            to: Some(end),
            ..self
        }
    }

    /// Leaves out fixes that could not be reached at this many metres a second.
    #[must_use]
    pub fn max_speed(self, metres_per_second: f64) -> Self {
        Self {
            max_speed: Some(metres_per_second),
            ..self
        }
    }

    /// Makes an [`Animal`] of each group of an animal's fixes.
    #[must_use]
    pub fn by(self, grouping: Grouping) -> Self {
        Self {
            by: Some(grouping),
            ..self
        }
    }

    pub(super) fn apply(&self, mut study: Study) -> Result<Study> {
        if let Some(speed) = self
            .max_speed
            .filter(|speed| speed.is_nan() || *speed <= 0.0)
        {
            bail!(Selection, "`max_speed` is {speed}, but must be above 0");
        }
        self.choose_animals(&mut study)?;
        if self.from.or(self.to).is_none() && self.max_speed.is_none() && self.by.is_none() {
            return Ok(study);
        }
        let first = study
            .animals
            .iter()
            .filter_map(Animal::first_time)
            .reduce(f64::min);
        let last = study
            .animals
            .iter()
            .filter_map(Animal::last_time)
            .reduce(f64::max);
        let animals = std::mem::take(&mut study.animals).into_par_iter();
        let outcomes: Vec<_> = animals
            .map(|animal| (self.narrow(&animal, &study.time_zone), animal.id))
            .collect();
        let mut emptied = Vec::new();
        for (outcome, id) in outcomes {
            let (groups, dropped) = outcome?;
            emptied.extend(groups.is_empty().then_some(id));
            study.animals.extend(groups);
            study.dropped.merge(&dropped);
        }
        if study.animals.is_empty() {
            let period = first.zip(last).map(|(first, last)| {
                format!(
                    " the fixes run from {} to {};",
                    format_time(first),
                    format_time(last)
                )
            });
            bail!(
                Selection,
                "no fix is left ({});{} check `from`, `to` and `by`",
                study.dropped,
                period.unwrap_or_default()
            );
        }
        if !emptied.is_empty() {
            study.notes.push(format!(
                "the selection leaves no fix of {}",
                listing(emptied)
            ));
        }
        Ok(study)
    }

    fn choose_animals(&self, study: &mut Study) -> Result<()> {
        if let Some(unknown) = self
            .animals
            .iter()
            .find(|id| study.animals.iter().all(|animal| animal.id != id.trim()))
        {
            let present = listing(study.animals.iter().map(Animal::id));
            bail!(
                Selection,
                "there is no animal {} for `animal`; the animals are {present}",
                Quoted(unknown)
            );
        }
        let unwanted = |animal: &mut Animal| {
            !self.animals.is_empty() && self.animals.iter().all(|id| id.trim() != animal.id)
        };
        let others = study
            .animals
            .extract_if(.., unwanted)
            .map(|animal| animal.fixes())
            .sum();
        study.dropped.add(Reason::OtherAnimal, others);
        Ok(())
    }

    fn narrow(&self, animal: &Animal, zone: &TimeZone) -> Result<(Vec<Animal>, Dropped)> {
        let mut dropped = Dropped::default();
        let mut fixes = &animal.fixes[..];
        let before =
            |fixes: &[Fix], millis| fixes.partition_point(|fix| fix.time.millis() < millis);
        if let Some(from) = self.from {
            animal.require_times("`from`")?;
            fixes = &fixes[before(fixes, from.span(zone).start)..];
        }
        if let Some(to) = self.to {
            animal.require_times("`to`")?;
            fixes = &fixes[..before(fixes, to.span(zone).end)];
        }
        dropped.add(Reason::OutsidePeriod, animal.fixes() - fixes.len());
        if fixes.is_empty() {
            return Ok((Vec::new(), dropped));
        }
        let mut kept = fixes.to_vec();
        if let Some(limit) = self.max_speed {
            animal.require_times("`max_speed`")?;
            kept = speed::within_reach(
                fixes,
                &animal.project(fixes, &Plane::new([animal])?)?,
                limit,
            );
            dropped.add(Reason::TooFast, fixes.len() - kept.len());
        }
        let Some(grouping) = &self.by else {
            return Ok((vec![animal.with_fixes(animal.group.clone(), kept)], dropped));
        };
        let groups = grouping.split(animal, &kept, zone)?;
        dropped.add(
            Reason::NoGroup,
            kept.len() - groups.iter().map(Animal::fixes).sum::<usize>(),
        );
        Ok((groups, dropped))
    }
}

impl Grouping {
    fn split(&self, animal: &Animal, fixes: &[Fix], zone: &TimeZone) -> Result<Vec<Animal>> {
        fn groups<K: Ord>(
            animal: &Animal,
            fixes: &[Fix],
            key: impl Fn(&Fix) -> Option<K>,
            label: impl Fn(K) -> String,
        ) -> Vec<Animal> {
            let mut groups: BTreeMap<K, Vec<Fix>> = BTreeMap::new();
            for (key, fix) in fixes.iter().filter_map(|fix| Some((key(fix)?, *fix))) {
                groups.entry(key).or_default().push(fix);
            }
            let within = animal
                .group
                .as_ref()
                .map_or_else(String::new, |outer| format!("{outer} "));
            groups
                .into_iter()
                .map(|(key, fixes)| animal.with_fixes(Some(within.clone() + &label(key)), fixes))
                .collect()
        }
        if let Self::Column(name) = self {
            let column = animal.shared.column(name)?;
            let label = |fix: &Fix| {
                Some(animal.shared.cell(fix, column)).filter(|label| !lacks_label(label))
            };
            return Ok(groups(animal, fixes, label, str::to_owned));
        }
        animal.require_times("`by`")?;
        let period = |fix: &Fix| {
            let (year, month, _) = civil_date(zone.shown(fix.time.millis()));
            Some((year, (*self == Self::Month).then_some(month)))
        };
        Ok(groups(animal, fixes, period, |(year, month)| {
            month.map_or_else(|| year.to_string(), |month| format!("{year}-{month:02}"))
        }))
    }
}
