//! Checks the files of a comparison against the two genomes, in full and with no sample taken.
//!
//! It reads them as any other program would, and shares no code with what aligned or wrote them.
//!
//! | Module | What it shows |
//! |---|---|
//! | `rebuild` | The reference, the PAF and the unaligned bases give every record of the sample |
//! | `vcf`, `chains` | Those two files say what the PAF does |
//! | `blocks` | The script's blocks are those of the PAF |
//! | `rearrangements` | The events listed are those of the blocks |
//! | `indels` | Every other large difference is listed, and every one that is listed is there |

mod blocks;
mod chains;
mod events;
mod genomes;
mod indels;
mod letters;
mod paf;
mod rearrangements;
mod rebuild;
mod spans;
mod text;
mod vcf;

use self::genomes::Genomes;
pub use self::text::Results;
use crate::script::BlockTable;
use crate::sequence::Sequences;

/// What was checked.
pub(crate) struct Audit {
    pub(crate) records: u64,
    pub(crate) alignments: u64,
    pub(crate) events: u64,
    /// The rearrangements that a table of several haplotypes can neither show nor rule out.
    pub(crate) unconfirmed: u64,
    /// The longest stretch that differs throughout, and that no event lists.
    pub(crate) longest_unlisted: Option<u64>,
}

/// The table must be known to fit `sides`. An error names the file, and the line or the place.
pub(crate) fn audit(
    results: Results<'_>,
    sides: [&Sequences; 2],
    table: &BlockTable,
) -> Result<Audit, String> {
    let genomes = Genomes::read(results, sides, table)?;
    let (rows, calls) =
        rayon::join(|| paf::read(results, &genomes), || vcf::read(results, &genomes));
    let (rows, calls, events) = (rows?, calls?, events::read(results, &genomes)?);
    rebuild::check(results, &genomes, &rows)?;
    chains::check(results, &genomes, &rows)?;
    blocks::check(&genomes, table, &rows, &events)?;
    let unconfirmed = rearrangements::check(&genomes, &rows, &events)?;
    let longest_unlisted = indels::check(&genomes, &rows, &events)?;
    vcf::check(&genomes, rows.as_slice(), calls, &events)?;
    let [records, alignments, events] =
        [table.records[1].len(), rows.len(), events.len()].map(|it| it as u64);
    Ok(Audit { records, alignments, events, unconfirmed, longest_unlisted })
}
