//! Makes what a release offers for download, in `target/dist`.

mod archive;
mod install;
mod maturin;

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::cross::{cargo_for, host};
use crate::tools::{cargo, output, root, target_folder};
use crate::version::VERSION;
use crate::{Result, notices, r, web, windows};
use archive::Entry;
use maturin::Maturin;

type Part = fn(&Path) -> Result<PathBuf>;

/// Each makes one file in the folder, and installs and runs it.
const PARTS: [(&str, Part); 6] = [
    ("command", command),
    ("windows", command_for_windows),
    ("wheel", wheel),
    ("sdist", python_source),
    ("r", r_source),
    ("web", page),
];

/// Makes the named parts. Without names, it makes all that this system can.
pub(crate) fn run(names: &[&str]) -> Result<()> {
    let all = PARTS.map(|(name, _)| name);
    let names = match names {
        [] if OS == "linux" => &all[..],
        [] => &["command", "wheel"],
        names => names,
    };
    let part = |name: &&str| {
        let found = PARTS.iter().find(|part| part.0 == *name);
        found.ok_or(format!(
            "there is no part {name}; the parts are {}",
            all.join(", ")
        ))
    };
    let parts: Vec<_> = names
        .iter()
        .map(part)
        .collect::<std::result::Result<_, _>>()?;
    let folder = target_folder()?.join("dist");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(&folder)?;
    let mut checksums = String::new();
    for (_, make) in parts {
        let path = make(&folder)?;
        let name = path.file_name().unwrap_or_default().display();
        let bytes = fs::read(&path)?;
        println!(
            "{name} ({:.1} MB) installs, and runs best",
            bytes.len() as f64 / 1e6
        );
        checksums.extend(
            Sha256::digest(bytes)
                .iter()
                .map(|byte| format!("{byte:02x}")),
        );
        checksums += &format!("  {name}\n");
    }
    Ok(fs::write(folder.join("SHA256SUMS"), checksums)?)
}

fn command(folder: &Path) -> Result<PathBuf> {
    let target = host()?;
    if OS == "linux" {
        Maturin::new()?.build_command(&target)?;
    } else {
        let words = format!("build --release --locked --package homerange-cli --target {target}");
        output(&mut cargo(&words))?;
    }
    let path = pack_command(&target, &format!("{OS}-{ARCH}"), EXE_SUFFIX, folder)?;
    install::command(&path)?;
    Ok(path)
}

fn command_for_windows(folder: &Path) -> Result<PathBuf> {
    let words = "build --release --locked --package homerange-cli";
    output(&mut cargo_for(windows::TARGET, words)?)?;
    let path = pack_command(windows::TARGET, "windows-x86_64", ".exe", folder)?;
    install::command_under_wine(&path)?;
    Ok(path)
}

/// The command with its licences, its manual and the examples that the manual uses.
fn pack_command(target: &str, system: &str, suffix: &str, folder: &Path) -> Result<PathBuf> {
    let program = format!("homerange{suffix}");
    let built = target_folder()?.join(target).join("release").join(&program);
    let notices = notices::text(&notices::compiled("homerange-cli", &[target])?)?;
    let mut entries = vec![
        Entry::program(&program, fs::read(built)?),
        Entry::file(notices::FILE, notices.into()),
    ];
    let wanted = [
        "README.md",
        "LICENSE-*",
        "docs",
        "examples/*.csv",
        "examples/README.md",
    ];
    for file in crate::tools::tracked(&wanted)? {
        entries.push(Entry::file(&file, fs::read(root().join(&file))?));
    }
    let name = format!("homerange-{VERSION}-{system}");
    let ending = if suffix.is_empty() { "tar.gz" } else { "zip" };
    let path = folder.join(format!("{name}.{ending}"));
    archive::write(&path, &name, &entries)?;
    Ok(path)
}

fn wheel(folder: &Path) -> Result<PathBuf> {
    let path = Maturin::new()?.build_wheel(&host()?, folder)?;
    install::wheel(&path)?;
    Ok(path)
}

fn python_source(folder: &Path) -> Result<PathBuf> {
    let path = Maturin::new()?.build_source_package(folder)?;
    install::python_source(&path)?;
    Ok(path)
}

fn r_source(folder: &Path) -> Result<PathBuf> {
    let path = folder.join(format!("homerange_{VERSION}.tar.gz"));
    fs::copy(r::source_package()?, &path)?;
    install::r_source(&path)?;
    Ok(path)
}

fn page(folder: &Path) -> Result<PathBuf> {
    let path = folder.join("homerange.html");
    fs::copy(web::build()?, &path)?;
    web::test("try", &path, &crate::tools::binary()?)?;
    Ok(path)
}
