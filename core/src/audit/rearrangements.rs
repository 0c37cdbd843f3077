//! Whether the rearrangements that are listed are those of the script's blocks.
//!
//! They are read from the blocks again. The table has its breakpoints from the bases, so they are narrower
//! than the gaps between blocks, and need only meet those.
//!
//! Several haplotypes share one table, in which the ends of one's blocks may cut a piece of another's too short to be
//! kept. An event that the blocks do not bear out beside such a piece is counted, and not refused.

use super::events::{FILE, Listed};
use super::genomes::Genomes;
use super::paf::Row;
use super::spans::{Index, Spans, meet};
use crate::synteny::{
    BlockId, Detail, Event, EventKind, Filter, Genome, GenomeId, INITIAL, Named, Occurrence,
    Region, SIDES, TARGET,
};

/// How far a listed breakpoint may lie from the gap between two blocks: past a piece that is too short for a block,
/// or at the far end of an inverted repeat.
const NEAR: u64 = 600;
/// An alignment often reaches a little beyond its block. From this length, that is a lost piece.
const SHORTEST_LOST: u64 = 100;

/// Gives how many rearrangements the blocks can neither show nor rule out.
pub(super) fn check(genomes: &Genomes<'_>, rows: &[Row], listed: &[Listed]) -> Result<u64, String> {
    let (lost, mut unconfirmed) = (lost_pieces(genomes, rows), 0);
    let is_beside_lost = |stretch: &Option<Region>, breakpoints: &[Region]| {
        let mut places =
            breakpoints.iter().chain(stretch).flat_map(|&it| genomes.parts(TARGET, it));
        places.any(|it| lost.near(it, NEAR).next().is_some())
    };
    let places = SIDES.map(|side| {
        Index::new(listed.iter().enumerate().flat_map(|(index, event)| {
            let all = event.breakpoints[side].iter().chain(&event.stretches[side]);
            all.flat_map(move |&it| genomes.parts(side, it)).map(move |it| (it, index))
        }))
    });
    // For each that is listed, the events of the blocks that it stands for.
    let mut sources: Vec<Vec<Event>> = vec![Vec::new(); listed.len()];
    for haplotype in 0..genomes.ploidy[TARGET] {
        for event in Named::of_dna(&orders_of(genomes, haplotype), &|_| {}).events {
            let (side, first) = event
                .target
                .start()
                .map_or((INITIAL, event.initial.start()), |it| (TARGET, Some(it)));
            let Some(first) = first.and_then(|it| genomes.parts(side, it).next()) else { continue };
            let mut own = Vec::from_iter(places[side].near(first, NEAR).map(|it| it.1));
            own.sort_unstable();
            own.dedup();
            own.retain(|&it| {
                listed[it].is_in(haplotype) && stands_for(genomes, &listed[it], &event)
            });
            if own.is_empty() && is_beside_lost(&event.target.stretch, &event.target.breakpoints) {
                unconfirmed += 1;
            } else if own.is_empty() {
                let (kind, place) = (event.kind, genomes.place(side, first));
                return Err(format!("{FILE} lacks the {kind} that the blocks have at {place}"));
            }
            own.into_iter().for_each(|index| sources[index].push(event.clone()));
        }
    }
    for (event, sources) in listed.iter().zip(sources).filter(|it| needs_blocks(it.0)) {
        if !sources.is_empty()
            && SIDES.into_iter().all(|side| lies_as(genomes, side, event, &sources))
        {
            continue;
        }
        if !is_beyond_the_table(genomes, event)
            && !is_beside_lost(&event.stretches[TARGET], &event.breakpoints[TARGET])
        {
            return Err(format!("the blocks do not have {} as it is listed", event.name()));
        }
        unconfirmed += 1;
    }
    Ok(unconfirmed)
}

/// What a sample of several haplotypes has in an alignment and in no block, and the alignments that a block has
/// closed over.
fn lost_pieces(genomes: &Genomes<'_>, rows: &[Row]) -> Index<()> {
    if genomes.ploidy[TARGET] == 1 {
        return Index::new(std::iter::empty());
    }
    let copies = genomes.orders[TARGET].occurrences().iter();
    let copies = Vec::from_iter(copies.flat_map(|it| genomes.parts(TARGET, it.region)));
    let held = Spans::from_iter(copies.iter().copied());
    let copies = Index::new(copies.into_iter().map(|it| (it, ())));
    let rows = rows.iter().filter(|it| genomes.haplotype(INITIAL, it.regions[INITIAL].record) == 0);
    let pieces = rows.map(|row| row.regions[TARGET]).flat_map(|own| {
        let is_around = |copy: Region| {
            copy.start + SHORTEST_LOST <= own.start && own.end() + SHORTEST_LOST <= copy.end()
        };
        if copies.near(own, 0).any(|it| is_around(it.0)) { vec![own] } else { held.rest_of(own) }
    });
    Index::new(pieces.filter(|it| it.length >= SHORTEST_LOST).map(|it| (it, ())))
}

/// The block orders of the first haplotype of the reference and of one of the sample, in the blocks that both have.
fn orders_of(genomes: &Genomes<'_>, haplotype: usize) -> [Genome; 2] {
    let [initial, target] = &genomes.orders;
    let is_own = |it: &&Occurrence| genomes.haplotype(TARGET, it.region.record) == haplotype;
    let copies = Vec::from_iter(target.occurrences().iter().filter(is_own).copied());
    let mut kept = Vec::from_iter(copies.iter().map(|it| it.block));
    kept.sort_unstable();
    kept.dedup();
    let renumbered = |it: Occurrence| Occurrence {
        block: BlockId::at(kept.partition_point(|&block| block < it.block)),
        ..it
    };
    let blocks = kept.iter().map(|block| initial.occurrences()[block.index()]);
    [
        initial.with(blocks.map(renumbered).collect()),
        target.with(copies.into_iter().map(renumbered).collect()),
    ]
}

/// Those of tips and of mobile elements have no blocks.
fn needs_blocks(event: &Listed) -> bool {
    event.only_side().is_none() && !matches!(event.filter, Filter::Tip | Filter::Mobile)
}

/// The table has none of the reference's further haplotypes, and takes a genome for a draft if it was one in any pairing.
fn is_beyond_the_table(genomes: &Genomes<'_>, event: &Listed) -> bool {
    let mut places = event.breakpoints[INITIAL].iter().chain(&event.stretches[INITIAL]);
    let is_at_an_end = match event.kind {
        EventKind::Fusion => genomes.orders[INITIAL].is_draft(),
        EventKind::Fission => genomes.orders[TARGET].is_draft(),
        _ => false,
    };
    is_at_an_end && genomes.ploidy[TARGET] > 1
        || places.any(|it| genomes.haplotype(INITIAL, it.record) > 0)
}

/// Whether each of some regions is near one of the others.
fn all_near<'a, 'b>(
    genomes: &Genomes<'_>,
    side: GenomeId,
    mut regions: impl Iterator<Item = &'a Region>,
    others: impl Iterator<Item = &'b Region>,
) -> bool {
    let others = Index::new(others.flat_map(|&it| genomes.parts(side, it)).map(|it| (it, ())));
    regions.all(|&region| {
        // The start of a circle is beside its end.
        let record = &genomes.orders[side][region.record];
        let lap = |start: u64| Region { start, ..region };
        let laps = [
            lap(region.start + record.length),
            lap(region.start.saturating_sub(record.length - NEAR.min(record.length))),
        ];
        let around = laps.into_iter().filter(|it| {
            record.is_circle && (it.start > 0 || region.end() + NEAR >= record.length)
        });
        genomes.parts(side, region).chain(around).any(|it| others.near(it, NEAR).next().is_some())
    })
}

fn stands_for(genomes: &Genomes<'_>, listed: &Listed, event: &Event) -> bool {
    // A scaffold that skips what other contigs have is listed as lacking it.
    let is_skip = listed.kind == EventKind::Deletion
        && listed.filter != Filter::Pass
        && event.detail == Some(Detail::Half);
    let side = if event.target.breakpoints.is_empty() { INITIAL } else { TARGET };
    let own = event.site(side).breakpoints.iter();
    (listed.kind == event.kind || is_skip)
        && !matches!(listed.filter, Filter::Tip | Filter::Mobile)
        && all_near(genomes, side, own, listed.breakpoints[side].iter())
}

/// Whether its breakpoints and the ends of its stretch on one side are those of its `sources`.
fn lies_as(genomes: &Genomes<'_>, side: GenomeId, listed: &Listed, sources: &[Event]) -> bool {
    let sites = || sources.iter().map(|it| it.site(side));
    let ends_of =
        |it: Region| {
            let whole = genomes.whole(side, it.record).length;
            [it.start, if it.end() > whole { it.end() - whole } else { it.end() }]
                .map(|start| Region { start, length: 0, ..it })
        };
    let ends = Vec::from_iter(sites().filter_map(|it| it.stretch).flat_map(ends_of));
    let known = || sites().flat_map(|it| &it.breakpoints).chain(&ends);
    // Several new copies in a tandem array are listed as one stretch, of their length together.
    let is_array = sources.len() > 1 && listed.kind == EventKind::Duplication;
    let is_placed = |stretch: Region| match is_array {
        true => sites().filter_map(|it| it.stretch).any(|it| meet(it, stretch, 0)),
        false => all_near(
            genomes,
            side,
            ends_of(stretch).iter(),
            known().chain(&listed.breakpoints[side]),
        ),
    };
    all_near(genomes, side, listed.breakpoints[side].iter(), known())
        && listed.stretches[side].is_none_or(is_placed)
}
