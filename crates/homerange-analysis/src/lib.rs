//! From tracking fixes to ranked home ranges: everything that the `homerange` command does, as
//! library calls.
//!
//! An [`Analysis`] of a [`Study`] answers a [`Request`] with [`Results`].
//!
//! | To | Use |
//! |---|---|
//! | get a study | [`Study::from_columns`], or a [`Reader`] for files and [frames](Frame) |
//! | choose methods, levels and what to keep | [`Request`] |
//! | do the work | [`Analysis::estimate`], [`best`](Analysis::best), [`rank`](Analysis::rank), [`tune`](Analysis::tune), [`validate`](Analysis::validate), [`overlap`](Analysis::overlap), [`population`](Analysis::population), [`sample`](Analysis::sample) |
//! | sum up areas that you have already | [`Population::of`] |
//! | watch it, or stop it | [`Analysis::progress`], [`Analysis::cancel`] |
//! | read the numbers | [`Results::records`], [`Results::failures`], [`Results::notes`] |
//! | get polygons, densities or the report | [`Record::polygons`], [`Results::densities`], [`Results::report`] |
//! | write them for a GIS | [`Files`] |
//!
//! An animal's results depend on its own fixes and the request alone, but for its overlaps and
//! pooled ranges. So the animals of a study can be shared out among machines.

mod analysis;
mod candidate;
mod charts;
mod columns;
mod criteria;
mod density_map;
mod error;
mod files;
mod given_range;
mod held_out;
#[doc(hidden)]
pub mod internal;
mod interval;
mod names;
mod ordered;
mod outcome;
mod plan;
mod population;
mod progress;
mod record;
mod remoteness;
mod report;
mod request;
mod results;
mod sampling;
mod scoring;
mod side_files;
mod standing;
mod subject;
mod table;
mod tables;
mod tasks;
mod tuning;
mod verdict;

pub use analysis::Analysis;
pub use density_map::{DensityLayer, DensityMap};
pub use error::{Error, ErrorKind, Result};
pub use files::Files;
pub use geo_types;
pub use homerange_core::{HomeRange, Level, Params, Raster, Spelling, Value};
pub use homerange_density::PopulationModel;
pub use homerange_io::{
    Cell, Columns, Crs, Frame, Grouping, InputRow, Plane, Reader, Sample, SamplePoint, Selection,
    Shapes, Study, TimeZone,
};
pub use homerange_methods::Method;
pub use homerange_report::Report;
pub use homerange_select::Top;
pub use population::{Mean, Member, PooledRange, Population, Ratio};
pub use progress::Progress;
pub use record::{Failure, HeldOut, HeldOutScore, Pair, Record, Scored, Validation};
pub use request::{Criterion, Holdout, Interval, Over, Request, Task};
pub use results::{AnimalResults, Input, Results, SCHEMA};
pub use sampling::Sampling;
pub use standing::Standing;
pub use table::{Column, Table};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
