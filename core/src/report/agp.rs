//! A draft's contigs in the order and on the strand of the initial genome, as AGP 2.1.

use std::fmt::{self, Formatter};

use rustc_hash::FxHashSet;

use super::text::{column, component};
use crate::cold_sort::ColdSort;
use crate::synteny::{Comparison, INITIAL, Placement, Region, TARGET};

/// What AGP prescribes for a gap whose length is not known.
const UNKNOWN_GAP: u64 = 100;

pub(super) fn agp(comparison: &Comparison, out: &mut Formatter<'_>) -> fmt::Result {
    let (initial, target) = (&comparison[INITIAL], &comparison[TARGET]);
    writeln!(out, "##agp-version\t2.1")?;
    writeln!(
        out,
        "# The contigs of {}, ordered and turned along {}",
        column(target.name()),
        column(initial.name())
    )?;
    let of_fates =
        target.fates().iter().flat_map(|fate| fate.places.iter().map(|&it| (fate.haplotype, it)));
    let mut placed: Vec<_> = of_fates.collect();
    placed.cold_sort_by_key(|(haplotype, it)| (*haplotype, it.piece.region));

    let mut taken =
        FxHashSet::from_iter(target.records().iter().map(|it| component(&it.name).to_string()));
    let mut object = |wanted: String, parts: &[(Region, bool)]| {
        let (mut name, mut length) = (wanted, 0);
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        for (index, &(part, is_reverse)) in parts.iter().enumerate() {
            if index > 0 {
                let (start, end) = (length + 1, length + UNKNOWN_GAP);
                writeln!(
                    out,
                    "{name}\t{start}\t{end}\t{}\tU\t{UNKNOWN_GAP}\tscaffold\tyes\talign_genus",
                    2 * index
                )?;
                length = end;
            }
            write!(
                out,
                "{name}\t{}\t{}\t{}\tW\t",
                length + 1,
                length + part.length,
                2 * index + 1
            )?;
            let (contig, strand) =
                (component(&target[part.record].name), if is_reverse { '-' } else { '+' });
            writeln!(out, "{contig}\t{}\t{}\t{strand}", part.start + 1, part.end())?;
            length += part.length;
        }
        Ok(())
    };
    let scaffold =
        |(haplotype, it): &(Option<u32>, Placement)| (*haplotype, it.piece.region.record);
    for own in placed.chunk_by(|a, b| scaffold(a) == scaffold(b)) {
        let (haplotype, record) = scaffold(&own[0]);
        let suffix = haplotype.map(|number| format!("_{number}")).unwrap_or_default();
        let parts = Vec::from_iter(own.iter().map(|(_, it)| (it.part, it.piece.is_reverse)));
        object(format!("{}_scaffold{suffix}", component(&initial[record].name)), &parts)?;
    }
    let unplaced =
        target.records().iter().zip(target.fates()).filter(|(_, fate)| fate.places.is_empty());
    unplaced.into_iter().try_for_each(|(record, _)| {
        object(
            format!("{}_unplaced", component(&record.name)),
            &[(Region::of(record.id, 0..record.length), false)],
        )
    })
}
