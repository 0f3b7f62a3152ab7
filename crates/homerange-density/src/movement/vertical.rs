//! The vertical kernels of MKDE's points, and the layers that they are summed in.

use std::f64::consts::TAU;

use homerange_core::WarningKind;
use homerange_core::toolkit::length_text;

use super::mkde::Points;
use crate::kernel::Kernel;
use crate::notes::Notes;
use crate::sums::Kernels;

const MOST_LAYERS: f64 = 400.0;

/// The vertical kernel ends at this many standard deviations.
const REACH: f64 = 4.8;

/// The heights that kernels are reflected at, which are infinite where there is none.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub(super) floor: f64,
    pub(super) ceiling: f64,
}

impl Room {
    /// Where a height comes to by reflection.
    pub(super) fn fold(self, height: f64) -> f64 {
        let depth = self.ceiling - self.floor;
        match height {
            _ if (self.floor..=self.ceiling).contains(&height) => height,
            _ if depth.is_finite() => {
                self.ceiling - ((height - self.floor).rem_euclid(2.0 * depth) - depth).abs()
            }
            _ if height < self.floor => 2.0 * self.floor - height,
            _ => 2.0 * self.ceiling - height,
        }
    }

    /// The density at `height` of a Gaussian about `centre` with its mirror images.
    #[inline]
    fn gaussian(self, centre: f64, variance: f64, height: f64) -> f64 {
        let (period, reach) = (2.0 * (self.ceiling - self.floor), REACH * variance.sqrt());
        let bell = |offset: f64| {
            if offset.abs() < reach {
                (-0.5 * offset * offset / variance).exp()
            } else {
                0.0
            }
        };
        let [direct, below, above] = [
            centre,
            2.0 * self.floor - centre,
            2.0 * self.ceiling - centre,
        ]
        .map(|image| image - height);
        let sum = if period.is_infinite() {
            bell(direct) + bell(below) + bell(above)
        } else if reach > 4.0 * period {
            // So wide a kernel fills the room evenly, to a part in a million.
            return 2.0 / period;
        } else {
            let turns = (reach / period).ceil() as i32 + 1;
            (-turns..=turns)
                .map(|turn| f64::from(turn) * period)
                .map(|shift| bell(direct + shift) + bell(below + shift))
                .sum()
        };
        sum / (TAU * variance).sqrt()
    }
}

pub(super) struct Vertical {
    /// All within the room.
    pub(super) heights: Vec<f64>,
    pub(super) variance: f64,
    /// 2D.
    pub(super) growth: f64,
    pub(super) room: Room,
}

impl Vertical {
    /// The heights of a fix and of the end of its step, and how far beyond them its kernels reach.
    fn span(&self, points: &Points, fix: usize) -> (f64, f64, f64) {
        let (end, duration) = points
            .step_after(fix)
            .map_or((fix, 0.0), |step| (fix + 1, step.duration));
        (
            self.heights[fix],
            self.heights[end],
            REACH * (self.variance + self.growth * duration / 4.0).sqrt(),
        )
    }

    /// The least and greatest height that has any mass.
    pub(super) fn extent(&self, points: &Points) -> (f64, f64) {
        let spans = (0..self.heights.len()).map(|fix| self.span(points, fix));
        let (low, high) = spans.fold(
            (f64::INFINITY, f64::NEG_INFINITY),
            |(low, high), (a, b, reach)| (low.min(a.min(b) - reach), high.max(a.max(b) + reach)),
        );
        (low.max(self.room.floor), high.min(self.room.ceiling))
    }

    /// The heights of the layers, and their spacing. Kernels too thin for that are widened.
    pub(super) fn layers(&mut self, points: &Points, notes: &mut Notes) -> (Vec<f64>, f64) {
        let (low, high) = self.extent(points);
        // Many kernels make a smoother column than one does, and need fewer layers.
        let per_deviation = if self.heights.len() > 20_000 {
            1.5
        } else {
            3.0
        };
        let spacing = (self.variance.sqrt() / per_deviation).max((high - low) / MOST_LAYERS);
        if spacing > self.variance.sqrt() / 1.5 {
            let message = format!(
                "the grid was coarsened to layers {} apart, and thinner kernels were widened to \
                 that, so the volume is rough; raise hminz, or drop fixes with stray heights",
                length_text(spacing)
            );
            notes.warn(WarningKind::Resolution, message);
            self.variance = self.variance.max(spacing * spacing);
        }
        let (low, high) = self.extent(points);
        // Each layer stands for the slab around it, so slabs must end at the floor and the ceiling.
        let (origin, spacing) = match (low == self.room.floor, high == self.room.ceiling) {
            (true, true) => {
                let spacing = (high - low) / ((high - low) / spacing).ceil();
                (low + spacing / 2.0, spacing)
            }
            (true, false) => (low + spacing / 2.0, spacing),
            (false, true) => (high - spacing / 2.0, spacing),
            (false, false) => (self.heights[0], spacing),
        };
        let index = |height: f64| (height - origin) / spacing;
        let layers = (index(low).ceil() as i64..=index(high).floor() as i64)
            .map(|i| origin + i as f64 * spacing);
        (layers.collect(), spacing)
    }
}

/// The kernels of one layer, each weighted by its mass in it.
pub(super) struct Slice<'a> {
    pub(super) points: &'a Points,
    pub(super) vertical: &'a Vertical,
    pub(super) height: f64,
    pub(super) thickness: f64,
}

impl Kernels for Slice<'_> {
    const GROUPS_PER_TASK: usize = 2048;

    fn groups(&self) -> usize {
        self.points.groups()
    }

    fn emit(&self, group: usize, take: &mut impl FnMut(Kernel)) {
        // No mirror image is nearer than the kernel itself.
        let (from, to, reach) = self.vertical.span(self.points, group);
        if self.height < from.min(to) - reach || self.height > from.max(to) + reach {
            return;
        }
        self.points.visit(group, |kernel, share, time| {
            let variance = self.vertical.variance + self.vertical.growth * time;
            let density =
                self.vertical
                    .room
                    .gaussian(from + (to - from) * share, variance, self.height);
            if density > 0.0 {
                take(Kernel {
                    weight: kernel.weight * self.thickness * density,
                    ..kernel
                });
            }
        });
    }
}
