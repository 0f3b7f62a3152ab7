//! Ctrl-C while files are being written.

/// The exit status that shells give a command stopped by Ctrl-C.
const INTERRUPTED: i32 = 130;

/// Without this a temporary file might be left, but never a half-written result.
pub(crate) fn tidy_up_on_interrupt() {
    let _ = ctrlc::set_handler(|| {
        homerange::io::abandon_writes();
        std::process::exit(INTERRUPTED);
    });
}
