//! How a run ends.

use std::fmt::Display;

use homerange::analysis::ErrorKind;
use homerange::analysis::internal::flags;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Done = 0,
    Failed = 1,
    WrongUsage = 2,
    PartlyDone = 3,
}

#[derive(Clone, Debug)]
pub(crate) struct Error {
    status: Status,
    message: String,
}

impl Error {
    pub(crate) fn failed(message: impl Display) -> Self {
        Self {
            status: Status::Failed,
            message: flags().apply(&message.to_string()),
        }
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self {
            status: Status::WrongUsage,
            ..Self::failed(message)
        }
    }

    pub(crate) fn status(&self) -> Status {
        self.status
    }

    pub(crate) fn message(&self) -> &str {
        &self.message
    }
}

impl From<homerange::Error> for Error {
    fn from(error: homerange::Error) -> Self {
        Self::failed(error)
    }
}

impl From<homerange::io::Error> for Error {
    fn from(error: homerange::io::Error) -> Self {
        Self::failed(error)
    }
}

impl From<homerange::SpecError> for Error {
    fn from(error: homerange::SpecError) -> Self {
        Self::usage(error)
    }
}

impl From<homerange::analysis::Error> for Error {
    fn from(error: homerange::analysis::Error) -> Self {
        if error.kind() == ErrorKind::Request {
            Self::usage(error)
        } else {
            Self::failed(error)
        }
    }
}
