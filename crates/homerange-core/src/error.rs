use std::fmt::Display;

/// The result of anything in the homerange crates that computes.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a track was refused, or a range could not be computed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A coordinate, time or height is NaN, infinite or too large to compute with.
    #[error(
        "the {what} at index {index} is {value}, not a finite number of a usable size; correct or \
         drop that fix"
    )]
    #[non_exhaustive]
    NonFinite {
        /// Which kind of value it is.
        what: &'static str,
        /// Its place in the input, from 0.
        index: usize,
        /// The value.
        value: f64,
    },
    /// There is not one value for each fix or cell.
    #[error("{found} {what} were given where {expected} are needed; give exactly one for each")]
    #[non_exhaustive]
    LengthMismatch {
        /// Which kind of values they are.
        what: &'static str,
        /// How many were needed.
        expected: usize,
        /// How many were given.
        found: usize,
    },
    /// The track is too short.
    #[error("too few fixes: {found}, and at least {needed} are needed")]
    #[non_exhaustive]
    TooFewFixes {
        /// The least number that would do.
        needed: usize,
        /// How many there are.
        found: usize,
    },
    /// Every fix is at one position.
    #[error(
        "all fixes are at one identical position, so they enclose no area; check the coordinate \
         columns"
    )]
    IdenticalFixes,
    /// Every fix is on one straight line.
    #[error(
        "all fixes lie on one line (they are collinear), so they enclose no area; check the \
         coordinate columns"
    )]
    CollinearFixes,
    /// The method needs times, and the track has none.
    #[error("this method needs the time of each fix; give times, or choose a method without them")]
    NeedsTimes,
    /// A parameter is outside its range.
    #[error("{name} is {value}, but must be {expected}")]
    #[non_exhaustive]
    InvalidParameter {
        /// The parameter.
        name: &'static str,
        /// The value it was given.
        value: String,
        /// What would be accepted.
        expected: String,
    },
    /// The hulls hold too few fixes for the level.
    #[error("the hulls hold only {:.1}% of the fixes, short of the {level}% asked for; raise {parameter}, or lower the level", (.reached * 10.0).floor() / 10.0)]
    #[non_exhaustive]
    LevelUnreachable {
        /// The level asked for, in percent.
        level: f64,
        /// The highest level within reach, in percent.
        reached: f64,
        /// The parameter to raise.
        parameter: &'static str,
    },
    /// The work was refused before it started, as it would exhaust memory or take hours.
    #[error("{cause}; {cure}")]
    #[non_exhaustive]
    TooLarge {
        /// What would be too large.
        cause: String,
        /// What to change.
        cure: String,
    },
    /// The method gives no range for these fixes and parameters.
    #[error("{cause}; {cure}")]
    #[non_exhaustive]
    Unsuitable {
        /// What stands in the way.
        cause: String,
        /// What to change.
        cure: String,
    },
    /// The caller [stopped](crate::cancellable) the work.
    #[error("the work was cancelled")]
    Cancelled,
}

impl Error {
    /// An [`Error::TooFewFixes`].
    pub fn too_few_fixes(found: usize, needed: usize) -> Self {
        Self::TooFewFixes { needed, found }
    }

    /// An [`Error::InvalidParameter`]; `expected` completes "must be …".
    pub fn invalid_parameter(
        name: &'static str,
        value: impl Display,
        expected: impl Into<String>,
    ) -> Self {
        Self::InvalidParameter {
            name,
            value: value.to_string(),
            expected: expected.into(),
        }
    }

    /// An [`Error::LevelUnreachable`], where `reached` is a share from 0 to 1.
    pub fn level_unreachable(level: crate::Level, reached: f64, parameter: &'static str) -> Self {
        Self::LevelUnreachable {
            level: level.as_percent(),
            reached: 100.0 * reached,
            parameter,
        }
    }

    /// An [`Error::TooLarge`].
    pub fn too_large(cause: impl Into<String>, cure: impl Into<String>) -> Self {
        Self::TooLarge {
            cause: cause.into(),
            cure: cure.into(),
        }
    }

    /// An [`Error::Unsuitable`].
    pub fn unsuitable(cause: impl Into<String>, cure: impl Into<String>) -> Self {
        Self::Unsuitable {
            cause: cause.into(),
            cure: cure.into(),
        }
    }
}
