//! Ground that an animal cannot enter, and fences that it cannot cross.

mod cells;
mod diffusion;
mod outline;
mod walls;

pub(crate) use diffusion::Diffusion;
pub use outline::Barrier;
pub(crate) use walls::Walls;
