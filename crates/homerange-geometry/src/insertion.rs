//! The order in which points are added to a triangulation.

use geo_types::Coord;
use homerange_core::internal::folds::scramble;
use homerange_core::internal::kd;

use crate::delaunay::turn;

/// Rounds of random samples, each eight times the last and sorted along a space-filling curve.
///
/// The sampling bounds the flips and the sorting the walks, whatever the input. spade's own bulk
/// loader sweeps outward, which is quadratic on points along a line.
pub(crate) fn insertion_order(points: &[Coord]) -> Vec<(Coord, u32)> {
    // A wide first triangle, since spade is also slow for as long as all its vertices are
    // collinear.
    let last = points.len() - 1;
    let height = |&index: &usize| turn(points[0], points[last], points[index]).abs();
    let apex = (1..last)
        .max_by(|a, b| height(a).total_cmp(&height(b)))
        .unwrap_or_default();
    let mut rounds: [Vec<(Coord, u32)>; 8] = Default::default();
    for index in (1..last).filter(|&index| index != apex) {
        rounds[(scramble(index).leading_zeros() as usize / 3).min(7)]
            .push((points[index], index as u32));
    }
    let mut order = [0, last, apex]
        .map(|index| (points[index], index as u32))
        .to_vec();
    for mut round in rounds.into_iter().rev() {
        sort_along_curve(&mut round, [false; 2]);
        order.append(&mut round);
    }
    order
}

/// Halves the points across their longer side again and again, turning back at each cut.
fn sort_along_curve(points: &mut [(Coord, u32)], backward: [bool; 2]) {
    if points.len() <= 3 {
        return;
    }
    let parallel = points.len() > 4096;
    let axis = kd::split_at_median(points, |point| point.0.into(), backward);
    let (first, second) = points.split_at_mut(points.len() / 2);
    let mut turned = backward;
    turned[1 - axis] ^= true;
    if parallel {
        rayon::join(
            || sort_along_curve(first, backward),
            || sort_along_curve(second, turned),
        );
    } else {
        sort_along_curve(first, backward);
        sort_along_curve(second, turned);
    }
}
