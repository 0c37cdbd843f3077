//! A genome as the places of its markers, for `compare` and `history`: from a gene order, or from a table.

use rustc_hash::FxHashMap;
use std::ops::Range;

use super::refget;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Gene {
    pub(crate) name: Box<str>,
    /// In bases, or in a gene order in markers.
    pub(crate) range: Range<u64>,
    pub(crate) is_reverse: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct GeneRecord {
    pub(crate) name: String,
    pub(crate) is_circle: bool,
    /// As far as its markers reach.
    pub(crate) length: u64,
    /// In order, and none overlaps the next.
    pub(crate) genes: Vec<Gene>,
}

/// It has each marker once at most.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct GeneMap {
    /// Its name in a file of several genomes.
    pub(crate) name: Option<String>,
    pub(crate) records: Vec<GeneRecord>,
    pub(crate) in_bases: bool,
    pub(crate) has_strands: bool,
    /// How many markers are left out since its file has them more than once.
    pub(crate) repeated: u64,
}

impl GeneMap {
    /// The genes of the records may be in any order, overlap and repeat.
    pub(super) fn new(mut records: Vec<GeneRecord>, in_bases: bool, has_strands: bool) -> Self {
        let mut copies = FxHashMap::<Box<str>, u32>::default();
        records
            .iter()
            .flat_map(|it| &it.genes)
            .for_each(|it| *copies.entry(it.name.clone()).or_default() += 1);
        for GeneRecord { genes, length, .. } in &mut records {
            *length = genes.iter().map(|it| it.range.end).max().unwrap_or(0);
            genes.retain(|it| copies[&it.name] == 1);
            // By their middles, which keep their order on the other strand.
            let middle = |gene: &Gene| gene.range.start.midpoint(gene.range.end - 1);
            genes.sort_unstable_by(|a, b| (middle(a), &a.name).cmp(&(middle(b), &b.name)));
            genes.dedup_by_key(|it| middle(it));
            let middles = Vec::from_iter(genes.iter().map(middle));
            for (index, [left, right]) in middles.array_windows().enumerate() {
                let (reach, between) = (genes[index + 1].range.start, left.midpoint(*right) + 1);
                if genes[index].range.end > reach {
                    let border = between.clamp(reach, genes[index].range.end);
                    (genes[index].range.end, genes[index + 1].range.start) = (border, border);
                }
            }
        }
        let repeated = copies.values().filter(|&&it| it > 1).count() as u64;
        Self { name: None, records, in_bases, has_strands, repeated }
    }

    pub(crate) fn genes(&self) -> impl Iterator<Item = &Gene> {
        self.records.iter().flat_map(|it| &it.genes)
    }
}

impl GeneRecord {
    /// Of its markers and their places, in the form of a refget digest.
    pub(crate) fn digest(&self) -> String {
        let line = |Gene { name, range, is_reverse }: &Gene| {
            format!("{name}\t{}\t{}\t{is_reverse}\n", range.start, range.end)
        };
        refget(self.genes.iter().map(line).collect::<String>().as_bytes().into())
    }

    /// Those that start in a range.
    pub(crate) fn within(&self, range: Range<u64>) -> &[Gene] {
        let [first, end] =
            [range.start, range.end].map(|at| self.genes.partition_point(|it| it.range.start < at));
        &self.genes[first..end]
    }
}
