use homerange::report::Chart;
use homerange::select::{AucGrid, Split, Validator, corridors, default_corridor_width};
use homerange::{Fit, Method, MethodFit, Track, Warning, WarningKind};

use crate::analysis::{Drawn, Request, Run, Subject, Validation};
use crate::args::{Format, Holdout, ValidateArgs};
use crate::error::{Result, Status};
use crate::pictures;
use crate::print::View;

pub(crate) fn validate(args: &ValidateArgs, format: Format) -> Result<Status> {
    let request = Request::new(&args.ranges.input, &args.ranges.output, &args.ranges.methods);
    let run = Run::start(Request { plots_curves: true, ..request })?;
    let outcomes = run.each_animal(|subject| {
        let mut findings = subject.each_method(&subject.methods(), |method| {
            subject.estimate(method, &args.ranges.levels, |drawn, fit, track| {
                review(subject, args, method, drawn, fit, track)
            })
        });
        let growth: Chart = pictures::area_curves(&findings.drawn);
        findings.charts.insert(0, growth);
        findings
    });
    run.finish(outcomes, &View::Validation, format)
}

fn review(
    subject: &Subject,
    args: &ValidateArgs,
    method: &Method,
    drawn: &mut Drawn,
    fit: &MethodFit,
    track: &Track,
) -> Result<()> {
    let (split, holdout) = match args.holdout {
        Holdout::Blocks if track.times().is_some() => (Split::Blocks, "blocks"),
        _ => (Split::Random(args.seed), "random"),
    };
    let validator = Validator::new(track, split)?;
    let level = drawn.range.level();
    let draw = |part: &Track| method.fit_with(part, &subject.surroundings)?.range(level);
    // A method that fails on part of the track still has its other criteria.
    let mut or_warn = |criterion: &str, value: homerange::Result<f64>| {
        let warning = |error| Warning::new(WarningKind::SmallSample, format!("no {criterion}: {error}"));
        value.map_err(|error| drawn.warn(warning(error))).ok()
    };
    let held_out_coverage = or_warn("held-out coverage", validator.held_out_coverage(draw));
    let half_sample_ratio = or_warn("half-sample ratio", validator.half_sample_ratio(draw));
    let auc = fit.density().map(|density| {
        let grid = args.auc_cell.map_or_else(|| AucGrid::new(track), |cell| AucGrid::with_cell(track, cell));
        grid.map(|grid| (grid.auc(|point| density.value_at(point)), grid.cell()))
    });
    let (auc, auc_cell_m) = auc.transpose()?.unzip();
    let corridor_width_m = args.corridor_width.unwrap_or_else(|| default_corridor_width(track));
    drawn.record.validation = Some(Validation {
        holdout,
        held_out_coverage,
        half_sample_ratio,
        corridors: corridors(&drawn.range, corridor_width_m)?,
        corridor_width_m,
        auc,
        auc_cell_m,
        area_curve: validator.area_curve(draw),
    });
    Ok(())
}
