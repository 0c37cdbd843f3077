//! Samples the words of a genome, choosing by content, so that both genomes keep the same ones.

use rayon::prelude::*;

use crate::blocks::dna::Assembly;
use crate::sequence::{IN_WORD, Stretch};
use crate::synteny::Region;
use crate::vector::widest;

/// A thread takes this many bases at a time.
const CHUNK: usize = 1 << 18;

/// Which bases of a window make its word: two of every three, as in `11011011`. Between species,
/// genes differ mostly in the third base of their codons, and a third of the windows skip those.
/// It reads the same backwards, so both strands give the same words.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::blocks) struct WordShape {
    /// The bases that count.
    pub(in crate::blocks) weight: u32,
    /// The bases of a window.
    pub(in crate::blocks) span: u32,
    mask: u64,
}

impl WordShape {
    /// The shortest that a genome of `size` bases seldom has by chance.
    pub(in crate::blocks) fn new(size: u64) -> Self {
        let pairs = (size.max(1).ilog2() + 6) / 4 + 1;
        let pairs = pairs.clamp(5, 11);
        let mask = (0..pairs).fold(0, |mask, _| mask << 6 | 0b1111);
        Self { weight: 2 * pairs, span: 3 * pairs - 1, mask }
    }
}

/// Where a word lies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::blocks) struct SampledWord {
    /// The same on both strands, and different for each other word.
    pub(in crate::blocks) hash: u64,
    /// Twice the window's start, and one more if the word is read on the reverse strand.
    place: u64,
}

impl SampledWord {
    /// In all records, laid end to end.
    pub(in crate::blocks) fn position(self) -> u64 {
        self.place / 2
    }

    pub(in crate::blocks) fn is_reverse(self) -> bool {
        self.place % 2 == 1
    }
}

/// About one in `rate` of the windows that hold only `ACGT`, sorted by hash and then by position.
pub(super) fn sample(side: &Assembly<'_>, shape: WordShape, rate: u64) -> Vec<SampledWord> {
    let compact = |words: Vec<SampledWord>| words.into_boxed_slice();
    let parts: Vec<_> = in_chunks(side, shape, rate, |_| true).map(compact).collect();
    let mut words = Vec::with_capacity(parts.iter().map(|it| it.len()).sum());
    parts.into_iter().for_each(|part| words.extend(part));
    words.par_sort_unstable();
    words
}

/// The words of a sample of one in `rate` whose hash `is_wanted`, as they lie, a part of a record at a time.
pub(in crate::blocks) fn in_chunks(
    side: &Assembly<'_>,
    shape: WordShape,
    rate: u64,
    is_wanted: impl Fn(u64) -> bool + Copy + Send + Sync,
) -> impl ParallelIterator<Item = Vec<SampledWord>> {
    let whole = (0..side.len()).map(|record| side.record(record).whole());
    let chunks = Vec::from_iter(whole.flat_map(|region| chunks(side, region, shape)));
    chunks.into_par_iter().map(move |(bases, start)| scan(bases, start, shape, rate, is_wanted))
}

/// Those of a region that runs over the end of no circle.
pub(in crate::blocks) fn of_region(
    side: &Assembly<'_>,
    region: Region,
    shape: WordShape,
    rate: u64,
) -> Vec<SampledWord> {
    let chunks = chunks(side, region, shape);
    chunks.flat_map(|(bases, start)| scan(bases, start, shape, rate, |_| true)).collect()
}

/// Parts of a region, each with its position in all records. Each window lies in just one.
fn chunks<'a>(
    side: &Assembly<'a>,
    region: Region,
    shape: WordShape,
) -> impl Iterator<Item = (Stretch<'a, u8>, u64)> + use<'a> {
    let (bases, first) = (side.numbered(region.record).bases, side.start(region.record.index()));
    let (start, end) = (region.start as usize, region.end() as usize);
    (start..end).step_by(CHUNK).map(move |at| {
        (bases.slice(at..end.min(at + CHUNK + shape.span as usize - 1)), first + at as u64)
    })
}

/// Of the words in a sample of one in `rate`. So a sparser sample is the start of a denser one.
pub(super) fn highest_hash(rate: u64) -> u64 {
    u64::MAX / rate
}

fn scan(
    bases: Stretch<'_, u8>,
    start: u64,
    shape: WordShape,
    rate: u64,
    is_wanted: impl Fn(u64) -> bool,
) -> Vec<SampledWord> {
    let highest = highest_hash(rate);
    widest(
        #[inline(always)]
        || scan_words(bases, start, shape, highest, is_wanted),
    )
}

#[inline(always)]
fn scan_words(
    bases: Stretch<'_, u8>,
    start: u64,
    shape: WordShape,
    highest: u64,
    is_wanted: impl Fn(u64) -> bool,
) -> Vec<SampledWord> {
    let (mut words, mut last) = (Vec::new(), (0, 0));
    let mut next = bases.bases_on(false, 0);
    for offset in (0..bases.len()).step_by(IN_WORD) {
        let windows = std::mem::replace(&mut next, bases.bases_on(false, offset + IN_WORD));
        let windows = windows.windows(next, shape.span);
        let strands = |place: usize| windows.strands(place).map(|it| it & shape.mask);
        // The windows that start in one word do not depend on each other, so the compiler hashes many at once.
        let (mut hashes, mut sampled) = ([0; IN_WORD], 0_u64);
        for (place, hash) in hashes.iter_mut().enumerate() {
            let [forward, reverse] = strands(place);
            // The constant term keeps poly-A, whose word is 0, from being in every sample.
            *hash =
                (forward.min(reverse) ^ 0x2545_f491_4f6c_dd1d).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            sampled |= u64::from(*hash <= highest) << place;
        }
        while sampled != 0 {
            let place = sampled.trailing_zeros() as usize % IN_WORD;
            sampled &= sampled - 1;
            if !is_wanted(hashes[place]) {
                continue;
            }
            let ([forward, reverse], hash, position) =
                (strands(place), hashes[place], start + (offset + place) as u64);
            if forward != reverse && windows.is_known(place) {
                // A run of a short period would else fill the sample with one word.
                if hash != last.0 || position - last.1 > shape.span.into() {
                    words.push(SampledWord {
                        hash,
                        place: 2 * position + u64::from(reverse < forward),
                    });
                }
                last = (hash, position);
            }
        }
    }
    words
}
