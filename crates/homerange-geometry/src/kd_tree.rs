//! A balanced k-d tree whose nodes carry a summary of the caller's choice.

use geo_types::Coord;
use homerange_core::toolkit::bounds;

const POINTS_IN_A_LEAF: usize = 8;

/// Moves the first half of the points along their longer side to the front, and tells the axis: 0 for x.
pub(crate) fn split_at_median(points: &mut [(Coord, u32)], backward: [bool; 2]) -> usize {
    let axis = bounds(points.iter().map(|point| point.0)).map_or(0, |all| usize::from(all.height() > all.width()));
    let sign = if backward[axis] { -1.0 } else { 1.0 };
    let along = |point: &(Coord, u32)| sign * if axis == 0 { point.0.x } else { point.0.y };
    points.select_nth_unstable_by(points.len() / 2, |a, b| along(a).total_cmp(&along(b)));
    axis
}

/// A place in a [`KdTree`]: the points `start..end`, with their summary at `index`.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub(crate) index: usize,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Node {
    /// Its two halves, unless it is a leaf.
    #[inline]
    pub(crate) fn halves(self) -> Option<[Self; 2]> {
        let Self { index, start, end } = self;
        let middle = start + (end - start) / 2;
        (end - start > POINTS_IN_A_LEAF).then_some([
            Self { index: 2 * index, start, end: middle },
            Self { index: 2 * index + 1, start: middle, end },
        ])
    }
}

pub(crate) struct KdTree<S> {
    /// Each point with its index in the input.
    pub(crate) points: Vec<(Coord, u32)>,
    pub(crate) summaries: Vec<S>,
}

impl<S: Clone + Default> KdTree<S> {
    pub(crate) fn new(points: &[Coord], summarise: impl Fn(&[(Coord, u32)]) -> S) -> Self {
        let nodes = 2 * points.len().div_ceil(POINTS_IN_A_LEAF).next_power_of_two();
        let mut tree = Self { points: points.iter().copied().zip(0..).collect(), summaries: vec![S::default(); nodes] };
        let mut pending = vec![tree.root()];
        while let Some(node) = pending.pop() {
            let points = &mut tree.points[node.start..node.end];
            tree.summaries[node.index] = summarise(points);
            if let Some(halves) = node.halves() {
                split_at_median(points, [false; 2]);
                pending.extend(halves);
            }
        }
        tree
    }

    pub(crate) fn root(&self) -> Node {
        Node { index: 1, start: 0, end: self.points.len() }
    }
}
