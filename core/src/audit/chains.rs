//! Whether the chains are the alignments, one for one.

use super::genomes::Genomes;
use super::paf::Row;
use super::text::{Results, columns, each_line, number};
use crate::synteny::{INITIAL, Region, TARGET};

const FILE: &str = "liftover.chain";

pub(super) fn check(
    results: Results<'_>,
    genomes: &Genomes<'_>,
    rows: &[Row],
) -> Result<(), String> {
    // The alignment of the chain that is being read, and how many of its gaps have been passed.
    let (mut rows, mut open) = (rows.iter(), None::<(&Row, usize)>);
    each_line(results, FILE, |line| {
        let (row, is_same) = match open.take() {
            None if line.is_empty() => return Ok(()),
            None => {
                let row = rows.next().ok_or("there are more chains than alignments")?;
                open = Some((row, 0));
                (row, header(line, genomes)? == (row.regions, row.is_reverse))
            }
            Some((row, passed)) => {
                let gap = row.gaps.get(passed);
                open = gap.map(|_| (row, passed + 1));
                let due = [row.before_gap(passed).lengths[0]]
                    .into_iter()
                    .chain(gap.into_iter().flat_map(|it| it.lengths));
                (
                    row,
                    line.split(u8::is_ascii_whitespace).map(|it| number(it).ok()).eq(due.map(Some)),
                )
            }
        };
        if is_same { Ok(()) } else { Err(format!("it differs from {}", row.name())) }
    })?;
    match open.map(|it| it.0).or(rows.next()) {
        Some(row) => Err(format!("{FILE} ends before {} does", row.name())),
        None => Ok(()),
    }
}

fn header(line: &[u8], genomes: &Genomes<'_>) -> Result<([Region; 2], bool), String> {
    let [b"chain", _, source, s1, b"+", s2, s3, query, q1, strand @ (b"+" | b"-"), q2, q3, _] =
        columns(line, b' ')?
    else {
        return Err("it is no header of a chain".into());
    };
    let (mut at, is_reverse) = (genomes.region(TARGET, [query, q1, q2, q3])?, strand == b"-");
    if is_reverse {
        at.start = genomes.whole(TARGET, at.record).length - at.end();
    }
    Ok(([genomes.region(INITIAL, [source, s1, s2, s3])?, at], is_reverse))
}
