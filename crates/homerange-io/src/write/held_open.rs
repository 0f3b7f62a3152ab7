//! Files that another program has open, which Windows does not let us replace.

use std::fs::File;
use std::io;
use std::path::Path;
use std::time::Duration;

use homerange_files::internal::is_held_open;

/// A virus scanner or an indexer holds a new file for a moment, so we wait up to a second.
const TRIES: usize = 10;
const PAUSE: Duration = Duration::from_millis(100);

/// Opens a file as for replacing it, and only if nobody else has it open.
#[cfg(windows)]
fn open_alone(path: &Path) -> Option<io::Result<File>> {
    use std::os::windows::fs::OpenOptionsExt;
    const DELETE: u32 = 0x1_0000;
    Some(File::options().access_mode(DELETE).share_mode(0).open(path))
}

/// Other systems replace a file that is open.
#[cfg(not(windows))]
fn open_alone(_: &Path) -> Option<io::Result<File>> {
    None
}

/// An error of the kind `ResourceBusy`, which names the first of the files that is held open.
pub(super) fn require_closed(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> io::Result<()> {
    for path in paths {
        let path = path.as_ref();
        let mut tries = 1;
        while matches!(open_alone(path), Some(Err(cause)) if is_held_open(&cause)) {
            if tries == TRIES {
                let name = path.file_name().unwrap_or_default().display();
                let message = format!("{name} is open in another program, such as Excel or QGIS");
                return Err(io::Error::new(io::ErrorKind::ResourceBusy, message));
            }
            tries += 1;
            std::thread::sleep(PAUSE);
        }
    }
    Ok(())
}
