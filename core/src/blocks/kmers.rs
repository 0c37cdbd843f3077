//! The k-mers of a short stretch, and the period that they show.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dna::{Dna, NO_BASE};

/// A longer unit is not looked for.
const LONGEST_READ: i64 = 20_000;

#[derive(Clone, Copy)]
pub(super) struct Kmer {
    /// The lesser of its two strands.
    pub(super) word: u32,
    /// Twice its offset, and one more if that is the reverse strand.
    place: u32,
}

impl Kmer {
    pub(super) const NONE: Self = Self { word: u32::MAX, place: 0 };

    pub(super) fn offset(self) -> i64 {
        i64::from(self.place / 2)
    }

    pub(super) fn is_reverse(self) -> bool {
        self.place % 2 == 1
    }
}

/// Those of up to 15 bases that have no N, in order.
pub(super) fn kmers(dna: Dna<'_>, range: Range<i64>, k: i64) -> impl Iterator<Item = Kmer> + use<> {
    let (mut forward, mut reverse, mut known) = (0_u32, 0_u32, 0);
    dna.codes(range, NO_BASE).into_iter().zip(1_u32..).filter_map(move |(code, end)| {
        known = if code == NO_BASE { 0 } else { known + 1 };
        let code = u32::from(code % 4);
        forward = (forward << 2 | code) & ((1 << (2 * k)) - 1);
        reverse = reverse >> 2 | (3 - code) << (2 * k - 2);
        (known >= k).then(|| Kmer {
            word: forward.min(reverse),
            place: 2 * (end - k as u32) + u32::from(reverse < forward),
        })
    })
}

/// The length of the unit that a stretch repeats, or its own length if it repeats none.
pub(crate) fn period(dna: Dna<'_>, range: Range<i64>) -> i64 {
    let (length, mut last) = (range.end - range.start, FxHashMap::default());
    let read = length.min(LONGEST_READ);
    let mut distances: Vec<_> = kmers(dna, range.start..range.start + read, 12)
        .filter_map(|kmer| {
            Some(kmer.offset() - last.insert((kmer.word, kmer.is_reverse()), kmer.offset())?)
        })
        .collect();
    distances.sort_unstable();
    if 4 * distances.len() as i64 >= read.max(1) { distances[distances.len() / 2] } else { length }
}

/// How many distinct 14-mers two ranges have in common, on either strand.
pub(crate) fn shared_kmers(dna: Dna<'_>, ranges: [Range<i64>; 2]) -> usize {
    let [own, others] =
        ranges.map(|range| FxHashSet::from_iter(kmers(dna, range, 14).map(|it| it.word)));
    own.intersection(&others).count()
}
