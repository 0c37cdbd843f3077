//! Ids that the compiler tells apart.

use std::fmt;
use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

/// One of the genomes of a [`Comparison`](super::Comparison), which it indexes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct GenomeId(u32);

impl GenomeId {
    /// The genome that is started from, such as a reference.
    pub const INITIAL: Self = Self(0);
    /// The genome that is made from it, such as a sample.
    pub const TARGET: Self = Self(1);

    /// In a pair.
    pub(crate) fn other(self) -> Self {
        Self(1 - self.0)
    }

    /// What files and messages call this side of a pair.
    pub(crate) fn name(self) -> &'static str {
        ["initial", "target"][self]
    }
}

pub(crate) const INITIAL: GenomeId = GenomeId::INITIAL;
pub(crate) const TARGET: GenomeId = GenomeId::TARGET;
/// The two sides of a pair, in the order in which an array of two has them.
pub(crate) const SIDES: [GenomeId; 2] = [INITIAL, TARGET];

#[doc(hidden)]
impl<T> Index<GenomeId> for [T] {
    type Output = T;

    fn index(&self, genome: GenomeId) -> &T {
        &self[genome.0 as usize]
    }
}

#[doc(hidden)]
impl<T> IndexMut<GenomeId> for [T] {
    fn index_mut(&mut self, genome: GenomeId) -> &mut T {
        &mut self[genome.0 as usize]
    }
}

/// Declares an id that counts from 1, as files and messages do, and is shown after a prefix.
macro_rules! numbered_id {
    ($(#[$meta:meta])* $type:ident($number:ty), $prefix:literal) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $type($number);

        impl $type {
            #[doc(hidden)]
            pub fn new(number: $number) -> Self {
                Self(number)
            }

            /// Counts from 1.
            pub fn number(self) -> $number {
                self.0
            }

            /// From an index that counts from 0.
            #[allow(dead_code, reason = "records come numbered")]
            pub(crate) fn at(index: usize) -> Self {
                Self(index as $number + 1)
            }

            pub(crate) fn index(self) -> usize {
                self.0 as usize - 1
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(out, concat!($prefix, "{}"), self.0)
            }
        }
    };
}

numbered_id! {
    /// A record of a [`Genome`](super::Genome), which it indexes. Empty records are numbered too.
    RecordId(u64), ""
}

numbered_id! {
    /// A block, shown as in `b3`. Blocks are numbered along the initial genome.
    BlockId(u32), "b"
}

numbered_id! {
    /// A junction of a [`Comparison`](super::Comparison), which it indexes. It is shown as in `J3`.
    JunctionId(u32), "J"
}

/// What the reports call an event: `E1`, `E2` and so on, or `U1` for a one-sided stretch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct EventId {
    is_one_sided: bool,
    number: u32,
}

impl EventId {
    pub(crate) fn of_rearrangement(index: usize) -> Self {
        Self { is_one_sided: false, number: index as u32 + 1 }
    }

    pub(super) fn of_one_sided(index: usize) -> Self {
        Self { is_one_sided: true, number: index as u32 + 1 }
    }

    pub(super) fn is_one_sided(self) -> bool {
        self.is_one_sided
    }
}

impl fmt::Display for EventId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", if self.is_one_sided { 'U' } else { 'E' }, self.number)
    }
}
