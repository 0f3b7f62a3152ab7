//! The estimators that trim the fixes to the level, then draw a hull around the rest.

mod alpha_hull;
mod area_peel;
mod closing;
mod cone;
mod harmonic_centre;
mod mcp;
mod spacing;
mod triangles;
mod trim;

use std::fmt::Debug;
use std::sync::Arc;

use geo_types::MultiPolygon;
use homerange_core::toolkit::{number_text, require_spread, track_warnings};
use homerange_core::{Error, Fit, HomeRange, Level, Params, Result, Track, Warning, WarningKind};

pub use alpha_hull::{Alpha, AlphaHull};
pub use cone::ConeHull;
pub use mcp::{Mcp, Peel};
pub use triangles::{AlphaShape, BurgmanFox, Concave};

/// The default α, as a share of the span.
const DEFAULT_ALPHA: f64 = 1.0 / 15.0;

/// A fitted [`Mcp`], [`AlphaShape`], [`AlphaHull`], [`BurgmanFox`], [`Concave`] or [`ConeHull`].
///
/// A range at level p is drawn around the fixes whose distance to the mean is at most the
/// p-quantile of those distances, unless a [`Peel`] says otherwise. Fixes at equal distances stay
/// or go together.
#[derive(Clone, Debug)]
pub struct HullFit {
    track: Track,
    hull: Arc<dyn Hull>,
    params: Params,
    warnings: Vec<Warning>,
}

/// What tells one hull method from another.
trait Hull: Debug + Send + Sync {
    fn draw(&self, fit: &HullFit, level: Level) -> Result<HomeRange>;
}

impl HullFit {
    fn new(track: &Track, hull: impl Hull + 'static, params: Params) -> Result<Self> {
        require_spread(track)?;
        let warnings = track_warnings(track);
        Ok(Self {
            track: track.clone(),
            hull: Arc::new(hull),
            params,
            warnings,
        })
    }
}

impl Fit for HullFit {
    fn range(&self, level: Level) -> Result<HomeRange> {
        self.hull.draw(self, level).map_err(|error| match error {
            Error::IdenticalFixes | Error::CollinearFixes => Error::unsuitable(
                format!(
                    "the fixes kept at {level} are at one position or on one line, so they \
                     enclose no area"
                ),
                "raise the level",
            ),
            other => other,
        })
    }

    fn params(&self) -> &Params {
        &self.params
    }

    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// The parameter that sets how much of the convex hull a method carves away.
#[derive(Clone, Copy, Debug)]
struct Scale {
    name: &'static str,
    value: f64,
    given: bool,
}

/// What is left at one value of a [`Scale`].
struct Carved {
    polygons: MultiPolygon,
    /// The share of the trimmed fixes that it holds.
    held: f64,
    /// The area and perimeter, where the polygons only approximate them.
    exact: Option<(f64, f64)>,
    warning: Option<Warning>,
}

impl Scale {
    /// The value given, once it is checked, or else the default.
    fn new(
        name: &'static str,
        given: Option<f64>,
        default: impl FnOnce() -> Result<f64>,
    ) -> Result<Self> {
        let value = given.map_or_else(default, |value| {
            homerange_core::toolkit::positive(name, value)
        })?;
        Ok(Self {
            name,
            value,
            given: given.is_some(),
        })
    }

    fn params(self) -> Params {
        Params::new().with(self.name, self.value)
    }

    /// The range that `carve` leaves. A default that leaves nothing, as on a few sparse fixes, is
    /// doubled until it leaves something.
    fn range(
        self,
        fit: &HullFit,
        level: Level,
        carve: impl Fn(f64) -> Result<Carved>,
    ) -> Result<HomeRange> {
        const DOUBLINGS: i32 = 8;
        let name = self.name;
        for doublings in 0..=if self.given { 0 } else { DOUBLINGS } {
            let value = self.value * 2f64.powi(doublings);
            let Carved {
                polygons,
                held,
                exact,
                warning,
            } = carve(value)?;
            if polygons.0.is_empty() {
                continue;
            }
            let raised = (doublings > 0).then(|| {
                let (from, to) = (number_text(self.value, 4), number_text(value, 4));
                let message = format!(
                    "the fixes are too sparse for the default {name}, {from}, so {to} was used"
                );
                Warning::new(WarningKind::SmallSample, message)
            });
            let sparse = (held < 0.9).then(|| {
                let percent = (held * level.as_percent()).floor();
                let message = format!(
                    "the {level} range holds only about {percent}% of the fixes; raise {name}"
                );
                Warning::new(WarningKind::Coverage, message)
            });
            let range = HomeRange::of_fit(fit, polygons, level)?.with_param(name, value);
            let (area, perimeter) = exact.unwrap_or((range.area(), range.perimeter()));
            return Ok(range
                .with_exact_measures(area, perimeter)
                .with_warnings([raised, sparse, warning].into_iter().flatten()));
        }
        let cause = format!(
            "no area is left of the {level} range with {name} at {}",
            number_text(self.value, 4)
        );
        Err(Error::unsuitable(cause, format!("raise {name}")))
    }
}
