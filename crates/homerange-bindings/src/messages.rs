//! Warnings as lines to show, each once.

use homerange_analysis::internal::{listed, names_by_message};
use homerange_analysis::{AnimalResults, Population, Results, Task};

/// More lines would push the results off the screen. Every warning is in its row too.
const MOST_LINES: usize = 20;

pub(crate) fn at_most(mut lines: Vec<String>) -> Vec<String> {
    if let Some(more @ 2..) = lines.len().checked_sub(MOST_LINES) {
        lines.truncate(MOST_LINES);
        lines.push(format!("there are {more} more such messages"));
    }
    lines
}

/// Each different message, after the names of what it is about.
pub(crate) fn by_message<'a>(warnings: impl Iterator<Item = (String, &'a String)>) -> Vec<String> {
    let line = |(message, mut names): (&str, Vec<String>)| {
        names.dedup();
        format!("{}: {message}", listed(&names))
    };
    let groups = names_by_message(warnings.map(|(name, message)| (name, message.as_str())));
    at_most(groups.into_iter().map(line).collect())
}

/// The warnings of the ranges that are an answer, each after the animals that it is about.
pub fn warnings(results: &Results) -> Vec<String> {
    let animals = results.animals().iter();
    by_message(animals.flat_map(|animal| of_animal(animal, results.task())))
}

/// Each warning with what it is about. A method is named unless all of the animal's ranges have
/// the warning.
pub(crate) fn of_animal(
    animal: &AnimalResults,
    task: Task,
) -> impl Iterator<Item = (String, &String)> {
    // Of the values or methods that were tried, only the best is an answer.
    let records = match task {
        Task::Tune | Task::Best => &animal.records[..animal.records.len().min(1)],
        _ => &animal.records[..],
    };
    records.iter().flat_map(move |record| {
        record.warnings.iter().map(move |warning| {
            let is_shared = records.iter().all(|other| other.warnings.contains(warning));
            let subject = if is_shared {
                record.label()
            } else {
                format!("{} ({})", record.label(), record.name())
            };
            (subject, warning)
        })
    })
}

pub(crate) fn of_population(population: &Population) -> Vec<String> {
    let of_means = population.means.iter().flat_map(|mean| {
        let subject = mean.group.as_ref().map_or_else(
            || "the mean".to_owned(),
            |group| format!("the mean of {group}"),
        );
        mean.warnings
            .iter()
            .map(move |warning| (subject.clone(), warning))
    });
    let of_ratios = population.ratios.iter().flat_map(|ratio| {
        ratio.warnings.iter().map(|warning| {
            (
                format!("{} over {}", ratio.group, ratio.other_group),
                warning,
            )
        })
    });
    by_message(of_means.chain(of_ratios))
}
