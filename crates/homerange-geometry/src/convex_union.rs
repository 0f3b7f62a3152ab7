//! The union of many convex pieces, most of which are buried under the others.
//!
//! The plane is halved again and again until a cell lies inside one piece. Only pieces that add
//! to the remaining cells can shape the outline, so only they are overlaid. Their union has false
//! holes where the buried pieces were; those lie wholly in covered cells, and are dropped.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use geo::Intersects;
use geo_types::{Coord, MultiPolygon, Rect};
use homerange_core::internal::overlay::{Lattice, cascade};
use homerange_core::internal::planar::{corners, cross, require_finite, resolution, signed_area};
use homerange_core::toolkit::{bounds, checkpoint};
use homerange_core::{Error, Result};
use rayon::prelude::*;

use crate::convex::{clip, halves, padded};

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
    union_of(rings.par_iter().map(AsRef::as_ref), &|&point| point)
}

/// As [`union_convex`], of rings whose vertices are indices into `points`. Where rings share their
/// vertices, that takes a quarter of the memory.
///
/// ```
/// use geo::Area;
/// use geo_types::Coord;
///
/// let points = [(0.0, 0.0), (2.0, 0.0), (2.0, 2.0), (0.0, 2.0)].map(Coord::from);
/// let both = homerange_geometry::union_convex_indexed(&points, &[[0, 1, 2], [0, 1, 3]])?;
/// assert_eq!(both.unsigned_area(), 3.0);
/// # Ok::<(), homerange_core::Error>(())
/// ```
///
/// # Errors
/// When a coordinate is not finite, or an index is past the last point.
pub fn union_convex_indexed(
    points: &[Coord],
    rings: &[impl AsRef<[u32]> + Sync],
) -> Result<MultiPolygon> {
    require_finite(points)?;
    let rings = rings.par_iter().with_min_len(1024).map(AsRef::as_ref);
    let greatest = rings.clone().filter_map(|ring| ring.iter().copied().max());
    if let Some(index) = greatest.max().filter(|&i| i as usize >= points.len()) {
        let expected = format!("below the number of points, {}", points.len());
        return Err(Error::invalid_parameter("an index", index, expected));
    }
    union_of(rings, &|&index| points[index as usize])
}

/// `place` gives the position of a ring's vertex.
fn union_of<'a, V: Sync + 'a>(
    rings: impl IndexedParallelIterator<Item = &'a [V]>,
    place: &(impl Fn(&V) -> Coord + Sync),
) -> Result<MultiPolygon> {
    let mut pieces: Vec<Piece<V>> = rings
        .map_init(Vec::new, |points, ring| {
            points.clear();
            points.extend(ring.iter().map(place));
            Piece::new(ring, points)
        })
        .collect();
    pieces.retain(|piece| piece.has_area);
    let Some(extent) = bounds(
        pieces
            .iter()
            .flat_map(|piece| [piece.bounds.min(), piece.bounds.max()]),
    ) else {
        return Ok(MultiPolygon::empty());
    };
    let survey = Survey {
        pieces: &pieces,
        place,
        longest: pieces.iter().map(|piece| piece.length).fold(0.0, f64::max),
        margin: 1024.0 * resolution(extent),
    };
    let root = padded(extent, 2.0 * survey.margin);
    let cells = survey.cell(root, (0..pieces.len() as u32).collect());

    let lattice = Lattice::over(extent);
    let mut exposed: Vec<(Coord, &Piece<V>)> = pieces
        .iter()
        .filter(|piece| piece.exposed.load(Relaxed))
        .map(|piece| (piece.bounds.center(), piece))
        .collect();
    let mut outline = cascade(&mut exposed, &|piece, rings| {
        let points: Vec<Coord> = piece.ring.iter().map(place).collect();
        rings.push(lattice.ring(&points, piece.clockwise))
    });
    outline.retain(|ring| !cells.covers(root, lattice.point(ring[0])));
    Ok(lattice.polygons(&outline))
}

struct Piece<'a, V> {
    ring: &'a [V],
    bounds: Rect,
    /// The longer side of its box.
    length: f64,
    has_area: bool,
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

impl<'a, V> Piece<'a, V> {
    fn new(ring: &'a [V], points: &[Coord]) -> Self {
        let bounds =
            bounds(points.iter().copied()).unwrap_or(Rect::new(Coord::zero(), Coord::zero()));
        let (area, length) = (signed_area(points), bounds.width().max(bounds.height()));
        Self {
            ring,
            bounds,
            length,
            has_area: area != 0.0,
            clockwise: area < 0.0,
            finest_cell: (area.abs() / length / 3.0).max(length / 32.0),
            exposed: false.into(),
        }
    }

    /// By how much its box reaches beyond a cell on the nearest side; negative if it falls short.
    fn overhang(&self, cell: Rect) -> f64 {
        let (low, high) = (
            cell.min() - self.bounds.min(),
            self.bounds.max() - cell.max(),
        );
        let lesser = |a: f64, b: f64| if a < b { a } else { b };
        lesser(lesser(low.x, low.y), lesser(high.x, high.y))
    }
}

/// What a look at the pieces around a cell shows.
enum Sifted {
    /// One of them covers it.
    Covered,
    /// Smaller cells would bury more of some piece; or they would not.
    Coarse,
    Fine,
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

struct Survey<'a, V, P> {
    pieces: &'a [Piece<'a, V>],
    place: &'a P,
    /// The greatest length of a piece.
    longest: f64,
    /// Cells are tested with this much to spare, so rounding never moves a ring into or out of one.
    margin: f64,
}

impl<V: Sync, P: Fn(&V) -> Coord + Sync> Survey<'_, V, P> {
    /// Each side of a piece with the inside on its left, and where a cell lies beside it.
    fn sides_beside(&self, piece: &Piece<V>, cell: Rect) -> impl Iterator<Item = (Side, Beside)> {
        let (centre, half_width, half_height) =
            (cell.center(), cell.width() / 2.0, cell.height() / 2.0);
        let mut previous = piece.ring.last().map(self.place).unwrap_or_default();
        piece.ring.iter().map(self.place).map(move |b| {
            let a = std::mem::replace(&mut previous, b);
            let (a, b) = if piece.clockwise { (b, a) } else { (a, b) };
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

    fn beside(&self, piece: &Piece<V>, cell: Rect) -> Beside {
        self.sides_beside(piece, cell).fold(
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

    /// Sorts out a cell, given the pieces whose boxes reach it, and marks those left exposed.
    fn cell(&self, rect: Rect, mut nearby: Vec<u32>) -> Cell {
        checkpoint();
        let wide = padded(rect, self.margin);
        let size = rect.width().max(rect.height());
        let worth_halving = size > self.longest
            || match self.sift(wide, size, &mut nearby) {
                Sifted::Covered => return Cell::Covered,
                Sifted::Coarse => true,
                Sifted::Fine => false,
            };
        if !worth_halving || nearby.len() < 3 || size < 16.0 * self.margin {
            self.expose(wide, &nearby);
            return Cell::Open;
        }
        let [low, high] = halves(rect, 0.5);
        let is_large = nearby.len() > 256;
        let [in_low, in_high] = self.deal(
            nearby,
            padded(low, self.margin).max(),
            padded(high, self.margin).min(),
        );
        let (low, high) = (|| self.cell(low, in_low), || self.cell(high, in_high));
        match if is_large {
            rayon::join(low, high)
        } else {
            (low(), high())
        } {
            (Cell::Covered, Cell::Covered) => Cell::Covered,
            (low, high) => Cell::Halved(Box::new([low, high])),
        }
    }

    /// The pieces whose boxes reach the low half of their cell, and those that reach the high half.
    fn deal(&self, mut low: Vec<u32>, low_end: Coord, high_start: Coord) -> [Vec<u32>; 2] {
        let (mut high, mut counts) = (vec![0; low.len()], [0; 2]);
        for place in 0..low.len() {
            // Writing to both lists and counting in some avoids a branch that cannot be predicted.
            let index = low[place];
            let bounds = self.pieces[index as usize].bounds;
            (low[counts[0]], high[counts[1]]) = (index, index);
            let (min, max) = (bounds.min(), bounds.max());
            counts[0] += usize::from((min.x <= low_end.x) & (min.y <= low_end.y));
            counts[1] += usize::from((max.x >= high_start.x) & (max.y >= high_start.y));
        }
        low.truncate(counts[0]);
        high.truncate(counts[1]);
        [low, high]
    }

    /// Drops pieces that miss a cell though their boxes do not.
    fn sift(&self, cell: Rect, size: f64, nearby: &mut Vec<u32>) -> Sifted {
        let (mut likeliest, mut longest) = ((0.0, None), 0.0);
        for piece in nearby.iter().map(|&index| &self.pieces[index as usize]) {
            longest = if piece.length > longest {
                piece.length
            } else {
                longest
            };
            if piece.length > size && piece.overhang(cell) > likeliest.0 {
                likeliest = (piece.overhang(cell), Some(piece));
            }
        }
        if likeliest
            .1
            .is_some_and(|piece| self.beside(piece, cell).inside)
        {
            return Sifted::Covered;
        }
        // Of a piece not much larger than the cell, the box tells enough.
        let is_small = |length: f64| length < 3.0 * size;
        if is_small(longest) {
            return Sifted::Coarse;
        }
        let (mut is_covered, mut is_coarse) = (false, false);
        nearby.retain(|&index| {
            let piece = &self.pieces[index as usize];
            if is_covered || is_small(piece.length) {
                is_coarse = true;
                return true;
            }
            let beside = self.beside(piece, cell);
            is_covered = beside.inside;
            is_coarse |= !beside.outside && size > piece.finest_cell;
            !beside.outside
        });
        match (is_covered, is_coarse) {
            (true, _) => Sifted::Covered,
            (false, true) => Sifted::Coarse,
            (false, false) => Sifted::Fine,
        }
    }

    /// Marks the pieces that add to a cell. Along an outline many share the same sides, and one of
    /// them is enough.
    fn expose(&self, cell: Rect, touching: &[u32]) {
        const RIVALS: usize = 6;
        let (mut crossing, mut vertices): (Vec<Side>, Vec<Coord>) = Default::default();
        let (mut shape, mut spare): (Vec<Coord>, Vec<Coord>) = Default::default();
        let mut parts: Vec<Part<V>> = Vec::with_capacity(touching.len());
        for piece in touching.iter().map(|&index| &self.pieces[index as usize]) {
            let (first_side, first_vertex) = (crossing.len(), vertices.len());
            crossing.extend(
                self.sides_beside(piece, cell)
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
        let within = |part: &Part<V>, other: &Part<V>| {
            crossing[other.sides.clone()].iter().all(|side @ &(a, b)| {
                crossing[part.sides.clone()].contains(side)
                    || vertices[part.vertices.clone()]
                        .iter()
                        .all(|&p| cross(b - a, p - a) >= 0.0)
            })
        };
        let mut kept: Vec<&Part<V>> = Vec::new();
        for part in &parts {
            if !kept.iter().take(RIVALS).any(|other| within(part, other)) {
                part.piece.exposed.store(true, Relaxed);
                kept.push(part);
            }
        }
    }
}

/// What a piece has of a cell.
struct Part<'a, V> {
    piece: &'a Piece<'a, V>,
    area: f64,
    /// The piece's sides that cross the cell.
    sides: Range<usize>,
    vertices: Range<usize>,
}
