//! The convex hull of points that are already sorted, which a million hulls make worth having.

use geo_types::Coord;
use homerange_core::internal::planar::{cross, signed_area};

/// Twice the signed area of the triangle: positive when `c` is left of the line from `a` to `b`.
#[inline]
pub(super) fn turn(a: Coord, b: Coord, c: Coord) -> f64 {
    cross(b - a, c - a)
}

/// Buffers that one hull after another is drawn in.
#[derive(Default)]
pub(super) struct Outliner {
    below: Vec<Coord>,
    above: Vec<Coord>,
    ring: Vec<Coord>,
}

impl Outliner {
    /// The open, counter-clockwise hull of points sorted by x then y; one or two points if it has
    /// no area.
    pub(super) fn hull(&mut self, points: &[Coord]) -> &[Coord] {
        self.ring.clear();
        let (Some(&left), Some(&right)) = (points.first(), points.last()) else {
            return &self.ring;
        };
        let (mut bottom, mut top) = (0, 0);
        let (mut lowest, mut highest) = (left.y, left.y);
        for (index, p) in points.iter().enumerate() {
            (bottom, lowest) = if p.y < lowest {
                (index, p.y)
            } else {
                (bottom, lowest)
            };
            (top, highest) = if p.y > highest {
                (index, p.y)
            } else {
                (top, highest)
            };
        }
        // Only points outside the quadrilateral of the four extremes can be corners.
        outside(points, bottom, -1.0, &mut self.below);
        outside(points, top, 1.0, &mut self.above);
        self.chain(false);
        self.chain(true);
        if left == right {
            self.ring.clear();
            self.ring.push(left);
        }
        &self.ring
    }

    /// Andrew's monotone chain along one side, without its last point.
    fn chain(&mut self, upper: bool) {
        let (points, ring) = (
            if upper {
                &mut self.above
            } else {
                &mut self.below
            },
            &mut self.ring,
        );
        if upper {
            points.reverse();
        }
        let floor = ring.len();
        for &p in points.iter() {
            while ring.len() >= floor + 2
                && turn(ring[ring.len() - 2], ring[ring.len() - 1], p) <= 0.0
            {
                ring.pop();
            }
            ring.push(p);
        }
        ring.pop();
    }
}

/// Keeps the ends, `points[apex]`, and what lies beyond the lines between them: above for a `side`
/// of 1.
fn outside(points: &[Coord], apex: usize, side: f64, kept: &mut Vec<Coord>) {
    kept.resize(points.len() + 3, points[0]);
    kept[0] = points[0];
    let mut count = 1;
    for run in [&points[..=apex], &points[apex..]] {
        let (from, to) = (run[0], run[run.len() - 1]);
        for &p in run {
            // Writing every point and counting only some avoids a branch that cannot be predicted.
            kept[count] = p;
            count += usize::from(side * turn(from, to, p) > 0.0);
        }
        kept[count] = to;
        count += 1;
    }
    kept.truncate(count);
}

/// The area of a counter-clockwise ring.
pub(super) fn area(ring: &[Coord]) -> f64 {
    // Adding zero turns -0 into 0, whose bits sort first.
    signed_area(ring).max(0.0) + 0.0
}
