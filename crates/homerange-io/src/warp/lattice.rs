//! Valid polygons from rings that may cross, through i_overlay's 64-bit engine.

use geo_types::{Coord, LineString, MultiPolygon, Polygon};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::Solver;
use i_overlay::i_float::int::point::IntPoint;

use crate::Crs;

/// A ring with the inside on its left.
pub(super) type Ring = Vec<Coord>;

/// A grid of a few micrometres. Its step is a power of two, so what is valid on it is valid as floats.
#[derive(Clone, Copy)]
pub(super) struct Lattice {
    nodes_per_unit: f64,
}

impl Lattice {
    pub(super) const METRES: Self = Self { nodes_per_unit: (1_u64 << 20) as f64 };
    pub(super) const DEGREES: Self = Self { nodes_per_unit: (1_u64 << 36) as f64 };

    pub(super) fn of(crs: &Crs) -> Self {
        if crs.is_geographic() { Self::DEGREES } else { Self::METRES }
    }

    fn node(self, value: f64) -> i64 {
        const LARGEST: f64 = (1_u64 << 59) as f64;
        (value * self.nodes_per_unit).round().clamp(-LARGEST, LARGEST) as i64
    }

    /// What the rings enclose.
    pub(super) fn union(self, rings: &[Ring]) -> MultiPolygon {
        let mut overlay = overlay();
        for ring in rings {
            overlay
                .add_path_iter(ring.iter().map(|p| IntPoint::new(self.node(p.x), self.node(p.y))), ShapeType::Subject);
        }
        self.extract(overlay, OverlayRule::Subject)
    }

    /// What the rings enclose within a window, on a map that repeats every `period`.
    pub(super) fn wrap(self, rings: &[Ring], period: f64, min: (f64, f64), max: (f64, f64)) -> MultiPolygon {
        let mut overlay = overlay();
        for ring in rings {
            let Some(extent) = homerange_core::toolkit::bounds(ring.iter().copied()) else { continue };
            let (first, last) =
                (((min.0 - extent.max().x) / period).ceil(), ((max.0 - extent.min().x) / period).floor());
            let in_view = extent.min().y < max.1 && extent.max().y > min.1;
            for turns in (-3..=3).filter(|&turns| in_view && (first..=last).contains(&(turns as f64))) {
                let shift = turns * self.node(period);
                overlay.add_path_iter(
                    ring.iter().map(|p| IntPoint::new(self.node(p.x) + shift, self.node(p.y))),
                    ShapeType::Subject,
                );
            }
        }
        let window = [min, (max.0, min.1), max, (min.0, max.1)].map(|(x, y)| IntPoint::new(self.node(x), self.node(y)));
        overlay.add_contour(&window, ShapeType::Clip);
        self.extract(overlay, OverlayRule::Intersect)
    }

    fn extract(self, mut overlay: Overlay<i64>, rule: OverlayRule) -> MultiPolygon {
        let ring = |nodes: &Vec<IntPoint<i64>>| -> LineString {
            nodes.iter().map(|node| Coord { x: node.x as f64, y: node.y as f64 } / self.nodes_per_unit).collect()
        };
        let shapes = overlay.overlay(rule, FillRule::NonZero);
        shapes
            .iter()
            .filter_map(|shape| shape.split_first())
            .map(|(outer, holes)| Polygon::new(ring(outer), holes.iter().map(ring).collect()))
            .collect()
    }
}

fn overlay() -> Overlay<i64> {
    // Points along an edge that is straight here keep it in place when a GIS projects it again.
    let options = IntOverlayOptions {
        preserve_input_collinear: true,
        preserve_output_collinear: true,
        ogc: true,
        ..Default::default()
    };
    Overlay::new_custom(0, options, Solver::default())
}
