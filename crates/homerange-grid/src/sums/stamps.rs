//! The inner loop of binning. A stamp is a Gaussian sampled at the nodes around its centre, which
//! is added to the tiles.

use std::hint::black_box;
use std::ops::Range;

use geo_types::Coord;
use multiversion::multiversion;

use crate::grid::{Key, Map, SIDE, Tile, Tiles, cell_at};
use crate::kernel::{Kernel, NARROWEST};
use crate::numeric::Lanes;

/// The least variance that a kernel is binned with, in cells². Any narrower, and its mass and
/// centre would depend on where it falls between nodes.
pub(super) const BIN_VARIANCE: f64 = 0.55;

/// The variance of the cubic B-spline that the sum is read through, in cells².
pub(super) const SPLINE_VARIANCE: f64 = 1.0 / 3.0;

/// Stamps end at this many standard deviations. About four millionths of the mass lie beyond.
pub(super) const REACH: f64 = 5.0;

/// A stamp of up to this variance fits in a square of `SMALL` nodes.
const SMALL_VARIANCE: f64 = 0.8;
const SMALL: usize = SIDE / 2;
/// A small stamp starts this many nodes before the node just below its centre.
const SMALL_BEFORE: i64 = SMALL as i64 / 2 - 1;

/// A stamp of up to this variance spans no more nodes than a tile, and so lies in four.
const MEDIUM_VARIANCE: f64 = 2.5;

/// A tile with room to its north and east for the small stamps that start in it.
type Padded = [[f32; SIDE + SMALL]; SIDE + SMALL];

/// A Gaussian of height 1, from minus its logarithm. It ends at [`REACH`].
#[inline(always)]
pub(super) fn gaussian(exponent: Lanes) -> Lanes {
    const END: f32 = (REACH * REACH / 2.0) as f32;
    exponent.min(END).exp_neg().zip(
        exponent,
        |value, exponent| if exponent < END { value } else { 0.0 },
    )
}

/// What is left of a kernel once its level's blur is taken out, in the cells of that level.
#[derive(Clone, Copy)]
pub(super) struct Stamp {
    pub(super) level: i32,
    pub(super) centre: Coord,
    variance: f64,
    rate: f32,
    pub(super) height: f32,
}

impl Stamp {
    #[inline(always)]
    pub(super) fn new(kernel: &Kernel) -> Self {
        let level = kernel.level();
        let variance =
            (kernel.variance * cell_at(-2 * level) - NARROWEST * NARROWEST).max(0.0) + BIN_VARIANCE;
        let rate = 0.5 / variance as f32;
        let height = kernel.weight as f32 * rate * std::f32::consts::FRAC_1_PI;
        Self {
            level,
            centre: kernel.centre * cell_at(-level),
            variance,
            rate,
            height,
        }
    }

    /// The first node of a small stamp, and its weights' exponents: eight along x, then eight
    /// along y.
    #[inline(always)]
    fn small(&self) -> (i64, i64, Lanes) {
        const NODES: Lanes = {
            let mut nodes = [0.0; Lanes::COUNT];
            let mut i = 0;
            while i < Lanes::COUNT {
                nodes[i] = ((i % SMALL) as i64 - SMALL_BEFORE) as f32;
                i += 1;
            }
            Lanes(nodes)
        };
        let x = self.centre.x.floor();
        let y = self.centre.y.floor();
        let mut centre = Lanes::from((self.centre.x - x) as f32);
        centre.0[SMALL..].fill((self.centre.y - y) as f32);
        (
            x as i64 - SMALL_BEFORE,
            y as i64 - SMALL_BEFORE,
            (NODES - centre).squared() * self.rate,
        )
    }

    /// The first and last node that it reaches along an axis, given its centre there.
    #[inline(always)]
    pub(super) fn nodes(&self, centre: f64) -> (i64, i64) {
        if self.variance > SMALL_VARIANCE {
            let reach = REACH * self.variance.sqrt();
            (
                (centre - reach).ceil() as i64,
                (centre + reach).floor() as i64,
            )
        } else {
            let first = centre.floor() as i64 - SMALL_BEFORE;
            (first, first + SMALL as i64 - 1)
        }
    }

    /// Its weights at the nodes of one tile along an axis, given its centre there.
    #[inline(always)]
    pub(super) fn weights(&self, centre: f64, tile: i64) -> Lanes {
        let offsets = Lanes::INDICES - (centre - (tile * SIDE as i64) as f64) as f32;
        gaussian(offsets.squared() * self.rate)
    }

    /// What there is to add of a stamp of at most [`MEDIUM_VARIANCE`].
    #[inline(always)]
    fn medium(&self) -> Medium {
        let Coord { x, y } = self.centre;
        let rows = self.nodes(self.centre.y);
        let first = Key::of_node(self.level, self.nodes(x).0, rows.0);
        Medium {
            across: [
                black_box(self.weights(x, first.x) * self.height),
                black_box(self.weights(x, first.x + 1) * self.height),
            ],
            up: [
                black_box(self.weights(y, first.y)),
                black_box(self.weights(y, first.y + 1)),
            ],
            first,
            rows,
        }
    }

    /// Adds a stamp of any size. `columns` is room for its weights along x: none is over four tiles
    /// wide.
    #[inline(always)]
    fn add_to(&self, list: &mut TileList, columns: &mut [Lanes; 4]) {
        let level = self.level;
        let centre = self.centre;
        let (west, east) = self.nodes(centre.x);
        let (south, north) = self.nodes(centre.y);
        let first = Key::of_node(level, west, south);
        let last = Key::of_node(level, east, north);
        let columns = &mut columns[..(last.x - first.x) as usize + 1];
        for (x, across) in (first.x..).zip(columns.iter_mut()) {
            *black_box(across) = self.weights(centre.x, x) * self.height;
        }
        for y in first.y..last.y + 1 {
            let up = self.weights(centre.y, y);
            let rows = within_tile((south, north), y);
            for (x, &across) in (first.x..).zip(columns.iter()) {
                let tile = list.place_of(Key { level, x, y });
                for (row, &up) in list.tiles[tile].0[rows.clone()]
                    .iter_mut()
                    .zip(&up.0[rows.clone()])
                {
                    let row = black_box(row);
                    *row = (Lanes(*row) + across * up).0;
                }
            }
        }
    }
}

/// A stamp that lies in two tiles by two, with its weights in each.
struct Medium {
    across: [Lanes; 2],
    up: [Lanes; 2],
    first: Key,
    rows: (i64, i64),
}

impl Medium {
    #[inline(always)]
    fn add_to(&self, list: &mut TileList) {
        let [left, right] = self.across;
        let halves = list.four_from(self.first).into_iter().zip(&self.up);
        for (y, (pair, up)) in (self.first.y..).zip(halves) {
            let Ok([west, east]) = list.tiles.get_disjoint_mut(pair) else {
                unreachable!("each tile has a place of its own");
            };
            for row in within_tile(self.rows, y) {
                let row = black_box(row) % SIDE;
                west.0[row] = (Lanes(west.0[row]) + left * up.0[row]).0;
                east.0[row] = (Lanes(east.0[row]) + right * up.0[row]).0;
            }
        }
    }
}

/// Which of a tile's nodes along an axis lie from one node to another.
#[inline(always)]
pub(super) fn within_tile((first, last): (i64, i64), tile: i64) -> Range<usize> {
    let start = tile * SIDE as i64;
    (first - start).max(0) as usize..(last - start + 1).clamp(0, SIDE as i64) as usize
}

/// A tile whose rows each fill a cache line.
#[repr(align(64))]
struct Aligned(Tile);

/// Tiles in one list, so that a run of stamps in one place needs no search for them.
#[derive(Default)]
struct TileList {
    tiles: Vec<Aligned>,
    places: Map<Key, usize>,
    last_four: Option<(Key, [[usize; 2]; 2])>,
}

impl TileList {
    #[inline]
    fn place_of(&mut self, key: Key) -> usize {
        *self.places.entry(key).or_insert_with(|| {
            self.tiles.push(Aligned([[0.0; SIDE]; SIDE]));
            self.tiles.len() - 1
        })
    }

    /// The places of a tile and of those to its east, north and north-east, row by row.
    #[inline(always)]
    fn four_from(&mut self, key: Key) -> [[usize; 2]; 2] {
        match self.last_four {
            Some((last, four)) if last == key => four,
            _ => {
                let four = [0, 1].map(|dy| [0, 1].map(|dx| self.place_of(key.offset(dx, dy))));
                self.last_four.insert((key, four)).1
            }
        }
    }

    /// Those that hold anything.
    fn into_tiles(self) -> Tiles {
        let tiles = self
            .places
            .iter()
            .map(|(&key, &place)| (key, &self.tiles[place].0));
        let used = tiles.filter(|(_, tile)| !is_blank(tile));
        used.map(|(key, tile)| (key, Box::new(*tile))).collect()
    }
}

pub(super) fn is_blank(tile: &Tile) -> bool {
    let values = tile.as_flattened().iter();
    values.fold(0, |bits, value| bits | value.to_bits()) == 0
}

/// Adds a padded tile to the four tiles that it covers.
fn unpad(key: Key, padded: &Padded, tiles: &mut Tiles) {
    for (dy, rows) in padded.chunks(SIDE).enumerate() {
        for (dx, columns) in [0..SIDE, SIDE..SIDE + SMALL].into_iter().enumerate() {
            if rows
                .iter()
                .any(|row| row[columns.clone()].iter().any(|&value| value > 0.0))
            {
                for (sums, row) in tiles
                    .entry(key.offset(dx as i64, dy as i64))
                    .iter_mut()
                    .zip(rows)
                {
                    sums.iter_mut()
                        .zip(&row[columns.clone()])
                        .for_each(|(sum, value)| *sum += value);
                }
            }
        }
    }
}

/// The sum of the kernels' stamps. Small ones, by far the commonest, take a path with no branch on
/// their place.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
pub(super) fn bin_kernels(kernels: &[Kernel]) -> Tiles {
    let mut list = TileList::default();
    let mut columns = [Lanes::default(); 4];
    let mut padded: Map<Key, Box<Padded>> = Map::default();
    let mut small = Vec::with_capacity(64);
    let mut medium: Vec<Medium> = Vec::with_capacity(64);
    let mut last: Option<((f64, f64), Stamp)> = None;
    // Weights are worked out ahead, so that a mispredicted branch in adding them does not wait
    // for the next ones.
    for kernels in kernels.chunks(64) {
        small.clear();
        medium.clear();
        for kernel in kernels {
            // Most sums have one size of kernel, whose divisions are then done once.
            let stamp = match last {
                Some((size, stamp)) if size == (kernel.variance, kernel.weight) => Stamp {
                    centre: kernel.centre * cell_at(-stamp.level),
                    ..stamp
                },
                _ => {
                    last.insert(((kernel.variance, kernel.weight), Stamp::new(kernel)))
                        .1
                }
            };
            if stamp.variance > MEDIUM_VARIANCE {
                for stamp in medium.drain(..) {
                    stamp.add_to(&mut list);
                }
                stamp.add_to(&mut list, &mut columns);
            } else if stamp.variance > SMALL_VARIANCE {
                medium.push(stamp.medium());
            } else {
                small.push((stamp.level, stamp.height, stamp.small()));
            }
        }
        for stamp in &medium {
            stamp.add_to(&mut list);
        }
        // A short loop of its own lets the processor overlap one exponential with the next.
        for (_, _, (_, _, weights)) in &mut small {
            let weights = black_box(weights);
            *weights = gaussian(*weights);
        }
        for (level, height, (x, y, weights)) in &small {
            let key = Key::of_node(*level, *x, *y);
            // Looking up is several times faster than `entry`, which is not inlined.
            let block = match padded.get_mut(&key) {
                Some(block) => block,
                None => padded
                    .entry(key)
                    .or_insert(Box::new([[0.0; SIDE + SMALL]; SIDE + SMALL])),
            };
            let [column, row] = [x, y].map(|node| node.rem_euclid(SIDE as i64) as usize);
            let across: [f32; SMALL] = std::array::from_fn(|i| weights.0[i] * height);
            for (row, up) in block[row..row + SMALL].iter_mut().zip(&weights.0[SMALL..]) {
                let sums = &mut row[column..column + SMALL];
                let added: [f32; SMALL] = std::array::from_fn(|i| sums[i] + across[i] * up);
                sums.copy_from_slice(&added);
            }
        }
    }
    let mut tiles = list.into_tiles();
    let mut padded: Vec<_> = padded.into_iter().collect();
    padded.sort_unstable_by_key(|&(key, _)| key);
    padded
        .iter()
        .for_each(|(key, block)| unpad(*key, block, &mut tiles));
    tiles
}
