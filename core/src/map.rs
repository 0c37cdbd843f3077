//! What reports show of a result: where each stretch of each target comes from.
//!
//! For blocks and gene orders, that is in the [`Comparison`]. A script on letters has none, and is
//! *traced*: its replay gives exact *pieces*; pieces that follow each other closely in their source form
//! *alignments*; and those in turn form large *blocks*, between which lie the *junctions*.
//!
//! All positions in a [`Map`] are in the records as their files give them.

mod chain;
mod coarse;
mod frame;
mod junctions;
mod large;
mod outline;
mod pieces;
mod recover;
mod traced;

use self::outline::Outline;
pub use self::recover::recover;
pub(crate) use self::traced::Traced;
use crate::cold_sort::ColdSort;
use crate::script::{Script, VerifyError};
use crate::sequence::Alphabet;
use crate::synteny::{Basis, Comparison, Genome, Junction, Link};

pub struct Map {
    pub(crate) origin: MapOrigin,
    /// In the order of the targets. None overlaps another there, or runs over the end of a circle.
    pub(crate) blocks: Vec<Link>,
    /// The exact pieces of each, in order of their first. Blocks of DNA have none.
    pub(crate) alignments: Vec<Vec<Link>>,
}

pub(crate) enum MapOrigin {
    Comparison(Comparison),
    Script(Traced),
}

impl Map {
    /// `min_block` is the length that counts as large-scale in a gene order. Blocks of DNA are fixed.
    pub fn of_comparison(mut comparison: Comparison, min_block: Option<u64>) -> Self {
        let links = comparison.links();
        let (blocks, alignments) = match (comparison.basis, min_block.unwrap_or(1)) {
            (Basis::Dna { .. } | Basis::Assemblies { .. } | Basis::Genes { .. }, _) => {
                let genomes = &comparison.genomes;
                let parts = links.flat_map(|link| link.cut_at_ends(genomes));
                let mut blocks: Vec<_> = parts.map(|part| part.wrapped(genomes)).collect();
                blocks.cold_sort_by_key(|block| block.target);
                (blocks, Vec::new())
            }
            (Basis::Markers { .. }, ..=1) => {
                let links: Vec<_> = links.collect();
                let runs: Vec<_> = links.chunk_by(Link::runs_into).map(Link::spanning).collect();
                let alignments = runs.iter().map(|&run| vec![run]).collect();
                (runs, alignments)
            }
            (Basis::Markers { .. }, min_block) => {
                drop(links);
                let Outline { blocks, alignments, .. } = coarse::view(&mut comparison, min_block);
                (blocks, alignments)
            }
        };
        Self { origin: MapOrigin::Comparison(comparison), blocks, alignments }
    }

    /// For a script of the solver's that has no comparison beside it. The time goes with the length of
    /// the targets at worst, and the memory with the number of steps and records.
    /// That can be minutes, so it gives `None` soon after `is_wanted` has turned false for good.
    pub fn of_script(
        script: &Script,
        min_block: Option<u64>,
        is_wanted: &dyn Fn() -> bool,
    ) -> Result<Option<Self>, VerifyError> {
        match recover(script)? {
            Some(comparison) => Ok(Some(Self::of_comparison(comparison, min_block))),
            None => traced::map(script, min_block, is_wanted),
        }
    }

    pub(crate) fn comparison(&self) -> Option<&Comparison> {
        if let MapOrigin::Comparison(comparison) = &self.origin { Some(comparison) } else { None }
    }

    pub(crate) fn traced(&self) -> Option<&Traced> {
        if let MapOrigin::Script(traced) = &self.origin { Some(traced) } else { None }
    }

    pub(crate) fn genomes(&self) -> &[Genome; 2] {
        match &self.origin {
            MapOrigin::Comparison(comparison) => &comparison.genomes,
            MapOrigin::Script(traced) => &traced.genomes,
        }
    }

    pub(crate) fn junctions(&self) -> &[Junction] {
        match &self.origin {
            MapOrigin::Comparison(comparison) => comparison.junctions(),
            MapOrigin::Script(traced) => &traced.junctions,
        }
    }

    pub(crate) fn alphabet(&self) -> Alphabet {
        match &self.origin {
            MapOrigin::Comparison(comparison) => comparison.basis.alphabet(),
            MapOrigin::Script(traced) => traced.alphabet,
        }
    }

    /// Whether markers were dropped, so that positions count those that are left.
    pub(crate) fn counts_shared_markers(&self) -> bool {
        self.comparison().is_some_and(|it| it.basis == Basis::Markers { shared_only: true })
    }
}
