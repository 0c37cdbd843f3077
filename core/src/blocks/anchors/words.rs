//! Samples the words of a genome, choosing by content, so that both genomes keep the same ones.

use rayon::prelude::*;

use crate::blocks::dna::{Assembly, CODES, NO_BASE};
use crate::sequence::Stretch;
use crate::synteny::Region;

/// A thread takes this many bases at a time.
const CHUNK: usize = 1 << 18;
/// The bases that are hashed before the sampled words among them are looked at.
const BATCH: usize = 512;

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
    let (span, highest) = (u64::from(shape.span), highest_hash(rate));
    let complements = [3, 2, 1, 0].map(|code: u64| code << (2 * span - 2));
    let (mut forward, mut reverse, mut words) = (0_u64, 0_u64, Vec::new());
    let (mut end, mut known, mut last) = (start, 0, (0, 0));
    let mut sampled = [SampledWord { hash: 0, place: 0 }; BATCH];
    for batch in bases.spelled().chunks(BATCH) {
        // Each word is written down, and the next replaces it unless it is sampled. A branch would often
        // be guessed wrong.
        let mut count = 0;
        for &base in batch {
            let code = CODES[usize::from(base)];
            (end, known) = (end + 1, if code == NO_BASE { 0 } else { known + 1 });
            forward = forward << 2 | u64::from(code % 4);
            reverse = reverse >> 2 | complements[usize::from(code % 4)];
            let strands = [forward & shape.mask, reverse & shape.mask];
            // The constant term keeps poly-A, whose word is 0, from being in every sample.
            let hash = (strands[0].min(strands[1]) ^ 0x2545_f491_4f6c_dd1d)
                .wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let place = 2 * end + u64::from(strands[1] < strands[0]);
            sampled[count % BATCH] = SampledWord { hash, place };
            count += usize::from((hash <= highest) & (known >= span) & (strands[0] != strands[1]));
        }
        for word in sampled[..count].iter().filter(|word| is_wanted(word.hash)) {
            // A run of a short period would else fill the sample with one word.
            if word.hash != last.0 || word.position() - last.1 > span {
                words.push(SampledWord { place: word.place - 2 * span, ..*word });
            }
            last = (word.hash, word.position());
        }
    }
    words
}
