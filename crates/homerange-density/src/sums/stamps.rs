//! The inner loop of binning: adding sampled Gaussians to tiles.

use std::hint::black_box;

use geo_types::Coord;
use multiversion::multiversion;

use crate::grid::{Key, Map, SIDE, Tiles, cell_at};
use crate::kernel::{Kernel, NARROWEST};
use crate::numeric::Lanes;

/// The least variance that a kernel is laid down with, in cells². Any narrower, and its mass and
/// centre would depend on where it falls between nodes.
pub(super) const BIN_VARIANCE: f64 = 0.55;

/// The variance of the cubic B-spline that the sum is read through, in cells².
pub(super) const SPLINE_VARIANCE: f64 = 1.0 / 3.0;

/// Stamps end at this many standard deviations.
pub(super) const REACH: f64 = 5.0;

/// A stamp of up to this variance fits in a square of `SMALL` nodes.
const SMALL_VARIANCE: f64 = 0.8;
const SMALL: usize = SIDE / 2;

/// A tile with room to its north and east for the small stamps that start in it.
type Padded = [[f32; SIDE + SMALL]; SIDE + SMALL];

/// What is left of a kernel once its level's blur is taken out, in the cells of that level.
struct Stamp {
    level: i32,
    centre: Coord,
    variance: f64,
    rate: f32,
    height: f32,
}

impl Stamp {
    #[inline(always)]
    fn new(kernel: &Kernel) -> Self {
        let level = kernel.level();
        let variance =
            (kernel.variance * cell_at(-2 * level) - NARROWEST * NARROWEST).max(0.0) + BIN_VARIANCE;
        let rate = 0.5 / variance as f32;
        let height = kernel.weight as f32 * rate * std::f32::consts::FRAC_1_PI;
        Self {
            level,
            centre: kernel.centre * cell_at(-level),
            variance,
            rate,
            height,
        }
    }

    #[inline(always)]
    fn bell(&self, offsets: Lanes) -> Lanes {
        const END: f32 = (REACH * REACH / 2.0) as f32;
        let exponent = offsets.squared() * self.rate;
        exponent.min(END).decay().zip(
            exponent,
            |value, exponent| if exponent < END { value } else { 0.0 },
        )
    }

    /// The first node of a small stamp, and its weights: eight along x, then eight along y.
    #[inline(always)]
    fn small(&self) -> (i64, i64, Lanes) {
        const NODES: Lanes = Lanes([
            -3., -2., -1., 0., 1., 2., 3., 4., -3., -2., -1., 0., 1., 2., 3., 4.,
        ]);
        let (x, y) = (self.centre.x.floor(), self.centre.y.floor());
        let mut centre = Lanes::from((self.centre.x - x) as f32);
        centre.0[SMALL..].fill((self.centre.y - y) as f32);
        (x as i64 - 3, y as i64 - 3, self.bell(NODES - centre))
    }

    /// Adds a stamp of any size. `columns` is room for its weights along x: none is over four tiles
    /// wide.
    #[inline(always)]
    fn press(&self, tiles: &mut Tiles, columns: &mut [Lanes; 4]) {
        let (level, centre, reach) = (self.level, self.centre, REACH * self.variance.sqrt());
        let (south, north) = (
            (centre.y - reach).ceil() as i64,
            (centre.y + reach).floor() as i64,
        );
        let first = Key::of_node(level, (centre.x - reach).ceil() as i64, south);
        let last = Key::of_node(level, (centre.x + reach).floor() as i64, north);
        let columns = &mut columns[..(last.x - first.x) as usize + 1];
        for (x, across) in (first.x..).zip(columns.iter_mut()) {
            *black_box(across) = self
                .bell(Lanes::INDICES - (centre.x - (x * SIDE as i64) as f64) as f32)
                * self.height;
        }
        for y in first.y..last.y + 1 {
            let bottom = y * SIDE as i64;
            let up = self.bell(Lanes::INDICES - (centre.y - bottom as f64) as f32);
            let rows = (south - bottom).max(0) as usize..((north - bottom) as usize + 1).min(SIDE);
            for (x, &across) in (first.x..).zip(columns.iter()) {
                for (row, &up) in tiles.entry(Key { level, x, y })[rows.clone()]
                    .iter_mut()
                    .zip(&up.0[rows.clone()])
                {
                    let row = black_box(row);
                    *row = (Lanes(*row) + across * up).0;
                }
            }
        }
    }
}

/// Adds a padded tile to the four tiles that it covers.
fn unpad(key: Key, padded: &Padded, tiles: &mut Tiles) {
    for (dy, rows) in padded.chunks(SIDE).enumerate() {
        for (dx, columns) in [0..SIDE, SIDE..SIDE + SMALL].into_iter().enumerate() {
            if rows
                .iter()
                .any(|row| row[columns.clone()].iter().any(|&value| value > 0.0))
            {
                for (sums, row) in tiles
                    .entry(key.offset(dx as i64, dy as i64))
                    .iter_mut()
                    .zip(rows)
                {
                    sums.iter_mut()
                        .zip(&row[columns.clone()])
                        .for_each(|(sum, value)| *sum += value);
                }
            }
        }
    }
}

/// The sum of the kernels' stamps. Small ones, by far the commonest, take a path with no branch on
/// their place.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
pub(super) fn lay_down(kernels: &[Kernel]) -> Tiles {
    let (mut tiles, mut columns) = (Tiles::default(), [Lanes::default(); 4]);
    let (mut padded, mut small) = (Map::<Key, Box<Padded>>::default(), Vec::with_capacity(64));
    for kernels in kernels.chunks(64) {
        small.clear();
        for kernel in kernels {
            let stamp = Stamp::new(kernel);
            if stamp.variance > SMALL_VARIANCE {
                stamp.press(&mut tiles, &mut columns);
            } else {
                small.push((stamp.level, stamp.height, stamp.small()));
            }
        }
        for (level, height, (x, y, weights)) in &small {
            let block = padded
                .entry(Key::of_node(*level, *x, *y))
                .or_insert_with(|| Box::new([[0.0; SIDE + SMALL]; SIDE + SMALL]));
            let [column, row] = [x, y].map(|node| node.rem_euclid(SIDE as i64) as usize);
            let across: [f32; SMALL] = std::array::from_fn(|i| weights.0[i] * height);
            for (row, up) in block[row..row + SMALL].iter_mut().zip(&weights.0[SMALL..]) {
                let sums = &mut row[column..column + SMALL];
                let added: [f32; SMALL] = std::array::from_fn(|i| sums[i] + across[i] * up);
                sums.copy_from_slice(&added);
            }
        }
    }
    let mut padded: Vec<_> = padded.into_iter().collect();
    padded.sort_unstable_by_key(|&(key, _)| key);
    padded
        .iter()
        .for_each(|(key, block)| unpad(*key, block, &mut tiles));
    tiles
}
