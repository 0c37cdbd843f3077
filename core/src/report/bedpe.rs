//! BEDPE. `docs/reports.md` gives its columns.

use std::fmt::{self, Formatter};

use super::events::label;
use super::map::{Junction, Map};
use super::tables::{column, list_item};
use crate::sequence::Alphabet;

pub(super) fn bedpe(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
    let has_markers = map.alphabet == Alphabet::Markers;
    let more = match map.table {
        Some(_) => "\tevents",
        None if has_markers => "\tmarker1\tsign1\tmarker2\tsign2\tadded",
        None => "",
    };
    let events = map.events_by_junction();
    writeln!(
        out,
        "#chrom1\tstart1\tend1\tchrom2\tstart2\tend2\tname\tscore\tstrand1\tstrand2\t\
         kind\treciprocal\ttarget\ttarget_start\ttarget_end{more}"
    )?;
    for (index, junction) in map.junctions.iter().enumerate() {
        for end in junction.ends {
            let name = column(&map.sources[end.record].name);
            write!(out, "{name}\t{}\t{}\t", end.position, end.position + 1)?;
        }
        let [first, second] = junction.ends.map(|end| if end.keeps_left { '+' } else { '-' });
        let reciprocal = junction.reciprocal.map_or(".".into(), Junction::label);
        let name = Junction::label(index);
        write!(out, "{name}\t.\t{first}\t{second}\t{}\t{reciprocal}\t", junction.kind)?;
        let target = column(&map.targets[junction.target].record.name);
        write!(out, "{target}\t{}\t{}", junction.at.start, junction.at.end)?;
        if has_markers {
            markers(junction, out)?;
        } else if map.table.is_some() {
            let labels: Vec<_> = events[index].iter().map(|&event| label(event)).collect();
            write!(out, "\t{}", labels.join(","))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// No sign stands before a name, where a spreadsheet would take it for the start of a formula.
fn markers(junction: &Junction, out: &mut Formatter<'_>) -> fmt::Result {
    for marker in &junction.markers {
        match marker {
            Some(marker) => write!(out, "\t{}\t{}", list_item(&marker.name), marker.sign())?,
            None => write!(out, "\t.\t.")?,
        }
    }
    let (named, has_more) = &junction.added;
    let named = named.iter().map(|it| format!("{}{}", list_item(&it.name), it.sign()));
    let list: Vec<_> = named.chain(has_more.then(|| "...".into())).collect();
    write!(out, "\t{}", if list.is_empty() { ".".into() } else { list.join(",") })
}
