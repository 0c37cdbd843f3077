//! Spells out alignments, so that they and the initial genome alone give the target.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::blocks::{Assembly, Cover, Dna, Gap, Gapped, Point};
use crate::cold_sort::ColdSort;
use crate::prose::round_down;
use crate::synteny::{Alignment, Divergence, EditWriter, INITIAL, Pages, RecordId, Region, TARGET};

/// A longer gap parts two alignments.
const LONGEST_WITHIN: i64 = 50_000;
/// The letters of a longer one are not kept.
const LONGEST_SPELLED: i64 = 1_000_000;
/// An alignment ends soon after its edits take this many bytes, since it is read as a whole.
const MOST_BYTES: usize = 4 << 20;
/// The divergence is counted in at least so many windows of the initial genome, and of at least so many bases.
const WINDOWS: u64 = 800;
const SHORTEST_WINDOW: u64 = 500;

pub(super) struct Spelled {
    pub(super) pages: Pages,
    pub(super) divergence: Vec<Divergence>,
}

/// `whole` are the genomes with nothing left out.
pub(super) fn spell(all: &[&Gapped<'_>], whole: &[Assembly<'_>; 2]) -> Spelled {
    let window = round_down(whole[INITIAL].size() / WINDOWS).unwrap_or(0).max(SHORTEST_WINDOW);
    let spellers: Vec<_> = all.par_iter().map(|it| Speller::run(it, window as i64)).collect();
    let (mut alignments, mut windows) =
        (Vec::new(), FxHashMap::<(RecordId, u64), [u64; 2]>::default());
    for speller in spellers {
        for (number, counts) in speller.windows {
            let sums =
                windows.entry((speller.gapped.strands.initial.id, number as u64)).or_default();
            *sums = [sums[0] + counts[0], sums[1] + counts[1]];
        }
        alignments.extend(speller.done);
    }
    let mut divergence = Vec::from_iter(windows.into_iter().map(|((record, number), counts)| {
        let end = (window * (number + 1)).min(whole[INITIAL].numbered(record).len() as u64);
        let window = Region::of(record, window * number..end);
        Divergence { window, compared: counts[0], substituted: counts[1] }
    }));
    divergence.sort_unstable_by_key(|it| it.window);

    let held = Cover::from_iter(alignments.iter().filter(|it| !it.is_gap).map(|it| it.target));
    alignments.cold_sort_by_key(|it| (it.initial, it.target));
    let mut pages = Pages::default();
    alignments.into_iter().for_each(|alignment| pages.add_alignment(&alignment));
    for stretch in held.gaps(&whole[TARGET]) {
        let letters = whole[TARGET]
            .numbered(stretch.record)
            .letters(stretch.start as i64..stretch.end() as i64);
        letters.chunks(|chunk| pages.add_unaligned(stretch, chunk));
    }
    Spelled { pages, divergence }
}

/// Whether a VCF can spell a gap out: it is not too long, and has only bases in it and beside it.
pub(super) fn is_variant(gapped: &Gapped<'_>, gap: Gap) -> bool {
    let is_plain = |strand: Dna<'_>, range: Range<i64>| {
        let around = (range.start - 1).max(0)..(range.end + 1).min(strand.len());
        range.end - range.start <= LONGEST_SPELLED && strand.has_only_bases(around)
    };
    is_plain(gapped.strands.initial, gap.from.initial..gap.to.initial)
        && is_plain(gapped.strands.target, gap.from.target..gap.to.target)
}

struct Speller<'g, 'a> {
    gapped: &'g Gapped<'a>,
    window: i64,
    /// Where the alignment that is being written starts.
    start: Point,
    edits: EditWriter,
    done: Vec<Alignment>,
    /// For the number of each window, the bases that are compared and those that differ.
    windows: Vec<(i64, [u64; 2])>,
}

impl<'g, 'a> Speller<'g, 'a> {
    fn run(gapped: &'g Gapped<'a>, window: i64) -> Self {
        let (start, done, windows) = (gapped.start, Vec::new(), Vec::new());
        let edits = EditWriter::starting_at(start.initial as u64);
        let (mut speller, mut at) = (Self { gapped, window, start, edits, done, windows }, start);
        for &gap in &gapped.gaps {
            speller.add_columns(at, gap.from);
            speller.add_gap(gap);
            at = gap.to;
        }
        speller.add_columns(at, gapped.end);
        speller.end_at(gapped.end, false);
        speller
    }

    fn end_at(&mut self, end: Point, is_gap: bool) {
        let edits = std::mem::replace(&mut self.edits, EditWriter::starting_at(end.initial as u64));
        let (strands, start) = (self.gapped.strands, std::mem::replace(&mut self.start, end));
        let ([initial, target], is_reverse) =
            (strands.regions(start, end), strands.target.is_reverse);
        let alignment = Alignment { initial, target, is_reverse, is_gap, edits: edits.bytes };
        self.done.extend((start != end).then_some(alignment));
    }

    fn add_columns(&mut self, mut at: Point, end: Point) {
        let (strands, first) = (self.gapped.strands, at);
        while at != end {
            if at != first && self.edits.bytes.len() >= MOST_BYTES {
                self.end_at(at, false);
            }
            let number = at.initial / self.window;
            let length = at.room_to(end).min(self.window * (number + 1) - at.initial);
            let (mut unknown, mut substituted) = (0, 0);
            strands.each_unequal(at, length, |offset, bases| {
                let Point { initial, target } = at.shifted(offset);
                if let Some(bases) = bases {
                    substituted += 1;
                    return self.edits.snp(initial as u64, bases);
                }
                unknown += 1;
                let letters = [strands.initial.letter(initial), strands.target.letter(target)];
                if letters[0] != letters[1] {
                    self.edits.ambiguous(initial as u64, letters);
                }
            });
            let counts = [length as u64 - unknown, substituted];
            match self.windows.last_mut().filter(|last| last.0 == number) {
                Some((_, sums)) => *sums = [sums[0] + counts[0], sums[1] + counts[1]],
                None => self.windows.push((number, counts)),
            }
            at = at.shifted(length);
        }
    }

    fn add_gap(&mut self, gap: Gap) {
        let (Gapped { strands, start, end, .. }, Gap { from, to }) = (self.gapped, gap);
        let longer = gap.longer();
        let stands_alone = longer > LONGEST_WITHIN || from == *start || to == *end;
        if stands_alone {
            self.end_at(from, false);
        }
        if longer > LONGEST_SPELLED {
            self.edits.unspelled_gap(from.initial as u64, gap.lengths().map(|it| it as u64));
        } else {
            let beside = if from.initial > 0 { from.initial - 1 } else { to.initial };
            let anchor =
                is_variant(self.gapped, gap).then(|| strands.initial.base(beside as u64) as u8);
            let lost = strands.initial.letters(from.initial..to.initial).to_vec();
            let gained = strands.target.letters(from.target..to.target).to_vec();
            self.edits.gap(from.initial as u64, anchor, [&lost, &gained]);
        }
        if stands_alone {
            self.end_at(to, true);
        }
    }
}
