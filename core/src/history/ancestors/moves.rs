//! The changes that are tried on an ancestor: one double cut and join, or two that cut a circle out and put it back.

use rustc_hash::FxHashSet;

use crate::synteny::{Beyond, BlockEnd, Order, component};

/// Where a neighbour lacks some blocks at a breakpoint, the cut may be beside any of them. So many are tried.
const MOST_CUTS: usize = 4;
/// Of the places at which a circle may be put back.
const MOST_RETURNS: usize = 8;

#[derive(Clone, Copy)]
struct Rejoined {
    end: BlockEnd,
    old: Beyond,
    new: Beyond,
}

#[derive(Clone, Default)]
pub(super) struct Move {
    ends: Vec<Rejoined>,
    /// In double cuts and joins.
    size: i64,
}

/// The ends whose neighbour in `other` is known, and is not theirs in an order of all blocks.
pub(super) fn breakpoints(order: &Order, other: &Order) -> Vec<BlockEnd> {
    let differs = |&end: &BlockEnd| match other.beyond(end) {
        Beyond::Unknown => false,
        beyond => beyond != order.beyond(end) && beyond != order.next_kept(end, |it| other.has(it)),
    };
    other.ends().filter(differs).collect()
}

/// The double cuts and joins that give an end its neighbour in `other`, unless it has that.
pub(super) fn towards(order: &Order, other: &Order, end: BlockEnd) -> Vec<Move> {
    Move::default().further(order, other, end)
}

impl Move {
    pub(super) fn size(&self) -> i64 {
        self.size
    }

    pub(super) fn ends(&self) -> impl Iterator<Item = BlockEnd> {
        self.ends.iter().map(|it| it.end)
    }

    pub(super) fn fits(&self, order: &Order) -> bool {
        self.ends.iter().all(|it| order.beyond(it.end) == it.old)
    }

    pub(super) fn make(&self, order: &mut Order) {
        self.ends.iter().for_each(|it| order.join(it.end, it.new));
    }

    /// In an order that has made it.
    #[inline]
    pub(super) fn beyond(&self, order: &Order, end: BlockEnd) -> Beyond {
        self.ends.iter().find(|it| it.end == end).map_or_else(|| order.beyond(end), |it| it.new)
    }

    /// The ends that face the way of this one, from it up to the next block that `other` has.
    fn across(
        &self,
        order: &Order,
        other: &Order,
        end: BlockEnd,
    ) -> impl Iterator<Item = BlockEnd> {
        let next = move |it: &BlockEnd| {
            self.beyond(order, *it).end().filter(|&it| !other.has(it)).map(BlockEnd::other)
        };
        std::iter::successors(Some(end), next)
    }

    #[inline]
    fn next_kept(&self, order: &Order, other: &Order, end: BlockEnd) -> Beyond {
        self.beyond(order, self.across(order, other, end).last().unwrap_or(end))
    }

    /// The same as [`towards`], after this move and together with it.
    fn further(&self, order: &Order, other: &Order, end: BlockEnd) -> Vec<Self> {
        let cuts = |end: BlockEnd| {
            let mut all = Vec::from_iter(self.across(order, other, end));
            all.drain(MOST_CUTS.min(all.len()) - 1..all.len() - 1);
            all
        };
        let wanted = other.beyond(end);
        let mates = match wanted {
            _ if wanted == self.next_kept(order, other, end) => return Vec::new(),
            Beyond::Unknown => return Vec::new(),
            Beyond::Telomere => vec![wanted],
            Beyond::End(mate) => cuts(mate).into_iter().map(Beyond::End).collect(),
        };
        let pairs =
            cuts(end).into_iter().flat_map(|own| mates.iter().map(move |&mate| (own, mate)));
        pairs.map(|(own, mate)| self.and(order, own, mate)).collect()
    }

    /// It goes on to join an end with a mate, and what those two leave with each other.
    fn and(&self, order: &Order, end: BlockEnd, mate: Beyond) -> Self {
        let left = [
            self.beyond(order, end),
            mate.end().map_or(Beyond::Telomere, |it| self.beyond(order, it)),
        ];
        let mut both = Self { size: self.size + 1, ..self.clone() };
        for [own, new] in
            [[Beyond::End(end), mate], [mate, Beyond::End(end)], left, [left[1], left[0]]]
        {
            if let Beyond::End(end) = own {
                both.ends.retain(|it| it.end != end);
                both.ends.push(Rejoined { end, old: order.beyond(end), new });
            }
        }
        both
    }

    /// This move has made a `circle`, whose blocks are entered by these ends. Each of the longer moves opens it towards `other`.
    pub(super) fn putting_back(
        &self,
        order: &Order,
        other: &Order,
        circle: &[BlockEnd],
    ) -> Vec<Self> {
        let blocks = FxHashSet::from_iter(circle.iter().map(|it| it.block()));
        let leaves = |&end: &BlockEnd| {
            other.beyond(end).end().is_none_or(|it| !blocks.contains(&it.block()))
        };
        let ends = circle
            .iter()
            .flat_map(|&it| [it, it.other()])
            .filter(|&it| other.has(it))
            .filter(leaves);
        ends.flat_map(|end| self.further(order, other, end)).take(MOST_RETURNS).collect()
    }

    /// What it adds to the distance from an order of all blocks to another order.
    pub(super) fn change(&self, order: &Order, other: &Order) -> i64 {
        // The ends of the other's blocks whose neighbours it may change.
        let inwards = |end: BlockEnd| {
            let passed = order.walk(end).enumerate();
            let mut passed =
                passed.take_while(|&(rank, it)| rank == 0 || self.ends().all(|own| own != it));
            passed.find(|it| other.has(it.1)).map(|it| it.1)
        };
        let touched = Vec::from_iter(self.ends().filter_map(inwards));
        let part = |step: &Self| {
            let beyond = |side: usize, end| {
                if side == 0 { step.next_kept(order, other, end) } else { other.beyond(end) }
            };
            let (mut open, mut sum) = (touched.clone(), 0);
            while let Some(&first) = open.first() {
                sum += component(first, beyond, |end| open.retain(|&it| it != end));
            }
            sum as i64
        };
        part(self) - part(&Self::default())
    }
}
