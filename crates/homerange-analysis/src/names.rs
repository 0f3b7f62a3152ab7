//! How animals and their periods are named.

use homerange_io::{Animal, format_time};

/// An animal's name with its season or phase, if it has one.
pub(crate) fn label(id: &str, group: Option<&str>) -> String {
    group.map_or_else(|| id.to_owned(), |group| format!("{id} {group}"))
}

/// The days of an animal's first and last fix.
pub(crate) fn period(animal: &Animal) -> Option<String> {
    Some(format!(
        "{} to {}",
        day(animal.first_time()?),
        day(animal.last_time()?)
    ))
}

/// The date in UTC.
pub(crate) fn day(seconds: f64) -> String {
    format_time(seconds).split('T').take(1).collect()
}
