//! Which fixes lie in a hull, members or not.

use std::ops::Range;

use geo_types::Coord;
use homerange_core::internal::kd::{self, KdTree, extent};
use homerange_core::internal::planar::sides;
use homerange_core::toolkit::checkpoint;
use rayon::prelude::*;

use super::Hull;
use super::outline::turn;

const SITES_IN_A_LEAF: usize = 16;

/// Least and greatest corners.
type Bounds = [[f64; 2]; 2];

type Node = kd::Node<SITES_IN_A_LEAF>;

/// Distinct positions in a balanced tree of boxes.
pub(crate) struct FixTree {
    tree: KdTree<Bounds, SITES_IN_A_LEAF>,
    /// Each point's index among the sites given.
    sites: Vec<u32>,
    /// A point this near a hull is on it.
    tolerance: f64,
}

struct Shape<'a> {
    ring: &'a [Coord],
    bounds: Bounds,
    tolerance: f64,
}

enum Overlap {
    None,
    Part,
    Whole,
}

impl Shape<'_> {
    fn slack(&self, a: Coord, b: Coord) -> f64 {
        self.tolerance * ((b.x - a.x).abs() + (b.y - a.y).abs())
    }

    fn meets_box(&self, [min, max]: Bounds) -> bool {
        let [low, high] = self.bounds;
        (low[0] <= max[0]) & (min[0] <= high[0]) & (low[1] <= max[1]) & (min[1] <= high[1])
    }

    fn holds(&self, p: Coord) -> bool {
        self.meets_box([p.into(); 2])
            && sides(self.ring).all(|(a, b)| turn(a, b, p) >= -self.slack(a, b))
    }

    fn overlap(&self, bounds: Bounds) -> Overlap {
        let ([min, max], [low, high]) = (bounds, self.bounds);
        if !self.meets_box(bounds) {
            return Overlap::None;
        }
        if max[0] - min[0] > high[0] - low[0] && max[1] - min[1] > high[1] - low[1] {
            return Overlap::Part;
        }
        let half = (Coord::from(max) - min.into()) / 2.0;
        let mut whole = self.ring.len() >= 3;
        for (a, b) in sides(self.ring) {
            let depth = turn(a, b, Coord::from(min) + half);
            let spread = (b.x - a.x).abs() * half.y + (b.y - a.y).abs() * half.x;
            if depth < -spread - 2.0 * self.slack(a, b) {
                return Overlap::None;
            }
            whole &= depth >= spread;
        }
        if whole { Overlap::Whole } else { Overlap::Part }
    }
}

impl FixTree {
    pub(crate) fn new(positions: &[Coord]) -> Self {
        let tree = KdTree::new(positions, |points| {
            extent(points.iter().map(|point| point.0.into()))
        });
        let whole: Bounds = tree.summaries[tree.root().index];
        let largest = whole
            .as_flattened()
            .iter()
            .fold(0.0_f64, |most, v| most.max(v.abs()));
        Self {
            sites: tree.points.iter().map(|point| point.1).collect(),
            tree,
            tolerance: 8.0 * f64::EPSILON * largest,
        }
    }

    fn shape<'a>(&self, hull: &'a Hull) -> Shape<'a> {
        Shape {
            ring: &hull.ring,
            bounds: extent(hull.ring.iter().map(|&p| p.into())),
            tolerance: self.tolerance,
        }
    }

    /// The sites given, in the order that [`enclosed`](Self::enclosed) refers to.
    pub(crate) fn sites(&self) -> &[u32] {
        &self.sites
    }

    /// Calls `found` with stretches of [`sites`](Self::sites) that together are all those in or on
    /// a hull.
    pub(crate) fn enclosed(&self, hull: &Hull, found: &mut impl FnMut(Range<usize>)) {
        checkpoint();
        self.search(&self.shape(hull), self.tree.root(), found);
    }

    fn search(&self, shape: &Shape, node: Node, found: &mut impl FnMut(Range<usize>)) {
        match (
            shape.overlap(self.tree.summaries[node.index]),
            node.halves(),
        ) {
            (Overlap::None, _) => {}
            (Overlap::Whole, _) => found(node.points()),
            (Overlap::Part, Some(children)) => children
                .into_iter()
                .for_each(|child| self.search(shape, child, found)),
            (Overlap::Part, None) => node
                .points()
                .filter(|&i| shape.holds(self.tree.points[i].0))
                .for_each(|i| found(i..i + 1)),
        }
    }

    /// For each hull, the fixes that it is the first in `order` to enclose; `counts` are the
    /// sites'.
    pub(crate) fn first_to_enclose(
        &self,
        hulls: &[Hull],
        order: &[u32],
        counts: &[u32],
    ) -> Vec<u32> {
        let shapes: Vec<Shape> = hulls.par_iter().map(|hull| self.shape(hull)).collect();
        let mut first = vec![u32::MAX; self.sites.len()];
        // Large hulls overlap deeply. Taken in growing batches, the first settle most nodes for the
        // rest to skip.
        let mut rest = order;
        while !rest.is_empty() {
            let batch = rest.len().min(1024 + (order.len() - rest.len()) / 6);
            self.assign(&shapes, self.tree.root(), &rest[..batch], &mut first);
            rest = &rest[batch..];
        }
        let mut added = vec![0; hulls.len()];
        for (&hull, &site) in first.iter().zip(&self.sites) {
            if let Some(added) = added.get_mut(hull as usize) {
                *added += counts[site as usize];
            }
        }
        added
    }

    /// Hulls after the first that takes in a whole node cannot be first for any of its points.
    fn assign(&self, shapes: &[Shape], node: Node, order: &[u32], first: &mut [u32]) {
        if order.is_empty() || !first.contains(&u32::MAX) {
            return;
        }
        let bounds = self.tree.summaries[node.index];
        let Some([low, high]) = node.halves() else {
            let nearby = order
                .iter()
                .filter(|&&hull| shapes[hull as usize].meets_box(bounds));
            let mut open = first.iter().filter(|&&first| first == u32::MAX).count();
            for &hull in nearby {
                for (first, &(point, _)) in first.iter_mut().zip(&self.tree.points[node.points()]) {
                    if *first == u32::MAX && shapes[hull as usize].holds(point) {
                        *first = hull;
                        open -= 1;
                    }
                }
                if open == 0 {
                    break;
                }
            }
            return;
        };
        checkpoint();
        let mut nearby: Vec<u32> = Vec::new();
        for &hull in order {
            match shapes[hull as usize].overlap(bounds) {
                Overlap::None => {}
                Overlap::Part => nearby.push(hull),
                Overlap::Whole => {
                    nearby.push(hull);
                    break;
                }
            }
        }
        let (first_low, first_high) = first.split_at_mut(low.points().len());
        rayon::join(
            || self.assign(shapes, low, &nearby, first_low),
            || self.assign(shapes, high, &nearby, first_high),
        );
    }
}
