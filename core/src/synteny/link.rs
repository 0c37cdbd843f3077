//! A region of a target, with the region of the initial genome that it comes from.

use std::ops::Range;

use super::genome::{Direction, Genome, Occurrence};
use super::ids::{GenomeId, INITIAL, RecordId, TARGET};
use super::region::Region;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub(crate) initial: Region,
    pub(crate) target: Region,
    /// Whether the target has it on the other strand.
    pub(crate) is_reverse: bool,
    /// As in an [`Occurrence`].
    pub(crate) identity: u16,
}

/// A place in a link: how much of each side comes before it, in the target's direction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Offsets {
    initial: u64,
    target: u64,
}

impl Link {
    pub(crate) fn exact(initial: Region, target: Region, is_reverse: bool) -> Self {
        Self { initial, target, is_reverse, identity: Occurrence::IDENTICAL }
    }

    pub(crate) fn on(&self, side: GenomeId) -> Region {
        [self.initial, self.target][side]
    }

    /// In the target.
    pub(crate) fn length(&self) -> u64 {
        self.target.length
    }

    /// The initial record and the strand that it comes from.
    pub(crate) fn strand(&self) -> (RecordId, bool) {
        (self.initial.record, self.is_reverse)
    }

    /// Its source, in positions that rise along the target. Those of the reverse strand are negative.
    pub(crate) fn along(&self) -> Range<i64> {
        let (start, end) = (self.initial.start as i64, self.initial.end() as i64);
        if self.is_reverse { -end..-start } else { start..end }
    }

    /// The side of its source that is on this side in the target.
    pub(crate) fn source_side(&self, side: Direction) -> Direction {
        if self.is_reverse { side.opposite() } else { side }
    }

    /// Whether `next` goes on from it, with nothing between them on either side.
    pub(crate) fn runs_into(&self, next: &Self) -> bool {
        (self.strand(), self.along().end) == (next.strand(), next.along().start)
            && (self.target.record, self.target.end()) == (next.target.record, next.target.start)
    }

    /// From the first of these to the last, which are of one strand. The source is empty if the last
    /// ends there before the first starts.
    pub(crate) fn spanning(parts: &[Self]) -> Self {
        let (first, last) = (parts[0], parts[parts.len() - 1]);
        let (low, high) = if first.is_reverse { (last, first) } else { (first, last) };
        let hull = |first: Region, last: Region| Region {
            length: last.end().saturating_sub(first.start),
            ..first
        };
        let (initial, target) = (hull(low.initial, high.initial), hull(first.target, last.target));
        Self { initial, target, ..first }
    }

    /// In up to three, cut where either side runs over the written end of its circle. A link has no
    /// alignment, so the other side is cut in proportion. The parts may start past a record's end,
    /// until they are [`wrapped`](Self::wrapped).
    ///
    /// ```text
    /// target    ====|========        |  the end of a circle
    /// initial   ========|====
    /// parts     1111 222 3333
    /// ```
    pub(crate) fn cut_at_ends(self, genomes: &[Genome; 2]) -> impl Iterator<Item = Self> + use<> {
        let in_proportion = |part: u64, whole: u64| {
            let of = |region: Region| {
                let scaled = u128::from(region.length) * u128::from(part.min(whole));
                (scaled / u128::from(whole.max(1))) as u64
            };
            Offsets { initial: of(self.initial), target: of(self.target) }
        };
        let [initial_end, target_end] = self.record_lengths(genomes);
        let to_initial_end = match self.is_reverse {
            true => self.initial.end().saturating_sub(initial_end),
            false => initial_end.saturating_sub(self.initial.start),
        };
        let mut cuts = [
            in_proportion(0, 1),
            in_proportion(to_initial_end, self.initial.length),
            in_proportion(target_end.saturating_sub(self.target.start), self.target.length),
            in_proportion(1, 1),
        ];
        cuts.sort_unstable();
        let parts = (0..3).map(move |part| self.between(cuts[part], cuts[part + 1]));
        parts.filter(|part| part.initial.length > 0 && part.target.length > 0)
    }

    fn between(self, from: Offsets, to: Offsets) -> Self {
        let part = |whole: Region, skipped: u64, length: u64| Region {
            start: whole.start + skipped,
            length,
            ..whole
        };
        let skipped = if self.is_reverse { self.initial.length - to.initial } else { from.initial };
        let initial = part(self.initial, skipped, to.initial - from.initial);
        Self { initial, target: part(self.target, from.target, to.target - from.target), ..self }
    }

    /// For each side, whether it starts past the written end of its circle.
    pub(crate) fn is_past_end(&self, genomes: &[Genome; 2]) -> [bool; 2] {
        let [initial_end, target_end] = self.record_lengths(genomes);
        [self.initial.start >= initial_end, self.target.start >= target_end]
    }

    /// The same, with each side starting within its record.
    pub(crate) fn wrapped(mut self, genomes: &[Genome; 2]) -> Self {
        let [initial_end, target_end] = self.record_lengths(genomes);
        self.initial.start %= initial_end;
        self.target.start %= target_end;
        self
    }

    fn record_lengths(&self, genomes: &[Genome; 2]) -> [u64; 2] {
        [genomes[INITIAL][self.initial.record].length, genomes[TARGET][self.target.record].length]
    }
}
