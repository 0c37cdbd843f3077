//! The new k-mer bound, for every k at once.

use crate::script::{Argument, Bound, Model};
use crate::solver::index::Index;
use crate::solver::text::{Code, Text};

/// Counts the new windows of each length in the targets, padded at both ends with their marks.
/// Free ends have no padding.
pub(super) fn bound<C: Code>(text: &Text<C>, index: &Index<'_>, model: Model) -> Bound {
    // At `m`: the windows that start at a letter and are new for every k above m.
    let mut windows: Vec<u64> = Vec::new();
    // The longest old word at each `^`. Every k above it has one more new window in the padding.
    let mut starts = Vec::new();
    // With free ends, the first k at which each new window near an end no longer fits.
    let mut too_long = Vec::new();
    for target in text.targets() {
        let wanted = text.wanted(target);
        index.old_lengths(wanted.start.to(text.letters(target).end), |position, old| {
            if position == wanted.start && !text.has_free_ends() {
                starts.push(old);
            } else if position + old < wanted.end {
                too_long.extend(text.has_free_ends().then(|| wanted.end - position + 1));
                if windows.len() <= old {
                    windows.resize(old + 1, 0);
                }
                windows[old] += 1;
            }
        });
    }
    starts.sort_unstable();

    let longest = windows.len().max(starts.last().map_or(0, |old| old + 1));
    too_long.retain(|&k| k <= longest);
    too_long.sort_unstable_by(|a, b| b.cmp(a));
    let (mut count, mut new_starts) = (0, 0);
    let (mut best_k, mut best_count) = (2, 0);
    for k in 2..=longest.max(2) {
        while starts.get(new_starts).is_some_and(|&old| old < k) {
            new_starts += 1;
        }
        count += windows.get(k - 1).unwrap_or(&0) + new_starts as u64;
        while too_long.pop_if(|&mut first| first <= k).is_some() {
            count -= 1;
        }
        if u128::from(count) * (best_k as u128 - 1) > u128::from(best_count) * (k as u128 - 1) {
            (best_k, best_count) = (k, count);
        }
    }
    let (k, count) = (best_k as u64, best_count);
    Bound::new(count.div_ceil((k - 1) * model.outputs()), Argument::NewKmers { k, count })
}
