//! The R package's one native call: a list that asks, and a list that answers. R's objects are
//! copied first, so the work touches none of them.
#![cfg(feature = "r")]

mod answer;
mod callbacks;
mod question;
mod value;

use savvy::{FunctionSexp, Sexp, savvy};

use crate::callbacks::{Callbacks, Stop};
use crate::value::Value;

/// `poll` and `table` are R functions, which [`Callbacks`] describes.
#[savvy]
fn ask(question: Sexp, poll: FunctionSexp, table: FunctionSexp) -> savvy::Result<Sexp> {
    // For the time of this call savvy sets a panic hook that prints through R, which a worker
    // thread must never do. This brings back Rust's own hook, which prints to standard error.
    drop(std::panic::take_hook());
    let question = Value::of(question);
    let answer = match question::answer(&question, &Callbacks { poll, table }) {
        Ok(answer) => answer::of_answer(answer),
        Err(Stop::Error(error)) => answer::of_error(error.spelled(&question::spelling(&question))),
        Err(Stop::Jump(jump)) => return Err(jump),
    };
    answer.into_sexp()
}
