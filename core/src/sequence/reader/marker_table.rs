//! Tables of markers and their places: BUSCO's `full_table.tsv`, and plain ones of marker, record, start, end and perhaps strand.

use std::collections::{BTreeMap, HashSet};

use super::{Lines, Result, cells, decode, quote};
use crate::sequence::gene_map::{Gene, GeneMap, GeneRecord};
use crate::sequence::{Limits, ReadError};

const STATUSES: [&str; 4] = ["Complete", "Duplicated", "Fragmented", "Missing"];
/// No chromosome is nearly so long, and sums of such positions cannot overflow.
const LONGEST: u64 = 1 << 38;

/// What a row of titles may call the marker, the record, the start, the end and the strand.
const TITLES: [&[&str]; 5] = [
    &[
        "marker",
        "buscoid",
        "busco",
        "gene",
        "geneid",
        "genestableid",
        "orthogroup",
        "ortholog",
        "og",
        "id",
        "name",
        "locus",
    ],
    &[
        "record",
        "chr",
        "chrom",
        "chromosome",
        "sequence",
        "seqid",
        "seq",
        "seqname",
        "seqnames",
        "chromosomescaffoldname",
        "scaffold",
        "contig",
    ],
    &["start", "genestart", "genestartbp", "chromstart", "begin", "from"],
    &["end", "geneend", "geneendbp", "chromend", "stop", "to"],
    &["strand", "orientation", "sign"],
];

/// Which cell of a row holds what.
#[derive(Clone, Copy, PartialEq)]
struct Columns {
    marker: usize,
    record: usize,
    positions: [usize; 2],
    strand: Option<usize>,
    /// BED counts its starts from 0.
    is_bed: bool,
    is_busco: bool,
}

fn row(line: &str) -> Vec<&str> {
    let cells = cells(line);
    if cells.len() > 1 { cells } else { line.split_whitespace().collect() }
}

/// Spreadsheets and R write some as `1,200` or `1e+05`.
fn position(cell: &str) -> Option<u64> {
    let number: f64 = cell
        .replace(',', "")
        .parse()
        .ok()
        .filter(|_| cell.starts_with(|it: char| it.is_ascii_digit()))?;
    (number.fract() == 0.0 && number < LONGEST as f64).then_some(number as u64)
}

/// `None` for what is no strand, and else whether it is the reverse one, if it says.
fn strand(cell: &str) -> Option<Option<bool>> {
    match &*cell.to_ascii_lowercase() {
        "+" | "1" | "+1" | "plus" | "forward" => Some(Some(false)),
        "-" | "−" | "-1" | "minus" | "reverse" => Some(Some(true)),
        "" | "." | "?" | "*" | "na" => Some(None),
        _ => None,
    }
}

impl Columns {
    const PLAIN: Self = Self {
        marker: 0,
        record: 1,
        positions: [2, 3],
        strand: Some(4),
        is_bed: false,
        is_busco: false,
    };
    const BUSCO: Self =
        Self { record: 2, positions: [3, 4], strand: Some(5), is_busco: true, ..Self::PLAIN };
    const BED: Self = Self {
        marker: 3,
        record: 0,
        positions: [1, 2],
        strand: Some(5),
        is_bed: true,
        is_busco: false,
    };

    fn titled(line: &str) -> Option<Self> {
        let plain = |cell: &str| {
            cell.to_ascii_lowercase().replace(|it: char| !it.is_ascii_alphabetic(), "")
        };
        let cells = Vec::from_iter(row(line).into_iter().map(plain));
        let [marker, record, start, end, strand] = TITLES
            .map(|titles| titles.iter().find_map(|title| cells.iter().position(|it| it == title)));
        let (is_bed, is_busco) =
            (cells[start?] == "chromstart", cells.get(1).is_some_and(|it| it == "status"));
        Some(Self {
            marker: marker?,
            record: record?,
            positions: [start?, end?],
            strand,
            is_bed,
            is_busco,
        })
    }

    /// From the first lines of a file, unless they are no such table. Also gives how many of them come before its rows.
    fn of(head: &[u8]) -> Option<(Self, usize)> {
        let text = String::from_utf8_lossy(head).replace("\r\n", "\n");
        let lines = Vec::from_iter(text.trim_start_matches('\u{feff}').split(['\n', '\r']));
        let first = lines.iter().position(|it| !is_skipped(it))?;
        if let Some(columns) = Self::titled(lines[first]) {
            return Some((columns, first + 1));
        }
        // The last line may be cut short.
        let rows = Vec::from_iter(
            lines[first..(lines.len() - 1).max(first + 1)]
                .iter()
                .filter(|it| !is_skipped(it))
                .map(|it| row(it)),
        );
        let fits = |columns: &Self| {
            let is_row = |row: &&Vec<&str>| {
                row.len() > columns.marker
                    && columns
                        .positions
                        .iter()
                        .all(|&it| row.get(it).copied().and_then(position).is_some())
            };
            let is_marked =
                |row: &Vec<&str>| matches!(row.last(), Some(&("$" | "|" | "@" | ")" | ";")));
            2 * rows.iter().filter(is_row).count() > rows.len() && !rows.iter().any(is_marked)
        };
        let distinct =
            |column: usize| HashSet::<_>::from_iter(rows.iter().map(|it| it.get(column))).len();
        let columns = match lines[..first].iter().rev().find_map(|it| Self::titled(it)) {
            _ if rows.iter().take(5).filter_map(|it| it.get(1)).any(|it| STATUSES.contains(it)) => {
                Self::BUSCO
            }
            Some(titled) => titled,
            // Many markers lie on one record, whichever of the two comes first.
            None if fits(&Self::PLAIN) && distinct(0) < distinct(1) && !fits(&Self::BED) => {
                Self { marker: 1, record: 0, ..Self::PLAIN }
            }
            None if fits(&Self::BED) && (distinct(0) < distinct(1) || !fits(&Self::PLAIN)) => {
                Self::BED
            }
            None => Self::PLAIN,
        };
        let is_order = rows[0][0].starts_with('>')
            || rows.len() == 1 && rows[0].iter().all(|it| it.parse::<i64>().is_ok());
        (columns.is_busco || fits(&columns) && !is_order).then_some((columns, first))
    }

    /// With its record, and whether it has a strand. `None` for a marker that BUSCO has not found whole.
    fn gene<'a>(self, row: &[&'a str]) -> Result<Option<(&'a str, Gene, bool)>> {
        if self.is_busco && matches!(row.get(1), Some(&("Missing" | "Fragmented"))) {
            return Ok(None);
        }
        let cell = |column: usize, what: &str| {
            let hint =
                if self.is_busco { "; BUSCO gives places only in its genome mode" } else { "" };
            row.get(column)
                .copied()
                .filter(|it| !it.is_empty())
                .ok_or_else(|| ReadError::new(format!("the row has no {what}{hint}")))
        };
        let number = |column: usize, what: &str| {
            let text = cell(column, what)?;
            position(text)
                .ok_or_else(|| ReadError::new(format!("the {what} {} is no position", quote(text))))
        };
        let (start, end) = (number(self.positions[0], "start")?, number(self.positions[1], "end")?);
        let (mut record, stated) =
            (cell(self.record, "record")?, self.strand.and_then(|it| row.get(it)));
        // Some versions of BUSCO add the gene's place to its record's name.
        let is_place = |text: &str| {
            text.split_once('-').is_some_and(|(a, b)| position(a).and(position(b)).is_some())
        };
        record = record
            .rsplit_once(':')
            .filter(|it| self.is_busco && is_place(it.1))
            .map_or(record, |it| it.0);
        // Its older versions have a score in that column.
        let is_reverse =
            stated.and_then(|it| strand(it)).flatten().or((end < start).then_some(true));
        let first = start.min(end).saturating_sub((!self.is_bed).into());
        let (name, range) =
            (cell(self.marker, "marker")?.into(), first..start.max(end).max(first + 1));
        Ok(Some((
            record,
            Gene { name, range, is_reverse: is_reverse == Some(true) },
            is_reverse.is_some(),
        )))
    }
}

fn is_skipped(line: &str) -> bool {
    ["#", "track name=", "browser "].iter().any(|it| line.trim_start().starts_with(it))
        || line.trim_matches(|it: char| it.is_whitespace() || ",;".contains(it)).is_empty()
}

pub(in crate::sequence) fn is_marker_table(head: &[u8]) -> bool {
    Columns::of(head).is_some()
}

/// The same for names that differ only in their numbers' widths, as `chr2` and `chr10` do.
fn natural(name: &str) -> Vec<(usize, &[u8])> {
    let parts = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    parts
        .map(|part| (if part[0].is_ascii_digit() { part.len() } else { usize::MAX }, part))
        .collect()
}

/// Its records are in the order of their names.
pub(in crate::sequence) fn read_marker_table(
    lines: &mut Lines<'_>,
    limits: Limits,
) -> Result<GeneMap> {
    let (columns, before) =
        Columns::of(&lines.head()).ok_or_else(|| ReadError::of_file("is no table of markers"))?;
    (lines.is_short, lines.has_plain_spaces) = (|_| true, true);
    let (mut records, mut signed) = (BTreeMap::<String, Vec<Gene>>::new(), [0_u64; 2]);
    while lines.advance()? {
        let line = decode(&lines.text);
        if lines.number <= before as u64 || is_skipped(&line) {
            continue;
        }
        let Some((record, gene, has_strand)) = columns.gene(&row(&line))? else { continue };
        limits.check_name(record.len().max(gene.name.len()))?;
        limits.check_records(records.len() as u64)?;
        signed[usize::from(has_strand)] += 1;
        records.entry(record.into()).or_default().push(gene);
    }
    if records.is_empty() {
        return Err(ReadError::of_file("has no marker with a place"));
    }
    let mut records = Vec::from_iter(records.into_iter().map(|(name, genes)| GeneRecord {
        name,
        genes,
        ..GeneRecord::default()
    }));
    records.sort_by(|a, b| natural(&a.name).cmp(&natural(&b.name)));
    // A table may tell the reverse strand by an end before the start, and say nothing of the other.
    let only_turned = records.iter().flat_map(|it| &it.genes).filter(|it| it.is_reverse).count()
        as u64
        == signed[1];
    Ok(GeneMap::new(records, true, signed[0] == 0 || only_turned && signed[1] > 0))
}
