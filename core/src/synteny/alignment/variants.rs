//! The variants that all alignments give together, in the order of the initial genome.
//!
//! Several alignments cover a place if the target has haplotypes or copies. What they have in common is one variant.

use std::io;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::edits::EditKind;
use super::innermost::Innermost;
use super::open::{Open, Place};
use super::{PageSource, alignments};
use crate::synteny::{Comparison, Event, EventId, GapPlace, RecordId, Region, TARGET};

/// The variants that are no events of the table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct VariantCounts {
    /// Single bases that differ.
    pub snps: u64,
    /// Those that only the sample has bases for.
    pub insertions: u64,
    /// Those that only the reference has bases for.
    pub deletions: u64,
    /// Those in which unlike bases stand for each other.
    pub replacements: u64,
}

impl VariantCounts {
    pub(crate) fn of(comparison: &Comparison, pages: &dyn PageSource) -> io::Result<Self> {
        let mut counts = Self::default();
        each_variant(comparison, pages, |variant| {
            *match variant.letters.map(<[u8]>::len) {
                [1, 1] => &mut counts.snps,
                [0, _] => &mut counts.insertions,
                [_, 0] => &mut counts.deletions,
                _ => &mut counts.replacements,
            } += u64::from(variant.events.is_empty());
            Ok(())
        })?;
        Ok(counts)
    }
}

/// What a haplotype has at a variant.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Allele {
    /// Nothing of it lines up with that place.
    Missing,
    Other,
    This,
}

pub(crate) struct Variant<'a> {
    pub(crate) record: RecordId,
    /// Of its first base, which is its anchor if it has one. It counts from 0.
    pub(crate) position: u64,
    /// What the initial genome has, and what the target has instead.
    pub(crate) letters: [&'a [u8]; 2],
    /// If either is empty, the base beside it, and whether that comes first.
    pub(crate) anchor: Option<(u8, bool)>,
    /// For each haplotype of the target.
    pub(crate) alleles: &'a [Allele],
    /// How many alignments have it and how many cover it, if one haplotype has several there.
    pub(crate) copies: Option<[usize; 2]>,
    /// The deletion and the insertion that it is, each with whether this is that event's first variant.
    pub(crate) events: &'a [(&'a Event, bool)],
    /// The innermost event that each of its alignments lies in.
    pub(crate) parents: &'a [EventId],
}

/// Holds only the alignments that cover the place that it has reached.
pub(crate) fn each_variant(
    comparison: &Comparison,
    pages: &dyn PageSource,
    mut visit: impl FnMut(&Variant<'_>) -> io::Result<()>,
) -> io::Result<()> {
    let (mut merge, mut unread) = (Merge::new(comparison), alignments(comparison, pages));
    loop {
        let next = unread.next().transpose()?;
        // Its first variant may have its anchor before it.
        let limit = next.as_ref().map(|it| (it.initial.record, it.initial.start.saturating_sub(1)));
        let is_due = |record, position| limit.is_none_or(|limit| (record, position) < limit);
        loop {
            merge.visit_lone_snps(is_due, &mut visit)?;
            let first = merge.open.iter().filter_map(|it| it.next).min();
            let Some(place) = first.filter(|it| is_due(it.record, it.position)) else { break };
            merge.open.retain(|it| !it.is_past(place.record, place.position));
            merge.visit_first(place, &mut visit)?;
        }
        let Some((alignment, (record, position))) = next.zip(limit) else { return Ok(()) };
        merge.open.retain(|it| !it.is_past(record, position));
        let haplotype = comparison[TARGET].haplotype_of(alignment.target.record).unwrap_or(1);
        merge.open.push(Open::new(alignment, haplotype));
    }
}

struct Merge<'a> {
    open: Vec<Open>,
    innermost: Innermost,
    /// Each with whether that is its first gap.
    events_by_gap: FxHashMap<GapPlace, Vec<(&'a Event, bool)>>,
    /// These serve one variant after another.
    alleles: Vec<Allele>,
    carriers: Vec<usize>,
}

impl<'a> Merge<'a> {
    fn new(comparison: &'a Comparison) -> Self {
        let mut events_by_gap = FxHashMap::<_, Vec<_>>::default();
        for event in comparison.one_sided() {
            for (index, &gap) in event.gaps.iter().enumerate() {
                events_by_gap.entry(gap).or_default().push((event, index == 0));
            }
        }
        let alleles = vec![Allele::Missing; comparison[TARGET].ploidy() as usize];
        let innermost = Innermost::new(comparison);
        Self { open: Vec::new(), innermost, events_by_gap, alleles, carriers: Vec::new() }
    }

    /// Most variants are SNPs of the only alignment at their place, and need no merging.
    #[inline]
    fn visit_lone_snps(
        &mut self,
        is_due: impl Fn(RecordId, u64) -> bool,
        visit: &mut impl FnMut(&Variant<'_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let [only @ Open { next: Some(_), .. }] = &mut self.open[..] else { return Ok(()) };
        self.alleles.fill(Allele::Missing);
        self.alleles[only.haplotype as usize - 1] = Allele::This;
        only.take_snps(|only, edit| {
            let Region { record, start, .. } = only.alignment.initial;
            let position = start + edit.offsets[0];
            if !is_due(record, position) {
                return Ok(false);
            }
            let parent =
                self.innermost.at(only.haplotype, (record, position), only.in_target(edit));
            let (letters, alleles, parents) = (edit.letters, &self.alleles[..], parent.as_slice());
            visit(&Variant {
                record,
                position,
                letters,
                anchor: None,
                alleles,
                copies: None,
                events: &[],
                parents,
            })?;
            Ok(true)
        })
    }

    /// Visits a variant at the first place that has any, and passes it in all alignments that have it.
    fn visit_first(
        &mut self,
        place: Place,
        visit: &mut impl FnMut(&Variant<'_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let Some(first) = self.open.iter().find(|it| it.next == Some(place)) else { return Ok(()) };
        let (Place { record, position, is_anchor }, edit) = (place, first.edit());
        let (mut events, mut parents, mut covering, mut has_copies) =
            (Vec::new(), Vec::new(), 0, false);
        self.alleles.fill(Allele::Missing);
        // An insertion before the first base is an alignment of its own, and the one that goes on from it is no further copy.
        let goes_on = |it: &Open| {
            let leads = |gap: &&Open| {
                gap.alignment.initial.end() == 0 && gap.carried(place, &edit).is_some()
            };
            position == 0
                && self
                    .open
                    .iter()
                    .filter(leads)
                    .any(|gap| gap.alignment.target.record == it.alignment.target.record)
        };
        for (index, it) in self.open.iter().enumerate() {
            let own = it.carried(place, &edit);
            if own.is_none() && (!it.covers(place) || goes_on(it)) {
                continue;
            }
            let allele = &mut self.alleles[it.haplotype as usize - 1];
            (covering, has_copies) = (covering + 1, has_copies || *allele != Allele::Missing);
            *allele = if own.is_some() { Allele::This } else { Allele::Other.max(*allele) };
            let Some(in_target) = own.map(|own| it.in_target(&own)) else { continue };
            self.carriers.push(index);
            parents.extend(self.innermost.at(it.haplotype, (record, position), in_target));
            if edit.kind != EditKind::Snp {
                events.extend(self.events_by_gap.get(&(record, in_target)).into_iter().flatten());
            }
        }
        parents.sort_unstable();
        parents.dedup();
        events.sort_unstable_by_key(|&(event, is_first): &(&Event, bool)| (event.id, !is_first));
        events.dedup_by_key(|it| it.0.id);
        let anchor = match edit.kind {
            EditKind::Gap { anchor: Some(base) } if is_anchor => {
                Some((base, first.alignment.initial.start + edit.offsets[0] > 0))
            }
            _ => None,
        };
        let copies = has_copies.then_some([self.carriers.len(), covering]);
        let (letters, alleles, events, parents) =
            (edit.letters, &self.alleles[..], &events[..], &parents[..]);
        visit(&Variant { record, position, letters, anchor, alleles, copies, events, parents })?;
        self.carriers.drain(..).for_each(|index| self.open[index].advance());
        Ok(())
    }
}
