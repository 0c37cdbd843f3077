//! Finds the longest previous factor at each open position, up to the length of a key.
//!
//! Keys fall in *classes* by their first bases. The open keys of a class are sorted into a table,
//! and the initial set's keys are brought to it in bulk, so that it stays in the cache. Each entry
//! keeps a maximum, so neither the order nor the number of threads can change the result.

mod bins;
mod screen;
mod table;

use std::ops::Range;
use std::sync::atomic::AtomicU64;

use rayon::prelude::*;

use self::bins::{Bins, CLASSES};
use self::screen::{Screen, Sifted};
use self::table::KeyTable;
use super::cover::Cover;
use super::found::Found;
use super::parts::{split, split_span};
use crate::solver::coordinates::{Position, Span};

/// The positions that are sifted at a time, and about the most keys that are binned at a time.
const SIFTED: usize = 1 << 11;
const BINNED: usize = 1 << 16;
/// How much more of the initial set is read before the screen is made again.
const GROWTH: usize = 3;

/// A round holds the tables of some classes, and reads the whole initial set. Where that is short,
/// reading it again takes less time than fresh memory does.
pub(super) fn rounds(cover: &Cover<'_>) -> usize {
    let size = cover.text.end() - cover.text.origin();
    let at_once = (size / 16).min(size / 256 + (1 << 23)) + (1 << 19);
    cover.open_positions().div_ceil(at_once).next_power_of_two().min(8)
}

/// What each slot has found, with lengths in bases' worth of bits.
pub(super) fn join(cover: &Cover<'_>, rounds: usize) -> Vec<Found> {
    let mut found = Vec::new();
    for round in 0..rounds {
        let classes = round * CLASSES / rounds..(round + 1) * CLASSES / rounds;
        // In halves, since the binned keys take half as much memory again as their tables.
        let middle = classes.start.midpoint(classes.end);
        let mut tables = make_tables(cover, &(classes.start..middle));
        tables.extend(make_tables(cover, &(middle..classes.end)));
        scan(cover, &classes, &mut tables);
        // Only now, so that it takes the place of the bins.
        let slots = (found.len()..cover.open_positions()).into_par_iter();
        found.par_extend(slots.map(|_| AtomicU64::new(0)));
        tables.into_par_iter().for_each(|table| table.finish(&found));
    }
    found.into_iter().map(|slot| Found(slot.into_inner())).collect()
}

fn make_tables(cover: &Cover<'_>, classes: &Range<usize>) -> Vec<KeyTable> {
    let screen = Screen::of_classes(classes);
    let gather = |keys: &mut Sifted, slots: Range<usize>| {
        let first = cover.open.partition_point(|run| run.slot <= slots.start).saturating_sub(1);
        for run in cover.open[first..].iter().take_while(|run| run.slot < slots.end) {
            let skipped = slots.start.saturating_sub(run.slot);
            let end = run.span.end.min(run.span.start + (slots.end - run.slot));
            for span in (run.span.start + skipped).to(end).chunks(SIFTED) {
                screen.sift(&cover.coding, span, run.slot + (span.start - run.span.start), keys);
            }
        }
        let mut bins = Bins::new();
        bins.fill(keys.take());
        bins
    };
    let open = cover.open_positions();
    let parts = split(open, open.div_ceil(BINNED * CLASSES / classes.len()));
    let parts: Vec<_> = parts.map_init(Sifted::default, gather).collect();
    let table = |class: usize| KeyTable::new(parts.iter().map(|bins| bins.of(class)));
    classes.clone().into_par_iter().map(table).collect()
}

/// The more of the initial set has been read, the fewer of its keys are of use. So it is read in
/// stretches that grow, each through a new screen. The input alone decides where they end.
fn scan(cover: &Cover<'_>, classes: &Range<usize>, tables: &mut [KeyTable]) {
    let (initial, open) =
        (cover.text.origin().to(cover.text.targets_start()), cover.open_positions());
    // About a key for each two entries, so that a table is worth bringing into the cache.
    let lanes = (open * classes.len() / CLASSES / 2 / BINNED).max(2 * rayon::current_num_threads());
    let mut lanes: Vec<_> = (0..lanes).map(|_| Lane::new()).collect();
    let (mut done, mut wanted) = (0, open.max(SIFTED));
    while done < initial.len() {
        let screen = match done {
            0 => Screen::of_classes(classes),
            _ => Screen::of_tables(classes, tables, open),
        };
        // A new screen does not pay for a short rest.
        let end = if wanted + wanted / 2 > initial.len() { initial.len() } else { wanted };
        let parts = split_span((initial.start + done).to(initial.start + end), lanes.len());
        lanes.par_iter_mut().zip(parts).for_each(|(lane, part)| lane.rest = part);
        while lanes.iter().any(|lane| !lane.rest.is_empty()) {
            let advance = |keys: &mut _, lane: &mut Lane| lane.advance(cover, &screen, keys);
            lanes.par_iter_mut().for_each_init(Sifted::default, advance);
            tables.par_iter_mut().zip(classes.clone()).for_each(|(table, class)| {
                table.warm(lanes.iter().map(|lane| lane.bins.of(class).len()).sum());
                lanes.iter().for_each(|lane| table.meet(lane.bins.of(class), lane.start));
            });
        }
        (done, wanted) = (end, GROWTH * end);
    }
}

/// A part of the initial set that one thread reads at a time.
struct Lane {
    /// The keys that it read last, whose places count from `start`.
    bins: Bins,
    start: Position,
    rest: Span,
}

impl Lane {
    fn new() -> Self {
        Self {
            bins: Bins::new(),
            start: Position::FIRST,
            rest: Position::FIRST.to(Position::FIRST),
        }
    }

    fn advance(&mut self, cover: &Cover<'_>, screen: &Screen, keys: &mut Sifted) {
        self.start = self.rest.start;
        for span in self.rest.chunks(SIFTED).take(u32::MAX as usize / SIFTED) {
            screen.sift(&cover.coding, span, span.start - self.start, keys);
            self.rest.start = span.end;
            if keys.len() >= BINNED {
                break;
            }
        }
        self.bins.fill(keys.take());
    }
}
