//! Cuts the targets wherever they join the ends of two records of a draft.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::excerpt::{Excerpt, other_strand};
use crate::sequence::Symbol;

/// The words with which records start, or those with which they end.
struct EndWords<S> {
    /// The record that has the word, or `None` if several do.
    records: FxHashMap<Vec<S>, Option<u64>>,
    lengths: BTreeSet<usize>,
}

impl<S: Symbol> EndWords<S> {
    fn new() -> Self {
        Self { records: FxHashMap::default(), lengths: BTreeSet::new() }
    }

    fn add(&mut self, word: Vec<S>, record: u64) {
        self.lengths.insert(word.len());
        let known = self.records.entry(word).or_insert(Some(record));
        *known = known.filter(|&known| known == record);
    }

    /// `word` gives the one of each length that stands at some place, if there is room for it.
    fn records_at<'a>(
        &'a self,
        word: impl Fn(usize) -> Option<&'a [S]>,
    ) -> impl Iterator<Item = Option<u64>> {
        self.lengths.iter().filter_map(move |&length| self.records.get(word(length)?).copied())
    }
}

/// An end is `end_length` symbols, or all of a shorter record.
pub(super) fn cut<S: Symbol>(
    initial: &[Excerpt<S>],
    targets: Vec<Excerpt<S>>,
    end_length: usize,
    both_strands: bool,
) -> Vec<Excerpt<S>> {
    let (mut starts, mut ends) = (EndWords::new(), EndWords::new());
    for Excerpt { symbols, from, .. } in initial {
        let length = end_length.min(symbols.len());
        let (first, last) = (&symbols[..length], &symbols[symbols.len() - length..]);
        starts.add(first.to_vec(), from.record);
        ends.add(last.to_vec(), from.record);
        if both_strands {
            starts.add(other_strand(last), from.record);
            ends.add(other_strand(first), from.record);
        }
    }

    let joins_of = |target: &Excerpt<S>| -> Vec<usize> {
        let is_join = |&at: &usize| {
            let (head, tail) = target.symbols.split_at(at);
            let mut before = ends.records_at(|length| head.get(at.checked_sub(length)?..));
            before.any(|left| {
                let mut after = starts.records_at(|length| tail.get(..length));
                after.any(|right| left.is_none() || left != right)
            })
        };
        (1..target.symbols.len()).filter(is_join).collect()
    };
    let joins: Vec<_> = targets.iter().map(joins_of).collect();
    let words = targets.iter().zip(&joins).flat_map(|(target, joins)| {
        joins.iter().map(|&at| around(&target.symbols, at, end_length))
    });
    let needed = absent(words.collect(), initial, both_strands);

    let mut parts = Vec::new();
    for (target, mut borders) in targets.iter().zip(joins) {
        borders.retain(|&at| needed.contains(around(&target.symbols, at, end_length)));
        borders.insert(0, 0);
        borders.push(target.symbols.len());
        parts.extend(borders.array_windows().map(|&[start, end]| target.part(start..end)));
    }
    parts
}

fn around<S>(symbols: &[S], at: usize, end_length: usize) -> &[S] {
    &symbols[at.saturating_sub(end_length)..symbols.len().min(at + end_length)]
}

/// The words that no record has. A join that a record has costs nothing, and cutting it may.
fn absent<'a, S: Symbol>(
    mut words: FxHashSet<&'a [S]>,
    initial: &[Excerpt<S>],
    both_strands: bool,
) -> FxHashSet<&'a [S]> {
    let lengths: BTreeSet<_> = words.iter().map(|word| word.len()).collect();
    for Excerpt { symbols, .. } in initial {
        let other = both_strands.then(|| other_strand(symbols));
        for strand in [symbols].into_iter().chain(&other) {
            let windows = lengths.iter().flat_map(|&length| strand.windows(length));
            windows.for_each(|window| _ = words.remove(window));
        }
    }
    words
}
