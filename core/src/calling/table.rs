//! The block table that the runs of one haplotype make, or of all.

use super::joints::Run;
use crate::blocks::segments::SHORTEST_BLOCK;
use crate::blocks::{Assembly, Cover, Holding, blocks_of, drop_unconfirmed};
use crate::script::BlockTable;
use crate::synteny::{GenomeId, INITIAL, Region, TARGET};

pub(super) struct Table {
    /// It has no records.
    pub(super) blocks: BlockTable,
    /// What its copies were merged from, in the order of the target.
    held: Vec<Holding>,
}

impl Table {
    /// `repeats` are those of the initial genome that several runs end in, and that are no blocks.
    pub(super) fn of_haplotype(
        sides: &[Assembly<'_>; 2],
        runs: &[Run<'_>],
        repeats: &Cover,
        resolution: u64,
    ) -> Self {
        let is_wanted =
            |it: Holding| !it.is_doubtful && 2 * repeats.holds(it.block) < it.block.length;
        Self::new(sides, runs.iter(), &is_wanted, resolution)
    }

    /// It has the copies of each haplotype's own table, cut where any of them ends. A piece that this leaves too short is lost.
    pub(super) fn of_all(
        whole: &[Assembly<'_>; 2],
        haplotypes: &[(&[Run<'_>], &Self)],
        resolution: u64,
    ) -> BlockTable {
        if let [(_, only)] = haplotypes {
            return only.blocks.clone();
        }
        let is_wanted = |it: Holding| haplotypes.iter().any(|(_, own)| has(&own.held, whole, it));
        Self::new(whole, haplotypes.iter().flat_map(|it| it.0), &is_wanted, resolution).blocks
    }

    /// A script may be checked without its alignments, by samples. So what those do not confirm is no block: a
    /// telomeric repeat, or a stretch that is mostly an indel.
    fn new<'r, 'a: 'r>(
        sides: &[Assembly<'_>; 2],
        runs: impl Iterator<Item = &'r Run<'a>>,
        is_wanted: &dyn Fn(Holding) -> bool,
        resolution: u64,
    ) -> Self {
        let chains = Vec::from_iter(runs.map(|run| (&run.chain, run.tally.identity())));
        let (blocks, copies, mut held) =
            blocks_of(sides, &chains, [SHORTEST_BLOCK, resolution / 2], is_wanted);
        let (min_block, shortest_block) = (resolution.max(SHORTEST_BLOCK), Some(SHORTEST_BLOCK));
        let mut table =
            BlockTable { min_block, shortest_block, blocks, copies, ..BlockTable::default() };
        drop_unconfirmed(&mut table, sides.each_ref().map(Assembly::records));
        let kept =
            table.copies.iter().map(|it| Holding::of(table.blocks[it.block.index()].region, it));
        let kept = Vec::from_iter(kept);
        held.retain(|&it| has(&kept, sides, it));
        held.sort_unstable_by_key(|it| it.copy);
        Self { blocks: table, held }
    }
}

/// Whether one of `all`, which are in the order of the target, has the middle of a `part` on both sides.
fn has(all: &[Holding], sides: &[Assembly<'_>; 2], part: Holding) -> bool {
    let middle = |side: GenomeId, region: Region| {
        let whole = sides[side].numbered(region.record).len() as u64;
        ((region.start + region.length / 2) % whole, whole)
    };
    let holds = |side: GenomeId, outer: Region, inner: Region| {
        let (at, whole) = middle(side, inner);
        outer.record == inner.record && (at + whole - outer.start) % whole < outer.length
    };
    // A circle's last copy may run on into its start.
    [middle(TARGET, part.copy).0, u64::MAX].into_iter().any(|at| {
        let before =
            all.partition_point(|it| (it.copy.record, it.copy.start) <= (part.copy.record, at));
        all[..before].last().is_some_and(|it| {
            it.is_reverse == part.is_reverse
                && holds(TARGET, it.copy, part.copy)
                && holds(INITIAL, it.block, part.block)
        })
    })
}
