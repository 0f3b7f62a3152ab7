//! Python's ways: its names for settings, its exceptions and its signals.

use homerange_bindings::{Error, Fault, Result, Status, Syntax, watched};
use homerange_io::Spelling;
use pyo3::prelude::*;

pub(crate) const PYTHON: Syntax = Syntax {
    equals: "=",
    truth: "True",
    best: "homerange.best()",
};

pub(crate) fn exception(py: Python, error: Error, spelling: &Spelling) -> PyErr {
    let class = match error.fault {
        Fault::Argument => "ArgumentError",
        Fault::File => "FileError",
        Fault::Column => "ColumnError",
        Fault::Crs => "CrsError",
        Fault::Input => "InputError",
        Fault::Estimation => "EstimationError",
        Fault::Internal => "HomeRangeError",
    };
    let made = || {
        py.import("homerange.errors")?
            .getattr(class)?
            .call1((error.spelled(spelling).message,))
    };
    made().map_or_else(|other| other, PyErr::from_value)
}

/// How work is run: on so many threads, or all for 0; and with a function to show its status.
#[derive(FromPyObject)]
pub(crate) struct Watch(usize, Option<Py<PyAny>>);

impl Watch {
    pub(crate) const QUIET: Self = Self(1, None);

    /// Runs it without the GIL, which is taken back for a moment to look for Ctrl-C.
    pub(crate) fn run<T: Send>(
        &self,
        py: Python,
        spelling: &Spelling,
        work: impl FnOnce(&Status) -> Result<T> + Send,
    ) -> PyResult<T> {
        let Self(threads, show) = self;
        let poll = |status: &str| {
            let look = |py: Python| {
                py.check_signals()?;
                show.as_ref()
                    .map_or(Ok(()), |show| show.call1(py, (status,)).map(drop))
            };
            // An interpreter that is shutting down wants no result.
            Python::try_attach(look)
                .unwrap_or_else(|| Err(pyo3::exceptions::PyKeyboardInterrupt::new_err(())))
        };
        py.detach(|| watched(*threads, work, poll))?
            .map_err(|error| exception(py, error, spelling))
    }
}
