//! A genome as the neighbours of its blocks' ends, with no positions. Each block is there once, or not at all.

use super::genome::BlockEnd;

/// What lies beyond one end of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Beyond {
    End(BlockEnd),
    Telomere,
    /// A contig ends there, or the join is not trusted.
    Unknown,
}

impl Beyond {
    pub(crate) fn end(self) -> Option<BlockEnd> {
        if let Self::End(end) = self { Some(end) } else { None }
    }
}

const ABSENT: u32 = u32::MAX;
const TELOMERE: u32 = u32::MAX - 1;
const UNKNOWN: u32 = u32::MAX - 2;

/// By the index of an end: that of its neighbour, or one of the constants above. A history has thousands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Order(Vec<u32>);

/// A chromosome or a contig of an [`Order`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Row {
    /// The end by which each block is entered.
    pub(crate) entries: Vec<BlockEnd>,
    /// What lies before the first and after the last. A circle has neither.
    pub(crate) ends: Option<[Beyond; 2]>,
}

impl Order {
    /// It has none of so many blocks yet.
    pub(crate) fn empty(blocks: usize) -> Self {
        Self(vec![ABSENT; 2 * blocks])
    }

    /// No block is in two of the rows.
    pub(crate) fn of_rows(blocks: usize, rows: &[Row]) -> Self {
        let mut order = Self::empty(blocks);
        for Row { entries, ends } in rows {
            let (Some(&first), Some(last)) = (entries.first(), entries.last()) else { continue };
            entries.array_windows().for_each(|&[a, b]| order.join(a.other(), Beyond::End(b)));
            let [before, after] = ends.unwrap_or([last.other(), first].map(Beyond::End));
            order.join(first, before);
            order.join(last.other(), after);
        }
        order
    }

    /// How many it could have.
    pub(crate) fn blocks(&self) -> usize {
        self.0.len() / 2
    }

    /// Whether it has the block of an end.
    #[inline]
    pub(crate) fn has(&self, end: BlockEnd) -> bool {
        self.0[end.index()] != ABSENT
    }

    /// Of the blocks that it has.
    pub(crate) fn ends(&self) -> impl Iterator<Item = BlockEnd> {
        BlockEnd::all(self.blocks()).filter(|&end| self.has(end))
    }

    /// It is unknown for a block that it lacks.
    #[inline]
    pub(crate) fn beyond(&self, end: BlockEnd) -> Beyond {
        match self.0[end.index()] {
            ABSENT | UNKNOWN => Beyond::Unknown,
            TELOMERE => Beyond::Telomere,
            index => Beyond::End(BlockEnd::at(index)),
        }
    }

    /// The caller sees to the old neighbours.
    pub(crate) fn join(&mut self, end: BlockEnd, beyond: Beyond) {
        self.0[end.index()] = match beyond {
            Beyond::End(other) => {
                self.0[other.index()] = end.index() as u32;
                other.index() as u32
            }
            Beyond::Telomere => TELOMERE,
            Beyond::Unknown => UNKNOWN,
        };
    }

    /// Past the blocks that are not `kept`. That of `end` must be.
    pub(crate) fn next_kept(&self, end: BlockEnd, kept: impl Fn(BlockEnd) -> bool) -> Beyond {
        let mut beyond = self.beyond(end);
        while let Some(skipped) = beyond.end().filter(|&it| !kept(it)) {
            beyond = self.beyond(skipped.other());
        }
        beyond
    }

    /// Without the blocks that are not `kept`, which is asked of both their ends.
    pub(crate) fn restricted(&self, kept: impl Fn(BlockEnd) -> bool) -> Self {
        let mut order = Self::empty(self.blocks());
        self.ends()
            .filter(|&it| kept(it))
            .for_each(|end| order.join(end, self.next_kept(end, &kept)));
        order
    }

    /// The ends by which blocks are entered from this one on, once round a circle at most.
    pub(crate) fn walk(&self, first: BlockEnd) -> impl Iterator<Item = BlockEnd> {
        std::iter::successors(Some(first), move |it| {
            self.beyond(it.other()).end().filter(|&it| it != first)
        })
    }

    /// By their least blocks, each of which runs forwards. A circle starts with it.
    pub(crate) fn rows(&self) -> Vec<Row> {
        let (mut rows, mut is_met) = (Vec::new(), vec![false; self.blocks()]);
        for least in self.ends() {
            if is_met[least.block().index()] {
                continue;
            }
            let outer = self.walk(least.other()).last().unwrap_or(least).other();
            let is_circle = self.beyond(outer).end().is_some();
            let entries = Vec::from_iter(self.walk(if is_circle { least } else { outer }));
            entries.iter().for_each(|it| is_met[it.block().index()] = true);
            let ends = [outer, entries[entries.len() - 1].other()].map(|it| self.beyond(it));
            rows.push(Row { entries, ends: (!is_circle).then_some(ends) });
        }
        rows
    }

    /// The DCJ distance on the blocks that both have, with unknown ends joined as suits it best.
    pub(crate) fn distance(&self, other: &Self) -> u64 {
        let (sides, is_shared) = ([self, other], |end| self.has(end) && other.has(end));
        let beyond = |side: usize, end| sides[side].next_kept(end, is_shared);
        let (mut is_met, mut distance) = (vec![false; self.0.len()], 0);
        for end in self.ends().filter(|&it| other.has(it)) {
            if !is_met[end.index()] {
                distance += component(end, beyond, |it| is_met[it.index()] = true);
            }
        }
        distance
    }
}

/// What one component of the adjacency graph adds to the DCJ distance: half of its ends, rounded down, and one less for a
/// cycle. A path between two unknown ends of one side can be closed to a cycle. It `meets` each end once.
#[inline]
pub(crate) fn component(
    first: BlockEnd,
    beyond: impl Fn(usize, BlockEnd) -> Beyond,
    mut meets: impl FnMut(BlockEnd),
) -> u64 {
    let (mut ends, mut stops) = (1, [(0, Beyond::Telomere); 2]);
    meets(first);
    for (mut side, stop) in stops.iter_mut().enumerate() {
        let mut next = beyond(side, first);
        while let Beyond::End(end) = next {
            if end == first {
                return ends / 2 - 1;
            }
            meets(end);
            (ends, side) = (ends + 1, 1 - side);
            next = beyond(side, end);
        }
        *stop = (side, next);
    }
    ends / 2 - u64::from(stops[0] == stops[1] && stops[0].1 == Beyond::Unknown)
}
