//! One genome, spelled in blocks.

use std::ops::Range;

use super::Extent;

/// One of the two ends of a block, wherever that lies and however it is turned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::report) struct BlockEnd(u32);

impl BlockEnd {
    pub(super) fn all(blocks: usize) -> impl Iterator<Item = Self> {
        (0..2 * blocks as u32).map(Self)
    }

    /// Less than twice the number of blocks.
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    pub(in crate::report) fn block(self) -> usize {
        self.index() / 2
    }

    /// Whether it is the one that comes later in the initial set.
    pub(in crate::report) fn is_head(self) -> bool {
        self.0 % 2 == 1
    }
}

/// A place at which a genome has a block.
#[derive(Clone, Copy, Debug)]
pub(in crate::report) struct Occurrence {
    pub(in crate::report) extent: Extent,
    /// Counts from 0.
    pub(in crate::report) block: u32,
    pub(in crate::report) is_reverse: bool,
    /// The higher, the more like the block.
    pub(in crate::report) identity: u16,
}

impl Occurrence {
    /// The end of its block that lies on its right, or on its left.
    pub(in crate::report) fn end(&self, is_right: bool) -> BlockEnd {
        BlockEnd(2 * self.block + u32::from(is_right != self.is_reverse))
    }
}

#[derive(Clone)]
pub(in crate::report) struct OrderRecord {
    pub(in crate::report) occurrences: Range<usize>,
    pub(in crate::report) length: u64,
    pub(in crate::report) is_circle: bool,
}

impl OrderRecord {
    pub(in crate::report) fn new(length: u64, is_circle: bool) -> Self {
        Self { occurrences: 0..0, length, is_circle }
    }
}

#[derive(Clone, Default)]
pub(in crate::report) struct BlockOrder {
    pub(in crate::report) records: Vec<OrderRecord>,
    pub(in crate::report) occurrences: Vec<Occurrence>,
    /// Whether its records are contigs, whose ends mean nothing.
    pub(in crate::report) is_draft: bool,
}

impl BlockOrder {
    /// The occurrences are in order, and do not overlap.
    pub(in crate::report) fn new(
        mut records: Vec<OrderRecord>,
        occurrences: Vec<Occurrence>,
        is_draft: bool,
    ) -> Self {
        let before = |record| occurrences.partition_point(|it| it.extent.record < record);
        for (index, record) in records.iter_mut().enumerate() {
            record.occurrences = before(index)..before(index + 1);
        }
        Self { records, occurrences, is_draft }
    }

    pub(in crate::report) fn record_of(&self, index: usize) -> &OrderRecord {
        &self.records[self.occurrences[index].extent.record]
    }

    /// The next occurrence to the right or to the left, round a circle's end too.
    pub(in crate::report) fn neighbour(&self, index: usize, is_right: bool) -> Option<usize> {
        let OrderRecord { occurrences: Range { start, end }, is_circle, .. } =
            *self.record_of(index);
        match is_right {
            true if index + 1 < end => Some(index + 1),
            false if index > start => Some(index - 1),
            true => is_circle.then_some(start),
            false => is_circle.then_some(end - 1),
        }
    }

    /// The last occurrence that starts before a stretch, round a circle's end too.
    pub(in crate::report) fn before(&self, extent: Extent) -> Option<usize> {
        let record = &self.records[extent.record];
        let own = &self.occurrences[record.occurrences.clone()];
        let count = match own.partition_point(|it| it.extent.start < extent.start) {
            0 if record.is_circle => own.len(),
            count => count,
        };
        Some(record.occurrences.start + count.checked_sub(1)?)
    }

    /// In the initial set: the end that faces this one across a gap.
    pub(in crate::report) fn partner(&self, end: BlockEnd) -> Option<BlockEnd> {
        let next = self.neighbour(end.block(), end.is_head())?;
        Some(self.occurrences[next].end(!end.is_head()))
    }

    /// In the initial set: whether the two are neighbours there, as they are in a target.
    pub(in crate::report) fn keeps(&self, left: &Occurrence, right: &Occurrence) -> bool {
        self.partner(left.end(true)) == Some(right.end(false))
    }

    /// What lies between an occurrence and its neighbour, or the end of its record.
    pub(in crate::report) fn gap(&self, index: usize, is_right: bool) -> Extent {
        let (own, whole) = (self.occurrences[index].extent, self.record_of(index).length);
        let Some(next) = self.neighbour(index, is_right) else {
            let (start, end) = if is_right { (own.end(), whole) } else { (0, own.start) };
            return Extent { start, length: end - start, ..own };
        };
        let next = self.occurrences[next].extent;
        let (left, right) = if is_right { (own, next) } else { (next, own) };
        let length = (right.start + 2 * whole - left.end()) % whole;
        // An exact place at the written end of a circle is its end, and not its start.
        let start = if length == 0 { (left.end() - 1) % whole + 1 } else { left.end() % whole };
        Extent { start, length, ..own }
    }

    /// From one occurrence rightwards to another of the same record.
    pub(super) fn span(&self, first: usize, last: usize) -> Extent {
        let whole = self.record_of(first).length;
        let [first, last] = [first, last].map(|index| self.occurrences[index].extent);
        Extent { length: (last.start + whole - first.start) % whole + last.length, ..first }
    }
}

/// Splits a record's items wherever two neighbours are not `joined`. On a circle, the last and the
/// first are neighbours too.
pub(super) fn rows<T: Clone>(
    items: &[T],
    is_circle: bool,
    joined: impl Fn(&T, &T) -> bool,
) -> Vec<Vec<T>> {
    let mut rows: Vec<_> = items.chunk_by(&joined).map(<[T]>::to_vec).collect();
    if is_circle && rows.len() > 1 && joined(&items[items.len() - 1], &items[0]) {
        let first = rows.remove(0);
        rows.last_mut().into_iter().for_each(|last| last.extend_from_slice(&first));
    }
    rows
}
