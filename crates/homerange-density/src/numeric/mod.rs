//! Numerical tools that know nothing of animals.

mod component;
mod minimise;

pub(crate) use component::{Component, moments, principal_axes};
pub(crate) use minimise::{Bound, scan_minimum, simplex_minimum};

use homerange_core::toolkit::{self, Moments};
use homerange_core::{Error, Result};
use nalgebra::Matrix2;

/// Lengths outside this span, in metres, are mistakes, and their powers would leave the range of a float.
pub(crate) const LENGTHS: std::ops::RangeInclusive<f64> = 1e-6..=1e12;

/// A parameter that is a length, once it is known to be one that can be computed with.
pub(crate) fn length(name: &'static str, metres: f64) -> Result<f64> {
    if LENGTHS.contains(&metres) {
        return Ok(metres);
    }
    Err(Error::invalid_parameter(name, toolkit::number_text(metres, 6), "a length from 0.000001 to 1e12 metres"))
}

/// The sample standard deviation.
pub(crate) fn deviation(values: &[f64]) -> f64 {
    let n = values.len() as f64;
    let mean = values.iter().map(|value| value - values[0]).sum::<f64>() / n;
    (values.iter().map(|value| (value - values[0] - mean).powi(2)).sum::<f64>() / (n - 1.0)).sqrt()
}

pub(crate) fn symmetric(xx: f64, xy: f64, yy: f64) -> Matrix2<f64> {
    Matrix2::new(xx, xy, xy, yy)
}

pub(crate) fn covariance(moments: &Moments) -> Matrix2<f64> {
    symmetric(moments.xx, moments.xy, moments.yy)
}

/// The lower Cholesky factor, unless the matrix is so near singular that rounding would decide it.
pub(crate) fn square_root(matrix: Matrix2<f64>) -> Option<Matrix2<f64>> {
    let root = matrix.cholesky()?.unpack();
    (root.iter().all(|entry| entry.is_finite()) && root.m22 * root.m22 > 1e-14 * matrix.m22).then_some(root)
}

/// e^(−x) for x from 0 to 80, to 2 parts in 10⁷.
///
/// It uses only plain sums and products, so it vectorises and gives the same bits on every target.
#[inline(always)]
pub(crate) fn decay(x: f32) -> f32 {
    const ROUNDER: f32 = 12_582_912.0; // 1.5 × 2²³: adding it leaves the nearest integer in the low bits
    let shifted = ROUNDER - x * std::f32::consts::LOG2_E;
    let halvings = shifted - ROUNDER;
    let r = (-x - halvings * 0.693_359_4) + halvings * 2.121_944_4e-4;
    let series = 1.0 + r * (1.0 + r * (0.5 + r * (1.0 / 6.0 + r * (1.0 / 24.0 + r * (1.0 / 120.0 + r / 720.0)))));
    series * f32::from_bits(shifted.to_bits().wrapping_add(127) << 23)
}

/// The nodes and weights of three-point Gauss–Legendre quadrature on 0…1.
pub(crate) const GAUSS_LEGENDRE: [(f64, f64); 3] =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decay_is_the_exponential() {
        for x in (0..8000).map(|i| i as f32 / 100.0) {
            assert!((f64::from(decay(x)) / f64::from(-x).exp() - 1.0).abs() < 4e-7, "{x}");
        }
    }
}
