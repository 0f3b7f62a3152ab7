//! Round numbers for axes and scale bars.

/// The largest of 1, 2 and 5 times a power of ten that is no more than `limit`.
pub(crate) fn round_down(limit: f64) -> f64 {
    let power = 10_f64.powf(limit.log10().floor());
    [5.0, 2.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|&value| value <= limit)
        .unwrap_or(power)
}

/// Maps values to positions along an axis.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    low: f64,
    high: f64,
    logarithmic: bool,
    from: f64,
    to: f64,
}

impl Scale {
    /// An axis from position `from` to `to`, which is widened if `low` and `high` are too close to
    /// tell apart.
    pub(crate) fn new((low, high): (f64, f64), logarithmic: bool, (from, to): (f64, f64)) -> Self {
        let (low, high) = match (
            high - low > 1e-9 * high.abs(),
            low.is_finite() && low != 0.0,
        ) {
            (true, _) => (low, high),
            (false, true) => (low - low.abs() / 10.0, low + low.abs() / 10.0),
            (false, false) => (0.0, 1.0),
        };
        Self {
            low,
            high,
            logarithmic: logarithmic && low > 0.0 && high > 4.0 * low,
            from,
            to,
        }
    }

    pub(crate) fn at(self, value: f64) -> f64 {
        let warp = |value: f64| if self.logarithmic { value.ln() } else { value };
        self.from
            + (self.to - self.from) * (warp(value) - warp(self.low))
                / (warp(self.high) - warp(self.low))
    }

    /// From two to about seven round values on the axis.
    pub(crate) fn ticks(self) -> Vec<f64> {
        let ticks: Vec<f64> = if self.logarithmic {
            let powers = self.low.log10().floor() as i32..=self.high.log10().floor() as i32;
            let digits: &[f64] = if self.high / self.low < 300.0 {
                &[1.0, 2.0, 5.0]
            } else {
                &[1.0]
            };
            let stride = powers.clone().count().div_ceil(6);
            powers
                .step_by(stride)
                .flat_map(|power| digits.iter().map(move |digit| digit * 10_f64.powi(power)))
                .collect()
        } else {
            let step = round_down((self.high - self.low) / 3.0);
            (0..9)
                .map(|i| ((self.low / step).ceil() + f64::from(i)) * step + 0.0)
                .collect()
        };
        let slack = 1e-9 * (self.high - self.low);
        ticks
            .into_iter()
            .filter(|tick| (self.low..=self.high + slack).contains(tick))
            .collect()
    }
}
