//! Finds the stretches of a row of seams that hold whole cycles and nothing else.
//!
//! Such a stretch costs one step more than its cycles would elsewhere. The bound counts them, as
//! closed words, and the realizer must break each open.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

/// `cycles` names the cycle of each seam in the row, or is `None` where no stretch may pass.
/// Returns the closed stretches that have no shorter one inside.
pub(crate) fn innermost(cycles: &[Option<usize>]) -> Vec<RangeInclusive<usize>> {
    let mut extents: FxHashMap<usize, (usize, usize)> = FxHashMap::default();
    for (at, cycle) in cycles.iter().enumerate() {
        cycle.inspect(|&cycle| extents.entry(cycle).or_insert((at, at)).1 = at);
    }

    let mut found = Vec::new();
    // The stretches that may yet close, each inside the one before: its start, and its least end.
    let mut begun: Vec<(usize, usize)> = Vec::new();
    for (at, cycle) in cycles.iter().enumerate() {
        let Some((first, mut last)) = cycle.map(|cycle| extents[&cycle]) else {
            begun.clear();
            continue;
        };
        if first == at {
            begun.push((at, last));
        }
        while let Some((_, end)) = begun.pop_if(|&mut (start, _)| start > first) {
            last = last.max(end);
        }
        if let Some((start, end)) = begun.last_mut() {
            *end = last.max(*end);
            if *end == at {
                found.push(*start..=at);
                begun.clear();
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(row: &str) -> Vec<&str> {
        let cycles: Vec<_> = row.bytes().map(|it| (it != b'.').then_some(it.into())).collect();
        innermost(&cycles).into_iter().map(|stretch| &row[stretch]).collect()
    }

    #[test]
    fn a_stretch_holds_every_seam_of_each_cycle_that_it_touches() {
        assert_eq!(of("aaa.bcbc"), ["aaa", "bcbc"]);
        assert_eq!(of("aabbba"), ["bbb"]);
        assert_eq!(of("abab.a"), [""; 0]);
        assert_eq!(of("a.bbab"), [""; 0]);
    }
}
