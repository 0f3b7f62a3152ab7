use geo_types::Coord;

use super::distance;
use crate::{Error, Result, Warning, WarningKind};

/// A parameter's value, once it is known to be finite and above zero.
///
/// # Errors
/// [`Error::InvalidParameter`] otherwise.
pub fn positive(name: &'static str, value: f64) -> Result<f64> {
    if value > 0.0 && value.is_finite() {
        Ok(value)
    } else {
        Err(Error::invalid_parameter(name, value, "a finite number above 0"))
    }
}

/// A parameter's value, once it is known to be finite and not below zero.
///
/// # Errors
/// [`Error::InvalidParameter`] otherwise.
pub fn non_negative(name: &'static str, value: f64) -> Result<f64> {
    if value >= 0.0 && value.is_finite() {
        Ok(value)
    } else {
        Err(Error::invalid_parameter(name, value, "a finite number of 0 or more"))
    }
}

/// Checks that points enclose an area.
///
/// # Errors
/// [`Error::IdenticalFixes`] or [`Error::CollinearFixes`]. Points count as collinear when they stray
/// from a line by less than a billionth of its length, or by no more than rounding.
pub fn require_area(points: &[Coord]) -> Result<()> {
    let farthest_from = |from: Coord| {
        let far = |best: (f64, Coord), &p: &Coord| {
            let squared = (p.x - from.x).powi(2) + (p.y - from.y).powi(2);
            if squared > best.0 { (squared, p) } else { best }
        };
        points.iter().fold((0.0, from), far).1
    };
    let start = *points.first().ok_or(Error::IdenticalFixes)?;
    let end = farthest_from(start);
    let length = distance(start, end);
    let rounding = 8.0 * f64::EPSILON * start.x.abs().max(start.y.abs());
    if length <= rounding {
        return Err(Error::IdenticalFixes);
    }
    let along = (end - start) / length;
    let off_line = |p: &Coord| ((p.x - start.x) * along.y - (p.y - start.y) * along.x).abs();
    if points.iter().any(|p| off_line(p) > 1e-9 * length + rounding) { Ok(()) } else { Err(Error::CollinearFixes) }
}

/// A warning in place of [`require_area`]'s error, for a method whose width was given and so
/// draws a range around any points.
pub fn tolerate_no_area(points: &[Coord]) -> Option<Warning> {
    let shape = match require_area(points).err()? {
        Error::IdenticalFixes => "are at one identical position",
        _ => "lie on one line",
    };
    let message = format!("all fixes {shape}, so the area comes from the method's width alone");
    Some(Warning::new(WarningKind::Fixes, message))
}
