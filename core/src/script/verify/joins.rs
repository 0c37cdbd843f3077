//! Where a target joins the ends of two initial records, so that free joins may cut it.

use std::collections::HashSet;

use super::records::PreparedRecords;
use crate::script::{Script, end_length};
use crate::sequence::{Alphabet, Stretch, Symbol};

/// How the initial records start and end, on each strand that the script has.
pub(super) struct RecordEnds<S> {
    heads: HashSet<Vec<S>>,
    tails: HashSet<Vec<S>>,
    length: usize,
}

impl<S: Symbol> RecordEnds<S> {
    pub(super) fn new(initial: &PreparedRecords<'_, S>, script: &Script) -> Self {
        let alphabet = if script.table.is_some() { Alphabet::Markers } else { script.alphabet };
        let length = end_length::<S>(alphabet);
        let (mut heads, mut tails) = (HashSet::new(), HashSet::new());
        let both_strands = script.uses_both_strands();
        for (_, symbols) in initial.non_empty() {
            let taken = length.min(symbols.len());
            let (head, tail) = (symbols.slice(0..taken), symbols.split_at(symbols.len() - taken).1);
            heads.insert(head.to_vec());
            tails.insert(tail.to_vec());
            if both_strands {
                heads.extend(tail.reversed().map(Stretch::to_vec));
                tails.extend(head.reversed().map(Stretch::to_vec));
            }
        }
        Self { heads, tails, length }
    }

    /// Whether one record ends and one starts after the first `cut` symbols of `target`.
    pub(super) fn meet(&self, target: Stretch<'_, S>, cut: usize, is_circle: bool) -> bool {
        let (left, right) = target.split_at(cut);
        let [before_left, after_right] =
            if is_circle { [right, left] } else { [left.slice(0..0); 2] };
        let after: Vec<_> = right.iter().chain(after_right.iter()).take(self.length).collect();
        let mut before: Vec<_> =
            before_left.iter().chain(left.iter()).rev().take(self.length).collect();
        before.reverse();
        (0..before.len()).any(|start| self.tails.contains(&before[start..]))
            && (1..=after.len()).any(|end| self.heads.contains(&after[..end]))
    }
}
