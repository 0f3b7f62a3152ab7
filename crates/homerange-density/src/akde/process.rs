//! Stationary Gaussian movement processes, and their likelihood by a Kalman filter.

use std::f64::consts::TAU;

use geo_types::Coord;
use homerange_core::toolkit::{Moments, Path, checkpoint};
use homerange_core::{Error, Result};
use nalgebra::{Matrix2, Matrix3, Vector3};

use super::Likelihood;
use crate::grid::Frame;
use crate::numeric::{GAUSS_LEGENDRE, covariance, square_root};

/// The timescales in seconds, with `position` ≥ `velocity`. OU has no velocity, and IID neither.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Process {
    pub(super) position: f64,
    pub(super) velocity: f64,
}

/// How the state (x, v) of a process of unit variance carries over a step, and the noise that it
/// gains.
#[derive(Clone, Copy, Default)]
struct Transition {
    x_from: [f64; 2],
    v_from: [f64; 2],
    /// xx, xv and vv.
    noise: [f64; 3],
}

impl Process {
    /// From the logarithms of up to two timescales, in any order.
    pub(super) fn from_logs(logs: &[f64]) -> Self {
        let [a, b] = [0, 1].map(|i| logs.get(i).map_or(0.0, |log| log.exp()));
        Self {
            position: a.max(b),
            velocity: a.min(b),
        }
    }

    /// The variance of the velocity.
    fn speed_variance(&self) -> f64 {
        if self.velocity > 0.0 {
            1.0 / (self.position * self.velocity)
        } else {
            0.0
        }
    }

    /// e^(−t/τp), and the position at t after a start at 0 with unit velocity. Exact as τv → τp.
    #[inline]
    fn response(&self, t: f64) -> (f64, f64) {
        let slow = (-t / self.position).exp();
        if self.velocity == 0.0 {
            return (slow, 0.0);
        }
        let gap = (self.position - self.velocity) * self.speed_variance() * t;
        let faded = if gap > 0.1 {
            1.0 - (-gap).exp()
        } else {
            -(-gap).exp_m1()
        };
        (slow, slow * t * if gap > 0.0 { faded / gap } else { 1.0 })
    }

    /// The correlation of positions a lag above zero apart.
    pub(super) fn correlation(&self, lag: f64) -> f64 {
        let (slow, moved) = self.response(lag);
        if moved > 0.0 {
            slow + moved / self.position
        } else {
            slow
        }
    }

    fn transition(&self, t: f64) -> Transition {
        if self.velocity == 0.0 {
            let lost = -(-t / self.position).exp_m1();
            return Transition {
                x_from: [1.0 - lost, 0.0],
                noise: [lost * (2.0 - lost), 0.0, 0.0],
                ..Transition::default()
            };
        }
        let ((slow, moved), stiffness) = (self.response(t), self.speed_variance());
        let (kept, slowed) = (slow + moved / self.position, slow - moved / self.velocity);
        let forcing = 2.0 * (self.position + self.velocity) * stiffness * stiffness;
        let mut xx = 1.0 - kept * kept - stiffness * moved * moved;
        if xx < 1e-5 && t < 0.2 * self.velocity {
            // The difference has lost its digits; the integral that it stands for has not.
            xx = forcing
                * t
                * GAUSS_LEGENDRE
                    .iter()
                    .map(|(node, weight)| weight * self.response(node * t).1.powi(2))
                    .sum::<f64>();
        }
        let vv = stiffness * (1.0 - stiffness * moved * moved - slowed * slowed);
        Transition {
            x_from: [kept, moved],
            v_from: [-stiffness * moved, slowed],
            noise: [xx, 0.5 * forcing * moved * moved, vv],
        }
    }
}

/// The best covariance at given timescales.
#[derive(Clone, Copy, Debug)]
pub(super) struct Profile {
    pub(super) log_likelihood: f64,
    /// Σ in m².
    pub(super) covariance: Matrix2<f64>,
    /// ln √|Σ|.
    pub(super) log_area: f64,
}

/// A path with its positions sphered, so that the filter's sums keep their digits.
pub(super) struct Series<'a> {
    times: &'a [f64],
    points: Vec<Coord>,
    root: Matrix2<f64>,
    likelihood: Likelihood,
}

impl<'a> Series<'a> {
    pub(super) fn new(path: &'a Path, likelihood: Likelihood) -> Result<Self> {
        let moments = Moments::of(path.points());
        let root = square_root(covariance(&moments)).ok_or(Error::CollinearFixes)?;
        let frame = Frame::new(moments.mean, root);
        Ok(Self {
            times: path.times(),
            points: path.points().iter().map(|&p| frame.to_grid(p)).collect(),
            root,
            likelihood,
        })
    }

    pub(super) fn fixes(&self) -> f64 {
        self.points.len() as f64
    }

    /// DᵀC⁻¹D for the columns D = (x, y, 1), and ln |C|, where C is the fixes' correlation matrix.
    fn filter(&self, process: Process) -> (Matrix3<f64>, f64) {
        checkpoint();
        let columns = |p: Coord| Vector3::new(p.x, p.y, 1.0);
        let (mut last, mut velocity, mut velocity_variance) = (
            columns(self.points[0]),
            Vector3::zeros(),
            process.speed_variance(),
        );
        let (mut products, mut log_determinant, mut determinant) =
            (last * last.transpose(), 0.0, 1.0_f64);
        let (mut duration, mut step) = (0.0, Transition::default());
        for (&point, times) in self.points[1..].iter().zip(self.times.windows(2)) {
            if times[1] - times[0] != duration {
                duration = times[1] - times[0];
                step = process.transition(duration);
            }
            let ([xx, xv], [vx, vv]) = (step.x_from, step.v_from);
            let innovation = columns(point) - last * xx - velocity * xv;
            let (innovation_variance, covariance) = (
                xv * xv * velocity_variance + step.noise[0],
                xv * vv * velocity_variance + step.noise[1],
            );
            let precision = 1.0 / innovation_variance;
            velocity = last * vx + velocity * vv + innovation * (covariance * precision);
            velocity_variance = (vv * vv * velocity_variance + step.noise[2]
                - covariance * covariance * precision)
                .max(0.0);
            products += innovation * precision * innovation.transpose();
            last = columns(point);
            determinant *= innovation_variance;
            // A running product saves a logarithm at each fix, and is banked before it underflows.
            if determinant < 1e-200 {
                log_determinant += std::mem::replace(&mut determinant, 1.0).ln();
            }
        }
        (products, log_determinant + determinant.ln())
    }

    /// The likelihood with the mean and Σ at their best, which have closed forms.
    pub(super) fn profile(&self, process: Process) -> Profile {
        let (products, log_determinant) = self.filter(process);
        let (freedom, mean_term) = match self.likelihood {
            Likelihood::Ml => (self.fixes(), 0.0),
            Likelihood::Reml => (self.fixes() - 1.0, products.m33.ln()),
        };
        let sphered = Matrix2::from_fn(|i, j| {
            products[(i, j)] - products[(i, 2)] * products[(j, 2)] / products.m33
        }) / freedom;
        let log_area = 0.5 * sphered.determinant().ln() + self.root.determinant().ln();
        Profile {
            log_likelihood: -log_determinant - mean_term - freedom * (log_area + 1.0 + TAU.ln()),
            covariance: self.root * sphered * self.root.transpose(),
            log_area,
        }
    }
}

#[cfg(test)]
mod tests {
    use homerange_core::Track;
    use nalgebra::DMatrix;

    use super::*;

    #[test]
    fn the_filter_equals_the_dense_likelihood() {
        let times: Vec<f64> = (0..40)
            .map(|i| f64::from(i * 100 + i * i % 7 * 13))
            .collect();
        let points = times.iter().map(|t| {
            (
                90.0 * (t / 500.0).sin() + t % 11.0,
                40.0 * (t / 310.0).cos() + t % 5.0,
            )
        });
        let path = Path::of(&Track::timed(points, times.clone()).unwrap()).unwrap();
        let series = Series::new(&path, Likelihood::Ml).unwrap();
        for (position, velocity) in [
            (0.0, 0.0),
            (700.0, 0.0),
            (900.0, 80.0),
            (300.0, 300.0),
            (300.0, 300.0 - 1e-9),
            (9e4, 2e3),
        ] {
            let process = Process { position, velocity };
            let correlation = |lag: f64| match (position - velocity, lag) {
                (_, 0.0) => 1.0,
                (gap, _) if velocity > 0.0 && gap < 1.0 => {
                    (1.0 + lag / position) * (-lag / position).exp()
                }
                _ if position == 0.0 => 0.0,
                (gap, _) => {
                    (position * (-lag / position).exp() - velocity * (-lag / velocity).exp()) / gap
                }
            };
            let dense = DMatrix::from_fn(40, 40, |i, j| correlation((times[i] - times[j]).abs()))
                .cholesky()
                .unwrap();
            let data = DMatrix::from_fn(40, 3, |i, j| {
                [series.points[i].x, series.points[i].y, 1.0][j]
            });
            let (products, log_determinant) = series.filter(process);
            assert!(
                (data.transpose() * dense.solve(&data) - products).amax() < 1e-6 * products.amax(),
                "{process:?}"
            );
            assert!(
                (dense.ln_determinant() - log_determinant).abs() < 1e-5,
                "{process:?}"
            );
            assert!((process.correlation(250.0) - correlation(250.0)).abs() < 1e-9);
        }
    }
}
