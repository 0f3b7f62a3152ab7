//! Files that belong to another one beside them.

use std::path::Path;

use homerange_table::internal::among;

use super::shapefile::sibling;

/// A Shapefile's other parts and its indexes have these in place of `shp`.
const SHAPEFILE_EXTENSIONS: &str = "shx dbf prj cpg qix qpj sbn sbx qmd";
/// Metadata, a raster's mask and overviews, and SQLite's logs have these after the whole name.
const SUFFIXES: [&str; 7] = [
    ".xml", ".aux.xml", ".msk", ".ovr", "-wal", "-shm", "-journal",
];

/// Whether a file is read, if at all, only as part of another, and so is no input of its own.
pub fn is_companion(name: &str) -> bool {
    let path = Path::new(name);
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let mut main_files = SUFFIXES
        .iter()
        .filter_map(|suffix| name.strip_suffix(suffix));
    main_files.any(|main| Path::new(main).is_file())
        || among(&extension.to_lowercase(), SHAPEFILE_EXTENSIONS) && sibling(path, "shp").is_some()
}
