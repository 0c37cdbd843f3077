//! What is compared of one file: each circle once round, and each haplotype by itself.

use rayon::prelude::*;

use super::haplotypes::{self, Overlaps};
use crate::blocks::{Assembly, Chain, Dna, Paralogs, lap};
use crate::sequence::Sequences;
use crate::synteny::RecordId;

/// A record that its file does not call a circle may start and end in the same repeat, as a contig often
/// does. So its overlap counts only from this length.
const UNMARKED_OVERLAP: i64 = 1000;

/// How the haplotypes of a file were told apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Parted {
    Not,
    ByName,
    ByCover,
}

/// Each list has an item for each record.
pub(super) struct Views<'a> {
    pub(super) records: &'a Sequences,
    /// Without the end that repeats the start.
    lengths: Vec<usize>,
    /// Counted from 0. An alternate contig has none.
    haplotypes: Vec<Option<usize>>,
    pub(super) parted: Parted,
    ploidy: Option<u32>,
}

impl<'a> Views<'a> {
    /// `circles` and `ploidy` are as they are given.
    pub(super) fn new(records: &'a Sequences, circles: Option<bool>, ploidy: Option<u32>) -> Self {
        let whole = Assembly::new(records, |_| false);
        let length = |index: usize| {
            let record = whole.record(index);
            let is_circle = circles.unwrap_or_else(|| records.is_circle(record.id.number()));
            let stated = record.len() - records.overlap(record.id.number()) as i64;
            let is_lap = |&lap: &i64| is_circle || record.len() - lap >= UNMARKED_OVERLAP;
            let found = || lap(record).filter(is_lap).unwrap_or(stated).min(stated);
            (if circles == Some(false) { record.len() } else { found() }) as usize
        };
        let lengths = (0..whole.len()).into_par_iter().map(length).collect();
        let named = haplotypes::by_name(records).filter(|_| ploidy != Some(1));
        let parted = if named.is_some() { Parted::ByName } else { Parted::Not };
        let haplotypes =
            named.unwrap_or_else(|| vec![0; whole.len()]).into_iter().map(Some).collect();
        Self { records, lengths, haplotypes, parted, ploidy }
    }

    pub(super) fn ploidy(&self) -> usize {
        self.haplotypes.iter().flatten().max().map_or(1, |last| last + 1)
    }

    pub(super) fn haplotype_of(&self, record: RecordId) -> Option<usize> {
        self.haplotypes[record.index()]
    }

    /// The bases of a record that are compared, from its start.
    pub(super) fn length_of(&self, record: RecordId) -> u64 {
        self.lengths[record.index()] as u64
    }

    pub(super) fn of_haplotype(&self, haplotype: usize) -> Assembly<'a> {
        let is_shown = |record: Dna<'_>| self.haplotype_of(record.id) == Some(haplotype);
        let length =
            |record: Dna<'_>| if is_shown(record) { self.lengths[record.id.index()] } else { 0 };
        Assembly::new(self.records, |_| false).showing(length)
    }

    /// For an initial genome, by the words that its records share. That shows its alternate contigs too.
    pub(super) fn part_by_words(&mut self, paralogs: &Paralogs) {
        if self.parted == Parted::Not && self.lengths.len() > 1 {
            let overlaps = Overlaps::of_words(&self.of_haplotype(0), paralogs);
            self.part(&overlaps);
            for record in overlaps.alternates(&self.haplotypes) {
                self.haplotypes[record] = None;
            }
        }
    }

    /// For a target, by what the chains of its records cover. Gives whether it has thereby been parted.
    pub(super) fn part_by_cover(&mut self, chains: &[Vec<Chain<'_>>]) -> bool {
        if self.parted == Parted::Not {
            self.part(&Overlaps::of_chains(chains));
        }
        self.parted == Parted::ByCover
    }

    fn part(&mut self, overlaps: &Overlaps) {
        let ploidy = self.ploidy.map_or_else(|| overlaps.ploidy(), |given| given as usize);
        let haplotypes = overlaps.haplotypes(ploidy);
        if haplotypes.iter().any(|&it| it > 0) {
            self.haplotypes = haplotypes.into_iter().map(Some).collect();
            self.parted = Parted::ByCover;
        }
    }
}
