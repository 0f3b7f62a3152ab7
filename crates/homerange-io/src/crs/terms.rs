//! The terms of a PROJ string, such as `+proj=utm +zone=46`.

use super::registry::Datum;

/// The keys that give the ellipsoid and the datum.
pub(super) const OF_THE_DATUM: [&str; 8] = ["datum", "ellps", "a", "b", "rf", "R", "towgs84", "pm"];

/// Each key with its value, which is empty for a switch such as `+south`.
pub(super) fn each(proj_string: &str) -> impl Iterator<Item = (&str, &str)> {
    let terms = proj_string
        .split_whitespace()
        .filter_map(|term| term.strip_prefix('+'));
    terms.map(|term| term.split_once('=').unwrap_or((term, "")))
}

pub(super) fn value<'a>(proj_string: &'a str, key: &str) -> Option<&'a str> {
    each(proj_string).find_map(|(other, value)| (other == key).then_some(value))
}

/// A value as a number. An angle may have minutes, seconds and a hemisphere, as in `92d30'E`.
pub(super) fn number(value: &str) -> Option<f64> {
    value
        .parse()
        .ok()
        .or_else(|| crate::table::parse_degrees(value.as_bytes()))
}

/// No grid files are at hand, so NAD27 gets its mean shift for the United States.
pub(super) fn without_grids(proj_string: &str) -> String {
    let terms = proj_string
        .split_whitespace()
        .filter(|term| !term.starts_with("+nadgrids") && *term != "+type=crs");
    let terms = terms.map(|term| {
        if term == "+datum=NAD27" {
            "+ellps=clrk66 +towgs84=-8,160,176"
        } else {
            term
        }
    });
    terms.collect::<Vec<_>>().join(" ")
}

/// Adds a datum's shift to WGS 84, unless there is one already or the map is of a sphere.
pub(super) fn or_shift_of(proj_string: &str, datum: impl FnOnce() -> Option<Datum>) -> String {
    let is_shifted =
        each(proj_string).any(|(key, _)| matches!(key, "towgs84" | "datum" | "R" | "R_A"));
    let shift = (!is_shifted).then(datum).flatten();
    with_shift(proj_string, shift.map_or("", |datum| datum.shift))
}

/// Puts a shift to WGS 84, unless it is empty, in the place of any other.
pub(super) fn with_shift(proj_string: &str, shift: &str) -> String {
    let shift = without_grids(shift);
    let Some(shift) = shift.split_whitespace().last() else {
        return proj_string.to_owned();
    };
    let others = proj_string
        .split_whitespace()
        .filter(|term| !term.starts_with("+towgs84="));
    others.chain([shift]).collect::<Vec<_>>().join(" ")
}
