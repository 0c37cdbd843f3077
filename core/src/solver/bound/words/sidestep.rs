//! Moves each point by a few letters, if that avoids a chance overlap with a word elsewhere.
//!
//! Points with least leeway go first, so that the others give way to them.

use super::chains::Chains;
use super::overlaps::{MOVES, Overlaps, widest_watched_gap};
use super::points::Spacing;
use crate::solver::coordinates::{Coordinate, Position};
use crate::solver::text::Code;

/// In points.
const FITS_CACHE: usize = 1 << 18;

/// How freely a point can move.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Leeway {
    Fixed,
    /// It can, and a gap beside it is narrow enough for chance overlaps.
    Narrow,
    /// It can, and is far from its neighbours. It gives way to others, and none need know of it.
    Wide,
}

pub(super) fn sidestep<C: Code>(spacing: &Spacing<'_, C>, chains: &mut Chains) {
    let mut leeways = Vec::with_capacity(chains.point_count());
    for points in chains.each_mut() {
        leeways.extend((0..points.len()).map(|n| leeway(spacing, points, n)));
    }
    let recorded = leeways.iter().filter(|&&leeway| leeway != Leeway::Wide).count();
    // A second round lets a point give way to a later one that could not. But once the filter
    // outgrows the cache, a point costs a round as much time as ten symbols cost the index.
    let rounds = match recorded {
        ..FITS_CACHE => 2,
        _ if recorded <= (spacing.text.end() - spacing.text.origin()) / 32 => 1,
        _ => return,
    };

    let overlaps = Overlaps::new(spacing.text, spacing.gap, recorded);
    let mut mover = PointMover { spacing, overlaps };
    mover.visit(chains, &leeways, PointMover::record_fixed);
    for _ in 0..rounds {
        mover.visit(chains, &leeways, PointMover::move_and_record_narrow);
    }
    mover.visit(chains, &leeways, PointMover::move_wide);
}

fn leeway<C: Code>(spacing: &Spacing<'_, C>, points: &[Position], n: usize) -> Leeway {
    let is_narrow = |gap: &[Position]| gap[1] - gap[0] <= widest_watched_gap(spacing.gap);
    if alternatives(spacing, points, n).next().is_none() {
        Leeway::Fixed
    } else if points[n - 1..=n + 1].windows(2).any(is_narrow) {
        Leeway::Narrow
    } else {
        Leeway::Wide
    }
}

/// The positions near point `n` at which its words stay new and long enough.
fn alternatives<C: Code>(
    spacing: &Spacing<'_, C>,
    points: &[Position],
    n: usize,
) -> impl Iterator<Item = Position> {
    let near = MOVES.map(|by| Position::new(points[n].get().saturating_add_signed(by)));
    near.into_iter().filter(move |&place| {
        (2..points.len() - 1).contains(&n)
            && (points[n - 1] + 1).to(points[n + 1]).contains(place)
            && spacing.allows(points[n - 2], place)
            && points.get(n + 2).is_none_or(|&last| spacing.allows(place, last))
    })
}

struct PointMover<'a, C> {
    spacing: &'a Spacing<'a, C>,
    overlaps: Overlaps<'a, C>,
}

impl<C: Code> PointMover<'_, C> {
    /// Calls `act` with each point, as its chain and its index there.
    fn visit(
        &mut self,
        chains: &mut Chains,
        leeways: &[Leeway],
        act: impl Fn(&mut Self, &mut [Position], usize, Leeway),
    ) {
        let mut leeways = leeways.iter();
        for points in chains.each_mut() {
            for (n, &leeway) in (0..points.len()).zip(&mut leeways) {
                act(self, points, n, leeway);
            }
        }
    }

    fn record_fixed(&mut self, points: &mut [Position], n: usize, leeway: Leeway) {
        if leeway == Leeway::Fixed {
            self.overlaps.focus(points[n]);
            self.overlaps.add_point(points[n]);
        }
    }

    /// Also records the gap before any point, if that is narrow, as both its ends are now set.
    fn move_and_record_narrow(&mut self, points: &mut [Position], n: usize, leeway: Leeway) {
        let has_narrow_gap = n > 0 && self.overlaps.watches(points[n - 1], points[n]);
        if leeway == Leeway::Narrow || has_narrow_gap {
            self.overlaps.focus(points[n]);
        }
        if leeway == Leeway::Narrow {
            points[n] = self.safest(points, n);
            self.overlaps.add_point(points[n]);
        }
        if has_narrow_gap {
            self.overlaps.add_gap(points[n - 1], points[n]);
        }
    }

    fn move_wide(&mut self, points: &mut [Position], n: usize, leeway: Leeway) {
        if leeway == Leeway::Wide {
            self.overlaps.focus(points[n]);
            points[n] = self.safest(points, n);
        }
    }

    /// The first of the least risky positions for point `n`, starting with where it is.
    fn safest(&self, points: &[Position], n: usize) -> Position {
        let mut best = (u32::MAX, points[n]);
        for place in std::iter::once(points[n]).chain(alternatives(self.spacing, points, n)) {
            let risk = self.overlaps.risk(points[n - 1], place, points[n + 1]);
            best = std::cmp::min_by_key(best, (risk, place), |choice| choice.0);
            if risk == 0 {
                break;
            }
        }
        best.1
    }
}
