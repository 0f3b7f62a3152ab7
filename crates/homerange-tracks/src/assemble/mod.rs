//! Joining the settled tables of all the files into one study.

mod deployments;
mod same_names;
mod systems;

use std::collections::BTreeMap;
use std::sync::Arc;

use homerange_files::internal::{Quoted, bail, listing};
use homerange_table::internal::{Deployments, Settings, Stamp, fold, normalised};
use rayon::prelude::*;

use crate::settle::Settled;
use crate::study::{Animal, Dropped, Fix, PARALLEL_FIXES, Reason, Shared, Study};
use crate::{Result, Source};

pub(crate) use deployments::{Scope, with_optional_columns};

/// Brings the tables to one coordinate system, and joins each animal's fixes from all of them.
pub(crate) fn assemble(
    mut tables: Vec<Settled>,
    settings: &Settings,
    deployments: &[Deployments],
    scope: Scope,
) -> Result<Study> {
    let mut notes: Vec<String> = tables
        .iter_mut()
        .flat_map(|table| std::mem::take(&mut table.notes))
        .collect();
    notes.extend(same_names::tell_apart(&mut tables));
    // Many files often have the same columns.
    for advice in tables.iter().flat_map(|table| &table.advice) {
        if !notes.contains(advice) {
            notes.push(advice.clone());
        }
    }
    for own in deployments {
        notes.extend(deployments::apply(own, &mut tables, settings, scope)?);
    }
    let crs = systems::unify_crs(&mut tables, settings, &mut notes)?;
    let mut kept: Vec<String> = Vec::new();
    let mut first_kept: Vec<u32> = Vec::new();
    for table in &mut tables {
        let first = kept.len() as u32;
        if first > 0 {
            table
                .animals
                .iter_mut()
                .flat_map(|animal| &mut animal.fixes)
                .for_each(|fix| fix.kept += first);
        }
        first_kept.push(first);
        kept.append(&mut table.kept);
        // A table without kept columns has the one empty combination.
        kept.resize(kept.len().max(first as usize + 1), String::new());
    }
    let shared = Arc::new(Shared {
        crs: crs.clone(),
        kept_columns: settings.kept.clone(),
        kept,
        first_kept,
        skip_bad_rows: settings.skip_bad_rows,
        is_typed: tables
            .iter()
            .all(|table| table.source.format == Source::FRAME),
    });
    let mut dropped = Dropped::default();
    tables
        .iter()
        .for_each(|table| dropped.merge(&table.dropped));
    let drop_cause = tables.iter().find_map(|table| table.drop_cause.clone());
    let mut animals = merge(&mut tables, &shared);
    let sources: Vec<_> = tables.into_iter().map(|table| table.source).collect();
    if animals.is_empty() && scope != Scope::Part {
        // Three names are enough for a message.
        let names = sources
            .iter()
            .take(3)
            .map(|source| source.name())
            .collect::<Vec<_>>()
            .join(", ");
        match dropped.iter().next() {
            None => bail!(
                Format,
                "{names}: the table is empty below its header; export it again with its rows"
            ),
            Some(_) => bail!(
                Selection,
                "{names}: no row holds a usable fix ({dropped}); {}",
                drop_cause
                    .as_deref()
                    .unwrap_or("check the coordinate columns, or name them with `x` and `y`")
            ),
        }
    }
    let parallel =
        animals.len() > 1 && animals.iter().map(Animal::fixes).sum::<usize>() > PARALLEL_FIXES;
    let is_converted = sources.iter().any(|own| own.crs != crs) && crs.is_geographic();
    let rounding = if is_converted { systems::ROUNDING } else { 0.0 };
    let deduplicate = |animal: &mut Animal| sort_and_deduplicate(animal, rounding);
    let repeats = if parallel {
        animals.par_iter_mut().map(deduplicate).sum()
    } else {
        animals.iter_mut().map(deduplicate).sum()
    };
    dropped.add(Reason::Repeated, repeats);
    if repeats > animals.iter().map(Animal::fixes).sum() {
        let first = &sources[0];
        notes.push(format!(
            "most rows are dropped: {repeats} repeat another in {}; if they are of several \
             animals or times, name the columns with `id` and `time`",
            listing(
                first
                    .id
                    .iter()
                    .chain(&first.time)
                    .chain([&first.x, &first.y])
            )
        ));
    }
    notes.extend(alike_ids(&animals));
    Ok(Study {
        animals,
        sources,
        attributes: deployments
            .iter()
            .flat_map(|own| own.columns.clone())
            .collect(),
        dropped,
        notes,
        crs,
        time_zone: settings.time_zone.clone().unwrap_or_default(),
    })
}

/// Takes the fixes out of the tables, and joins those with the same id.
fn merge(tables: &mut [Settled], shared: &Arc<Shared>) -> Vec<Animal> {
    let mut animals = BTreeMap::new();
    for table in tables {
        for more in table.animals.drain(..) {
            let key = normalised(&more.id).into_owned();
            let animal = animals.entry(key.clone()).or_insert_with(|| Animal {
                id: more.id.clone(),
                group: None,
                group_values: Vec::new(),
                fixes: Vec::new(),
                repeats: Vec::new(),
                time_problem: None,
                has_clock: false,
                warnings: Vec::new(),
                file_warnings: 0,
                shared: Arc::clone(shared),
            });
            // An id keeps its Unicode form unless it has two, so that users can join on it.
            if animal.id != more.id {
                animal.id = key;
            }
            if animal.fixes.is_empty() {
                animal.fixes = more.fixes;
            } else {
                animal.fixes.extend(more.fixes);
            }
            animal.time_problem = animal.time_problem.take().or(more.time_problem);
            animal.has_clock |= table.has_clock;
            animal.warnings.extend(more.warnings);
        }
    }
    let mut animals: Vec<Animal> = animals.into_values().collect();
    animals.sort_by(|a, b| a.id.cmp(&b.id));
    animals
}

/// Sorts an animal's fixes, drops repeats, and works out its warnings. Gives the number of
/// repeats. Coordinates that differ by no more than `rounding` count as equal.
fn sort_and_deduplicate(animal: &mut Animal, rounding: f64) -> usize {
    let fixes = &mut animal.fixes;
    let shared = &animal.shared;
    let kept = |fix: &Fix| shared.kept.get(fix.kept as usize);
    let order = |a: &Fix, b: &Fix| {
        a.time
            .cmp(&b.time)
            .then_with(|| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)))
            .then_with(|| kept(a).cmp(&kept(b)))
            .then_with(|| (shared.row(a)).cmp(&shared.row(b)))
    };
    let count = fixes.len();
    if !fixes.is_sorted_by(|a, b| a.time < b.time) {
        if count > PARALLEL_FIXES {
            fixes.par_sort_unstable_by(order)
        } else {
            fixes.sort_unstable_by(order)
        }
        // Without a clock, the same place on the same day may well be two observations.
        if animal.has_clock {
            fixes.dedup_by(|a, b| {
                let is_same_place = (a.x - b.x).abs().max((a.y - b.y).abs()) <= rounding;
                let is_repeat = a.time == b.time && a.time != Stamp::NONE && is_same_place;
                if is_repeat && kept(a) != kept(b) {
                    animal.repeats.push(*a);
                }
                is_repeat
            });
        }
    }
    animal.warnings.sort_by(|a, b| a.message().cmp(b.message()));
    animal.warnings.dedup();
    animal.file_warnings = animal.warnings.len();
    animal.warnings.extend(animal.fix_warnings());
    count - animal.fixes.len()
}

/// A note on ids that may be one animal typed in two ways.
fn alike_ids(animals: &[Animal]) -> Option<String> {
    let mut spellings: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for animal in animals {
        spellings
            .entry(fold(&animal.id).replace([' ', '_', '-'], ""))
            .or_default()
            .push(&animal.id);
    }
    let (first, others) = spellings
        .values()
        .find(|ids| ids.len() > 1)?
        .split_first()?;
    Some(format!(
        "{} and {} are taken as different animals; if they are one, spell them alike",
        Quoted(first),
        listing(others)
    ))
}
