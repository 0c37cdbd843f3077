//! PAF. `docs/reports.md` gives its columns.

use std::fmt::{self, Display, Formatter};

use super::identity;
use super::map::{Map, MapRecord, MapStretch};
use crate::script::file::write_escaped;

/// A name as one column, which no reader splits or takes for a comment.
pub fn column(name: &str) -> impl Display {
    fmt::from_fn(move |out| {
        write_escaped(out, name, |index, letter| {
            letter.is_whitespace() || (index, letter) == (0, '#')
        })
    })
}

/// A name as one item of a list in a column, which is never taken for a missing value.
pub(super) fn list_item(name: &str) -> impl Display {
    fmt::from_fn(move |out| {
        write_escaped(out, name, |_, letter| letter.is_whitespace() || letter == ',' || name == ".")
    })
}

fn sign(is_plus: bool) -> char {
    if is_plus { '+' } else { '-' }
}

pub(super) fn paf(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
    for target in &map.targets {
        for (block, &identity) in target.blocks.iter().zip(&target.identities) {
            // No alignment was made. The shorter side stands for its length, without the indels.
            let columns = (block.at.end - block.at.start).min(block.from.end - block.from.start);
            let matches = (u128::from(columns) * u128::from(identity) / 10_000) as u64;
            row(map, &target.record, block, [matches, columns], out)?;
            writeln!(out)?;
        }
        for pieces in &target.alignments {
            let (whole, mut cigar) = (MapStretch::spanning(pieces), cigar(pieces));
            if whole.strand.is_reverse {
                cigar.reverse();
            }
            let columns = cigar.iter().map(|op| op.0).sum();
            row(map, &target.record, &whole, [matches(&cigar, map.min_piece), columns], out)?;
            write!(out, "\tcg:Z:")?;
            cigar.iter().try_for_each(|(length, op)| write!(out, "{length}{op}"))?;
            writeln!(out)?;
        }
    }
    Ok(())
}

/// The twelve columns that every row has.
fn row(
    map: &Map,
    query: &MapRecord,
    stretch: &MapStretch,
    [matches, columns]: [u64; 2],
    out: &mut Formatter<'_>,
) -> fmt::Result {
    let (source, from, at) =
        (&map.sources[stretch.strand.record], map.forward(stretch), &stretch.at);
    write!(out, "{}\t{}\t{}\t{}\t", column(&query.name), query.length, at.start, at.end)?;
    write!(out, "{}\t{}\t", sign(!stretch.strand.is_reverse), column(&source.name))?;
    write!(out, "{}\t{}\t{}\t{matches}\t{columns}\t255", source.length, from.start, from.end)
}

fn matches(cigar: &[(u64, char)], min_piece: u64) -> u64 {
    let lengths = |kind: char| cigar.iter().filter(move |op| op.1 == kind).map(|op| op.0);
    identity::matches(lengths('=').sum(), &Vec::from_iter(lengths('M')), min_piece)
}

/// `=` for each piece. What lies between two has not been compared, and is `M`, `I` and `D`.
fn cigar(pieces: &[MapStretch]) -> Vec<(u64, char)> {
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
