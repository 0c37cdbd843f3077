//! PAF. `docs/reports.md` gives its columns.

use std::fmt::{self, Formatter};

use super::identity;
use super::text::column;
use crate::map::Map;
use crate::synteny::Link;

pub(super) fn paf(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
    if map.comparison().is_some_and(|it| it.resolution().is_some() || it.is_compared()) {
        for block in &map.blocks {
            // No alignment was made. The shorter side stands for its length, without the indels.
            let columns = block.target.length.min(block.initial.length);
            let matches = (u128::from(columns) * u128::from(block.identity) / 10_000) as u64;
            row(map, block, [matches, columns], out)?;
            for (tag, genome) in
                ["tg", "qg"].into_iter().zip(map.genomes()).filter(|it| !it.1.name().is_empty())
            {
                write!(out, "\t{tag}:Z:{}", column(genome.name()))?;
            }
            writeln!(out)?;
        }
    }
    let min_piece = map.traced().map_or(1, |traced| traced.min_piece);
    for pieces in &map.alignments {
        let (whole, mut cigar) = (Link::spanning(pieces), cigar(pieces));
        if whole.is_reverse {
            cigar.reverse();
        }
        let columns = cigar.iter().map(|op| op.0).sum();
        row(map, &whole, [matches(&cigar, min_piece), columns], out)?;
        write!(out, "\tcg:Z:")?;
        cigar.iter().try_for_each(|(length, op)| write!(out, "{length}{op}"))?;
        writeln!(out)?;
    }
    Ok(())
}

/// The twelve columns that every row has.
fn row(
    map: &Map,
    link: &Link,
    [matches, columns]: [u64; 2],
    out: &mut Formatter<'_>,
) -> fmt::Result {
    let ([initial, target], from, at) = (map.genomes(), link.initial, link.target);
    let (source, query) = (&initial[from.record], &target[at.record]);
    write!(out, "{}\t{}\t{}\t{}\t", column(&query.name), query.length, at.start, at.end())?;
    write!(out, "{}\t{}\t", if link.is_reverse { '-' } else { '+' }, column(&source.name))?;
    write!(out, "{}\t{}\t{}\t{matches}\t{columns}\t255", source.length, from.start, from.end())
}

fn matches(cigar: &[(u64, char)], min_piece: u64) -> u64 {
    let lengths = |kind: char| cigar.iter().filter(move |op| op.1 == kind).map(|op| op.0);
    identity::matches(lengths('=').sum(), &Vec::from_iter(lengths('M')), min_piece)
}

/// `=` for each piece. What lies between two has not been compared, and is `M`, `I` and `D`.
fn cigar(pieces: &[Link]) -> Vec<(u64, char)> {
    let mut ops: Vec<(u64, char)> = Vec::new();
    let (mut at, mut from) = (pieces[0].target.start, pieces[0].along().start);
    for piece in pieces {
        // A piece may start with symbols of the source that the one before has taken.
        let start = piece.along().start.max(from);
        let length = (piece.along().end - start) as u64;
        let (own, sources) = (piece.target.end() - length - at, (start - from) as u64);
        let both = own.min(sources);
        for (length, op) in [(both, 'M'), (own - both, 'I'), (sources - both, 'D'), (length, '=')] {
            match ops.last_mut() {
                Some(last) if last.1 == op => last.0 += length,
                _ => ops.extend((length > 0).then_some((length, op))),
            }
        }
        (at, from) = (piece.target.end(), piece.along().end);
    }
    ops
}
