/// How fast the animal can move at most, which sets how far it may have strayed between two fixes.
///
/// Estimates use Robson's rule, 2v₁ − v₂ of the two fastest steps. A number converts to
/// [`TopSpeed::Fixed`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum TopSpeed {
    /// One estimate from all steps.
    #[default]
    FromData,
    /// This many metres a second.
    Fixed(f64),
    /// An estimate for each step, from a centred window of this odd number of steps. The window is
    /// cut short at the ends of the track.
    Window(usize),
    /// An estimate for each of the track's [phases](crate::Track::with_phases). A step has the
    /// phase of the fix it starts at, and a phase of a single step takes the estimate from all
    /// steps.
    PerPhase,
}

impl From<f64> for TopSpeed {
    fn from(metres_per_second: f64) -> Self {
        Self::Fixed(metres_per_second)
    }
}
