//! Whether a copy is related to its block, in order and along its length, judged from samples.
//!
//! A *trail* of matches must lead from the start of both to the end of both. What lies between two
//! matches is *debt*, which matches repay, and which must stay within three resolutions. The trail is
//! walked in long strides, which reads few bases. Only where that loses it is the region surveyed.
//! Where it leaps, the other strand is searched too.

mod bases;
mod inversion;
mod probe;
mod survey;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub(super) use bases::Bases;

use self::bases::UNKNOWN;
use self::probe::{BaseProbe, PROBE};
use crate::prose::number;
use crate::sequence::Symbol;

/// A finer resolution leaves no room for three probes, and counts as this.
const FINEST: usize = 400;
/// The most debt, in resolutions. At each end of the block, one of them is already spent.
const MOST_DEBT: usize = 3;
/// The time goes with the longer stretch, and only the copies' lengths add up to at most a genome.
const MOST_RATIO: usize = 20;
/// In a tandem array the walk may follow the wrong unit, so a survey goes back, up to about this far.
const WIDEST_SURVEY: usize = 4 << 20;

/// Of masked DNA, stretches of twice this length are compared, each half over the last.
const MASKED_PART: usize = 2000;

/// The block, turned to its copy's strand, and the copy.
type StretchPair<'a, S> = [&'a Bases<'a, S>; 2];

/// A point that a trail from the start has reached.
#[derive(Clone, Copy, Debug)]
struct Waypoint {
    /// In the block and in the copy.
    at: [usize; 2],
    debt: usize,
    /// What the trail's matches are worth in all.
    earned: usize,
}

impl Waypoint {
    fn progress(&self) -> usize {
        self.at[0] + self.at[1]
    }

    /// The debt on arriving at a later point.
    fn debt_at(&self, at: [usize; 2]) -> Option<usize> {
        Some(self.debt + at[0].checked_sub(self.at[0])?.max(at[1].checked_sub(self.at[1])?))
    }
}

struct Trail<'a, S> {
    pair: StretchPair<'a, S>,
    lengths: [usize; 2],
    resolution: usize,
}

/// Neither is shorter than the resolution. Gives by how much the copy is ahead of its block, at the first match and at
/// the last. The error says where the trail is lost.
pub(super) fn check_related<S: Symbol>(
    pair: StretchPair<'_, S>,
    resolution: u64,
) -> Result<[i64; 2], String> {
    let lengths = pair.map(Bases::len);
    if lengths[0].max(lengths[1]) > MOST_RATIO * lengths[0].min(lengths[1]) {
        return Err(format!("one is more than {MOST_RATIO} times as long as the other"));
    }
    follow_trail(pair, resolution)
        .or_else(|reason| if agree_where_known(pair) { Ok([0; 2]) } else { Err(reason) })
}

/// Hard masking may leave no stretch that is long enough for a probe. Then the two must be equally long. In each
/// part, nine in ten of the bases that both know must be equal, and be no plain repeat.
fn agree_where_known<S: Symbol>([own, other]: StretchPair<'_, S>) -> bool {
    let both = |part: Range<usize>| {
        own.codes(part.clone()).zip(other.codes(part)).filter(|it| it.0.max(it.1) != UNKNOWN)
    };
    let agrees = |start: usize| {
        let (mut known, mut equal, mut word, mut is_met) = (0, 0, 0_u8, [false; 256]);
        for (a, b) in both(start..own.len().min(start + 2 * MASKED_PART)) {
            (known, equal, word) = (known + 1, equal + usize::from(a == b), word << 2 | a);
            is_met[usize::from(word)] = true;
        }
        10 * equal >= 9 * known && is_met.iter().filter(|&&it| it).count() >= PROBE / 4
    };
    own.len() == other.len()
        && 5 * both(0..own.len()).count() <= 4 * own.len()
        && (0..own.len().saturating_sub(MASKED_PART).max(1)).step_by(MASKED_PART).all(agrees)
}

fn follow_trail<S: Symbol>(pair: StretchPair<'_, S>, resolution: u64) -> Result<[i64; 2], String> {
    let lengths = pair.map(Bases::len);
    let trail = Trail { pair, lengths, resolution: (resolution as usize).max(FINEST) };
    let mut last = Waypoint { at: [0, 0], debt: trail.resolution, earned: 0 };
    let mut passed = vec![last];
    while !trail.is_finished(&last) {
        let next = trail.stride(&last).or_else(|| trail.recover(&passed, &last));
        last = next.ok_or_else(|| match last.at[1] {
            0 => "too few samples match from its start on".to_string(),
            at => format!("too few samples match after about {} of its bases", number(at as u64)),
        })?;
        passed.push(last);
    }
    let points = Vec::from_iter(passed.iter().map(|it| it.at).chain([lengths]));
    if let Some(at) =
        points.array_windows().find_map(|&[from, to]| trail.inversion_between(from, to))
    {
        return Err(format!("it has an inversion after about {} of its bases", number(at as u64)));
    }
    Ok([passed.get(1).unwrap_or(&last), &last].map(|it| it.at[1] as i64 - it.at[0] as i64))
}

impl<S: Symbol> Trail<'_, S> {
    fn most_debt(&self) -> usize {
        MOST_DEBT * self.resolution
    }

    /// A block may be shorter than the debt that is allowed, so its matches must also be worth it.
    fn is_finished(&self, point: &Waypoint) -> bool {
        point.debt_at(self.lengths).is_some_and(|debt| debt + self.resolution <= self.most_debt())
            && point.earned >= self.lengths[0].min(self.lengths[1]).min(self.most_debt())
    }

    /// The next place where three probes match in a row, about a resolution ahead.
    fn stride(&self, from: &Waypoint) -> Option<Waypoint> {
        let resolution = self.resolution;
        let first = if from.earned == 0 { 0 } else { 3 * resolution / 4 };
        (0..8).find_map(|tries| {
            let at = from.at.map(|at| at + first + tries * resolution / 4);
            // The longer nothing matches, the likelier it is that an indel has moved the trail.
            let widest = ((resolution / 16) << tries).min(3 * resolution / 2);
            let [start, end] = self.sight(at, widest)?;
            let is_allowed = from.debt_at(start)? <= self.most_debt();
            is_allowed.then_some(Waypoint { at: end, debt: 0, earned: self.most_debt() })
        })
    }

    /// Where the first of three probes starts and the last ends. One alone could be a transposon that
    /// has a relative nearby; three at the right distances hardly are.
    fn sight(&self, at: [usize; 2], widest: usize) -> Option<[[usize; 2]; 2]> {
        let spacing = (self.resolution / 8).max(PROBE);
        if (0..2).any(|side| at[side] + 2 * spacing + PROBE > self.lengths[side]) {
            return None;
        }
        let probe = |at: usize| BaseProbe::new(self.pair[1].codes(at..at + PROBE));
        let seek = |probe: &BaseProbe, near: usize, radius: usize| {
            let window = near.saturating_sub(radius)..(near + PROBE + radius).min(self.lengths[0]);
            let plain = probe.find_plain(self.pair[0], window.clone());
            plain.or_else(|| probe.find(self.pair[0], window)).map(|found| found.start)
        };
        let first = probe(at[1])?;
        let radii =
            std::iter::successors(Some(24), |&it| (it < widest).then(|| widest.min(6 * it)));
        let start = [radii.into_iter().find_map(|radius| seek(&first, at[0], radius))?, at[1]];
        let mut last = start;
        for _ in 0..2 {
            let [near, at] = last.map(|at| at + spacing);
            last = [seek(&probe(at)?, near, 24 + spacing / 64)?, at];
        }
        Some([start, [(last[0] + PROBE).min(self.lengths[0]), last[1] + PROBE]])
    }

    /// Surveys ever more around the last waypoint. The trail must gain a share of what was surveyed,
    /// so that the time for a whole block stays in proportion to its length.
    fn recover(&self, passed: &[Waypoint], last: &Waypoint) -> Option<Waypoint> {
        let (mut back, mut ahead) = (0, 2 * self.most_debt());
        loop {
            let from = passed.iter().rfind(|it| it.progress() + 2 * back <= last.progress());
            let from = from.unwrap_or(&passed[0]);
            let to = [0, 1]
                .map(|side| (from.at[side].max(last.at[side]) + ahead).min(self.lengths[side]));
            let reached = self.survey(from, to);
            let is_gain = |it: &&Waypoint| it.progress() >= last.progress() + ahead / 2;
            let safest = |it: &&Waypoint| it.progress().saturating_sub(4 * it.debt);
            let finished = reached.iter().find(|it| self.is_finished(it));
            if let Some(&next) = finished.or(reached.iter().filter(is_gain).max_by_key(safest)) {
                return Some(next);
            }
            let was_all = from.progress() == 0 && to == self.lengths;
            if was_all || (back > 0 && ahead > WIDEST_SURVEY) {
                return None;
            }
            (back, ahead) = (ahead, 2 * ahead);
        }
    }
}
