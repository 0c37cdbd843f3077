//! Gives each gap the one form that `bcftools norm` would, and keeps the records of a VCF from overlapping.
//!
//! A gap of one strand moves left while its last base is the base of the reference before it. That may take
//! it across a substitution, which then lies on its other side:
//!
//! ```text
//! reference  C A A A G      C A A A G
//! sample     C T A - G      C - T A G
//! ```

use super::{Gap, Gapped};
use crate::blocks::align::Point;
use crate::blocks::dna::NO_BASE;

/// A gap with as many bases on both strands, but fewer than this, is a row of substitutions.
const SHORTEST_REPLACED: i64 = 50;

impl Gapped<'_> {
    /// It lies after all that there are.
    pub(super) fn add_leftmost(&mut self, mut gap: Gap) {
        loop {
            if let Some(last) = self.gaps.pop_if(|last| last.to == gap.from) {
                gap.from = last.from;
            }
            gap = self.trimmed(gap);
            let [lost, gained] = gap.lengths();
            if lost == gained && lost < SHORTEST_REPLACED {
                return;
            }
            let limit = self.gaps.last().map_or(self.start, |last| last.to);
            if lost == 0 || gained == 0 {
                let shift = self.shift(gap, limit.room_to(gap.from));
                gap = Gap { from: gap.from.shifted(-shift), to: gap.to.shifted(-shift) };
            }
            if self.gaps.is_empty() || gap.from != limit {
                return self.gaps.push(gap);
            }
        }
    }

    /// Without the bases at its ends that both strands have.
    fn trimmed(&self, Gap { from, to }: Gap) -> Gap {
        let strands = self.strands;
        let to = to.shifted(-strands.flipped().agreement(strands.flip(to), from.room_to(to)));
        Gap { from: from.shifted(strands.agreement(from, from.room_to(to))), to }
    }

    /// How far a gap of one strand goes to the left.
    fn shift(&self, gap: Gap, most: i64) -> i64 {
        let initial = self.strands.initial;
        let (own, end) = match gap.lengths() {
            [_, 0] => (initial, gap.to.initial),
            _ => (self.strands.target, gap.to.target),
        };
        let is_same = |back: &i64| {
            let code = initial.code(gap.from.initial - back);
            code != NO_BASE && code == own.code(end - back)
        };
        (1..=most).take_while(is_same).count() as i64
    }

    /// Drops the gaps at its ends, unless both records end there.
    pub(super) fn settle_ends(&mut self) {
        let corners =
            [Point { target: 0, initial: 0 }, self.strands.flip(Point { target: 0, initial: 0 })];
        if let Some(last) = self.gaps.pop_if(|it| it.to == self.end && it.to != corners[1]) {
            self.end = last.from;
        }
        while let Some(&first) = self.gaps.first().filter(|it| it.from == self.start) {
            if self.start != corners[0] {
                self.start = self.gaps.remove(0).to;
                return;
            }
            // With no base before it, its record holds the base after it, which no other record may then have.
            let next = self.gaps.get(1).filter(|it| it.from == first.to.shifted(1));
            let is_changed = first.to != self.end && self.strands.agreement(first.to, 1) == 0;
            if !first.lengths().contains(&0) || next.is_none() && !is_changed {
                return;
            }
            let (to, taken) = next.map_or((first.to.shifted(1), 1), |it| (it.to, 2));
            let rest = std::mem::take(&mut self.gaps);
            let all = [Gap { to, ..first }].into_iter().chain(rest.into_iter().skip(taken));
            all.for_each(|gap| self.add_leftmost(gap));
        }
    }
}
