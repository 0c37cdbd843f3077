//! How often both genomes have the words of some chosen stretches, and where.
//!
//! Most of a genome is settled by sparse anchors. The little that is in doubt is sampled densely, and one
//! more pass over each genome looks up just those words. That shows whether a stretch of some hundred
//! bases is a repeat, and where it comes from.

mod lookup;

use std::sync::Arc;

use rayon::prelude::*;

use self::lookup::{Found, Indexed, Wanted};
use super::align::{Point, Strands};
use super::anchors::words::{self, WordShape};
use super::cover::Cover;
use super::dna::Assembly;
use crate::synteny::{GenomeId, INITIAL, Region, SIDES, TARGET};

/// One word in this many is taken, as far as there is room.
const RATE: u64 = 8;
/// Of the words of one stretch: to tell whether it is a repeat, and to find the sources of its parts.
const TO_JUDGE: u64 = 128;
const TO_SEARCH: u64 = 1 << 14;
/// Of all words, which bounds the memory. If more is in doubt, the longest stretches get fewer.
const MOST_WORDS: u64 = 1 << 21;
/// The shortest event should have about this many sampled words that have not mutated.
const WORDS_AN_EVENT: f64 = 14.0;
const SHORTEST_EVENT: f64 = 300.0;
/// The copies of a repeat differ, so what lies between two of its words this close is a part of it.
const CLOSE: u64 = 100;

pub(crate) struct Census<'s, 'a> {
    sides: &'s [Assembly<'a>; 2],
    shape: WordShape,
    /// For each side, the words of its chosen stretches by position.
    asked: [Vec<Indexed>; 2],
    /// For each side and word, in how many loci the side has it.
    loci: [Vec<u8>; 2],
    in_initial: Arc<Found>,
    /// In order, the words of the targets that only a denser sample has shown to be repeats.
    common: Vec<Indexed>,
    /// The share of a target's words that have not mutated.
    kept: f64,
}

/// The stretches whose words are counted.
#[derive(Default)]
pub(super) struct Doubts {
    /// For each side, what lies in no segment.
    pub(super) holes: [Vec<Region>; 2],
    /// For each side, what is only to be judged as a whole.
    pub(super) others: [Vec<Region>; 2],
}

/// In how many loci the initial set, or else the targets, must have a word for it to be a repeat.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Copies([u8; 2]);

impl Copies {
    /// For what has a source in the initial set. A new copy of one of two paralogs is no transposon.
    pub(crate) const SHARED: Self = Self([3, 4]);
    /// For what one side has alone, at least in this place.
    pub(crate) const UNSHARED: Self = Self([3, 3]);
}

/// Where the initial set has the words of the targets' holes.
pub(super) struct Sources<'s, 'a> {
    sides: &'s [Assembly<'a>; 2],
    span: u32,
    asked: Vec<Indexed>,
    found: Arc<Found>,
}

impl<'s, 'a> Census<'s, 'a> {
    /// `divergence` is that of the genomes, and copies closer than `apart` are of one locus.
    pub(super) fn take(
        sides: &'s [Assembly<'a>; 2],
        Doubts { holes, others }: &Doubts,
        divergence: f64,
        apart: u64,
    ) -> (Self, Sources<'s, 'a>) {
        let shape = WordShape::new(sides[INITIAL].size());
        let asked = SIDES.map(|side| {
            let chosen = [(&holes[side][..], TO_SEARCH), (&others[side][..], TO_JUDGE)];
            ask(&sides[side], shape, RATE, &chosen)
        });
        let wanted = Wanted::new(&asked);
        let asked = asked.map(|words| wanted.indexed(words));
        let found = SIDES.map(|side| wanted.find(&sides[side], shape, RATE));
        drop(wanted);
        let loci = SIDES.map(|side| found[side].loci(&sides[side], apart));
        let [in_initial, in_targets] = found.map(Arc::new);
        drop(in_targets);
        let mut found = in_initial.clone();
        let kept = (1.0 - divergence).powi(shape.weight as i32 + 2);
        let mut census = Self { sides, shape, asked, loci, in_initial, common: Vec::new(), kept };

        let rate = ((SHORTEST_EVENT * kept / WORDS_AN_EVENT) as u64).max(1);
        let asked = if rate >= RATE {
            let is_rare = |it: &Indexed| !census.is_repeat(it.0, Copies::SHARED);
            census.asked[TARGET].iter().copied().filter(is_rare).collect()
        } else {
            // Few words of distant genomes are left unchanged, so what is no repeat is sampled again.
            let unique = holes[TARGET].iter().flat_map(|&hole| {
                Cover::from_iter(census.repeats(TARGET, hole, Copies::SHARED)).gaps_in(hole)
            });
            let unique = Vec::from_iter(unique.filter(|it| it.length >= CLOSE));
            let words = ask(&sides[TARGET], shape, rate, &[(&unique, TO_SEARCH)]);
            let wanted = Wanted::new(std::slice::from_ref(&words));
            let mut asked = wanted.indexed(words);
            found = Arc::new(wanted.find(&sides[INITIAL], shape, rate));
            let loci = found.loci(&sides[INITIAL], apart);
            let is_common = |it: &mut Indexed| loci[it.0 as usize] >= Copies::SHARED.0[INITIAL];
            census.common = asked.extract_if(.., is_common).collect();
            asked
        };
        (census, Sources { sides, span: shape.span, asked, found })
    }

    fn is_repeat(&self, index: u32, Copies(least): Copies) -> bool {
        SIDES.into_iter().any(|side| self.loci[side][index as usize] >= least[side])
    }

    fn repeats(&self, side: GenomeId, region: Region, copies: Copies) -> Vec<Region> {
        // A word of a copy that has mutated says nothing against it.
        let is_mutated =
            |index: u32| copies == Copies::SHARED && self.loci[INITIAL][index as usize] == 0;
        self.parts(side, region, |index| {
            let is_repeat = self.is_repeat(index, copies);
            (is_repeat || !is_mutated(index)).then_some(is_repeat)
        })
    }

    /// How many bases of a chosen stretch lie in dispersed repeats.
    pub(crate) fn repeated(&self, side: GenomeId, region: Region, copies: Copies) -> u64 {
        let first = self.sides[side].start(region.record.index());
        let common =
            within(if side == TARGET { &self.common } else { &[] }, first, region, self.shape.span);
        let near = common.array_windows().map(|pair| pair.map(|it| it.1.position() - first));
        let between = near
            .filter(|[a, b]| b - a <= self.close())
            .map(|[a, b]| Region::of(region.record, a..b + u64::from(self.shape.span)));
        Cover::from_iter(between.chain(self.repeats(side, region, copies))).size()
    }

    /// How many are like something that the other side has, anywhere.
    pub(crate) fn known_to_other(&self, side: GenomeId, region: Region) -> u64 {
        let parts =
            self.parts(side, region, |index| Some(self.loci[side.other()][index as usize] > 0));
        parts.iter().map(|it| it.length).sum()
    }

    /// How many are like something of the initial set that lies outside a cover.
    pub(crate) fn known_outside(&self, side: GenomeId, region: Region, cover: &Cover) -> u64 {
        let is_outside = |word: words::SampledWord| {
            let (record, start) = self.sides[INITIAL].locate(word.position());
            cover.holds(self.sides[INITIAL].record(record).region(start..start + 1)) == 0
        };
        let parts =
            self.parts(side, region, |index| Some(self.in_initial.places(index).any(is_outside)));
        parts.iter().map(|it| it.length).sum()
    }

    /// How far apart two words that have not mutated may lie, where all lie so far apart on average.
    fn spread(&self, spacing: u64) -> u64 {
        (4.0 * spacing as f64 / self.kept.max(0.05)) as u64
    }

    fn close(&self) -> u64 {
        CLOSE.max(self.spread(RATE))
    }

    /// The parts of a chosen stretch whose words are `marked`, in order. Those for which that gives `None`
    /// are passed over. A lone word is there by chance.
    fn parts(
        &self,
        side: GenomeId,
        region: Region,
        marked: impl Fn(u32) -> Option<bool>,
    ) -> Vec<Region> {
        let (first, span) = (self.sides[side].start(region.record.index()), self.shape.span);
        let words = within(&self.asked[side], first, region, span).iter();
        let words =
            Vec::from_iter(words.filter_map(|it| Some((it.1.position() - first, marked(it.0)?))));
        let offset = |rank: usize| words[rank].0;
        let ranks = Vec::from_iter((0..words.len()).filter(|&rank| words[rank].1));
        let (close, step) = (self.close(), self.spread(RATE.max(region.length / TO_JUDGE)));
        let is_close = |&a: &usize, &b: &usize| {
            offset(b) - offset(a) <= if b - a <= 2 { close.max(2 * step) } else { close }
        };
        let rows = ranks.chunk_by(is_close).filter(|row| row.len() > 1 || words.len() < 4);
        let part = |row: &[usize]| {
            let (from, to) = (row[0], row[row.len() - 1]);
            let (start, end) = (offset(from), offset(to) + u64::from(span));
            let is_first =
                start - region.start <= (close / 2).max(if from == 0 { step } else { 0 });
            let is_last =
                region.end() - end <= (close / 2).max(if to + 1 == words.len() { step } else { 0 });
            let start = if is_first { region.start } else { start };
            Region::of(region.record, start..if is_last { region.end() } else { end })
        };
        rows.map(part).collect()
    }
}

/// Samples lists of regions, each with the most words that one of its regions is to give.
fn ask(
    genome: &Assembly<'_>,
    shape: WordShape,
    rate: u64,
    lists: &[(&[Region], u64)],
) -> Vec<words::SampledWord> {
    let chosen =
        Vec::from_iter(lists.iter().flat_map(|&(all, most)| all.iter().map(move |&it| (it, most))));
    let words = |quota: u64| -> u64 {
        chosen.iter().map(|&(it, most)| (it.length / rate).min(most).min(quota)).sum()
    };
    let mut quota = TO_SEARCH;
    while quota > RATE && words(quota) > MOST_WORDS {
        quota /= 2;
    }
    let sample = |&(region, most): &(Region, u64)| {
        words::of_region(genome, region, shape, rate.max(region.length / most.min(quota)))
    };
    let mut sampled: Vec<_> = chosen.par_iter().flat_map_iter(sample).collect();
    sampled.par_sort_unstable_by_key(|word| word.position());
    sampled.dedup();
    sampled
}

/// The words that lie wholly in a region, whose record starts at `first`.
fn within(words: &[Indexed], first: u64, region: Region, span: u32) -> &[Indexed] {
    let before = |offset: u64| words.partition_point(|it| it.1.position() < first + offset);
    let last = (region.end() + 1).saturating_sub(span.into());
    &words[before(region.start)..before(last.max(region.start))]
}

impl<'a> Sources<'_, 'a> {
    /// In the order of the hole.
    pub(super) fn seeds(&self, hole: Region) -> impl Iterator<Item = (Strands<'a>, Point)> {
        let [initial, targets] = self.sides;
        let (target, first) = (targets.numbered(hole.record), targets.start(hole.record.index()));
        within(&self.asked, first, hole, self.span).iter().flat_map(move |&(index, here)| {
            self.found.places(index).map(move |there| {
                let (record, mut start) = initial.locate(there.position());
                let mut initial = initial.record(record);
                if there.is_reverse() != here.is_reverse() {
                    start = initial.len() - start - i64::from(self.span);
                    initial = initial.flipped();
                }
                let seed = Point { target: (here.position() - first) as i64, initial: start };
                (Strands { target, initial }, seed)
            })
        })
    }
}
