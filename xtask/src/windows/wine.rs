//! Running programs for Windows on Linux.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use crate::Result;
use crate::tools::output;

pub(super) const C_COMPILER: &str = "x86_64-w64-mingw32-gcc";

/// Rust's standard library imports this one function from a DLL that Wine 8 lacks.
const MISSING_DLL: &str = "drive_c/windows/system32/bcryptprimitives.dll";
const MISSING_FUNCTION: &str = "#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) {
    return RtlGenRandom(bytes, count);
}";

/// A new installation of Wine's Windows, which is removed when this is dropped.
pub(crate) struct Wine(TempDir);

impl Wine {
    pub(crate) fn new() -> Result<Self> {
        let wine = Self(tempfile::tempdir()?);
        output(wine.command("wineboot".as_ref()).arg("--init"))
            .map_err(|cause| format!("{cause}; install wine and wine64"))?;
        let dll = wine.0.path().join(MISSING_DLL);
        if !dll.exists() {
            let source = dll.with_extension("c");
            fs::write(&source, MISSING_FUNCTION)?;
            output(
                Command::new(C_COMPILER)
                    .args(["-shared", "-o"])
                    .args([dll, source]),
            )?;
        }
        Ok(wine)
    }

    /// Has any Wine that a command starts use this installation.
    pub(super) fn set_for<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command
            .env("WINEPREFIX", self.0.path())
            .env("WINEDEBUG", "-all")
            // Otherwise it would download .NET and a browser, and write to the desktop's menu.
            .env("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=")
            // It converts file names by the locale.
            .env("LC_ALL", "C.UTF-8")
    }

    pub(crate) fn command(&self, program: &Path) -> Command {
        let mut command = Command::new("wine");
        self.set_for(&mut command).arg(program);
        command
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        // The server would write its registry into the folder after that is gone.
        for flag in ["--kill", "--wait"] {
            self.set_for(Command::new("wineserver").arg(flag))
                .status()
                .ok();
        }
    }
}
