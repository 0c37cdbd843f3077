//! Finds junctions that can share steps.
//!
//! A junction (s → t) leaves its source at s and goes on at t. One step makes both (s → t) and
//! (t → s), so a cycle of c junctions can cost c − 1 steps. A junction may slide left over the
//! letters that s and t have before them in common, since a greedy piece overshoots by chance.

mod forest;
mod schedule;
mod sources;

use rustc_hash::FxHashMap;
pub(super) use schedule::Schedule;

use super::draft::Draft;
use crate::solver::text::{Code, Text};

/// The candidates that one search for a cycle may look at, which keeps the pass linear.
const BUDGET: usize = 256;
const MOST_MARKS: usize = 1 << 27;

#[derive(Clone, Copy)]
struct Junction {
    number: usize,
    leaves: i64,
    enters: i64,
    slack: i64,
}

/// How far a junction can slide to the left, leaving the piece before it not empty.
fn slack<C: Code>(text: &Text<C>, draft: &Draft, junction: usize) -> usize {
    let (left, right) = (draft.pieces[junction], draft.pieces[junction + 1]);
    text.common_suffix(left.end(), right.source, left.length - 1)
}

/// The junctions inside targets that are in no cycle yet.
fn free<C: Code>(text: &Text<C>, draft: &Draft) -> impl Iterator<Item = usize> {
    let in_cycle = draft.in_cycle();
    (0..draft.pieces.len())
        .filter(move |&n| !in_cycle[n] && !text.is_end(draft.pieces[n].end() - 1))
}

/// Adds the cycles among junctions between pieces of the initial set, pairs first.
pub(super) fn find<C: Code>(text: &Text<C>, draft: &mut Draft) {
    sources::redirect(text, draft);
    let is_initial = |piece: usize| draft.pieces[piece].source < text.first_target();
    let mut junctions: Vec<_> = free(text, draft)
        .filter(|&number| is_initial(number) && is_initial(number + 1))
        .map(|number| Junction {
            number,
            leaves: draft.pieces[number].end() as i64,
            enters: draft.pieces[number + 1].source as i64,
            slack: slack(text, draft, number) as i64,
        })
        .collect();
    keep_linked(&mut junctions);
    junctions.sort_unstable_by_key(|junction| (junction.enters, junction.number));

    let mut search = Search::new(junctions);
    for longest in [2, BUDGET] {
        for first in 0..search.junctions.len() {
            let Some(cycle) = search.cycle(first, longest) else { continue };
            for &(junction, by) in &cycle {
                draft.shift(junction, by);
            }
            draft.cycles.push(cycle.into_iter().map(|(junction, _)| junction).collect());
        }
    }
}

/// Drops junctions that leave where none enters, or enter where none leaves. Most do, and each
/// that goes can strand others. Places share marks, which only lets a few more junctions stay.
fn keep_linked(junctions: &mut Vec<Junction>) {
    let marked: i64 = junctions.iter().map(|junction| junction.slack + 1).sum();
    let size = (16 * marked as usize).next_power_of_two().min(MOST_MARKS);
    let span = |at: i64, slack: i64| (at - slack..=at).map(|place| place as usize & (size - 1));
    for _ in 0..2 {
        let mut marks = vec![0u8; size];
        for junction in junctions.iter() {
            span(junction.leaves, junction.slack).for_each(|place| marks[place] |= 1);
            span(junction.enters, junction.slack).for_each(|place| marks[place] |= 2);
        }
        junctions.retain(|junction| {
            let ends = [junction.leaves, junction.enters];
            ends.iter().all(|&at| span(at, junction.slack).any(|place| marks[place] == 3))
        });
    }
}

struct Search {
    /// By where they enter.
    junctions: Vec<Junction>,
    /// The leftmost place where any junction from this one on can enter.
    reach: Vec<i64>,
    taken: Vec<bool>,
    /// The junctions so far, each with how much further than the first it slides.
    path: Vec<(usize, i64)>,
    budget: usize,
}

impl Search {
    fn new(junctions: Vec<Junction>) -> Self {
        let mut reach: Vec<_> = junctions.iter().map(|j| j.enters - j.slack).collect();
        for n in (1..reach.len()).rev() {
            reach[n - 1] = reach[n - 1].min(reach[n]);
        }
        Self { taken: vec![false; junctions.len()], junctions, reach, path: Vec::new(), budget: 0 }
    }

    /// Takes a cycle through `first`. Gives each of its junctions, and how far it slides.
    fn cycle(&mut self, first: usize, longest: usize) -> Option<Vec<(usize, usize)>> {
        if self.taken[first] {
            return None;
        }
        self.budget = BUDGET;
        let slide = self.extend(first, 0, (0, self.junctions[first].slack), longest)?;
        let path = self.path.drain(..);
        Some(path.map(|(n, more)| (self.junctions[n].number, (slide + more) as usize)).collect())
    }

    /// Adds `next` to the path, and tries to close it. The first junction may slide by any amount
    /// in `range`; on success, returns one that suits the whole cycle.
    fn extend(&mut self, next: usize, more: i64, range: (i64, i64), longest: usize) -> Option<i64> {
        self.path.push((next, more));
        self.taken[next] = true;
        let leaves = self.junctions[next].leaves - more;
        if self.path.len() > 1 && leaves == self.junctions[self.path[0].0].enters {
            return Some(range.0);
        }
        if self.path.len() < longest {
            let mut n = self.junctions.partition_point(|j| j.enters < leaves - range.1);
            while self.budget > 0 && self.reach.get(n).is_some_and(|&at| at <= leaves - range.0) {
                self.budget -= 1;
                let more = self.junctions[n].enters - leaves;
                let range = (range.0.max(-more), range.1.min(self.junctions[n].slack - more));
                if !self.taken[n]
                    && range.0 <= range.1
                    && let Some(slide) = self.extend(n, more, range, longest)
                {
                    return Some(slide);
                }
                n += 1;
            }
        }
        self.taken[next] = false;
        self.path.pop();
        None
    }
}

/// Adds the pairs that use the spare output of a trim.
///
/// A target that stops at s is trimmed against the end of any string y, which also makes y
/// followed by the rest from s. Likewise a trimmed-off head comes out followed by all of y.
pub(super) fn find_at_ends<C: Code>(text: &Text<C>, draft: &mut Draft) {
    let is_initial = |position: usize| position < text.first_target();
    let (mut stops, mut starts) = (FxHashMap::default(), FxHashMap::default());
    let mut others = Vec::new();
    for number in free(text, draft) {
        let (left, right) = (draft.pieces[number], draft.pieces[number + 1]);
        if right.length == 1 && text.is_end(right.source) {
            stops.insert(left.end(), number);
        } else if text.is_start(left.source) && slack(text, draft, number) == left.length - 1 {
            starts.insert(right.source - (left.length - 1), number);
        } else if is_initial(left.source) && is_initial(right.source) {
            others.push(number);
        }
    }

    for number in others {
        let (left, right) = (draft.pieces[number], draft.pieces[number + 1]);
        let (string, offset) = text.locate(right.source);
        let offset = offset as usize;
        if text.is_end(left.end())
            && let Some(trim) = stops.remove(&right.source)
        {
            draft.pieces[trim + 1].source = left.end();
            draft.cycles.push(vec![number, trim]);
        } else if offset < left.length
            && offset <= slack(text, draft, number)
            && let Some(trim) = starts.remove(&(left.end() - offset))
        {
            draft.shift(number, offset);
            draft.shift(trim, draft.pieces[trim].length - 1);
            draft.pieces[trim].source = text.marked(string).start;
            draft.cycles.push(vec![number, trim]);
        }
    }
}
