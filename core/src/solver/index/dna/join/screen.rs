//! Tells by its first bits whether a key of the initial set can still be of use.
//!
//! An open key that has a match of n bases gains only from a key that starts with its first n + 1.

use std::ops::Range;

use rayon::prelude::*;

use super::bins::{CLASS_BITS, Key};
use super::table::KeyTable;
use crate::solver::coordinates::Span;
use crate::solver::index::dna::coding::Coding;
use crate::vector::widest;

/// A class has a word of flags at least.
const FEWEST_BITS: u32 = CLASS_BITS + 6;
/// This many flags fit a core's own cache.
const CHEAP_FLAGS: usize = 1 << 22;

pub(super) struct Screen {
    /// A flag for each start of a key of some classes. The last word is for all other classes.
    flags: Vec<u64>,
    /// The bits of a key that choose its flag.
    bits: u32,
    first_word: usize,
    /// The top bits that the keys of all its classes have, and how many those are.
    prefix: (u64, u32),
}

impl Screen {
    /// Passes every key of these classes.
    pub(super) fn of_classes(classes: &Range<usize>) -> Self {
        Self::new(classes, FEWEST_BITS, u64::MAX)
    }

    fn new(classes: &Range<usize>, bits: u32, word: u64) -> Self {
        let words = 1 << (bits - FEWEST_BITS);
        let mut flags = vec![word; classes.len() * words + 1];
        flags[classes.len() * words] = 0;
        let [first, last] =
            [classes.start, classes.end - 1].map(|it| (it as u64) << (64 - CLASS_BITS));
        let prefix = (first, (first ^ last).leading_zeros().min(CLASS_BITS));
        Self { flags, bits, first_word: classes.start * words, prefix }
    }

    /// Passes every key that would lengthen a match in `tables`, which are those of `classes`. All
    /// classes together have `open` keys.
    pub(super) fn of_tables(classes: &Range<usize>, tables: &mut [KeyTable], open: usize) -> Self {
        let flags = (8 * open).max((128 * open).min(CHEAP_FLAGS));
        let bits = flags.next_power_of_two().ilog2().max(FEWEST_BITS);
        let mut screen = Self::new(classes, bits, 0);
        let by_class = screen.flags.par_chunks_exact_mut(1 << (bits - FEWEST_BITS));
        by_class.zip(tables).for_each(|(flags, table)| {
            let mut last = 0..0;
            for (key, bases) in table.wanted_starts() {
                let free = bits - (2 * bases as u32).clamp(CLASS_BITS, bits);
                let start =
                    (key << CLASS_BITS >> (64 + CLASS_BITS - bits)) as usize >> free << free;
                let range = start..start + (1 << free);
                if free < 6 {
                    flags[start / 64] |= !(u64::MAX << range.len()) << (start % 64);
                } else if range != last {
                    // Many neighbours may want it, and setting it once keeps this linear.
                    flags[start / 64..range.end / 64].fill(u64::MAX);
                    last = range;
                }
            }
        });
        screen
    }

    /// Adds the keys of a short span that pass. Its first has the place `place`, and the others follow.
    pub(super) fn sift(&self, coding: &Coding<'_>, span: Span, place: usize, keys: &mut Sifted) {
        if keys.room.len() < keys.count + span.len() {
            keys.room.resize(keys.count + span.len(), Key::default());
        }
        let (flags, shift, first_word) = (&self.flags[..], 64 - self.bits, self.first_word);
        let (room, first) = (&mut keys.room[..], keys.count);
        keys.count = widest(
            #[inline(always)]
            || {
                let mut count = first;
                coding.keys(
                    span,
                    self.prefix,
                    #[inline(always)]
                    |bits, offset| {
                        let flag = (bits >> shift) as usize;
                        let word = flags[(flag / 64).wrapping_sub(first_word).min(flags.len() - 1)];
                        // With no branch on the flag, the cache misses overlap.
                        room[count] = Key { bits, place: (place + offset) as u32 };
                        count += (word >> (flag % 64) & 1) as usize;
                    },
                );
                count
            },
        );
    }
}

/// The keys that have passed.
#[derive(Default)]
pub(super) struct Sifted {
    room: Vec<Key>,
    count: usize,
}

impl Sifted {
    pub(super) fn len(&self) -> usize {
        self.count
    }

    /// Gives them all, and starts anew.
    pub(super) fn take(&mut self) -> &[Key] {
        &self.room[..std::mem::take(&mut self.count)]
    }
}
