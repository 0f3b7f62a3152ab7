//! Python's ways: its names for settings, its exceptions and its signals.

use homerange_bindings::{Error, Fault, Result, Status, watched};
use homerange_io::Spelling;
use pyo3::prelude::*;

/// `names` pairs the library's settings with the arguments that have other names.
pub(crate) fn spelling(names: Vec<(String, String)>) -> Spelling {
    Spelling::new(move |setting, value| {
        let name = names
            .iter()
            .find(|(own, _)| own == setting)
            .map_or(setting, |(_, name)| name);
        match value {
            None if setting == "best" => "homerange.best()".to_owned(),
            None if setting == "skip_bad_rows" => format!("{name}=True"),
            None => format!("{name}="),
            Some(number) if number.parse::<f64>().is_ok() => format!("{name}={number}"),
            Some(text) => format!("{name}={text:?}"),
        }
    })
}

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
