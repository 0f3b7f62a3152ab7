//! A coordinate system, and the conversion of points between two.

use std::fmt;
use std::sync::{Arc, LazyLock};

use geo_types::Coord;
use homerange_core::toolkit::distance;
use homerange_files::internal::{Quoted, bail};
use proj4rs::Proj;

use crate::registry::{self, Code, Description};
use crate::{Error, ErrorKind, Result, terms, wkt};

/// No place on Earth has a coordinate this large in any map's unit. The test also stops NaN.
const MAX_COORDINATE: f64 = 1e10;

/// A coordinate reference system: what the numbers in a file mean.
///
/// It parses from `EPSG:n`, `ESRI:n`, `planar`, a PROJ string or WKT. The first coordinate is
/// the longitude or easting, whatever order the EPSG registry gives the axes. A system whose axes
/// point south and west keeps the registry's order, as in GDAL.
///
/// ```
/// use homerange_crs::Crs;
///
/// let utm: Crs = "epsg:32646".parse()?;
/// assert_eq!(
///     (utm.to_string().as_str(), utm.name()),
///     ("EPSG:32646", "WGS 84 / UTM zone 46N")
/// );
/// assert!(Crs::wgs84().is_geographic());
/// # Ok::<(), homerange_crs::Error>(())
/// ```
#[derive(Clone)]
pub struct Crs(Option<Arc<Definition>>);

struct Definition {
    code: Option<Code>,
    name: String,
    proj_string: String,
    /// Always WKT1, even if the system came as WKT2.
    wkt: String,
    proj: Proj,
    /// The degrees in a unit of longitude and latitude. A PROJ string cannot say that they are grads.
    degrees_per_unit: f64,
}

impl Definition {
    /// A system that is named by its PROJ string.
    fn new(code: Option<Code>, proj_string: &str) -> Result<Self> {
        // proj4rs panics on an angle that holds a character of several bytes.
        let proj_string = terms::without_grids(proj_string)
            .replace('°', "d")
            .replace(['′', '’'], "'")
            .replace('″', "\"")
            .replace(|c: char| !c.is_ascii(), "?");
        let unsupported = |cause: &dyn fmt::Display| {
            let label =
                code.map_or_else(|| Quoted(&proj_string).to_string(), |code| code.to_string());
            let message = format!(
                "{label} is not supported ({cause}); convert the file to EPSG:4326 in a GIS"
            );
            Error::new(ErrorKind::Crs, message)
        };
        let proj = Proj::from_proj_string(&proj_string).map_err(|cause| unsupported(&cause))?;
        if proj.is_geocent()
            || !(proj.has_forward() && proj.has_inverse() && proj.to_meter().is_normal())
        {
            return Err(unsupported(&"it is not a map's coordinate system"));
        }
        Ok(Self {
            code,
            name: proj_string.clone(),
            wkt: wkt::with_extension("unknown", &proj_string, &proj),
            proj_string,
            proj,
            degrees_per_unit: 1.0,
        })
    }

    fn named(self, name: &str, datum: Option<registry::Datum>) -> Self {
        Self {
            name: name.to_owned(),
            wkt: wkt::describe(name, self.code, datum, &self.proj_string, &self.proj),
            ..self
        }
    }

    fn into_crs(self) -> Crs {
        Crs(Some(Arc::new(self)))
    }
}

impl Crs {
    /// Metres on a plane whose place on Earth is not known.
    pub fn planar() -> Self {
        Self(None)
    }

    /// Longitude and latitude as GPS gives them: EPSG:4326.
    pub fn wgs84() -> Self {
        static WGS84: LazyLock<Crs> = LazyLock::new(|| {
            Crs::from_epsg(4326).unwrap_or_else(|_| unreachable!("the registry holds WGS 84"))
        });
        WGS84.clone()
    }

    /// The system with this EPSG code.
    ///
    /// # Errors
    /// When the code is not known, or its projection is not supported.
    pub fn from_epsg(code: u32) -> Result<Self> {
        Self::from_code(Code::Epsg(code))
    }

    /// The system with this EPSG or ESRI code.
    #[doc(hidden)]
    pub fn from_code(code: Code) -> Result<Self> {
        let Some(known) = registry::look_up(code) else {
            bail!(
                Crs,
                "{code} is not a code known here; check it, or give the system's PROJ string or WKT"
            );
        };
        match known.description {
            Description::Wkt(text) => {
                let proj_string = terms::with_default_shift(known.proj_string, || wkt::datum(text));
                Self::with_wkt(Some(known.code), &proj_string, text)
            }
            Description::Named(name, datum) => {
                let proj_string = terms::with_default_shift(known.proj_string, || datum);
                let definition = Definition::new(Some(known.code), &proj_string)?;
                Ok(definition.named(name, datum).into_crs())
            }
        }
    }

    pub(crate) fn from_proj_string(proj_string: &str) -> Result<Self> {
        Definition::new(None, proj_string).map(Definition::into_crs)
    }

    /// The system of a PROJ string, with a shift to WGS 84. That is `shift` if it is given, and
    /// otherwise the registered shift of the datum with this name.
    #[doc(hidden)]
    pub fn on_datum(proj_string: &str, shift: Option<&str>, datum: Option<&str>) -> Result<Self> {
        Self::from_proj_string(
            &match shift.filter(|_| terms::value(proj_string, "datum").is_none()) {
                Some(shift) => terms::with_shift(proj_string, &format!("+towgs84={shift}")),
                None => terms::with_default_shift(proj_string, || registry::Datum::named(datum?)),
            },
        )
    }

    /// A system with the WKT that it came in.
    pub(crate) fn with_wkt(code: Option<Code>, proj_string: &str, text: &str) -> Result<Self> {
        // Older PROJ strings leave out that the axes point south and west.
        let lacks_axes =
            wkt::points_south_and_west(text) && terms::value(proj_string, "axis").is_none();
        let axes = if lacks_axes { " +axis=swu" } else { "" };
        let definition = Definition {
            degrees_per_unit: wkt::other_angle_unit(text).unwrap_or(1.0),
            ..Definition::new(code, &format!("{proj_string}{axes}"))?
        };
        let name = wkt::name(text).unwrap_or(proj_string);
        if wkt::is_wkt2(text) {
            return Ok(definition.named(name, wkt::datum(text)).into_crs());
        }
        let name = name.to_owned();
        let wkt = text.to_owned();
        Ok(Definition {
            name,
            wkt,
            ..definition
        }
        .into_crs())
    }

    /// Lambert's azimuthal equal-area projection of WGS 84 about a longitude and latitude.
    pub(crate) fn equal_area(centre: Coord) -> Result<Self> {
        Self::from_proj_string(&format!(
            "+proj=laea +lat_0={} +lon_0={} +datum=WGS84 +units=m",
            centre.y, centre.x
        ))
    }

    /// A UTM zone on WGS 84, or on the datum of another zone's system.
    #[doc(hidden)]
    pub fn utm(zone: u32, south: bool, like: Option<&Self>) -> Result<Self> {
        match like {
            Some(like) if like.utm_zone() == Some((zone, south)) => Ok(like.clone()),
            Some(like) if like.parameter("datum") != Some("WGS84") => {
                Self::from_proj_string(&format!(
                    "+proj=utm +zone={zone}{}{}",
                    if south { " +south" } else { "" },
                    like.datum_terms()
                ))
            }
            // EPSG numbers the zones of WGS 84 from 32601 in the north, and 32701 in the south.
            _ => Self::from_epsg(zone + if south { 32_700 } else { 32_600 }),
        }
    }

    /// The number of its zone and whether that is the southern one, if it is UTM in metres.
    #[doc(hidden)]
    pub fn utm_zone(&self) -> Option<(u32, bool)> {
        (self.parameter("proj") == Some("utm") && self.unit() == 1.0).then_some(())?;
        Some((
            self.parameter("zone")?.parse().ok()?,
            self.parameter("south").is_some(),
        ))
    }

    /// Its EPSG code, if it is known to have one.
    pub fn epsg(&self) -> Option<u32> {
        match self.code()? {
            Code::Epsg(number) => Some(number),
            Code::Esri(_) => None,
        }
    }

    /// Its EPSG or ESRI code, if it is known to have one.
    #[doc(hidden)]
    pub fn code(&self) -> Option<Code> {
        self.0.as_ref()?.code
    }

    /// Its name for a person.
    pub fn name(&self) -> &str {
        self.0.as_ref().map_or("planar metres", |known| &known.name)
    }

    /// Its name, after its EPSG code if it has one.
    #[doc(hidden)]
    pub fn code_and_name(&self) -> String {
        match self.epsg() {
            Some(_) => format!("{self} ({})", self.name()),
            None => self.name().to_owned(),
        }
    }

    /// Whether it is [`planar`](Self::planar).
    pub fn is_planar(&self) -> bool {
        self.0.is_none()
    }

    /// Whether its coordinates are longitude and latitude.
    pub fn is_geographic(&self) -> bool {
        self.0.as_ref().is_some_and(|known| known.proj.is_latlong())
    }

    /// Whether it has longitude and latitude in another unit than degrees, such as grads.
    #[doc(hidden)]
    pub fn has_other_angle_unit(&self) -> bool {
        self.0
            .as_ref()
            .is_some_and(|known| known.degrees_per_unit != 1.0)
    }

    /// Its WKT1, unless it is planar.
    #[doc(hidden)]
    pub fn wkt(&self) -> Option<&str> {
        self.0.as_ref().map(|known| known.wkt.as_str())
    }

    /// The value of a key of its PROJ string.
    #[doc(hidden)]
    pub fn parameter(&self, key: &str) -> Option<&str> {
        terms::value(&self.0.as_ref()?.proj_string, key)
    }

    /// A length or an angle of its PROJ string, which is 0 if it is left out.
    #[doc(hidden)]
    pub fn number(&self, key: &str) -> Option<f64> {
        self.parameter(key).map_or(Some(0.0), terms::number)
    }

    /// Whether its PROJ string has no keys but these.
    #[doc(hidden)]
    pub fn has_only(&self, keys: &[&str]) -> bool {
        let proj_string = self.0.as_ref().map_or("", |known| &known.proj_string);
        terms::pairs(proj_string).all(|(key, _)| keys.contains(&key))
    }

    /// The terms of its PROJ string that give the ellipsoid and the datum.
    #[doc(hidden)]
    pub fn datum_terms(&self) -> String {
        terms::DATUM_KEYS
            .iter()
            .filter_map(|key| Some(format!(" +{key}={}", self.parameter(key)?)))
            .collect()
    }

    fn is_cylindrical(&self) -> bool {
        matches!(
            self.parameter("proj"),
            Some("merc" | "webmerc" | "eqc" | "cea" | "mill")
        )
    }

    /// The least and greatest x, if x wraps around the Earth.
    pub(crate) fn x_limits(&self) -> Option<(f64, f64)> {
        if self.is_geographic() {
            return Some((-180.0, 180.0));
        }
        self.is_cylindrical().then_some(())?;
        let meridian = self.number("lon_0")?;
        let x = |east: f64| {
            Some(
                Self::wgs84()
                    .convert(
                        self,
                        Coord {
                            x: wrap_longitude(meridian + east),
                            y: 0.0,
                        },
                    )?
                    .x,
            )
        };
        let middle = x(0.0)?;
        let half = x(90.0)? - x(-90.0)?;
        Some((middle - half, middle + half))
    }

    /// The metres in a unit of a system that is not geographic.
    pub fn unit(&self) -> f64 {
        self.0.as_ref().map_or(1.0, |known| known.proj.to_meter())
    }

    /// What to tell the user if positions cannot be placed exactly on WGS 84.
    #[doc(hidden)]
    pub fn datum_doubt(&self) -> Option<String> {
        let (major, minor) = self.0.as_ref()?.proj.ellipse_parameters();
        // A datum whose ellipsoid has the size of WGS 84's is centred on the Earth, and needs no
        // shift. A sphere has no shift to give.
        let modern = (major - 6_378_137.0).abs() < 2.0 || major == minor;
        (!modern && self.parameter("towgs84").is_none() && self.parameter("datum").is_none()).then(
            || {
                format!(
                    "{} is on an old datum and gives no shift to WGS 84, so areas are right but \
                     positions in another system may be a few hundred metres off; give its EPSG \
                     code with `crs`, or convert the file in a GIS",
                    Quoted(self.name())
                )
            },
        )
    }

    /// Whether two systems differ by no more than a datum's shift at a position.
    #[doc(hidden)]
    pub fn nearly_agrees(&self, other: &Self, point: Coord) -> bool {
        // No datum lies more than about a kilometre from WGS 84.
        const WIDEST_SHIFT: f64 = 2e3;
        let apart = || {
            let local = Self::equal_area(self.convert(&Self::wgs84(), point)?).ok()?;
            Some(distance(
                self.convert(&local, point)?,
                other.convert(&local, point)?,
            ))
        };
        apart().is_some_and(|metres| metres < WIDEST_SHIFT)
    }

    /// As [`convert`](Self::convert), but only if converting back gives the same position. Far
    /// outside its zone, a projection gives wrong numbers and no error.
    pub(crate) fn convert_checked(&self, to: &Self, point: Coord) -> Option<Coord> {
        // In the map's unit. It is far above rounding, and far below the error of a failed inverse.
        const TOLERANCE: f64 = 100.0;
        // On a cylindrical map, x may come back a whole turn of the Earth away.
        let returns = |back: Coord| {
            (back.y - point.y).abs() < TOLERANCE
                && ((back.x - point.x).abs() < TOLERANCE || self.is_cylindrical())
        };
        self.convert(to, point)
            .filter(|&image| self.is_geographic() || to.convert(self, image).is_some_and(returns))
    }

    /// A position of this system in another, if it has one there.
    #[doc(hidden)]
    pub fn convert(&self, to: &Self, point: Coord) -> Option<Coord> {
        if self == to {
            return Some(point);
        }
        let from = self.0.as_ref()?;
        let to = to.0.as_ref()?;
        if !(point.x.abs() < MAX_COORDINATE && point.y.abs() < MAX_COORDINATE) {
            return None;
        }
        let (x, y) = if from.proj.is_latlong() {
            let degrees = point * from.degrees_per_unit;
            (degrees.x.to_radians(), degrees.y.to_radians())
        } else {
            point.x_y()
        };
        let (x, y) = proj4rs::adaptors::transform_xy(&from.proj, &to.proj, x, y).ok()?;
        let (x, y) = if to.proj.is_latlong() {
            let per_unit = to.degrees_per_unit;
            (x.to_degrees() / per_unit, y.to_degrees() / per_unit)
        } else {
            (x, y)
        };
        (x.is_finite() && y.is_finite()).then_some(Coord { x, y })
    }
}

/// A longitude, or a difference of two, brought within ±180°.
#[inline]
pub fn wrap_longitude(degrees: f64) -> f64 {
    if degrees.abs() <= 180.0 {
        degrees
    } else {
        (degrees + 180.0).rem_euclid(360.0) - 180.0
    }
}

/// Writes what [`str::parse`] reads: `EPSG:n`, `ESRI:n`, `planar` or a PROJ string.
impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.as_deref() {
            None => f.pad("planar"),
            Some(Definition {
                code: Some(code), ..
            }) => f.pad(&code.to_string()),
            Some(known) => f.pad(&known.proj_string),
        }
    }
}

/// As text that [`str::parse`] reads. A system that came as WKT and has no code is written as WKT,
/// to keep its name.
#[cfg(feature = "serde")]
impl serde::Serialize for Crs {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.as_deref() {
            Some(known) if known.code.is_none() && known.name != known.proj_string => {
                known.wkt.serialize(serializer)
            }
            _ => serializer.collect_str(self),
        }
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Crs {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map_err(serde::de::Error::custom)
    }
}

impl fmt::Debug for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Crs({self})")
    }
}

/// Systems are equal when their definitions are the same, word for word.
impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|crs| {
            let known = crs.0.as_ref()?;
            Some((&known.proj_string, known.degrees_per_unit))
        });
        own == others
    }
}

impl Eq for Crs {}
