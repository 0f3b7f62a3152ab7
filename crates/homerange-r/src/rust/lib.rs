//! The R package's one native call: a list that asks, and a list that answers. R's objects are
//! copied first, so the work touches none of them.
#![cfg(feature = "r")]

mod answer;
mod question;
mod value;

use homerange_bindings::watched;
use savvy::{FunctionArgs, FunctionSexp, Sexp, savvy};

use crate::value::Value;

/// `poll` takes the status. If it jumps, as at an interrupt, the work stops and the jump goes on.
#[savvy]
fn ask(question: Sexp, poll: FunctionSexp) -> savvy::Result<Sexp> {
    let question = Value::of(question);
    let show = |status: &str| {
        let mut arguments = FunctionArgs::new();
        arguments.add("", value::without_nul(status))?;
        poll.call(arguments).map(drop)
    };
    let threads = question.get("threads").number() as usize;
    let outcome = watched(threads, |status| question::answer(&question, status), show)?;
    outcome
        .unwrap_or_else(|error| answer::of_error(error.spelled(&question::spelling(&question))))
        .into_sexp()
}
