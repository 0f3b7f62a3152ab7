//! Sums of many kernels, as surfaces.

mod binning;
mod gaussian;
mod lags;
mod layers;
mod normals;
mod shapes;
mod stamps;

pub(crate) use binning::{Kernels, Listed};
pub(crate) use gaussian::{GaussianSum, TILE_BUDGET};
pub(crate) use lags::Lags;
pub(crate) use layers::{DEPTH, LayeredKernels};
pub(crate) use shapes::{Outline, Shape, ShapeSum, paint_with};

/// The refusal of kernels whose grid cannot be held; `parameter` sets their width.
pub(crate) fn too_narrow(parameter: &str) -> homerange_core::Error {
    let cause = "the kernels are so narrow beside the spread of the fixes that their grid would \
                 exhaust memory";
    homerange_core::Error::too_large(cause, format!("raise {parameter}"))
}
