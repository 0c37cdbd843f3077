//! The library's way from two genomes to their rearrangements, with no script.

use super::assemblies;
use super::blocks::{self, SharedBlocks};
use crate::blocks::PreparedGenome;
use crate::synteny::Comparison;
use crate::task::{Failure, Settings};

/// How two genomes are compared. Start from `CompareOptions::default()`, which works all out from the files,
/// and set fields to overrule that.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompareOptions {
    /// Looks at this one resolution alone, in bases, as `solve --blocks` does. Nothing is then set apart, or
    /// worked out from the files.
    pub min_block: Option<u64>,
    /// Takes every record for a circle, but for those of a draft.
    pub circular: bool,
    /// The target is a draft, so the ends of its records are no breakpoints.
    pub free_ends: bool,
    /// The initial genome is a draft, so a join of two of its records is no junction.
    pub free_joins: bool,
    /// Takes no record for a circle.
    pub linear: bool,
    /// Takes no genome for a draft, unless one of the two above says so.
    pub finished: bool,
    /// How many haplotypes the target holds.
    pub ploidy: Option<u32>,
    /// How many the initial genome holds.
    pub reference_ploidy: Option<u32>,
}

/// Why two genomes cannot be compared, as when they share too little.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct CompareError(Failure);

/// Finds and names the rearrangements between two genomes, as `chiasma compare` does. Returns any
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
/// assert_eq!((stretch.start, stretch.end()), (8001, 19998));
/// assert_eq!((comparison.blocks().len(), comparison.dcj()), (7, Some(2)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn compare(
    initial: &PreparedGenome,
    target: &PreparedGenome,
    options: &CompareOptions,
) -> Result<(Comparison, Vec<String>), CompareError> {
    let CompareOptions {
        min_block,
        circular,
        free_ends,
        free_joins,
        linear,
        finished,
        ploidy,
        reference_ploidy,
    } = *options;
    let settings = Settings {
        blocks: true,
        compare: min_block.is_none(),
        min_block,
        circular,
        free_ends,
        free_joins,
        linear,
        finished,
        ploidy,
        reference_ploidy,
        ..Settings::default()
    };
    settings.check().map_err(CompareError)?;
    if settings.compare {
        let found = assemblies::call([initial, target], None, &settings, &|_| {});
        return found.map(|(called, warnings)| (called.comparison, warnings)).map_err(CompareError);
    }
    let found = blocks::find_in_full([initial, target], &settings, &|_| {});
    let SharedBlocks { table, warnings } = found.map_err(CompareError)?;
    Ok((table.comparison(settings.drafts()), warnings))
}
