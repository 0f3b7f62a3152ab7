//! The densities that a blend is made of, and how each is fitted to some fixes.

use geo_types::Coord;
use homerange_core::toolkit::{Moments, Sites, number_text};
use nalgebra::Matrix2;
use rayon::prelude::*;

use super::mixtures;
use super::scales::{Scales, widened};
use crate::barrier::Walls;
use crate::grid::{Surface, cell_at};
use crate::kernel::{Kernel, NARROWEST};
use crate::mixture::clumps;
use crate::numeric::thinned;
use crate::numeric::{Component, Exponent, covariance};
use crate::sums::{GaussianSum, Kernels, TILE_BUDGET};

/// A mixture is a candidate while there are this many fixes to each component.
const FIXES_TO_A_COMPONENT: usize = 12;
/// Normals are fitted to an even sample of at most this many fixes.
const FIXES_FOR_NORMALS: usize = 10_000;
/// A mixture is the mean of this many runs of EM, from different starts.
const STARTS: u64 = 2;
/// Under the wide kernels, the fixes are taken as this many clumps, each with its own mean and
/// covariance.
const CLUMPS: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Candidate {
    /// Round kernels, 2^`rung` times as wide as the narrowest.
    Kde {
        rung: i32,
    },
    /// The same, each widened or narrowed by Worton's rule.
    Adaptive {
        rung: i32,
    },
    /// Kernels of this multiple of the fixes' covariance.
    Shaped {
        factor: f64,
    },
    Mixture {
        components: usize,
    },
    /// One normal of three times the fixes' covariance, for what no other foresees.
    Wide,
}

/// A candidate as fitted to some fixes, in grid units.
#[derive(Clone, Debug)]
pub(super) enum Fitted {
    /// A round kernel on each fix, of this variance.
    Fixed(f64),
    /// The same, with a variance for each fix.
    Varying(Vec<f32>),
    Normals(Vec<Component>),
}

fn variance_of(rung: i32) -> f64 {
    NARROWEST * NARROWEST * cell_at(2 * rung)
}

impl Candidate {
    /// Those for a track of this many fixes. Only round kernels can keep to their side of a
    /// barrier.
    pub(super) fn all(scales: &Scales, fixes: usize, has_barrier: bool) -> Vec<Self> {
        let top = scales.top_rung + i32::from(has_barrier);
        let mut all: Vec<Self> = (0..=top).map(|rung| Self::Kde { rung }).collect();
        all.extend((1..=3).map(|rung| Self::Adaptive { rung }));
        if !has_barrier {
            all.extend([0.16, 0.64].map(|factor| Self::Shaped { factor }));
            let counts = [1, 2, 4, 8, 16, 32, 64]
                .into_iter()
                .filter(|&count| count == 1 || count * FIXES_TO_A_COMPONENT <= fixes);
            all.extend(counts.map(|components| Self::Mixture { components }));
            all.push(Self::Wide);
        }
        all
    }

    /// Its name among the parameters, with a width in metres where a grid unit is `unit`.
    pub(super) fn name(self, unit: f64) -> String {
        let width = |rung: i32| number_text(variance_of(rung).sqrt() * unit, 3);
        match self {
            Self::Kde { rung } => format!("kde_{}m", width(rung)),
            Self::Adaptive { rung } => format!("adaptive_{}m", width(rung)),
            Self::Shaped { factor } => format!("kde_{factor}S"),
            Self::Mixture { components } => format!("mixture_{components}"),
            Self::Wide => "normal_3S".to_owned(),
        }
    }

    pub(super) fn fit(self, points: &[Coord], scales: &Scales, walls: Option<&Walls>) -> Fitted {
        let sample = || scales.without_strays(thinned(points, FIXES_FOR_NORMALS));
        let whole = |sample: &[Coord]| {
            let moments = Moments::of(sample);
            Component {
                weight: 1.0,
                mean: moments.mean,
                covariance: covariance(&moments),
            }
        };
        let plus = |normal: Component, extra: Matrix2<f64>| Component {
            covariance: widened(normal.covariance + extra),
            ..normal
        };
        match self {
            Self::Kde { rung } => Fitted::Fixed(variance_of(rung)),
            Self::Adaptive { rung } => Fitted::Varying(adapted(points, rung, scales, walls)),
            Self::Shaped { factor } => {
                let sample = sample();
                let (kernel, fixes) = (whole(&sample).covariance * factor, sample.len() as f64);
                let clumps = clumps(&Sites::new(&sample), Coord::zero(), CLUMPS).into_iter();
                Fitted::Normals(
                    clumps
                        .map(|clump| {
                            plus(
                                Component {
                                    weight: clump.weight / fixes,
                                    ..clump
                                },
                                kernel,
                            )
                        })
                        .collect(),
                )
            }
            Self::Mixture { components } => {
                let (sample, starts) = (sample(), if components == 1 { 1 } else { STARTS });
                let start = |seed: u64| mixtures::fit(&sample, components, seed);
                let normals = (0..starts).flat_map(start);
                Fitted::Normals(
                    normals
                        .map(|normal| Component {
                            weight: normal.weight / starts as f64,
                            ..normal
                        })
                        .collect(),
                )
            }
            Self::Wide => {
                let normal = whole(&sample());
                Fitted::Normals(vec![plus(normal, normal.covariance * 2.0)])
            }
        }
    }
}

/// Worton's variances, in proportion to the geometric mean of a fixed estimate over its value at
/// each fix.
fn adapted(points: &[Coord], rung: i32, scales: &Scales, walls: Option<&Walls>) -> Vec<f32> {
    let variance = variance_of(rung);
    let pilot = Sum {
        points,
        parts: &[(1.0, &Fitted::Fixed(variance))],
    }
    .surface(walls)
    .0;
    // A fix's own kernel gives it more than this floor, unless a barrier's gap has swallowed it.
    let logs: Vec<f64> = points
        .par_iter()
        .with_min_len(4096)
        .map(|&point| pilot.value(point).max(0.1 / variance).ln())
        .collect();
    let mean = logs.iter().sum::<f64>() / logs.len() as f64;
    let widest = variance_of(scales.top_rung + 1);
    logs.into_iter()
        .map(|log| (variance * (mean - log).exp()).min(widest) as f32)
        .collect()
}

/// A weighted sum of candidates that were fitted to the same points. Its mass is their number.
pub(super) struct Sum<'a> {
    pub(super) points: &'a [Coord],
    pub(super) parts: &'a [(f64, &'a Fitted)],
}

impl Kernels for Sum<'_> {
    const GROUPS_PER_TASK: usize = 4096;

    fn groups(&self) -> usize {
        self.points.len()
    }

    fn emit(&self, fix: usize, take: &mut impl FnMut(Kernel)) {
        for &(weight, fitted) in self.parts {
            let variance = match fitted {
                Fitted::Fixed(variance) => *variance,
                Fitted::Varying(variances) => f64::from(variances[fix]),
                Fitted::Normals(_) => continue,
            };
            take(Kernel {
                centre: self.points[fix],
                variance,
                weight,
            });
        }
    }
}

impl Sum<'_> {
    /// The sum, and the finest level that the grid's budget left.
    pub(super) fn surface(&self, walls: Option<&Walls>) -> (GaussianSum, i32) {
        let mut normals: Vec<Component> = Vec::new();
        for &(weight, fitted) in self.parts {
            if let Fitted::Normals(own) = fitted {
                let scale = weight * self.points.len() as f64;
                normals.extend(own.iter().map(|&normal| Component {
                    weight: normal.weight * scale,
                    ..normal
                }));
            }
        }
        let (sum, finest) = GaussianSum::fitted(self, walls, TILE_BUDGET);
        (sum.with_normals(&normals), finest)
    }
}

impl Fitted {
    /// Its density, of mass 1, at some places; `points` are those it was fitted to.
    pub(super) fn densities(
        &self,
        points: &[Coord],
        walls: Option<&Walls>,
        places: &[Coord],
    ) -> Vec<f64> {
        if let Self::Normals(normals) = self {
            let exponents: Vec<Exponent> = normals.iter().map(Exponent::of).collect();
            let mut values = mixtures::densities(&exponents, &mixtures::packed(places));
            values.truncate(places.len());
            return values;
        }
        let sum = Sum {
            points,
            parts: &[(1.0, self)],
        }
        .surface(walls)
        .0;
        places
            .iter()
            .map(|&place| sum.value(place) / points.len() as f64)
            .collect()
    }
}
