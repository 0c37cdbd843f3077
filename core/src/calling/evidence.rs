//! What is known of the two sides when their events are judged.

use super::sifting::Sifted;
use super::tips::Tips;
use crate::blocks::{Assembly, Census};
use crate::synteny::{GenomeId, RecordId, Region};

/// Fewer N are uncertain bases, and no gap. A breakpoint lies in one if it comes this near.
const FEWEST_N: u64 = 10;

pub(super) struct Evidence<'s, 'a> {
    pub(super) sides: &'s [Assembly<'a>; 2],
    pub(super) census: Census<'s, 'a>,
    pub(super) tips: Tips,
    pub(super) sifted: Sifted,
    pub(super) divergence: f64,
    pub(super) resolution: u64,
}

impl Evidence<'_, '_> {
    pub(super) fn is_marked(&self, side: GenomeId, record: RecordId) -> bool {
        self.sides[side].records().is_circle(record.number())
    }

    pub(super) fn is_trimmed(&self, side: GenomeId, record: RecordId) -> bool {
        let written = self.sides[side].records().numbered(record.number());
        written.is_some_and(|it| it.1.len() as i64 > self.sides[side].numbered(record).len())
    }

    /// Whether a run of N lies in a region or beside it.
    pub(super) fn has_gap(&self, side: GenomeId, region: Region) -> bool {
        let (record, near) = (self.sides[side].numbered(region.record), 2 * FEWEST_N as i64);
        record
            .unwrapped(region)
            .chain(std::iter::once(region.start as i64..region.start as i64))
            .any(|part| {
                let around = (part.start - near).max(0)..(part.end + near).min(record.len());
                (around.end - around.start).max(0) as u64 >= record.known_in(around) + FEWEST_N
            })
    }
}
