//! The union of many convex pieces, most of which are buried under the others.
//!
//! The plane is halved again and again until a cell lies inside one piece. Only pieces that add
//! to the remaining cells can shape the outline, so only they are overlaid. Their union has false
//! holes where the buried pieces were; those lie wholly in covered cells, and are dropped.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use geo::Intersects;
use geo_types::{Coord, MultiPolygon, Rect};
use homerange_core::Result;
use homerange_core::internal::overlay::{Lattice, cascade};
use homerange_core::internal::planar::{
    corners, cross, require_finite, resolution, sides, signed_area,
};
use homerange_core::toolkit::{bounds, checkpoint};
use rayon::prelude::*;

use crate::convex::{boxes_meet, clip, halves, padded};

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
    rings
        .iter()
        .try_for_each(|ring| require_finite(ring.as_ref()))?;
    let pieces: Vec<Piece> = rings
        .par_iter()
        .filter_map(|ring| Piece::new(ring.as_ref()))
        .collect();
    let Some(extent) = bounds(
        pieces
            .iter()
            .flat_map(|piece| [piece.bounds.min(), piece.bounds.max()]),
    ) else {
        return Ok(MultiPolygon::empty());
    };
    let survey = Survey {
        pieces: &pieces,
        margin: 1024.0 * resolution(extent),
    };
    let root = padded(extent, 2.0 * survey.margin);
    let cells = survey.cell(root, &(0..pieces.len() as u32).collect::<Vec<u32>>());

    let lattice = Lattice::over(extent);
    let mut exposed: Vec<(Coord, &Piece)> = pieces
        .iter()
        .filter(|piece| piece.exposed.load(Relaxed))
        .map(|piece| (piece.bounds.center(), piece))
        .collect();
    let mut outline = cascade(&mut exposed, &|piece, rings| {
        rings.push(lattice.ring(piece.ring, piece.clockwise))
    });
    outline.retain(|ring| !cells.covers(root, lattice.point(ring[0])));
    Ok(lattice.polygons(&outline))
}

struct Piece<'a> {
    ring: &'a [Coord],
    bounds: Rect,
    clockwise: bool,
    /// Cells smaller than this would bury little more of the piece.
    finest_cell: f64,
    exposed: AtomicBool,
}

type Side = (Coord, Coord);

/// Whether a cell lies wholly inside, or wholly outside, a side or a piece.
struct Beside {
    inside: bool,
    outside: bool,
}

impl<'a> Piece<'a> {
    fn new(ring: &'a [Coord]) -> Option<Self> {
        let (bounds, area) = (bounds(ring.iter().copied())?, signed_area(ring));
        let length = bounds.width().max(bounds.height());
        let finest_cell = (area.abs() / length / 3.0).max(length / 32.0);
        (area != 0.0).then(|| Self {
            ring,
            bounds,
            clockwise: area < 0.0,
            finest_cell,
            exposed: false.into(),
        })
    }

    /// Each side with the inside on its left, and where a cell lies beside it.
    fn sides_beside(&self, cell: Rect) -> impl Iterator<Item = (Side, Beside)> {
        let (centre, half_width, half_height) =
            (cell.center(), cell.width() / 2.0, cell.height() / 2.0);
        sides(self.ring).map(move |(a, b)| {
            let (a, b) = if self.clockwise { (b, a) } else { (a, b) };
            let depth = cross(b - a, centre - a);
            let spread = (b.x - a.x).abs() * half_height + (b.y - a.y).abs() * half_width;
            (
                (a, b),
                Beside {
                    inside: depth >= spread,
                    outside: depth < -spread,
                },
            )
        })
    }

    fn beside(&self, cell: Rect) -> Beside {
        self.sides_beside(cell).fold(
            Beside {
                inside: true,
                outside: false,
            },
            |all, (_, one)| Beside {
                inside: all.inside & one.inside,
                outside: all.outside | one.outside,
            },
        )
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
        checkpoint();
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
            let beside = if small {
                Beside {
                    inside: false,
                    outside: false,
                }
            } else {
                piece.beside(wide)
            };
            if beside.inside {
                return Cell::Covered;
            } else if !beside.outside {
                touching.push(index);
                worth_halving |= size > piece.finest_cell;
            }
        }
        if !worth_halving || touching.len() < 3 || size < 16.0 * self.margin {
            self.expose(wide, &touching);
            return Cell::Open;
        }
        let [low, high] = halves(rect, 0.5);
        let (low, high) = (|| self.cell(low, &touching), || self.cell(high, &touching));
        match if touching.len() > 256 {
            rayon::join(low, high)
        } else {
            (low(), high())
        } {
            (Cell::Covered, Cell::Covered) => Cell::Covered,
            (low, high) => Cell::Halved(Box::new([low, high])),
        }
    }

    /// Marks the pieces that add to a cell. Along an outline many share the same sides, and one of
    /// them is enough.
    fn expose(&self, cell: Rect, touching: &[u32]) {
        const RIVALS: usize = 6;
        let (mut crossing, mut vertices): (Vec<Side>, Vec<Coord>) = Default::default();
        let (mut shape, mut spare): (Vec<Coord>, Vec<Coord>) = Default::default();
        let mut parts: Vec<Part> = Vec::with_capacity(touching.len());
        for piece in touching.iter().map(|&index| &self.pieces[index as usize]) {
            let (first_side, first_vertex) = (crossing.len(), vertices.len());
            crossing.extend(
                piece
                    .sides_beside(cell)
                    .filter(|(_, beside)| !beside.inside)
                    .map(|(side, _)| side),
            );
            shape.clear();
            shape.extend(corners(cell));
            for &(a, b) in &crossing[first_side..] {
                clip(&shape, |p| cross(b - a, p - a), &mut spare);
                std::mem::swap(&mut shape, &mut spare);
            }
            vertices.extend(&shape);
            let (sides, vertices) = (first_side..crossing.len(), first_vertex..vertices.len());
            parts.push(Part {
                piece,
                area: signed_area(&shape),
                sides,
                vertices,
            });
        }
        parts.sort_by(|a, b| b.area.total_cmp(&a.area));
        let within = |part: &Part, other: &Part| {
            crossing[other.sides.clone()].iter().all(|side @ &(a, b)| {
                crossing[part.sides.clone()].contains(side)
                    || vertices[part.vertices.clone()]
                        .iter()
                        .all(|&p| cross(b - a, p - a) >= 0.0)
            })
        };
        let mut kept: Vec<&Part> = Vec::new();
        for part in &parts {
            if !kept.iter().take(RIVALS).any(|other| within(part, other)) {
                part.piece.exposed.store(true, Relaxed);
                kept.push(part);
            }
        }
    }
}

/// What a piece has of a cell.
struct Part<'a> {
    piece: &'a Piece<'a>,
    area: f64,
    /// The piece's sides that cross the cell.
    sides: Range<usize>,
    vertices: Range<usize>,
}
