//! The one table from a method's name to its estimator. A new method is a new row.

#[cfg(feature = "density")]
mod densities;
#[cfg(feature = "geometry")]
mod hulls;
mod keys;
#[cfg(feature = "local")]
mod local;

use homerange_core::{Result, Track};

use crate::spec::Settings;
use crate::{Key, MethodFit, SpecError};

const FAMILIES: &[&[MethodInfo]] = &[
    #[cfg(feature = "geometry")]
    hulls::ROWS,
    #[cfg(feature = "local")]
    local::ROWS,
    #[cfg(feature = "density")]
    densities::ROWS,
];

type Fitter = fn(&Settings, &Track) -> Result<MethodFit>;

/// A method that a spec can name, and the keys it takes.
///
/// ```
/// # #[cfg(feature = "local")] {
/// let locoh = homerange::MethodInfo::named("locoh")?;
/// assert_eq!(locoh.keys().iter().map(|key| key.name()).collect::<Vec<_>>(), ["k", "r", "a", "holes"]);
/// # }
/// # Ok::<(), homerange::SpecError>(())
/// ```
#[derive(Debug)]
pub struct MethodInfo {
    name: &'static str,
    summary: &'static str,
    keys: &'static [Key],
    timed: bool,
    density: bool,
    raster: bool,
    /// Sets of keys of which only one may be given.
    exclusive: &'static [&'static [&'static str]],
    /// The keys that tuning may search unasked: the first that the spec gives, or else the first.
    pub(crate) tuned: &'static [&'static str],
    pub(crate) fit: Fitter,
}

impl MethodInfo {
    const fn new(name: &'static str, summary: &'static str, keys: &'static [Key], fit: Fitter) -> Self {
        Self { name, summary, keys, timed: false, density: false, raster: false, exclusive: &[], tuned: &[], fit }
    }

    const fn timed(self) -> Self {
        Self { timed: true, ..self }
    }

    const fn density(self) -> Self {
        Self { density: true, ..self.raster() }
    }

    const fn raster(self) -> Self {
        Self { raster: true, ..self }
    }

    const fn exclusive(self, exclusive: &'static [&'static [&'static str]]) -> Self {
        Self { exclusive, ..self }
    }

    const fn tuned(self, tuned: &'static [&'static str]) -> Self {
        Self { tuned, ..self }
    }

    /// Every method whose feature is on.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        FAMILIES.iter().copied().flatten()
    }

    /// The method of that name, in any letter case.
    ///
    /// # Errors
    /// When there is none; the message suggests one.
    pub fn named(name: &str) -> Result<&'static Self, SpecError> {
        Self::all()
            .find(|info| info.name.eq_ignore_ascii_case(name.trim()))
            .ok_or_else(|| SpecError::unknown_method(name))
    }

    /// The name that a spec starts with.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it does, in a line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// Its parameters.
    pub fn keys(&self) -> &'static [Key] {
        self.keys
    }

    /// The parameter of that name, in any letter case.
    ///
    /// # Errors
    /// When there is none; the message suggests one.
    pub fn key(&self, name: &str) -> Result<&'static Key, SpecError> {
        self.keys
            .iter()
            .find(|key| key.name().eq_ignore_ascii_case(name.trim()))
            .ok_or_else(|| SpecError::unknown_key(self, name))
    }

    /// Whether it needs the time of each fix, whatever its parameters.
    pub fn needs_times(&self) -> bool {
        self.timed
    }

    /// Whether its fit has a density.
    pub fn has_density(&self) -> bool {
        self.density
    }

    /// Whether its fit has a raster: every density does, and so does `harmonic`.
    pub fn has_raster(&self) -> bool {
        self.raster
    }

    pub(crate) fn excludes(&self, a: &Key, b: &Key) -> bool {
        self.exclusive.iter().any(|set| set.contains(&a.name()) && set.contains(&b.name()))
    }
}
