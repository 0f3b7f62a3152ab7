use std::f64::consts::TAU;
use std::fmt;
use std::sync::Arc;

use geo_types::Coord;
use homerange_core::toolkit::{Step, length_text, non_negative};
use homerange_core::{
    Error, Estimator, Fit, HomeRange, Level, Params, Raster, Result, Track, Warning, WarningKind,
};
use rayon::prelude::*;

use super::mkde::{Mkde, Points};
use super::{check_widths, diffusion};
use crate::barrier::{Barrier, Walls};
use crate::density::{Density, Field, Parts, check_tails};
use crate::grid::{Cut, Key, Nodes, Surface, Target};
use crate::kernel::Kernel;
use crate::notes::Notes;
use crate::numeric::{deviation, length};
use crate::sums::{GaussianSum, Kernels, TILE_BUDGET};

const MOST_LAYERS: f64 = 400.0;

/// The vertical kernel ends at this many standard deviations.
const REACH: f64 = 4.8;

/// The three-dimensional MKDE (Tracey et al. 2014), for a track with
/// [heights](Track::with_heights).
///
/// Each point of [`Mkde`] also gets a vertical Gaussian, of variance hminz² + 2D_z·T·u(1 − u).
/// A range has the volume of the level set in space, and its polygons are that set's footprint.
///
/// ```
/// use homerange_core::{Estimator, Fit, Level, Track};
/// use homerange_density::{Mkde, Mkde3d};
///
/// let roost =
///     Track::timed([(0.0, 0.0); 5], [0.0, 60.0, 120.0, 180.0, 240.0])?.with_heights([30.0; 5])?;
/// let fit = Mkde3d::new()
///     .horizontal(Mkde::new().hmin(10.0))
///     .hminz(2.0)
///     .fit(&roost)?;
/// let ellipsoid = 4.0 / 3.0 * std::f64::consts::PI * 7.8147_f64.powf(1.5) * 10.0 * 10.0 * 2.0;
/// let volume = fit.range(Level::percent(95.0)?)?.volume();
/// assert!(volume.is_some_and(|volume| (volume / ellipsoid - 1.0).abs() < 0.005));
/// # Ok::<(), homerange_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Mkde3d {
    horizontal: Mkde,
    hminz: Option<f64>,
    diffusion_z: Option<f64>,
}

impl Mkde3d {
    /// The 3-D MKDE with every parameter from the data.
    pub fn new() -> Self {
        Self::default()
    }

    /// The parameters that it shares with the MKDE of the plane.
    #[must_use]
    pub fn horizontal(mut self, mkde: Mkde) -> Self {
        self.horizontal = mkde;
        self
    }

    /// The vertical standard deviation at a fix, in metres. The default is that of the heights
    /// times n^(−1/6).
    #[must_use]
    pub fn hminz(mut self, metres: f64) -> Self {
        self.hminz = Some(metres);
        self
    }

    /// The vertical diffusion coefficient in m²/s. The default is estimated as the horizontal one
    /// is.
    #[must_use]
    pub fn diffusion_z(mut self, square_metres_per_second: f64) -> Self {
        self.diffusion_z = Some(square_metres_per_second);
        self
    }

    fn vertical(&self, points: &Points, heights: &[f64], notes: &mut Notes) -> Result<Vertical> {
        let heights: Vec<f64> = points
            .path
            .track_indices()
            .iter()
            .map(|&i| heights[i])
            .collect();
        let hminz = match self.hminz {
            None if deviation(&heights) == 0.0 => {
                return Err(Error::unsuitable(
                    "all fixes are at one height",
                    "give hminz",
                ));
            }
            None => length(
                "hminz",
                deviation(&heights) * (heights.len() as f64).powf(-1.0 / 6.0),
            )?,
            Some(hminz) => length("hminz", hminz)?,
        };
        let detour = |a: &Step, b: &Step| {
            let [first, middle, last] = [0, 1, 2].map(|i| heights[a.index + i]);
            (middle - first - (last - first) * diffusion::time_share(a, b)).powi(2)
        };
        let diffusion = match self.diffusion_z {
            Some(given) => non_negative("diffusion_z", given)?,
            None => {
                diffusion::estimate("diffusion_z", &points.steps, points.max_step, detour, notes)
            }
        };
        notes.set("hminz", hminz);
        notes.set("diffusion_z", diffusion);
        let longest = points
            .steps
            .iter()
            .map(|step| step.duration)
            .fold(0.0, f64::max);
        check_widths(
            hminz,
            (diffusion * longest).sqrt(),
            "raise hminz, or lower diffusion_z",
        )?;
        Ok(Vertical {
            heights,
            variance: hminz * hminz,
            growth: 2.0 * diffusion,
        })
    }
}

/// The vertical kernels of MKDE's points.
struct Vertical {
    heights: Vec<f64>,
    variance: f64,
    growth: f64,
}

impl Vertical {
    /// The heights of a fix and of the end of its step, and how far beyond them its kernels reach.
    fn span(&self, points: &Points, fix: usize) -> (f64, f64, f64) {
        let (end, duration) = points
            .step_after(fix)
            .map_or((fix, 0.0), |step| (fix + 1, step.duration));
        (
            self.heights[fix],
            self.heights[end],
            REACH * (self.variance + self.growth * duration / 4.0).sqrt(),
        )
    }

    /// The heights of the layers, and their spacing. Kernels too thin for that are widened.
    fn layers(&mut self, points: &Points, notes: &mut Notes) -> (Vec<f64>, f64) {
        let extent = |vertical: &Self| {
            let spans = (0..vertical.heights.len()).map(|fix| vertical.span(points, fix));
            spans.fold(
                (f64::INFINITY, f64::NEG_INFINITY),
                |(low, high), (a, b, reach)| {
                    (low.min(a.min(b) - reach), high.max(a.max(b) + reach))
                },
            )
        };
        let (low, high) = extent(self);
        // Many kernels make a smoother column than one does, and need fewer layers.
        let per_deviation = if self.heights.len() > 20_000 {
            1.5
        } else {
            3.0
        };
        let spacing = (self.variance.sqrt() / per_deviation).max((high - low) / MOST_LAYERS);
        if spacing > self.variance.sqrt() / 1.5 {
            let message = format!(
                "the grid was coarsened to layers {} apart, and thinner kernels were widened to \
                 that, so the volume is rough; raise hminz, or drop fixes with stray heights",
                length_text(spacing)
            );
            notes.warn(WarningKind::Resolution, message);
            self.variance = self.variance.max(spacing * spacing);
        }
        let (low, high) = extent(self);
        let index = |height: f64| (height - self.heights[0]) / spacing;
        let layers = (index(low).ceil() as i64..=index(high).floor() as i64)
            .map(|i| self.heights[0] + i as f64 * spacing);
        (layers.collect(), spacing)
    }
}

/// The kernels of one layer, each weighted by its mass in it.
struct Slice<'a> {
    points: &'a Points,
    vertical: &'a Vertical,
    height: f64,
    thickness: f64,
}

impl Kernels for Slice<'_> {
    const GROUPS_PER_TASK: usize = 2048;

    fn groups(&self) -> usize {
        self.points.groups()
    }

    fn emit(&self, group: usize, take: &mut impl FnMut(Kernel)) {
        let (from, to, reach) = self.vertical.span(self.points, group);
        if self.height < from.min(to) - reach || self.height > from.max(to) + reach {
            return;
        }
        self.points.visit(group, |kernel, share, time| {
            let variance = self.vertical.variance + self.vertical.growth * time;
            let squared = (from + (to - from) * share - self.height).powi(2) / variance;
            if squared < REACH * REACH {
                take(Kernel {
                    weight: self.thickness * (-0.5 * squared).exp() / (TAU * variance).sqrt(),
                    ..kernel
                });
            }
        });
    }
}

/// The greatest density above each point.
struct Footprint(Arc<[Field]>);

/// The top of a column of values: that of the Gaussian through the greatest and its neighbours.
fn summit(column: impl ExactSizeIterator<Item = f64>) -> f64 {
    let (mut top, mut window) = ([0.0; 3], [0.0; 3]);
    for value in column {
        window = [window[1], window[2], value];
        if window[1] > top[1] {
            top = window;
        }
    }
    let (below, above) = ((top[0] / top[1]).ln(), (top[2] / top[1]).ln());
    let rise = -(above - below).powi(2) / (8.0 * (above + below));
    if rise.is_finite() {
        top[1] * rise.clamp(0.0, 0.125).exp()
    } else {
        top[1]
    }
}

impl Surface for Footprint {
    fn value(&self, point: Coord) -> f64 {
        summit(self.0.iter().map(|layer| layer.surface.value(point)))
    }

    fn cover(&self) -> Vec<Key> {
        self.0
            .iter()
            .flat_map(|layer| layer.surface.cover())
            .collect()
    }

    fn add_to(&self, key: Key, nodes: &mut Nodes) {
        let layers: Vec<Nodes> = self
            .0
            .iter()
            .map(|layer| layer.surface.sample(key))
            .collect();
        for (i, node) in nodes.as_flattened_mut().iter_mut().enumerate() {
            *node += summit(
                layers
                    .iter()
                    .map(|layer| f64::from(layer.as_flattened()[i])),
            ) as f32;
        }
    }
}

impl Estimator for Mkde3d {
    type Fit = Mkde3dFit;

    fn fit(&self, track: &Track) -> Result<Mkde3dFit> {
        let (mut notes, barrier) = (Notes::of(track), self.horizontal.barrier.as_ref());
        let track = Barrier::permitted(barrier, track, &mut notes)?;
        let heights = track.heights().ok_or_else(|| {
            Error::unsuitable("the fixes have no heights", "give each fix its height")
        })?;
        let points = self.horizontal.points(&track, &mut notes)?;
        let mut vertical = self.vertical(&points, heights, &mut notes)?;
        let (heights, thickness) = vertical.layers(&points, &mut notes);
        let walls = barrier.map(|barrier| Walls::new(barrier, points.frame));
        let layer = |&height: &f64| {
            let slice = Slice {
                points: &points,
                vertical: &vertical,
                height,
                thickness,
            };
            let (sum, finest) =
                GaussianSum::fitted(&slice, walls.as_ref(), 3 * TILE_BUDGET / heights.len());
            (
                Field::new(points.frame, Box::new(sum), walls.clone()),
                finest,
            )
        };
        let (layers, finest): (Vec<Field>, Vec<i32>) = heights.par_iter().map(layer).unzip();
        notes.warnings.extend(GaussianSum::widening(
            finest.into_iter().max().unwrap_or(0),
            points.frame.unit(),
            "hmin",
        ));
        let density = Parts::of_gaussians(&points, points.frame, barrier, "hmin", notes)
            .finish(self.horizontal.cell)?;
        let layers: Arc<[Field]> = layers.into();
        let footprint = Arc::new(
            Field::new(
                points.frame,
                Box::new(Footprint(Arc::clone(&layers))),
                walls,
            )
            .checked()?,
        );
        Ok(Mkde3dFit {
            density,
            layers,
            footprint,
            heights,
            thickness,
        })
    }
}

/// A fitted [`Mkde3d`]. Its ranges have a [volume](HomeRange::volume).
#[derive(Clone)]
pub struct Mkde3dFit {
    density: Density,
    layers: Arc<[Field]>,
    footprint: Arc<Field>,
    heights: Vec<f64>,
    thickness: f64,
}

/// A three-dimensional density at one height.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// The height in metres.
    pub height: f64,
    /// The distance to the next layer in metres.
    pub thickness: f64,
    /// The probability per m³.
    pub raster: Raster,
}

impl Mkde3dFit {
    /// The density summed over all heights, which is that of the [`Mkde`] of the plane.
    pub fn density(&self) -> &Density {
        &self.density
    }

    /// The density at evenly spaced heights from the lowest up, all on the same cells.
    /// Values × cell area × thickness sum to 1.
    ///
    /// # Errors
    /// When the estimator was given a cell so small that there would be over 50 million in all.
    pub fn layers(&self) -> Result<Vec<Layer>> {
        let lattice = self.density.lattice(1e7 / self.layers.len() as f64)?;
        lattice.check_size(self.layers.len())?;
        let total = self.layers.iter().map(|layer| layer.mass).sum::<f64>() * self.thickness;
        let layer = |(field, &height): (&Field, &f64)| {
            Ok(Layer {
                height,
                thickness: self.thickness,
                raster: lattice.raster(field, field.mass / total)?,
            })
        };
        self.layers.iter().zip(&self.heights).map(layer).collect()
    }
}

impl Fit for Mkde3dFit {
    fn range(&self, level: Level) -> Result<HomeRange> {
        let (tails, frame) = (check_tails(level)?, self.footprint.frame);
        let mut meshes: Vec<_> = self.layers.iter().map(|layer| layer.mesh.clone()).collect();
        let surfaces: Vec<&dyn Surface> = self.layers.iter().map(|layer| &*layer.surface).collect();
        let target = Target::Share(level.as_fraction());
        // The footprint takes its value from this cut, and that settles only on finer cells than a
        // volume does.
        let first = Cut::find(&meshes, target, None);
        let cut = Cut::refined(&mut meshes, &surfaces, target, first.cell() / 3.0, |cell| {
            frame.resolves(cell)
        });
        let drawn = self
            .footprint
            .draw(Target::Value(cut.value), self.density.cell());
        let range = HomeRange::of_fit(self, drawn.polygons, level)?
            .with_warnings(drawn.warnings)
            .with_warnings(tails);
        Ok(range.with_volume(cut.area * frame.unit_area() * self.thickness))
    }

    fn params(&self) -> &Params {
        self.density.params()
    }

    fn warnings(&self) -> &[Warning] {
        self.density.warnings()
    }
}

impl fmt::Debug for Mkde3dFit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mkde3dFit")
            .field("density", &self.density)
            .field("layers", &self.layers.len())
            .finish_non_exhaustive()
    }
}
