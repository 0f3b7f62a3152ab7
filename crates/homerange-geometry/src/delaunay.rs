//! The Delaunay triangulation, with spade kept behind it.

use std::sync::Arc;

use geo_types::{Coord, Triangle};
use homerange_core::toolkit::{self, Sites, require_area};
use homerange_core::{Error, Result, Track};
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation as _};

use crate::convex::{cross, dot, require_finite};

/// In place of a triangle's index, beyond the convex hull.
pub(crate) const OUTSIDE: u32 = u32::MAX;

/// The Delaunay triangulation of the distinct positions among some points. O(n log n).
///
/// ```
/// use geo_types::Coord;
/// use homerange_geometry::Triangulation;
///
/// let points = [(0.0, 0.0), (4.0, 0.0), (2.0, 1.0), (2.0, 1.0), (2.0, 4.0)].map(Coord::from);
/// let triangulation = Triangulation::new(&points)?;
/// assert_eq!((triangulation.vertices().len(), triangulation.triangles().len()), (4, 3));
/// # Ok::<(), homerange_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Triangulation {
    sites: Arc<Sites>,
    /// Each triangle's vertices, counter-clockwise.
    pub(crate) corners: Vec<[u32; 3]>,
    /// The triangle across the side from corner i to corner i + 1.
    pub(crate) across: Vec<[u32; 3]>,
}

struct Vertex(Point2<f64>, u32);

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.0
    }
}

impl Triangulation {
    /// Triangulates points. The result does not depend on their order.
    ///
    /// # Errors
    /// When a point is not finite, or the points enclose no area.
    pub fn new(points: &[Coord]) -> Result<Self> {
        require_finite(points)?;
        Self::of_sites(Arc::new(Sites::new(points)))
    }

    /// The triangulation of a track, computed once for it.
    ///
    /// # Errors
    /// When the fixes enclose no area.
    pub fn of(track: &Track) -> Result<Arc<Self>> {
        (*toolkit::shared(track, 0, || Self::of_sites(Sites::of(track)).map(Arc::new))).clone()
    }

    fn of_sites(sites: Arc<Sites>) -> Result<Self> {
        // spade takes quadratic time to find that points are collinear.
        require_area(sites.points())?;
        let vertex = |(p, index): (&Coord, u32)| Vertex(spade::mitigate_underflow(Point2::new(p.x, p.y)), index);
        let mesh = DelaunayTriangulation::<Vertex>::bulk_load(sites.points().iter().zip(0..).map(vertex).collect())
            .map_err(|cause| Error::unsuitable(format!("cannot triangulate: {cause}"), "check the coordinates"))?;
        // spade numbers the outer face 0, which wraps round to OUTSIDE.
        let (corners, across) = mesh
            .inner_faces()
            .map(|face| {
                let edges = face.adjacent_edges();
                (edges.map(|e| e.from().data().1), edges.map(|e| (e.rev().face().index() as u32).wrapping_sub(1)))
            })
            .unzip();
        Ok(Self { sites, corners, across })
    }

    /// The distinct positions, sorted by x then y.
    pub fn vertices(&self) -> &[Coord] {
        self.sites.points()
    }

    /// The triangles, counter-clockwise.
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = Triangle> + Clone {
        self.corners.iter().map(|corners| {
            let [a, b, c] = corners.map(|vertex| self.vertices()[vertex as usize]);
            Triangle::unchecked_winding(a, b, c)
        })
    }
}

/// The centre of the circle through the origin, `a` and `b`.
#[inline]
pub(crate) fn circumcentre(a: Coord, b: Coord) -> Coord {
    let (aa, bb) = (dot(a, a), dot(b, b));
    Coord { x: b.y * aa - a.y * bb, y: a.x * bb - b.x * aa } / (2.0 * cross(a, b))
}
