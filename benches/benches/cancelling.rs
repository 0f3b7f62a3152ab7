//! How long an analysis of a million fixes goes on after it is cancelled, at the worst of several
//! moments.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use homerange::MethodInfo;
use homerange::analysis::{Analysis, Request, Study, Task};

const FIXES: usize = 1_000_000;
const MOMENTS: u32 = 4;

/// The time from the flag to the return, if the work was still under way.
fn lag(study: &Study, task: Task, request: &Request, after: Duration) -> Duration {
    let flag = AtomicBool::new(false);
    std::thread::scope(|scope| {
        let work = scope.spawn(|| {
            drop(Analysis::new(study).cancel(&flag).run(task, request));
            Instant::now()
        });
        std::thread::sleep(after);
        flag.store(true, Relaxed);
        let cancelled = Instant::now();
        work.join().unwrap().saturating_duration_since(cancelled)
    })
}

fn main() {
    // Like criterion, it measures only under `cargo bench`, and takes a word to choose cases by.
    if !std::env::args().any(|arg| arg == "--bench") {
        return;
    }
    let chosen = std::env::args()
        .skip(1)
        .find(|arg| !arg.starts_with('-'))
        .unwrap_or_default();
    let study = homerange_benches::study(FIXES);
    let names = MethodInfo::all()
        .map(MethodInfo::name)
        .filter(|&name| name != "phre");
    let cases = names.map(|name| (Task::Estimate, name)).chain([
        (Task::Rank, ""),
        (Task::Best, ""),
        (Task::Validate, "chp"),
    ]);
    for (task, spec) in
        cases.filter(|(task, spec)| format!("cancelling {task:?} {spec}").contains(&chosen))
    {
        let request = Request::new().methods(spec.parse().ok());
        let started = Instant::now();
        Analysis::new(&study).run(task, &request).unwrap();
        let whole = started.elapsed();
        let moments = (0..MOMENTS).map(|moment| whole * (2 * moment + 1) / (2 * MOMENTS));
        let worst = moments
            .map(|after| lag(&study, task, &request, after))
            .max()
            .unwrap();
        println!("{task:?} {spec}: takes {whole:.1?}, stops within {worst:.0?}");
    }
}
