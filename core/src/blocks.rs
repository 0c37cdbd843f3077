//! Finds the blocks of DNA that two genomes share. `markers` does the same for gene orders.
//!
//! 1. `anchors` samples words by their hash. A word skips every third base, since that is where the
//!    genes of two species mostly differ. A thin sample is tried first, and a denser one if it gives too
//!    few anchors.
//! 2. `path` picks the anchors that explain the most of each target record.
//! 3. `chain` links the stretches of that path which run along one strand of the initial set.
//! 4. `twins` gives each chain its own copy of a stretch that both sides have twice.
//! 5. `breakpoints` moves each chain's ends outwards by alignment. Where two chains then overlap, the
//!    target changes over where that takes the fewest edits. If several places do about as well, as in a
//!    repeat, all stay out of both blocks, and the breakpoint is that interval.
//! 6. `cut` and `merge` make blocks of the chains.
//!
//! For DNA this is a heuristic, and nothing trusts it: the verifier checks each block in its own way.

mod align;
mod anchors;
mod breakpoints;
mod census;
mod chain;
mod cover;
mod cut;
mod dna;
mod gapped;
mod kmers;
pub(crate) mod markers;
mod merge;
mod overlap;
mod paralogs;
mod path;
mod prepared;
mod resolution;
pub(crate) mod segments;
mod twins;
mod unshared;

use rayon::prelude::*;

pub(crate) use self::align::{Point, Strands, Tally};
use self::anchors::Anchors;
pub(crate) use self::anchors::first_rate;
pub(crate) use self::census::{Census, Copies};
pub(crate) use self::chain::{Chain, ChainEnd, joint};
pub(crate) use self::cover::{Cover, GrowingCover};
pub(crate) use self::cut::{Holding, Identities};
pub(crate) use self::dna::{Assembly, Dna};
pub(crate) use self::gapped::{Gap, Gapped};
pub(crate) use self::kmers::{period, shared_kmers};
pub(crate) use self::overlap::lap;
pub(crate) use self::paralogs::Paralogs;
pub use self::prepared::PreparedGenome;
pub(crate) use self::resolution::default_resolution;
use crate::script::{BlockTable, TableBlock, related_copies};
use crate::sequence::Sequences;
use crate::synteny::{BlockId, GenomeId, INITIAL, Occurrence, Record, RecordId, SIDES};

pub(crate) struct Finding {
    /// It may have no block. Its records have no digests yet.
    pub(crate) table: BlockTable,
    /// The least resolution at which the anchors lie close enough to show every event, roughly.
    pub(crate) reach: u64,
}

/// What is asked of [`find`].
pub(crate) struct Search<'a> {
    pub(crate) min_block: u64,
    pub(crate) identities: Identities,
    /// Of a record, given its side and whether its file marks it as one.
    pub(crate) takes_for_circle: &'a dyn Fn(GenomeId, bool) -> bool,
    /// Is told how many words will be sampled, each time before they are.
    pub(crate) reserve: &'a dyn Fn(u64),
}

/// `genomes` are the initial set and the targets.
pub(crate) fn find(genomes: [&PreparedGenome; 2], search: &Search<'_>) -> Finding {
    let Search { min_block, identities, takes_for_circle, reserve } = *search;
    let records = genomes.map(|genome| &genome.dna.side.records);
    let is_circle =
        |side: GenomeId, id: RecordId| takes_for_circle(side, records[side].is_circle(id.number()));
    let whole = &SIDES.map(|side| Assembly::new(records[side], |id| is_circle(side, id)));
    // A circle whose file states an overlap is searched without that, and so as a line.
    let sides = &SIDES.map(|side| {
        let overlap = |id: RecordId| records[side].overlap(id.number());
        let genome = Assembly::new(records[side], |id| is_circle(side, id) && overlap(id) == 0);
        genome.showing(|record| record.bases.len() - overlap(record.id))
    });
    let resolution = signed(min_block);
    let (anchors, chains) = anchored_chains(genomes, sides, resolution, reserve);
    let (chains, aligned): (Vec<_>, Vec<_>) = (chains.into_par_iter())
        .map(|mut chains| {
            let aligned = breakpoints::refine(&mut chains, resolution);
            let mut chains = chain::link(chains, resolution);
            chains.retain(|chain| chain.spans(resolution));
            (chains, aligned)
        })
        .unzip();
    let chains: Vec<Chain<'_>> = chains.into_iter().flatten().collect();

    let known = matches!(identities, Identities::Skipped).then_some(0);
    let rated = chains.iter().map(|chain| (chain, known));
    let slices = cut::cut(sides, rated, resolution, &|it| !it.is_doubtful);
    let (blocks, copies) = merge::merge(whole, slices, resolution);
    let records = whole.each_ref().map(records_of);
    let mut table = BlockTable { min_block, records, blocks, copies, ..BlockTable::default() };
    table.unshared = SIDES.map(|side| {
        let aligned = aligned.iter().flatten().map(|regions| regions[side]);
        unshared::list(&sides[side], &table, side, aligned, &anchors.matches[side])
    });
    Finding { table, reach: anchors.reach() }
}

/// Positions are signed, and a few resolutions must not overflow them.
fn signed(resolution: u64) -> i64 {
    resolution.min(1 << 48) as i64
}

/// For each target record, its large chains in order, from anchor to anchor. `sides` are of `genomes`.
pub(crate) fn large_chains<'a>(
    genomes: [&PreparedGenome; 2],
    sides: &[Assembly<'a>; 2],
    resolution: u64,
    reserve: &dyn Fn(u64),
) -> Vec<Vec<Chain<'a>>> {
    anchored_chains(genomes, sides, signed(resolution), reserve).1
}

fn anchored_chains<'a>(
    genomes: [&PreparedGenome; 2],
    sides: &[Assembly<'a>; 2],
    resolution: i64,
    reserve: &dyn Fn(u64),
) -> (Anchors, Vec<Vec<Chain<'a>>>) {
    let anchors = Anchors::find(sides, genomes.map(|it| &it.samples), resolution, reserve);
    let anchored = |record: usize| {
        let all = anchors.within(&sides[1], record, 0..sides[1].record(record).len());
        let chains = path::best(sides, record, all, anchors.spacing, resolution);
        let mut chains = chain::link(chains, resolution);
        chains.retain(|chain| chain.is_supported(resolution));
        chains
    };
    let mut chains: Vec<_> = (0..sides[1].len()).into_par_iter().map(anchored).collect();
    twins::spread(sides, &mut chains, &anchors, resolution);
    (anchors, chains)
}

/// The blocks and copies that some chains make, each with its identity, and what they were merged from. No block is
/// under `shortest` bases, and each copy `is_wanted`. Neighbours are merged across less than `close`.
pub(crate) fn blocks_of(
    sides: &[Assembly<'_>; 2],
    chains: &[(&Chain<'_>, u16)],
    [shortest, close]: [u64; 2],
    is_wanted: &dyn Fn(Holding) -> bool,
) -> (Vec<TableBlock>, Vec<Occurrence>, Vec<Holding>) {
    let chains = chains.iter().map(|&(chain, identity)| (chain, Some(identity)));
    let (slices, copies) = cut::cut(sides, chains, signed(shortest), is_wanted);
    let held = copies.iter().map(|it| Holding::of(slices[it.block.index()], it)).collect();
    let (blocks, copies) = merge::merge(sides, (slices, copies), signed(close));
    (blocks, copies, held)
}

/// Takes out the copies that the verifier would refuse, and gives them. A block goes with its last.
pub(crate) fn drop_unconfirmed(table: &mut BlockTable, sides: [&Sequences; 2]) -> Vec<Occurrence> {
    let mut is_related = related_copies(sides, table).into_iter();
    let dropped = table.copies.extract_if(.., |_| is_related.next() == Some(false)).collect();
    let mut kept: Vec<_> = table.copies.iter().map(|copy| copy.block).collect();
    kept.sort_unstable();
    kept.dedup();
    table.blocks = kept.iter().map(|&block| table.blocks[block.index()]).collect();
    for copy in &mut table.copies {
        copy.block = BlockId::at(kept.partition_point(|&block| block < copy.block));
    }
    dropped
}

/// Takes for circles the linear initial records that a target runs round, and gives them.
pub(crate) fn close_circles(table: &mut BlockTable, initial: &Sequences) -> Vec<RecordId> {
    let (wrapped, mut closed) = (table.wrapped_records(), Vec::new());
    for record in table.records[INITIAL].iter_mut().filter(|record| !record.is_circle) {
        record.is_circle = wrapped.contains(&record.id);
        closed.extend(record.is_circle.then_some(record.id));
    }
    look_round_circles(table, initial);
    closed
}

/// Blocks that were found before a record was known for a circle lack the bases beyond its ends.
pub(crate) fn look_round_circles(table: &mut BlockTable, initial: &Sequences) {
    let initial =
        Assembly::new(initial, |id| table.record(INITIAL, id).is_some_and(|it| it.is_circle));
    for block in &mut table.blocks {
        block.bases = merge::end_bases(&initial, block.region);
    }
}

/// Those that it shows, as far as it does, with no digests.
pub(crate) fn records_of(side: &Assembly<'_>) -> Vec<Record> {
    let shown = side
        .records()
        .records()
        .map(|(number, name, _)| (side.numbered(RecordId::new(number)), name));
    let record = |(dna, name): (Dna<'_>, &str)| {
        Record::new(dna.id, name.into(), dna.len() as u64, dna.is_circle, String::new())
    };
    shown.filter(|(dna, _)| dna.len() > 0).map(record).collect()
}
