//! Choosing LoCoH's k by the holes that it leaves.

use geo_types::Coord;
use homerange_core::{Error, Fit, Level, Result, Track, Warning, WarningKind};
use homerange_geometry::{Lifetime, Persistence, fill_holes_except};

use crate::hulls::{Cloud, LocohFit, Neighbours};

/// How many members, over all the values of k it tries, the search for few holes may gather.
const HOLE_SEARCH_BUDGET: usize = 2_000_000_000;
/// The most holes are looked for up to this k, and up to [`PAST_THE_PEAK`] times the k that has
/// them.
const LEAST_SCANNED: usize = 20;
const PAST_THE_PEAK: usize = 2;
/// Beyond this, a range probably lacks holes only because its hulls do not meet.
const MANY_PATCHES: usize = 10;

/// On a longer track the default k leaves few gaps, and trying every k would take minutes.
const MOST_FIXES_SEARCHED: usize = 20_000;

pub(crate) fn with_few_holes(track: &Track, cloud: &Cloud<2>, most: usize) -> Result<LocohFit> {
    let last = (2 * HOLE_SEARCH_BUDGET / track.fixes())
        .isqrt()
        .min(track.fixes());
    let hulls = |k| LocohFit::of_members(track, cloud, Neighbours::Nearest(k));
    // The k with the most holes, or the first with any area; and the first since then with few.
    let mut peak: Option<(usize, usize)> = None;
    let mut found: Option<(usize, usize)> = None;
    for k in 3..=last {
        if found.is_some()
            && peak.is_some_and(|(peak, _)| k > LEAST_SCANNED.max(PAST_THE_PEAK * peak))
        {
            break;
        }
        let Ok(range) = hulls(k)?.range(Level::FULL) else {
            continue;
        };
        if peak.is_none_or(|(_, holes)| range.holes() > holes) {
            (peak, found) = (Some((k, range.holes())), None);
        }
        found = found.or((range.holes() <= most).then(|| (k, range.patches())));
    }
    let (Some((_, most_seen)), Some((k, patches))) = (peak, found) else {
        return Err(Error::too_large(
            format!("every k up to {last} leaves more than {most} holes"),
            "raise holes, or give k",
        ));
    };
    let usual = Neighbours::default_k(track.fixes())
        .min(track.fixes())
        .max(k);
    let (k, doubt) = match () {
        () if most_seen == 0 => (
            usual,
            Some(format!(
                "no k leaves a hole, so holes says nothing, and k is {usual}; give k"
            )),
        ),
        () if patches > MANY_PATCHES => (
            k,
            Some(format!(
                "at k = {k} the range has few holes, but falls into {patches} patches; give a larger k"
            )),
        ),
        () => (k, None),
    };
    let (hulls, doubt) = (
        hulls(k)?,
        doubt.map(|doubt| Warning::new(WarningKind::Assumption, doubt)),
    );
    let params = hulls.params().clone().with("holes", most);
    Ok(hulls.described(params, Vec::from_iter(doubt)))
}

/// The hulls of the least k that leaves only the holes that outlive the noise, and encloses those.
pub(crate) fn with_lasting_holes(track: &Track, cloud: &Cloud<2>) -> Result<LocohFit> {
    let all = Persistence::of_trimmed(track, Level::FULL)?;
    // Trimming fails where nearly all fixes are at a den.
    let diagram = Persistence::of_trimmed(track, Level::default()).unwrap_or_else(|_| all.clone());
    let places = |diagram: &Persistence| -> Vec<Coord> {
        diagram
            .lasting_holes()
            .iter()
            .map(Lifetime::place)
            .collect()
    };
    let (lasting, usual) = (places(&diagram), Neighbours::default_k(track.fixes()));
    let least = (track.fixes() <= MOST_FIXES_SEARCHED)
        .then(|| {
            with_few_holes(track, cloud, lasting.len())
                .ok()?
                .params()
                .number("k")
        })
        .flatten()
        .map_or(usual, |k| k as usize);
    let hulls = |k: usize| LocohFit::of_members(track, cloud, Neighbours::Nearest(k));
    // Hulls that leave no gap at 100% may still be too small to meet at a lower level.
    let is_whole = |&k: &usize| {
        let range = hulls(k).and_then(|hulls| hulls.range(Level::default()));
        range.is_ok_and(|range| {
            range.patches() <= MANY_PATCHES
                && fill_holes_except(range.polygons(), &lasting)
                    .is_ok_and(|kept| kept.1 == lasting.len())
        })
    };
    let mut larger = std::iter::successors(Some(least), |k| Some(k + k.div_ceil(8)))
        .take_while(|&k| k <= (2 * usual).min(track.fixes()));
    let hulls = hulls(larger.find(is_whole).unwrap_or(least.max(usual)))?;
    let params = hulls
        .params()
        .clone()
        .with("holes", "auto")
        .with("lasting_holes", lasting.len());
    Ok(hulls
        .described(params, Vec::new())
        .keeping_holes(diagram, places(&all)))
}
