//! What the benchmarks share.

use homerange::Track;
use homerange::select::{Shape, Simulation};

/// The numbers of fixes that everything is timed at.
pub const SIZES: [usize; 3] = [1_000, 10_000, 100_000];

/// An autocorrelated horseshoe, with heights.
pub fn track(fixes: usize) -> Track {
    let track = Simulation::new(Shape::Horseshoe)
        .fixes(fixes)
        .autocorrelation(12.0 * 3600.0)
        .track()
        .unwrap();
    track
        .with_heights((0..fixes).map(|fix| 100.0 + 30.0 * (fix as f64 / 9.0).sin()))
        .unwrap()
}

/// The same fixes without the work that estimators have cached on them.
pub fn uncached(track: &Track) -> Track {
    track.subset(|_| true).unwrap()
}

/// That track, as a study of one animal.
pub fn study(fixes: usize) -> homerange::analysis::Study {
    let track = track(fixes);
    let columns = homerange::analysis::Columns::new(
        track.points().iter().map(|p| p.x),
        track.points().iter().map(|p| p.y),
    );
    homerange::analysis::Study::from_columns(columns.times(track.times().unwrap().iter().copied()))
        .unwrap()
}
