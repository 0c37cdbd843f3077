//! A cheap estimate of how much of the targets lies on the other strand.

use rustc_hash::FxHashMap;

use super::{Sequences, Stretch, Symbol};
use crate::filter::BloomFilter;

const SAMPLES: usize = 1 << 16;
/// The words of the initial set that are read at a time.
const CHUNK: usize = 1 << 14;
const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

/// About how many steps go to stretches that the initial set has only on its other strand.
/// `letters` is the size of the alphabet, roughly.
///
/// Words are sampled from the targets, just long enough not to occur by chance. A stretch with no
/// source costs a step for each chance match, whose length goes with the logarithm of the input.
pub(crate) fn steps_on_other_strand<S: Symbol>(
    initial: &Sequences<S>,
    targets: &Sequences<S>,
    letters: u64,
) -> u64 {
    let size = initial.size() as u64 + 1;
    let (chance, k) = (size.ilog(letters).max(1), (size << 12).ilog(letters).max(1) as usize + 1);
    let stride = targets.size().div_ceil(SAMPLES).max(1);
    let push = |hash: u64, symbol: S| {
        hash.wrapping_add(Into::<u32>::into(symbol).into()).wrapping_mul(BASE)
    };
    let hash = |word: Stretch<'_, S>| word.spelled().iter().copied().fold(0, push);

    let words = targets.non_empty().flat_map(|(_, _, symbols)| {
        let starts = (0..(symbols.len() + 1).saturating_sub(k)).step_by(stride);
        starts.map(move |start| symbols.slice(start..start + k))
    });
    let mut samples: Vec<_> = (words.take(2 * SAMPLES))
        .filter_map(|word| Some([hash(word), hash(word.reversed().ok()?)]))
        .collect();
    // Only the first copy of a repeat costs steps.
    samples.sort_unstable();
    samples.dedup();

    let mut found: FxHashMap<_, _> = samples.iter().flatten().map(|&hash| (hash, false)).collect();
    // A filter that fits the cache spares most windows the look in the table.
    let mut filter = BloomFilter::with_words(found.len() / 2);
    found.keys().for_each(|&hash| filter.insert(filter.probe(hash)));
    let weight = BASE.wrapping_pow(k as u32);
    let chunks = initial.non_empty().flat_map(|(_, _, symbols)| {
        let starts = (0..(symbols.len() + 1).saturating_sub(k)).step_by(CHUNK);
        starts.map(move |start| symbols.slice(start..symbols.len().min(start + CHUNK + k - 1)))
    });
    for chunk in chunks {
        let (symbols, mut rolling) = (chunk.spelled(), hash(chunk.slice(0..k - 1)));
        for (&first, &last) in symbols.iter().zip(&symbols[k - 1..]) {
            rolling = push(rolling, last);
            if filter.may_hold(filter.probe(rolling)) {
                found.entry(rolling).and_modify(|found| *found = true);
            }
            rolling = rolling.wrapping_sub(weight.wrapping_mul(Into::<u32>::into(first).into()));
        }
    }
    let flipped = samples.iter().filter(|[forward, reverse]| !found[forward] && found[reverse]);
    (flipped.count() * stride) as u64 / u64::from(chance)
}
