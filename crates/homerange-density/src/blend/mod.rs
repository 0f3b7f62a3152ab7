//! The blend of densities that best predicts fixes it has not seen.

mod candidates;
mod mixtures;
mod scales;
mod stacking;

use std::fmt;
use std::sync::Arc;

use geo_types::Coord;
use homerange_core::internal::folds::{self, FEWEST_FIXES, FOLDS};
use homerange_core::toolkit::require_spread;
use homerange_core::{
    Error, Estimator, Fit, HomeRange, Level, Params, Result, Track, Warning, WarningKind,
};
use rayon::prelude::*;

use crate::barrier::{Barrier, Walls};
use crate::density::{Density, Field, Parts};
use crate::grid::Frame;
use crate::kde::den_percent;
use crate::notes::Notes;
use crate::numeric::thinned;
use crate::sums::GaussianSum;
use candidates::{Candidate, Fitted, Sum};
use scales::Scales;

/// The weights are found on an even sample of at most this many fixes.
const FIXES_FOR_WEIGHTS: usize = 100_000;
/// At most this many of a fold's fixes are predicted.
const FIXES_PREDICTED: usize = 4000;

/// A weighted sum of kernel estimates and normal mixtures, narrow and wide.
///
/// The weights are those that best predict each fifth of the track from the other four (stacking).
/// So its ranges hold about their level of the fixes to come, also when fixes are autocorrelated,
/// and still follow patches, bays and holes. Its parameters are the weights. It takes O(n).
///
/// ```
/// use homerange_core::{Estimator, Fit, Level, Track};
/// use homerange_density::Blend;
///
/// let patch = |east: f64| (1..200).map(f64::from).map(move |i| (east + 9.0 * i.sqrt() * i.cos(), 9.0 * i.sqrt() * i.sin()));
/// let fit = Blend::new().fit(&Track::new(patch(0.0).chain(patch(5000.0)))?)?;
/// assert_eq!(fit.range(Level::percent(95.0)?)?.patches(), 2);
/// assert!((fit.params().iter().filter_map(|(_, weight)| weight.as_number()).sum::<f64>() - 1.0).abs() < 1e-9);
/// # Ok::<(), homerange_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Blend {
    barrier: Option<Barrier>,
    cell: Option<f64>,
}

impl Blend {
    /// The estimator, which has nothing to tune.
    pub fn new() -> Self {
        Self::default()
    }

    /// A barrier that no mass crosses. The candidates are then the round kernels alone.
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
}

/// The candidates, fitted to some points of the grid; `None` for those known to have no weight.
struct Fits {
    points: Vec<Coord>,
    candidates: Vec<Option<Fitted>>,
}

/// What turns fits into a density.
struct Recipe {
    frame: Frame,
    walls: Option<Walls>,
    weights: Vec<f64>,
    cell: Option<f64>,
}

impl Recipe {
    fn density(&self, fits: &Fits, mut notes: Notes) -> Result<Density> {
        let weighted = self.weights.iter().zip(&fits.candidates);
        let parts: Vec<(f64, &Fitted)> = weighted
            .filter_map(|(&weight, fitted)| Some((weight, fitted.as_ref()?)))
            .collect();
        let (sum, finest) = Sum {
            points: &fits.points,
            parts: &parts,
        }
        .surface(self.walls.as_ref());
        notes
            .warnings
            .extend(GaussianSum::widening(finest, self.frame.unit(), "h in kde"));
        notes.warnings.extend(sum.stranding());
        Parts::new(
            Field::new(self.frame, Box::new(sum), self.walls.clone()),
            notes,
        )
        .finish(self.cell)
    }
}

impl Estimator for Blend {
    type Fit = BlendFit;

    fn fit(&self, whole: &Track) -> Result<BlendFit> {
        let mut notes = Notes::of(whole);
        let track = Barrier::permitted(self.barrier.as_ref(), whole, &mut notes)?;
        require_spread(&track)?;
        if track.fixes() < FEWEST_FIXES {
            return Err(Error::too_few_fixes(track.fixes(), FEWEST_FIXES));
        }
        let scales = Scales::of(&track, self.barrier.as_ref())?;
        let (frame, walls) = (
            scales.frame,
            self.barrier
                .as_ref()
                .map(|barrier| Walls::new(barrier, scales.frame)),
        );
        let candidates = Candidate::all(&scales, track.fixes(), walls.is_some());
        let points: Vec<Coord> = track
            .points()
            .iter()
            .map(|&point| frame.to_grid(point))
            .collect();
        let sample: Vec<(Coord, u8)> = thinned(&points, FIXES_FOR_WEIGHTS)
            .into_iter()
            .zip(thinned(&folds::of(&track), FIXES_FOR_WEIGHTS))
            .collect();

        let without = |fold: u8| {
            let part = |is_held: bool| -> Vec<Coord> {
                sample
                    .iter()
                    .filter(|fix| (fix.1 == fold) == is_held)
                    .map(|fix| fix.0)
                    .collect()
            };
            let (points, held_out) = (part(false), thinned(&part(true), FIXES_PREDICTED));
            let predict = |candidate: &Candidate| {
                let fitted = candidate.fit(&points, &scales, walls.as_ref());
                (
                    fitted.densities(&points, walls.as_ref(), &held_out),
                    Some(fitted),
                )
            };
            let (densities, candidates): (Vec<Vec<f64>>, _) =
                candidates.par_iter().with_max_len(1).map(predict).unzip();
            (densities, Fits { points, candidates })
        };
        let (by_fold, mut fold_fits): (Vec<Vec<Vec<f64>>>, Vec<Fits>) =
            (0..FOLDS as u8).into_par_iter().map(without).unzip();
        let of_candidate = |index: usize| {
            by_fold
                .iter()
                .flat_map(|densities| &densities[index])
                .copied()
                .collect()
        };
        let weights = stacking::weights(
            &(0..candidates.len())
                .map(of_candidate)
                .collect::<Vec<Vec<f64>>>(),
        );

        let mut heaviest_first: Vec<(&Candidate, f64)> = candidates
            .iter()
            .zip(weights.iter().copied())
            .filter(|pair| pair.1 > 0.0)
            .collect();
        heaviest_first.sort_by(|a, b| b.1.total_cmp(&a.1));
        heaviest_first
            .into_iter()
            .for_each(|(candidate, weight)| notes.set(&candidate.name(frame.unit()), weight));
        let refit = |(candidate, &weight): (&Candidate, &f64)| {
            (weight > 0.0).then(|| candidate.fit(&points, &scales, walls.as_ref()))
        };
        let candidates = candidates
            .par_iter()
            .zip(&weights)
            .with_max_len(1)
            .map(refit)
            .collect();
        for fits in &mut fold_fits {
            fits.candidates
                .iter_mut()
                .zip(&weights)
                .filter(|pair| *pair.1 == 0.0)
                .for_each(|pair| *pair.0 = None);
        }
        let recipe = Recipe {
            frame,
            walls,
            weights,
            cell: self.cell,
        };
        let density = recipe.density(&Fits { points, candidates }, notes)?;
        // Once a barrier has taken fixes out, the folds are not those of the track that was given.
        let folds = (track.fixes() == whole.fixes()).then(|| Arc::new((recipe, fold_fits)));
        Ok(BlendFit {
            density,
            folds,
            den_percent: den_percent(&track),
        })
    }
}

/// A fitted [`Blend`].
#[derive(Clone)]
pub struct BlendFit {
    density: Density,
    folds: Option<Arc<(Recipe, Vec<Fits>)>>,
    den_percent: Option<usize>,
}

impl BlendFit {
    /// The density.
    pub fn density(&self) -> &Density {
        &self.density
    }

    /// The blend, at the same weights, of the candidates that were fitted without one of the five
    /// folds, numbered 0 to 4.
    /// It is `None` if there is no such fold, or a barrier left fixes out.
    pub fn without_fold(&self, fold: usize) -> Option<Result<Density>> {
        let (recipe, fits) = self.folds.as_deref()?;
        Some(recipe.density(fits.get(fold)?, Notes::default()))
    }
}

impl Fit for BlendFit {
    fn range(&self, level: Level) -> Result<HomeRange> {
        let filling = self
            .den_percent
            .filter(|&percent| (percent + 1) as f64 > level.as_percent());
        let warning = filling.map(|percent| {
            let message = format!(
                "about {percent}% of the fixes are at one position, so the {level} range is a dot \
                 as wide as the narrowest kernel; raise the level, or leave those fixes out"
            );
            Warning::new(WarningKind::Assumption, message)
        });
        Ok(self.density.range(level)?.with_warnings(warning))
    }

    fn params(&self) -> &Params {
        self.density.params()
    }

    fn warnings(&self) -> &[Warning] {
        self.density.warnings()
    }
}

impl fmt::Debug for BlendFit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BlendFit")
            .field("density", &self.density)
            .finish_non_exhaustive()
    }
}
