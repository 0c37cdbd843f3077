//! One genome of a history, spelled in the blocks of all.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cuts::{Cut, Scale};
use super::mapping::{Mapping, Piece};
use crate::blocks::Cover;
use crate::synteny::Direction::{self, Left, Right};
use crate::synteny::{Beyond, BlockEnd, BlockId, Filter, Genome, Occurrence, Order, Region};

pub(crate) struct Member {
    /// A block may have several occurrences, each of another part of it, as where a contig ends.
    pub(crate) genome: Genome,
    /// As its file has it, but with the contigs joined that share a block.
    pub(crate) order: Order,
    /// The ends whose neighbour in that order is not trusted.
    pub(super) untrusted: FxHashMap<BlockEnd, Filter>,
    /// By the index of an end, that of the occurrence which has it.
    holders: Vec<u32>,
    /// For each piece of its mapping, the blocks that this holds.
    pub(super) held: Vec<Vec<Range<usize>>>,
}

/// Each block that a piece holds within its `claim`, and where.
fn parts(
    piece: &Piece,
    claim: &Range<u64>,
    blocks: &[Region],
    scale: Scale,
) -> Vec<(usize, Region)> {
    let first =
        blocks.partition_point(|it| (it.record, it.end()) <= (piece.hub.record, claim.start));
    let near = (first..)
        .zip(&blocks[first..])
        .take_while(|(_, it)| (it.record, it.start) < (piece.hub.record, claim.end));
    let part = |(index, block): (usize, &Region)| {
        let (own, held) = piece.lift(block.start.max(claim.start)..block.end().min(claim.end))?;
        (held >= scale.shortest.min(block.length / 2) && own.length > 0).then_some((index, own))
    };
    near.filter(|_| !claim.is_empty()).filter_map(part).collect()
}

/// Gives the members, and the blocks that two or more have. The hub's pieces must be its records.
pub(super) fn spell(
    mappings: &[Mapping],
    hub: usize,
    cut: Cut,
    scale: Scale,
) -> (Vec<Member>, Vec<Region>) {
    let Cut { blocks, claims } = cut;
    let pieces = |member: usize| mappings[member].pieces.iter().zip(&claims[member]);
    // Between two markers the hub has nothing that could be matched.
    let own = Vec::from_iter(
        pieces(hub).flat_map(|(piece, claim)| parts(piece, claim, &blocks, scale)).map(|it| it.1),
    );
    let mut is_shared = vec![false; own.len()];
    for (piece, claim) in (0..mappings.len()).filter(|&it| it != hub).flat_map(pieces) {
        parts(piece, claim, &own, scale).into_iter().for_each(|it| is_shared[it.0] = true);
    }
    let blocks = Vec::from_iter(own.into_iter().zip(is_shared).filter(|it| it.1).map(|it| it.0));
    let member =
        |(mapping, claims): (&Mapping, &Vec<_>)| Member::new(mapping, claims, &blocks, scale);
    (mappings.par_iter().zip(&claims).map(member).collect(), blocks)
}

impl Member {
    fn new(mapping: &Mapping, claims: &[Range<u64>], blocks: &[Region], scale: Scale) -> Self {
        let (mut occurrences, mut held) = (Vec::new(), Vec::new());
        for (piece, claim) in mapping.pieces.iter().zip(claims) {
            let own = parts(piece, claim, blocks, scale);
            held.push(
                own.chunk_by(|a, b| a.0 + 1 == b.0).map(|it| it[0].0..it[0].0 + it.len()).collect(),
            );
            occurrences.extend(own.into_iter().map(|(block, region)| {
                Occurrence::new(BlockId::at(block), region, piece.is_reverse, 0)
            }));
        }
        // So far they are in the order of the hub, in which the first of a block has its left end, and the last its right.
        let mut sorted = Vec::from_iter(0..occurrences.len());
        sorted.sort_unstable_by_key(|&it| occurrences[it].region);
        let (mut holders, mut merged) =
            (vec![u32::MAX; 2 * blocks.len()], Vec::<Occurrence>::new());
        for row in sorted.chunk_by(|&a, &b| goes_on(&occurrences, a, b)) {
            let [first, last] = [row[0], row[row.len() - 1]].map(|it| occurrences[it]);
            for (side, rank) in [(Left, row[0]), (Right, row[row.len() - 1])] {
                let end = first.end(side);
                let outer = if end.faces() == Right { Some(rank + 1) } else { rank.checked_sub(1) };
                if outer.and_then(|it| occurrences.get(it)).is_none_or(|it| it.block != first.block)
                {
                    holders[end.index()] = merged.len() as u32;
                }
            }
            merged.push(Occurrence {
                region: Region::of(first.region.record, first.region.start..last.region.end()),
                ..first
            });
        }
        merged.shrink_to_fit();

        let mut genome = Genome::new(mapping.records.clone(), merged, mapping.is_draft);
        genome.name.clone_from(&mapping.name);
        let mut member = Self {
            genome,
            order: Order::empty(blocks.len()),
            untrusted: FxHashMap::default(),
            holders,
            held,
        };
        member.join_ends(mapping);
        member
    }

    fn join_ends(&mut self, mapping: &Mapping) {
        let covers = [Filter::Assembly, Filter::Gap].map(|filter| {
            (
                filter,
                Cover::from_iter(
                    mapping.untrusted.iter().filter(|it| it.1 == filter).map(|it| it.0),
                ),
            )
        });
        for end in BlockEnd::all(self.order.blocks()) {
            let Some((index, side)) = self.place(end) else { continue };
            let beyond =
                match self.genome.neighbour(index, side).zip(self.genome.facing(index, side)) {
                    Some((next, facing)) if self.holders[facing.index()] as usize == next => {
                        Beyond::End(facing)
                    }
                    None if !mapping.is_draft => Beyond::Telomere,
                    _ => Beyond::Unknown,
                };
            self.order.join(end, beyond);
            let gap = self.genome.gap(index, side);
            let whole = self.genome[gap.record].length;
            let between = match (beyond, side) {
                (Beyond::End(_), _) => gap.start..gap.end(),
                (_, Left) => 0..0,
                (_, Right) => whole..whole,
            };
            // It may run over the end of a circle.
            let parts = [
                between.start.saturating_sub(1)..between.end + 1,
                0..between.end.saturating_sub(whole),
            ];
            let meets = |cover: &Cover| {
                parts.iter().any(|it| cover.holds(Region::of(gap.record, it.clone())) > 0)
            };
            self.untrusted.extend(covers.iter().find(|it| meets(&it.1)).map(|it| (end, it.0)));
        }
    }

    /// The occurrence that has an end, and on which side.
    pub(super) fn place(&self, end: BlockEnd) -> Option<(usize, Direction)> {
        let index = self.holders[end.index()] as usize;
        let occurrence = self.genome.occurrences().get(index)?;
        Some((index, if occurrence.end(Right) == end { Right } else { Left }))
    }

    /// Its order without the joins that are not trusted.
    pub(super) fn trusted(&self) -> Order {
        let mut order = self.order.clone();
        for &end in self.untrusted.keys() {
            let ends = [Some(end), self.order.beyond(end).end()];
            ends.into_iter().flatten().for_each(|end| order.join(end, Beyond::Unknown));
        }
        order
    }
}

/// Whether the second of two occurrences, which are neighbours in their genome, is the next part of the first's block.
fn goes_on(along_the_hub: &[Occurrence], a: usize, b: usize) -> bool {
    let [first, second] = [a, b].map(|it| along_the_hub[it]);
    let is_next = if first.is_reverse { a == b + 1 } else { b == a + 1 };
    is_next
        && (first.block, first.region.record, first.is_reverse)
            == (second.block, second.region.record, second.is_reverse)
}
