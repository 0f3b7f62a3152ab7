use homerange_core::toolkit::{self, Path, Step};
use homerange_core::{Error, Estimator, MaxStep, Result, Track};

use super::{Blocked, along, check_count, check_widths, motion};
use crate::barrier::Barrier;
use crate::density::{Density, Parts};
use crate::grid::Frame;
use crate::kernel::{Kernel, NARROWEST};
use crate::notes::Notes;
use crate::numeric::{GAUSS_LEGENDRE, length};
use crate::sums::Kernels;

/// The Brownian bridge movement model (Horne et al. 2007).
///
/// At the share u of a step of duration T the animal's position is normal, with variance
/// T·u(1 − u)·σ² + ((1 − u)² + u²)·error², and steps weigh as they last. It describes where the
/// animal went while it was tracked, not where it would go in the long run. It takes O(n).
///
/// ```
/// use homerange_core::{Estimator, Fit, Track};
/// use homerange_density::Bbmm;
///
/// let zigzag = (0..21).map(|i| (100.0 * f64::from(i), 60.0 * f64::from(i % 2)));
/// let track = Track::timed(zigzag, (0..21).map(|i| 600.0 * f64::from(i)))?;
/// let fit = Bbmm::new().error(10.0).fit(&track)?;
/// let expected = (60.0 * 60.0 / 2.0 - 10.0 * 10.0 / 2.0) / 300.0;
/// assert!(
///     fit.params()
///         .number("motion_variance")
///         .is_some_and(|found| (found - expected).abs() < 0.001)
/// );
/// # Ok::<(), homerange_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Bbmm {
    error: Option<f64>,
    window: Option<usize>,
    max_step: MaxStep,
    barrier: Option<Barrier>,
    cell: Option<f64>,
}

impl Bbmm {
    /// The model with one motion variance, and every parameter from the data.
    pub fn new() -> Self {
        Self::default()
    }

    /// The standard deviation of a fix's error along each axis, in metres. Give it if you know it:
    /// the default is a stand-in, a tenth of the median length of the steps that move.
    #[must_use]
    pub fn error(mut self, metres: f64) -> Self {
        self.error = Some(metres);
        self
    }

    /// Gives each step its own σ², from a centred window of this odd number of fixes, 5 or more.
    #[must_use]
    pub fn window(mut self, fixes: usize) -> Self {
        self.window = Some(fixes);
        self
    }

    /// The longest step in time that is bridged, `tmax`.
    #[must_use]
    pub fn max_step(mut self, max_step: impl Into<MaxStep>) -> Self {
        self.max_step = max_step.into();
        self
    }

    /// A barrier that no mass crosses.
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

    fn resolve_error(&self, track: &Track, steps: &[Step], notes: &mut Notes) -> Result<f64> {
        if let Some(error) = self.error {
            notes.warnings.extend(toolkit::tolerate_no_spread(track));
            return length("error", error);
        }
        toolkit::require_spread(track)?;
        let mut lengths: Vec<f64> = steps
            .iter()
            .map(Step::length)
            .filter(|&length| length > 0.0)
            .collect();
        length("error", toolkit::quantile(&mut lengths, 0.5) / 10.0).map_err(|_| {
            Error::unsuitable(
                "the animal does not move in any bridged step",
                "give error, or raise tmax",
            )
        })
    }
}

impl Estimator for Bbmm {
    type Fit = Density;

    fn fit(&self, track: &Track) -> Result<Density> {
        let (mut notes, barrier) = (Notes::of(track), self.barrier.as_ref());
        let track = Barrier::permitted(barrier, track, &mut notes)?;
        let bridged = Path::of(&track)?.bridged(self.max_step)?;
        let (steps, error) = (
            &bridged.steps,
            self.resolve_error(&track, &bridged.steps, &mut notes)?,
        );
        notes.set("error", error);
        let motion = motion::variances(steps, error, self.window, &mut notes)?;
        notes.add_steps(&bridged);
        let spreads: Vec<f64> = steps
            .iter()
            .zip(motion)
            .map(|(step, variance)| step.duration * variance)
            .collect();
        let middle = |spread: f64| (spread / 4.0 + error * error / 2.0).sqrt();
        let narrowest = middle(spreads.iter().copied().fold(f64::INFINITY, f64::min)).min(error);
        check_widths(
            narrowest,
            middle(spreads.iter().copied().fold(0.0, f64::max)),
            "raise error",
        )?;
        let count = steps
            .iter()
            .zip(&spreads)
            .map(|(step, &spread)| 12.0 + 2.4 * step.length() / middle(spread));
        check_count(count.sum(), barrier.is_some(), "raise error, or lower tmax")?;
        let frame = Frame::square(track.points()[0], narrowest / NARROWEST)
            .checked(track.bounds(), "error")?;
        let frame = Barrier::askew(barrier, frame);
        let mean_duration =
            steps.iter().map(|step| step.duration).sum::<f64>() / steps.len() as f64;
        let bridges = Bridges {
            blocked: Blocked::new(barrier, steps, &mut notes),
            steps,
            spreads,
            error,
            mean_duration,
            frame,
        };
        Parts::of_gaussians(&bridges, frame, barrier, "error", notes).finish(self.cell)
    }
}

struct Bridges<'a> {
    steps: &'a [Step],
    /// T·σ² of each step.
    spreads: Vec<f64>,
    error: f64,
    mean_duration: f64,
    frame: Frame,
    blocked: Blocked,
}

impl Kernels for Bridges<'_> {
    const GROUPS_PER_TASK: usize = 192;

    fn groups(&self) -> usize {
        self.steps.len()
    }

    /// Integrates from both ends to the middle, in panels over which the kernel neither moves far
    /// nor grows much.
    fn emit(&self, group: usize, take: &mut impl FnMut(Kernel)) {
        let (step, spread) = (&self.steps[group], self.spreads[group]);
        let variance =
            |u: f64| spread * u * (1.0 - u) + ((1.0 - u).powi(2) + u * u) * self.error * self.error;
        let mut start = 0.0;
        while start < 0.5 {
            let panel = (2.0 * variance(start).sqrt() / step.length())
                .min(2.5 * variance(start) / spread)
                .min(0.5 - start);
            for (node, weight) in GAUSS_LEGENDRE {
                let u = start + panel * node;
                let (variance, weight) = (
                    variance(u) / self.frame.unit_area(),
                    weight * panel * step.duration / self.mean_duration,
                );
                for share in [u, 1.0 - u]
                    .into_iter()
                    .filter(|&share| self.blocked.allows(step, share))
                {
                    take(Kernel {
                        centre: self.frame.to_grid(along(step, share)),
                        variance,
                        weight,
                    });
                }
            }
            start += panel + f64::EPSILON;
        }
    }
}
