//! `*` and `?` in the names of input files, since no shell of Windows expands them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use glob::MatchOptions;

use crate::error::{Error, Result};

/// An argument, with the files that it names.
#[derive(Clone, Debug)]
pub(crate) struct FilePattern {
    typed: PathBuf,
    pub(crate) paths: Vec<PathBuf>,
}

impl From<OsString> for FilePattern {
    fn from(argument: OsString) -> Self {
        let typed = PathBuf::from(argument);
        // Outside Windows, a file's own name may have these signs.
        let pattern = typed
            .to_str()
            .filter(|text| text.contains(['*', '?']) && !typed.exists());
        let paths = pattern.map_or_else(|| vec![typed.clone()], matching_files);
        Self { typed, paths }
    }
}

impl FilePattern {
    pub(crate) fn require_match(&self) -> Result<()> {
        if !self.paths.is_empty() {
            return Ok(());
        }
        Err(Error::failed(format!(
            "no file matches {}; check the folder and the ending",
            self.typed.display()
        )))
    }
}

/// In the order of their names.
fn matching_files(pattern: &str) -> Vec<PathBuf> {
    // Brackets are common in names, and mean nothing to Windows. Nor does a second star.
    let mut pattern = pattern.replace('[', "[[]");
    while pattern.contains("**") {
        pattern = pattern.replace("**", "*");
    }
    let options = MatchOptions {
        case_sensitive: !cfg!(windows),
        ..MatchOptions::new()
    };
    let found = glob::glob_with(&pattern, options).into_iter().flatten();
    // A folder that cannot be listed may hold fixes, so the reader is left to refuse it.
    let paths = found.map(|path| path.unwrap_or_else(|error| error.path().to_owned()));
    paths.filter(|path| !is_hidden(path)).collect()
}

/// Excel keeps `~$NAME` beside a workbook that is open, and macOS leaves `._NAME` on shared disks.
fn is_hidden(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    name.starts_with(b"~$") || name.starts_with(b".")
}
