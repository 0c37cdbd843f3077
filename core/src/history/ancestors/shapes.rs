//! Which circles an ancestor may have. A double cut and join can cut one out anywhere, and nature seldom keeps it.

use super::moves::Move;
use crate::synteny::{Beyond, BlockEnd, Order};

/// Where all genomes are drafts, a circle is taken for a chromosome if it has one base in this many.
const CHROMOSOME: u64 = 5;

pub(super) struct Shapes<'a> {
    lengths: &'a [u64],
    /// For each block, the length of the shortest circle that it is seen in.
    shortest: Vec<u64>,
}

impl<'a> Shapes<'a> {
    pub(super) fn new<'o>(leaves: impl Iterator<Item = &'o Order>, lengths: &'a [u64]) -> Self {
        let (mut shortest, mut is_linear) =
            (vec![u64::MAX; lengths.len()], vec![false; lengths.len()]);
        for row in leaves.flat_map(Order::rows) {
            let blocks = || row.entries.iter().map(|it| it.block().index());
            let length: u64 = blocks().map(|it| lengths[it]).sum();
            match row.ends {
                None => blocks().for_each(|it| shortest[it] = shortest[it].min(length)),
                Some(ends) if ends.contains(&Beyond::Telomere) => {
                    blocks().for_each(|it| is_linear[it] = true)
                }
                Some(_) => {}
            }
        }
        let usual = lengths.iter().sum::<u64>() / CHROMOSOME;
        let untold = shortest
            .iter_mut()
            .zip(is_linear)
            .filter(|(it, is_linear)| **it == u64::MAX && !is_linear);
        untold.for_each(|it| *it.0 = usual);
        Self { lengths, shortest }
    }

    /// One that a move makes, and of which most is in no circle of a leaf that is about as short.
    pub(super) fn stray_circle(&self, order: &Order, step: &Move) -> Option<Vec<BlockEnd>> {
        let mut open = Vec::from_iter(step.ends());
        while let Some(first) = open.pop() {
            let next =
                |it: &BlockEnd| step.beyond(order, it.other()).end().filter(|&it| it != first);
            let row = Vec::from_iter(std::iter::successors(Some(first), next));
            if step.beyond(order, row[row.len() - 1].other()).end().is_none() {
                continue;
            }
            open.retain(|end| row.iter().all(|it| it.block() != end.block()));
            let blocks = || row.iter().map(|it| it.block().index());
            let length: u64 = blocks().map(|it| self.lengths[it]).sum();
            let seen = blocks().filter(|&it| self.shortest[it] <= length + length / 2);
            if 2 * seen.map(|it| self.lengths[it]).sum::<u64>() < length {
                return Some(row);
            }
        }
        None
    }
}
