use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use geo::{AffineTransform, Intersects};
use geo_types::{Coord, Rect};
use homerange_core::toolkit::{bounds, checkpoint, distance};
use homerange_core::{Raster, Warning};
use rayon::prelude::*;

use super::image::Image;
use super::sidecars::Sidecars;
use crate::error::bail;
use crate::formats::Input;
use crate::limits::hold;
use crate::{Crs, Plane, Result};

/// The most cells taken from a file at once.
const MOST_CELLS: f64 = 1e8;

/// The first band of a GeoTIFF, such as a habitat map.
///
/// No-data and masked cells become NaN, and GDAL's scale and offset are applied; an `.aux.xml` or
/// `.msk` beside the file is heeded. A file that states no coordinate
/// system is taken to be in that of the fixes. It stays packed in memory, and only the part asked
/// for is unpacked.
#[derive(Clone)]
pub struct GeoTiff {
    name: String,
    image: Arc<Image>,
    /// From columns and rows to coordinates, and back.
    to_map: AffineTransform,
    to_cells: AffineTransform,
    crs: Option<Crs>,
}

impl GeoTiff {
    /// Reads a file.
    ///
    /// # Errors
    /// When it is not a TIFF of a supported kind, does not say where it lies, or states a
    /// coordinate system that is not understood.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let Input {
            name, stream, path, ..
        } = Input::open(path.as_ref())?;
        let sidecars = path
            .as_deref()
            .map(Sidecars::of)
            .transpose()?
            .unwrap_or_default();
        hold(stream, path.as_deref())
            .and_then(|bytes| Self::from_bytes(&name, bytes, sidecars))
            .map_err(|error| error.within(&name))
    }

    fn from_bytes(name: &str, bytes: Vec<u8>, sidecars: Sidecars) -> Result<Self> {
        let (image, placement) = Image::open(bytes, &sidecars)?;
        let to_map = sidecars
            .affine
            .or(placement.affine)
            .filter(|affine| affine.iter().all(|term| term.is_finite()))
            .map(AffineTransform::from);
        let Some((to_map, to_cells)) = to_map.and_then(|to_map| Some((to_map, to_map.inverse()?)))
        else {
            bail!(
                Crs,
                "the TIFF does not say where it lies; export it from a GIS as a GeoTIFF"
            );
        };
        Ok(Self {
            name: name.to_owned(),
            image: Arc::new(image),
            to_map,
            to_cells,
            crs: sidecars
                .crs
                .map_or_else(|| placement.keys.crs(), |crs| Ok(Some(crs)))?,
        })
    }

    /// The system that the file states.
    pub fn crs(&self) -> Option<&Crs> {
        self.crs.as_ref()
    }

    /// A reason to doubt where the raster lands on a plane.
    pub fn warning(&self, plane: &Plane) -> Option<Warning> {
        plane.doubt_about_layer(&self.name, self.crs.as_ref()?)
    }

    /// The whole raster on a plane.
    ///
    /// In the plane's own system it keeps its cells. From another it is resampled at about its own
    /// resolution, each new cell taking the value at its centre, so that classes stay classes.
    ///
    /// # Errors
    /// When it has over 100 million cells, is damaged, or cannot be placed on the plane.
    pub fn raster(&self, plane: &Plane) -> Result<Raster> {
        self.place(plane, None)
            .map_err(|error| error.within(&self.name))
    }

    /// As [`raster`](Self::raster), but only the part that covers an area of the plane.
    ///
    /// # Errors
    /// As for [`raster`](Self::raster), of that part; and when the raster does not reach the area.
    pub fn raster_within(&self, plane: &Plane, area: Rect) -> Result<Raster> {
        self.place(plane, Some(area))
            .map_err(|error| error.within(&self.name))
    }

    fn place(&self, plane: &Plane, area: Option<Rect>) -> Result<Raster> {
        let view = View {
            file: self,
            plane,
            crs: plane.system_of_layer(self.crs.as_ref())?,
        };
        let whole = Rect::new(
            (0.0, 0.0),
            (self.image.columns as f64, self.image.rows as f64),
        );
        let cells = area.map_or(Some(whole), |area| {
            image_of(area, |point| view.to_cells(point))
        });
        let Some(cells) = cells.filter(|cells| cells.intersects(&whole)) else {
            bail!(
                Crs,
                "the raster does not reach the fixes; check its coordinate system, and `crs`"
            );
        };
        let span = |low: f64, high: f64, count: usize| {
            ((low - 1.0) as usize).min(count - 1)..((high + 2.0) as usize).min(count)
        };
        let (columns, rows) = (
            span(cells.min().x, cells.max().x, self.image.columns),
            span(cells.min().y, cells.max().y, self.image.rows),
        );
        if columns.len() as f64 * rows.len() as f64 > MOST_CELLS {
            bail!(
                Limit,
                "the part needed has more than the limit of {} million cells; crop or coarsen \
                 it in a GIS",
                MOST_CELLS / 1e6
            );
        }
        let window = Window {
            values: self.image.window(&columns, &rows)?,
            columns,
            rows,
        };
        match view.aligned_bounds(&window) {
            Some(bounds) => Ok(Raster::new(
                bounds,
                window.columns.len(),
                window.rows.len(),
                window.values,
            )?),
            None => view.resample(&window),
        }
    }
}

/// Unpacked cells of the file.
struct Window {
    columns: Range<usize>,
    rows: Range<usize>,
    values: Vec<f64>,
}

impl Window {
    fn cells(&self) -> Rect {
        Rect::new(
            (self.columns.start as f64, self.rows.start as f64),
            (self.columns.end as f64, self.rows.end as f64),
        )
    }

    fn value(&self, cell: Coord) -> Option<f64> {
        let within = |at: f64, span: &Range<usize>| {
            (at >= 0.0 && span.contains(&(at as usize))).then(|| at as usize - span.start)
        };
        Some(
            self.values
                [within(cell.y, &self.rows)? * self.columns.len() + within(cell.x, &self.columns)?],
        )
    }
}

/// A file as seen from a plane.
struct View<'a> {
    file: &'a GeoTiff,
    plane: &'a Plane,
    crs: Crs,
}

impl View<'_> {
    fn to_plane(&self, cell: Coord) -> Option<Coord> {
        self.plane.project(self.file.to_map.apply(cell), &self.crs)
    }

    fn to_cells(&self, point: Coord) -> Option<Coord> {
        let mut place = self.plane.unproject(point, &self.crs)?;
        if self.crs.is_geographic() {
            // The file's longitudes may run from 0 to 360.
            let middle = self
                .file
                .to_map
                .apply(Coord {
                    x: self.file.image.columns as f64 / 2.0,
                    y: 0.0,
                })
                .x;
            place.x = middle + crate::crs::wrap_longitude(place.x - middle);
        }
        Some(self.file.to_cells.apply(place))
    }

    /// The window's place on the plane, if its cells are already a north-up grid there.
    fn aligned_bounds(&self, window: &Window) -> Option<Rect> {
        let cells = window.cells();
        let (north_west, south_east) = (self.to_plane(cells.min())?, self.to_plane(cells.max())?);
        let step = Coord {
            x: (south_east.x - north_west.x) / cells.width(),
            y: (south_east.y - north_west.y) / cells.height(),
        };
        let on_grid = |cell: Coord| {
            north_west
                + Coord {
                    x: (cell.x - cells.min().x) * step.x,
                    y: (cell.y - cells.min().y) * step.y,
                }
        };
        let fits = |cell| {
            self.to_plane(cell)
                .is_some_and(|point| distance(point, on_grid(cell)) < 1e-3 * step.x.min(-step.y))
        };
        lattice(cells, 2)
            .all(fits)
            .then(|| Rect::new(north_west, south_east))
    }

    fn resample(&self, window: &Window) -> Result<Raster> {
        let cells = window.cells();
        let Some(extent) = image_of(cells, |cell| self.to_plane(cell))
            .filter(|extent| extent.width() * extent.height() > 0.0)
        else {
            bail!(
                Crs,
                "the raster has no place on the plane of the fixes; check its coordinate system, \
                 and `crs`"
            );
        };
        let middle = cells.center();
        let side = |x, y| {
            Some(distance(
                self.to_plane(middle)?,
                self.to_plane(middle + Coord { x, y })?,
            ))
        };
        let own = side(1.0, 0.0)
            .zip(side(0.0, 1.0))
            .map_or(0.0, |(across, down)| across.min(down));
        let budget = (4.0 * window.values.len() as f64).min(MOST_CELLS);
        let size = own
            .max((extent.width() * extent.height() / budget).sqrt())
            .max(extent.width().max(extent.height()) / budget);
        let (columns, rows) = (
            (extent.width() / size).ceil() as usize,
            (extent.height() / size).ceil() as usize,
        );
        let corner = Coord {
            x: extent.min().x,
            y: extent.max().y,
        };
        let at = |column: f64, row: f64| corner + Coord { x: column, y: -row } * size;
        let values = (0..columns * rows).into_par_iter().map(|index| {
            checkpoint();
            let centre = at(
                (index % columns) as f64 + 0.5,
                (index / columns) as f64 + 0.5,
            );
            self.to_cells(centre)
                .and_then(|cell| window.value(cell))
                .unwrap_or(f64::NAN)
        });
        Ok(Raster::new(
            Rect::new(corner, at(columns as f64, rows as f64)),
            columns,
            rows,
            values.collect(),
        )?)
    }
}

/// Points that divide a box into `parts` by `parts`.
fn lattice(area: Rect, parts: u32) -> impl Iterator<Item = Coord> {
    let shares = move || (0..=parts).map(move |part| f64::from(part) / f64::from(parts));
    shares().flat_map(move |down| {
        shares().map(move |across| {
            area.min()
                + Coord {
                    x: across * area.width(),
                    y: down * area.height(),
                }
        })
    })
}

fn image_of(area: Rect, map: impl Fn(Coord) -> Option<Coord>) -> Option<Rect> {
    bounds(lattice(area, 32).filter_map(map))
}

impl fmt::Debug for GeoTiff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GeoTiff")
            .field("name", &self.name)
            .field("crs", &self.crs)
            .finish_non_exhaustive()
    }
}
