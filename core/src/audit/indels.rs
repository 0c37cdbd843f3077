//! Whether every large difference that is no rearrangement is listed, and every listed indel is there.

use super::events::{FILE, Listed};
use super::genomes::Genomes;
use super::paf::Row;
use super::spans::{Index, Spans, common};
use crate::prose::count;
use crate::synteny::{EventKind, Filter, GenomeId, INITIAL, Region, SIDES, TARGET};

/// From this length an indel is an event.
const SHORTEST: u64 = 50;
/// A stretch that is too changed to be aligned is none. It may have so many bases, and so many more for each edit
/// that the aligned bases have on average.
const CHANGED: u64 = 350;
const CHANGED_BY_DIVERGENCE: f64 = 7000.0;
/// Within an alignment, so many more may differ beside it.
const ROUGH: u64 = 400;

/// Gives the longest stretch that differs throughout and is not listed, unless that is only a small variant.
pub(super) fn check(
    genomes: &Genomes<'_>,
    rows: &[Row],
    events: &[Listed],
) -> Result<Option<u64>, String> {
    let (mut is_seen, mut longest) = (vec![false; events.len()], 0);
    for haplotypes in
        (0..genomes.ploidy[INITIAL]).flat_map(|a| (0..genomes.ploidy[TARGET]).map(move |b| [a, b]))
    {
        let is_own = |side: GenomeId, region: Region| {
            genomes.haplotype(side, region.record) == haplotypes[side]
        };
        let rows = Vec::from_iter(
            rows.iter().filter(|row| SIDES.into_iter().all(|side| is_own(side, row.regions[side]))),
        );
        let own = || events.iter().enumerate().filter(|it| it.1.is_in(haplotypes[TARGET]));
        let mut pair = Pair {
            genomes,
            changed: CHANGED + (CHANGED_BY_DIVERGENCE * divergence(&rows)) as u64,
            indels: SIDES.map(|side| {
                let indels = own().filter(|it| it.1.only_side() == Some(side));
                Index::new(indels.flat_map(|(index, it)| {
                    stretches(genomes, side, it).map(move |it| (it, index))
                }))
            }),
            is_seen: &mut is_seen,
            longest: &mut longest,
        };
        let listed = SIDES.map(|side| {
            let indels = own().filter(|it| it.1.only_side() == Some(side));
            indels.flat_map(|it| stretches(genomes, side, it.1)).collect()
        });
        rows.iter().try_for_each(|row| pair.check_row(row, &listed))?;
        for side in SIDES {
            let aligned = Spans::from_iter(rows.iter().map(|row| row.regions[side]));
            let listed = Spans::from_iter(own().flat_map(|(_, event)| {
                let is_unaligned = event.only_side().is_some() || event.filter != Filter::Pass;
                let breakpoints =
                    event.breakpoints[side].iter().flat_map(|&it| genomes.parts(side, it));
                stretches(genomes, side, event).filter(move |_| is_unaligned).chain(breakpoints)
            }));
            let records =
                genomes.orders[side].records().iter().map(|it| genomes.whole(side, it.id));
            for gap in records.filter(|&it| is_own(side, it)).flat_map(|it| aligned.rest_of(it)) {
                pair.see(side, gap);
                for part in listed.rest_of(gap) {
                    pair.allow(side, part, part.length - genomes.unknown(side, part), 0)?;
                }
            }
        }
    }
    match events
        .iter()
        .zip(is_seen)
        .find(|(event, is_seen)| event.only_side().is_some() && !is_seen && !is_a_skip(event))
    {
        Some((event, _)) => Err(format!("the alignments do not have {}", event.name())),
        None => Ok((longest >= SHORTEST).then_some(longest)),
    }
}

/// What a contig skips is listed as lost, though another contig has it.
fn is_a_skip(event: &Listed) -> bool {
    event.kind == EventKind::Deletion && matches!(event.filter, Filter::Gap | Filter::Assembly)
}

/// The substitutions and the bases in short gaps, for each aligned base.
fn divergence(rows: &[&Row]) -> f64 {
    let gaps = || rows.iter().flat_map(|row| &row.gaps).map(|gap| gap.lengths);
    let short: u64 = gaps().map(|it| it[0].max(it[1])).filter(|&it| it < SHORTEST).sum();
    let edits = short + rows.iter().map(|row| row.snps.len() as u64).sum::<u64>();
    let spanned: u64 = rows.iter().map(|row| row.regions[INITIAL].length).sum();
    edits as f64 / (spanned - gaps().map(|it| it[0]).sum::<u64>()).max(1) as f64
}

/// Where an event has its stretch on a side, in any of its haplotypes.
fn stretches<'a>(
    genomes: &'a Genomes<'_>,
    side: GenomeId,
    event: &'a Listed,
) -> impl Iterator<Item = Region> + 'a {
    // The further haplotypes have theirs among the breakpoints of the sample, and a little off in the reference.
    let further =
        event.breakpoints[TARGET].iter().filter(move |_| side == TARGET && event.is_joined());
    let all =
        event.stretches[side].iter().chain(further).flat_map(move |&it| genomes.parts(side, it));
    all.map(move |it| {
        let margin =
            if event.is_joined() && side == INITIAL { 2 * SHORTEST + it.length / 10 } else { 0 };
        Region::of(it.record, it.start.saturating_sub(margin)..it.end() + margin)
    })
}

/// One haplotype of each genome.
struct Pair<'p, 'a> {
    genomes: &'p Genomes<'a>,
    changed: u64,
    /// The stretches of its deletions and of its insertions, each with the event's index.
    indels: [Index<usize>; 2],
    is_seen: &'p mut [bool],
    longest: &'p mut u64,
}

impl Pair<'_, '_> {
    /// Takes note of the indels that lie for the most part in a stretch that only one side has. Gives whether there is one.
    fn see(&mut self, side: GenomeId, gap: Region) -> bool {
        let is_within = |it: &(Region, usize)| {
            common(it.0, gap).length > (it.0.length / 2).saturating_sub(2 * SHORTEST)
        };
        let found = self.indels[side].near(gap, 0).filter(is_within);
        found.map(|(_, index)| self.is_seen[index] = true).count() > 0
    }

    /// Fails if too much of a region is `unlisted`.
    fn allow(
        &mut self,
        side: GenomeId,
        region: Region,
        unlisted: u64,
        further: u64,
    ) -> Result<(), String> {
        *self.longest = unlisted.max(*self.longest);
        if unlisted <= self.changed + further {
            Ok(())
        } else {
            Err(self.unlisted(side, region, unlisted))
        }
    }

    fn unlisted(&self, side: GenomeId, region: Region, bases: u64) -> String {
        let (bases, place) = (count(bases, "base"), self.genomes.place(side, region));
        format!("{FILE} has no event for {bases} that only one genome has, at {place}")
    }

    fn check_row(&mut self, row: &Row, listed: &[Spans; 2]) -> Result<(), String> {
        let gaps = row.gaps.iter().filter(|it| it.lengths[0].max(it.lengths[1]) >= SHORTEST);
        for (&part, is_gap) in
            gaps.map(|it| (it, true)).chain(row.rough.iter().map(|it| (it, false)))
        {
            let regions = row.regions_of(part);
            let unknown = SIDES.map(|side| self.genomes.unknown(side, regions[side]));
            for side in SIDES {
                let (region, other) = (regions[side], regions[side.other()]);
                let is_listed = is_gap && self.see(side, region);
                if is_gap && !is_listed && region.length >= other.length + SHORTEST + unknown[side]
                {
                    return Err(self.unlisted(side, region, region.length - other.length));
                }
                // What stands against N may well be there.
                let unlisted = listed[side].lacks(region).saturating_sub(unknown[0] + unknown[1]);
                self.allow(side, region, unlisted, if is_gap { 0 } else { ROUGH })?;
            }
        }
        Ok(())
    }
}
