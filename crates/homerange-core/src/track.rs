use std::any::{Any, TypeId};
use std::cmp::Ordering;
use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use geo_types::{Coord, Rect};
use rayon::prelude::*;

use crate::{Error, Result};

/// Beyond this size, in metres or seconds, a value is a mistake, and its powers would overflow.
const LARGEST_VALUE: f64 = 1e13;

/// One animal's fixes: positions in planar metres and, optionally, times and other columns.
///
/// The fixes are sorted by time, then x, then y, so no result depends on the order they came in.
/// Repeated positions are kept. Cloning is cheap, and clones share the triangulation, neighbours
/// and other work that estimators have done on the track.
///
/// ```
/// use homerange_core::{Error, Track};
///
/// let short = Track::new([(0.0, 0.0), (10.0, 5.0)]);
/// assert!(matches!(short, Err(Error::TooFewFixes { found: 2, .. })));
/// ```
#[derive(Clone)]
pub struct Track {
    fixes: Arc<Fixes>,
    bounds: Rect,
    derived: Arc<Mutex<Derived>>,
}

type Derived = HashMap<(TypeId, u64), Arc<dyn Any + Send + Sync>>;

#[derive(Clone, Default)]
struct Fixes {
    points: Vec<Coord>,
    times: Option<Vec<f64>>,
    heights: Option<Vec<f64>>,
    errors: Option<Vec<f64>>,
    activity: Option<Vec<f64>>,
    phases: Option<Vec<u32>>,
    /// For each fix, a number that changes wherever fixes were held out; `None` if none were.
    stretches: Option<Vec<u32>>,
    /// Each fix's place in the input, which later columns are given in; `None` if they came in
    /// order.
    given_at: Option<Vec<usize>>,
}

impl Fixes {
    fn compare(&self, a: usize, b: usize) -> Ordering {
        let by = |column: &Option<Vec<f64>>| {
            column
                .as_ref()
                .map_or(Ordering::Equal, |v| v[a].total_cmp(&v[b]))
        };
        by(&self.times)
            .then_with(|| crate::toolkit::compare_positions(self.points[a], self.points[b]))
            .then_with(|| by(&self.heights))
            .then_with(|| by(&self.errors))
            .then_with(|| by(&self.activity))
            .then_with(|| {
                self.phases
                    .as_ref()
                    .map_or(Ordering::Equal, |v| v[a].cmp(&v[b]))
            })
    }

    fn pick(&self, indices: &[usize]) -> Self {
        Self {
            points: pick(&self.points, indices),
            times: self.times.as_deref().map(|v| pick(v, indices)),
            heights: self.heights.as_deref().map(|v| pick(v, indices)),
            phases: self.phases.as_deref().map(|v| pick(v, indices)),
            errors: self.errors.as_deref().map(|v| pick(v, indices)),
            activity: self.activity.as_deref().map(|v| pick(v, indices)),
            stretches: self.stretches.as_deref().map(|v| pick(v, indices)),
            given_at: None,
        }
    }

    fn sorted(self) -> Self {
        let rising_times = self
            .times
            .as_ref()
            .is_some_and(|times| times.is_sorted_by(|a, b| a < b));
        if rising_times || (1..self.points.len()).all(|i| self.compare(i - 1, i).is_le()) {
            return self;
        }
        let mut order: Vec<usize> = (0..self.points.len()).collect();
        order.par_sort_by(|&a, &b| self.compare(a, b));
        let picked = self.pick(&order);
        Self {
            given_at: self
                .given_at
                .map(|places| pick(&places, &order))
                .or(Some(order)),
            ..picked
        }
    }

    /// A column given in input order, in the order of these fixes.
    fn arrange<T: Copy>(&self, what: &'static str, column: Vec<T>) -> Result<Vec<T>> {
        if column.len() != self.points.len() {
            return Err(Error::LengthMismatch {
                what,
                expected: self.points.len(),
                found: column.len(),
            });
        }
        Ok(self
            .given_at
            .as_ref()
            .map(|places| pick(&column, places))
            .unwrap_or(column))
    }

    fn from_points(points: impl IntoIterator<Item = impl Into<Coord>>) -> Result<Self> {
        // Adding zero turns -0 into 0, so that equal values have equal bits.
        let points: Vec<Coord> = points
            .into_iter()
            .map(|point| point.into() + Coord::zero())
            .collect();
        // A pass with no early exit is vectorised, and nearly always finds nothing.
        if !points
            .iter()
            .fold(true, |all, p| all & is_usable(p.x) & is_usable(p.y))
        {
            check("x coordinate", points.iter().map(|point| point.x))?;
            check("y coordinate", points.iter().map(|point| point.y))?;
        }
        Ok(Self {
            points,
            ..Self::default()
        })
    }

    fn with_times(mut self, seconds: impl IntoIterator<Item = f64>) -> Result<Self> {
        self.times = Some(self.arrange("times", checked_column("time", seconds)?)?);
        Ok(self)
    }
}

fn pick<T: Copy>(column: &[T], indices: &[usize]) -> Vec<T> {
    indices.iter().map(|&i| column[i]).collect()
}

#[inline]
fn is_usable(value: f64) -> bool {
    value.abs() <= LARGEST_VALUE
}

fn check(what: &'static str, values: impl Iterator<Item = f64>) -> Result<()> {
    let mut unusable = values.enumerate().filter(|&(_, value)| !is_usable(value));
    unusable.next().map_or(Ok(()), |(index, value)| {
        Err(Error::NonFinite { what, index, value })
    })
}

fn checked_column(what: &'static str, values: impl IntoIterator<Item = f64>) -> Result<Vec<f64>> {
    let column: Vec<f64> = values.into_iter().map(|value| value + 0.0).collect();
    check(what, column.iter().copied()).map(|()| column)
}

impl Track {
    /// The least number of fixes in a track.
    pub const MIN_FIXES: usize = 5;

    /// A track from positions in planar metres: `Coord`s, `Point`s, pairs or arrays.
    ///
    /// # Errors
    /// When a coordinate is not finite, or there are fewer than [`MIN_FIXES`](Self::MIN_FIXES).
    pub fn new(points: impl IntoIterator<Item = impl Into<Coord>>) -> Result<Self> {
        Self::from_fixes(Fixes::from_points(points)?)
    }

    /// [`new`](Self::new) and [`with_times`](Self::with_times) in one step, which sorts only once.
    ///
    /// # Errors
    /// As for those two.
    pub fn timed(
        points: impl IntoIterator<Item = impl Into<Coord>>,
        seconds: impl IntoIterator<Item = f64>,
    ) -> Result<Self> {
        Self::from_fixes(Fixes::from_points(points)?.with_times(seconds)?)
    }

    /// Adds a time to each fix, in seconds from any origin and in the order the points were given.
    ///
    /// # Errors
    /// When a time is not finite, or there is not one for each fix.
    pub fn with_times(self, seconds: impl IntoIterator<Item = f64>) -> Result<Self> {
        Self::from_fixes(Arc::unwrap_or_clone(self.fixes).with_times(seconds)?)
    }

    /// Adds a height to each fix, in metres and in the order the points were given.
    ///
    /// # Errors
    /// When a height is not finite, or there is not one for each fix.
    pub fn with_heights(self, metres: impl IntoIterator<Item = f64>) -> Result<Self> {
        let mut fixes = Arc::unwrap_or_clone(self.fixes);
        fixes.heights = Some(fixes.arrange("heights", checked_column("height", metres)?)?);
        Self::from_fixes(fixes)
    }

    /// Adds each fix's location error, in the order the points were given. They are in metres,
    /// unless a method is told to scale them.
    ///
    /// # Errors
    /// When an error is not above 0, or there is not one for each fix.
    pub fn with_errors(self, metres: impl IntoIterator<Item = f64>) -> Result<Self> {
        let errors = checked_column("error", metres)?;
        if let Some(error) = errors.iter().find(|&&error| error <= 0.0) {
            return Err(Error::invalid_parameter("a fix's error", error, "above 0"));
        }
        let mut fixes = Arc::unwrap_or_clone(self.fixes);
        fixes.errors = Some(fixes.arrange("errors", errors)?);
        Self::from_fixes(fixes)
    }

    /// Adds the share of the time since the fix before in which the animal was active, for each fix
    /// in the order the points were given.
    ///
    /// # Errors
    /// When a share is not from 0 to 1, or there is not one for each fix.
    pub fn with_activity(self, shares: impl IntoIterator<Item = f64>) -> Result<Self> {
        let shares = checked_column("activity", shares)?;
        if let Some(share) = shares.iter().find(|share| !(0.0..=1.0).contains(*share)) {
            return Err(Error::invalid_parameter(
                "a fix's activity",
                share,
                "from 0 to 1",
            ));
        }
        let mut fixes = Arc::unwrap_or_clone(self.fixes);
        fixes.activity = Some(fixes.arrange("activity", shares)?);
        Self::from_fixes(fixes)
    }

    /// Labels each fix with a phase of behaviour, in the order the points were given.
    ///
    /// # Errors
    /// When there is not a label for each fix.
    pub fn with_phases<L: Ord>(self, labels: impl IntoIterator<Item = L>) -> Result<Self> {
        let labels: Vec<L> = labels.into_iter().collect();
        let mut distinct: Vec<&L> = labels.iter().collect();
        distinct.sort_unstable();
        distinct.dedup();
        let numbers: Vec<u32> = labels
            .iter()
            .map(|label| distinct.partition_point(|&d| d < label) as u32)
            .collect();
        let mut fixes = Arc::unwrap_or_clone(self.fixes);
        fixes.phases = Some(fixes.arrange("phases", numbers)?);
        Self::from_fixes(fixes)
    }

    /// The track of those fixes whose index in [`points`](Self::points) passes `keep`.
    ///
    /// # Errors
    /// When fewer than [`MIN_FIXES`](Self::MIN_FIXES) are kept.
    pub fn subset(&self, mut keep: impl FnMut(usize) -> bool) -> Result<Self> {
        let kept: Vec<usize> = (0..self.fixes()).filter(|&i| keep(i)).collect();
        Self::from_fixes(self.fixes.pick(&kept))
    }

    /// The track without the fixes whose index passes `is_held_out`. Unlike in a
    /// [`subset`](Self::subset), no method bridges the gaps that they leave, whatever its `tmax`.
    ///
    /// # Errors
    /// When fewer than [`MIN_FIXES`](Self::MIN_FIXES) are left.
    pub fn holding_out(&self, mut is_held_out: impl FnMut(usize) -> bool) -> Result<Self> {
        let kept: Vec<usize> = (0..self.fixes()).filter(|&i| !is_held_out(i)).collect();
        let stretch = |(place, &fix): (usize, &usize)| {
            let held_before = (fix - place) as u32;
            held_before + self.stretches().map_or(0, |stretches| stretches[fix])
        };
        Self::from_fixes(Fixes {
            stretches: Some(kept.iter().enumerate().map(stretch).collect()),
            ..self.fixes.pick(&kept)
        })
    }

    pub(crate) fn stretches(&self) -> Option<&[u32]> {
        self.fixes.stretches.as_deref()
    }

    fn from_fixes(fixes: Fixes) -> Result<Self> {
        let count = fixes.points.len();
        match crate::toolkit::bounds(fixes.points.iter().copied()) {
            Some(bounds) if count >= Self::MIN_FIXES => Ok(Self {
                fixes: Arc::new(fixes.sorted()),
                bounds,
                derived: Arc::default(),
            }),
            _ => Err(Error::too_few_fixes(count, Self::MIN_FIXES)),
        }
    }

    /// The number of fixes.
    pub fn fixes(&self) -> usize {
        self.fixes.points.len()
    }

    /// The positions, sorted by time, then x, then y.
    pub fn points(&self) -> &[Coord] {
        &self.fixes.points
    }

    /// The time of each of [`points`](Self::points), ascending. Two may be equal.
    pub fn times(&self) -> Option<&[f64]> {
        self.fixes.times.as_deref()
    }

    /// The height of each of [`points`](Self::points).
    pub fn heights(&self) -> Option<&[f64]> {
        self.fixes.heights.as_deref()
    }

    /// The location error of each of [`points`](Self::points).
    pub fn errors(&self) -> Option<&[f64]> {
        self.fixes.errors.as_deref()
    }

    /// The share of active time on the way to each of [`points`](Self::points).
    pub fn activity(&self) -> Option<&[f64]> {
        self.fixes.activity.as_deref()
    }

    /// The phase of each of [`points`](Self::points), numbered from 0 in the labels' sorted order.
    pub fn phases(&self) -> Option<&[u32]> {
        self.fixes.phases.as_deref()
    }

    /// The smallest axis-parallel box around the fixes.
    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    pub(crate) fn derived<T: Any + Send + Sync>(
        &self,
        key: u64,
        build: impl FnOnce() -> T,
    ) -> Arc<T> {
        let slot = (TypeId::of::<T>(), key);
        let lock = || self.derived.lock().unwrap_or_else(PoisonError::into_inner);
        let known = lock().get(&slot).cloned();
        // `build` runs unlocked: inside rayon it may steal a task that asks for the same value.
        let value = known.unwrap_or_else(|| {
            let built = Arc::new(build());
            Arc::clone(lock().entry(slot).or_insert(built))
        });
        value
            .downcast()
            .unwrap_or_else(|_| unreachable!("values are filed under their own type"))
    }
}

impl fmt::Debug for Track {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Track")
            .field("fixes", &self.fixes())
            .field("timed", &self.times().is_some())
            .field("bounds", &self.bounds)
            .finish_non_exhaustive()
    }
}
