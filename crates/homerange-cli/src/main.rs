//! The `homerange` command: estimate animal home ranges from tracking files, and rank the
//! estimates.

mod args;
mod commands;
mod error;
mod input;
mod interrupt;
mod job;
mod print;
mod progress;

use std::process::ExitCode;

use clap::Parser;

use crate::args::{Cli, Command};
use crate::error::{Error, Result, Status};

fn main() -> ExitCode {
    let status = run(Cli::parse()).unwrap_or_else(|error| {
        print::to_stderr("error", error.message());
        error.status()
    });
    ExitCode::from(status as u8)
}

fn run(cli: Cli) -> Result<Status> {
    // Windows would otherwise give Ctrl-C another exit status.
    if cfg!(windows) {
        interrupt::tidy_up_on_interrupt();
    }
    let mut pool = rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, usize::from));
    // As one of the pool's threads, the main thread can begin before the others have started. But
    // under MinGW it rounds logarithms and powers unlike them, so results would vary between runs.
    if !cfg!(windows) {
        pool = pool.use_current_thread();
    }
    let pool = pool.build().map_err(|cause| {
        Error::failed(format!("cannot start threads: {cause}; try --threads 1"))
    })?;
    pool.install(|| dispatch(cli))
}

fn dispatch(cli: Cli) -> Result<Status> {
    match cli.command {
        Command::Best(args) => commands::analyse(&args.job(), cli.format),
        Command::Rank(args) => commands::analyse(&args.job(), cli.format),
        Command::Estimate(args) => commands::analyse(&args.job(), cli.format),
        Command::Tune(args) => commands::analyse(&args.job(), cli.format),
        Command::Validate(args) => commands::analyse(&args.job(), cli.format),
        Command::Overlap(args) => commands::analyse(&args.job(), cli.format),
        Command::Population(args) => commands::analyse(&args.job(), cli.format),
        Command::Sample(args) => commands::analyse(&args.job(), cli.format),
        Command::Inspect(args) => commands::inspect(&args, cli.format),
        Command::Methods { name } => commands::methods(name.as_deref(), cli.format),
        Command::Simulate(args) => commands::simulate(&args),
        Command::Completions { shell } => commands::completions(shell),
    }
}
