use homerange::select::{Axis, box_area};
use homerange::{Fit, HomeRange, Key, Method};

use crate::analysis::{self, Findings, Request, Run, Subject, Tuned};
use crate::args::{Criterion, Format, Over, ScoringArgs, TuneArgs};
use crate::error::{Error, Result, Status};
use crate::print::View;

const CROSS_VALIDATED: [&str; 2] = ["locoh", "tlocoh"];

pub(crate) fn tune(args: &TuneArgs, format: Format) -> Result<Status> {
    let tuned = plan(args)?;
    let request = Request::new(&args.input, &args.output, std::slice::from_ref(&args.method));
    let run = Run::start(Request { plots_curves: true, ..request })?;
    let outcomes = run.each_animal(|subject| {
        tune_animal(subject, &args.scoring, &tuned).unwrap_or_else(|error| subject.failed(&args.method, &error))
    });
    run.finish(outcomes, &View::Tuning(args.scoring.top), format)
}

fn plan(args: &TuneArgs) -> Result<Tuned> {
    let method = args.method.clone();
    if args.criterion == Criterion::Cv && !CROSS_VALIDATED.contains(&method.info().name()) {
        return Err(Error::usage(format!(
            "--criterion cv is for {}; use --criterion rp",
            CROSS_VALIDATED.join(" and ")
        )));
    }
    let over: Vec<(&Key, Option<Axis>)> = match &args.over[..] {
        [] => vec![(method.key_to_tune()?, None)],
        [_, _, _, ..] => return Err(Error::usage("at most two parameters can be searched together; drop an --over")),
        given => given.iter().map(|over| axis(&method, over)).collect::<Result<_>>()?,
    };
    if let [(first, _), (second, _)] = over[..] {
        // Reading them as one spec finds a key given twice, and keys that exclude each other.
        format!("{}:{}=5,{}=5", method.info().name(), first.name(), second.name()).parse::<Method>()?;
    }
    Ok(Tuned { method, over, criterion: args.criterion })
}

fn axis(method: &Method, over: &Over) -> Result<(&'static Key, Option<Axis>)> {
    let key = method.info().key(&over.key)?;
    if !key.kind().is_numeric() {
        return Err(Error::usage(format!(
            "{} is not a number, so it cannot be searched; rank its choices instead",
            key.name()
        )));
    }
    let Some([low, high]) = &over.ends else { return Ok((key, None)) };
    let axis = key.kind().number(low).zip(key.kind().number(high)).filter(|(low, high)| low <= high);
    let axis = axis.map(|(low, high)| key.axis(low, high)).ok_or_else(|| {
        Error::usage(format!(
            "--over {}={low}..{high} needs the lower end first, and each {}",
            key.name(),
            key.accepts()
        ))
    })?;
    method.with(key.name(), axis.range().start())?;
    Ok((key, Some(axis)))
}

fn tune_animal(subject: &Subject, args: &ScoringArgs, tuned: &Tuned) -> Result<Findings> {
    let mut ranker = analysis::ranker(subject, args)?;
    if args.box_area.is_none() {
        ranker = ranker.box_area(panel_box_area(subject, args)?);
    }
    let mut findings = analysis::tune(subject, &ranker, args.level, tuned)?;
    if !findings.drawn.is_empty() {
        analysis::rank(subject, &ranker, &mut findings.drawn)?;
    }
    Ok(findings)
}

/// The B that `rank` uses by default, so that the scores of the two compare.
fn panel_box_area(subject: &Subject, args: &ScoringArgs) -> Result<f64> {
    subject.announce("the default panel");
    let draw = |method: &Method| method.fit_with(&subject.track, &subject.surroundings)?.range(args.level);
    let ranges: Vec<HomeRange> = Method::default_panel(&subject.track).iter().flat_map(draw).collect();
    box_area(&ranges)
        .ok_or_else(|| Error::failed("no method of the default panel gives a range to set B by; give --box-area"))
}
