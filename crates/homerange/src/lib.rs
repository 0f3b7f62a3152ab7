//! Estimate an animal's home range from tracking fixes, and tell which estimate fits best.
//!
//! Every method has one shape: set the parameters you know, [`fit`](Estimator::fit) a [`Track`] of
//! planar metres and seconds, and ask the fit for the [`HomeRange`] at any [`Level`]. What you
//! leave unset comes from the data, and the result carries every resolved value and any warnings.
//!
//! ```
//! # #[cfg(all(feature = "density", feature = "local", feature = "select"))] {
//! use homerange::prelude::*;
//! use homerange::select::{Shape, Simulation};
//!
//! let track = Simulation::new(Shape::Ring).track()?; // or Track::new(points)?.with_times(seconds)?
//! let level = Level::percent(95.0)?;
//! let ranges = [
//!     Normal::new().fit(&track)?.range(level)?,
//!     Kde::new().bandwidth(Bandwidth::PlugIn).fit(&track)?.range(level)?,
//!     Locoh::k(35).fit(&track)?.range(level)?,
//! ];
//! let ranking = Ranker::new(&track)?.lambda(0.5).rank(&ranges)?;
//! assert!(ranges[ranking.best()].holes() >= 1); // the ellipse, which fills the ring, loses
//! # }
//! # Ok::<(), homerange::Error>(())
//! ```
//!
//! [`Method`] builds the same estimators from text such as `locoh:k=35`.
//!
//! # Features
//! Each but `serde` is a crate that can be used without this one, and a module here.
//!
//! | Feature | Default | Gives |
//! |---|---|---|
//! | `geometry` | yes | MCP, alpha shapes and hulls, PPA; Delaunay, Voronoi and unions |
//! | `local` | yes | LoCoH, T-LoCoH, characteristic hull, single linkage |
//! | `density` | yes | KDE, MKDE, Brownian bridges, AKDE and the other densities; their overlap |
//! | `select` | yes | R_p, tuning, validation, simulated tracks |
//! | `io` | no | readers, writers and coordinate systems; needs a C compiler |
//! | `report` | no | SVG figures and the HTML report |
//! | `analysis` | no | the command's whole workflow, from a study to its results; it turns on all the others |
//! | `serde` | no | `Serialize` and `Deserialize` for results |

pub use geo_types;
#[cfg(feature = "analysis")]
pub use homerange_analysis as analysis;
pub use homerange_core::{
    Error, Estimator, Fit, HomeRange, Level, MaxStep, Params, Raster, Result, Spelling, TopSpeed,
    Track, Value, Warning, WarningKind, cancellable, toolkit,
};
#[cfg(feature = "density")]
pub use homerange_density as density;
#[cfg(feature = "geometry")]
pub use homerange_geometry as geometry;
#[cfg(feature = "io")]
pub use homerange_io as io;
#[cfg(feature = "local")]
pub use homerange_local as local;
pub use homerange_methods::{Key, Kind, Method, MethodFit, MethodInfo, Resources, SpecError};
#[cfg(feature = "report")]
pub use homerange_report as report;
#[cfg(feature = "select")]
pub use homerange_select as select;

/// The traits, the common types and every estimator, for a glob import.
pub mod prelude {
    #[cfg(feature = "density")]
    pub use homerange_density::{
        Akde, Bandwidth, Bbmm, Blend, Harmonic, Kde, Mechanistic, Mixture, Mkde, Mkde3d, Normal,
        Phre, Slkde, Synoptic, Tgde,
    };
    #[cfg(feature = "geometry")]
    pub use homerange_geometry::{
        AlphaHull, AlphaShape, BurgmanFox, Concave, ConeHull, Mcp, Ppa, Sausage,
    };
    #[cfg(feature = "local")]
    pub use homerange_local::{Chp, Cluster, Locoh, Tlocoh};
    #[cfg(feature = "select")]
    pub use homerange_select::Ranker;

    pub use crate::{Estimator, Fit, HomeRange, Level, Method, Track};
}
