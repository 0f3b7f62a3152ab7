use homerange::Method;
use homerange::density::Overlap;
use homerange::select::RangeOverlap;
use rayon::prelude::*;
use serde::Serialize;

use crate::analysis::{Drawn, Outcome, Request, Run, plain_number};
use crate::args::{Format, OverlapArgs};
use crate::error::{Error, Result, Status};
use crate::print::View;

/// How one animal's range overlaps another's. Each pair comes in both directions.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Pair {
    pub(crate) id: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) group: Option<String>,
    pub(crate) other_id: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) other_group: Option<String>,
    pub(crate) method: String,
    #[serde(serialize_with = "plain_number")]
    pub(crate) level: f64,
    pub(crate) area_m2: f64,
    pub(crate) shared_area_m2: f64,
    pub(crate) hr: f64,
    pub(crate) phr: Option<f64>,
    pub(crate) vi: Option<f64>,
    pub(crate) ba: Option<f64>,
    pub(crate) udoi: Option<f64>,
    pub(crate) hd: Option<f64>,
    /// Those of `id`'s range.
    pub(crate) warnings: Vec<String>,
}

pub(crate) fn overlap(args: &OverlapArgs, format: Format) -> Result<Status> {
    let methods: Vec<Method> =
        if args.ranges.methods.is_empty() { vec!["kde".parse()?] } else { args.ranges.methods.clone() };
    let request = Request::new(&args.ranges.input, &args.ranges.output, &methods);
    let run = Run::start(Request { compares_animals: true, ..request })?;
    if let [only] = run.study.animals() {
        return Err(Error::failed(format!(
            "overlap needs two animals, and there is only {}; give more files, or compare its seasons with --by",
            only.id()
        )));
    }
    let outcomes = run.each_animal(|subject| subject.estimate_all(&methods, &args.ranges.levels));
    run.announce("overlaps");
    let pairs = all_pairs(&outcomes, args.within_ranges)?;
    run.finish(outcomes, &View::Overlap(pairs), format)
}

fn all_pairs(outcomes: &[Outcome], within_ranges: bool) -> Result<Vec<Pair>> {
    let mut wanted: Vec<([usize; 2], [&Drawn; 2])> = Vec::new();
    for (i, first) in outcomes.iter().enumerate() {
        for (j, second) in outcomes.iter().enumerate().skip(i + 1) {
            for a in &first.drawn {
                let alike = |b: &&Drawn| (&a.record.method, a.record.level) == (&b.record.method, b.record.level);
                wanted.extend(second.drawn.iter().find(alike).map(|b| ([i, j], [a, b])));
            }
        }
    }
    let measured: Vec<Result<[Pair; 2]>> =
        wanted.par_iter().map(|&(_, ranges)| both_ways(ranges, within_ranges)).collect();
    let mut pairs: Vec<([usize; 2], Pair)> = Vec::new();
    for (([i, j], _), both) in wanted.into_iter().zip(measured) {
        pairs.extend([[i, j], [j, i]].into_iter().zip(both?));
    }
    pairs.sort_by_key(|pair| pair.0);
    Ok(pairs.into_iter().map(|pair| pair.1).collect())
}

fn both_ways(ranges: [&Drawn; 2], within_ranges: bool) -> Result<[Pair; 2]> {
    let shared = RangeOverlap::of(&ranges[0].range, &ranges[1].range)?;
    let [first, second] = ranges.map(|drawn| drawn.fit.as_ref().and_then(|fit| fit.density()));
    let densities = first.zip(second).map(|(a, b)| Overlap::between(a, b, ranges[0].range.level())).transpose()?;
    let alike = densities.as_ref().map(|overlap| if within_ranges { &overlap.within_ranges } else { &overlap.whole });
    Ok([0, 1].map(|side| {
        let (own, other) = (&ranges[side].record, &ranges[1 - side].record);
        Pair {
            id: own.id.clone(),
            group: own.group.clone(),
            other_id: other.id.clone(),
            other_group: other.group.clone(),
            method: own.method.clone(),
            level: own.level,
            area_m2: own.area_m2,
            shared_area_m2: shared.area(),
            hr: shared.hr()[side],
            phr: densities.as_ref().map(|overlap| overlap.phr[side]),
            vi: alike.map(|alike| alike.vi),
            ba: alike.map(|alike| alike.ba),
            udoi: alike.map(|alike| alike.udoi),
            hd: alike.map(|alike| alike.hd),
            warnings: own.warnings.clone(),
        }
    }))
}
