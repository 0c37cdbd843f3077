//! Gives an event of some branch its positions in a genome, which may have been rearranged before or since.

use super::member::Member;
use super::operations::{Break, Operation, Reading};
use crate::synteny::Direction::{Left, Right};
use crate::synteny::{
    BlockEnd, Breakend, Change, Event, GenomeId, INITIAL, Order, Piece, Region, Site, TARGET,
};

#[derive(Clone, Copy)]
pub(super) struct Placer<'a> {
    pub(super) member: &'a Member,
    /// The two ends of the branch.
    pub(super) orders: [&'a Order; 2],
    /// Which of them the genome takes after.
    pub(super) side: GenomeId,
}

impl Placer<'_> {
    /// The end itself, or else the first that the genome has on the way back from it.
    pub(super) fn nearest(&self, end: BlockEnd) -> Option<BlockEnd> {
        let is_shared = |it: BlockEnd| self.member.order.has(it) && self.orders[TARGET].has(it);
        self.orders[self.side].walk(end).find(|&it| is_shared(it))
    }

    fn is_compared(&self, index: usize) -> bool {
        self.orders[TARGET].has(self.member.genome.occurrences()[index].end(Left))
    }

    /// From an end to the next block that the branch has, or to the end of the record.
    fn gap(&self, end: BlockEnd) -> Option<Region> {
        let (genome, (index, side)) = (&self.member.genome, self.member.place(self.nearest(end)?)?);
        let skipped = std::iter::successors(Some(index), |&it| {
            genome.neighbour(it, side).filter(|&it| !self.is_compared(it))
        });
        let mut gaps = [index, skipped.last()?].map(|it| genome.gap(it, side));
        gaps.rotate_left(usize::from(side == Left));
        let ([first, last], whole) = (gaps, genome.record_of(index).length);
        Some(Region {
            length: if last.start < first.start { last.end() + whole } else { last.end() }
                - first.start,
            ..first
        })
    }

    fn gaps(&self, breaks: &[Break]) -> Vec<Region> {
        let mut gaps =
            Vec::from_iter(breaks.iter().flatten().flatten().filter_map(|&it| self.gap(it)));
        gaps.sort_unstable();
        gaps.dedup();
        gaps
    }

    pub(super) fn breakend(&self, end: BlockEnd) -> Option<Breakend> {
        let (genome, (index, side)) = (&self.member.genome, self.member.place(self.nearest(end)?)?);
        let own = Breakend::new(genome, genome.occurrences()[index].region, side);
        let room = if side == Right { genome[own.record].length - own.cut() } else { own.cut() };
        Some(Breakend { slack: self.gap(end)?.length.min(room), ..own })
    }

    /// Where the genome has some blocks: if they are all in a row, or if the first and the last still face each other with little else between them.
    fn stretch(&self, entries: &[BlockEnd]) -> Option<Piece> {
        let (genome, places) = (&self.member.genome, |it: &BlockEnd| self.member.place(*it));
        let mut tips = [
            entries.iter().find_map(places)?,
            entries.iter().rev().find_map(|it| places(&it.other()))?,
        ];
        let (record, is_reverse) = (genome.record_of(tips[0].0), tips[0].1 == Right);
        // A block that runs over the end of a circle has an occurrence for each of its ends.
        let mut own = Vec::from_iter(
            entries
                .iter()
                .flat_map(|&it| [it, it.other()])
                .filter_map(|it| places(&it))
                .map(|it| it.0),
        );
        own.sort_unstable();
        own.dedup();
        let (row, is_foreign) = (genome.row(record.id), |it: usize| {
            self.is_compared(it) && own.binary_search(&it).is_err()
        });
        // After each of these, the genome has something else before the next.
        let pairs = own.iter().zip(own.iter().cycle().skip(1));
        let mut parted = pairs.filter(|&(&a, &b)| match a < b {
            true => (a + 1..b).any(is_foreign),
            false => !record.is_circle || (a + 1..row.end).chain(row.start..b).any(is_foreign),
        });
        let is_in_one_record = own.iter().all(|it| row.contains(it));
        if let (true, Some((&last, &first)), None) =
            (is_in_one_record, parted.next(), parted.next())
        {
            return Some(Piece { region: genome.span(first, last), is_reverse });
        }
        tips.rotate_left(usize::from(is_reverse));
        let [(first, Left), (last, Right)] = tips else { return None };
        let is_stretch =
            [first, last].iter().all(|it| row.contains(it)) && (first <= last || record.is_circle);
        let between = if first <= last {
            (first..last + 1).chain(0..0)
        } else {
            (first..row.end).chain(row.start..last + 1)
        };
        let size = |it: usize| genome.occurrences()[it].region.length;
        let mut sizes = [0; 2];
        between
            .filter(|&it| is_stretch && self.is_compared(it))
            .for_each(|it| sizes[usize::from(is_foreign(it))] += size(it));
        let whole: u64 = own.iter().map(|&it| size(it)).sum();
        (is_stretch && 4 * (sizes[1] + whole - sizes[0]) <= whole)
            .then(|| Piece { region: genome.span(first, last), is_reverse })
    }

    pub(super) fn site(&self, operation: &Operation) -> Site {
        let stretch = self.stretch(&operation.stretch).map(|it| it.region);
        Site { stretch, breakpoints: self.gaps(&operation.breaks[self.side]) }
    }

    fn change(&self, reading: &Reading) -> Option<Change> {
        let pieces = reading.stretches.iter().map(|it| self.stretch(it)).collect::<Option<_>>()?;
        let places =
            reading.breaks.iter().map(|it| self.gap(it[0].or(it[1])?)).collect::<Option<_>>()?;
        Some(Change { kind: reading.kind, pieces, is_inverted: reading.is_inverted, places })
    }

    /// With this genome for the initial one, and no target yet. The blocks have these `lengths`.
    pub(super) fn event(&self, operation: &Operation, lengths: &[u64]) -> Event {
        let changes = |all: &[Reading]| {
            all.iter().map(|it| self.change(it)).collect::<Option<_>>().unwrap_or_default()
        };
        let mut event = Event {
            initial: self.site(operation),
            detail: operation.detail,
            is_inverted: operation.is_inverted,
            otherwise: changes(&operation.otherwise),
            steps: changes(&operation.steps),
            ..Event::new(operation.kind)
        };
        let length = operation.stretch.iter().map(|it| lengths[it.block().index()]).sum();
        event.gain = (event.initial.stretch.is_none() && length > 0).then_some(length);
        let records =
            operation.breaks[INITIAL].iter().map(|it| Some(self.gap(it[0].or(it[1])?)?.record));
        if let (&[Some(first), Some(second)], 2, Some([a, b])) =
            (&Vec::from_iter(records)[..], event.initial.breakpoints.len(), operation.arms)
        {
            event.arms = (first != second).then_some(if first < second { [a, b] } else { [b, a] });
        }
        event
    }
}
