//! The steps that the estimators and the command are made of.
#![allow(
    missing_docs,
    reason = "criterion's macros write undocumented functions"
)]

use criterion::{BatchSize, BenchmarkId, Criterion, criterion_group, criterion_main};
use homerange::io::{Reader, format_time};
use homerange::prelude::*;
use homerange_benches::{SIZES, track, uncached};

fn parts(criterion: &mut Criterion) {
    let level = Level::default();
    let mut group = criterion.benchmark_group("parts");
    group.sample_size(20);
    for track in SIZES.map(track) {
        let id = |part: &str| BenchmarkId::new(part, track.fixes());

        let density = || Kde::new().fit(&track).unwrap();
        group.bench_function(id("contour"), |b| {
            b.iter_batched(
                density,
                |fit| fit.range(level).unwrap(),
                BatchSize::LargeInput,
            )
        });

        let hulls = Locoh::k(35).fit(&track).unwrap();
        group.bench_function(id("union"), |b| b.iter(|| hulls.range(level).unwrap()));

        let range = hulls.range(level).unwrap();
        let rank = |track: Track| Ranker::new(&track).unwrap().rank([&range]).unwrap();
        group.bench_function(id("r_p"), |b| {
            b.iter_batched(|| uncached(&track), rank, BatchSize::LargeInput)
        });

        let rows = track.points().iter().zip(track.times().unwrap());
        let rows: String = rows
            .map(|(p, &time)| format!("sim,{},{:.2},{:.2}\n", format_time(time), p.x, p.y))
            .collect();
        let table = format!("id,time,x,y\n{rows}");
        group.bench_function(id("csv"), |b| {
            b.iter(|| {
                Reader::new()
                    .read_from(table.as_bytes(), "sim.csv")
                    .unwrap()
            })
        });
    }
}

criterion_group!(benches, parts);
criterion_main!(benches);
