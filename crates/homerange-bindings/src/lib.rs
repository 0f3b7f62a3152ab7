//! What the packages for other languages share, so that each has only its own language's types to
//! deal with. It is not published, and promises nothing.
//!
//! A [`Call`] is made from named arguments as text. It runs under [`watched`], and gives an
//! [`Answer`]: [`Sheet`]s of typed columns, and messages.

mod answer;
mod arguments;
mod call;
mod collected;
mod columns;
mod densities;
mod error;
mod given;
mod job;
mod lists;
mod messages;
mod parts;
mod sheet;
mod spelling;
mod summary;
mod watch;

pub use answer::Answer;
pub use arguments::Arguments;
pub use call::Call;
pub use collected::{CollectedRange, population_of};
pub use columns::Kind;
pub use densities::Density;
pub use error::{Error, Fault, Result};
pub use given::{GivenRaster, GivenShapes, InMemory};
pub use job::Job;
pub use lists::{methods, parameters};
pub use messages::warnings;
pub use sheet::{Column, Sheet, Values, are_numbers};
pub use spelling::Syntax;
pub use watch::{Status, watched};
