//! From a command's flags to the library's request.

use std::path::PathBuf;

use homerange::Method;
use homerange::analysis::{self, Files, Request, Task, Top};

use crate::args::{
    BestArgs, Criterion, Holdout, InputArgs, Interval, OutputArgs, OverlapArgs, PopulationArgs,
    RangeArgs, RankArgs, SampleArgs, ScoringArgs, TuneArgs, ValidateArgs,
};
use crate::input::set_if_given;

/// What to read, what to do with it, and what to write.
#[derive(Debug)]
pub(crate) struct Job<'a> {
    pub(crate) input: &'a InputArgs,
    pub(crate) task: Task,
    pub(crate) request: Request,
    pub(crate) files: Files,
    /// For the line under a ranking.
    pub(crate) top: Top,
}

impl<'a> Job<'a> {
    fn new(task: Task, input: &'a InputArgs, output: &OutputArgs, methods: &[Method]) -> Self {
        let mut files = input.without_output();
        files = set_if_given(files, output.out.as_ref(), Files::ranges);
        files = set_if_given(files, output.ud.as_ref(), Files::densities);
        files = set_if_given(files, output.report.as_ref(), Files::report);
        files = set_if_given(files, output.plot.as_ref(), Files::plot);
        let interval = output
            .interval
            .map(|Interval::Jackknife| analysis::Interval::Jackknife);
        Self {
            input,
            task,
            request: input
                .request()
                .methods(methods.iter().cloned())
                .interval(interval),
            files,
            top: Top::default(),
        }
    }

    fn with(self, set: impl FnOnce(Request) -> Request) -> Self {
        Self {
            request: set(self.request),
            ..self
        }
    }

    fn scored(self, args: &ScoringArgs) -> Self {
        Self {
            top: args.top,
            ..self
        }
        .with(|request| {
            request
                .levels([args.level])
                .lambda(args.lambda)
                .top(args.top)
                .box_area(args.box_area)
        })
    }

    pub(crate) fn writes_files(&self) -> bool {
        self.files != self.input.without_output()
    }
}

impl InputArgs {
    /// The files that are read, which must not be written over.
    fn without_output(&self) -> Files {
        Files::new(self.paths().chain(&self.deployments))
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().flat_map(|pattern| &pattern.paths)
    }

    pub(crate) fn request(&self) -> Request {
        Request::new().project(self.project.clone())
    }
}

impl RangeArgs {
    pub(crate) fn job(&self) -> Job<'_> {
        Job::new(Task::Estimate, &self.input, &self.output, &self.methods)
            .with(|request| request.levels(self.levels.iter().copied()))
    }
}

impl BestArgs {
    pub(crate) fn job(&self) -> Job<'_> {
        Job::new(Task::Best, &self.input, &self.output, &self.methods)
            .with(|request| request.levels([self.level]))
    }
}

impl RankArgs {
    pub(crate) fn job(&self) -> Job<'_> {
        Job::new(Task::Rank, &self.input, &self.output, &self.methods)
            .scored(&self.scoring)
            .with(|request| {
                self.ranges.iter().fold(
                    request.tune(self.tune).check_winner(!self.no_check),
                    |request, file| request.range(&file.name, &file.path),
                )
            })
    }
}

impl TuneArgs {
    pub(crate) fn job(&self) -> Job<'_> {
        let criterion = match self.criterion {
            Criterion::Rp => analysis::Criterion::Rp,
            Criterion::Holdout => analysis::Criterion::Holdout,
            Criterion::Cv => analysis::Criterion::Cv,
        };
        Job::new(
            Task::Tune,
            &self.input,
            &self.output,
            std::slice::from_ref(&self.method),
        )
        .scored(&self.scoring)
        .with(|request| {
            self.over
                .iter()
                .cloned()
                .fold(request.criterion(criterion), Request::over)
        })
    }
}

impl ValidateArgs {
    pub(crate) fn job(&self) -> Job<'_> {
        let holdout = match self.holdout {
            Holdout::Blocks => analysis::Holdout::Blocks,
            Holdout::Random => analysis::Holdout::Random,
        };
        Job {
            task: Task::Validate,
            ..self.ranges.job()
        }
        .with(|request| {
            request
                .holdout(holdout)
                .seed(self.seed)
                .corridor_width(self.corridor_width)
                .auc_cell(self.auc_cell)
        })
    }
}

impl OverlapArgs {
    pub(crate) fn job(&self) -> Job<'_> {
        Job {
            task: Task::Overlap,
            ..self.ranges.job()
        }
        .with(|request| {
            request
                .within_ranges(self.within_ranges)
                .conditional(self.conditional)
        })
    }
}

impl PopulationArgs {
    pub(crate) fn job(&self) -> Job<'_> {
        Job {
            task: Task::Population,
            ..self.ranges.job()
        }
        .with(|request| {
            set_if_given(
                request.pooled(self.pooled),
                self.compare.as_ref(),
                Request::compare,
            )
        })
    }
}

impl SampleArgs {
    pub(crate) fn job(&self) -> Job<'_> {
        let job = Job::new(
            Task::Sample,
            &self.input,
            &OutputArgs::default(),
            &self.methods,
        )
        .with(|request| {
            self.rasters
                .iter()
                .fold(request, Request::raster)
                .levels(self.levels.iter().copied())
                .points(self.points)
                .seed(self.seed)
        });
        Job {
            files: set_if_given(job.files, self.out.as_ref(), Files::samples),
            ..job
        }
    }
}
