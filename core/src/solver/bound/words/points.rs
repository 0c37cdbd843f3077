//! Lays points along the targets, so that the word from each to the next but one is new.

use super::chains::Chains;
use crate::solver::coordinates::{Position, Span};
use crate::solver::index::Index;
use crate::solver::text::{Code, Text};

/// The least `room`, in letters.
const ROOM: usize = 64;

/// How far apart points should be, and where they may be.
pub(super) struct Spacing<'a, C> {
    pub(super) text: &'a Text<C>,
    index: &'a Index<'a>,
    /// The least distance from a word's first point to its last.
    width: usize,
    /// The least distance from one point to the next: half the width.
    pub(super) gap: usize,
    /// The distance between points where there is no crowd. It has no chance overlaps, and a wider one would only take longer to check.
    room: usize,
}

/// The width at which about one in ten of `count` words has a chance overlap of each kind. At that
/// rate, most can still be sidestepped.
fn width<C: Code>(text: &Text<C>, count: u64) -> usize {
    let letters = text.starting_at(text.targets_start());
    let mut frequency = vec![0u64; text.alphabet_size()];
    let sample = (0..letters.len()).step_by(letters.len().div_ceil(1 << 16) | 1);
    let size = sample.len() as f64;
    sample.flat_map(|offset| letters.get(offset)).for_each(|code| frequency[code.get()] += 1);
    let agreeing = frequency.iter().map(|&n| n * n).sum::<u64>() as f64 / (size * size);

    // An overlap has two letters more than half the width. These operations round alike everywhere.
    let overlaps = count as f64 * agreeing * agreeing;
    let by_width = std::iter::successors(Some(overlaps), |rate| Some(rate * agreeing.sqrt()));
    by_width.take(64).take_while(|&rate| rate > 0.1).count()
}

impl<'a, C: Code> Spacing<'a, C> {
    /// For about `words` words.
    pub(super) fn new(text: &'a Text<C>, index: &'a Index<'a>, words: u64) -> Self {
        let width = width(text, words);
        Self { text, index, width, gap: width / 2, room: width.max(ROOM) }
    }

    /// In cuts. Sidestepping may take a little of the width.
    pub(super) fn shortest_word(&self) -> usize {
        self.width.saturating_sub(3)
    }

    /// Whether the word between two points is new, and long enough.
    pub(super) fn allows(&self, first: Position, last: Position) -> bool {
        last >= self.index.new_at(first) && last - first >= self.shortest_word()
    }

    /// Each point as far left as it can be.
    pub(super) fn densest(&self) -> Chains {
        let mut chains = Chains::default();
        self.text.targets().for_each(|target| self.lay(self.text.wanted(target), &mut chains));
        chains
    }

    fn lay(&self, target: Span, chains: &mut Chains) {
        let end = target.end - 1;
        // Nothing lies beyond a mark, so the first word needs no early part, the last no late one.
        let mut points = vec![target.start; 2];
        while let [.., first, split] = points[..]
            && first < end
            && let last = self.index.new_at(first)
            && last <= end
        {
            // Where nothing is new for long, a chain ends, and the next starts near the difference.
            let near = split + 2 * self.room;
            if last >= near + self.room && self.index.new_at(near) <= last {
                let resumed = self.latest_start(near, last - self.room, last);
                self.finish(&mut points, end, chains);
                points.extend([resumed - self.room, resumed]);
            } else {
                let spaced = (split + self.gap).max(first + self.width);
                points.push(last.max(spaced).min(end));
            }
        }
        self.finish(&mut points, end, chains);
    }

    /// Gives the last two points, at which no word starts, their room.
    fn finish(&self, points: &mut Vec<Position>, end: Position, chains: &mut Chains) {
        if let [.., first, split, last] = &mut points[..]
            && *last + 2 * self.room <= end
        {
            *split = (*first + self.room).max(*split);
            *last = (*split + self.room).max(*last);
        }
        chains.add(points);
        points.clear();
    }

    /// The last position up to `high` from which the word to `last` is new, or else `low`. The end
    /// of the shortest new word all but never falls as its start rises, so this can bisect.
    fn latest_start(&self, mut low: Position, mut high: Position, last: Position) -> Position {
        let mut tried = high;
        while low < high {
            if self.index.new_at(tried) <= last {
                low = tried;
            } else {
                high = tried - 1;
            }
            tried = low + (high - low).div_ceil(2);
        }
        low
    }

    /// Moves points right into the room that they have, since longer overlaps are rarer.
    pub(super) fn spread(&self, points: &mut [Position]) {
        for _ in 0..2 {
            for n in (2..points.len() - 1).rev() {
                let last = points.get(n + 2).copied().unwrap_or(Position::NEVER);
                let middle = points[n - 1] + (points[n + 1] - points[n - 1]) / 2;
                points[n] = self.latest_start(points[n], middle, last);
            }
        }
    }
}
