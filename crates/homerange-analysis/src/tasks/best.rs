use homerange_core::WarningKind;
use homerange_core::toolkit::area_text;
use homerange_methods::{Method, MethodFit};
use homerange_select::HeldOutScorer;

use crate::candidate::{Candidate, Findings, Tested};
use crate::error::{Error, Result};
use crate::held_out::{self, Price};
use crate::subject::Subject;

pub(super) fn best(subject: &Subject) -> Findings {
    subject.announce("the price of ground");
    let (track, level) = (&subject.track, subject.level());
    let prepared =
        HeldOutScorer::new(track).and_then(|scorer| Ok((scorer, Price::of(track, level)?)));
    let mut findings = subject.each(&subject.methods(), |method| {
        let (scorer, price) = prepared
            .as_ref()
            .map_err(|error| Error::from(error.clone()))?;
        judge(subject, method, scorer, price)
    });
    let score = |candidate: &Candidate| {
        candidate
            .judged
            .tested
            .as_ref()
            .and_then(Tested::score)
            .unwrap_or(f64::INFINITY)
    };
    findings
        .candidates
        .sort_by(|a, b| score(a).total_cmp(&score(b)));
    findings
        .candidates
        .iter_mut()
        .zip(1..)
        .for_each(|(candidate, rank)| candidate.judged.rank = Some(rank));
    let verdict = verdict(subject, &findings.candidates);
    if let Some(Candidate {
        judged, warnings, ..
    }) = findings.candidates.first_mut()
        && let Some(tested) = &mut judged.tested
    {
        let cure = "the animal kept reaching new ground, so track it for longer, \
         or see akde and its interval";
        warnings.extend(held_out::shortfall(&tested.folds, level, cure));
        tested.verdict = verdict;
    }
    findings
}

fn judge(
    subject: &Subject,
    method: &Method,
    scorer: &HeldOutScorer,
    price: &Price,
) -> Result<Findings> {
    let track = subject.track_for(method)?;
    // The animal's folds lack the heights and phases that a method may have asked for.
    let has_columns = track.heights().is_some() || track.phases().is_some();
    let own = has_columns
        .then(|| HeldOutScorer::new(&track))
        .transpose()?;
    let known = (*method == price.method).then_some(&price.fit);
    // The folds come first, so that their fits and that of the whole are not in memory together.
    let folds = held_out::test(
        own.as_ref().unwrap_or(scorer),
        method,
        known,
        &subject.surroundings,
        subject.level(),
    );
    let review = |candidate: &mut Candidate, _: &MethodFit| {
        candidate.judged.tested = Some(Tested {
            folds: folds.clone()?,
            price: Some(price.per_m2),
            verdict: None,
        });
        Ok(())
    };
    let fit = match known {
        Some(fit) => fit.clone(),
        None => method.fit_with(&track, &subject.surroundings)?,
    };
    Ok(subject.draw(method, &track, &fit, review))
}

/// The finding in one sentence, for candidates that are in order.
fn verdict(subject: &Subject, candidates: &[Candidate]) -> Option<String> {
    let (winner, others) = candidates.split_first()?;
    let best = winner.judged.tested.as_ref()?;
    let is_tied = |other: &&Candidate| {
        other
            .judged
            .tested
            .as_ref()
            .and_then(|tested| tested.record(best).scored)
            .is_some_and(|scored| !scored.differs_from_best)
    };
    let tied: Vec<&str> = others
        .iter()
        .filter(is_tied)
        .map(|other| other.method.as_str())
        .collect();
    let folds = if subject.track.times().is_some() {
        "consecutive"
    } else {
        "random"
    };
    let test = format!("five-fold cross-validation on {folds} fifths of the track");
    let standing = match (&tied[..], candidates.len()) {
        (_, 1) => format!("in {test}"),
        ([], count) => format!(
            "in {test}, and scored significantly better than every other of the {count} estimators"
        ),
        (tied, count) => format!(
            "in {test}, and scored best of {count} estimators, though not \
             significantly better than {}",
            listing(tied)
        ),
    };
    let is_unsettled = winner
        .warnings
        .iter()
        .any(|warning| warning.kind() == WarningKind::Residency);
    Some(format!(
        "The {} home range of {} ({} fixes) was estimated at {} by {}, which held {:.1}% \
         of unseen fixes {standing}{}.",
        winner.range.level(),
        subject.label(),
        winner.track.fixes(),
        area_text(winner.range.area()),
        winner.method,
        100.0 * best.folds.coverage(),
        if is_unsettled {
            "; the track does not show the animal to be resident"
        } else {
            ""
        }
    ))
}

fn listing(names: &[&str]) -> String {
    match names {
        [first @ .., last] if !first.is_empty() => format!("{} or {last}", first.join(", ")),
        _ => names.concat(),
    }
}
