//! Anchors: the places where a target and the initial set have the same rare word.

mod cache;
mod matches;
mod sample;
mod satellites;
pub(super) mod words;

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

pub(super) use self::cache::SampleCache;
pub(super) use self::matches::Matches;
pub(super) use self::sample::{GenomeSample, Sampling};
use self::satellites::MOST_COPIES;
use self::words::{SampledWord, WordShape};
use super::dna::{Assembly, Dna};
use crate::synteny::{GenomeId, INITIAL, SIDES, TARGET};

/// At first, a stretch of the resolution has this many sampled words.
const WORDS_A_BLOCK: u64 = 500;
/// Between close genomes, one of them in this many is enough, and so that is tried first.
const THINNING: u64 = 5;
/// At least one word in this many is used, so that anchors lie close to each breakpoint.
const SPARSEST: u64 = 200;
/// A stretch of the resolution should have this many anchors. With under half of that, more
/// words are used.
const ANCHORS_A_BLOCK: u64 = 60;
/// But never more than this many times as many.
const MOST_DENSER: u64 = 16;
/// With fewer than this, events begin to be missed.
const FEWEST_A_BLOCK: u64 = 8;
/// No genome gives more sampled words than about this, which bounds the memory.
const MOST_WORDS: u64 = 1 << 26;
const MOST_COUNTED: usize = 1 << 19;

/// The start of a word in a target, and of the same word on one strand of an initial record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Anchor {
    /// In all targets, laid end to end.
    pub(super) target: u64,
    pub(super) initial_record: u32,
    pub(super) is_reverse: bool,
    /// On that strand of that record.
    pub(super) initial: i64,
    /// How many copies the word has. One extra in the targets is not counted: it may be an event.
    copies: u8,
}

impl Anchor {
    pub(super) fn strand<'a>(self, initial: &Assembly<'a>) -> Dna<'a> {
        let forward = initial.record(self.initial_record as usize);
        if self.is_reverse { forward.flipped() } else { forward }
    }

    /// How much it is believed, up to 1.
    pub(super) fn weight(self) -> f64 {
        (1.2 / f64::from(self.copies)).min(1.0)
    }
}

/// Whether two anchors that lie `steps` apart, in the target and in the initial set, have only small
/// insertions and deletions between them.
pub(super) fn are_level(steps: [i64; 2]) -> bool {
    (steps[0] - steps[1]).abs() <= 16 + steps[0] / 16
}

/// At first, one word in this many is sampled from sides of these sizes.
pub(crate) fn first_rate(sizes: [u64; 2], resolution: u64) -> u64 {
    (resolution / WORDS_A_BLOCK).min(SPARSEST).max(densest(sizes))
}

pub(super) fn usual_sampling(sizes: [u64; 2], resolution: u64) -> Sampling {
    Sampling {
        shape: WordShape::new(sizes[INITIAL]),
        rate: first_rate(sizes, resolution),
        resolution,
    }
}

fn densest(sizes: [u64; 2]) -> u64 {
    sizes[INITIAL].max(sizes[TARGET]).div_ceil(MOST_WORDS).max(1)
}

pub(super) struct Anchors {
    /// In the order of the targets.
    all: Vec<Anchor>,
    /// The gap between anchors in which the median shared base lies.
    pub(super) spacing: u64,
    /// For the initial set, and for the targets.
    pub(super) matches: [Matches; 2],
}

impl Anchors {
    /// Tries up to three densities of words, from the cheapest, until one gives anchors enough.
    pub(super) fn find(
        sides: &[Assembly<'_>; 2],
        caches: [&SampleCache; 2],
        resolution: i64,
        reserve: &dyn Fn(u64),
    ) -> Self {
        let (sizes, resolution) = (sides.each_ref().map(Assembly::size), resolution as u64);
        let sampling = |rate: u64| Sampling { rate, ..usual_sampling(sizes, resolution) };
        let sample = |rate: u64, caches: [&SampleCache; 2]| {
            reserve((sizes[INITIAL] + sizes[TARGET]) / rate);
            let sampling = sampling(rate);
            let of = |side: GenomeId| caches[side].get(&sides[side], sampling);
            <[_; 2]>::from(rayon::join(|| of(INITIAL), || of(TARGET)))
        };
        let wanted_spacing = resolution / ANCHORS_A_BLOCK;
        let usual_rate = first_rate(sizes, resolution);
        let samples = sample(usual_rate, caches);

        // Between close genomes, a part of the sample is enough.
        let thin_rate = (THINNING * resolution / WORDS_A_BLOCK).min(SPARSEST);
        if thin_rate >= 2 * usual_rate {
            let few = Self::between(sides, &samples, sampling(thin_rate));
            if few.spacing < 2 * wanted_spacing {
                return few;
            }
        }

        let usual = Self::between(sides, &samples, sampling(usual_rate));
        let needed_rate = usual_rate * wanted_spacing / usual.spacing;
        let dense_rate = needed_rate.max(usual_rate / MOST_DENSER).max(densest(sizes));
        if 2 * dense_rate > usual_rate {
            return usual;
        }

        // Distant genomes are sampled anew. The rate is this pair's own, so it would serve no other.
        drop((usual, samples));
        let samples = sample(dense_rate, [&SampleCache::keeping_none(); 2]);
        Self::between(sides, &samples, sampling(dense_rate))
    }

    fn between(
        sides: &[Assembly<'_>; 2],
        samples: &[Arc<GenomeSample>; 2],
        Sampling { shape, rate, resolution }: Sampling,
    ) -> Self {
        let mut matches = SIDES.map(|side| {
            let chance = 2.0 * sides[side.other()].size() as f64 / 4_f64.powi(shape.weight as i32);
            Matches::new(sides[side].size(), resolution / 8, chance / rate as f64)
        });

        let [initial, targets] = samples.each_ref().map(|sample| sample.thinned(rate));
        let mut all = Vec::with_capacity(targets.len());
        for groups in shared_words(initial, targets) {
            for (matches, group) in matches.iter_mut().zip(groups) {
                group.iter().for_each(|word| matches.add(word.position()));
            }
            let copies = groups[INITIAL].len().max(groups[TARGET].len() - 1);
            if copies > MOST_COPIES {
                continue;
            }
            let usable = |side: GenomeId| {
                let satellites = &samples[side].satellites;
                groups[side].iter().filter(move |word| !satellites.hold(word.position()))
            };
            for there in usable(INITIAL) {
                let (record, start) = sides[INITIAL].locate(there.position());
                let beyond = sides[INITIAL].record(record).len() - start - i64::from(shape.span);
                for here in usable(TARGET) {
                    let is_reverse = there.is_reverse() != here.is_reverse();
                    all.push(Anchor {
                        target: here.position(),
                        initial_record: record as u32,
                        is_reverse,
                        initial: if is_reverse { beyond } else { start },
                        copies: copies as u8,
                    });
                }
            }
        }
        let all = in_order(all, sides[TARGET].size());
        Self { spacing: spacing(&all, resolution), all, matches }
    }

    /// Those that lie in a range of one target record.
    pub(super) fn within(
        &self,
        targets: &Assembly<'_>,
        record: usize,
        range: Range<i64>,
    ) -> &[Anchor] {
        let before = |position: i64| {
            let position = targets.start(record) + position as u64;
            self.all.partition_point(|anchor| anchor.target < position)
        };
        &self.all[before(range.start)..before(range.end)]
    }

    pub(super) fn reach(&self) -> u64 {
        self.spacing * FEWEST_A_BLOCK
    }
}

/// Anchors lie about evenly in the targets, so counting brings each close to its place. That takes a
/// copy, and so is only for a few.
fn in_order(mut anchors: Vec<Anchor>, size: u64) -> Vec<Anchor> {
    if anchors.len() > MOST_COUNTED {
        anchors.par_sort_unstable();
        return anchors;
    }
    let shift = (size / (anchors.len() as u64 + 1) + 1).ilog2();
    let bin = |anchor: &Anchor| (anchor.target >> shift) as usize;
    let mut ends = vec![0_u32; (size >> shift) as usize + 1];
    anchors.iter().for_each(|anchor| ends[bin(anchor)] += 1);
    (1..ends.len()).for_each(|bin| ends[bin] += ends[bin - 1]);
    let mut placed = anchors.clone();
    for anchor in anchors {
        ends[bin(&anchor)] -= 1;
        placed[ends[bin(&anchor)] as usize] = anchor;
    }
    placed.chunk_by_mut(|a, b| bin(a) == bin(b)).for_each(<[Anchor]>::sort_unstable);
    placed
}

/// The occurrences on both sides of each word that both have.
fn shared_words<'a>(
    mut initial: &'a [SampledWord],
    mut targets: &'a [SampledWord],
) -> impl Iterator<Item = [&'a [SampledWord]; 2]> {
    let take = |words: &mut &'a [SampledWord]| {
        let copies = words.iter().take_while(|word| word.hash == words[0].hash).count();
        words.split_off(..copies)
    };
    std::iter::from_fn(move || {
        while let (there, here) = (initial.first()?.hash, targets.first()?.hash)
            && there != here
        {
            initial = &initial[usize::from(there < here)..];
            targets = &targets[usize::from(here < there)..];
        }
        Some([take(&mut initial)?, take(&mut targets)?])
    })
}

/// A median by length and not by count, since the anchors of a few well-kept genes would outnumber
/// all others. It is the resolution if no anchor has a level one within that.
fn spacing(anchors: &[Anchor], resolution: u64) -> u64 {
    let gap = |index: usize| {
        let anchor = anchors[index];
        anchors[index + 1..].iter().take(64).find_map(|next| {
            let steps = [(next.target - anchor.target) as i64, next.initial - anchor.initial];
            let is_along = (next.initial_record, next.is_reverse)
                == (anchor.initial_record, anchor.is_reverse);
            let is_near = (1..resolution).contains(&(steps[0] as u64));
            (is_along && is_near && are_level(steps)).then_some(steps[0] as u64)
        })
    };
    let tried = (0..anchors.len()).step_by(anchors.len().isqrt() / 24 + 1);
    let mut gaps: Vec<_> = tried.filter_map(gap).collect();
    gaps.sort_unstable();
    let (half, mut passed) = (gaps.iter().sum::<u64>() / 2, 0);
    let median = gaps.into_iter().find(|gap| {
        passed += gap;
        passed > half
    });
    median.unwrap_or(resolution)
}
