//! The one grid engine under every density.
//!
//! A method describes its function as a [`Surface`] in a [`Frame`]. A [`Mesh`] samples it on square
//! tiles, which exist only where the function is above zero and are small only where it has fine
//! detail. [`Cut`] finds the value above which a given mass lies, and [`trace`] draws that contour.

mod contour;
mod cut;
mod frame;
mod key;
mod mesh;
mod rings;
mod tiles;

use geo_types::Coord;

pub(crate) use contour::{Snap, trace};
pub(crate) use cut::{Cut, Target};
pub(crate) use frame::Frame;
pub(crate) use key::{Key, Map, SIDE, Set, cell_at};
pub(crate) use mesh::{Leaf, Mesh, Nodes, Texture};
pub(crate) use tiles::{Basis, Pyramid, Tile, Tiles};

/// A function that is nowhere negative, over grid coordinates. Its mass need not be 1.
pub(crate) trait Surface: Send + Sync {
    fn value(&self, point: Coord) -> f64;

    /// Tiles that hold all of the function, each fine enough for its detail there. They may
    /// overlap.
    fn cover(&self) -> Vec<Key>;

    /// Adds the values at a tile's nodes. The tile is at least as fine as those of the cover it
    /// meets.
    fn add_to(&self, key: Key, nodes: &mut Nodes) {
        for (row, values) in nodes.iter_mut().enumerate() {
            for (column, value) in values.iter_mut().enumerate() {
                *value += self.value(key.node(column, row)) as f32;
            }
        }
    }

    /// The mass, if it is known apart from any mesh.
    fn mass(&self) -> Option<f64> {
        None
    }

    fn texture(&self) -> Texture {
        Texture::Smooth
    }

    /// The values at a tile's nodes.
    fn sample(&self, key: Key) -> Nodes {
        let mut nodes = [[0.0; SIDE + 1]; SIDE + 1];
        self.add_to(key, &mut nodes);
        nodes
    }
}
