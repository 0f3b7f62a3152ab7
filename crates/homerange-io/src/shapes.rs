//! Polygons and lines from a GIS file.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use geo_types::{Coord, LineString, MultiLineString, MultiPolygon, Polygon};
use homerange_crs::internal::{lines_to_plane, polygons_to_plane};
use homerange_files::internal::{Input, bail};

use crate::formats::{Content, LayerChoice, Part, main_file, parts_of_wkb, read_layer, unpack};
use crate::{Crs, Plane, Result, Warning};

/// No place on Earth has a coordinate this large in any map's unit. The test also stops NaN.
const MAX_COORDINATE: f64 = 1e10;
/// Longitudes may run to 360°, and a map of the world often overshoots its edges a little.
const MAX_LONGITUDE: f64 = 361.0;
const MAX_LATITUDE: f64 = 90.001;
/// Planar fixes this near the origin, in metres, are on a local grid such as a study plot. Small
/// numbers in a layer are then metres too, and not degrees.
const LOCAL_GRID_RADIUS: f64 = 1e3;

/// The polygons and lines of a GIS file, such as a shore or a range made elsewhere.
///
/// It reads GeoJSON, GeoPackage, Shapefile and KML, also in a zip. A file that states no coordinate
/// system is taken to be in longitude and latitude if its numbers allow, and otherwise in the
/// system of the fixes.
///
/// ```
/// use geo::Area;
/// use homerange_io::{Plane, Reader, Shapes};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("lake.geojson");
/// # std::fs::write(&path, r#"{"type":"Polygon","coordinates":[[[0,0],[0.01,0],[0.01,0.01],[0,0.01],[0,0]]]}"#)?;
/// let study = Reader::new().read_from(&b"lon,lat\n0.02,0.02\n"[..], "otter.csv")?;
/// let lake = Shapes::read(&path)?.polygons(&Plane::new(study.animals())?)?;
/// assert!((lake.unsigned_area() - 1_230_907.0).abs() < 10.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Shapes {
    name: String,
    features: Vec<Arc<Feature>>,
    crs: Option<Crs>,
    /// Whether every coordinate could be a longitude and latitude.
    fits_degrees: bool,
}

struct Feature {
    properties: Vec<(String, String)>,
    polygons: Vec<Polygon>,
    lines: Vec<LineString>,
}

impl Feature {
    /// Adds it to `features`, if it has a line or polygon.
    fn add(
        features: &mut Vec<Arc<Self>>,
        properties: Vec<(String, String)>,
        parts: Vec<Part>,
    ) -> Result<()> {
        let mut feature = Feature {
            properties,
            polygons: Vec::new(),
            lines: Vec::new(),
        };
        for part in parts {
            match part {
                Part::Polygon(polygon) => feature.polygons.push(polygon),
                Part::Line(line) => feature.lines.push(line),
                Part::Point(..) => {}
            }
        }
        if !feature
            .coordinates()
            .all(|point| point.x.abs() < MAX_COORDINATE && point.y.abs() < MAX_COORDINATE)
        {
            bail!(
                Value,
                "shape {} has a coordinate that is not a usable number; repair it in a GIS",
                features.len() + 1
            );
        }
        if feature.coordinates().next().is_some() {
            features.push(Arc::new(feature));
        }
        Ok(())
    }

    fn coordinates(&self) -> impl Iterator<Item = &Coord> {
        let rings = self
            .polygons
            .iter()
            .flat_map(|polygon| polygon.interiors().iter().chain([polygon.exterior()]));
        rings.chain(&self.lines).flatten()
    }
}

impl Shapes {
    /// Reads a file.
    ///
    /// # Errors
    /// When it cannot be read, has no polygon or line, has several layers of them, or states a
    /// coordinate system that is not understood.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let input = Input::open(&main_file(path.as_ref()))?;
        let (mut layers, _) = unpack(input, &mut Self::from_content)?;
        match layers.pop() {
            Some(layer) if layers.is_empty() => Ok(layer),
            _ => {
                bail!(
                    Format,
                    "{}: it holds several files of shapes; unpack it, and name one",
                    path.as_ref().display()
                )
            }
        }
    }

    fn from_content(name: &str, content: Content) -> Result<Self> {
        let Content::Layer(layer) = content else {
            bail!(
                Column,
                "it holds no shapes; give a GeoJSON, GeoPackage, Shapefile or KML file"
            );
        };
        let mut features = Vec::new();
        let info = read_layer(
            layer,
            LayerChoice {
                points: false,
                layer: None,
                seen: None,
            },
            &mut |properties, parts| Feature::add(&mut features, properties.to_vec(), parts),
        )?;
        Self::of(name, features, info.crs)
    }

    /// Shapes that are in memory, each as well-known binary with the names and values of its
    /// properties. `name` stands for them in messages.
    ///
    /// # Errors
    /// When one cannot be read, there is no polygon or line, or they cannot be in `crs`.
    pub fn from_wkb(
        name: &str,
        crs: Option<Crs>,
        shapes: impl IntoIterator<Item = (impl AsRef<[u8]>, Vec<(String, String)>)>,
    ) -> Result<Self> {
        let read = || {
            let mut features = Vec::new();
            for (index, (wkb, properties)) in shapes.into_iter().enumerate() {
                let Some(parts) = parts_of_wkb(wkb.as_ref()) else {
                    bail!(
                        Format,
                        "shape {} is not well-known binary; give it as ISO WKB",
                        index + 1
                    );
                };
                Feature::add(&mut features, properties, parts)?;
            }
            Self::of(name, features, crs.map(Ok))
        };
        read().map_err(|error| error.within(name))
    }

    fn of(name: &str, features: Vec<Arc<Feature>>, crs: Option<Result<Crs>>) -> Result<Self> {
        if features.is_empty() {
            bail!(
                Column,
                "it holds no polygons or lines; give a layer of shapes, not of points"
            );
        }
        let fits_degrees = features
            .iter()
            .flat_map(|feature| feature.coordinates())
            .all(|p| p.x.abs() <= MAX_LONGITUDE && p.y.abs() <= MAX_LATITUDE);
        let crs = crs.transpose()?;
        if let Some(crs) = crs
            .as_ref()
            .filter(|crs| crs.is_geographic() && !fits_degrees)
        {
            bail!(
                Crs,
                "it says that it is in {crs}, but its coordinates are not degrees; set its system \
                 in a GIS"
            );
        }
        Ok(Self {
            name: name.to_owned(),
            features,
            crs,
            fits_degrees,
        })
    }

    /// The number of features.
    pub fn features(&self) -> usize {
        self.features.len()
    }

    /// The system that the file states.
    pub fn crs(&self) -> Option<&Crs> {
        self.crs.as_ref()
    }

    /// A reason to doubt where the shapes land on a plane.
    pub fn warning(&self, plane: &Plane) -> Option<Warning> {
        plane
            .projection()
            .doubt_about_layer(&self.name, self.crs.as_ref()?)
    }

    /// The different values of a property, whose name may be in any letter case.
    pub fn values(&self, property: &str) -> Vec<&str> {
        let mut values: Vec<&str> = self
            .features
            .iter()
            .filter_map(|feature| value(feature, property))
            .collect();
        values.sort_unstable();
        values.dedup();
        values
    }

    /// The features whose property has this text or number, if there are any: one animal's, or one
    /// level's.
    pub fn matching(&self, property: &str, wanted: &str) -> Option<Self> {
        let same = |text: &str| {
            text == wanted
                || (text.contains('.')
                    && text
                        .parse::<f64>()
                        .is_ok_and(|number| wanted.parse() == Ok(number)))
        };
        let features: Vec<_> = self
            .features
            .iter()
            .filter(|feature| value(feature, property).is_some_and(same))
            .cloned()
            .collect();
        (!features.is_empty()).then(|| Self {
            name: self.name.clone(),
            features,
            crs: self.crs.clone(),
            ..*self
        })
    }

    /// The union of the polygons on a plane, as valid polygons. Parts thousands of kilometres from
    /// the fixes are cut off.
    ///
    /// # Errors
    /// When the shapes are in degrees and the plane's place on Earth is not known.
    pub fn polygons(&self, plane: &Plane) -> Result<MultiPolygon> {
        Ok(polygons_to_plane(
            self.features.iter().flat_map(|feature| &feature.polygons),
            &self.system(plane)?,
            plane.projection(),
        ))
    }

    /// The lines on a plane, without the outlines of the polygons.
    ///
    /// # Errors
    /// As for [`polygons`](Self::polygons).
    pub fn lines(&self, plane: &Plane) -> Result<MultiLineString> {
        Ok(lines_to_plane(
            self.features.iter().flat_map(|feature| &feature.lines),
            &self.system(plane)?,
            plane.projection(),
        ))
    }

    fn system(&self, plane: &Plane) -> Result<Crs> {
        let centre = plane.projection().centre();
        let is_local_grid = plane.crs().is_planar() && centre.x.hypot(centre.y) < LOCAL_GRID_RADIUS;
        let stated = self
            .crs
            .clone()
            .or_else(|| (self.fits_degrees && !is_local_grid).then(Crs::wgs84));
        if stated.is_none() && plane.input_crs().is_geographic() {
            bail!(
                Crs,
                "{}: its coordinates are not degrees, and it states no system; set that in a GIS, \
                 or add its .prj",
                self.name
            );
        }
        plane
            .projection()
            .system_of_layer(stated.as_ref())
            .map_err(|error| error.within(&self.name))
    }
}

fn value<'a>(feature: &'a Feature, property: &str) -> Option<&'a str> {
    feature
        .properties
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(property))
        .map(|(_, value)| value.as_str())
}

impl fmt::Debug for Shapes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shapes")
            .field("name", &self.name)
            .field("features", &self.features())
            .field("crs", &self.crs)
            .finish_non_exhaustive()
    }
}
