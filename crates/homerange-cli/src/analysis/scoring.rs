//! R_p for an animal's ranges.

use homerange::select::Ranker;

use super::{Drawn, Scored, Subject};
use crate::args::ScoringArgs;
use crate::error::Result;

/// The report numbers this many cells, however many are summed.
const CELLS_DRAWN: usize = 10;

pub(crate) fn ranker(subject: &Subject, args: &ScoringArgs) -> Result<Ranker> {
    let ranker = Ranker::new(&subject.track)?.lambda(args.lambda).top(args.top);
    Ok(match args.box_area {
        Some(area) => ranker.box_area(area),
        None => ranker,
    })
}

/// Scores the ranges, and puts the best first.
pub(crate) fn rank(subject: &Subject, ranker: &Ranker, drawn: &mut [Drawn]) -> Result<()> {
    subject.announce("ranking");
    let ranking = ranker.rank(drawn.iter().map(|drawn| &drawn.range))?;
    for (&index, rank) in ranking.order().iter().zip(1..) {
        let (drawn, score) = (&mut drawn[index], &ranking.scores()[index]);
        drawn.record.scored = Some(Scored::new(score, rank));
        score.warning().into_iter().for_each(|warning| drawn.warn(warning));
    }
    drawn.sort_by_key(|drawn| drawn.record.scored.as_ref().map(|scored| scored.rank));
    outline_cells(subject, ranker, drawn)
}

fn outline_cells(subject: &Subject, ranker: &Ranker, drawn: &mut [Drawn]) -> Result<()> {
    if subject.run.wants_pictures() {
        let ranker = ranker.clone().top(CELLS_DRAWN);
        for drawn in drawn {
            drawn.cells = ranker.cell_outlines(&drawn.range, &ranker.rank([&drawn.range])?.scores()[0])?;
        }
    }
    Ok(())
}
