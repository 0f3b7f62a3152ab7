//! The fixes that a blend's candidates are fitted to.

use std::sync::OnceLock;

use geo_types::Coord;
use homerange_core::internal::algorithms::evenly_thinned;
use homerange_core::internal::geometry::planar::dot;
use homerange_core::toolkit::checkpoint;
use homerange_grid::internal::grid::Map;

/// Some fixes in grid units, each with its fold.
pub(super) struct Sample {
    pub(super) points: Vec<Coord>,
    pub(super) folds: Vec<u8>,
    /// The fold that it was made without, if any.
    pub(super) left_out: Option<usize>,
    isolated: OnceLock<Vec<(usize, f64)>>,
}

impl Sample {
    pub(super) fn new(fixes: impl Iterator<Item = (Coord, u8)>) -> Self {
        let (points, folds) = fixes.unzip();
        Self {
            points,
            folds,
            left_out: None,
            isolated: OnceLock::new(),
        }
    }

    pub(super) fn fixes(&self) -> impl ExactSizeIterator<Item = (Coord, u8)> {
        self.points.iter().copied().zip(self.folds.iter().copied())
    }

    pub(super) fn thinned(&self, most: usize) -> Self {
        Self::new(evenly_thinned(self.fixes(), most))
    }

    pub(super) fn fold(&self, fold: usize) -> Vec<Coord> {
        let own = self.fixes().filter(|fix| usize::from(fix.1) == fold);
        own.map(|fix| fix.0).collect()
    }

    pub(super) fn without_fold(&self, fold: usize) -> Self {
        Self {
            left_out: Some(fold),
            ..Self::new(self.fixes().filter(|fix| usize::from(fix.1) != fold))
        }
    }

    /// The fixes that have no neighbour within `radius`, each with the distance to its nearest. The
    /// answer is kept, so `radius` must be the same each time.
    pub(super) fn isolated(&self, radius: f64) -> &[(usize, f64)] {
        self.isolated.get_or_init(|| {
            // Two fixes in one cell are neighbours, so only the few that are alone need a search.
            let side = radius / std::f64::consts::SQRT_2;
            let cell = |point: Coord| [point.x, point.y].map(|value| (value / side).floor() as i64);
            let mut counts: Map<[i64; 2], usize> = Map::default();
            for &point in &self.points {
                *counts.entry(cell(point)).or_default() += 1;
            }
            let nearest = |(fix, &point): (usize, &Coord)| {
                checkpoint();
                let others = self
                    .points
                    .iter()
                    .enumerate()
                    .filter(|other| other.0 != fix);
                let squares = others.map(|(_, &other)| dot(other - point, other - point));
                // A comparison is one instruction, unlike `min`, which looks out for NaN.
                let lesser = |least: f64, square: f64| if square < least { square } else { least };
                (fix, squares.fold(f64::INFINITY, lesser).sqrt())
            };
            let fixes = self.points.iter().enumerate();
            fixes
                .filter(|(_, point)| counts[&cell(**point)] == 1)
                .map(nearest)
                .filter(|&(_, distance)| distance > radius)
                .collect()
        })
    }
}
