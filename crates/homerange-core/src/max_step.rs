/// The longest step, in time, that a method bridges: `tmax`.
///
/// Nothing is known of where the animal was during a gap in the record, and one bridged gap can
/// multiply an area a hundredfold. A number converts to [`MaxStep::Seconds`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum MaxStep {
    /// 3.5 times the median step.
    #[default]
    FromData,
    /// This many seconds.
    Seconds(f64),
    /// Every step is bridged.
    Unlimited,
}

impl From<f64> for MaxStep {
    fn from(seconds: f64) -> Self {
        Self::Seconds(seconds)
    }
}
