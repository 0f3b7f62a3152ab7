//! The program behind the web page. It is built for WASI, and a worker starts it anew for each
//! question, with the user's files in a folder in memory. So it reads them as the command does.
//!
//! The question is JSON on standard input. Each line of standard output is a message, of a type in
//! `page/protocol.ts`. Downloads are left in a folder.

mod downloads;
mod methods;
mod question;
mod ranges;
mod reading;

use std::io::{self, Write};

use homerange_analysis::Task;
use homerange_bindings::Result;
use serde_json::{Value, json};

use crate::question::{Job, Question, Session};

fn main() -> io::Result<()> {
    let question: Question = serde_json::from_reader(io::stdin().lock())?;
    std::fs::create_dir_all(downloads::FOLDER)?;
    // WASI has no folder for temporary files, and a GeoPackage in a zip needs one.
    tempfile::env::override_temp_dir(".".as_ref()).ok();
    let session = Session::new(question);
    let message = match answer(&session) {
        Ok(answer) => json!({"kind": "answer", "answer": answer, "hints": session.hints()}),
        Err(error) => {
            let message = session.spelling.apply(&error.message);
            json!({"kind": "refusal", "message": message, "hints": session.hints()})
        }
    };
    send(&message)
}

fn answer(session: &Session) -> Result<Value> {
    match session.question.job {
        Job::Methods => Ok(methods::all()),
        Job::Inspect => reading::inspect(session),
        Job::Best => ranges::draw(session, Task::Best),
        Job::Estimate => ranges::draw(session, Task::Estimate),
    }
}

fn send(message: &Value) -> io::Result<()> {
    io::stdout().write_all(format!("{message}\n").as_bytes())
}

/// `share` is how much of the work is done, if that is known.
fn send_progress(text: &str, share: Option<f64>) {
    send(&json!({"kind": "progress", "text": text, "share": share})).ok();
}
