//! PAF and BEDPE. `docs/reports.md` gives their columns.

use std::fmt::{self, Display, Formatter};

use super::map::{Junction, Map, Stretch};
use crate::script::file::write_escaped;
use crate::sequence::Alphabet;

/// A name as one column, which no reader splits or takes for a comment.
pub(crate) fn column(name: &str) -> impl Display {
    fmt::from_fn(move |out| {
        write_escaped(out, name, |index, letter| {
            letter.is_whitespace() || (index, letter) == (0, '#')
        })
    })
}

fn sign(is_plus: bool) -> char {
    if is_plus { '+' } else { '-' }
}

pub(super) fn paf(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
    for target in &map.targets {
        for pieces in &target.alignments {
            let whole = Stretch::spanning(pieces);
            let (source, from) = (&map.sources[whole.strand.record], map.forward(&whole));
            let mut cigar = cigar(pieces);
            if whole.strand.is_reverse {
                cigar.reverse();
            }
            let matches: u64 = cigar.iter().filter(|op| op.1 == '=').map(|op| op.0).sum();
            let columns: u64 = cigar.iter().map(|op| op.0).sum();
            let (query, at) = (&target.record, whole.at);
            write!(out, "{}\t{}\t{}\t{}\t", column(&query.name), query.length, at.start, at.end)?;
            write!(out, "{}\t{}\t", sign(!whole.strand.is_reverse), column(&source.name))?;
            write!(out, "{}\t{}\t{}\t", source.length, from.start, from.end)?;
            write!(out, "{matches}\t{columns}\t255\tcg:Z:")?;
            cigar.iter().try_for_each(|(length, op)| write!(out, "{length}{op}"))?;
            writeln!(out)?;
        }
    }
    Ok(())
}

/// `=` for each piece. What lies between two has not been compared, and is `M`, `I` and `D`.
fn cigar(pieces: &[Stretch]) -> Vec<(u64, char)> {
    let mut ops: Vec<(u64, char)> = Vec::new();
    let (mut at, mut from) = (pieces[0].at.start, pieces[0].from.start);
    for piece in pieces {
        // A piece may start with symbols of the source that the one before has taken.
        let start = piece.from.start.max(from);
        let length = piece.from.end - start;
        let (own, sources) = (piece.at.end - length - at, start - from);
        let both = own.min(sources);
        for (length, op) in [(both, 'M'), (own - both, 'I'), (sources - both, 'D'), (length, '=')] {
            match ops.last_mut() {
                Some(last) if last.1 == op => last.0 += length,
                _ => ops.extend((length > 0).then_some((length, op))),
            }
        }
        (at, from) = (piece.at.end, piece.from.end);
    }
    ops
}

pub(super) fn bedpe(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
    let has_markers = map.alphabet == Alphabet::Markers;
    let more = if has_markers { "\tmarker1\tsign1\tmarker2\tsign2\tadded" } else { "" };
    writeln!(
        out,
        "#chrom1\tstart1\tend1\tchrom2\tstart2\tend2\tname\tscore\tstrand1\tstrand2\t\
         kind\treciprocal\ttarget\ttarget_start\ttarget_end{more}"
    )?;
    for (number, junction) in (1..).zip(&map.junctions) {
        for end in junction.ends {
            let name = column(&map.sources[end.record].name);
            write!(out, "{name}\t{}\t{}\t", end.position, end.position + 1)?;
        }
        let [first, second] = junction.ends.map(|end| sign(end.keeps_left));
        let reciprocal = junction.reciprocal.map_or(".".into(), |index| format!("J{}", index + 1));
        write!(out, "J{number}\t.\t{first}\t{second}\t{}\t{reciprocal}\t", junction.kind)?;
        let target = column(&map.targets[junction.target].record.name);
        write!(out, "{target}\t{}\t{}", junction.at.start, junction.at.end)?;
        if has_markers {
            markers(junction, out)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// No sign stands before a name, where a spreadsheet would take it for the start of a formula.
fn markers(junction: &Junction, out: &mut Formatter<'_>) -> fmt::Result {
    for marker in &junction.markers {
        match marker {
            Some(marker) => write!(out, "\t{}\t{}", marker_name(&marker.name), marker.sign())?,
            None => write!(out, "\t.\t.")?,
        }
    }
    let (named, has_more) = &junction.added;
    let named = named.iter().map(|it| format!("{}{}", marker_name(&it.name), it.sign()));
    let list: Vec<_> = named.chain(has_more.then(|| "...".into())).collect();
    write!(out, "\t{}", if list.is_empty() { ".".into() } else { list.join(",") })
}

/// As a [`column`], which is also no list and no missing value.
fn marker_name(name: &str) -> impl Display {
    fmt::from_fn(move |out| {
        write_escaped(out, name, |_, letter| letter.is_whitespace() || letter == ',' || name == ".")
    })
}
