//! Boolean operations, through i_overlay's 64-bit engine.
//!
//! geo's own use the 32-bit engine, which moves vertices by up to 1e-5 m: enough to put a fix
//! outside the hull it is a corner of.

use std::collections::VecDeque;

use geo::CoordsIter;
use geo_types::{Coord, LineString, MultiPolygon, Polygon, Rect};
use homerange_core::Result;
use homerange_core::toolkit::{bounds, distance};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::{Precision, Solver};
use i_overlay::i_float::int::point::IntPoint;

use crate::convex::{cross, dot, require_finite, resolution, sides, signed_area};

/// The union of polygons that may overlap and wind either way, as valid polygons.
///
/// Vertices move by no more than the rounding of the largest coordinate. For many convex pieces,
/// [`union_convex`](crate::union_convex) is much faster.
///
/// ```
/// use geo::Area;
/// use geo_types::Rect;
///
/// let squares = [0.0, 1.0].map(|at| Rect::new((at, at), (at + 2.0, at + 2.0)).to_polygon());
/// assert_eq!(homerange_geometry::union(&squares)?.unsigned_area(), 7.0);
/// # Ok::<(), homerange_core::Error>(())
/// ```
///
/// # Errors
/// When a coordinate is not finite.
pub fn union<'a>(polygons: impl IntoIterator<Item = &'a Polygon>) -> Result<MultiPolygon> {
    let polygons: Vec<&Polygon> = polygons.into_iter().collect();
    let Some(lattice) = Lattice::around(polygons.iter().copied())? else { return Ok(MultiPolygon::empty()) };
    let mut pieces: Vec<(Coord, &Polygon)> =
        polygons.into_iter().filter_map(|p| Some((bounds(p.exterior_coords_iter())?.center(), p))).collect();
    let rings = cascade(&mut pieces, &|polygon, rings| rings.extend(lattice.rings(polygon)));
    Ok(lattice.polygons(&rings, &[], OverlayRule::Subject))
}

/// What lies in both `a` and `b`.
///
/// # Errors
/// When a coordinate is not finite.
pub fn intersection(a: &MultiPolygon, b: &MultiPolygon) -> Result<MultiPolygon> {
    combine(a, b, OverlayRule::Intersect)
}

/// What lies in `a` and not in `b`.
///
/// # Errors
/// When a coordinate is not finite.
pub fn difference(a: &MultiPolygon, b: &MultiPolygon) -> Result<MultiPolygon> {
    combine(a, b, OverlayRule::Difference)
}

fn combine(a: &MultiPolygon, b: &MultiPolygon, rule: OverlayRule) -> Result<MultiPolygon> {
    let Some(lattice) = Lattice::around(a.0.iter().chain(&b.0))? else { return Ok(MultiPolygon::empty()) };
    let [a, b] = [a, b].map(|shape| shape.iter().flat_map(|polygon| lattice.rings(polygon)).collect::<Vec<Ring>>());
    Ok(lattice.polygons(&a, &b, rule))
}

/// A ring on the lattice, with the inside on its left.
pub(crate) type Ring = Vec<IntPoint<i64>>;

/// The integer grid that the engine works on. Every node of it is an `f64`, so results that are
/// valid there are still valid when converted back.
#[derive(Clone, Copy)]
pub(crate) struct Lattice {
    step: f64,
}

impl Lattice {
    pub(crate) fn over(extent: Rect) -> Self {
        const EXPONENT_BITS: u64 = 0x7ff << 52;
        let step = resolution(extent).max(1e-100);
        Self { step: f64::from_bits(step.to_bits() & EXPONENT_BITS) }
    }

    fn around<'a>(polygons: impl Iterator<Item = &'a Polygon> + Clone) -> Result<Option<Self>> {
        let rings = polygons.flat_map(|polygon| polygon.interiors().iter().chain([polygon.exterior()]));
        let points = rings.flat_map(|ring| &ring.0);
        require_finite(points.clone())?;
        Ok(bounds(points.copied()).map(Self::over))
    }

    pub(crate) fn ring(self, ring: &[Coord], reversed: bool) -> Ring {
        let node = |value: f64| (value / self.step).round_ties_even() as i64;
        let mut ring: Ring = ring.iter().map(|p| IntPoint::new(node(p.x), node(p.y))).collect();
        if reversed {
            ring.reverse();
        }
        ring
    }

    fn rings(self, polygon: &Polygon) -> impl Iterator<Item = Ring> {
        let wound = move |ring: &LineString, sign: f64| self.ring(&ring.0, sign * signed_area(&ring.0) < 0.0);
        polygon.interiors().iter().map(move |hole| wound(hole, -1.0)).chain([wound(polygon.exterior(), 1.0)])
    }

    pub(crate) fn point(self, node: IntPoint<i64>) -> Coord {
        Coord { x: node.x as f64 * self.step, y: node.y as f64 * self.step }
    }

    /// The overlay as OGC-valid polygons, without the slivers and needles that rounded crossings leave.
    pub(crate) fn polygons(self, subject: &[Ring], clip: &[Ring], rule: OverlayRule) -> MultiPolygon {
        let solid = |ring: &Ring| {
            let ring: Vec<Coord> = ring.iter().map(|&node| self.point(node)).collect();
            let length: f64 = sides(&ring).map(|(a, b)| distance(a, b)).sum();
            let rounding = 8.0 * self.step + 4.0 * f64::EPSILON * length;
            (signed_area(&ring).abs() > rounding * length).then_some(LineString(ring))
        };
        let mut shapes = overlay(subject, clip, rule, IntOverlayOptions::ogc());
        if shapes.iter_mut().flatten().map(remove_needles).sum::<usize>() > 0 {
            shapes = overlay(&shapes.concat(), &[], OverlayRule::Subject, IntOverlayOptions::ogc());
        }
        let polygon =
            |rings: &Vec<Ring>| Some(Polygon::new(solid(&rings[0])?, rings[1..].iter().filter_map(solid).collect()));
        shapes.iter().filter_map(polygon).collect()
    }
}

/// Removes spikes and cracks no wider than rounding, which have no area but would count in the
/// perimeter, and returns how many vertices went.
fn remove_needles(ring: &mut Ring) -> usize {
    const WIDTH: f64 = 64.0;
    let is_tip = |before: IntPoint<i64>, tip: IntPoint<i64>, after: IntPoint<i64>| {
        let [a, b] = [before, after].map(|end| Coord { x: (end.x - tip.x) as f64, y: (end.y - tip.y) as f64 });
        dot(a, b) >= 0.0 && cross(a, b).powi(2) <= WIDTH * WIDTH * dot(a, a).max(dot(b, b))
    };
    let mut kept: VecDeque<IntPoint<i64>> = VecDeque::with_capacity(ring.len());
    for &node in ring.iter() {
        while kept.len() >= 2 && is_tip(kept[kept.len() - 2], kept[kept.len() - 1], node) {
            kept.pop_back();
        }
        kept.push_back(node);
    }
    // Where the ring closes.
    while let last @ 2.. = kept.len().saturating_sub(1) {
        if is_tip(kept[last - 1], kept[last], kept[0]) {
            kept.pop_back();
        } else if is_tip(kept[last], kept[0], kept[1]) {
            kept.pop_front();
        } else {
            break;
        }
    }
    let removed = ring.len() - kept.len();
    *ring = kept.into();
    removed
}

fn overlay(subject: &[Ring], clip: &[Ring], rule: OverlayRule, options: IntOverlayOptions<u128>) -> Vec<Vec<Ring>> {
    let capacity = subject.iter().chain(clip).map(Vec::len).sum();
    // Sides along one line, but for rounding, cross anew each time they are split, and at the default rate
    // six rectangles take minutes. After the first pass such crossings move to the nearest vertex,
    // which is itself within rounding of both sides.
    let solver = Solver::with_precision(Precision { start: 0, progression: 32 });
    let mut overlay = Overlay::new_custom(capacity, options, solver);
    overlay.add_source(subject, ShapeType::Subject);
    overlay.add_source(clip, ShapeType::Clip);
    overlay.overlay(rule, FillRule::Positive)
}

/// The rings of the union of pieces, each given with a point that places it.
///
/// Neighbours are merged first, so most crossings are buried before they are ever computed.
pub(crate) fn cascade<P: Send>(pieces: &mut [(Coord, P)], draw: &(impl Fn(&P, &mut Vec<Ring>) + Sync)) -> Vec<Ring> {
    const PIECES_AT_ONCE: usize = 12;
    let mut rings: Vec<Ring> = Vec::new();
    match bounds(pieces.iter().map(|piece| piece.0)).filter(|_| pieces.len() > PIECES_AT_ONCE) {
        None => pieces.iter().for_each(|piece| draw(&piece.1, &mut rings)),
        Some(extent) => {
            let along = |p: Coord| if extent.width() >= extent.height() { p.x } else { p.y };
            let middle = pieces.len() / 2;
            pieces.select_nth_unstable_by(middle, |a, b| along(a.0).total_cmp(&along(b.0)));
            let (low, high) = pieces.split_at_mut(middle);
            let (low, high) = rayon::join(|| cascade(low, draw), || cascade(high, draw));
            rings = low;
            rings.extend(high);
        }
    }
    overlay(&rings, &[], OverlayRule::Subject, IntOverlayOptions::default()).into_iter().flatten().collect()
}
