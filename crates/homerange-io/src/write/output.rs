//! A checked path, and what can be written to it.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use geo_types::Coord;
use homerange_files::internal::bail;
use homerange_raster::to_geotiff;
use homerange_table::internal::among;
use same_file::Handle;

use super::held_open::require_closed;
use super::record::Layer;
use super::{Record, Sample, atomic, geojson, geopackage, kml, sample, shapefile};
use crate::{Band, Crs, Error, ErrorKind, Plane, Result};

const SHAPEFILE_PARTS: [&str; 5] = ["shp", "shx", "dbf", "prj", "cpg"];
/// The extensions of the indexes that QGIS, GDAL and ArcGIS keep beside a Shapefile.
const SHAPEFILE_INDEXES: &str = "qix qpj idm ind sbn sbx fbn fbx ain aih atx ixs mxs";

#[derive(Clone, Copy, PartialEq)]
enum Format {
    GeoJson,
    GeoPackage,
    Shapefile,
    Kml,
}

/// A path that has been checked for writing, so that a mistake shows before any work is done.
///
/// Every write goes to a temporary name beside it and is then renamed, so the file is either whole
/// or as it was.
///
/// ```
/// use homerange_io::Output;
///
/// let folder = tempfile::tempdir()?;
/// let input = folder.path().join("fixes.csv");
/// let page = folder.path().join("report.html");
/// std::fs::write(&input, "x,y")?;
/// assert!(Output::new(&input, [&input]).is_err());
/// Output::new(&page, [&input])?.write("<p>Done")?;
/// assert_eq!(std::fs::read_to_string(page)?, "<p>Done");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Output {
    path: PathBuf,
}

impl Output {
    /// A path of any kind. `inputs` are all the files that the run reads, where `-` is standard
    /// input.
    ///
    /// # Errors
    /// When its folder is missing or cannot be written to; and when it, or another part of the
    /// Shapefile that it names, is one of the inputs or a part of one, under whatever name or link.
    /// On Windows, also when another program has it open.
    pub fn new(
        path: impl Into<PathBuf>,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self> {
        let output = Self { path: path.into() };
        let existing: Vec<Handle> = with_parts(&output.path)
            .iter()
            .filter_map(|path| identity(path))
            .collect();
        for input in inputs.into_iter().filter(|_| !existing.is_empty()) {
            let input = input.as_ref();
            let stdin = (input.as_os_str() == "-")
                .then(|| Handle::stdin().ok())
                .flatten();
            if with_parts(input)
                .iter()
                .filter_map(|path| identity(path))
                .chain(stdin)
                .any(|handle| existing.contains(&handle))
            {
                bail!(
                    Output,
                    "writing {} would overwrite the input {}; choose another name",
                    output.path.display(),
                    input.display()
                );
            }
        }
        // Our own handles would count as another program's.
        drop(existing);
        require_closed(with_parts(&output.path))
            .and_then(|()| atomic::probe(&output.path))
            .map_err(|cause| output.unwritable(&cause))?;
        Ok(output)
    }

    /// A path for [`write_ranges`](Self::write_ranges).
    ///
    /// # Errors
    /// As for [`new`](Self::new); and unless it ends in `.geojson`, `.json`, `.gpkg`, `.shp` or
    /// `.kml`.
    pub fn for_ranges(
        path: impl Into<PathBuf>,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self> {
        let path = path.into();
        format(&path)?;
        Self::new(path, inputs)
    }

    /// A path for [`write_rasters`](Self::write_rasters).
    ///
    /// # Errors
    /// As for [`new`](Self::new); and unless it ends in `.tif` or `.tiff`.
    pub fn for_rasters(
        path: impl Into<PathBuf>,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self> {
        let path = path.into();
        if !matches!(extension(&path).as_str(), "tif" | "tiff") {
            bail!(
                Output,
                "{}: rasters are written as GeoTIFF; end the name in .tif",
                path.display()
            );
        }
        Self::new(path, inputs)
    }

    /// A path for [`write_samples`](Self::write_samples).
    ///
    /// # Errors
    /// As for [`new`](Self::new); and unless it ends in `.csv` or `.gpkg`.
    pub fn for_samples(
        path: impl Into<PathBuf>,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self> {
        let path = path.into();
        if !matches!(extension(&path).as_str(), "csv" | "gpkg") {
            bail!(
                Output,
                "{}: the extension names no format for points; end the name in .csv or .gpkg",
                path.display()
            );
        }
        Self::new(path, inputs)
    }

    /// The path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The system that ranges of fixes in `input` would be written in. Ask early, to fail early.
    ///
    /// # Errors
    /// When the format is in longitude and latitude and `input` is planar, or the path is not one
    /// for ranges.
    pub fn crs_for(&self, input: &Crs) -> Result<Crs> {
        match format(&self.path)? {
            Format::GeoPackage | Format::Shapefile => Ok(input.clone()),
            _ if input.is_planar() => bail!(
                Crs,
                "{}: this format is in longitude and latitude, but the system of the fixes is not \
                 known; give it with `crs=EPSG:n`, or write a .gpkg or .shp",
                self.path.display()
            ),
            _ => Ok(Crs::wgs84()),
        }
    }

    /// Writes bytes.
    ///
    /// # Errors
    /// When the system refuses, as on a full disk.
    pub fn write(&self, contents: impl AsRef<[u8]>) -> Result<()> {
        self.write_set(&[(self.path.clone(), contents.as_ref())], &[])
    }

    /// Writes ranges as valid polygons, in the format that the extension names.
    ///
    /// GeoJSON and KML are in WGS 84, and the others in the system that the fixes came in. Polygons
    /// in longitude and latitude are cut at the date line.
    ///
    /// # Errors
    /// As for [`write`](Self::write) and [`crs_for`](Self::crs_for); and when a range has no place
    /// in that system. A Shapefile holds at most 2 GiB.
    pub fn write_ranges(&self, records: &[Record]) -> Result<()> {
        let input = records
            .first()
            .map_or_else(Crs::wgs84, |record| record.plane.input_crs().clone());
        let layer = Layer::new(records, self.crs_for(&input)?)?;
        match format(&self.path)? {
            Format::GeoJson => self.write(geojson::encode(&layer)),
            Format::Kml => self.write(kml::encode(&layer)),
            Format::GeoPackage => self.write_geopackage(geopackage::encode(&layer)),
            Format::Shapefile => {
                let parts = shapefile::encode(&layer)?;
                let files: Vec<_> = parts
                    .iter()
                    .map(|(extension, bytes)| (self.part(extension), &bytes[..]))
                    .collect();
                let mut stale = self.stale_indexes();
                stale.extend(layer.crs.is_planar().then(|| self.part("prj")));
                self.write_set(&files, &stale)
            }
        }
    }

    /// Writes used and available points, which are in the system `crs`: as a GeoPackage if the
    /// extension names that, and else as CSV.
    ///
    /// # Errors
    /// As for [`write`](Self::write).
    pub fn write_samples(&self, samples: &[&Sample], crs: &Crs) -> Result<()> {
        if extension(&self.path) == "gpkg" {
            let points = samples.iter().flat_map(|sample| &sample.points);
            let points: Vec<Coord> = points
                .map(|point| Coord {
                    x: point.x,
                    y: point.y,
                })
                .collect();
            return self.write_geopackage(geopackage::encode_points(
                &points,
                &sample::fields(samples),
                crs,
            ));
        }
        let mut text = Vec::new();
        Sample::write_csv(samples, &mut text).map_err(|cause| self.failed(cause))?;
        self.write(text)
    }

    fn write_geopackage(&self, encoded: rusqlite::Result<Vec<u8>>) -> Result<()> {
        let bytes = encoded.map_err(|cause| self.failed(cause))?;
        self.write_set(
            &[(self.path.clone(), &bytes)],
            &["-wal", "-shm", "-journal"].map(|suffix| self.suffixed(suffix)),
        )
    }

    /// Writes rasters of one grid as the bands of a GeoTIFF, in the projection of their plane.
    ///
    /// # Errors
    /// As for [`write`](Self::write); and when there is no band, or the bands differ in their
    /// grids.
    pub fn write_rasters(&self, bands: &[Band], plane: &Plane) -> Result<()> {
        let bytes =
            to_geotiff(bands, plane.crs()).map_err(|error| error.within(self.path.display()))?;
        self.write_set(
            &[(self.path.clone(), &bytes)],
            &[".aux.xml", ".ovr", ".msk"].map(|suffix| self.suffixed(suffix)),
        )
    }

    fn write_set(&self, files: &[(PathBuf, &[u8])], stale: &[PathBuf]) -> Result<()> {
        atomic::write_all(files, stale).map_err(|cause| self.unwritable(&cause))
    }

    /// The indexes that an earlier Shapefile of this name left, in any letter case.
    fn stale_indexes(&self) -> Vec<PathBuf> {
        let stem = self.path.file_stem().unwrap_or_default().as_encoded_bytes();
        let is_index = |path: &PathBuf| {
            let name = path.file_name().unwrap_or_default().as_encoded_bytes();
            let Some([b'.', ending @ ..]) = name.strip_prefix(stem) else {
                return false;
            };
            let ending = String::from_utf8_lossy(ending).to_ascii_lowercase();
            // ArcGIS's index of a field is NAME.FIELD.atx.
            among(&ending, SHAPEFILE_INDEXES) || matches!(ending.split_once('.'), Some((_, "atx")))
        };
        let path = std::path::absolute(&self.path).ok();
        let entries = path.and_then(|path| path.parent()?.read_dir().ok());
        entries
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
            .filter(is_index)
            .collect()
    }

    /// Another file of a Shapefile, with its extension in the same letter case.
    fn part(&self, extension: &str) -> PathBuf {
        match self.path.extension() {
            Some(own) if own.eq_ignore_ascii_case(extension) => self.path.clone(),
            Some(own) if own == "SHP" => self.path.with_extension(extension.to_uppercase()),
            _ => self.path.with_extension(extension),
        }
    }

    fn suffixed(&self, suffix: &str) -> PathBuf {
        let mut name = self.path.clone().into_os_string();
        name.push(suffix);
        name.into()
    }

    fn unwritable(&self, cause: &io::Error) -> Error {
        match cause.kind() {
            io::ErrorKind::NotFound => {
                self.failed("its folder does not exist; create it, or choose another")
            }
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => self.failed(format_args!(
                "{cause}; free some space, or choose another disk"
            )),
            io::ErrorKind::ResourceBusy => self.failed(format_args!(
                "{cause}; close it there, or choose another name"
            )),
            _ => self.failed(format_args!("{cause}; choose another name or folder")),
        }
    }

    fn failed(&self, cause: impl Display) -> Error {
        Error::new(
            ErrorKind::Io,
            format!("{} cannot be written: {cause}", self.path.display()),
        )
    }
}

fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase()
}

fn format(path: &Path) -> Result<Format> {
    Ok(match extension(path).as_str() {
        "geojson" | "json" => Format::GeoJson,
        "gpkg" => Format::GeoPackage,
        "shp" => Format::Shapefile,
        "kml" => Format::Kml,
        _ => bail!(
            Output,
            "{}: the extension names no format for polygons; end the name in .gpkg, .geojson, \
             .shp or .kml",
            path.display()
        ),
    })
}

/// A path and, if it is part of a Shapefile, the other parts.
fn with_parts(path: &Path) -> Vec<PathBuf> {
    let extensions = SHAPEFILE_PARTS
        .iter()
        .filter(|_| SHAPEFILE_PARTS.contains(&extension(path).as_str()));
    let parts = extensions.flat_map(|part| {
        [
            path.with_extension(part),
            path.with_extension(part.to_uppercase()),
        ]
    });
    parts.chain([path.to_owned()]).collect()
}

/// Only a plain file is opened, as opening a pipe could wait for ever.
fn identity(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}
