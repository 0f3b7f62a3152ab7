//! Zip and tar.gz archives.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::Result;
use crate::tools::require;

pub(super) struct Entry {
    pub(super) name: String,
    pub(super) bytes: Vec<u8>,
    mode: u32,
}

impl Entry {
    pub(super) fn file(name: &str, bytes: Vec<u8>) -> Self {
        Self {
            name: name.to_owned(),
            bytes,
            mode: 0o644,
        }
    }

    pub(super) fn program(name: &str, bytes: Vec<u8>) -> Self {
        Self {
            mode: 0o755,
            ..Self::file(name, bytes)
        }
    }
}

fn is_tar(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending == "gz")
}

/// Writes the entries into one folder of an archive, whose kind follows from its name.
pub(super) fn write(path: &Path, folder: &str, entries: &[Entry]) -> Result<()> {
    let file = File::create(path)?;
    let name = |entry: &Entry| format!("{folder}/{}", entry.name);
    if is_tar(path) {
        let mut tar = tar::Builder::new(GzEncoder::new(file, Compression::best()));
        for entry in entries {
            let mut header = tar::Header::new_gnu();
            header.set_size(entry.bytes.len() as u64);
            header.set_mode(entry.mode);
            header.set_mtime(std::time::UNIX_EPOCH.elapsed()?.as_secs());
            tar.append_data(&mut header, name(entry), &entry.bytes[..])?;
        }
        tar.into_inner()?.finish()?;
    } else {
        let mut zip = ZipWriter::new(file);
        for entry in entries {
            zip.start_file(
                name(entry),
                SimpleFileOptions::default().unix_permissions(entry.mode),
            )?;
            zip.write_all(&entry.bytes)?;
        }
        zip.finish()?;
    }
    Ok(())
}

/// The files in an archive. A link is an error, since Windows cannot unpack it.
pub(super) fn read(path: &Path) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let mut add = |name: &str, is_link: bool, content: &mut dyn Read| -> Result<()> {
        require(!is_link, format!("{name} in {} is a link", path.display()))?;
        let mut bytes = Vec::new();
        content.read_to_end(&mut bytes)?;
        entries.push(Entry::file(name, bytes));
        Ok(())
    };
    if is_tar(path) {
        for entry in tar::Archive::new(GzDecoder::new(File::open(path)?)).entries()? {
            let mut entry = entry?;
            let name = entry.path()?.display().to_string();
            add(&name, entry.link_name()?.is_some(), &mut entry)?;
        }
    } else {
        let mut zip = ZipArchive::new(File::open(path)?)?;
        for index in 0..zip.len() {
            let mut entry = zip.by_index(index)?;
            let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
            add(&name, entry.is_symlink(), &mut entry)?;
        }
    }
    Ok(entries)
}

pub(super) fn unpack(path: &Path, into: &Path) -> Result<()> {
    if is_tar(path) {
        tar::Archive::new(GzDecoder::new(File::open(path)?)).unpack(into)?;
    } else {
        ZipArchive::new(File::open(path)?)?.extract(into)?;
    }
    Ok(())
}
