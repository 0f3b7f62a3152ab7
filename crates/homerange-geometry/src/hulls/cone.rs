//! The cone-convex hull.

use std::f64::consts::{SQRT_2, TAU};

use geo_types::{Coord, MultiPolygon};
use homerange_core::internal::planar::resolution;
use homerange_core::toolkit::{Sites, checkpoint, distance, length_text};
use homerange_core::{Error, Estimator, HomeRange, Level, Result, Track};
use rayon::prelude::*;

use super::closing::closing;
use super::trim::Trim;
use super::{Carved, Hull, HullFit, Scale};
use crate::thinning::Occupancy;
use crate::usual_span::usual_span;
use crate::{Region, convex_hull, intersection, span};

/// The widest angle of a chord of a sector's arc, in degrees. It falls short of the arc by 0.4% of
/// the height.
const CHORD_ANGLE: f64 = 10.0;
const MOST_DIRECTIONS: usize = 720;
/// Limits on the points, and on the cells along their fringe, each times the directions: some
/// minutes of work.
const MOST_WORK: [usize; 2] = [50_000_000, 500_000];

/// The cone-convex hull: what is left of the convex hull of the trimmed fixes after removing every
/// open circular sector that holds none of them.
///
/// The sectors may stand anywhere, and point in evenly spaced directions, the first along x. Their
/// arcs are drawn as chords of 10° or less. Lower levels nest in higher ones.
///
/// ```
/// use homerange_core::{Estimator, Fit, Level, Track};
/// use homerange_geometry::ConeHull;
///
/// // Sectors along the axes cut a notch between each two fixes on the border of this square of 16.
/// let track = Track::new((0..25).map(|i| (f64::from(i % 5), f64::from(i / 5))))?;
/// let range = ConeHull::new()
///     .angle(90.0)
///     .height(50.0)
///     .directions(4)
///     .fit(&track)?
///     .range(Level::FULL)?;
/// assert!(range.area() > 11.0 && range.area() < 12.0);
/// # Ok::<(), homerange_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ConeHull {
    angle: f64,
    height: Option<f64>,
    directions: usize,
}

impl Default for ConeHull {
    fn default() -> Self {
        Self {
            angle: 90.0,
            height: None,
            directions: 24,
        }
    }
}

impl ConeHull {
    /// The hull carved by sectors of 90°, 1/6 of the [span](crate#the-span) in radius, in 24
    /// directions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the sectors' opening, from 5 to 180 degrees.
    #[must_use]
    pub fn angle(mut self, degrees: f64) -> Self {
        self.angle = degrees;
        self
    }

    /// Sets the sectors' radius, in metres.
    #[must_use]
    pub fn height(mut self, metres: f64) -> Self {
        self.height = Some(metres);
        self
    }

    /// Sets in how many directions the sectors point, from 4 to 720.
    #[must_use]
    pub fn directions(mut self, count: usize) -> Self {
        self.directions = count;
        self
    }
}

impl Estimator for ConeHull {
    type Fit = HullFit;

    fn fit(&self, track: &Track) -> Result<HullFit> {
        let Self {
            angle, directions, ..
        } = *self;
        if !(5.0..=180.0).contains(&angle) {
            return Err(Error::invalid_parameter(
                "angle",
                angle,
                "from 5 to 180 degrees",
            ));
        }
        if !(4..=MOST_DIRECTIONS).contains(&directions) {
            return Err(Error::invalid_parameter(
                "directions",
                directions,
                format!("from 4 to {MOST_DIRECTIONS}"),
            ));
        }
        let scale = Scale::new("height", self.height, || Ok(usual_span(track)? / 6.0))?;
        let params = scale
            .params()
            .with("angle", angle)
            .with("directions", directions);
        HullFit::new(
            track,
            Sectors {
                scale,
                angle,
                directions,
            },
            params,
        )
    }
}

#[derive(Debug)]
struct Sectors {
    scale: Scale,
    angle: f64,
    directions: usize,
}

impl Hull for Sectors {
    fn draw(&self, fit: &HullFit, level: Level) -> Result<HomeRange> {
        let fixes = Trim::about_mean(&fit.track, level).apply(fit.track.points());
        let (convex, span) = (convex_hull(&fixes)?, span(&fixes)?);
        self.scale.range(fit, level, |height| {
            // A sector this tall is as good as endless, and a taller one would only cost digits.
            let height = height.min(1e3 * span);
            if height < 1e6 * resolution(fit.track.bounds()) {
                return Ok(Carved {
                    polygons: MultiPolygon::empty(),
                    held: 0.0,
                    exact: None,
                    warning: None,
                });
            }
            let points = self.thinned(&fixes, height)?;
            let mut polygons = MultiPolygon::from(convex.clone());
            for directions in (0..self.directions)
                .collect::<Vec<usize>>()
                .chunks(rayon::current_num_threads().min(8))
            {
                if polygons.0.is_empty() {
                    break;
                }
                let leave = |&direction: &usize| closing(&self.sector(direction, height), &points);
                for left in directions
                    .par_iter()
                    .map(leave)
                    .collect::<Result<Vec<MultiPolygon>>>()?
                {
                    polygons = intersection(&polygons, &left)?;
                }
            }
            let held = Region::new(&polygons)?.count_covered(&fixes) as f64 / fixes.len() as f64;
            Ok(Carved {
                polygons,
                held,
                exact: None,
                warning: None,
            })
        })
    }
}

impl Sectors {
    /// A sector with its apex at the origin, counter-clockwise.
    fn sector(&self, direction: usize, height: f64) -> Vec<Coord> {
        let (axis, chords) = (
            TAU * direction as f64 / self.directions as f64,
            (self.angle / CHORD_ANGLE).ceil(),
        );
        let arc = (0..=chords as u32).map(|i| {
            let (y, x) = (axis + self.angle.to_radians() * (f64::from(i) / chords - 0.5)).sin_cos();
            Coord { x, y } * height
        });
        // The apex of a half disc is no corner.
        (self.angle < 180.0 - 1e-6)
            .then(Coord::zero)
            .into_iter()
            .chain(arc)
            .collect()
    }

    /// The fixes that decide which sectors are empty.
    fn thinned(&self, fixes: &[Coord], height: f64) -> Result<Vec<Coord>> {
        // Shrunk toward any point in it, a sector's inscribed disc stays inside; at √2 cells it
        // holds a whole one.
        let sine = (self.angle.to_radians() / 2.0).sin();
        let (centre, radius) = (
            Coord {
                x: height / (1.0 + sine),
                y: 0.0,
            },
            0.99 * height * sine / (1.0 + sine),
        );
        let farthest = self
            .sector(0, height)
            .into_iter()
            .map(|corner| distance(corner, centre))
            .fold(0.0, f64::max);
        let reach = (SQRT_2 * farthest / radius).ceil() as i64;
        let mut points = Sites::new(fixes).points().to_vec();
        for cells_in_radius in [64.0, 32.0, 16.0, 8.0, 4.0, 2.0] {
            checkpoint();
            let all = points.iter().copied();
            points = Occupancy::new(all.clone(), radius / cells_in_radius)
                .thin(all, reach)
                .collect();
        }
        let fringe = Occupancy::new(points.iter().copied(), radius).fringe();
        if points.len() * self.directions > MOST_WORK[0] || fringe * self.directions > MOST_WORK[1]
        {
            let cause = format!(
                "sectors of height {} fit between too many of the fixes",
                length_text(height)
            );
            return Err(Error::too_large(
                cause,
                "raise height or angle, or lower directions",
            ));
        }
        Ok(points)
    }
}
