//! Which of a block's occurrences in the targets is the original, and which are new copies.
//!
//! A *run* is a row of occurrences that the initial set has in the same order. Runs take their
//! blocks in turn, from the one that is most clearly in its old place. All that ranks them is
//! content, so that it does not matter how a file turns, starts or orders its records.

use std::cmp::Reverse;

use super::rows;
use crate::synteny::genome::Direction::{self, Left, Right};
use crate::synteny::genome::Genome;

/// For each occurrence in the targets.
pub(crate) fn choose(genomes: &[Genome; 2]) -> Vec<bool> {
    let [initial, targets] = genomes;
    let all = &targets.occurrences;
    if all.len() == initial.occurrences.len() {
        return vec![true; all.len()];
    }
    let mut copies = vec![0u32; initial.occurrences.len()];
    all.iter().for_each(|it| copies[it.block.index()] += 1);

    let (mut runs, mut anchored, mut loose) = (Vec::new(), Vec::new(), Vec::new());
    for (record, row) in targets.rows() {
        let own: Vec<_> = row.collect();
        let first = runs.len();
        runs.extend(rows(&own, record.is_circle, |&a, &b| initial.keeps(&all[a], &all[b])));
        // A run with a block that occurs once is no copy, at least not as a whole.
        let is_anchored = |run: &[usize]| run.iter().any(|&it| copies[all[it].block.index()] == 1);
        let own: Vec<_> = (first..runs.len()).map(|run| (run, is_anchored(&runs[run]))).collect();
        for row in rows(&own, record.is_circle, |a, b| !a.1 && !b.1) {
            let kind = if row[0].1 { &mut anchored } else { &mut loose };
            kind.push(row.iter().map(|run| run.0).collect::<Vec<_>>());
        }
    }

    let ranking = Ranking::new(genomes, &runs);
    // Loose runs in a row go together, lest the originals be a patchwork of two whole copies.
    loose.sort_by_cached_key(|row| ranking.rank(row));
    anchored.sort_by_cached_key(|row| ranking.rank(row));
    let (mut is_original, mut is_taken) = (vec![false; all.len()], vec![false; copies.len()]);
    for mut row in anchored.into_iter().chain(loose) {
        // Among runs that tie, those of one end of the row go first.
        if ranking.view(&row, Right) < ranking.view(&row, Left) {
            row.reverse();
        }
        row.sort_by_cached_key(|&run| ranking.rank(&[run]));
        for &index in row.iter().flat_map(|&run| &runs[run]) {
            is_original[index] = !std::mem::replace(&mut is_taken[all[index].block.index()], true);
        }
    }
    is_original
}

/// Of neighbouring runs. The lower, the sooner they take their blocks; the fields decide in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    looks_inserted: bool,
    old_neighbours: Reverse<usize>,
    length: Reverse<u64>,
    runs: usize,
    identity: Reverse<Option<u16>>,
    view: View,
}

/// What tells one end of a row from the other, and from those of other rows: the neighbour there, if
/// it has one, and then each run.
type View = Vec<Option<Look>>;

/// What can be said of an end of an occurrence, however a file is written.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Look {
    run_length: u64,
    to_telomere: u64,
    initial_record_length: u64,
    target_record_length: u64,
}

struct Ranking<'a> {
    genomes: &'a [Genome; 2],
    runs: &'a [Vec<usize>],
    /// For each occurrence, the length of its run.
    lengths: Vec<u64>,
}

impl<'a> Ranking<'a> {
    fn new(genomes: &'a [Genome; 2], runs: &'a [Vec<usize>]) -> Self {
        let [blocks, all] = genomes.each_ref().map(|genome| &genome.occurrences);
        let mut lengths = vec![0; all.len()];
        for run in runs {
            let length = run.iter().map(|&it| blocks[all[it].block.index()].region.length).sum();
            run.iter().for_each(|&index| lengths[index] = length);
        }
        Self { genomes, runs, lengths }
    }

    fn rank(&self, row: &[usize]) -> Rank {
        let [initial, targets] = self.genomes;
        let (all, last) = (&targets.occurrences, &self.runs[row[row.len() - 1]]);
        let tips = [(self.runs[row[0]][0], Left), (last[last.len() - 1], Right)];
        let is_whole_circle = targets.neighbour(tips[1].0, Right) == Some(tips[0].0);
        let outer = tips.map(|(index, side)| targets.facing(index, side));

        // Without a new copy, its two neighbours are as in the initial set.
        let looks_inserted = match outer {
            _ if is_whole_circle => true,
            [Some(left), right] => initial.partner(left) == right,
            [None, right] => right.is_none_or(|right| initial.partner(right).is_none()),
        };
        // An original that was inverted still has its old neighbours.
        let old = tips.map(|(index, side)| initial.partner(all[index].end(side)));
        let kept = outer.iter().filter(|end| end.is_some() && old.contains(end)).count();
        let length: u64 = row.iter().map(|&run| self.lengths[self.runs[run][0]]).sum();
        let identity =
            row.iter().flat_map(|&run| &self.runs[run]).map(|&it| all[it].identity).max();
        Rank {
            looks_inserted,
            old_neighbours: Reverse(kept),
            length: Reverse(length),
            runs: row.len(),
            identity: Reverse(identity),
            view: self.view(row, Left).min(self.view(row, Right)),
        }
    }

    fn view(&self, row: &[usize], side: Direction) -> View {
        let [initial, targets] = self.genomes;
        let tip = |step: usize| {
            let run = &self.runs[row[if side == Right { row.len() - 1 - step } else { step }]];
            run[if side == Right { run.len() - 1 } else { 0 }]
        };
        let look = |index: usize, side: Direction| {
            let end = targets.occurrences[index].end(side);
            let (block, record) =
                (initial.occurrences[end.block().index()], initial.record_of(end.block().index()));
            let to_telomere = match (record.is_circle, end.faces()) {
                (true, _) => 0,
                (_, Right) => record.length - block.region.end(),
                (_, Left) => block.region.start,
            };
            Look {
                run_length: self.lengths[index],
                to_telomere,
                initial_record_length: record.length,
                target_record_length: targets.record_of(index).length,
            }
        };
        let outside = targets.neighbour(tip(0), side).map(|index| look(index, side.opposite()));
        let inside = (0..row.len()).map(|step| Some(look(tip(step), side)));
        std::iter::once(outside).chain(inside).collect()
    }
}
