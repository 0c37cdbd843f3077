//! BEDPE. `docs/reports.md` gives its columns.

use std::fmt::{self, Formatter};

use super::text::{JunctionMarkers, column, list_item};
use crate::map::Map;
use crate::sequence::Alphabet;
use crate::synteny::{Comparison, JunctionId};

pub(super) fn bedpe(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
    let has_markers = map.alphabet() == Alphabet::Markers;
    let events = map.comparison().filter(|_| !has_markers).map(Comparison::events_by_junction);
    let more = match events {
        Some(_) => "\tevents",
        None if has_markers => "\tmarker1\tsign1\tmarker2\tsign2\tadded",
        None => "",
    };
    writeln!(
        out,
        "#chrom1\tstart1\tend1\tchrom2\tstart2\tend2\tname\tscore\tstrand1\tstrand2\t\
         kind\treciprocal\ttarget\ttarget_start\ttarget_end{more}"
    )?;
    let [initial, target] = map.genomes();
    for (id, junction) in (0..).map(JunctionId::at).zip(map.junctions()) {
        for end in junction.ends {
            let name = column(&initial[end.record].name);
            write!(out, "{name}\t{}\t{}\t", end.position, end.position + 1)?;
        }
        let [first, second] = junction.ends.map(|end| if end.keeps_left { '+' } else { '-' });
        let reciprocal = junction.reciprocal.map_or(".".into(), |other| other.to_string());
        write!(out, "{id}\t.\t{first}\t{second}\t{}\t{reciprocal}\t", junction.kind)?;
        let (name, gap) = (column(&target[junction.gap.record].name), junction.gap);
        write!(out, "{name}\t{}\t{}", gap.start, target.end_of(gap))?;
        if has_markers {
            markers(&JunctionMarkers::new(map.genomes(), junction), out)?;
        } else if let Some(events) = &events {
            let ids: Vec<_> = events[id.index()].iter().map(|event| event.id.to_string()).collect();
            write!(out, "\t{}", ids.join(","))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// No sign stands before a name, where a spreadsheet would take it for the start of a formula.
fn markers(markers: &JunctionMarkers<'_>, out: &mut Formatter<'_>) -> fmt::Result {
    for marker in &markers.beside {
        match marker {
            Some(marker) => write!(out, "\t{}\t{}", list_item(&marker.name), marker.sign())?,
            None => write!(out, "\t.\t.")?,
        }
    }
    let named = markers.added.iter().map(|it| format!("{}{}", list_item(&it.name), it.sign()));
    let list: Vec<_> = named.chain(markers.has_more.then(|| "...".into())).collect();
    write!(out, "\t{}", if list.is_empty() { ".".into() } else { list.join(",") })
}
