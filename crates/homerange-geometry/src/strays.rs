//! Fixes so far from the rest that they are probably errors.

use std::sync::Arc;

use geo_types::Coord;
use homerange_core::toolkit::{self, Sites, distance, length_text, quantile};
use homerange_core::{Result, Track, Warning, WarningKind};

use crate::convex::{corners, dot};
use crate::span;

const SAMPLE: usize = 4096;
/// A stray is this many times as far out as 95% of the positions.
const TIMES_AS_FAR: f64 = 10.0;

/// A warning if a track has strays: fixes over ten times as far from the median position as 95% of
/// the distinct positions are. A long track's median and 95% are taken from about 4,096 of its fixes.
///
/// ```
/// use homerange_core::Track;
/// use homerange_geometry::stray_warning;
///
/// let near = (0..100).map(|i| (f64::from(i % 10), f64::from(i / 10)));
/// assert!(stray_warning(&Track::new(near.clone())?).is_none());
/// assert!(stray_warning(&Track::new(near.chain([(3e6, 0.0)]))?).is_some());
/// # Ok::<(), homerange_core::Error>(())
/// ```
pub fn stray_warning(track: &Track) -> Option<Warning> {
    let strays = Strays::of(track);
    let subject = match strays.count {
        0 => return None,
        1 => "1 fix lies".to_owned(),
        count => format!("{count} fixes lie as much as"),
    };
    let message = format!(
        "{subject} {} from the middle of the track, where 95% of the positions are within {}; a false fix can \
         distort the range, so check and drop it",
        length_text(strays.farthest),
        length_text(strays.usual)
    );
    Some(Warning::new(WarningKind::Strays, message))
}

pub(crate) struct Strays {
    middle: Coord,
    /// The distance from the middle within which 95% of the positions lie.
    usual: f64,
    count: usize,
    farthest: f64,
}

impl Strays {
    pub(crate) fn of(track: &Track) -> Arc<Self> {
        toolkit::shared(track, 0, || Self::new(track))
    }

    fn new(track: &Track) -> Self {
        let sample: Vec<Coord> = track.points().iter().copied().step_by(track.fixes().div_ceil(SAMPLE)).collect();
        let sites = Sites::new(&sample);
        let values = |of: &dyn Fn(&Coord) -> f64| sites.points().iter().map(of).collect::<Vec<f64>>();
        let middle = Coord { x: quantile(&mut values(&|p| p.x), 0.5), y: quantile(&mut values(&|p| p.y), 0.5) };
        let mut distances = values(&|&p| distance(p, middle));
        let rank = (distances.len() - 1) * 95 / 100;
        let enough = distances.len() >= Track::MIN_FIXES;
        let usual = if enough { *distances.select_nth_unstable_by(rank, f64::total_cmp).1 } else { f64::INFINITY };
        let mut strays = Self { middle, usual, count: 0, farthest: 0.0 };
        if corners(track.bounds()).into_iter().any(|corner| strays.includes(corner)) {
            let far = track.points().iter().filter(|&&p| strays.includes(p));
            (strays.count, strays.farthest) =
                far.fold((0, 0.0), |(count, most), &p| (count + 1, distance(p, middle).max(most)));
        }
        strays
    }

    pub(crate) fn includes(&self, point: Coord) -> bool {
        dot(point - self.middle, point - self.middle) > (TIMES_AS_FAR * self.usual).powi(2)
    }
}

/// The largest distance between two fixes that are not strays, which default lengths are shares of.
pub(crate) fn usual_span(track: &Track) -> Result<f64> {
    struct Span(Result<f64>);
    let measure = || {
        let strays = Strays::of(track);
        let usual: Vec<Coord> = track.points().iter().copied().filter(|&p| !strays.includes(p)).collect();
        Span(span(&usual).or_else(|_| span(track.points())))
    };
    toolkit::shared(track, 0, measure).0.clone()
}
