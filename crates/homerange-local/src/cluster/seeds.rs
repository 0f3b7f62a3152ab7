//! The triangles of free fixes that may start a cluster.
//!
//! Each site waits in a queue under a lower bound on the mean side of its best triangle, which can
//! only grow as fixes are clustered. When its turn comes no smaller triangle is left anywhere, so
//! the free fixes around it are few, and all pairs of them can be tried.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::num::NonZero;

use homerange_core::toolkit::{Sites, checkpoint};
use homerange_core::{Error, Result};
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use rayon::prelude::*;

use crate::chp::perimeter;

/// Keeps bounds and search radii on the safe side of rounding.
const MARGIN: f64 = 1e-9;
const THREE: NonZero<usize> = NonZero::new(3).unwrap();

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The bits of the mean side, which sort as it does. Without a triangle it is a lower bound.
    mean_side: u64,
    /// Sorted sites. One with several fixes may be there more than once.
    triangle: Option<[u32; 3]>,
    site: u32,
}

pub(super) struct Seeds<'a> {
    sites: &'a Sites,
    tree: ImmutableKdTree<f64, 2>,
    queue: BinaryHeap<Reverse<Candidate>>,
}

impl<'a> Seeds<'a> {
    pub(super) fn new(sites: &'a Sites) -> Result<Self> {
        let points: Vec<[f64; 2]> = sites.points().iter().map(|&point| point.into()).collect();
        let tree = ImmutableKdTree::new_from_slice(&points).map_err(|cause| {
            Error::unsuitable(
                format!("cannot search the fixes: {cause}"),
                "check the coordinates",
            )
        })?;
        let bound = |(site, point): (usize, &[f64; 2])| {
            // A perimeter is at least twice the way to the third nearest fix, the site's own
            // included.
            let mut fixes = 0;
            let third = tree
                .query(point)
                .nearest_n::<SquaredEuclidean<f64>>(THREE)
                .execute()
                .into_iter()
                .find(|near| {
                    fixes += sites.counts()[near.item as usize];
                    fixes >= 3
                });
            let mean_side = third.map_or(0.0, |third| third.distance.sqrt() * (2.0 / 3.0 - MARGIN));
            Reverse(Candidate {
                mean_side: mean_side.to_bits(),
                triangle: None,
                site: site as u32,
            })
        };
        let queue = points
            .par_iter()
            .enumerate()
            .with_min_len(1024)
            .map(bound)
            .collect::<Vec<_>>()
            .into();
        Ok(Self { sites, tree, queue })
    }

    /// The mean side and sites of the best triangle of free fixes, if that is under `limit`.
    pub(super) fn next_below(&mut self, limit: f64, free: &[bool]) -> Option<(f64, [u32; 3])> {
        loop {
            let Reverse(Candidate {
                mean_side,
                triangle,
                site,
            }) = *self.queue.peek()?;
            let mean_side = f64::from_bits(mean_side);
            if mean_side >= limit {
                return None;
            }
            self.queue.pop();
            match triangle {
                Some(triangle) if triangle.iter().all(|&site| free[site as usize]) => {
                    return Some((mean_side, triangle));
                }
                _ if free[site as usize] => self.queue.push(Reverse(self.best_within(
                    site,
                    2.0 * mean_side + 1e-100,
                    free,
                ))),
                _ => {}
            }
        }
    }

    /// A site's best triangle if its mean side is at most `reach`, and otherwise that bound.
    fn best_within(&self, site: u32, reach: f64, free: &[bool]) -> Candidate {
        let point = |site: u32| self.sites.points()[site as usize];
        let squared_radius = ((1.5 + MARGIN) * reach).powi(2);
        let found = self
            .tree
            .query(&point(site).into())
            .within::<SquaredEuclidean<f64>>(squared_radius)
            .execute();
        let mut others: Vec<(u32, f64)> = Vec::with_capacity(2 * found.len());
        checkpoint();
        for near in found.iter().filter(|near| free[near.item as usize]) {
            let copies = self.sites.counts()[near.item as usize] - u32::from(near.item == site);
            others.extend(std::iter::repeat_n(
                (near.item, near.distance.sqrt()),
                copies.min(2) as usize,
            ));
        }
        let mut best = Candidate {
            mean_side: reach.to_bits(),
            triangle: None,
            site,
        };
        for (rank, &(far, apart)) in others.iter().enumerate() {
            if apart > (1.5 + MARGIN) * f64::from_bits(best.mean_side) {
                break;
            }
            for &(near, _) in &others[..rank] {
                let mut triangle = [site, near, far];
                triangle.sort_unstable();
                let mean_side = (perimeter(triangle.map(point)) / 3.0).to_bits();
                best = best.min(Candidate {
                    mean_side,
                    triangle: Some(triangle),
                    site,
                });
            }
        }
        best
    }
}
