//! Distinct positions in a search tree, with kiddo kept behind it.

use std::num::NonZero;

use homerange_core::internal::kd;
use homerange_core::toolkit::Sites;
use homerange_core::{Error, Result};
use kiddo::{ImmutableKdTree, SquaredEuclidean};

/// Distinct positions in D dimensions, sorted axis by axis, so a lower index wins every tie.
pub(crate) struct Cloud<const D: usize> {
    pub(super) sites: Vec<[f64; D]>,
    /// The number of fixes at each site.
    pub(super) counts: Vec<u32>,
    /// The sites' indices, arranged so that halving the list again and again gives compact groups.
    pub(super) grouped: Vec<u32>,
    tree: ImmutableKdTree<f64, D>,
}

impl Cloud<2> {
    pub(crate) fn of_sites(sites: &Sites) -> Result<Self> {
        Self::new(
            sites.points().iter().map(|&p| p.into()).collect(),
            sites.counts().to_vec(),
        )
    }
}

impl<const D: usize> Cloud<D> {
    pub(crate) fn new(sites: Vec<[f64; D]>, counts: Vec<u32>) -> Result<Self> {
        let (tree, grouped) = rayon::join(
            || ImmutableKdTree::new_from_slice(&sites),
            || kd::order(sites.iter().copied()),
        );
        let tree = tree.map_err(|cause| {
            Error::unsuitable(
                format!("the fixes cannot be indexed: {cause}"),
                "check the coordinates",
            )
        })?;
        Ok(Self {
            sites,
            counts,
            grouped,
            tree,
        })
    }

    pub(super) fn fixes(&self) -> usize {
        self.counts.iter().map(|&count| count as usize).sum()
    }

    /// Finds about `count` sites nearest to `centre`.
    pub(super) fn around(&self, centre: [f64; D], count: usize, nearby: &mut Nearby<D>) {
        nearby.centre = centre;
        nearby.sites.clear();
        if count >= self.sites.len() {
            nearby.sites.extend(0..self.sites.len() as u32);
            nearby.complete_within = f64::INFINITY;
            return;
        }
        // A search by radius is several times faster than one by count, so the last radius is tried
        // first.
        let (found, mut radius) = (&mut nearby.found, 1.15 * nearby.complete_within);
        found.clear();
        for _ in 0..3 {
            if found.len() <= count && radius.is_normal() {
                found.clear();
                let within = self
                    .tree
                    .query(&centre)
                    .within::<SquaredEuclidean<f64>>(radius * radius)
                    .unsorted();
                within.visit(|near| found.push((near.distance.to_bits(), near.item)));
                radius *= (1.3 * count as f64 / (found.len() + 1) as f64)
                    .powf(1.0 / D as f64)
                    .min(2.0);
            }
        }
        if found.len() <= count {
            let nearest = self
                .tree
                .query(&centre)
                .nearest_n::<SquaredEuclidean<f64>>(NonZero::<usize>::MIN.saturating_add(count));
            found.clear();
            found.extend(
                nearest
                    .execute()
                    .iter()
                    .map(|near| (near.distance.to_bits(), near.item)),
            );
        }
        let (nearest, next, _) = found.select_nth_unstable_by_key(count, |near| near.0);
        nearby.sites.extend(nearest.iter().map(|near| near.1));
        nearby.sites.sort_unstable();
        // Sites tied with the next come in no fixed order, so the radius stops just short of it.
        nearby.complete_within = f64::from_bits(next.0).sqrt() * (1.0 - 1e-12);
    }
}

/// The sites around a point. One search after another reuses it.
pub(super) struct Nearby<const D: usize> {
    /// Their indices, ascending.
    pub(super) sites: Vec<u32>,
    pub(super) centre: [f64; D],
    /// Every site within this distance of the centre is listed.
    pub(super) complete_within: f64,
    /// Squared distances, as bits, with their sites.
    found: Vec<(u64, u32)>,
}

impl<const D: usize> Nearby<D> {
    pub(super) fn new() -> Self {
        Self {
            sites: Vec::new(),
            centre: [0.0; D],
            complete_within: 0.0,
            found: Vec::new(),
        }
    }
}
