//! Planar geometry for home ranges, on [`geo_types`].

mod convex;
mod convex_union;
mod delaunay;
mod overlay;
mod region;
mod voronoi;

pub use convex::{convex_hull, span};
pub use convex_union::union_convex;
pub use delaunay::Triangulation;
pub use overlay::{difference, intersection, union};
pub use region::Region;
pub use voronoi::{CutCell, Voronoi};
