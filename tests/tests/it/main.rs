//! One binary for all the tests, since each costs a link.

mod awkward;
mod properties;
mod reference;
mod specs;
