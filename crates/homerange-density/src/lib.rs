//! Home ranges from utilization densities, on grids that nobody has to tune.
//!
//! Every estimator is built with `new`, given any parameters, and fitted to a
//! [`Track`]. Most give a [`Density`], which answers any number of levels.
//!
//! | To | Use |
//! |---|---|
//! | get a range that holds its level of the fixes to come, whatever its shape | [`Blend`] |
//! | smooth independent fixes | [`Kde`], with a [`Bandwidth`] and a [`KdeKernel`] |
//! | estimate the long-run range from autocorrelated fixes, with a confidence interval | [`Akde`] |
//! | fit a parametric shape | [`Normal`], [`Mixture`] |
//! | draw Dixon and Chapman's isolines | [`Harmonic`] |
//! | map where the animal went between fixes | [`Mkde`], [`Bbmm`], [`Tgde`], [`Slkde`] |
//! | find the range at a date or an hour of the day | [`Kde::at`] |
//! | keep off land and behind fences | [`Barrier`] |
//! | let the landscape guide the smoothing | [`Phre`], [`Kde::prior`] |
//! | fit a range and habitat preferences together | [`Synoptic`], [`Mechanistic`] |
//! | measure a volume | [`Mkde3d`] |
//! | read a density at a point, or as a raster | [`Density::value_at`], [`Density::raster`] |
//! | compare two animals | [`Overlap`], [`CorrectedOverlap`] |
//! | sum up a population | [`MeanArea`], [`pooled_akde`] |
//!
//! ```
//! use homerange_core::{Estimator, Fit, Level, Track};
//! use homerange_density::{Bandwidth, Kde};
//!
//! // Two small patches, 2,000 km apart.
//! let patch =
//!     |east: f64| (0..50).map(move |i| (east + 10.0 * f64::from(i % 7), 10.0 * f64::from(i / 7)));
//! let track = Track::new(patch(0.0).chain(patch(2e6)))?;
//! let density = Kde::new().bandwidth(Bandwidth::Fixed(20.0)).fit(&track)?;
//! assert_eq!(density.range(Level::percent(95.0)?)?.patches(), 2);
//! # Ok::<(), homerange_core::Error>(())
//! ```

mod akde;
mod barrier;
mod blend;
mod cell_map;
mod density;
mod grid;
mod habitat;
mod harmonic;
mod kde;
mod kernel;
mod landscape;
mod mixture;
mod movement;
mod notes;
mod numeric;
mod phre;
mod population;
mod sums;

pub use akde::{
    Akde, AkdeFit, AreaInterval, CorrectedOverlap, Likelihood, Movement, MovementModel,
    Semivariance, Uere, VariogramPoint, pooled_akde, semivariogram,
};
pub use barrier::Barrier;
pub use blend::{Blend, BlendDetail, BlendFit};
pub use density::{Density, Overlap, Similarity};
pub use habitat::{Coefficient, HabitatFit, Mechanistic, Synoptic, habitat_area};
pub use harmonic::{Harmonic, HarmonicFit};
pub use homerange_core::{
    Error, Estimator, Fit, HomeRange, Level, MaxStep, Params, Raster, Result, TopSpeed, Track,
    Value, Warning, WarningKind,
};
pub use kde::{Bandwidth, Kde, KdeKernel, reference_bandwidth};
pub use landscape::MapExtent;
pub use mixture::{Mixture, Normal};
pub use movement::{Bbmm, Layer, Mkde, Mkde3d, Mkde3dFit, Slkde, Tgde, TgdeKernel};
pub use phre::Phre;
pub use population::{AreaRatio, Estimate, MeanArea, PopulationModel};
