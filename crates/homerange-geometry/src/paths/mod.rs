//! The estimators that draw a shape around each step, and join the shapes.

mod ovals;
mod ppa;
mod sausage;

use geo_types::MultiPolygon;
use homerange_core::toolkit::{Bridged, tolerate_no_spread, track_warnings};
use homerange_core::{Error, Fit, HomeRange, Level, Params, Result, Track, Warning};

pub use ppa::Ppa;
pub use sausage::Sausage;

use ovals::Oval;

/// A fitted [`Ppa`] or [`Sausage`].
///
/// The level does not apply: every level gives the same polygons, labelled with the level asked
/// for.
#[derive(Clone, Debug)]
pub struct PathFit {
    polygons: MultiPolygon,
    params: Params,
    warnings: Vec<Warning>,
}

impl PathFit {
    /// The union of some ovals, whose width is set by the parameter `width`.
    fn new(track: &Track, bridged: Bridged, ovals: Vec<Oval>, width: &'static str) -> Result<Self> {
        let Bridged {
            params,
            mut warnings,
            steps,
            ..
        } = bridged;
        drop(steps);
        let (polygons, coarse) = ovals::union_of(ovals, width)?;
        if polygons.0.is_empty() {
            return Err(Error::unsuitable(
                format!("{width} leaves no area around any step"),
                format!("raise {width}"),
            ));
        }
        warnings.extend(track_warnings(track));
        warnings.extend([tolerate_no_spread(track), coarse].into_iter().flatten());
        Ok(Self {
            polygons,
            params,
            warnings,
        })
    }
}

impl Fit for PathFit {
    fn range(&self, level: Level) -> Result<HomeRange> {
        HomeRange::of_fit(self, self.polygons.clone(), level)
    }

    fn params(&self) -> &Params {
        &self.params
    }

    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
