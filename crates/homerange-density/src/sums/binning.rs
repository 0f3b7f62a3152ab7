//! Spreading round Gaussians of any widths onto sparse tiles.
//!
//! Variances add under convolution. So each kernel is laid down as a narrow Gaussian, on the level
//! whose cells suit it, and one blur of each level supplies the variance that they all share.

use geo_types::Coord;
use multiversion::multiversion;
use rayon::prelude::*;

use crate::grid::{Key, SIDE, Tiles, cell_at};
use crate::numeric::Lanes;

/// A kernel's standard deviation is from this many cells of its level up to twice as many.
pub(crate) const NARROWEST: f64 = 2.5;

/// The least variance that a kernel is laid down with, in cells². Any narrower, and its mass and
/// centre would depend on where it falls between nodes.
pub(super) const BIN_VARIANCE: f64 = 0.55;

/// Kernels end at this many standard deviations.
pub(super) const REACH: f64 = 5.0;

/// A round Gaussian in grid units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernel {
    pub(crate) centre: Coord,
    pub(crate) variance: f64,
    /// Its mass, on a scale where one fix weighs about 1.
    pub(crate) weight: f64,
}

impl Kernel {
    #[inline(always)]
    pub(crate) fn level(&self) -> i32 {
        let exponent = ((self.variance / (NARROWEST * NARROWEST)).to_bits() >> 52) as i32 - 1023;
        exponent.max(0) / 2
    }
}

/// Kernels that are made on demand, in groups such as the steps of a path, and so take no memory.
pub(crate) trait Kernels: Sync {
    /// How many groups make a task: a few thousand kernels' worth.
    const GROUPS_PER_TASK: usize;

    fn groups(&self) -> usize;

    fn emit(&self, group: usize, take: &mut impl FnMut(Kernel));
}

/// A number of kernels, and the function from an index to each.
pub(crate) struct Listed<F>(pub(crate) usize, pub(crate) F);

impl<F: Fn(usize) -> Kernel + Sync> Kernels for Listed<F> {
    const GROUPS_PER_TASK: usize = BATCH;

    fn groups(&self) -> usize {
        self.0
    }

    fn emit(&self, group: usize, take: &mut impl FnMut(Kernel)) {
        take((self.1)(group));
    }
}

/// Kernels are summed in batches of this many, so that single precision suffices for millions.
const BATCH: usize = 4096;

#[inline(always)]
fn bell(centre: f32, rate: f32) -> Lanes {
    const END: f32 = (REACH * REACH / 2.0) as f32;
    let exponent = (Lanes::INDICES - centre).squared() * rate;
    exponent.min(END).decay().zip(exponent, |value, exponent| if exponent < END { value } else { 0.0 })
}

/// Adds a multiple of one row of values to each of some rows.
#[inline(always)]
fn add_rows(rows: &mut [[f32; SIDE]], factors: &[f32], values: Lanes) {
    for (row, &factor) in rows.iter_mut().zip(factors) {
        // Hiding the row keeps the compiler from vectorising across rows, which takes gathers.
        let row = std::hint::black_box(row);
        *row = (Lanes(*row) + values * factor).0;
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn lay_down(kernels: &[Kernel]) -> Tiles {
    let (mut tiles, mut columns) = (Tiles::default(), [Lanes::default(); 4]);
    for kernel in kernels {
        let level = kernel.level();
        let centre = kernel.centre * cell_at(-level);
        let variance = (kernel.variance * cell_at(-2 * level) - NARROWEST * NARROWEST).max(0.0) + BIN_VARIANCE;
        let (reach, rate) = (REACH * variance.sqrt(), (0.5 / variance) as f32);
        let height = kernel.weight as f32 * rate * std::f32::consts::FRAC_1_PI;
        let (south, north) = ((centre.y - reach).ceil() as i64, (centre.y + reach).floor() as i64);
        let first = Key::of_node(level, (centre.x - reach).ceil() as i64, south);
        let last = Key::of_node(level, (centre.x + reach).floor() as i64, north);
        // No kernel is more than four tiles wide.
        let columns = &mut columns[..(last.x - first.x) as usize + 1];
        for (x, across) in (first.x..).zip(columns.iter_mut()) {
            *std::hint::black_box(across) = bell((centre.x - (x * SIDE as i64) as f64) as f32, rate) * height;
        }
        for y in first.y..last.y + 1 {
            let bottom = y * SIDE as i64;
            let up = bell((centre.y - bottom as f64) as f32, rate);
            let rows = (south - bottom).max(0) as usize..((north - bottom) as usize + 1).min(SIDE);
            for (x, &across) in (first.x..).zip(columns.iter()) {
                add_rows(&mut tiles.entry(Key { level, x, y })[rows.clone()], &up.0[rows.clone()], across);
            }
        }
    }
    tiles
}

/// Kernels laid down, and those that were set aside instead.
#[derive(Default)]
pub(super) struct Binned {
    pub(super) tiles: Tiles,
    pub(super) aside: Vec<Kernel>,
}

impl Binned {
    /// Lays down the kernels, none narrower than `least_variance`; `None` if that takes over `budget` tiles.
    pub(super) fn new<K: Kernels>(
        kernels: &K,
        least_variance: f64,
        set_aside: &(impl Fn(&Kernel) -> bool + Sync),
        budget: usize,
    ) -> Option<Self> {
        const TASKS_AT_ONCE: usize = 16;
        let task = |first: &usize| {
            let (mut binned, mut batch) = (Self::default(), Vec::with_capacity(BATCH));
            for group in *first..kernels.groups().min(first + K::GROUPS_PER_TASK) {
                kernels.emit(group, &mut |kernel| {
                    let kernel = Kernel { variance: kernel.variance.max(least_variance), ..kernel };
                    if binned.tiles.len() <= budget {
                        if set_aside(&kernel) { &mut binned.aside } else { &mut batch }.push(kernel);
                    }
                    if batch.len() == BATCH {
                        binned.tiles.add(lay_down(&batch));
                        batch.clear();
                    }
                });
            }
            binned.tiles.add(lay_down(&batch));
            binned
        };
        let starts: Vec<usize> = (0..kernels.groups()).step_by(K::GROUPS_PER_TASK).collect();
        let mut all = Self::default();
        for wave in starts.chunks(TASKS_AT_ONCE) {
            for part in wave.par_iter().map(task).collect::<Vec<_>>() {
                all.tiles.add(part.tiles);
                all.aside.extend(part.aside);
            }
            if all.tiles.len() > budget {
                return None;
            }
        }
        Some(all)
    }
}
