//! The command in a Windows console, which Wine provides on a terminal.

use std::fs;
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::Wine;
use crate::Result;
use crate::tools::{require, root};

const CTRL_C: u8 = 3;
const INTERRUPTED: i32 = 130;

/// Starts the command in a folder, with `script` as its terminal.
fn start(wine: &Wine, binary: &Path, words: &str, folder: &Path) -> Result<Child> {
    // A command that ignored Ctrl-C would otherwise wait for ever.
    let mut script = Command::new("timeout");
    script.args(["120", "script"]);
    let line = format!("stty rows 50 cols 200; exec wine \"$BINARY\" {words}");
    wine.set_for(&mut script)
        .args(["--quiet", "--return", "--command", &line, "/dev/null"])
        .env("BINARY", binary)
        .env("SHELL", "/bin/sh")
        .current_dir(folder);
    Ok(script
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?)
}

/// Reads the screen until it shows some text.
fn wait_for(child: &mut Child, text: &str) -> Result<()> {
    let screen = child.stdout.as_mut().ok_or("script has no output")?;
    let mut shown = Vec::new();
    let mut byte = [0];
    while !shown.ends_with(text.as_bytes()) {
        let has_more = screen.read(&mut byte)? > 0;
        let before = String::from_utf8_lossy(&shown);
        require(
            has_more,
            format!("the console never showed {text}, only\n{before}"),
        )?;
        shown.extend(byte);
    }
    Ok(())
}

/// Waits with the keyboard still open, since `script` would pass its end on.
fn exit_status(mut child: Child) -> Result<Option<i32>> {
    let _keyboard = child.stdin.take();
    Ok(child.wait_with_output()?.status.code())
}

pub(super) fn check(wine: &Wine, binary: &Path) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    let fixes = fs::read_to_string(root().join("examples/wolfsim.csv"))?;
    fs::write(folder.join("bear.csv"), fixes.replace("sim,", "Bär,"))?;
    let mut table = start(wine, binary, "estimate bear.csv -m mcp", folder)?;
    wait_for(&mut table, "Bär")?;
    wait_for(&mut table, "km²")?;
    require(
        exit_status(table)? == Some(0),
        "estimate fails in a console",
    )?;

    fs::write(folder.join("old.gpkg"), "old")?;
    for flag in ["", "--out old.gpkg"] {
        // It waits for fixes from the keyboard, and shows its spinner and time meanwhile.
        let mut waiting = start(wine, binary, &format!("best - {flag}"), folder)?;
        wait_for(&mut waiting, "1s")?;
        let keyboard = waiting.stdin.as_mut().ok_or("script has no input")?;
        keyboard.write_all(&[CTRL_C])?;
        let status = exit_status(waiting)?;
        require(
            status == Some(INTERRUPTED),
            format!("Ctrl-C gives the status {status:?}"),
        )?;
    }
    require(
        fs::read(folder.join("old.gpkg"))? == b"old" && fs::read_dir(folder)?.count() == 2,
        "Ctrl-C changed the files",
    )
}
