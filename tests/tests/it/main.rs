//! One binary for all the tests, since each costs a link.

mod awkward;
mod ctmm;
mod habitat_and_holes;
mod mended;
mod properties;
mod reference;
mod specs;
