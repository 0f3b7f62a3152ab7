//! Fitting a model's timescales, and how well they pin down the area.

use homerange_core::WarningKind;
use homerange_core::toolkit::{Path, duration_text};
use nalgebra::{Matrix2, Vector2};

use super::MovementModel;
use super::process::{Process, Profile, Series};
use crate::notes::Notes;
use crate::numeric::{scan_minimum, simplex_minimum};

/// The bounds on ln τ. At the lower ones a model no longer differs from the next simpler.
#[derive(Clone, Copy)]
struct Bounds {
    least_position: f64,
    least_velocity: f64,
    most: f64,
}

/// A model at its best timescales.
pub(super) struct Candidate {
    pub(super) model: MovementModel,
    pub(super) process: Process,
    pub(super) profile: Profile,
    pub(super) aicc: f64,
    logs: Vec<f64>,
    bounds: Bounds,
    converged: bool,
    /// Whether OUF fitted better, but only as a steady drift.
    drifts: bool,
}

impl Candidate {
    /// The model that was asked for, or else the one of least AICc.
    pub(super) fn best(series: &Series, path: &Path, wanted: Option<MovementModel>) -> Self {
        let shortest = path
            .steps()
            .map(|step| step.duration)
            .fold(f64::INFINITY, f64::min)
            .max(1e-3 * path.median_step());
        let duration = path.times()[path.times().len() - 1] - path.times()[0];
        let bounds = Bounds {
            least_position: (shortest / 10.0).ln(),
            least_velocity: (shortest / 1000.0).ln(),
            most: (10.0 * duration).ln(),
        };
        let at = |model: MovementModel, logs: Vec<f64>, converged: bool| {
            let process = Process::from_logs(&logs);
            let profile = series.profile(process);
            let (k, observations) = (5.0 + logs.len() as f64, 2.0 * series.fixes());
            let aicc =
                -2.0 * profile.log_likelihood + 2.0 * k * observations / (observations - k - 1.0);
            Self {
                model,
                process,
                profile,
                aicc,
                logs,
                bounds,
                converged,
                drifts: false,
            }
        };
        let cost = |logs: &[f64]| -series.profile(Process::from_logs(logs)).log_likelihood;
        let iid = at(MovementModel::Iid, Vec::new(), true);
        if wanted == Some(MovementModel::Iid) {
            return iid;
        }
        let (position, _) = scan_minimum(
            |log| cost(&[log]),
            (bounds.least_position, bounds.most),
            16,
            1e-5,
        );
        let ou = at(MovementModel::Ou, vec![position], true);
        if wanted == Some(MovementModel::Ou) {
            return ou;
        }
        let (velocity, _) = scan_minimum(
            |log| cost(&[position, log]),
            (bounds.least_velocity, position),
            8,
            1.0,
        );
        let clamp = |logs: [f64; 2]| logs.map(|log| log.clamp(bounds.least_velocity, bounds.most));
        let outside =
            |logs: [f64; 2]| (Vector2::from(logs) - Vector2::from(clamp(logs))).norm_squared();
        let (logs, converged) = simplex_minimum(
            |logs| cost(&clamp(logs)) + outside(logs),
            [position, velocity],
            1e-4,
        );
        let ouf = at(MovementModel::Ouf, clamp(logs).to_vec(), converged);
        if wanted == Some(MovementModel::Ouf) {
            return ouf;
        }
        let better = |best: Self, next: Self| if next.aicc < best.aicc { next } else { best };
        let mut simpler = better(iid, ou);
        // A velocity that outlasts the track is a drift, whose likelihood can grow without bound.
        if ouf.process.velocity > duration / 2.0 && ouf.aicc < simpler.aicc {
            simpler.drifts = true;
            return simpler;
        }
        better(simpler, ouf)
    }

    fn is_unbounded(&self) -> bool {
        self.process.position.ln() > self.bounds.most - 0.05
    }

    /// 1/Var(ln √|Σ|), by the delta method on the profile likelihood.
    pub(super) fn effective_size(&self, series: &Series) -> f64 {
        const STEP: f64 = 0.02;
        /// Along a direction with less information than this the likelihood is flat, not quadratic.
        const LEAST_INFORMATION: f64 = 0.1;
        if self.is_unbounded() {
            return LEAST_INFORMATION;
        }
        let at = |shift: Vector2<f64>| {
            let logs: Vec<f64> = self
                .logs
                .iter()
                .zip(&shift)
                .map(|(log, shift)| log + STEP * shift)
                .collect();
            series.profile(Process::from_logs(&logs))
        };
        let curvature = |along: Vector2<f64>| {
            (2.0 * self.profile.log_likelihood
                - at(along).log_likelihood
                - at(-along).log_likelihood)
                / (STEP * STEP)
        };
        let (x, y) = (Vector2::x(), Vector2::y());
        let mixed = (curvature(x + y) - curvature(x - y)) / 4.0;
        let information = Matrix2::new(curvature(x), mixed, mixed, curvature(y));
        let gradient = Vector2::from(
            [x, y].map(|axis| (at(axis).log_area - at(-axis).log_area) / (2.0 * STEP)),
        );
        let eigen = information.try_symmetric_eigen(f64::EPSILON, 100);
        let variance = eigen.map_or(f64::NAN, |eigen| {
            let along = eigen.eigenvectors.transpose() * gradient;
            along
                .iter()
                .zip(&eigen.eigenvalues)
                .map(|(slope, value)| slope * slope / value.max(LEAST_INFORMATION))
                .sum()
        });
        (1.0 / (1.0 / series.fixes() + variance)).max(LEAST_INFORMATION)
    }

    /// Warns of a search that ended at a bound or did not converge.
    pub(super) fn doubts(&self, notes: &mut Notes) {
        let (Process { position, velocity }, bounds) = (self.process, self.bounds);
        let mut warn = |message: String| notes.warn(WarningKind::Convergence, message);
        if self.is_unbounded() {
            warn(format!(
                "tau_position ended at its upper bound, {}: the animal's spread never levels off, \
                 so it has no range that this track can show; the area is arbitrary",
                duration_text(position)
            ));
        }
        if position > 0.0 && position.ln() < bounds.least_position + 0.05 {
            warn(
                "tau_position ended at its lower bound: the fixes show no autocorrelation; use \
                 model=iid"
                    .to_owned(),
            );
        } else if velocity > 0.0 && velocity.ln() < bounds.least_velocity + 0.05 {
            warn(
                "tau_velocity ended at its lower bound: the fixes are too far apart to show a \
                 velocity; use model=ou"
                    .to_owned(),
            );
        }
        if self.drifts {
            warn(
                "ouf was passed over, as its tau_velocity outlasts half the track: the animal \
                 drifts steadily, and may have no range"
                    .to_owned(),
            );
        }
        if !self.converged {
            warn(
                "the search for the timescales did not converge, probably as the track is short; \
                 try model=ou"
                    .to_owned(),
            );
        }
    }
}
