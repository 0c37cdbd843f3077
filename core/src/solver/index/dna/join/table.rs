//! The open keys of one class, sorted.
//!
//! A key of the initial set is shown to the two entries between which it falls. In the end, what
//! each entry has found is passed on for as far as the keys agree.

use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering};

use super::bins::{CLASS_BITS, Key};
use crate::solver::coordinates::Position;
use crate::solver::index::dna::found::Found;

/// In bases.
const CLASS_LENGTH: usize = CLASS_BITS as usize / 2;
/// The keys whose cache misses overlap.
const BATCH: usize = 256;
/// The entries that are compared with each key at once. A search is needed only past them.
const PROBES: usize = 3;

#[derive(Clone, Copy, Default)]
struct KeyEntry {
    key: u64,
    best: Found,
}

impl KeyEntry {
    fn improve(&mut self, source: Found, length: usize) {
        self.best = self.best.max(source.with_length(length));
    }
}

/// In bases.
fn shared(a: u64, b: u64) -> usize {
    (a ^ b).leading_zeros() as usize / 2
}

pub(super) struct KeyTable {
    /// In order of key and slot, between a least and a greatest key that have no slot.
    entries: Vec<KeyEntry>,
    slots: Vec<u32>,
    /// The first entry of each bucket, which is the bits of a key that follow its class.
    directory: Vec<u32>,
    shift: u32,
}

impl KeyTable {
    pub(super) fn new<'a>(bins: impl Iterator<Item = &'a [Key]> + Clone) -> Self {
        let count: usize = bins.clone().map(<[Key]>::len).sum();
        let buckets = count.max(2).next_power_of_two();
        let mut table = Self {
            entries: vec![KeyEntry::default(); 1 + count + PROBES],
            slots: Vec::new(),
            directory: vec![0; buckets + 1],
            shift: 64 - buckets.ilog2(),
        };
        table.entries[count + 1..].iter_mut().for_each(|entry| entry.key = u64::MAX);
        for key in bins.clone().flatten() {
            let bucket = table.bucket(key.bits);
            table.directory[bucket] += 1;
        }
        let mut end = 1;
        for count in &mut table.directory {
            end += *count;
            *count = end;
        }
        // Until they are sorted, entries hold their slots in place of a source.
        for key in bins.clone().flatten() {
            let bucket = table.bucket(key.bits);
            table.directory[bucket] -= 1;
            let entry = KeyEntry { key: key.bits, best: Found(key.place.into()) };
            table.entries[table.directory[bucket] as usize] = entry;
        }
        let (entries, shift) = (&mut table.entries[1..=count], table.shift - CLASS_BITS);
        for bucket in entries.chunk_by_mut(|a, b| (a.key ^ b.key) >> shift == 0) {
            bucket.sort_unstable_by_key(|it| u128::from(it.key) << 64 | u128::from(it.best.0));
        }
        table.slots = entries.iter_mut().map(|it| std::mem::take(&mut it.best).0 as u32).collect();
        table
    }

    fn bucket(&self, key: u64) -> usize {
        (key << CLASS_BITS >> self.shift) as usize
    }

    /// Reads the table in order, which fills the cache far sooner than the searches would,
    /// unless those are for only a few `keys`.
    pub(super) fn warm(&self, keys: usize) {
        if 16 * keys < self.slots.len() {
            return;
        }
        black_box(self.directory.iter().step_by(16).fold(0, |all, rank| all ^ rank));
        black_box(self.entries.iter().step_by(4).fold(0, |all, entry| all ^ entry.key));
    }

    /// Shows keys of the initial set, whose places count from `start`, to their two neighbours.
    pub(super) fn meet(&mut self, keys: &[Key], start: Position) {
        let (mut ranks, mut crowded) = ([0; BATCH], [0; BATCH]);
        // In a loop for each stage, few loads wait for one another and few branches are missed.
        for batch in keys.chunks(BATCH) {
            let ranks = &mut ranks[..batch.len()];
            for (rank, key) in ranks.iter_mut().zip(batch) {
                *rank = self.directory[self.bucket(key.bits)] as usize;
            }
            for &n in self.probe(batch, ranks, &mut crowded) {
                ranks[n] = self.search(batch[n].bits, ranks[n]);
            }
            for (&Key { bits, place }, &rank) in batch.iter().zip(&*ranks) {
                let source = Found::in_initial(start + place as usize);
                for entry in &mut self.entries[rank - 1..=rank] {
                    entry.improve(source, shared(entry.key, bits));
                }
            }
        }
    }

    /// Moves each rank past those of the next few entries that are below its key. Returns the
    /// indices of the keys that passed them all, and so may have further to go.
    fn probe<'a>(
        &self,
        batch: &[Key],
        ranks: &mut [usize],
        crowded: &'a mut [usize; BATCH],
    ) -> &'a [usize] {
        for (n, (rank, &Key { bits, .. })) in ranks.iter_mut().zip(batch).enumerate() {
            let next = &self.entries[*rank..*rank + PROBES];
            let below = next.iter().filter(|entry| entry.key < bits).count();
            *rank += below;
            crowded[n] = usize::from(below == PROBES);
        }
        // Turns the flags into a list in place, with no branch.
        let mut count = 0;
        for n in 0..batch.len() {
            let flag = crowded[n];
            crowded[count] = n;
            count += flag;
        }
        &crowded[..count]
    }

    /// The rank of the first entry that is not below `key`, which is `least` or more.
    fn search(&self, key: u64, least: usize) -> usize {
        let rest = &self.entries[least..self.directory[self.bucket(key) + 1] as usize];
        least + rest.partition_point(|entry| entry.key < key)
    }

    fn pass_on(&mut self) {
        let entries = &mut self.entries[1..=self.slots.len()];
        let pass_on = |from: KeyEntry, to: &mut KeyEntry| {
            to.improve(from.best, from.best.length().min(shared(from.key, to.key)));
        };
        (1..entries.len()).for_each(|n| pass_on(entries[n - 1], &mut entries[n]));
        (1..entries.len()).rev().for_each(|n| pass_on(entries[n], &mut entries[n - 1]));
    }

    /// In order, each key that may yet find a longer match, and the bases that this would have.
    pub(super) fn wanted_starts(&mut self) -> impl Iterator<Item = (u64, usize)> {
        self.pass_on();
        let entries = self.entries[1..=self.slots.len()].iter();
        entries.filter(|it| !it.best.is_full()).map(|it| (it.key, it.best.length() + 1))
    }

    /// Stores what each slot has found.
    pub(super) fn finish(mut self, found: &[AtomicU64]) {
        self.pass_on();
        let (entries, slots) = (&mut self.entries[1..=self.slots.len()], &self.slots);

        // Of the earlier open positions, the nearest in sorted order on either side shares most.
        let mut rising: Vec<u32> = Vec::new();
        for (rank, &slot) in slots.iter().enumerate() {
            while let Some(other) = rising.last().map(|&other| other as usize) {
                let length = shared(entries[other].key, entries[rank].key);
                if slots[other] < slot {
                    entries[rank].improve(Found::in_slot(slots[other]), length);
                    break;
                }
                entries[other].improve(Found::in_slot(slot), length);
                rising.pop();
            }
            rising.push(rank as u32);
        }

        // The first key of a class may agree with one of another, but for less than the class's length.
        let unknown = Found::default().with_length(CLASS_LENGTH - 1);
        for (entry, &slot) in entries.iter().zip(slots) {
            found[slot as usize].store(entry.best.max(unknown).0, Ordering::Relaxed);
        }
    }
}
