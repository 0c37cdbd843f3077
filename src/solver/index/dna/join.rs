//! Finds the longest previous factor at each open position, up to the length of a key.
//!
//! Keys fall in *classes* by their first bases. The open keys of a class are sorted into a table,
//! and the initial set's keys are brought to it in bulk, so that it stays in the cache. Every offer
//! is a maximum, so neither the order nor the number of threads can change the result.

mod table;

use std::ops::Range;
use std::sync::atomic::AtomicU64;

use rayon::prelude::*;

use self::table::Table;
use super::found::Found;
use super::{Cover, split};

pub(super) const MOST_SLOTS: usize = u32::MAX as usize - 8;
const CLASS_BITS: u32 = 10;
const CLASSES: usize = 1 << CLASS_BITS;
/// The positions that are binned at once are never fewer than this.
const LEAST_CHUNK: usize = 1 << 19;

/// A key, with its slot or with its offset in a part of the initial set.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Key {
    bits: u64,
    place: u32,
}

/// The keys of some classes, by class.
struct Bins {
    first_class: usize,
    /// The last takes the keys of all other classes, which spares a branch.
    bins: Vec<Vec<Key>>,
}

impl Bins {
    fn new(classes: &Range<usize>, expected: usize) -> Self {
        let bins = (0..=classes.len()).map(|_| Vec::with_capacity(expected / CLASSES));
        Self { first_class: classes.start, bins: bins.collect() }
    }

    /// Adds the key of each position. The first has the place `place`, and the others follow.
    fn add(&mut self, cover: &Cover<'_>, positions: Range<usize>, place: usize) {
        let (bins, first_class) = (&mut self.bins[..], self.first_class);
        let others = bins.len() - 1;
        for start in positions.clone().step_by(4096) {
            let end = positions.end.min(start + 4096);
            let mut place = (place + (end - positions.start)) as u32;
            cover.coding.keys(&cover.text.codes, start..end, |bits| {
                place -= 1;
                let class = (bits >> (64 - CLASS_BITS)) as usize;
                bins[class.wrapping_sub(first_class).min(others)].push(Key { bits, place });
            });
            bins[others].clear();
        }
    }

    /// A run of one letter fills one bin, which need not stay that large.
    fn clear(&mut self, expected: usize) {
        for bin in &mut self.bins {
            bin.clear();
            bin.shrink_to(4096 + 16 * expected / CLASSES);
        }
    }
}

/// A round holds the tables of some classes, and reads the whole initial set.
pub(super) fn rounds(cover: &Cover<'_>) -> usize {
    let at_once = (cover.text.codes.len() - cover.text.origin()) / 128 + (1 << 23);
    cover.open_positions().div_ceil(at_once).next_power_of_two().min(8)
}

/// What each slot has found, with lengths in bases' worth of bits.
pub(super) fn join(cover: &Cover<'_>, rounds: usize) -> Vec<Found> {
    let slots = 0..cover.open_positions();
    let found: Vec<_> = slots.into_par_iter().map(|_| AtomicU64::new(0)).collect();
    for round in 0..rounds {
        let classes = round * CLASSES / rounds..(round + 1) * CLASSES / rounds;
        let mut tables = tables(cover, &classes);
        scan(cover, &classes, &mut tables);
        tables.into_par_iter().for_each(|table| table.finish(&found));
    }
    found.into_iter().map(|slot| Found(slot.into_inner())).collect()
}

fn tables(cover: &Cover<'_>, classes: &Range<usize>) -> Vec<Table> {
    let gather = |slots: Range<usize>| {
        let mut bins = Bins::new(classes, slots.len());
        let first = cover.open.partition_point(|run| run.slot <= slots.start).saturating_sub(1);
        for run in cover.open[first..].iter().take_while(|run| run.slot < slots.end) {
            let skipped = slots.start.saturating_sub(run.slot);
            let end = run.end.min(run.start + (slots.end - run.slot));
            bins.add(cover, run.start + skipped..end, run.slot + skipped);
        }
        bins.bins.into_iter()
    };
    let parts = split(0..cover.open_positions(), rayon::current_num_threads());
    let mut parts: Vec<_> = parts.map(gather).collect();
    let by_class = classes.clone().map(|_| parts.iter_mut().flat_map(Iterator::next).collect());
    by_class.collect::<Vec<_>>().into_par_iter().map(Table::new).collect()
}

fn scan(cover: &Cover<'_>, classes: &Range<usize>, tables: &mut [Table]) {
    let (origin, end) = (cover.text.origin(), cover.text.first_target());
    // About a key for each two entries, so that a table is worth bringing into the cache.
    let chunk = (cover.open_positions() / 2).max(LEAST_CHUNK).min(end - origin);
    let threads = rayon::current_num_threads();
    let mut binned: Vec<_> =
        (0..threads).map(|_| (0, Bins::new(classes, chunk / threads))).collect();
    for start in (origin..end).step_by(chunk) {
        let parts = split(start..end.min(start + chunk), threads);
        binned.par_iter_mut().zip(parts).for_each(|((start, bins), positions)| {
            *start = positions.start;
            bins.clear(positions.len());
            bins.add(cover, positions, 0);
        });
        tables.par_iter_mut().enumerate().for_each(|(class, table)| {
            table.warm();
            binned.iter().for_each(|(start, bins)| table.offer(&bins.bins[class], *start));
        });
    }
}
