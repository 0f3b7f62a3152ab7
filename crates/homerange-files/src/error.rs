//! The error of every reader and writer.

use std::fmt::Display;

/// The result of reading or writing.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What an [`Error`] is about, for programs that act on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system could not open, read or write a file.
    Io,
    /// A file is empty, damaged or of a kind that is not supported.
    Format,
    /// A column, sheet or layer was not found.
    Column,
    /// A cell holds something that cannot be right.
    Value,
    /// A coordinate system is unknown, missing or at odds with the coordinates.
    Crs,
    /// A time or time zone cannot be used.
    Time,
    /// An animal is unknown, or no fix is left.
    Selection,
    /// The input is past one of the stated limits.
    Limit,
    /// An output path cannot be used.
    Output,
    /// The fixes make no track.
    Track,
}

/// Why something could not be read or written. Its text says what went wrong, where, and
/// what to do about it.
///
/// The advice names the setters of `Reader` and `Selection`, and `project` for `Plane::projected`.
/// A [`Spelling`](homerange_core::Spelling) replaces those names, for example by a command's flags.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// An error with this text.
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
        }
    }

    /// The same error, with the name of its file in front.
    #[doc(hidden)]
    pub fn within(self, file: impl Display) -> Self {
        Self {
            kind: self.kind,
            message: format!("{file}: {}", self.message),
        }
    }

    /// The error for a file that breaks the rules of its format.
    #[doc(hidden)]
    pub fn damaged(format: &str, cause: impl Display) -> Self {
        let message =
            format!("not a readable {format} file ({cause}); export or download it again");
        Self::new(ErrorKind::Format, message)
    }

    /// The error for a failed read. If `cause` wraps an error of ours, it is that error.
    #[doc(hidden)]
    pub fn unreadable(cause: std::io::Error) -> Self {
        cause.downcast().unwrap_or_else(|cause| {
            let message = if is_held_open(&cause) {
                "cannot be read: it is open in another program; close it there".to_owned()
            } else {
                format!("cannot be read: {cause}; check the path, and that the file is whole")
            };
            Self::new(ErrorKind::Io, message)
        })
    }
}

/// Whether Windows refused a file because another program has it open, or has locked a part.
pub fn is_held_open(cause: &std::io::Error) -> bool {
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    cfg!(windows)
        && matches!(
            cause.raw_os_error(),
            Some(SHARING_VIOLATION | LOCK_VIOLATION)
        )
}

impl From<homerange_core::Error> for Error {
    fn from(error: homerange_core::Error) -> Self {
        Self::new(ErrorKind::Track, error.to_string())
    }
}

/// Returns an [`Error`] of a kind, with a formatted message.
#[doc(hidden)]
#[macro_export]
macro_rules! bail {
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::Error::new($crate::ErrorKind::$kind, format!($($message)+)))
    };
}
