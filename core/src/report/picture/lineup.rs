//! How records are turned, rotated and ordered, so that ribbons cross only where something happened.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use crate::cold_sort::ColdSort;
use crate::synteny::{Genome, GenomeId, INITIAL, Link, Record, RecordId, TARGET};

/// More initial records than this, and than twice the targets, are taken for the contigs of a draft.
const MOST_CHROMOSOMES: usize = 24;

/// How one record is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::report) struct Pose {
    /// Whether it runs from right to left.
    pub(in crate::report) is_turned: bool,
    /// The symbols of a circle that come before the place where it is cut.
    pub(in crate::report) cut: u64,
}

/// One side is drawn as its file has it, and the other is fitted to that.
pub(in crate::report) struct Lineup {
    /// The side that is fitted: the targets, unless the initial set is a draft.
    pub(in crate::report) side: GenomeId,
    /// For each of its records.
    poses: Vec<Pose>,
    /// Its records, from left to right.
    pub(super) order: Vec<usize>,
}

impl Lineup {
    pub(super) fn new(genomes: &[Genome; 2], links: &[Link]) -> Self {
        let counts = genomes.each_ref().map(|genome| genome.records().len());
        let is_draft = counts[INITIAL] > MOST_CHROMOSOMES.max(2 * counts[TARGET]);
        let side = if is_draft { INITIAL } else { TARGET };
        Self::of_side(side, &genomes[side], links)
    }

    /// Fits the genome of one side. With no links, it is as its file has it.
    pub(super) fn of_side(side: GenomeId, genome: &Genome, links: &[Link]) -> Self {
        let mut rows = vec![Vec::new(); genome.records().len()];
        links.iter().for_each(|link| rows[genome.rank(link.on(side).record)].push(link));
        rows.iter_mut().for_each(|row| row.cold_sort_by_key(|link| link.on(side).start));
        let poses = rows.iter().zip(genome.records()).map(|(row, record)| {
            // Links overlap in the initial set, so only a target has places that are safe to cut.
            let is_circle = side == TARGET && record.is_circle;
            let is_turned = is_turned(row, side.other(), is_circle);
            Pose { is_turned, cut: if is_circle { cut(row, is_turned) } else { 0 } }
        });
        Self { side, poses: poses.collect(), order: order(&rows, side.other()) }
    }

    /// Each circle is cut where `place` says.
    pub(super) fn cut_at(mut self, genome: &Genome, place: impl Fn(&Record) -> u64) -> Self {
        self.poses
            .iter_mut()
            .zip(genome.records())
            .filter(|it| it.1.is_circle)
            .for_each(|(pose, record)| pose.cut = place(record));
        self
    }

    pub(in crate::report) fn pose(&self, side: GenomeId, rank: usize) -> Pose {
        if side == self.side { self.poses[rank] } else { Pose::default() }
    }

    /// The ranks of the records that are not drawn as their file has them.
    pub(in crate::report) fn changed(&self) -> impl Iterator<Item = (usize, Pose)> {
        self.poses.iter().copied().enumerate().filter(|it| it.1 != Pose::default())
    }

    pub(in crate::report) fn is_reordered(&self) -> bool {
        !self.order.is_sorted()
    }
}

/// By most of its length. But if both ends are in place, all between them may be one inversion.
fn is_turned(row: &[&Link], fixed: GenomeId, is_circle: bool) -> bool {
    if let [first, .., last] = row
        && !is_circle
        && first.on(fixed).record == last.on(fixed).record
        && first.is_reverse == last.is_reverse
        && first.is_reverse == (first.on(fixed).start > last.on(fixed).start)
    {
        return first.is_reverse;
    }
    let reverse: u64 = row.iter().filter(|it| it.is_reverse).map(|it| it.length()).sum();
    2 * reverse > row.iter().map(|it| it.length()).sum()
}

/// The place between two links of a target circle at which a cut leaves the least crossing, where two
/// links that cross count as the product of their lengths.
fn cut(row: &[&Link], is_turned: bool) -> u64 {
    let mut by_source: Vec<_> = (0..row.len()).collect();
    by_source.cold_sort_by_key(|&index| row[index].initial);
    // A link that moves from the start to the end crosses those that it did not, and no others.
    let mut changes = vec![0; row.len()];
    let mut balance: i128 = row.iter().map(|link| i128::from(link.length())).sum();
    for index in by_source {
        let length = i128::from(row[index].length());
        changes[index] = length * (balance - length) * if is_turned { -1 } else { 1 };
        balance -= 2 * length;
    }
    let (mut crossing, mut best) = (0, (0, 0));
    for (next, change) in row.iter().skip(1).zip(changes) {
        crossing += change;
        best = best.min((crossing, next.target.start));
    }
    best.1
}

/// Each record goes under the one that it shares most with. Where it can, it takes one that no other
/// has taken, so that the two products of a translocation do not crowd under one chromosome.
fn order(rows: &[Vec<&Link>], fixed: GenomeId) -> Vec<usize> {
    let mut pairs = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let mut shared: BTreeMap<RecordId, u64> = BTreeMap::new();
        row.iter().for_each(|it| *shared.entry(it.on(fixed).record).or_default() += it.length());
        let most = shared.values().copied().max().unwrap_or(0);
        let large = shared.into_iter().filter(|&(_, length)| 8 * length >= most);
        pairs.extend(large.map(|(other, length)| (Reverse(length), index, other)));
    }
    pairs.sort_unstable();
    let (mut partners, mut taken) = (vec![None; rows.len()], HashSet::new());
    for &(_, index, other) in &pairs {
        if partners[index].is_none() && taken.insert(other) {
            partners[index] = Some(other);
        }
    }
    pairs.iter().for_each(|&(_, index, other)| _ = partners[index].get_or_insert(other));
    let mut order: Vec<_> = (0..rows.len()).collect();
    order.cold_sort_by_key(|&index| {
        let own = rows[index].iter().filter(|it| Some(it.on(fixed).record) == partners[index]);
        let longest = own.max_by_key(|it| it.length()).map(|it| it.on(fixed));
        (longest.is_none(), longest)
    });
    order
}
