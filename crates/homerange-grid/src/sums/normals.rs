//! Bins normals of any shape onto the tiles of a sum of round Gaussians.

use std::f64::consts::TAU;

use geo_types::{Coord, Rect};
use homerange_core::internal::geometry::planar::{cross, dot};
use homerange_core::toolkit::checkpoint;
use multiversion::multiversion;
use nalgebra::Matrix2;

use super::stamps::{REACH, SPLINE_VARIANCE, gaussian};
use crate::grid::{Key, Tiles, cell_at};
use crate::kernel::Kernel;
use crate::numeric::{Component, Lanes, principal_axes};

/// The masses that cubic B-splines spread into these normals, each on the level that suits its
/// narrower axis. They are in grid units, and none is narrower than the narrowest kernel.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
pub(super) fn bin_normals(normals: &[Component]) -> Tiles {
    let mut tiles = Tiles::default();
    for &Component {
        weight,
        mean,
        covariance,
    } in normals
    {
        checkpoint();
        let (major, minor, heading) = principal_axes(&covariance);
        // A widened normal is exactly as wide as a level's narrowest kernel. Without the margin, the
        // maths library's rounding would choose its level.
        let level = Kernel {
            centre: mean,
            variance: minor * (1.0 + 1e-9),
            weight,
        }
        .level();
        let c = covariance / cell_at(2 * level) - Matrix2::identity() * SPLINE_VARIANCE;
        let [xx, xy, yy] =
            [0.5 * c.m22, -c.m12, 0.5 * c.m11].map(|entry| (entry / c.determinant()) as f32);
        let height = (weight / (TAU * c.determinant().sqrt())) as f32;
        let corner = Coord {
            x: covariance.m11.sqrt(),
            y: covariance.m22.sqrt(),
        } * REACH;
        let meets = |key: &Key| {
            let offset = key.centre() - mean;
            dot(offset, heading).abs() <= REACH * major.sqrt() + key.radius()
                && cross(offset, heading).abs() <= REACH * minor.sqrt() + key.radius()
        };
        for key in Key::over(Rect::new(mean - corner, mean + corner), level).filter(meets) {
            let first = (key.node(0, 0) - mean) / key.cell();
            let dx = Lanes::INDICES + first.x as f32;
            for (row, dy) in tiles.entry(key).iter_mut().zip(Lanes::INDICES.0) {
                let row = std::hint::black_box(row);
                let dy = dy + first.y as f32;
                let exponent = dx * (dx * xx + dy * xy) + dy * dy * yy;
                *row = (Lanes(*row) + gaussian(exponent) * height).0;
            }
        }
    }
    tiles
}
