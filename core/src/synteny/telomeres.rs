//! What the ends of a genome's records say of it, beside another genome.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::genome::Direction::{Left, Right};
use super::genome::{BlockEnd, Genome};
use super::ids::{GenomeId, INITIAL, RecordId, TARGET};
use super::region::Record;

/// One fission gives two ends that lie inside a record of the other side. A draft has more.
const FEWEST_LOOSE_ENDS: usize = 4;
/// Few genomes have so many chromosomes.
const FEWEST_CONTIGS: usize = 50;

impl Genome {
    /// Each pair of ends that face each other, in both orders.
    pub(crate) fn adjacencies(&self) -> FxHashSet<[BlockEnd; 2]> {
        let pairs = self.occurrences().iter().enumerate();
        let pairs =
            pairs.filter_map(|(index, it)| Some([it.end(Right), self.facing(index, Right)?]));
        pairs.flat_map(|[left, right]| [[left, right], [right, left]]).collect()
    }

    /// Each linear record that has blocks, with its two outer ends.
    pub(crate) fn telomeres(&self) -> impl Iterator<Item = (&Record, [BlockEnd; 2])> {
        self.rows().filter(|(record, _)| !record.is_circle).filter_map(|(record, row)| {
            let row = &self.occurrences()[row];
            Some((record, [row.first()?.end(Left), row.last()?.end(Right)]))
        })
    }

    /// Most of a draft's records end where the `other` side's adjacencies go on. Gives how many ends do.
    ///
    /// Fewer do if the other is a draft too, since both stop at the same repeats. Contigs are then told from
    /// chromosomes by their number, and by how widely their lengths differ.
    pub(crate) fn looks_like_a_draft(&self, other: &FxHashSet<[BlockEnd; 2]>) -> Option<usize> {
        let goes_on: FxHashSet<_> = other.iter().map(|pair| pair[0]).collect();
        let ends = self.telomeres().flat_map(|(_, ends)| ends);
        let loose = ends.filter(|end| goes_on.contains(end)).count();
        let mut lengths = Vec::from_iter(self.telomeres().map(|(record, _)| record.length));
        lengths.sort_unstable();
        let count = lengths.len();
        let are_contigs = count >= FEWEST_CONTIGS && 10 * lengths[count / 4] < lengths[count - 1];
        (loose >= FEWEST_LOOSE_ENDS && (loose >= count || are_contigs)).then_some(loose)
    }
}

/// For each record of a side that has blocks: those of the other side that share some, with the bases,
/// from the most down.
pub(crate) fn partners(
    genomes: &[Genome; 2],
    side: GenomeId,
) -> FxHashMap<RecordId, Vec<(RecordId, u64)>> {
    let mut shared = FxHashMap::<_, u64>::default();
    for copy in genomes[TARGET].occurrences() {
        let regions = [genomes[INITIAL].occurrences()[copy.block.index()].region, copy.region];
        *shared.entry([regions[side].record, regions[side.other()].record]).or_default() +=
            regions[side.other()].length;
    }
    let mut partners = FxHashMap::<_, Vec<_>>::default();
    shared
        .into_iter()
        .for_each(|([own, other], bases)| partners.entry(own).or_default().push((other, bases)));
    partners
        .values_mut()
        .for_each(|all| all.sort_unstable_by_key(|&(other, bases)| (Reverse(bases), other)));
    partners
}
