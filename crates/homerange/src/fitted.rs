use std::any::Any;
use std::sync::Arc;

use homerange_core::{Fit, HomeRange, Level, Params, Result, Warning};

trait AnyFit: Fit + Any {}

impl<F: Fit + Any> AnyFit for F {}

/// The fit of a [`Method`](crate::Method), whichever estimator that named.
#[derive(Clone, Debug)]
pub struct MethodFit(Arc<dyn AnyFit>);

impl MethodFit {
    pub(crate) fn new(fit: impl Fit + Any) -> Self {
        Self(Arc::new(fit))
    }

    /// The estimator's own fit, if it has that type.
    pub fn downcast_ref<F: Fit + Any>(&self) -> Option<&F> {
        (&*self.0 as &dyn Any).downcast_ref()
    }

    /// The utilization density, if the method has one.
    #[cfg(feature = "density")]
    pub fn density(&self) -> Option<&homerange_density::Density> {
        use homerange_density::{AkdeFit, Mkde3dFit};
        self.downcast_ref()
            .or_else(|| self.downcast_ref().map(AkdeFit::density))
            .or_else(|| self.downcast_ref().map(Mkde3dFit::density))
    }

    /// The density on a grid, if the method has one; or `harmonic`'s field, scaled to mass 1.
    #[cfg(feature = "density")]
    pub fn raster(&self) -> Option<Result<homerange_core::Raster>> {
        let field = || self.downcast_ref().map(homerange_density::HarmonicFit::raster);
        self.density().map(homerange_density::Density::raster).or_else(field)
    }
}

impl Fit for MethodFit {
    fn range(&self, level: Level) -> Result<HomeRange> {
        self.0.range(level)
    }

    fn params(&self) -> &Params {
        self.0.params()
    }

    fn warnings(&self) -> &[Warning] {
        self.0.warnings()
    }
}
