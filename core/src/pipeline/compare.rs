//! The library's way from two genomes to their rearrangements, with no script.

use super::blocks::{self, SharedBlocks};
use crate::blocks::PreparedGenome;
use crate::synteny::Comparison;
use crate::task::{Failure, Settings};

/// How two genomes are compared. Start from `CompareOptions::default()` and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The resolution, in bases: no block is shorter. Without it, the genomes' size decides.
    pub min_block: Option<u64>,
    /// Takes every record for a circle, but for those of a draft.
    pub circular: bool,
    /// The target is a draft, so the ends of its records are no breakpoints.
    pub free_ends: bool,
    /// The initial genome is a draft, so a join of two of its records is no junction.
    pub free_joins: bool,
}

/// Why two genomes cannot be compared, as when they share too little.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct CompareError(Failure);

/// Finds the blocks that two genomes share, and names the rearrangements between them. Returns any
/// warnings too, which name an option by its flag: `--free-ends` for `free_ends`.
///
/// ```
/// use chiasma::synteny::{EventKind, GenomeId};
/// use chiasma::{CompareOptions, PreparedGenome, compare};
///
/// # std::env::set_current_dir("../examples/demo")?;
/// let initial = PreparedGenome::open("ancestor.fa")?;
/// let target = PreparedGenome::open("descendant.fa")?;
/// let (comparison, warnings) = compare(&initial, &target, &CompareOptions::default())?;
/// assert!(warnings.is_empty());
///
/// let inversion = &comparison.events()[1];
/// let stretch = inversion.initial.stretch.unwrap();
/// assert_eq!(inversion.kind, EventKind::Inversion);
/// assert_eq!(comparison[GenomeId::INITIAL][stretch.record].name, "chr3");
/// assert_eq!((stretch.start, stretch.end()), (8001, 19999));
/// assert_eq!((comparison.blocks().len(), comparison.dcj()), (7, Some(2)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn compare(
    initial: &PreparedGenome,
    target: &PreparedGenome,
    options: &CompareOptions,
) -> Result<(Comparison, Vec<String>), CompareError> {
    let CompareOptions { min_block, circular, free_ends, free_joins } = *options;
    let settings = Settings {
        blocks: true,
        min_block,
        circular,
        free_ends,
        free_joins,
        ..Settings::default()
    };
    settings.check().map_err(CompareError)?;
    let found = blocks::find_in_full([initial, target], &settings, &|_| {});
    let SharedBlocks { table, warnings } = found.map_err(CompareError)?;
    Ok((table.comparison(settings.drafts()), warnings))
}
