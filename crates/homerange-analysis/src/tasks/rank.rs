use homerange_select::{Ranker, box_area};

use crate::candidate::Findings;
use crate::error::Result;
use crate::scoring;
use crate::subject::Subject;
use crate::tuning::Tuned;

pub(super) fn rank(subject: &Subject, tuned: &[Tuned]) -> Findings {
    // The triangulation is the one step that takes a single core, so the fits run beside it.
    let (ranker, mut findings) =
        rayon::join(|| scoring::ranker(subject), || subject.estimate_all());
    for given in &subject.context.given_ranges {
        match given.of(subject.animal, &subject.plane, subject.level()) {
            Ok(range) => {
                findings
                    .candidates
                    .push(subject.candidate(&given.name, range, &subject.track))
            }
            Err(error) => findings.absorb(Findings::failed(&given.name, error)),
        }
    }
    let Some(around_untuned) =
        box_area(findings.candidates.iter().map(|candidate| &candidate.range))
    else {
        return findings;
    };
    let ranked = ranker.and_then(|ranker| {
        let ranker = ranker.box_area(subject.request.box_area.unwrap_or(around_untuned));
        findings.absorb(subject.each(tuned, |tuned| best_tuned(subject, &ranker, tuned)));
        scoring::rank(subject, &ranker, &mut findings.candidates)
    });
    if let Err(error) = ranked {
        findings.fail_all(&error);
    }
    findings
}

fn best_tuned(subject: &Subject, ranker: &Ranker, tuned: &Tuned) -> Result<Findings> {
    let mut findings = tuned.search(subject, ranker)?;
    findings.trials.clear();
    // Nothing was typed, so the method is named by the spec that repeats it.
    findings
        .candidates
        .iter_mut()
        .for_each(|best| best.method = best.spec().to_owned());
    Ok(findings)
}
