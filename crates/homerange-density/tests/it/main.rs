//! The estimators against direct sums, closed forms and their own properties.

mod akde;
mod akde_uncertainty;
mod akde_weights;
mod barrier;
mod blend;
mod bridges;
mod common;
mod grid;
mod habitat;
mod kde;
mod landscape;
mod movement;
mod overlap;
mod parametric;
mod population;
mod reliability;
