//! Signs that an animal's fixes are not all what they seem.

use geo_types::Coord;
use homerange_core::toolkit::{length_text, quantile};
use homerange_core::{Warning, WarningKind};

use super::{Animal, Fix};
use crate::crs::wrap_longitude;
use crate::error::counted;
use crate::format_time;

/// Fixes are far from the rest if they are this many times as far from the centre as any other.
const FAR: f64 = 4.0;
/// More than this share of the fixes are a second part of the range, and not strays.
const MOST_STRAYS: f64 = 0.2;
const METRES_PER_DEGREE: f64 = 111_195.0;

pub(super) fn about(animal: &Animal) -> Vec<Warning> {
    let doubts = [(WarningKind::Strays, strays(animal)), (WarningKind::Fixes, shared_times(animal))];
    doubts.into_iter().filter_map(|(kind, message)| Some(Warning::new(kind, message?))).collect()
}

fn shared_times(animal: &Animal) -> Option<String> {
    let fixes = animal.timed().filter(|_| animal.has_clock)?;
    let shared = fixes.windows(2).filter(|pair| pair[0].time == pair[1].time).count();
    (shared >= 5 && 5 * shared > fixes.len()).then(|| {
        format!("{shared} of {} fixes have the time of another at a different place; if they are of several animals, name the column that tells them apart with --id", fixes.len())
    })
}

/// Squared distances from the median position, near enough to compare their sizes.
struct Spread {
    centre: Coord,
    /// The cosine of the centre's latitude, for degrees.
    parallel: Option<f64>,
    metres_per_unit: f64,
}

impl Spread {
    fn of(animal: &Animal) -> Self {
        let geographic = animal.crs().is_geographic();
        let origin = animal.fixes[animal.fixes.len() / 2].x;
        let east = |x: f64| if geographic { wrap_longitude(x - origin) } else { x - origin };
        let (mut xs, mut ys): (Vec<f64>, Vec<f64>) = animal.sample(256).map(|point| (east(point.x), point.y)).unzip();
        let centre = Coord { x: origin + quantile(&mut xs, 0.5), y: quantile(&mut ys, 0.5) };
        let metres_per_unit = if geographic { METRES_PER_DEGREE } else { animal.crs().unit() };
        Self { centre, parallel: geographic.then(|| centre.y.to_radians().cos()), metres_per_unit }
    }

    #[inline]
    fn squared(&self, fix: &Fix) -> f64 {
        let (dx, dy) = (fix.x - self.centre.x, fix.y - self.centre.y);
        match self.parallel {
            None => dx * dx + dy * dy,
            Some(parallel) if parallel > 0.2 && dx.abs() < 5.0 && dy.abs() < 5.0 => (dx * parallel).powi(2) + dy * dy,
            Some(parallel) => {
                let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
                let sum = haversine(dy) + parallel * fix.y.to_radians().cos() * haversine(dx);
                (2.0 * sum.clamp(0.0, 1.0).sqrt().asin()).to_degrees().powi(2)
            }
        }
    }

    /// The squared distance of the nearest fix beyond a wide gap with few fixes behind it.
    fn first_stray(&self, fixes: &[Fix]) -> Option<f64> {
        // A gap that wide spans whole powers of two, so bins by exponent find it without a sort.
        let mut bins = [(0_usize, f64::INFINITY, 0_f64); 128];
        for squared in fixes.iter().map(|fix| self.squared(fix)) {
            let bin = &mut bins[((squared.to_bits() >> 52) as usize).saturating_sub(1023 - 48).min(127)];
            bin.0 += 1;
            if squared < bin.1 || squared > bin.2 {
                (bin.1, bin.2) = (bin.1.min(squared), bin.2.max(squared));
            }
        }
        let (mut beyond, mut reach) = (fixes.len(), 0.0);
        for (count, nearest, farthest) in bins.into_iter().filter(|bin| bin.0 > 0) {
            if beyond as f64 <= MOST_STRAYS * fixes.len() as f64 && reach > 0.0 && nearest > FAR * FAR * reach {
                return Some(nearest);
            }
            (beyond, reach) = (beyond - count, farthest);
        }
        None
    }
}

fn strays(animal: &Animal) -> Option<String> {
    let (spread, fixes) = (Spread::of(animal), &animal.fixes);
    let nearest = spread.first_stray(fixes)?;
    let is_stray = |fix: &&Fix| spread.squared(fix) >= nearest;
    let strays: Vec<&Fix> = fixes.iter().filter(is_stray).collect();
    let leading = fixes.iter().take_while(is_stray).count();
    let trailing = fixes.iter().rev().take_while(is_stray).count();
    let time = |index: usize| format_time(fixes[index].time.seconds());
    let (from, to) = (|| format!("--from {}", time(leading)), || format!("--to {}", time(fixes.len() - 1 - trailing)));
    let cure = match (leading, trailing) {
        _ if animal.timed().is_none() => "delete such rows, or mark them true in a column named outlier".to_owned(),
        _ if leading + trailing < strays.len() => {
            "leave such fixes out with --max-speed, or with --from and --to".to_owned()
        }
        (_, 0) => format!("leave such fixes out with {}", from()),
        (0, _) => format!("leave such fixes out with {}", to()),
        _ => format!("leave such fixes out with {} {}", from(), to()),
    };
    Some(format!(
        "{} far from all the rest, {} or more from their centre (one is at {}, {}); if the animal was not there, {cure}",
        counted(strays.len(), "fix lies", "fixes lie"),
        length_text(nearest.sqrt() * spread.metres_per_unit),
        strays[0].x,
        strays[0].y,
    ))
}
