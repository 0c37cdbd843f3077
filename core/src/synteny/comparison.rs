//! The answer for two genomes.

mod making;

use std::ops::Index;

use serde::{Deserialize, Serialize};

use super::counts::EventCounts;
use super::divergence::Divergence;
use super::event::Event;
use super::genome::{Genome, Occurrence};
use super::ids::{BlockId, GenomeId, INITIAL, JunctionId, RecordId, SIDES, TARGET};
use super::junction::Junction;
use super::link::Link;
use super::region::Record;
use crate::sequence::Alphabet;

/// Genomes, the blocks that they share, and the rearrangements between them.
///
/// It is made from the genomes alone, so it does not depend on any script. [`compare`](crate::compare)
/// has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub(crate) basis: Basis,
    pub(crate) genomes: [Genome; 2],
    pub(super) junctions: Vec<Junction>,
    pub(super) events: Vec<Event>,
    pub(super) one_sided: Vec<Event>,
    pub(super) dcj: Option<u64>,
    /// In order, the bases of the initial genome at which the records of a VCF stand.
    pub(super) bases: Vec<(RecordId, u64, char)>,
    /// Of assemblies: in order, the windows of the initial genome in which anything lines up.
    pub(crate) divergence: Vec<Divergence>,
}

/// What the blocks are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Basis {
    Dna {
        resolution: u64,
    },
    /// DNA that was compared at every scale.
    Assemblies {
        shortest_block: u64,
    },
    Markers {
        /// Whether the markers that one side lacks were dropped, so that positions count the rest.
        shared_only: bool,
    },
    /// Markers as `compare` and `history` take them.
    Genes {
        /// Whether positions count bases, as a table has them.
        in_bases: bool,
    },
}

impl Basis {
    /// Whose symbols its positions count.
    pub(crate) fn alphabet(self) -> Alphabet {
        match self {
            Self::Markers { .. } | Self::Genes { in_bases: false } => Alphabet::Markers,
            _ => Alphabet::Dna,
        }
    }
}

/// A stretch that genomes have in common.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// What its occurrences name it by.
    pub id: BlockId,
    /// Each place that has it, with its genome. They are in the order of the genomes.
    pub occurrences: Vec<(GenomeId, Occurrence)>,
}

impl Comparison {
    /// The initial genome, and then the target. A [`GenomeId`] indexes the comparison itself.
    pub fn genomes(&self) -> &[Genome] {
        &self.genomes
    }

    /// Gathers the occurrences of each block from all genomes.
    pub fn blocks(&self) -> Vec<Block> {
        let ids = (0..self.genomes[INITIAL].occurrences.len()).map(BlockId::at);
        let mut blocks: Vec<_> = ids.map(|id| Block { id, occurrences: Vec::new() }).collect();
        for genome in SIDES {
            for &occurrence in &self[genome].occurrences {
                blocks[occurrence.block.index()].occurrences.push((genome, occurrence));
            }
        }
        blocks
    }

    /// In the order of the target. A [`JunctionId`] indexes the comparison itself.
    pub fn junctions(&self) -> &[Junction] {
        &self.junctions
    }

    /// The rearrangements that pass, in the order of the initial genome, and then those that are set apart.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// The stretches that only one side has: the deletions, and then the insertions.
    pub fn one_sided(&self) -> &[Event] {
        &self.one_sided
    }

    /// The double-cut-and-join distance, if each block or marker occurs once in each genome.
    pub fn dcj(&self) -> Option<u64> {
        self.dcj
    }

    /// For DNA, the least length of a block.
    pub fn resolution(&self) -> Option<u64> {
        match self.basis {
            Basis::Dna { resolution } | Basis::Assemblies { shortest_block: resolution } => {
                Some(resolution)
            }
            Basis::Markers { .. } | Basis::Genes { .. } => None,
        }
    }

    /// At a position of the initial genome, counted from 0.
    pub(crate) fn base(&self, record: RecordId, position: u64) -> Option<char> {
        let found = self.bases.binary_search_by_key(&(record, position), |it| (it.0, it.1));
        found.ok().map(|index| self.bases[index].2)
    }

    /// `records` are those of each genome again, with their digests.
    pub(crate) fn add_digests(&mut self, records: &[Vec<Record>; 2]) {
        SIDES.into_iter().for_each(|side| self.genomes[side].add_digests(&records[side]));
    }

    /// Of the aligned bases, the share that are as in the initial genome. For blocks alone it is an estimate.
    pub(crate) fn identity(&self) -> f64 {
        if self.is_of_assemblies() {
            let sum =
                |of: fn(&Divergence) -> u64| self.divergence.iter().map(of).sum::<u64>() as f64;
            return 1.0 - sum(|it| it.substituted) / sum(|it| it.compared).max(1.0);
        }
        let weighed = |weight: fn(u16) -> f64| {
            self[TARGET]
                .occurrences
                .iter()
                .map(|it| it.region.length as f64 * weight(it.identity))
                .sum::<f64>()
        };
        weighed(f64::from) / weighed(|_| Occurrence::IDENTICAL.into()).max(1.0)
    }

    /// Whether `compare` or `history` made it, and not a solve.
    pub(crate) fn is_compared(&self) -> bool {
        matches!(self.basis, Basis::Assemblies { .. } | Basis::Genes { .. })
    }

    /// The same, and of DNA.
    pub(crate) fn is_of_assemblies(&self) -> bool {
        matches!(self.basis, Basis::Assemblies { .. })
    }

    pub(crate) fn all_events_mut(&mut self) -> impl Iterator<Item = &mut Event> {
        self.events.iter_mut().chain(&mut self.one_sided)
    }

    pub(crate) fn forget_one_sided(&mut self) {
        self.one_sided.clear();
    }

    /// Of those that pass.
    pub(crate) fn event_counts(&self) -> EventCounts {
        self.events.iter().filter(|event| event.passes()).map(|event| event.kind).collect()
    }

    /// Each occurrence of the target, with its block.
    pub(crate) fn links(&self) -> impl Iterator<Item = Link> {
        self[TARGET].occurrences.iter().map(|copy| Link {
            initial: self[INITIAL].occurrences[copy.block.index()].region,
            target: copy.region,
            is_reverse: copy.is_reverse,
            identity: copy.identity,
        })
    }

    /// For each junction, the events that make it.
    pub(crate) fn events_by_junction(&self) -> Vec<Vec<&Event>> {
        let mut events = vec![Vec::new(); self.junctions.len()];
        for event in &self.events {
            event.junctions.iter().for_each(|junction| events[junction.index()].push(event));
        }
        events
    }

    /// Takes other junctions, as for a view at a larger scale. `same` gives the one that an old one
    /// has become, if any.
    pub(crate) fn replace_junctions(
        &mut self,
        junctions: Vec<Junction>,
        same: impl Fn(JunctionId) -> Option<JunctionId>,
    ) {
        self.junctions = junctions;
        for event in &mut self.events {
            event.junctions = event.junctions.iter().filter_map(|&old| same(old)).collect();
            event.junctions.sort_unstable();
        }
    }
}

impl Index<GenomeId> for Comparison {
    type Output = Genome;

    fn index(&self, genome: GenomeId) -> &Genome {
        &self.genomes[genome]
    }
}

impl Index<JunctionId> for Comparison {
    type Output = Junction;

    fn index(&self, junction: JunctionId) -> &Junction {
        &self.junctions[junction.index()]
    }
}
