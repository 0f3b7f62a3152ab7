//! Normal mixtures by a fixed number of rounds of EM, sixteen fixes at a time.
//!
//! A blend fits some eighty mixtures and needs none to be the best, so this is faster than
//! [`Mixture`](crate::Mixture) and searches less.

use std::hint::black_box;

use geo_types::Coord;
use homerange_core::internal::folds::FOLDS;
use homerange_core::internal::geometry::kd;
use homerange_core::toolkit::checkpoint;
use homerange_grid::internal::numeric::{Component, Lanes, principal_axes, symmetric};
use multiversion::multiversion;
use nalgebra::Matrix2;
use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::revisited::winsorised_sum;
use super::sample::Sample;
use super::scales::{widened, widened_to};
use crate::exponent::{Exponent, fill_exponents, into_relative_density, relative_densities};
use crate::seeding::k_means_plus_plus;

/// Stopping early smooths, and later rounds change a blend by less than its seeds do.
const ROUNDS: usize = 30;
/// A mixture is the mean of this many runs of EM, from different starts.
const STARTS: u64 = 2;
/// A normal that is left with less than this share of one fix is dropped.
const LEAST_FIXES: f64 = 0.01;
/// A share under e⁻¹⁷ is lost in single precision beside the greatest, which is 1.
const SKIPPED_EXPONENT: f32 = 17.0;

/// Sixteen points, with 1 for each that is real and 0 for padding.
#[derive(Clone, Copy)]
pub(super) struct Pack {
    x: Lanes,
    y: Lanes,
    real: Lanes,
}

pub(super) fn packed(points: &[Coord]) -> Vec<Pack> {
    let pack = |points: &[Coord]| {
        let lanes = |value: fn(&Coord) -> f64| {
            Lanes(std::array::from_fn(|i| {
                points.get(i).map_or(0.0, value) as f32
            }))
        };
        Pack {
            x: lanes(|p| p.x),
            y: lanes(|p| p.y),
            real: lanes(|_| 1.0),
        }
    };
    points.chunks(Lanes::COUNT).map(pack).collect()
}

/// The density of a mixture at each point, and at the padding after them.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
pub(super) fn densities(exponents: &[Exponent], packs: &[Pack]) -> Vec<f64> {
    let mut shares = vec![Lanes::default(); exponents.len()];
    let mut values = Vec::new();
    for pack in packs {
        let (least, total) = relative_densities(
            exponents,
            |exponent| exponent.at(pack.x, pack.y),
            &mut shares,
        );
        values.extend(
            least
                .0
                .iter()
                .zip(total.0)
                .map(|(&least, total)| f64::from(total) * f64::from(-least).exp()),
        );
    }
    values
}

/// For each component, the sums of its shares of 1, x, y, xx, xy and yy, about its mean.
///
/// If `SKIPS`, a component gets no share of a pack in which it has only negligible ones.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn expected_sums<const SKIPS: bool>(exponents: &[Exponent], packs: &[Pack]) -> Vec<[Lanes; 6]> {
    let mut shares = vec![Lanes::default(); exponents.len()];
    let mut sums = vec![[Lanes::default(); 6]; exponents.len()];
    let mut counted: Vec<usize> = (0..exponents.len()).collect();
    for pack in packs {
        let least = fill_exponents(
            exponents,
            |exponent| exponent.at(pack.x, pack.y),
            &mut shares,
        );
        let mut count = counted.len();
        if SKIPS {
            count = 0;
            let limit = least + SKIPPED_EXPONENT;
            for (index, exponent) in shares.iter().enumerate() {
                // Writing every index and counting only some avoids a branch.
                counted[count] = index;
                count += usize::from(black_box(exponent).any_below(&limit));
            }
        }
        let mut total = Lanes::default();
        for &index in &counted[..count] {
            total = total + into_relative_density(&mut shares[index], least);
        }
        let scale = pack.real / total;
        for &index in &counted[..count] {
            let dx = pack.x - exponents[index].mean[0];
            let dy = pack.y - exponents[index].mean[1];
            let share = shares[index] * scale;
            let x = share * dx;
            let y = share * dy;
            let sums = black_box(&mut sums[index]);
            *sums = [
                sums[0] + share,
                sums[1] + x,
                sums[2] + y,
                sums[3] + x * dx,
                sums[4] + x * dy,
                sums[5] + y * dy,
            ];
        }
    }
    sums
}

/// Some points, packed for EM.
pub(super) struct Packed<'a> {
    points: &'a [Coord],
    packs: Vec<Pack>,
    skips: bool,
}

impl<'a> Packed<'a> {
    /// Every component gets a share of every point.
    pub(super) fn in_order(points: &'a [Coord]) -> Self {
        Self {
            points,
            packs: packed(points),
            skips: false,
        }
    }

    /// For a mixture of `count` normals. If those are many, a pack's points are neighbours, so that
    /// it can skip most components. The sums then differ only by rounding.
    pub(super) fn for_speed(points: &'a [Coord], count: usize) -> Self {
        /// With fewer components, too few are skipped to pay for the test.
        const FEWEST_COMPONENTS: usize = 8;
        if count < FEWEST_COMPONENTS {
            return Self::in_order(points);
        }
        let mut by_place = points.to_vec();
        let mut parts = vec![&mut by_place[..]];
        while let Some(part) = parts.pop() {
            if part.len() > Lanes::COUNT {
                let half = (part.len() / 2).next_multiple_of(Lanes::COUNT);
                kd::split(part, |&point| point.into(), |_, _, _| half);
                parts.extend(<[_; 2]>::from(part.split_at_mut(half)));
            }
        }
        Self {
            points,
            packs: packed(&by_place),
            skips: true,
        }
    }

    fn expected_sums(&self, exponents: &[Exponent]) -> Vec<[Lanes; 6]> {
        match self.skips {
            true => expected_sums::<true>(exponents, &self.packs),
            false => expected_sums::<false>(exponents, &self.packs),
        }
    }
}

/// The mean of some mixtures of up to `count` normals, each of which `adjust` may change first.
pub(super) fn mean_of_runs(
    points: &Packed,
    count: usize,
    adjust: impl Fn(Vec<Component>) -> Vec<Component>,
) -> Vec<Component> {
    let starts = if count == 1 { 1 } else { STARTS };
    let normals = (0..starts).flat_map(|seed| adjust(fit(points, count, seed)));
    let share = |normal: Component| Component {
        weight: normal.weight / starts as f64,
        ..normal
    };
    normals.map(share).collect()
}

/// A mixture of a sample, in which a normal with a variance under `narrow` counts only revisited
/// ground: the fold that has most of its fixes counts as much as the fold that has the second most.
pub(super) fn revisited(normals: Vec<Component>, sample: &Sample, narrow: f64) -> Vec<Component> {
    let exponents: Vec<Exponent> = normals.iter().map(Exponent::of).collect();
    let by_fold: [Vec<[Lanes; 6]>; FOLDS] =
        std::array::from_fn(|fold| Packed::in_order(&sample.fold(fold)).expected_sums(&exponents));
    let reweigh = |(index, normal): (usize, &Component)| {
        let fixes = by_fold.each_ref().map(|sums| sums[index][0].0.iter().sum());
        // The margin is for a normal that was widened to exactly that variance.
        let is_narrow = principal_axes(&normal.covariance).1 < narrow * (1.0 - 1e-9);
        let weight = match is_narrow {
            true => f64::from(winsorised_sum(fixes)) / sample.points.len() as f64,
            false => normal.weight,
        };
        Component { weight, ..*normal }
    };
    let mut kept: Vec<Component> = normals.iter().enumerate().map(reweigh).collect();
    kept.retain(|normal| normal.weight * sample.points.len() as f64 > LEAST_FIXES);
    if kept.is_empty() {
        let widen = |normal: Component| Component {
            covariance: widened_to(normal.covariance, narrow),
            ..normal
        };
        return normals.into_iter().map(widen).collect();
    }
    let total: f64 = kept.iter().map(|normal| normal.weight).sum();
    kept.iter_mut().for_each(|normal| normal.weight /= total);
    kept
}

/// A mixture of up to `count` normals, in grid units.
fn fit(packed: &Packed, count: usize, seed: u64) -> Vec<Component> {
    let points = packed.points;
    // Narrow components give each point to the nearest mean.
    let start = |mean: Coord| Component {
        weight: 1.0,
        mean,
        covariance: widened(Matrix2::zeros()),
    };
    let weighted = points.iter().map(|&point| (point, 1.0));
    let mut components: Vec<Component> =
        k_means_plus_plus(weighted, count, &mut Pcg64::seed_from_u64(seed))
            .into_iter()
            .map(start)
            .collect();
    // One component converges in one round. A second takes the moments about the true mean, which
    // keeps more digits.
    for _ in 0..if count == 1 { 2 } else { ROUNDS } {
        checkpoint();
        let exponents: Vec<Exponent> = components.iter().map(Exponent::of).collect();
        let maximise = |(sums, exponent): ([Lanes; 6], &Exponent)| {
            let [fixes, x, y, xx, xy, yy] =
                sums.map(|lanes| lanes.0.into_iter().map(f64::from).sum::<f64>());
            let x = x / fixes;
            let y = y / fixes;
            let covariance = symmetric(xx / fixes - x * x, xy / fixes - x * y, yy / fixes - y * y);
            let mean = Coord {
                x: f64::from(exponent.mean[0]) + x,
                y: f64::from(exponent.mean[1]) + y,
            };
            (fixes > LEAST_FIXES).then(|| Component {
                weight: fixes / points.len() as f64,
                mean,
                covariance: widened(covariance),
            })
        };
        components = packed
            .expected_sums(&exponents)
            .into_iter()
            .zip(&exponents)
            .filter_map(maximise)
            .collect();
    }
    components
}

#[test]
fn skipping_far_components_changes_the_sums_only_by_rounding() {
    let spiral = |i: i32| {
        let (y, x) = f64::from(i).sin_cos();
        Coord { x, y } * 10.0 * f64::from(i).sqrt()
    };
    let points: Vec<Coord> = (0..1001).map(spiral).collect();
    let packings = [Packed::in_order(&points), Packed::for_speed(&points, 32)];
    let normals = fit(&packings[0], 32, 0);
    let exponents: Vec<Exponent> = normals.iter().map(Exponent::of).collect();
    let [all, skipping] = packings.map(|packed| packed.expected_sums(&exponents));
    assert_eq!(all.len(), 32);
    for (all, skipping) in all.iter().zip(skipping) {
        // The sums of shares and of squares, since the others are near zero.
        for moment in [0, 3, 5] {
            assert!((skipping[moment].sum() / all[moment].sum() - 1.0).abs() < 1e-4);
        }
    }
}
