//! The spaced-word bound: new words of which no junction can lie in more than two.
//!
//! Points p₀ ≤ p₁ ≤ … along a target give words from pᵢ to pᵢ₊₂ that split at pᵢ₊₁, so each cut
//! is early in one word and late in one. Points stand as densely as keeps each word new, and
//! sidestep chance overlaps. Words from different places that could still share a junction are
//! then weeded out; the bound rests on that and on newness alone.

mod conflicts;
mod dictionary;
mod overlaps;

use self::overlaps::Overlaps;
use crate::solver::index::Index;
use crate::solver::text::{Code, Text};

/// In points.
const FITS_CACHE: usize = 1 << 18;

/// Positions in the text. The cuts after `first..split` are early, and after `split..last` late.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) first: usize,
    pub(super) split: usize,
    pub(super) last: usize,
}

/// A set of spaced words, unless it is plain that it would have no more than `to_beat`.
pub(super) fn find<C: Code>(text: &Text<C>, index: &Index, to_beat: u64) -> Option<Vec<Span>> {
    let span = span(text, to_beat);
    let layout = Layout { text, index, span, gap: span / 2 };
    let mut chains: Vec<_> = text.targets().map(|target| layout.densest(target)).collect();
    let count: usize = chains.iter().map(|points| points.len() - 2).sum();
    if count as u64 <= to_beat {
        return None;
    }
    chains.iter_mut().for_each(|points| layout.spread(points));
    layout.sidestep(&mut chains, count);

    let words = chains.iter().flat_map(|points| points.windows(3));
    let words = words.filter(|points| points[2] - points[0] >= layout.shortest());
    let words = words.map(|points| Span { first: points[0], split: points[1], last: points[2] });
    Some(conflicts::weed(text, words.collect()))
}

/// The distance from a word's first point to its last at which about one in ten of `count` words
/// has a chance overlap of each kind. At that rate, most can still be sidestepped.
fn span<C: Code>(text: &Text<C>, count: u64) -> usize {
    let letters = &text.codes[text.first_target()..];
    let mut frequency = vec![0u64; text.alphabet_size()];
    let sample = letters.iter().step_by(letters.len().div_ceil(1 << 16) | 1);
    let size = sample.len() as f64;
    sample.for_each(|code| frequency[code.get()] += 1);
    let agreeing = frequency.iter().map(|&n| n * n).sum::<u64>() as f64 / (size * size);

    // An overlap has two letters more than half the span. These operations round alike everywhere.
    let overlaps = count as f64 * agreeing * agreeing;
    let by_span = std::iter::successors(Some(overlaps), |rate| Some(rate * agreeing.sqrt()));
    by_span.take(64).take_while(|&rate| rate > 0.1).count()
}

struct Layout<'a, C> {
    text: &'a Text<C>,
    index: &'a Index,
    gap: usize,
    span: usize,
}

impl<C: Code> Layout<'_, C> {
    /// The last position of the shortest new word from `first`. It never falls as `first` rises.
    fn new_at(&self, first: usize) -> usize {
        first + self.index.previous(first).length
    }

    fn shortest(&self) -> usize {
        self.span.saturating_sub(3)
    }

    /// Each point as far left as it can be.
    fn densest(&self, target: usize) -> Vec<usize> {
        let marked = self.text.marked(target);
        let end = marked.end - 1;
        // Nothing lies beyond a mark, so the first word needs no early part, the last no late one.
        let mut points = vec![marked.start; 2];
        while let [.., first, split] = points[..]
            && first < end
            && self.new_at(first) <= end
        {
            let spaced = (split + self.gap).max(first + self.span);
            points.push(self.new_at(first).max(spaced).min(end));
        }
        points
    }

    /// Moves points right into the room that they have, since longer overlaps are rarer.
    fn spread(&self, points: &mut [usize]) {
        for _ in 0..2 {
            for n in (2..points.len() - 1).rev() {
                let (mut low, mut high) = (points[n], points[n - 1].midpoint(points[n + 1]));
                while low < high {
                    let middle = (low + high).div_ceil(2);
                    if points.get(n + 2).is_none_or(|&last| self.new_at(middle) <= last) {
                        low = middle;
                    } else {
                        high = middle - 1;
                    }
                }
                points[n] = low;
            }
        }
    }

    /// Moves each point by a few letters, if that avoids an overlap.
    fn sidestep(&self, chains: &mut [Vec<usize>], count: usize) {
        // A second round lets a point give way to a later one that could not. But once the filter
        // outgrows the cache, a point costs a round as much time as ten symbols cost the index.
        let rounds = match count {
            ..FITS_CACHE => 2,
            _ if count <= self.text.codes.len() / 32 => 1,
            _ => return,
        };
        let mut overlaps = Overlaps::new(&self.text.codes, self.gap, count);
        // Points that cannot give way come first, so that the others give way to them.
        for points in chains.iter() {
            for n in (0..points.len()).filter(|&n| self.places(points, n).nth(1).is_none()) {
                overlaps.add_point(points[n]);
            }
        }

        for _ in 0..rounds {
            chains.iter_mut().for_each(|points| self.sidestep_along(points, &mut overlaps));
        }
    }

    fn sidestep_along(&self, points: &mut [usize], overlaps: &mut Overlaps<'_, C>) {
        for n in 1..points.len() {
            if self.places(points, n).nth(1).is_some() {
                let mut best = (u32::MAX, points[n]);
                for place in self.places(points, n) {
                    let risk = overlaps.risk(points[n - 1], place, points[n + 1]);
                    best = std::cmp::min_by_key(best, (risk, place), |choice| choice.0);
                    if risk == 0 {
                        break;
                    }
                }
                points[n] = best.1;
                overlaps.add_point(points[n]);
            }
            overlaps.add_gap(points[n - 1], points[n]);
        }
    }

    /// Where point `n` is, and then the places nearby that keep its words new and long enough.
    fn places(&self, points: &[usize], n: usize) -> impl Iterator<Item = usize> {
        let fits = move |&place: &usize| {
            let word = |first: usize, last: usize| {
                last >= self.new_at(first) && last - first >= self.shortest()
            };
            (2..points.len() - 1).contains(&n)
                && (points[n - 1] + 1..points[n + 1]).contains(&place)
                && word(points[n - 2], place)
                && points.get(n + 2).is_none_or(|&last| word(place, last))
        };
        let near = [1, -1, 2, -2, 3, -3].map(|by| points[n].saturating_add_signed(by));
        std::iter::once(points[n]).chain(near.into_iter().filter(fits))
    }
}
