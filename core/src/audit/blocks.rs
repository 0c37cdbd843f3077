//! Whether the script's blocks are those of the alignments.
//!
//! A block ends on the safe side of a breakpoint, and an alignment at the likeliest place. So the two are not equal,
//! but each copy must be the image of its block, and no alignment may lack a block.

use std::ops::Range;

use super::events::Listed;
use super::genomes::Genomes;
use super::paf::Row;
use super::spans::{Index, Spans, common};
use crate::script::BlockTable;
use crate::synteny::{Filter, GenomeId, INITIAL, Occurrence, Region, SIDES, TARGET};

/// How far the ends of a copy may be from where the alignment puts them, as in a tandem repeat.
const SLACK: u64 = 100;
/// A gap may move this far along a repeat.
const NEAR: u64 = 5000;
/// A block may hide a tandem copy that is shorter, and no event lists that.
const SHORTEST_COPY: u64 = 500;
/// With several haplotypes, the ends of the others' blocks may cut a shorter stretch into no block at all.
const SHORTEST_WITH_BLOCK: u64 = 2000;

pub(super) fn check(
    genomes: &Genomes<'_>,
    table: &BlockTable,
    rows: &[Row],
    events: &[Listed],
) -> Result<(), String> {
    // The script starts from the first haplotype of the reference.
    let rows = Vec::from_iter(
        rows.iter().filter(|it| genomes.haplotype(INITIAL, it.regions[INITIAL].record) == 0),
    );
    let by_place =
        Index::new(rows.iter().enumerate().map(|(index, row)| (row.regions[TARGET], index)));
    let apart =
        events.iter().filter(|it| it.filter != Filter::Pass).filter_map(|it| it.stretches[INITIAL]);
    let (apart, mut has_block) = (Spans::from_iter(apart), vec![false; rows.len()]);
    let least = if genomes.ploidy[TARGET] > 1 { SHORTEST_WITH_BLOCK } else { 0 };
    for copy in &table.copies {
        let block = table.blocks[copy.block.index()].region;
        let near = genomes.parts(TARGET, copy.region).flat_map(|part| {
            by_place.near(part, 0).filter(move |it| common(it.0, part).length > 0)
        });
        let mut own = Vec::new();
        for (_, index) in near {
            let fit = Fit::new(genomes, rows[index], block, copy);
            has_block[index] |= fit.is_along;
            own.push((rows[index], fit));
        }
        check_copy(&own, copy, &apart, least).map_err(|why| {
            let [from, at] =
                [(INITIAL, block), (TARGET, copy.region)].map(|(side, it)| genomes.place(side, it));
            format!("the script has {at} for a copy of {}, which is {from}; but {why}", copy.block)
        })?;
    }
    match rows.iter().zip(has_block).find(|(row, has)| !has && row.regions[TARGET].length >= least)
    {
        Some((row, _)) => Err(format!("the script has no block for {}", row.name())),
        None => Ok(()),
    }
}

/// The pairs of letters that an alignment lines up.
struct Fit {
    /// Those in the block, and those in its copy.
    within: [u64; 2],
    /// Those in both, on the copy's strand.
    both: u64,
    /// Whether the alignment has some of the block, on that strand.
    is_along: bool,
    /// The bases in its gaps near the copy's ends. In a repeat, a block may take such a gap to lie on its other side.
    leeway: u64,
}

impl Fit {
    fn new(genomes: &Genomes<'_>, row: &Row, block: Region, copy: &Occurrence) -> Self {
        // The parts of a region that the alignment has, as offsets along it.
        let offsets = |side: GenomeId, region: Region| {
            let whole = row.regions[side];
            let parts =
                genomes.parts(side, region).map(|it| common(it, whole)).filter(|it| it.length > 0);
            Vec::from_iter(parts.map(|part| match side == TARGET && row.is_reverse {
                true => whole.end() - part.end()..whole.end() - part.start,
                false => part.start - whole.start..part.end() - whole.start,
            }))
        };
        let parts = [offsets(INITIAL, block), offsets(TARGET, copy.region)];
        let near_ends =
            parts[TARGET].iter().flat_map(|part| [part.start, part.end]).flat_map(|end| {
                let first = row.gaps.partition_point(|it| it.ends()[TARGET] + NEAR < end);
                row.gaps[first..].iter().take_while(move |it| it.offsets[TARGET] <= end + NEAR)
            });
        let leeway = near_ends
            .map(|it| it.lengths[0].max(it.lengths[1]))
            .filter(|&it| 5 * it >= SLACK)
            .sum();
        let is_along = row.is_reverse == copy.is_reverse && !parts[INITIAL].is_empty();
        let mut fit = Self { within: [0; 2], both: 0, is_along, leeway };
        for side in SIDES {
            for part in &parts[side] {
                let first = row.gaps.partition_point(|it| it.offsets[side] <= part.start);
                let stretches = (first..=row.gaps.len()).map(|index| row.before_gap(index));
                for stretch in stretches.take_while(|it| it.offsets[side] < part.end) {
                    let clip = |side: GenomeId, part: &Range<u64>| {
                        [part.start, part.end].map(|it| {
                            it.saturating_sub(stretch.offsets[side]).min(stretch.lengths[0])
                        })
                    };
                    let [start, end] = clip(side, part);
                    fit.within[side] += end - start;
                    if side == TARGET && is_along {
                        let in_block = parts[INITIAL].iter().map(|it| clip(INITIAL, it));
                        fit.both += in_block
                            .map(|[from, to]| end.min(to).saturating_sub(start.max(from)))
                            .sum::<u64>();
                    }
                }
            }
        }
        fit
    }
}

/// `rows` are those that meet the copy, in its order. One that is shorter than `least` needs no block.
fn check_copy(
    rows: &[(&Row, Fit)],
    copy: &Occurrence,
    apart: &Spans,
    least: u64,
) -> Result<(), String> {
    let is_stray = |row: &Row, fit: &Fit| {
        !fit.is_along && fit.within[TARGET] > SLACK && row.regions[TARGET].length >= least
    };
    if let Some((row, _)) = rows.iter().find(|(row, fit)| is_stray(row, fit)) {
        return Err(format!("{} has a part of it from elsewhere", row.name()));
    }
    let own = Vec::from_iter(rows.iter().filter(|it| it.1.is_along));
    let both: u64 = own.iter().map(|it| it.1.both).sum();
    let strays = SIDES.map(|side| own.iter().map(|it| it.1.within[side]).sum::<u64>() - both);
    let leeway: u64 = own.iter().map(|it| it.1.leeway).sum();
    if both + leeway == 0 || strays.iter().any(|&it| it > both / 2 + SLACK + leeway) {
        return Err("the alignments do not line the two up".into());
    }
    for [left, right] in own.array_windows().map(|pair| pair.map(|it| it.0)) {
        let [first, second] = if copy.is_reverse { [right, left] } else { [left, right] }
            .map(|it| it.regions[INITIAL]);
        let twice = common(first, second);
        if left.line != right.line
            && (second.end() <= first.start || apart.lacks(twice) >= SHORTEST_COPY)
        {
            return Err(format!("{} goes back over the one before it", right.name()));
        }
    }
    Ok(())
}
