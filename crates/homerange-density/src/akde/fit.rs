//! A fitted AKDE.

use std::sync::{Arc, OnceLock};

use geo_types::Coord;
use homerange_core::{Fit, HomeRange, Level, Params, Result, Warning};

use super::lags::LagHistogram;
use super::{Movement, MovementModel};
use crate::density::{Density, Ranking};

/// Where the kernels stand, and what they weigh.
#[derive(Debug)]
pub(super) struct Kernels {
    pub(super) points: Vec<Coord>,
    /// Their mean is 1.
    pub(super) weights: Option<Vec<f64>>,
    /// Under those weights.
    pub(super) lags: LagHistogram,
}

impl Kernels {
    pub(super) fn weighted(&self) -> impl Iterator<Item = (Coord, f64)> {
        let weight = |fix: usize| self.weights.as_ref().map_or(1.0, |weights| weights[fix]);
        self.points
            .iter()
            .enumerate()
            .map(move |(fix, &point)| (point, weight(fix)))
    }
}

/// A fitted [`Akde`](crate::Akde). Its ranges have an [interval](HomeRange::area_interval).
#[derive(Clone, Debug)]
pub struct AkdeFit {
    pub(super) density: Density,
    pub(super) model: MovementModel,
    pub(super) variogram: Arc<[VariogramPoint]>,
    pub(super) movement: Movement,
    pub(super) kernels: Arc<Kernels>,
    pub(super) area_correction: f64,
    pub(super) ranking: Arc<OnceLock<Ranking>>,
}

/// The semivariance at one lag: half the mean squared displacement along one axis.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct VariogramPoint {
    /// The mean lag of the pairs in this class, in seconds.
    pub lag: f64,
    /// The fixes' semivariance in m².
    pub empirical: f64,
    /// The model's semivariance in m².
    pub fitted: f64,
    /// The number of pairs of fixes, which at long lags is estimated from a sample of them.
    pub pairs: f64,
}

impl AkdeFit {
    /// The kernel estimate. Its ranges are this fit's, corrected in area; its values are not
    /// corrected.
    pub fn density(&self) -> &Density {
        &self.density
    }

    /// The model that was fitted.
    pub fn model(&self) -> MovementModel {
        self.model
    }

    /// The fitted process.
    pub fn movement(&self) -> &Movement {
        &self.movement
    }

    /// Where each kernel stands and its share of the mass, for each of the track's times in order.
    /// With location error, that is where the animal most probably was.
    pub fn kernels(&self) -> impl Iterator<Item = (Coord, f64)> {
        let count = self.kernels.points.len() as f64;
        self.kernels
            .weighted()
            .map(move |(point, weight)| (point, weight / count))
    }

    /// The variogram in coarse classes of lag, up to half the track's duration. For one with
    /// confidence bands, see [`semivariogram`](crate::semivariogram) and
    /// [`Movement::semivariance`].
    pub fn variogram(&self) -> &[VariogramPoint] {
        &self.variogram
    }
}

impl Fit for AkdeFit {
    fn range(&self, level: Level) -> Result<HomeRange> {
        self.density.range(level)
    }

    fn params(&self) -> &Params {
        self.density.params()
    }

    fn warnings(&self) -> &[Warning] {
        self.density.warnings()
    }
}
