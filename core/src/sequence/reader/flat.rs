//! GenBank and EMBL: a line that opens a record, annotation, the sequence, and `//`.

mod identity;
mod table;

use self::identity::FlatIdentity;
use self::table::FeatureTable;
use super::{Lines, Records, Result, first_word, integer, letters, words};
use crate::prose::{count, number};
use crate::sequence::ReadError;

pub(super) struct Dialect {
    name: &'static str,
    /// The keyword of a record's first line, and of the line before its sequence.
    opening: &'static str,
    sequence: &'static str,
}

pub(super) const GENBANK: Dialect =
    Dialect { name: "GenBank", opening: "LOCUS", sequence: "ORIGIN" };
pub(super) const EMBL: Dialect = Dialect { name: "EMBL", opening: "ID", sequence: "SQ" };

/// Whether this is the first line of the header that the files of a GenBank release have.
pub(super) fn starts_a_release(line: &[u8]) -> bool {
    line.trim_ascii_end().ends_with(b"Genetic Sequence Data Bank")
}

/// Starts at the first line.
pub(super) fn read(
    dialect: &Dialect,
    lines: &mut Lines<'_>,
    records: &mut Records<u8>,
    keeps_genes: bool,
) -> Result {
    let Dialect { name, opening, .. } = dialect;
    let (first, mut announced) = (records.set.len(), 0_u64);
    loop {
        if starts_a_release(&lines.text) {
            announced = announced.saturating_add(release_header(lines)?);
        }
        if first_word(&lines.text) != opening.as_bytes() {
            let error = format!("a {name} record starts with {opening}, and this line does not");
            return Err(ReadError::new(error));
        }
        let mut table = keeps_genes.then(FeatureTable::default);
        record(dialect, lines, records, &mut table)?;
        if let Some((table, (name, _))) = table.zip(records.set.numbered(records.set.len() as u64))
        {
            records.annotation.add(name, table.finish());
        }
        records.is_open = false;
        if !lines.advance_to_content()? {
            break;
        }
    }
    let found = (records.set.len() - first) as u64;
    if found < announced {
        records.warnings.push(format!(
            "its header announces {}, and it has {}; is it truncated?",
            count(announced, "record"),
            number(found)
        ));
    }
    Ok(())
}

/// Moves on to the first record, and returns how many the header says there are.
fn release_header(lines: &mut Lines<'_>) -> Result<u64> {
    let mut announced = 0;
    while lines.advance_to_content()? {
        match words(&lines.text).take(2).collect::<Vec<_>>()[..] {
            // The others show that a record has lost its first line.
            [b"LOCUS" | b"ORIGIN" | b"//", ..] => return Ok(announced),
            [count, b"loci,"] => announced = integer(count).unwrap_or(0),
            _ => {}
        }
    }
    Err(ReadError::of_file("has the header of a GenBank release, and no record; is it truncated?"))
}

fn record(
    dialect: &Dialect,
    lines: &mut Lines<'_>,
    records: &mut Records<u8>,
    table: &mut Option<FeatureTable>,
) -> Result {
    let mut identity = FlatIdentity::new(&lines.text);
    records.begin(identity.name())?;
    if identity.is_circle {
        records.set.close_last();
    }
    let before = records.set.size();
    let (mut in_sequence, mut misplaced) = (false, None);
    loop {
        let has_line = lines.advance_to_content()?;
        // Annotation that runs on is indented, so it holds no keyword.
        let keyword = lines.text.split(u8::is_ascii_whitespace).next().unwrap_or_default();
        if !has_line || keyword == dialect.opening.as_bytes() {
            return Err(ReadError::new("the record has no closing '//'; is the file truncated?"));
        }
        match lines.trimmed() {
            b"//" if in_sequence || keyword == b"//" => break,
            _ if keyword.starts_with(b"//") => {
                return Err(letters::joined_files(char::from(dialect.opening.as_bytes()[0])));
            }
            sequence if in_sequence => {
                if identity.has_open_length() && misplaced.is_none() {
                    let next = (records.set.size() - before) as u64 + 1;
                    let position = integer(first_word(sequence));
                    misplaced = position.filter(|&it| it != next).map(|_| lines.number);
                }
                letters::append(sequence, records)?;
            }
            line => {
                table.iter_mut().for_each(|table| table.add(&lines.text));
                if identity.learn(keyword, line) {
                    records.set.rename_last(records.name(identity.name())?);
                }
                in_sequence = keyword == dialect.sequence.as_bytes();
            }
        }
    }

    let length = (records.set.size() - before) as u64;
    if let Some(line) = misplaced {
        return Err(ReadError::new(format!(
            "the position on line {line} is not the count of the letters before it; is the record \
             damaged?"
        )));
    }
    if length > 0 && identity.split_off(length) {
        records.set.rename_last(records.name(identity.name())?);
    }
    let stated = match identity.length {
        Some(stated) if stated == length => return Ok(()),
        _ if length == 0 => {
            return Err(ReadError::new(format!(
                "the {} record has annotation and no sequence; get the full record, or FASTA",
                dialect.name
            )));
        }
        Some(stated) => format!("says {stated}"),
        None if identity.has_open_length() => "ends the name with another length".into(),
        None => return Ok(()),
    };
    Err(ReadError::new(format!(
        "the record has {length} letters, and its {} line {stated}; is it damaged?",
        if identity.is_length_from_sq { "SQ" } else { dialect.opening }
    )))
}
