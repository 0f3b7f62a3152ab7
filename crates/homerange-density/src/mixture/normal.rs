use homerange_core::toolkit::{self, Moments};
use homerange_core::{Estimator, Result, Track};

use super::bells::DEVIATION;
use crate::density::{Density, Rule};
use crate::notes::Notes;
use crate::numeric::{Component, covariance};

/// The bivariate normal with the fixes' mean and covariance S. Its ranges are exact ellipses.
///
/// It suits a single, central, elliptical range, and needs few fixes. It takes O(n).
///
/// ```
/// use homerange_core::{Estimator, Fit, Level, Track};
/// use homerange_density::Normal;
///
/// let track = Track::new([
///     (-1.0, -1.0),
///     (1.0, -1.0),
///     (1.0, 1.0),
///     (-1.0, 1.0),
///     (0.0, 0.0),
/// ])?; // S = I
/// let area = Normal::new()
///     .fit(&track)?
///     .range(Level::percent(95.0)?)?
///     .area();
/// assert!((area - std::f64::consts::PI * 5.991_465).abs() < 1e-5);
/// # Ok::<(), homerange_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Normal {
    cell: Option<f64>,
}

impl Normal {
    /// The estimator, which has nothing to tune.
    pub fn new() -> Self {
        Self::default()
    }

    /// The side in metres of the raster's cells.
    #[must_use]
    pub fn cell(mut self, metres: f64) -> Self {
        self.cell = Some(metres);
        self
    }
}

impl Estimator for Normal {
    type Fit = Density;

    fn fit(&self, track: &Track) -> Result<Density> {
        toolkit::require_spread(track)?;
        Self::density(track, Notes::of(track), self.cell)
    }
}

impl Normal {
    pub(crate) fn density(track: &Track, mut notes: Notes, cell: Option<f64>) -> Result<Density> {
        let moments = Moments::of(track.points());
        notes.set_matrix("s", covariance(&moments));
        let mut parts = super::parts(
            &[Component {
                weight: 1.0,
                mean: moments.mean,
                covariance: covariance(&moments),
            }],
            notes,
        )?;
        parts.rule = Rule::Circle {
            deviation: DEVIATION,
        };
        parts.finish(cell)
    }
}
