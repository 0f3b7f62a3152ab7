//! LoCoH: the union of the convex hulls around each fix.

use std::sync::Arc;

use homerange_core::toolkit::{self, Sites, require_spread};
use homerange_core::{Error, Estimator, Fit, Level, Result, Track, Warning, WarningKind};

use crate::hulls::{Cloud, LocohFit, Neighbours};

/// How many members, over all the values of k it tries, the search for few holes may gather.
const HOLE_SEARCH_BUDGET: usize = 2_000_000_000;
/// The most holes are looked for up to this k, and up to [`PAST_THE_PEAK`] times the k that has
/// them.
const LEAST_SCANNED: usize = 20;
const PAST_THE_PEAK: usize = 2;
/// Beyond this, a range probably lacks holes only because its hulls do not meet.
const MANY_PATCHES: usize = 10;

/// Local convex hulls (Getz and Wilmers 2004; Getz et al. 2007).
///
/// Each fix has the convex hull of its neighbours. Hulls are added until their members make up the
/// level, and the range is their union. Ties, of distance or of order, go to the least x, then the
/// least y, and the fixes at one position become members together. O(n·k).
///
/// ```
/// use homerange_core::{Estimator, Fit, Level, Track};
/// use homerange_local::Locoh;
///
/// // Two fields of 40 m by 40 m, a kilometre apart.
/// let field =
///     |west: f64| (0..25).map(move |i| (west + f64::from(i % 5) * 10.0, f64::from(i / 5) * 10.0));
/// let track = Track::new(field(0.0).chain(field(1000.0)))?;
/// let range = Locoh::k(9).fit(&track)?.range(Level::FULL)?;
/// assert_eq!(range.patches(), 2);
/// assert!(range.area() <= 3200.0);
/// # Ok::<(), homerange_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Locoh {
    neighbours: Option<Neighbours>,
    most_holes: Option<usize>,
}

impl Locoh {
    /// Hulls of [`default_k`](Self::default_k) fixes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Hulls of each fix and its k − 1 nearest, added from the smallest up.
    pub fn k(fixes: usize) -> Self {
        Self {
            neighbours: Some(Neighbours::Nearest(fixes)),
            most_holes: None,
        }
    }

    /// Hulls of all fixes within a radius, added from the most members down, then from the smallest
    /// up.
    pub fn r(metres: f64) -> Self {
        Self {
            neighbours: Some(Neighbours::Within(metres)),
            most_holes: None,
        }
    }

    /// Hulls of the nearest fixes whose distances sum to at most `metres`, added as for
    /// [`r`](Self::r).
    pub fn a(metres: f64) -> Self {
        Self {
            neighbours: Some(Neighbours::Summing(metres)),
            most_holes: None,
        }
    }

    /// Hulls of the least k whose 100% range has at most this many holes, counting up from the k
    /// with the most holes. Below that, hulls are too small to enclose any.
    pub fn holes(at_most: usize) -> Self {
        Self {
            neighbours: None,
            most_holes: Some(at_most),
        }
    }

    /// The k used when none is given: √n, rounded, within 5 to 100.
    pub fn default_k(track: &Track) -> usize {
        Neighbours::default_k(track.fixes())
    }
}

impl Estimator for Locoh {
    type Fit = LocohFit;

    fn fit(&self, track: &Track) -> Result<LocohFit> {
        let rule = Neighbours::resolve(self.neighbours, track.fixes())?;
        let cloud = cloud_of(track)?;
        match self.most_holes {
            None => LocohFit::of_members(track, &cloud, rule),
            Some(most) => with_few_holes(track, &cloud, most),
        }
    }
}

fn cloud_of(track: &Track) -> Result<Arc<Cloud<2>>> {
    let build = || {
        require_spread(track)?;
        Ok(Arc::new(Cloud::of_sites(&Sites::of(track))))
    };
    (*toolkit::shared(track, 0, build)).clone()
}

fn with_few_holes(track: &Track, cloud: &Cloud<2>, most: usize) -> Result<LocohFit> {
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
