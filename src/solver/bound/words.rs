//! The spaced-word bound: new words of which no junction can lie in more than two.
//!
//! Points p₀ ≤ p₁ ≤ … along a target give words from pᵢ to pᵢ₊₂ that split at pᵢ₊₁, so each cut
//! is early in one word and late in one. Points stand as densely as keeps each word new, and
//! sidestep chance overlaps. Words from different places that could still share a junction are
//! then weeded out; the bound rests on that and on newness alone.

mod conflicts;
mod dictionary;
mod overlaps;

use self::overlaps::{MOVES, Overlaps};
use crate::solver::index::Index;
use crate::solver::text::{Code, Text};

/// In letters: see [`Layout::room`].
const ROOM: usize = 64;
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
    let layout = Layout { text, index, span, gap: span / 2, room: span.max(ROOM) };
    let mut chains = Chains::default();
    text.targets().for_each(|target| layout.densest(target, &mut chains));
    let count = chains.points.len() - 2 * chains.lengths.len();
    if count as u64 <= to_beat {
        return None;
    }
    chains.each().for_each(|points| layout.spread(points));
    layout.sidestep(&mut chains);

    let mut words = Vec::with_capacity(count);
    let all = chains.each().flat_map(|points| points.windows(3));
    let long = all.filter(|points| points[2] - points[0] >= layout.shortest());
    words.extend(long.map(|points| Span { first: points[0], split: points[1], last: points[2] }));
    drop(chains);
    Some(conflicts::weed(text, words))
}

/// Runs of at least three points.
#[derive(Default)]
struct Chains {
    points: Vec<usize>,
    lengths: Vec<usize>,
}

impl Chains {
    fn add(&mut self, points: &[usize]) {
        if points.len() > 2 {
            self.points.extend(points);
            self.lengths.push(points.len());
        }
    }

    fn each(&mut self) -> impl Iterator<Item = &mut [usize]> {
        let mut rest = &mut self.points[..];
        self.lengths.iter().map_while(move |&length| rest.split_off_mut(..length))
    }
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

/// How freely a point can move.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Freedom {
    None,
    /// A gap beside it is narrow enough for chance overlaps.
    Narrow,
    Wide,
}

struct Layout<'a, C> {
    text: &'a Text<C>,
    index: &'a Index<'a>,
    gap: usize,
    span: usize,
    /// A gap this wide has no chance overlaps, and a wider one would only take longer to check.
    room: usize,
}

impl<C: Code> Layout<'_, C> {
    /// The last position of a short new word from `first`. It all but never falls as `first` rises.
    fn new_at(&self, first: usize) -> usize {
        self.index.new_at(first)
    }

    fn shortest(&self) -> usize {
        self.span.saturating_sub(3)
    }

    /// Each point as far left as it can be. Where nothing is new for long, a chain ends.
    fn densest(&self, target: usize, chains: &mut Chains) {
        let marked = self.text.marked(target);
        let end = marked.end - 1;
        // Nothing lies beyond a mark, so the first word needs no early part, the last no late one.
        let mut points = vec![marked.start; 2];
        while let [.., first, split] = points[..]
            && first < end
            && let last = self.new_at(first)
            && last <= end
        {
            let near = split + 2 * self.room;
            if last >= near + self.room && self.new_at(near) <= last {
                let resumed = self.latest_start(near, last - self.room, last);
                self.finish(&mut points, end, chains);
                points.extend([resumed - self.room, resumed]);
            } else {
                let spaced = (split + self.gap).max(first + self.span);
                points.push(last.max(spaced).min(end));
            }
        }
        self.finish(&mut points, end, chains);
    }

    /// Gives the last two points, at which no word starts, their room.
    fn finish(&self, points: &mut Vec<usize>, end: usize, chains: &mut Chains) {
        if let [.., first, split, last] = &mut points[..]
            && *last + 2 * self.room <= end
        {
            *split = (*first + self.room).max(*split);
            *last = (*split + self.room).max(*last);
        }
        chains.add(points);
        points.clear();
    }

    /// The last position up to `high` from which the word to `last` is new, or else `low`.
    fn latest_start(&self, mut low: usize, mut high: usize, last: usize) -> usize {
        let mut tried = high;
        while low < high {
            if self.new_at(tried) <= last {
                low = tried;
            } else {
                high = tried - 1;
            }
            tried = (low + high).div_ceil(2);
        }
        low
    }

    /// Moves points right into the room that they have, since longer overlaps are rarer.
    fn spread(&self, points: &mut [usize]) {
        for _ in 0..2 {
            for n in (2..points.len() - 1).rev() {
                let last = points.get(n + 2).map_or(usize::MAX, |&last| last);
                points[n] =
                    self.latest_start(points[n], points[n - 1].midpoint(points[n + 1]), last);
            }
        }
    }

    /// Moves each point by a few letters, if that avoids an overlap. Those with least freedom choose
    /// first, so that the others give way to them.
    fn sidestep(&self, chains: &mut Chains) {
        let narrow = Overlaps::<C>::widest_gap(self.gap);
        let freedom = |points: &[usize], n: usize| {
            let is_narrow = |gap: &[usize]| gap[1] - gap[0] <= narrow;
            match self.places(points, n).nth(1) {
                None => Freedom::None,
                _ if points[n - 1..=n + 1].windows(2).any(is_narrow) => Freedom::Narrow,
                _ => Freedom::Wide,
            }
        };
        let mut kinds = Vec::with_capacity(chains.points.len());
        for points in chains.each() {
            kinds.extend((0..points.len()).map(|n| freedom(points, n)));
        }
        let count = |kind: Freedom| kinds.iter().filter(|&&other| other == kind).count();
        let held = count(Freedom::None) + count(Freedom::Narrow);
        // A second round lets a point give way to a later one that could not. But once the filter
        // outgrows the cache, a point costs a round as much time as ten symbols cost the index.
        let rounds = match held {
            ..FITS_CACHE => 2,
            _ if held <= (self.text.codes.len() - self.text.origin()) / 32 => 1,
            _ => return,
        };

        let mut overlaps = Overlaps::new(&self.text.codes, self.gap, held);
        let narrow = std::iter::repeat_n(Freedom::Narrow, rounds);
        for turn in [Freedom::None].into_iter().chain(narrow).chain([Freedom::Wide]) {
            let mut kinds = kinds.iter();
            for points in chains.each() {
                for (n, &kind) in (0..points.len()).zip(&mut kinds) {
                    let is_due = turn == Freedom::Narrow
                        && n > 0
                        && overlaps.watches(points[n - 1], points[n]);
                    if kind == turn || is_due {
                        overlaps.focus(points[n]);
                    }
                    if kind == turn && turn != Freedom::None {
                        points[n] = self.safest(points, n, &overlaps);
                    }
                    if kind == turn && turn != Freedom::Wide {
                        overlaps.add_point(points[n]);
                    }
                    if is_due {
                        overlaps.add_gap(points[n - 1], points[n]);
                    }
                }
            }
        }
    }

    fn safest(&self, points: &[usize], n: usize, overlaps: &Overlaps<'_, C>) -> usize {
        let mut best = (u32::MAX, points[n]);
        for place in self.places(points, n) {
            let risk = overlaps.risk(points[n - 1], place, points[n + 1]);
            best = std::cmp::min_by_key(best, (risk, place), |choice| choice.0);
            if risk == 0 {
                break;
            }
        }
        best.1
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
        let near = MOVES.map(|by| points[n].saturating_add_signed(by));
        std::iter::once(points[n]).chain(near.into_iter().filter(fits))
    }
}
