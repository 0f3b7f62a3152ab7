//! What the GIS formats have in common: features with properties and a geometry.

use geo_types::{Coord, LineString, Polygon};
use homerange_table::internal::Seen;

use crate::{Crs, Result};

/// A piece of a feature's geometry.
pub(crate) enum Part {
    /// A position, and its height.
    Point(Coord, Option<f64>),
    Line(LineString),
    Polygon(Polygon),
}

/// Names and values, as text.
pub(crate) type Properties = [(String, String)];

/// Takes each feature in turn.
pub(crate) type Sink<'s> = dyn FnMut(&Properties, Vec<Part>) -> Result<()> + 's;

/// What to read from a file that holds several things.
#[derive(Clone, Copy)]
pub(crate) struct LayerChoice<'a> {
    /// Whether points are wanted, and not lines and polygons.
    pub points: bool,
    pub layer: Option<&'a str>,
    /// Where to note the names of all layers.
    pub seen: Option<&'a Seen>,
}

/// What is known of a layer besides its features.
pub(crate) struct LayerInfo {
    pub format: &'static str,
    pub layer: Option<String>,
    pub encoding: Option<&'static str>,
    /// The system that the file states, or why that is not understood.
    pub crs: Option<Result<Crs>>,
    pub notes: Vec<String>,
}

impl LayerInfo {
    pub(super) fn new(format: &'static str, crs: Option<Result<Crs>>) -> Self {
        Self {
            format,
            layer: None,
            encoding: None,
            crs,
            notes: Vec::new(),
        }
    }
}

/// A polygon from its outer ring and its holes.
pub(super) fn polygon(rings: Vec<LineString>) -> Option<Part> {
    let mut rings = rings.into_iter();
    Some(Part::Polygon(Polygon::new(rings.next()?, rings.collect())))
}

/// A number of a geometry. A mistyped one becomes infinite, so that the reader of rows refuses it
/// and can say which row it is in.
pub(super) fn ordinate(text: &str) -> f64 {
    match text.trim() {
        "" => f64::NAN,
        text => text.replace(',', ".").parse().unwrap_or(f64::INFINITY),
    }
}
