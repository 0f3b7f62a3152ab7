use std::f64::consts::{PI, SQRT_2};

use homerange_core::Estimator;
use homerange_density::{Density, Kde, Overlap};
use statrs::function::erf::erfc;

use crate::common::*;

fn round(east: f64, deviation: f64) -> Density {
    Kde::new()
        .bandwidth(deviation)
        .fit(&hourly(&[xy(east, 0.0); 5]))
        .unwrap()
}

#[test]
fn two_shifted_normals_match_the_closed_forms() {
    let d = 150.0;
    let radius = (disc(100.0, 95.0) / PI).sqrt();
    let overlap = Overlap::between(&round(0.0, 100.0), &round(d, 100.0), level(95.0)).unwrap();
    let lens = 2.0 * radius * radius * (d / (2.0 * radius)).acos()
        - d / 2.0 * (4.0 * radius * radius - d * d).sqrt();
    let ba = (-d * d / 8e4).exp();
    assert_close(overlap.shared_area, lens, 0.001);
    assert_close(overlap.hr[1], lens / disc(100.0, 95.0), 0.001);
    assert_close(overlap.whole.vi, erfc(d / (200.0 * SQRT_2)), 0.001);
    assert_close(overlap.whole.ba, ba, 0.001);
    assert_close(overlap.whole.hd, (2.0 * (1.0 - ba)).sqrt(), 0.001);
    assert_close(overlap.whole.udoi, lens * normal(xy(d, 0.0), 2e4), 0.002);

    let cut = |p, east: f64| {
        if square(p - xy(east, 0.0)) < radius * radius {
            normal(p - xy(east, 0.0), 1e4) / 0.95
        } else {
            0.0
        }
    };
    let integral = |of: &(dyn Fn(_) -> f64 + Sync)| mass(&raster_of(centred(400.0), 800, of));
    assert_close(
        overlap.within_ranges.vi,
        integral(&|p| cut(p, 0.0).min(cut(p, d))),
        0.002,
    );
    assert_close(
        overlap.within_ranges.ba,
        integral(&|p| (cut(p, 0.0) * cut(p, d)).sqrt()),
        0.002,
    );
    assert_close(
        overlap.phr[0],
        integral(&|p| {
            if cut(p, 0.0) > 0.0 {
                normal(p - xy(d, 0.0), 1e4)
            } else {
                0.0
            }
        }),
        0.002,
    );
}

#[test]
fn a_narrow_normal_inside_a_wide_one_matches_too() {
    for ratio in [2.0, 300.0] {
        let overlap =
            Overlap::between(&round(0.0, 10.0), &round(0.0, 10.0 * ratio), level(50.0)).unwrap();
        assert_close(overlap.whole.ba, 2.0 * ratio / (1.0 + ratio * ratio), 0.003);
        assert_close(
            overlap.phr[0],
            1.0 - 0.5_f64.powf(1.0 / (ratio * ratio)),
            0.005,
        );
        assert_close(overlap.phr[1], 1.0 - 0.5_f64.powf(ratio * ratio), 0.002);
        assert_close(overlap.hr[0], 1.0, 1e-5);
    }
}

#[test]
fn equal_and_distant_densities_give_the_extremes() {
    let fit = Kde::new().fit(&hourly(&cloud(60, 100.0, 1))).unwrap();
    let same = Overlap::between(&fit, &fit, level(50.0)).unwrap();
    for indices in [same.whole, same.within_ranges] {
        assert!(indices.vi > 1.0 - 1e-9 && indices.hd < 1e-5);
    }
    assert_close(same.phr[0], 0.5, 0.002);
    let apart = Overlap::between(&fit, &round(1e6, 100.0), level(95.0)).unwrap();
    assert_eq!(
        (apart.phr, apart.whole.ba, apart.whole.hd),
        ([0.0; 2], 0.0, SQRT_2)
    );
}

#[test]
fn conditional_indices_are_those_of_cut_densities_that_are_not_scaled_back() {
    let d = 90.0;
    let radius = (disc(100.0, 50.0) / PI).sqrt();
    let overlap = Overlap::between(&round(0.0, 100.0), &round(d, 100.0), level(50.0)).unwrap();
    let cut = |p, east: f64| {
        f64::from(square(p - xy(east, 0.0)) < radius * radius) * normal(p - xy(east, 0.0), 1e4)
    };
    let integral = |of: fn(f64, f64) -> f64| {
        mass(&raster_of(centred(250.0), 1000, |p| {
            of(cut(p, 0.0), cut(p, d))
        }))
    };
    let found = overlap.conditional;
    assert_close(found.vi, integral(f64::min), 0.005);
    assert_close(found.ba, integral(|a, b| (a * b).sqrt()), 0.005);
    assert_close(
        found.udoi,
        overlap.shared_area * integral(|a, b| a * b),
        0.005,
    );
    assert_close(
        found.hd,
        integral(|a, b| (a.sqrt() - b.sqrt()).powi(2)).sqrt(),
        0.005,
    );
    assert_close(
        overlap.conditional_phr[0],
        integral(|a, b| f64::from(a > 0.0) * b),
        0.005,
    );

    let apart = Overlap::between(&round(0.0, 100.0), &round(1e5, 100.0), level(50.0)).unwrap();
    assert_close(apart.conditional.hd, 1.0, 0.005);
}

/// Such meshes are too large for their samples to be kept.
#[test]
fn a_thousand_separate_pairs_of_normals_overlap_as_one_pair_does() {
    let [first, second] = [0.0, 150.0].map(|east| {
        let fix = |i: i32| {
            xy(
                east + 3000.0 * f64::from(i % 40),
                3000.0 * f64::from(i / 40),
            )
        };
        let fixes: Vec<_> = (0..1000).map(fix).collect();
        Kde::new().bandwidth(100.0).fit(&hourly(&fixes)).unwrap()
    });
    let overlap = Overlap::between(&first, &second, level(95.0)).unwrap();
    assert_close(overlap.whole.vi, erfc(0.75 / SQRT_2), 0.002);
    assert_close(overlap.whole.ba, (-150.0 * 150.0 / 8e4_f64).exp(), 0.002);
}
