//! The union of many convex pieces, most of which are buried under the others.
//!
//! The plane is halved again and again until a cell lies inside one piece. Only pieces that reach
//! the remaining cells can touch the outline, so only they are overlaid. Their union has false
//! holes where the buried pieces were; those lie wholly in covered cells, and are dropped.

use geo::Intersects;
use geo_types::{Coord, MultiPolygon, Rect};
use homerange_core::Result;
use homerange_core::toolkit::bounds;
use i_overlay::core::overlay_rule::OverlayRule;
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::convex::{boxes_meet, halves, padded, require_finite, resolution, sides, signed_area};
use crate::overlay::{Lattice, cascade};

/// The union of convex rings, open or closed and wound either way, as valid polygons.
///
/// The time is about linear in the number of pieces, and only those near the outline cost much.
/// Rings without area are ignored. A ring that is not convex gives an unspecified shape: use
/// [`union`](crate::union) for those.
///
/// ```
/// use geo::Area;
/// use geo_types::Coord;
///
/// let square = |x: f64| [(x, 0.0), (x + 2.0, 0.0), (x + 2.0, 2.0), (x, 2.0)].map(Coord::from);
/// let row = homerange_geometry::union_convex(&[square(0.0), square(1.0), square(2.0)])?;
/// assert_eq!(row.unsigned_area(), 8.0);
/// # Ok::<(), homerange_core::Error>(())
/// ```
///
/// # Errors
/// When a coordinate is not finite.
pub fn union_convex(rings: &[impl AsRef<[Coord]> + Sync]) -> Result<MultiPolygon> {
    rings.iter().try_for_each(|ring| require_finite(ring.as_ref()))?;
    let pieces: Vec<Piece> = rings.par_iter().filter_map(|ring| Piece::new(ring.as_ref())).collect();
    let Some(extent) = bounds(pieces.iter().flat_map(|piece| [piece.bounds.min(), piece.bounds.max()])) else {
        return Ok(MultiPolygon::empty());
    };
    let survey = Survey { pieces: &pieces, margin: 1024.0 * resolution(extent) };
    let root = padded(extent, 2.0 * survey.margin);
    let cells = survey.cell(root, &(0..pieces.len() as u32).collect::<Vec<u32>>());

    let lattice = Lattice::over(extent);
    let mut exposed: Vec<(Coord, &Piece)> =
        pieces.iter().filter(|piece| piece.exposed.load(Relaxed)).map(|piece| (piece.bounds.center(), piece)).collect();
    let mut outline = cascade(&mut exposed, &|piece, rings| rings.push(lattice.ring(piece.ring, piece.winding < 0.0)));
    outline.retain(|ring| !cells.covers(root, lattice.point(ring[0])));
    Ok(lattice.polygons(&outline, &[], OverlayRule::Subject))
}

struct Piece<'a> {
    ring: &'a [Coord],
    bounds: Rect,
    /// 1 for a counter-clockwise ring, -1 for a clockwise one.
    winding: f64,
    /// Cells smaller than this would bury little more of the piece.
    finest_cell: f64,
    exposed: AtomicBool,
}

#[derive(PartialEq)]
enum Reach {
    Misses,
    Touches,
    Covers,
}

impl<'a> Piece<'a> {
    fn new(ring: &'a [Coord]) -> Option<Self> {
        let (bounds, area) = (bounds(ring.iter().copied())?, signed_area(ring));
        let length = bounds.width().max(bounds.height());
        let finest_cell = (area.abs() / length / 3.0).max(length / 32.0);
        (area != 0.0).then(|| Self { ring, bounds, winding: area.signum(), finest_cell, exposed: false.into() })
    }

    fn reach(&self, cell: Rect) -> Reach {
        let (centre, half_width, half_height) = (cell.center(), cell.width() / 2.0, cell.height() / 2.0);
        let (mut misses, mut covers) = (false, true);
        for (a, b) in sides(self.ring) {
            let side = b - a;
            let depth = self.winding * (side.x * (centre.y - a.y) - side.y * (centre.x - a.x));
            let spread = side.x.abs() * half_height + side.y.abs() * half_width;
            misses |= depth < -spread;
            covers &= depth >= spread;
        }
        if covers {
            Reach::Covers
        } else if misses {
            Reach::Misses
        } else {
            Reach::Touches
        }
    }
}

enum Cell {
    Covered,
    Open,
    Halved(Box<[Cell; 2]>),
}

impl Cell {
    fn covers(&self, rect: Rect, point: Coord) -> bool {
        match self {
            Self::Covered => true,
            Self::Open => false,
            Self::Halved(cells) => {
                let rects = halves(rect, 0.5);
                let half = usize::from(!rects[0].intersects(&point));
                cells[half].covers(rects[half], point)
            }
        }
    }
}

struct Survey<'a> {
    pieces: &'a [Piece<'a>],
    /// Cells are tested with this much to spare, so rounding never moves a ring into or out of one.
    margin: f64,
}

impl Survey<'_> {
    /// Sorts out a cell, given the pieces that may reach it, and marks those left exposed.
    fn cell(&self, rect: Rect, nearby: &[u32]) -> Cell {
        let wide = padded(rect, self.margin);
        let size = rect.width().max(rect.height());
        let mut touching: Vec<u32> = Vec::with_capacity(nearby.len());
        let mut worth_halving = false;
        for &index in nearby {
            let piece = &self.pieces[index as usize];
            if !boxes_meet(piece.bounds, wide) {
                continue;
            }
            // Of a piece much smaller than the cell, the box tells enough.
            let small = piece.bounds.width().max(piece.bounds.height()) < 1.5 * size;
            match if small { Reach::Touches } else { piece.reach(wide) } {
                Reach::Covers => return Cell::Covered,
                Reach::Misses => {}
                Reach::Touches => {
                    touching.push(index);
                    worth_halving |= size > piece.finest_cell;
                }
            }
        }
        if !worth_halving || touching.len() < 3 || size < 16.0 * self.margin {
            touching.iter().for_each(|&index| self.pieces[index as usize].exposed.store(true, Relaxed));
            return Cell::Open;
        }
        let [low, high] = halves(rect, 0.5);
        let (low, high) = (|| self.cell(low, &touching), || self.cell(high, &touching));
        match if touching.len() > 256 { rayon::join(low, high) } else { (low(), high()) } {
            (Cell::Covered, Cell::Covered) => Cell::Covered,
            (low, high) => Cell::Halved(Box::new([low, high])),
        }
    }
}
