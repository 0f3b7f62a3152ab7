//! The autocorrelated kernel density estimate.

mod lags;
mod process;
mod selection;

use std::sync::Arc;

use homerange_core::toolkit::{self, Moments, Path};
use homerange_core::{
    Estimator, Fit, HomeRange, Level, Params, Result, Track, Warning, WarningKind,
};
use nalgebra::Matrix2;
use statrs::function::gamma::gamma_lr;

use crate::barrier::{Barrier, Walls};
use crate::density::{Density, Field, Parts, Rule};
use crate::kde::Fixes;
use crate::kernel::NARROWEST;
use crate::notes::Notes;
use crate::numeric::{covariance, scan_minimum};
use lags::LagHistogram;
use process::Series;
use selection::Candidate;

/// How the correlation c of two positions falls with the lag between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum MovementModel {
    /// Independent fixes.
    Iid,
    /// Ornstein–Uhlenbeck: c = e^(−lag/τp).
    Ou,
    /// OU with a correlated velocity: c = (τp·e^(−lag/τp) − τv·e^(−lag/τv))/(τp − τv).
    Ouf,
}

/// What the fit of a [`MovementModel`] maximises.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Likelihood {
    /// The restricted likelihood, which allows for the mean having been estimated.
    #[default]
    Reml,
    /// The full likelihood, which understates the area when the track crosses its range few times.
    Ml,
}

/// The autocorrelated kernel density estimate (Fleming et al. 2015), with the area correction of
/// Fleming and Calabrese (2017).
///
/// It fits a stationary movement model, and smooths as much as the fixes' autocorrelation calls
/// for. It estimates where the animal would go in the long run, with a confidence interval. It
/// takes O(n).
///
/// ```
/// use homerange_core::{Estimator, Fit, Level, Track};
/// use homerange_density::{Akde, MovementModel};
///
/// let hours = (0..300).map(f64::from);
/// let wander = hours.clone().map(|t| {
///     (
///         900.0 * (t / 5.0).sin() + 50.0 * (t * t).sin(),
///         600.0 * (t / 7.0).cos(),
///     )
/// });
/// let fit = Akde::new()
///     .model(MovementModel::Ou)
///     .fit(&Track::timed(wander, hours.map(|t| 3600.0 * t))?)?;
/// let range = fit.range(Level::default())?;
/// assert!(
///     range
///         .area_interval()
///         .is_some_and(|(low, high)| low < range.area() && range.area() < high)
/// );
/// assert!(fit.params().number("n_area") < Some(30.0)); // far fewer than 300 independent fixes
///     
/// # Ok::<(), homerange_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Akde {
    model: Option<MovementModel>,
    likelihood: Likelihood,
    barrier: Option<Barrier>,
    cell: Option<f64>,
}

impl Akde {
    /// AKDE with the model of least AICc, fitted by REML.
    pub fn new() -> Self {
        Self::default()
    }

    /// The movement model, in place of the one of least AICc.
    #[must_use]
    pub fn model(mut self, model: MovementModel) -> Self {
        self.model = Some(model);
        self
    }

    /// What is maximised, `fit`.
    #[must_use]
    pub fn likelihood(mut self, likelihood: Likelihood) -> Self {
        self.likelihood = likelihood;
        self
    }

    /// A barrier that no mass crosses. The movement model is fitted without it, and the area is
    /// corrected only for the spill that it leaves.
    #[must_use]
    pub fn barrier(mut self, barrier: Barrier) -> Self {
        self.barrier = Some(barrier);
        self
    }

    /// The side in metres of the raster's cells, and the most for those that borders are drawn on.
    #[must_use]
    pub fn cell(mut self, metres: f64) -> Self {
        self.cell = Some(metres);
        self
    }

    fn describe(&self, best: &Candidate, n_area: f64, notes: &mut Notes) {
        let name = match best.model {
            MovementModel::Iid => "iid",
            MovementModel::Ou => "ou",
            MovementModel::Ouf => "ouf",
        };
        notes.set("model", name);
        notes.set(
            "fit",
            if self.likelihood == Likelihood::Ml {
                "ml"
            } else {
                "reml"
            },
        );
        let timescales = [
            ("tau_position", best.process.position),
            ("tau_velocity", best.process.velocity),
        ];
        timescales
            .into_iter()
            .filter(|&(_, tau)| tau > 0.0)
            .for_each(|(name, tau)| notes.set(name, tau));
        notes.set("n_area", n_area);
        notes.set("log_likelihood", best.profile.log_likelihood);
        notes.set("aicc", best.aicc);
        best.doubts(notes);
        if n_area < 5.0 {
            let message = format!(
                "the effective sample size n_area is only {n_area:.1}: the animal may not be \
                 resident, or was tracked too briefly to cross its range often; look at the \
                 variogram"
            );
            notes.warn(WarningKind::SmallSample, message);
        }
    }
}

/// The h² of least mean integrated squared error, given each correlation and its share of the
/// pairs.
fn squared_factor(correlations: &[(f64, f64)], notes: &mut Notes) -> f64 {
    let error = |log: f64| {
        let h2 = log.exp();
        correlations
            .iter()
            .map(|(c, share)| share / (2.0 * (1.0 - c + h2)))
            .sum::<f64>()
            - 2.0 / (2.0 + h2)
    };
    // It lies between n^(−1/3), for independent fixes, and 2, for a single one.
    let (log, bound) = scan_minimum(error, (1e-4_f64.ln(), 4_f64.ln()), 12, 1e-6);
    if bound.is_some() {
        notes.warn(
            WarningKind::Convergence,
            "the search for h_factor ended at a bound, as the fitted model is degenerate; try \
             model=ou",
        );
    }
    log.exp()
}

/// The share of the kernels' spill that a barrier has left: how much of the spread that they would
/// add to the fixes' in the open they do add. It is about 0 in a pen, and 1 if the barrier is far
/// off.
fn spill_left(walled: &Field, path: &Path, bandwidth: Matrix2<f64>) -> f64 {
    let fixes = path.points().len() as f64;
    let own = covariance(&Moments::of(path.points())) * (1.0 - 1.0 / fixes);
    let [unsmoothed, open] =
        [own, own + bandwidth].map(|covariance| covariance.determinant().sqrt());
    ((walled.spread() - unsmoothed) / (open - unsmoothed)).clamp(0.0, 1.0)
}

/// A quantile of χ² with 2·`n_area` degrees of freedom, over that number.
fn relative_quantile(n_area: f64, probability: f64) -> f64 {
    let halve = |(low, high): (f64, f64), _| {
        let middle = (low + high) / 2.0;
        if gamma_lr(n_area, n_area * middle.exp()) < probability {
            (middle, high)
        } else {
            (low, middle)
        }
    };
    (0..50).fold((-30.0, 5.0), halve).0.exp()
}

impl Estimator for Akde {
    type Fit = AkdeFit;

    fn fit(&self, track: &Track) -> Result<AkdeFit> {
        let mut notes = Notes::of(track);
        let track = Barrier::permitted(self.barrier.as_ref(), track, &mut notes)?;
        let path = Path::of(&track)?;
        toolkit::require_spread(&track)?;
        notes.warnings.extend(path.warning());
        let series = Series::new(&path, self.likelihood)?;
        let (best, lags) = rayon::join(
            || Candidate::best(&series, &path, self.model),
            || LagHistogram::new(&path),
        );
        let n_area = best.effective_size(&series);
        self.describe(&best, n_area, &mut notes);

        let correlations = lags.correlations(best.process);
        let h2 = squared_factor(&correlations, &mut notes);
        let inflation = 1.0 - correlations.iter().map(|(c, share)| c * share).sum::<f64>() + h2;
        let covariance = best.profile.covariance;
        notes.set("h_factor", h2.sqrt());
        notes.set_bandwidth(covariance * h2);

        let mut fixes = Fixes::new(
            path.points(),
            track.bounds(),
            covariance * h2,
            NARROWEST,
            None,
        )?;
        fixes.frame = Barrier::askew(self.barrier.as_ref(), fixes.frame);
        let walls = self
            .barrier
            .as_ref()
            .map(|barrier| Walls::new(barrier, fixes.frame));
        let sum = fixes.gaussian_sum(walls.as_ref())?;
        notes.warnings.extend(sum.stranding());
        let field = Field::new(fixes.frame, Box::new(sum), walls);
        let inflation = match self.barrier {
            Some(_) => 1.0 + (inflation - 1.0) * spill_left(&field, &path, covariance * h2),
            None => inflation,
        };
        notes.set("area_correction", 1.0 / inflation);
        let mut parts = Parts::new(field, notes);
        let interval = (
            relative_quantile(n_area, 0.025),
            relative_quantile(n_area, 0.975),
        );
        parts.rule = Rule::Corrected {
            factor: 1.0 / inflation,
            interval,
        };
        let variogram = lags
            .variogram(path.median_step(), best.process, covariance.trace() / 2.0)
            .into();
        Ok(AkdeFit {
            density: parts.finish(self.cell)?,
            model: best.model,
            variogram,
        })
    }
}

/// A fitted [`Akde`]. Its ranges have an [interval](HomeRange::area_interval).
#[derive(Clone, Debug)]
pub struct AkdeFit {
    density: Density,
    model: MovementModel,
    variogram: Arc<[VariogramPoint]>,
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

    /// The variogram, by rising lag up to half the track's duration. A resident animal's levels
    /// off.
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
