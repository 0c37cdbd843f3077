//! Reads the event table.

use super::genomes::Genomes;
use super::text::{Results, columns, each_row, items, number, quoted};
use crate::synteny::{EventKind, Filter, GenomeId, INITIAL, RecordId, Region, TARGET};

pub(super) const FILE: &str = "events.tsv";

/// Each array has an item for each side.
pub(super) struct Listed {
    pub(super) id: String,
    pub(super) kind: EventKind,
    pub(super) filter: Filter,
    pub(super) stretches: [Option<Region>; 2],
    pub(super) breakpoints: [Vec<Region>; 2],
    /// Counted from 0. None means all.
    haplotypes: Vec<usize>,
}

impl Listed {
    pub(super) fn is_in(&self, haplotype: usize) -> bool {
        self.haplotypes.is_empty() || self.haplotypes.contains(&haplotype)
    }

    /// Whether it stands for events of several haplotypes, which may differ a little.
    pub(super) fn is_joined(&self) -> bool {
        self.haplotypes.len() > 1
    }

    /// For an indel, the side that has its stretch.
    pub(super) fn only_side(&self) -> Option<GenomeId> {
        match self.kind {
            EventKind::Deletion => Some(INITIAL),
            EventKind::Insertion => Some(TARGET),
            _ => None,
        }
    }

    pub(super) fn name(&self) -> String {
        format!("the {} {} of {FILE}", self.kind, quoted(self.id.as_bytes()))
    }
}

pub(super) fn read(results: Results<'_>, genomes: &Genomes<'_>) -> Result<Vec<Listed>, String> {
    let wanted = [
        "id",
        "kind",
        "filter",
        "haplotype",
        "initial_records",
        "initial_start",
        "initial_end",
        "initial_breakpoints",
        "target_records",
        "target_start",
        "target_end",
        "target_breakpoints",
    ];
    let mut events = Vec::new();
    each_row(
        results,
        FILE,
        wanted,
        |[id, kind, filter, haplotypes, i1, i2, i3, i4, t1, t2, t3, t4]| {
            let [id, kind, filter] = [id, kind, filter].map(String::from_utf8_lossy);
            let (initial, target) = (
                site(genomes, INITIAL, [i1, i2, i3, i4])?,
                site(genomes, TARGET, [t1, t2, t3, t4])?,
            );
            let haplotypes = items(haplotypes).map(|it| Ok((number(it)? as usize).wrapping_sub(1)));
            events.push(Listed {
                id: id.into(),
                kind: kind
                    .parse()
                    .map_err(|_| format!("{} is no kind", quoted(kind.as_bytes())))?,
                filter: filter
                    .parse()
                    .map_err(|_| format!("{} is no filter", quoted(filter.as_bytes())))?,
                stretches: [initial.0, target.0],
                breakpoints: [initial.1, target.1],
                haplotypes: haplotypes.collect::<Result<_, String>>()?,
            });
            Ok(())
        },
    )?;
    Ok(events)
}

fn site(
    genomes: &Genomes<'_>,
    side: GenomeId,
    [records, first, last, breakpoints]: [&[u8]; 4],
) -> Result<(Option<Region>, Vec<Region>), String> {
    // An end before its start runs over the end of a circle.
    let region = |record: RecordId, start: u64, end: u64, least: u64| {
        let whole = genomes.whole(side, record).length;
        let lap = if end < start.saturating_add(least) { whole } else { 0 };
        match start.max(end) <= whole {
            true => Ok(Region::of(record, start..end + lap)),
            false => Err("a position lies outside its record".to_string()),
        }
    };
    let stretch = match items(records).next().filter(|_| first != b".") {
        Some(name) => {
            Some(region(genomes.id(side, name)?, number(first)?.wrapping_sub(1), number(last)?, 1)?)
        }
        None => None,
    };
    let breakpoints = items(breakpoints).map(|item| {
        let colon =
            item.iter().rposition(|&byte| byte == b':').ok_or("a breakpoint has no record")?;
        let [start, end] = columns(&item[colon + 1..], b'-')?.map(number);
        region(genomes.id(side, &item[..colon])?, start?, end?, 0)
    });
    Ok((stretch, breakpoints.collect::<Result<_, _>>()?))
}
