//! Numbers as bytes: seven bits to each, the lowest first, with the top bit set where more follow.

use crate::synteny::{Genome, RecordId, Region};

#[inline]
pub(super) fn put_number(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

pub(super) fn put_region(out: &mut Vec<u8>, region: Region) {
    for number in [region.record.number(), region.start, region.length] {
        put_number(out, number);
    }
}

/// What is left to read. Its methods give `None` if that ends too soon.
pub(super) struct Reader<'a>(pub(super) &'a [u8]);

impl<'a> Reader<'a> {
    #[inline]
    pub(super) fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    #[inline]
    pub(super) fn bytes(&mut self, count: u64) -> Option<&'a [u8]> {
        self.0.split_off(..usize::try_from(count).ok()?)
    }

    /// Bytes that follow their count.
    pub(super) fn counted(&mut self) -> Option<&'a [u8]> {
        let count = self.number()?;
        self.bytes(count)
    }

    #[inline]
    pub(super) fn number(&mut self) -> Option<u64> {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f).checked_shl(shift)?;
            if byte < 0x80 {
                return Some(number);
            }
            shift += 7;
        }
    }

    /// Gives `None` too if the genome has no such region.
    pub(super) fn region(&mut self, genome: &Genome) -> Option<Region> {
        let record = genome.record(RecordId::new(self.number().filter(|&it| it > 0)?))?;
        let (start, length) = (self.number()?, self.number()?);
        (start.checked_add(length)? <= record.length).then_some(Region {
            record: record.id,
            start,
            length,
        })
    }
}
