//! Finds each fix's neighbours and draws their hull.
//!
//! Close sites have nearly the same neighbours, so one tree search gathers candidates for a whole
//! group. A site whose neighbours might lie beyond the candidates gets a search of its own.

use geo_types::Coord;
use homerange_core::internal::kd::extent;
use homerange_core::toolkit::{checkpoint, positive};
use homerange_core::{Error, Params, Result};
use rayon::prelude::*;

use super::cloud::{Cloud, Nearby};
use super::outline::{Outliner, area};
use super::{Hull, Priority};

/// The most members, over all hulls, that a fit will gather: about a minute's work on one core.
const MOST_MEMBERS: f64 = 2e9;

/// The rule that picks a hull's members.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Neighbours {
    /// `k`: the fix and its k − 1 nearest.
    Nearest(usize),
    /// `r`: all within this distance.
    Within(f64),
    /// `a`: the nearest while their distances sum to no more than this.
    Summing(f64),
}

impl Neighbours {
    pub(crate) fn default_k(fixes: usize) -> usize {
        ((fixes as f64).sqrt().round() as usize).clamp(5, 100)
    }

    /// The rule given, once checked, or else the default.
    pub(crate) fn resolve(given: Option<Self>, fixes: usize) -> Result<Self> {
        match given.unwrap_or(Self::Nearest(Self::default_k(fixes))) {
            Self::Nearest(k) if (3..=fixes).contains(&k) => Ok(Self::Nearest(k)),
            Self::Nearest(k) => Err(Error::invalid_parameter(
                "k",
                k,
                format!("from 3 to the number of fixes, {fixes}"),
            )),
            Self::Within(r) => positive("r", r).map(Self::Within),
            Self::Summing(a) => positive("a", a).map(Self::Summing),
        }
    }

    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Nearest(_) => "k",
            Self::Within(_) => "r",
            Self::Summing(_) => "a",
        }
    }

    pub(crate) fn params(self) -> Params {
        match self {
            Self::Nearest(k) => Params::new().with("k", k),
            Self::Within(length) | Self::Summing(length) => Params::new().with(self.key(), length),
        }
    }
}

/// A hull for each site, close sites together.
#[derive(Default)]
pub(crate) struct HullSet {
    pub(crate) hulls: Vec<Hull>,
    /// Pairs of a site and a hull it is a member of; among them each site's first in the order.
    pub(crate) memberships: Vec<(u32, u32)>,
}

impl<const D: usize> Cloud<D> {
    pub(crate) fn draw(&self, rule: Neighbours) -> Result<HullSet> {
        let typical = self.typical_members(rule)?;
        let group_size = (typical / 2).clamp(8, 256);
        let mut groups: Vec<&[u32]> = Vec::new();
        halve(&self.grouped, group_size, &mut groups);
        // Fixed runs of groups, so that the result does not depend on the number of threads.
        let runs: Vec<HullSet> = groups
            .par_chunks((groups.len() / 256).max(2))
            .map(|run| {
                let mut drawer = Drawer::new(self, rule, typical);
                run.iter().for_each(|group| drawer.draw_group(group));
                drawer.set
            })
            .collect();
        let mut all = HullSet {
            hulls: Vec::with_capacity(self.sites.len()),
            memberships: Vec::new(),
        };
        for run in runs {
            let before = all.hulls.len() as u32;
            all.memberships.extend(
                run.memberships
                    .iter()
                    .map(|&(site, hull)| (site, before + hull)),
            );
            all.hulls.extend(run.hulls);
        }
        Ok(all)
    }

    /// The mean number of sites in a hull, from a sample, unless that would be too many in all.
    fn typical_members(&self, rule: Neighbours) -> Result<usize> {
        let sites = self.sites.len();
        let affordable = MOST_MEMBERS / sites as f64;
        let typical = if let Neighbours::Nearest(k) = rule {
            k.min(sites) as f64
        } else {
            let sample = self.grouped.iter().step_by(sites.div_ceil(64));
            let (share, mut mean) = (1.0 / sample.len() as f64, 0.0);
            let mut drawer = Drawer::new(self, rule, 16);
            for &site in sample {
                if mean <= affordable {
                    drawer.choose_alone(site);
                    mean += share * drawer.members.len() as f64;
                }
            }
            mean
        };
        if typical > affordable {
            return Err(Error::too_large(
                format!(
                    "each of the {sites} hulls would have over {affordable:.0} members, too many \
                     to gather"
                ),
                format!("lower {}, or thin the track", rule.key()),
            ));
        }
        Ok(typical as usize)
    }
}

fn halve<'a>(sites: &'a [u32], most: usize, groups: &mut Vec<&'a [u32]>) {
    if sites.len() <= most {
        groups.push(sites);
    } else {
        let (low, high) = sites.split_at(sites.len() / 2);
        halve(low, most, groups);
        halve(high, most, groups);
    }
}

struct Drawer<'a, const D: usize> {
    cloud: &'a Cloud<D>,
    rule: Neighbours,
    /// How many sites the last hulls had, which sizes the next search.
    expected: usize,
    /// The candidates, by index, and so by position.
    candidates: Nearby<D>,
    axes: [Vec<f64>; D],
    counts: Vec<u32>,
    /// For each candidate, the first hull in the order that it is a member of.
    first_hull: Vec<(Priority, u32)>,
    /// Squared distances to the candidates, as bits, which sort as the distances do.
    distances: Vec<u64>,
    spare: Vec<u64>,
    /// The current hull's members, as places in `candidates`, ascending.
    members: Vec<u32>,
    points: Vec<Coord>,
    outliner: Outliner,
    set: HullSet,
}

impl<'a, const D: usize> Drawer<'a, D> {
    fn new(cloud: &'a Cloud<D>, rule: Neighbours, expected: usize) -> Self {
        Self {
            cloud,
            rule,
            expected,
            candidates: Nearby::new(),
            axes: std::array::from_fn(|_| Vec::new()),
            counts: Vec::new(),
            first_hull: Vec::new(),
            distances: Vec::new(),
            spare: Vec::new(),
            members: Vec::new(),
            points: Vec::new(),
            outliner: Outliner::default(),
            set: HullSet::default(),
        }
    }

    fn draw_group(&mut self, group: &[u32]) {
        let [min, max] = extent(group.iter().map(|&site| self.cloud.sites[site as usize]));
        let reach = (self.expected as f64).sqrt() + 1.25 * (group.len() as f64).sqrt();
        self.gather(
            std::array::from_fn(|axis| min[axis].midpoint(max[axis])),
            (reach * reach) as usize + 8,
        );
        let (mut left_over, mut members): (Vec<u32>, usize) = Default::default();
        for &site in group {
            match self.choose(site) {
                Some(fixes) => members += self.draw_hull(site, fixes),
                None => left_over.push(site),
            }
        }
        for site in left_over {
            // The search for the site before often serves this one too.
            let fixes = self.choose(site).unwrap_or_else(|| self.choose_alone(site));
            members += self.draw_hull(site, fixes);
        }
        self.expected = members / group.len();
        self.record_memberships();
    }

    fn gather(&mut self, centre: [f64; D], count: usize) {
        checkpoint();
        self.record_memberships();
        self.cloud.around(centre, count, &mut self.candidates);
        for (axis, values) in self.axes.iter_mut().enumerate() {
            values.clear();
            values.extend(
                self.candidates
                    .sites
                    .iter()
                    .map(|&site| self.cloud.sites[site as usize][axis]),
            );
        }
        self.counts.clear();
        self.counts.extend(
            self.candidates
                .sites
                .iter()
                .map(|&site| self.cloud.counts[site as usize]),
        );
        self.first_hull
            .resize(self.candidates.sites.len(), (Priority::LAST, 0));
    }

    fn record_memberships(&mut self) {
        let firsts = self.candidates.sites.iter().zip(self.first_hull.drain(..));
        let firsts = firsts.filter(|(_, first)| first.0 != Priority::LAST);
        self.set
            .memberships
            .extend(firsts.map(|(&site, first)| (site, first.1)));
    }

    fn choose_alone(&mut self, site: u32) -> u32 {
        let mut count = 2 * self.expected + 8;
        loop {
            self.gather(self.cloud.sites[site as usize], count);
            match self.choose(site) {
                Some(fixes) => return fixes,
                None => count *= 4,
            }
        }
    }

    /// Sets `members` and returns how many fixes they are, unless some may lie beyond the
    /// candidates.
    fn choose(&mut self, site: u32) -> Option<u32> {
        let from = self.cloud.sites[site as usize];
        let off_centre = (0..D)
            .map(|axis| (from[axis] - self.candidates.centre[axis]).powi(2))
            .sum::<f64>()
            .sqrt();
        let safe = self.candidates.complete_within - off_centre;
        let count = self.candidates.sites.len();
        let axes: [&[f64]; D] = std::array::from_fn(|axis| &self.axes[axis][..count]);
        let squared =
            |i: usize| (0..D).fold(0.0, |sum, axis| sum + (axes[axis][i] - from[axis]).powi(2));
        self.distances.clear();
        self.distances
            .extend((0..count).map(|i| f64::to_bits(squared(i))));
        match self.rule {
            Neighbours::Nearest(k) => self.choose_nearest(k, safe),
            Neighbours::Within(radius) => {
                (radius <= safe).then(|| self.take_within((radius * radius).to_bits()))
            }
            Neighbours::Summing(total) => self.choose_summing(total, safe),
        }
    }

    fn choose_nearest(&mut self, k: usize, safe: f64) -> Option<u32> {
        self.spare.clone_from(&self.distances);
        let mut farthest = *self
            .spare
            .select_nth_unstable(k.min(self.distances.len()) - 1)
            .1;
        let fixes = self.take_within(farthest) as usize;
        if fixes > k {
            // Repeats or ties: only the nearest of these are needed.
            let mut wanted = k as u32;
            self.keep_nearest(|distance, count| {
                let taken = count.min(wanted);
                wanted -= taken;
                farthest = if taken > 0 { distance } else { farthest };
                taken
            });
        }
        (fixes >= k && f64::from_bits(farthest).sqrt() <= safe).then_some(k as u32)
    }

    fn choose_summing(&mut self, total: f64, safe: f64) -> Option<u32> {
        if safe < 0.0 {
            return None;
        }
        self.take_within((safe * safe).to_bits());
        let mut left = total;
        let mut exhausted = false;
        let fixes = self.keep_nearest(|distance, count| {
            let distance = f64::from_bits(distance).sqrt();
            let taken = if distance == 0.0 {
                count
            } else {
                count.min((left / distance) as u32)
            };
            left -= f64::from(taken) * distance;
            exhausted |= taken < count;
            taken
        });
        (exhausted || left <= safe).then_some(fixes)
    }

    fn take_within(&mut self, limit: u64) -> u32 {
        self.members.resize(self.distances.len() + 1, 0);
        let mut taken = 0;
        for (place, &distance) in self.distances.iter().enumerate() {
            self.members[taken] = place as u32;
            taken += usize::from(distance <= limit);
        }
        self.members.truncate(taken);
        self.members
            .iter()
            .map(|&place| self.counts[place as usize])
            .sum()
    }

    /// Offers the members' distances and counts to `take`, nearest first, and keeps those it takes
    /// any of.
    fn keep_nearest(&mut self, mut take: impl FnMut(u64, u32) -> u32) -> u32 {
        self.members
            .sort_unstable_by_key(|&place| (self.distances[place as usize], place));
        let takings = self
            .members
            .iter()
            .map(|&place| take(self.distances[place as usize], self.counts[place as usize]));
        let (kept, fixes) = takings
            .take_while(|&taken| taken > 0)
            .fold((0, 0), |(n, sum), taken| (n + 1, sum + taken));
        self.members.truncate(kept);
        self.members.sort_unstable();
        fixes
    }

    /// Draws the hull of `members`, and returns how many sites they are.
    fn draw_hull(&mut self, site: u32, fixes: u32) -> usize {
        let at = |&place: &u32| Coord {
            x: self.axes[0][place as usize],
            y: self.axes[1][place as usize],
        };
        self.points.clear();
        self.points.extend(self.members.iter().map(at));
        let ring = self.outliner.hull(&self.points);
        let hull = Hull {
            priority: Priority::new(f64::from(fixes), area(ring), site),
            ring: ring.into(),
        };
        // Fewer than three fixes make no hull, and count for nothing.
        if fixes >= 3 {
            let entry = (hull.priority, self.set.hulls.len() as u32);
            for &place in &self.members {
                let first = &mut self.first_hull[place as usize];
                *first = if entry.0 < first.0 { entry } else { *first };
            }
            self.set.hulls.push(hull);
        }
        self.members.len()
    }
}
