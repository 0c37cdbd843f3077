//! PAF. `docs/reports.md` gives its columns.

use std::fmt::{self, Display, Formatter};

use super::map::{Map, Stretch};
use crate::script::file::write_escaped;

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
