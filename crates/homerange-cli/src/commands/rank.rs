use homerange::select::{Ranker, box_area};
use homerange::{HomeRange, Method};

use crate::analysis::{self, Findings, Request, Run, Subject, Tuned};
use crate::args::{Criterion, Format, RankArgs};
use crate::error::{Result, Status};
use crate::print::View;

const TUNED_METHODS: [&str; 2] = ["kde", "locoh"];

pub(crate) fn rank(args: &RankArgs, format: Format) -> Result<Status> {
    let request = Request::new(&args.input, &args.output, &args.methods);
    let run = Run::start(Request { given_ranges: &args.ranges, adds_tuned: args.tune, ..request })?;
    let tuned: Vec<Method> =
        TUNED_METHODS.iter().filter(|_| args.tune).map(|name| name.parse()).collect::<Result<_, _>>()?;
    let outcomes = run.each_animal(|subject| rank_animal(subject, args, &tuned));
    run.finish(outcomes, &View::Ranking(args.scoring.top), format)
}

fn rank_animal(subject: &Subject, args: &RankArgs, tuned: &[Method]) -> Findings {
    let methods = subject.methods();
    // The triangulation is the one step that takes a single core, so the fits run beside it.
    let (ranker, mut findings) = rayon::join(
        || analysis::ranker(subject, &args.scoring),
        || subject.estimate_all(&methods, &[args.scoring.level]),
    );
    for (index, given) in args.ranges.iter().enumerate() {
        let measure = || {
            let (polygons, doubt) =
                subject.run.side_files.given_range(index, subject, args.scoring.level.as_percent())?;
            let range = HomeRange::new(polygons, args.scoring.level)?.with_warnings(doubt);
            subject.measure(given.name.clone(), range, &subject.track)
        };
        match measure() {
            Ok(drawn) => findings.drawn.push(drawn),
            Err(error) => findings.absorb(subject.failed(&given.name, &error)),
        }
    }
    let Some(around_untuned) = box_area(findings.drawn.iter().map(|drawn| &drawn.range)) else { return findings };
    let ranked = ranker.and_then(|ranker| {
        let ranker = ranker.box_area(args.scoring.box_area.unwrap_or(around_untuned));
        findings.absorb(subject.each_method(tuned, |method| best_tuned(subject, &ranker, args, method)));
        analysis::rank(subject, &ranker, &mut findings.drawn)
    });
    if let Err(error) = ranked {
        for drawn in std::mem::take(&mut findings.drawn) {
            findings.absorb(subject.failed(drawn.record.method, &error));
        }
    }
    findings
}

fn best_tuned(subject: &Subject, ranker: &Ranker, args: &RankArgs, method: &Method) -> Result<Findings> {
    let tuned = Tuned { over: vec![(method.key_to_tune()?, None)], method: method.clone(), criterion: Criterion::Rp };
    let mut findings = analysis::tune(subject, ranker, args.scoring.level, &tuned)?;
    findings.also.clear();
    // Nothing was typed, so the method is named by the spec that repeats it.
    findings.drawn.iter_mut().for_each(|drawn| drawn.record.method = drawn.record.spec().to_owned());
    Ok(findings)
}
