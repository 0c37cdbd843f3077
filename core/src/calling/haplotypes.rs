//! Sorts the records of one file into haplotypes, by their names or by what they have in common.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::blocks::{Assembly, Chain, Paralogs};
use crate::cold_sort::ColdSort;
use crate::sequence::Sequences;
use crate::synteny::{INITIAL, MOST_PLOIDY};

/// For each record, if PanSN names such as `HG002#1#chr1` give several. What has no such name, or the
/// haplotype 0 beside others, goes with the first.
pub(super) fn by_name(records: &Sequences) -> Option<Vec<usize>> {
    fn prefix(name: &str) -> Option<(&str, u32)> {
        let mut parts = name.splitn(3, '#');
        Some((parts.next()?, parts.next()?.parse().ok()?)).filter(|_| parts.next().is_some())
    }
    let mut samples = FxHashMap::<&str, usize>::default();
    let mut keys = Vec::new();
    for (_, name, bases) in records.records() {
        keys.push(prefix(name).filter(|_| !bases.is_empty()).map(|(sample, haplotype)| {
            let next = samples.len();
            (*samples.entry(sample).or_insert(next), haplotype.max(1))
        }));
    }
    let mut distinct: Vec<_> = keys.iter().flatten().copied().collect();
    distinct.sort_unstable();
    distinct.dedup();
    let rank = |key: &Option<_>| key.map_or(0, |key| distinct.partition_point(|&it| it < key));
    (distinct.len() > 1).then(|| keys.iter().map(rank).collect())
}

/// How much each two records of a file have in common. Records go by their index.
pub(super) struct Overlaps {
    /// How much each could have in common with another.
    sizes: Vec<u64>,
    /// For each, the others and the bases.
    shared: Vec<Vec<(usize, u64)>>,
}

impl Overlaps {
    pub(super) fn of_words(genome: &Assembly<'_>, paralogs: &Paralogs) -> Self {
        let mut pairs = FxHashMap::default();
        paralogs.each(genome, MOST_PLOIDY, |places| {
            let records = Vec::from_iter(places.chunk_by(|a, b| a.0 == b.0).map(|it| it[0].0));
            for (rank, &record) in records.iter().enumerate() {
                records[..rank]
                    .iter()
                    .for_each(|&it| *pairs.entry([it, record]).or_default() += paralogs.rate);
            }
        });
        Self::new((0..genome.len()).map(|index| genome.record(index).known()).collect(), pairs)
    }

    /// `chains` are those of each record of a target.
    pub(super) fn of_chains(chains: &[Vec<Chain<'_>>]) -> Self {
        let sources = |(record, own): (usize, &Vec<Chain<'_>>)| {
            Vec::from_iter(own.iter().map(|chain| (chain.regions()[INITIAL], record)))
        };
        let mut all: Vec<_> = chains.iter().enumerate().flat_map(sources).collect();
        all.sort_unstable();
        let (mut sizes, mut pairs) = (vec![0; chains.len()], FxHashMap::default());
        for (index, &(source, record)) in all.iter().enumerate() {
            sizes[record] += source.length;
            let later = all[index + 1..]
                .iter()
                .take_while(|it| it.0.record == source.record && it.0.start < source.end());
            // A draft of the other haplotype has many short chains beside one long one, but few beside each.
            for &(other, its) in
                later.filter(|it| it.1 != record).take(source.length as usize / 100)
            {
                *pairs.entry([record.min(its), record.max(its)]).or_default() +=
                    other.end().min(source.end()) - other.start;
            }
        }
        Self::new(sizes, pairs)
    }

    fn new(sizes: Vec<u64>, pairs: FxHashMap<[usize; 2], u64>) -> Self {
        let mut shared = vec![Vec::new(); sizes.len()];
        for ([a, b], bases) in pairs {
            shared[a].push((b, bases));
            shared[b].push((a, bases));
        }
        Self { sizes, shared }
    }

    /// Those with which it has too much in common for repeats to explain.
    fn homologs(&self, record: usize) -> impl Iterator<Item = (usize, u64)> {
        let least = move |other: usize| self.sizes[record].min(self.sizes[other]) / 5;
        self.shared[record].iter().copied().filter(move |&(other, bases)| bases > least(other))
    }

    /// How many times over the records hold the genome. A set that holds under two thirds of it is not
    /// counted: that is an extra chromosome, or some alternate contigs.
    pub(super) fn ploidy(&self) -> usize {
        let mut order: Vec<_> = (0..self.sizes.len()).collect();
        order.cold_sort_by_key(|&record| Reverse(self.sizes[record]));
        let (mut sets, mut sizes) = (vec![None; order.len()], [0; MOST_PLOIDY]);
        for record in order {
            let mut clashes = [0; MOST_PLOIDY];
            self.homologs(record)
                .filter_map(|(other, bases)| Some((sets[other]?, bases)))
                .for_each(|(set, bases): (usize, u64)| clashes[set] += bases);
            sets[record] = clashes.iter().position(|&bases| 2 * bases <= self.sizes[record]);
            sets[record].into_iter().for_each(|set| sizes[set] += self.sizes[record]);
        }
        sizes.iter().take_while(|&&size| size > 0 && 3 * size >= 2 * sizes[0]).count().max(1)
    }

    /// For each record, the one in which it clashes least. The record that is most bound to those that are
    /// sorted already comes next, so that the two products of a translocation stay together.
    pub(super) fn haplotypes(&self, ploidy: usize) -> Vec<usize> {
        let count = self.sizes.len();
        let (mut sorted, mut bonds) = (vec![None; count], vec![0; count]);
        let mut next: BinaryHeap<_> =
            (0..count).filter(|_| ploidy > 1).map(|it| (0, Reverse(it))).collect();
        while let Some((_, Reverse(record))) = next.pop() {
            if sorted[record].is_some() {
                continue;
            }
            let mut clashes = vec![0; ploidy.min(count)];
            // A few words in common would only number the haplotypes at random.
            let strong = self.shared[record]
                .iter()
                .filter(|it| 50 * it.1 > self.sizes[record].min(self.sizes[it.0]));
            for &(other, bases) in strong {
                match sorted[other] {
                    Some(haplotype) => clashes[haplotype] += bases,
                    None => {
                        bonds[other] += bases;
                        next.push((bonds[other], Reverse(other)));
                    }
                }
            }
            sorted[record] = (0..clashes.len()).min_by_key(|&it| clashes[it]);
        }
        sorted.into_iter().map(|it: Option<usize>| it.unwrap_or(0)).collect()
    }

    /// The records of which a much longer one of their haplotype has the most.
    pub(super) fn alternates(&self, haplotypes: &[Option<usize>]) -> Vec<usize> {
        let is_alternate = |&record: &usize| {
            self.homologs(record).any(|(other, bases)| {
                let is_longer = 2 * self.sizes[record] <= self.sizes[other];
                is_longer
                    && haplotypes[other] == haplotypes[record]
                    && 5 * bases >= 3 * self.sizes[record]
            })
        };
        (0..self.sizes.len()).filter(is_alternate).collect()
    }
}
