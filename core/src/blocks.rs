//! Finds the blocks of DNA that two genomes share. `docs/blocks.md` explains each stage.
//!
//! This is a heuristic, and nothing trusts it: the verifier checks each block in its own way.

mod align;
mod anchors;
mod breakpoints;
mod chain;
mod cut;
mod dna;
mod merge;
mod path;
mod resolution;
mod twins;
mod unshared;

use rayon::prelude::*;

use self::anchors::Anchors;
pub(crate) use self::anchors::{KeptSamples, first_rate};
use self::chain::Chain;
pub(crate) use self::dna::Assembly;
pub(crate) use self::resolution::default_resolution;
use crate::script::{BlockCopy, BlockTable, TableRecord, related_copies};
use crate::sequence::Sequences;

pub(crate) struct Finding {
    /// It may have no block. Its records have no digests yet.
    pub(crate) table: BlockTable,
    /// The least resolution at which the anchors lie close enough to show every event, roughly.
    pub(crate) reach: u64,
}

/// `sides` are the initial set and the targets. `reserve` is told how many words will be sampled,
/// each time before they are. With samples that are `kept` it is one of many pairs, of which only the
/// summary is shown, so no identity is estimated.
pub(crate) fn find(
    sides: &[Assembly<'_>; 2],
    kept: Option<[&KeptSamples; 2]>,
    min_block: u64,
    reserve: &dyn Fn(u64),
) -> Finding {
    // Positions are signed, and a few resolutions must not overflow them.
    let resolution = min_block.min(1 << 48) as i64;
    let anchors = Anchors::find(sides, kept, resolution, reserve);
    let anchored = |record: usize| {
        let all = anchors.within(&sides[1], record, 0..sides[1].record(record).len());
        let chains = path::best(sides, record, all, anchors.spacing, resolution);
        let mut chains = chain::link(chains, resolution);
        chains.retain(|chain| chain.is_supported(resolution));
        chains
    };
    let mut chains: Vec<_> = (0..sides[1].len()).into_par_iter().map(anchored).collect();
    twins::spread(sides, &mut chains, &anchors, resolution);
    let (chains, aligned): (Vec<_>, Vec<_>) = (chains.into_par_iter())
        .map(|mut chains| {
            let aligned = breakpoints::refine(&mut chains, resolution);
            let mut chains = chain::link(chains, resolution);
            chains.retain(|chain| chain.spans(resolution));
            (chains, aligned)
        })
        .unzip();
    let chains: Vec<Chain<'_>> = chains.into_iter().flatten().collect();

    let slices = cut::cut(sides, &chains, resolution, kept.is_none());
    let (blocks, copies) = merge::merge(sides, slices, resolution);
    let records = sides.each_ref().map(table_records);
    let mut table = BlockTable { min_block, records, blocks, copies, ..BlockTable::default() };
    table.unshared = [0, 1].map(|side| {
        let aligned = aligned.iter().flatten().map(|segments| segments[side]);
        unshared::list(&sides[side], &table, side, aligned, &anchors.matches[side])
    });
    Finding { table, reach: anchors.reach() }
}

/// Takes out the copies that the verifier would refuse, and gives them. A block goes with its last.
pub(crate) fn drop_unconfirmed(table: &mut BlockTable, sides: [&Sequences; 2]) -> Vec<BlockCopy> {
    let mut is_related = related_copies(sides, table).into_iter();
    let dropped = table.copies.extract_if(.., |_| is_related.next() == Some(false)).collect();
    let mut kept: Vec<_> = table.copies.iter().map(|copy| copy.block).collect();
    kept.sort_unstable();
    kept.dedup();
    table.blocks = kept.iter().map(|&block| table.blocks[block as usize - 1]).collect();
    for copy in &mut table.copies {
        copy.block = kept.partition_point(|&block| block <= copy.block) as u32;
    }
    dropped
}

/// Takes for circles the linear initial records that a target runs round, and gives their numbers.
pub(crate) fn close_circles(table: &mut BlockTable, initial: &Sequences) -> Vec<u64> {
    let (wrapped, mut closed) = (table.wrapped_records(), Vec::new());
    for record in table.records[0].iter_mut().filter(|record| !record.is_circle) {
        record.is_circle = wrapped.contains(&record.number);
        closed.extend(record.is_circle.then_some(record.number));
    }
    let initial = Assembly::new(initial, |id| table.record(0, id).is_some_and(|it| it.is_circle));
    for block in &mut table.blocks {
        block.bases = merge::end_bases(&initial, block.segment);
    }
    closed
}

fn table_records(side: &Assembly<'_>) -> Vec<TableRecord> {
    let records = side.records().non_empty().map(|(number, name, bases)| TableRecord {
        number,
        length: bases.len() as u64,
        is_circle: side.numbered(number).is_circle,
        name: name.to_owned(),
        digest: String::new(),
    });
    records.collect()
}
