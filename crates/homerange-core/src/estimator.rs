use std::fmt::Debug;

use crate::{HomeRange, Level, Params, Result, Track, Warning};

/// A method with its parameters. Those left unset are taken from the data by [`fit`](Self::fit).
pub trait Estimator {
    /// What fitting gives.
    type Fit: Fit;

    /// Does the work that all levels share.
    ///
    /// # Errors
    /// When a parameter is out of range, or the track does not suit the method.
    fn fit(&self, track: &Track) -> Result<Self::Fit>;
}

/// A method fitted to a track. It never changes, and answers any number of levels.
pub trait Fit: Debug + Send + Sync {
    /// The range at a level, with this fit's parameters and warnings and any of its own.
    ///
    /// # Errors
    /// When the method cannot reach the level, or the range would have no area.
    fn range(&self, level: Level) -> Result<HomeRange>;

    /// Every parameter as it was resolved, given or not.
    fn params(&self) -> &Params;

    /// The doubts that hold at every level.
    fn warnings(&self) -> &[Warning];
}
