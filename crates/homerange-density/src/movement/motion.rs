//! The Brownian motion variance σ², by the likelihood of every other fix given its two neighbours.

use homerange_core::toolkit::{Step, checkpoint};
use homerange_core::{Error, Result, WarningKind};
use rayon::prelude::*;

use super::diffusion::{consecutive, squared_detour, time_share};
use crate::notes::Notes;
use crate::numeric::scan_minimum;

/// A fix whose variance along each axis, given its neighbours, is `time`·σ² + `error`.
struct LeftOut {
    fix: usize,
    time: f64,
    error: f64,
    /// Half its squared distance from where it was expected.
    scatter: f64,
}

/// The σ² of greatest likelihood, which is 0 when the location error explains all the scatter.
fn most_likely(fixes: &[LeftOut], tolerance: f64) -> f64 {
    // Beyond the greatest σ² that any one fix favours, all agree that it is too large.
    let high = fixes
        .iter()
        .map(|fix| (fix.scatter - fix.error) / fix.time)
        .fold(0.0, f64::max);
    let low = 1e-3
        * fixes
            .iter()
            .map(|fix| fix.error / fix.time)
            .fold(f64::INFINITY, f64::min);
    if high <= low {
        return 0.0;
    }
    let cost = |log_variance: f64| {
        checkpoint();
        let variance = log_variance.exp();
        fixes
            .iter()
            .map(|fix| fix.time * variance + fix.error)
            .zip(fixes)
            .map(|(v, fix)| v.ln() + fix.scatter / v)
            .sum()
    };
    match scan_minimum(cost, (low.ln(), high.ln()), 8, tolerance) {
        (_, Some(crate::numeric::Bound::Lower)) => 0.0,
        (log_variance, _) => log_variance.exp(),
    }
}

/// σ² in m²/s for each step: one for all, or from a centred window of fixes.
pub(super) fn variances(
    steps: &[Step],
    error: f64,
    window: Option<usize>,
    notes: &mut Notes,
) -> Result<Vec<f64>> {
    let mut fixes: Vec<LeftOut> = Vec::new();
    for (first, second) in consecutive(steps) {
        if fixes.last().is_none_or(|last| last.fix < first.index) {
            let u = time_share(first, second);
            let (time, error) = (
                first.duration * (1.0 - u),
                ((1.0 - u).powi(2) + u * u) * error * error,
            );
            fixes.push(LeftOut {
                fix: second.index,
                time,
                error,
                scatter: squared_detour(first, second) / 2.0,
            });
        }
    }
    if fixes.is_empty() {
        return Err(Error::unsuitable(
            "no two bridged steps follow one another, so the motion variance is unknown",
            "raise tmax",
        ));
    }
    let overall = most_likely(&fixes, 1e-6);
    notes.set("motion_variance", overall);
    if overall == 0.0 {
        let message = "the motion variance ended at its bound, 0: the location error explains all \
                       the scatter of the fixes about the path; lower error";
        notes.warn(WarningKind::Convergence, message);
    }
    let Some(window) = window else {
        return Ok(vec![overall; steps.len()]);
    };
    if window < 5 || window.is_multiple_of(2) {
        return Err(Error::invalid_parameter(
            "window",
            window,
            "an odd number of fixes, 5 or more",
        ));
    }
    notes.set("window", window);
    // Neighbouring steps share an estimate, so that the cost does not grow with the window.
    let of_run = |run: &[Step]| {
        let centre = run[run.len() / 2].index;
        let first =
            fixes.partition_point(|left_out| left_out.fix.saturating_add(window / 2) <= centre);
        let last =
            fixes.partition_point(|left_out| left_out.fix < centre.saturating_add(window / 2));
        std::iter::repeat_n(
            if first < last {
                most_likely(&fixes[first..last], 1e-3)
            } else {
                overall
            },
            run.len(),
        )
    };
    Ok(steps
        .par_chunks(window.div_ceil(32))
        .flat_map_iter(of_run)
        .collect())
}
