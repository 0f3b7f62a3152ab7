//! Which of an animal's ranges wins by the held-out score, and how the others stand beside it.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::candidate::{Candidate, Tested};

/// Scores further apart than this are never "about as good". It is the cost of missing two more
/// fixes in a hundred.
const ABOUT_AS_GOOD: f64 = 0.02;
/// A rival of `blend` may hold this much less of the unseen fixes than `blend` or the level,
/// whichever is less. The score alone would let it trade fixes for a smaller area.
const COVERAGE_SLACK: f64 = 0.01;

/// Why a range won by the held-out score, or how it stands beside the winner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Standing {
    /// It wins with the lowest score.
    LowestScore,
    /// It is `blend`, and wins because no lower score is clearly lower.
    NotBeaten,
    /// It wins because it is clearly better than `blend`.
    BeatsBlend,
    /// Its score is lower than the winner's, but that may be chance.
    NotClearlyBetter,
    /// Its score is clearly lower than `blend`'s, but it misses more of the unseen fixes.
    HoldsTooFew,
    /// Its score is a little higher than the winner's, and that may be chance.
    AboutAsGood,
    /// Its score is higher than all those that are about as good.
    Worse,
    /// The fixes cannot tell which range is best.
    NoVerdict,
}

impl Standing {
    /// Whether the range is a fair alternative to the winner.
    pub(crate) fn is_close(self) -> bool {
        matches!(self, Self::NotClearlyBetter | Self::AboutAsGood)
    }
}

impl fmt::Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::LowestScore => "best: lowest score",
            Self::NotBeaten => "best: none is clearly better",
            Self::BeatsBlend => "best: clearly beats blend",
            Self::NotClearlyBetter => "not clearly better",
            Self::HoldsTooFew => "holds too few fixes",
            Self::AboutAsGood => "about as good",
            Self::Worse => "worse",
            Self::NoVerdict => "no verdict",
        })
    }
}

/// The place of the best `blend` among candidates in the order of their scores.
pub(crate) fn place_of_blend(candidates: &[Candidate]) -> Option<usize> {
    let is_blend = |candidate: &Candidate| {
        let method = candidate.source.as_ref();
        method.is_some_and(|method| method.info().name() == "blend")
    };
    candidates.iter().position(is_blend)
}

/// The winner's place among candidates in the order of their scores, and why it wins.
///
/// Five folds rank close rivals by chance, and the luckiest of seven then holds fewer of the fixes
/// to come than `blend` does. So `blend` stays first unless a rival is clearly better.
pub(crate) fn winner(candidates: &[Candidate]) -> (usize, Standing) {
    let Some(blend @ 1..) = place_of_blend(candidates) else {
        return (0, Standing::LowestScore);
    };
    let beats_blend = |rival: &Candidate| {
        let tests = rival
            .judged
            .tested
            .as_ref()
            .zip(candidates[blend].judged.tested.as_ref());
        tests.is_some_and(|(own, blend)| {
            let enough = blend
                .folds
                .coverage()
                .min(rival.range.level().as_fraction());
            own.differs_from(blend) && own.folds.coverage() >= enough - COVERAGE_SLACK
        })
    };
    match candidates[..blend].iter().position(beats_blend) {
        Some(rival) => (rival, Standing::BeatsBlend),
        None => (blend, Standing::NotBeaten),
    }
}

/// Sets the standing of the winner, which comes first, and of the others, which come in the order
/// of their scores. Once one is worse, so are all that follow.
pub(crate) fn assign<'a>(candidates: impl Iterator<Item = &'a mut Candidate>, reason: Standing) {
    let mut tests = candidates.filter_map(|candidate| candidate.judged.tested.as_mut());
    let Some(best) = tests.next() else {
        return;
    };
    best.standing = Some(reason);
    let mut last = reason;
    for tested in tests {
        last = beside(tested, best, last, reason);
        tested.standing = Some(last);
    }
}

fn beside(tested: &Tested, best: &Tested, last: Standing, reason: Standing) -> Standing {
    let excess = tested
        .score()
        .zip(best.score())
        .map_or(0.0, |(own, best)| own - best);
    let is_clear = tested.differs_from(best);
    if reason == Standing::NoVerdict {
        Standing::NoVerdict
    } else if excess < 0.0 && is_clear {
        Standing::HoldsTooFew
    } else if excess < 0.0 {
        Standing::NotClearlyBetter
    } else if last == Standing::Worse || is_clear || excess > ABOUT_AS_GOOD {
        Standing::Worse
    } else {
        Standing::AboutAsGood
    }
}
