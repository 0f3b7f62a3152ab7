//! Running work where the caller can watch it and stop it.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use homerange_core::cancellable;

use crate::{Error, Fault, Result};

/// Short enough for Ctrl-C to seem to act at once.
const POLL: Duration = Duration::from_millis(50);
/// The same limit as the command's `--threads`.
const MOST_THREADS: usize = 1024;

/// A line that says how far the work has got.
#[derive(Clone, Debug, Default)]
pub struct Status(Arc<Mutex<String>>);

impl Status {
    pub(crate) fn set(&self, line: String) {
        if let Ok(mut own) = self.0.lock() {
            *own = line;
        }
    }

    fn get(&self) -> String {
        self.0.lock().map(|line| line.clone()).unwrap_or_default()
    }
}

/// Runs `work` on new threads, one for each core if `threads` is 0. Rayon's global pool is never
/// used, since its threads would be missing in a forked child.
///
/// The calling thread, which alone may talk to an interpreter, gives `poll` the status twenty times
/// a second.
///
/// # Errors
/// The outer error is that of `poll`, which stops the work. The inner is the work's, or its panic.
pub fn watched<T: Send, E>(
    threads: usize,
    work: impl FnOnce(&Status) -> Result<T> + Send,
    mut poll: impl FnMut(&str) -> Result<(), E>,
) -> Result<Result<T>, E> {
    let pool = match rayon::ThreadPoolBuilder::new()
        .num_threads(threads.min(MOST_THREADS))
        .build()
    {
        Ok(pool) => pool,
        Err(cause) => {
            return Ok(Err(Error::new(
                Fault::Internal,
                format!("cannot start threads: {cause}; give fewer `threads`"),
            )));
        }
    };
    let status = &Status::default();
    let stop = &AtomicBool::new(false);
    let (sender, receiver) = mpsc::channel();
    pool.in_place_scope(|scope| {
        scope.spawn(move |_| {
            let outcome = catch_unwind(AssertUnwindSafe(|| cancellable(stop, || work(status))));
            drop(sender.send(outcome));
        });
        loop {
            match receiver.recv_timeout(POLL) {
                Err(mpsc::RecvTimeoutError::Timeout) => {
                    poll(&status.get()).inspect_err(|_| stop.store(true, Relaxed))?
                }
                Ok(Ok(outcome)) => {
                    return Ok(
                        outcome.unwrap_or_else(|error| Err(Error::new(Fault::Internal, error)))
                    );
                }
                Ok(Err(panic)) => return Ok(Err(fault(&*panic))),
                Err(lost) => return Ok(Err(fault(&lost.to_string()))),
            }
        }
    })
}

/// The error has the panic's text, since R's own window on Windows does not show standard error.
fn fault(panic: &dyn Any) -> Error {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let text = formatted.or(panic.downcast_ref::<&str>().copied());
    let text = text.unwrap_or("no cause is given").replace('`', "'");
    let message = format!(
        "homerange has a fault ({text}), whose place is on standard error; please report it"
    );
    Error::new(Fault::Internal, message)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_caller_sees_the_status_and_can_stop_the_work() {
        let endless = |status: &Status| -> Result<()> {
            status.set(format!("on {} threads", rayon::current_num_threads()));
            loop {
                homerange_core::toolkit::checkpoint();
            }
        };
        let poll = |line: &str| {
            if line.is_empty() {
                Ok(())
            } else {
                Err(line.to_owned())
            }
        };
        assert_eq!(watched(3, endless, poll), Err("on 3 threads".to_owned()));
    }

    #[test]
    fn a_panic_is_an_error() {
        let outcome = watched::<(), ()>(1, |_| panic!("on purpose"), |_| Ok(()));
        let error = outcome.unwrap().unwrap_err();
        assert_eq!(error.fault, Fault::Internal);
        assert!(error.message.contains("on purpose"));
    }
}
