//! Where the initial set has a long stretch twice, and the targets do too, gives each its own twin.
//!
//! A path sees one target record alone. It may take the twin that another path has taken, and that
//! would look like a duplication of one twin and a loss of the other.

use super::anchors::{Anchor, Anchors};
use super::chain::{Chain, link};
use super::dna::{Assembly, Dna};
use super::path;
use crate::cold_sort::ColdSort;
use crate::synteny::{INITIAL, TARGET};

/// A twin will do if it has this share of the support of the chain that it replaces.
const ALIKE: f64 = 0.8;

/// `chains` are those of each target record.
pub(super) fn spread<'a>(
    sides: &[Assembly<'a>; 2],
    chains: &mut [Vec<Chain<'a>>],
    anchors: &Anchors,
    resolution: i64,
) {
    let mut all: Vec<_> = (chains.iter_mut().enumerate())
        .flat_map(|(record, chains)| chains.iter_mut().map(move |chain| (record, chain)))
        .collect();
    all.cold_sort_by(|a, b| b.1.support().total_cmp(&a.1.support()));
    let mut taken = Taken::new(&sides[INITIAL], resolution);
    for (record, chain) in all {
        let (first, last) = (chain.first(), chain.last());
        let is_taken = |bin: &usize| taken.bins[*bin];
        if 2 * taken.bins_of(chain).filter(is_taken).count() > taken.bins_of(chain).count()
            && last.target < chain.strands.target.len()
        {
            let is_free = |anchor: &Anchor| {
                !is_taken(&taken.bin(anchor.strand(&sides[INITIAL]), anchor.initial))
            };
            let within = anchors.within(&sides[TARGET], record, first.target..last.target + 1);
            let free: Vec<_> = within.iter().copied().filter(is_free).collect();
            let others =
                link(path::best(sides, record, &free, anchors.spacing, resolution), resolution);
            let is_twin = |other: &Chain<'_>| {
                other.support() >= ALIKE * chain.support() && other.last().target <= last.target
            };
            if let Some(twin) = others.into_iter().find(is_twin) {
                *chain = twin;
            }
        }
        for bin in taken.bins_of(chain).collect::<Vec<_>>() {
            taken.bins[bin] = true;
        }
    }
}

/// Which parts of the initial set a chain holds already.
struct Taken<'a> {
    initial: &'a Assembly<'a>,
    bins: Vec<bool>,
    /// The bases of a bin.
    width: i64,
}

impl<'a> Taken<'a> {
    fn new(initial: &'a Assembly<'a>, resolution: i64) -> Self {
        let width = resolution / 8;
        Self { initial, bins: vec![false; (initial.size() as i64 / width) as usize + 1], width }
    }

    fn bin(&self, strand: Dna<'_>, position: i64) -> usize {
        let base = strand.region(position..position + 1);
        ((self.initial.start(base.record.index()) + base.start) / self.width as u64) as usize
    }

    fn bins_of(&self, chain: &Chain<'_>) -> impl Iterator<Item = usize> {
        let positions = (chain.first().initial..chain.last().initial).step_by(self.width as usize);
        positions.map(|position| self.bin(chain.strands.initial, position))
    }
}
