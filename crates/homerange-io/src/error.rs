use std::fmt::{self, Display};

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

/// Why something could not be read or written. Its text names the cause, the place and the cure.
///
/// Cures name the setters of [`Reader`](crate::Reader) and [`Selection`](crate::Selection), and
/// `project` for [`Plane::projected`](crate::Plane::projected). A [`Spelling`](crate::Spelling)
/// puts them in other words.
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

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
        }
    }

    /// The same error, led by the file it was found in.
    pub(crate) fn within(self, file: impl Display) -> Self {
        Self {
            kind: self.kind,
            message: format!("{file}: {}", self.message),
        }
    }

    pub(crate) fn damaged(format: &str, cause: impl Display) -> Self {
        let message =
            format!("not a readable {format} file ({cause}); export or download it again");
        Self::new(ErrorKind::Format, message)
    }

    pub(crate) fn unreadable(cause: std::io::Error) -> Self {
        cause.downcast().unwrap_or_else(|cause| {
            Self::new(
                ErrorKind::Io,
                format!("cannot be read: {cause}; check the path, and that the file is whole"),
            )
        })
    }
}

impl From<homerange_core::Error> for Error {
    fn from(error: homerange_core::Error) -> Self {
        Self::new(ErrorKind::Track, error.to_string())
    }
}

/// Returns an [`Error`] of a kind, with a formatted message.
macro_rules! bail {
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::Error::new($crate::ErrorKind::$kind, format!($($message)+)))
    };
}
pub(crate) use bail;

/// A user's text inside a message: in quotes, cut short, and with nothing a terminal would act on.
pub(crate) struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 60;
        // Backticks mark a setting.
        let shown: String = self.0.chars().take(LONGEST).collect();
        let shown = shown.replace(char::is_control, " ").replace('`', "'");
        write!(
            f,
            "\"{shown}{}\"",
            if self.0.chars().nth(LONGEST).is_some() {
                "…"
            } else {
                ""
            }
        )
    }
}

/// Names for a message, quoted; a long list is cut short.
pub(crate) fn listing(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<String> = names
        .by_ref()
        .take(50)
        .map(|name| Quoted(name.as_ref()).to_string())
        .collect();
    match names.count() {
        0 if shown.is_empty() => "none".to_owned(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A count with its noun, as in `1 fix` and `3 fixes`.
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
