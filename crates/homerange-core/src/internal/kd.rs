//! The construction of k-d trees: points are cut across the longest side of their box, again and
//! again.

use std::ops::Range;

use geo_types::Coord;

use crate::toolkit::checkpoint;

const POINTS_IN_A_LEAF: usize = 8;
/// With fewer points than this, another thread costs more than it saves.
const POINTS_WORTH_A_THREAD: usize = 4096;

/// The smallest box around some positions, as its least and greatest corners.
#[inline]
pub fn extent<const D: usize>(positions: impl Iterator<Item = [f64; D]>) -> [[f64; D]; 2] {
    positions.fold(
        [[f64::INFINITY; D], [f64::NEG_INFINITY; D]],
        |[mut min, mut max], position| {
            for axis in 0..D {
                min[axis] = if position[axis] < min[axis] {
                    position[axis]
                } else {
                    min[axis]
                };
                max[axis] = if position[axis] > max[axis] {
                    position[axis]
                } else {
                    max[axis]
                };
            }
            [min, max]
        },
    )
}

/// Moves the items on one side of a cut to the front, and returns the axis cut and their number.
///
/// `count` gets the items, the axis and the middle of their box along it. Of equal sides, the first
/// is cut.
pub fn split<T, const D: usize>(
    items: &mut [T],
    position: impl Fn(&T) -> [f64; D],
    backward: [bool; D],
    count: impl FnOnce(&[T], usize, f64) -> usize,
) -> (usize, usize) {
    if items.len() > POINTS_WORTH_A_THREAD {
        checkpoint();
    }
    let [min, max] = extent(items.iter().map(&position));
    let side = |axis: usize| max[axis] - min[axis];
    let axis = (1..D).fold(0, |longest, axis| {
        if side(axis) > side(longest) {
            axis
        } else {
            longest
        }
    });
    let count = count(items, axis, (min[axis] + max[axis]) / 2.0);
    let sign = if backward[axis] { -1.0 } else { 1.0 };
    items.select_nth_unstable_by(count, |a, b| {
        (sign * position(a)[axis]).total_cmp(&(sign * position(b)[axis]))
    });
    (axis, count)
}

/// Moves the first half of the items along their longest side to the front, and returns that axis.
pub fn split_at_median<T, const D: usize>(
    items: &mut [T],
    position: impl Fn(&T) -> [f64; D],
    backward: [bool; D],
) -> usize {
    split(items, position, backward, |items, _, _| items.len() / 2).0
}

/// The indices of some positions in k-d order: each half of the list lies on one side of a cut.
pub fn order<const D: usize>(positions: impl Iterator<Item = [f64; D]>) -> Vec<u32> {
    fn arrange<const D: usize>(points: &mut [([f64; D], u32)]) {
        if points.len() <= POINTS_IN_A_LEAF {
            return;
        }
        split_at_median(points, |point| point.0, [false; D]);
        let is_large = points.len() > POINTS_WORTH_A_THREAD;
        let (low, high) = points.split_at_mut(points.len() / 2);
        if is_large {
            rayon::join(|| arrange(low), || arrange(high));
        } else {
            arrange(low);
            arrange(high);
        }
    }
    let mut numbered: Vec<([f64; D], u32)> = positions.zip(0..).collect();
    arrange(&mut numbered);
    numbered.into_iter().map(|point| point.1).collect()
}

/// A stretch of points in k-d [`order`]. Node i has the children 2i and 2i + 1, each with half of
/// its points.
#[derive(Clone, Copy)]
pub struct Node<const LEAF: usize = POINTS_IN_A_LEAF> {
    pub index: usize,
    pub start: usize,
    pub end: usize,
}

impl<const LEAF: usize> Node<LEAF> {
    #[inline]
    pub fn points(self) -> Range<usize> {
        self.start..self.end
    }

    /// Its two halves, unless it is a leaf.
    #[inline]
    pub fn halves(self) -> Option<[Self; 2]> {
        let Self { index, start, end } = self;
        let middle = start + (end - start) / 2;
        (end - start > LEAF).then_some([
            Self {
                index: 2 * index,
                start,
                end: middle,
            },
            Self {
                index: 2 * index + 1,
                start: middle,
                end,
            },
        ])
    }
}

/// A balanced tree whose nodes carry a summary of the caller's choice.
pub struct KdTree<S, const LEAF: usize = POINTS_IN_A_LEAF> {
    /// Each point with its index in the input.
    pub points: Vec<(Coord, u32)>,
    /// By the index of their node.
    pub summaries: Vec<S>,
}

impl<S: Clone + Default, const LEAF: usize> KdTree<S, LEAF> {
    pub fn new(points: &[Coord], summarise: impl Fn(&[(Coord, u32)]) -> S) -> Self {
        let order = order(points.iter().map(|&point| <[f64; 2]>::from(point)));
        let nodes = 2 * points.len().div_ceil(LEAF).next_power_of_two();
        let points = order
            .into_iter()
            .map(|index| (points[index as usize], index))
            .collect();
        let mut tree = Self {
            points,
            summaries: vec![S::default(); nodes],
        };
        let mut pending = vec![tree.root()];
        while let Some(node) = pending.pop() {
            tree.summaries[node.index] = summarise(&tree.points[node.points()]);
            pending.extend(node.halves().into_iter().flatten());
        }
        tree
    }

    pub fn root(&self) -> Node<LEAF> {
        Node {
            index: 1,
            start: 0,
            end: self.points.len(),
        }
    }
}
