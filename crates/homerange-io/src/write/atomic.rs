//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::held_open::require_closed;

/// The temporary files that exist now; `None` once writing has been abandoned.
static TEMPORARY_FILES: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

fn temporary_files() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    TEMPORARY_FILES
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary files of all writes in progress, and makes those and any later writes
/// fail.
///
/// Call it just before the process exits on Ctrl-C. It takes a lock, so call it from a thread (as
/// the `ctrlc` crate does) and not from inside a signal handler.
pub fn abandon_writes() {
    for path in temporary_files().take().into_iter().flatten() {
        fs::remove_file(path).ok();
    }
}

fn abandoned() -> io::Error {
    io::Error::other("the run was interrupted")
}

/// A file beside its destination, which is removed unless it has been renamed.
struct Temporary {
    path: PathBuf,
    destination: PathBuf,
}

impl Temporary {
    fn create(destination: PathBuf) -> io::Result<(Self, File)> {
        let mut registry = temporary_files();
        let paths = registry.as_mut().ok_or_else(abandoned)?;
        let folder = destination.parent().unwrap_or(Path::new("."));
        // Created by hand, it gets the usual permissions and not those of a private file.
        let made = tempfile::Builder::new()
            .prefix(".homerange-")
            .suffix(".tmp")
            .make_in(folder, |path| File::create_new(path));
        let (file, path) = made
            .map_err(|cause| io::Error::from(cause.kind()))?
            .keep()?;
        paths.push(path.clone());
        Ok((Self { path, destination }, file))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if let Some(paths) = temporary_files().as_mut() {
            paths.retain(|path| *path != self.path);
            fs::remove_file(&self.path).ok();
        }
    }
}

/// Where a path leads, or `None` for a device or a pipe, which must be written in place and never
/// replaced.
fn destination(path: &Path) -> io::Result<Option<PathBuf>> {
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() => Ok(None),
        Ok(found) if found.permissions().readonly() => {
            Err(io::Error::other("the file is read-only"))
        }
        // Some virtual drives of Windows cannot resolve a path.
        Ok(_) => fs::canonicalize(path)
            .or_else(|_| std::path::absolute(path))
            .map(Some),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
            std::path::absolute(path).map(Some)
        }
        Err(cause) => Err(cause),
    }
}

/// Checks that a file can be written, and leaves nothing behind.
pub(super) fn probe(path: &Path) -> io::Result<()> {
    destination(path)?
        .map(Temporary::create)
        .transpose()
        .map(drop)
}

/// Writes all the files under temporary names, and only then renames them. It then removes the
/// `stale` files, such as indexes, which describe the files that were replaced.
pub(super) fn write_all(files: &[(PathBuf, &[u8])], stale: &[PathBuf]) -> io::Result<()> {
    let mut staged = Vec::new();
    for (path, bytes) in files {
        let Some(destination) = destination(path)? else {
            File::options().write(true).open(path)?.write_all(bytes)?;
            continue;
        };
        let (temporary, mut file) = Temporary::create(destination)?;
        if let Ok(old) = fs::metadata(&temporary.destination) {
            file.set_permissions(old.permissions()).ok();
        }
        file.write_all(bytes)?;
        // A network drive may report that it is full only now.
        file.sync_data()?;
        staged.push(temporary);
    }
    // All are checked before any is replaced, or a Shapefile could be left half new.
    let destinations = staged.iter().map(|temporary| &temporary.destination);
    require_closed(destinations.chain(stale))?;
    // Holding the lock keeps an interruption from falling between two files of a set.
    let registry = temporary_files();
    registry.as_ref().ok_or_else(abandoned)?;
    staged
        .iter()
        .try_for_each(|temporary| fs::rename(&temporary.path, &temporary.destination))?;
    for path in stale {
        fs::remove_file(path).ok();
    }
    Ok(())
}
