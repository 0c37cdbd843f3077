//! Opposite edits: w → w′ in one place and w′ → w in another cost two steps together.
//!
//! A paired edit thus costs what a junction does, and saves the second junction that leads back.

mod bridges;
mod pairing;

pub(super) use pairing::{Partner, Swap, pair};
use rustc_hash::FxHashMap;

use super::draft::{Draft, Edit};
use crate::script::Model;
use crate::solver::index::{Index, Match};
use crate::solver::text::{Code, Text};

/// Letters of a target that match their source exactly.
#[derive(Clone, Copy)]
struct Run {
    start: usize,
    copy: Match,
    /// Whether an edit, and not a junction, leads here from the run before.
    edited: bool,
}

impl Run {
    fn end(&self) -> usize {
        self.start + self.copy.length
    }
}

/// A draft whose pieces run on through the edits that are likely to find a partner.
pub(super) fn draft<C: Code>(text: &Text<C>, index: &Index, model: Model) -> Draft {
    let mut runs = Vec::new();
    for target in text.targets() {
        parse(text, index, target, &mut runs);
    }
    let mut words = Words::new(text);
    if model == Model::TwoOutput {
        // A bridge's two words each stand in the initial set: one here, and one at its partner.
        for word in bridges::build(text, &mut runs) {
            words.number(word);
        }
    }
    let mut draft = Draft::default();
    let (mut at, mut last_end) = (0, 0);
    for run in runs {
        match draft.pieces.last_mut().filter(|_| run.edited) {
            Some(piece) => {
                let from = Match { source: piece.end(), length: run.copy.source - piece.end() };
                let to = Match { source: last_end, length: run.start - last_end };
                draft.edits.push(Edit {
                    at,
                    from: words.number(from),
                    to: words.number(to),
                    before: text.codes[last_end - 1].get() as u32,
                    after: text.codes[run.start].get() as u32,
                });
                piece.length += from.length + run.copy.length;
                at += from.length;
            }
            None => draft.pieces.push(run.copy),
        }
        at += run.copy.length;
        last_end = run.end();
    }
    draft.words = words.places;
    draft
}

/// The greedy parse in which a substitution costs as much as a junction: at each stop, whichever
/// of the two reaches further.
fn parse<C: Code>(text: &Text<C>, index: &Index, target: usize, runs: &mut Vec<Run>) {
    let marked = text.marked(target);
    let mut run =
        Run { start: marked.start, copy: index.longest(marked.start, marked.end), edited: false };
    // A piece is edited before it is appended, so all of its source must lie before it.
    let mut piece_start = marked.start;
    let mut left_behind = run;
    while run.end() < marked.end {
        let at = run.end();
        let matching = |at: usize, source: usize, limit: usize| Match {
            source,
            length: text.common_prefix(
                at,
                source,
                (marked.end - at).min(limit.saturating_sub(source)),
            ),
        };

        let mut next = Run { start: at, copy: index.longest(at, marked.end), edited: false };
        // Of equal matches, the one that returns to the source just left can become a bridge.
        let back =
            matching(at, left_behind.copy.source + (at - left_behind.start), text.first_target());
        if back.length == next.copy.length {
            next.copy = back;
        }

        // The run's own source, and one that fits what follows and may fit the run as well.
        let ahead = (!run.edited && !text.is_end(at)).then(|| index.source(at + 1));
        let rival = ahead.and_then(|source| source.checked_sub(1 + run.copy.length));
        for source in [Some(run.copy.source), rival].into_iter().flatten() {
            let replaced = source + run.copy.length;
            if text.is_mark(at) || text.is_mark(replaced) {
                continue;
            }
            let copy = matching(at + 1, replaced + 1, piece_start);
            if at + 1 + copy.length > next.end()
                && (source == run.copy.source
                    || text.common_suffix(at, replaced, run.copy.length) == run.copy.length)
            {
                run.copy.source = source;
                next = Run { start: at + 1, copy, edited: true };
            }
        }

        runs.push(run);
        if !next.edited {
            (piece_start, left_behind) = (at, run);
        }
        run = next;
    }
    runs.push(run);
}

/// Numbers words, and keeps a place in the initial set for each. A letter's number is its code.
struct Words<'a, C> {
    codes: &'a [C],
    places: Vec<Match>,
    longer: FxHashMap<&'a [C], u32>,
}

impl<'a, C: Code> Words<'a, C> {
    fn new(text: &'a Text<C>) -> Self {
        let letters = text.places_of_codes().into_iter();
        let places = letters.map(|source| Match { source, length: 1 }).collect();
        Self { codes: &text.codes, places, longer: FxHashMap::default() }
    }

    fn number(&mut self, word: Match) -> u32 {
        match &self.codes[word.source..word.end()] {
            [letter] => letter.get() as u32,
            letters => *self.longer.entry(letters).or_insert_with(|| {
                self.places.push(word);
                self.places.len() as u32 - 1
            }),
        }
    }
}
