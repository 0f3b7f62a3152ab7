use homerange_analysis::ErrorKind;
use homerange_core::Spelling;
use homerange_io::ErrorKind as Io;

/// The result of a call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What an error is about. Each is a class of exceptions or conditions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// An argument cannot be right, whatever the fixes.
    Argument,
    /// A file cannot be opened.
    File,
    /// A column is not found.
    Column,
    /// A coordinate system is unknown, or at odds with the coordinates.
    Crs,
    /// The fixes or shapes cannot be read for another reason.
    Input,
    /// They give no answer.
    Estimation,
    /// The fault is ours or the machine's.
    Internal,
}

/// Why a call has no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// What it is about.
    pub fault: Fault,
    /// The cause and the cure. Settings are in backticks until it is [`spelled`](Self::spelled).
    pub message: String,
}

impl Error {
    /// An error with this message.
    pub fn new(fault: Fault, message: impl ToString) -> Self {
        Self {
            fault,
            message: message.to_string(),
        }
    }

    /// The error with settings as the caller's arguments.
    #[must_use]
    pub fn spelled(self, spelling: &Spelling) -> Self {
        Self {
            message: spelling.apply(&self.message),
            ..self
        }
    }
}

fn fault_of(kind: Io) -> Fault {
    match kind {
        Io::Io => Fault::File,
        Io::Column => Fault::Column,
        Io::Crs => Fault::Crs,
        _ => Fault::Input,
    }
}

impl From<homerange_io::Error> for Error {
    fn from(error: homerange_io::Error) -> Self {
        Self::new(fault_of(error.kind()), error)
    }
}

impl From<homerange_analysis::Error> for Error {
    fn from(error: homerange_analysis::Error) -> Self {
        let fault = match error.kind() {
            ErrorKind::Request => Fault::Argument,
            ErrorKind::Io(kind) => fault_of(kind),
            _ => Fault::Estimation,
        };
        Self::new(fault, error)
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::new(
            Fault::Internal,
            format!("a result has no flat form: {error}; please report this"),
        )
    }
}
