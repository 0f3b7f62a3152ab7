//! A file for each command.

mod inspect;
mod methods;
mod overlap;
mod rank;
mod simulate;
mod tune;
mod validate;

use clap::CommandFactory;

pub(crate) use inspect::inspect;
pub(crate) use methods::methods;
pub(crate) use overlap::{Pair, overlap};
pub(crate) use rank::rank;
pub(crate) use simulate::simulate;
pub(crate) use tune::tune;
pub(crate) use validate::validate;

use crate::analysis::{Request, Run};
use crate::args::{Cli, Format, RangeArgs};
use crate::error::{Result, Status};
use crate::print::{self, View};

pub(crate) fn estimate(args: &RangeArgs, format: Format) -> Result<Status> {
    let run = Run::start(Request::new(&args.input, &args.output, &args.methods))?;
    let outcomes = run.each_animal(|subject| subject.estimate_all(&subject.methods(), &args.levels));
    run.finish(outcomes, &View::Estimates, format)
}

pub(crate) fn completions(shell: clap_complete::Shell) -> Result<Status> {
    // Into memory first, as the generator panics on a closed pipe.
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "homerange", &mut script);
    print::to_stdout(|out| out.write_all(&script))?;
    Ok(Status::Done)
}
