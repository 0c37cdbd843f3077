//! What became of each record, as tab-separated values. `docs/compare.md` gives the columns.

use std::fmt::{self, Formatter};

use super::event_table::cell;
use super::text::{column, list_item};
use crate::synteny::{Comparison, SIDES};

pub(super) fn record_table(comparison: &Comparison, out: &mut Formatter<'_>) -> fmt::Result {
    writeln!(
        out,
        "genome\tside\trecord\tlength\tshape\thaplotype\tfate\taligned\toverlap\tpartners"
    )?;
    for side in SIDES {
        let (genome, other) = (&comparison[side], &comparison[side.other()]);
        for (record, fate) in genome.records().iter().zip(genome.fates()) {
            let linear = if genome.is_draft() { "contig" } else { "linear" };
            let (name, shape) =
                (column(&record.name), if record.is_circle { "circle" } else { linear });
            write!(
                out,
                "{}\t{}\t{name}\t{}\t{shape}\t",
                column(genome.name()),
                side.name(),
                record.length
            )?;
            let partners = cell(fate.partners.iter().map(|&it| list_item(&other[it].name)));
            writeln!(
                out,
                "{}\t{}\t{}\t{}\t{partners}",
                cell(fate.haplotype),
                fate.outcome,
                fate.aligned,
                fate.overlap
            )?;
        }
    }
    Ok(())
}
