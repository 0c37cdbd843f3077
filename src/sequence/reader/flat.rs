//! GenBank and EMBL: a line that opens a record, annotation, the sequence, and `//`.

use super::{Lines, Records, Result, first_word, letters, words};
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

/// Starts at the first record's first line.
pub(super) fn read(dialect: &Dialect, lines: &mut Lines<'_>, records: &mut Records<u8>) -> Result {
    let Dialect { name, opening, .. } = dialect;
    loop {
        if first_word(&lines.text) != opening.as_bytes() {
            let error = format!("a {name} record starts with {opening}, and this line does not");
            return Err(ReadError::new(error));
        }
        record(dialect, lines, records)?;
        records.is_open = false;
        if !lines.advance_to_content()? {
            return Ok(());
        }
    }
}

fn record(dialect: &Dialect, lines: &mut Lines<'_>, records: &mut Records<u8>) -> Result {
    let (name, declared) = opening_line(&lines.text);
    records.begin(&name)?;
    // The second word is the name, which may be anything.
    if words(&lines.text).skip(2).any(|word| matches!(word, b"circular" | b"circular;")) {
        records.set.close_last();
    }
    let before = records.set.symbols().len();
    let mut in_sequence = false;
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
            sequence if in_sequence => letters::append(sequence, records)?,
            // The accession with its version is what the same record is called in FASTA.
            line if keyword == b"VERSION" => {
                if let Some(version) = words(line).nth(1).filter(|word| word.len() > 2) {
                    records.set.rename_last(records.name(version)?);
                }
            }
            _ => in_sequence = keyword == dialect.sequence.as_bytes(),
        }
    }

    let length = records.set.symbols().len() - before;
    match declared {
        Some(0) if length == 0 => Ok(()),
        _ if length == 0 => Err(ReadError::new(format!(
            "the {} record has annotation and no sequence; get the full record, or FASTA",
            dialect.name
        ))),
        Some(declared) if declared != length => Err(ReadError::new(format!(
            "the record has {length} letters, and its {} line says {declared}; is it damaged?",
            dialect.opening
        ))),
        _ => Ok(()),
    }
}

/// The record's name, with the version of an EMBL accession, and its length if that is given.
fn opening_line(line: &[u8]) -> (Vec<u8>, Option<usize>) {
    let fields = words(line).skip(1).map(|word| word.strip_suffix(b";").unwrap_or(word));
    let number = |word: &[u8]| str::from_utf8(word).ok()?.parse::<usize>().ok();
    let mut name = fields.clone().next().unwrap_or_default().to_vec();
    let mut length = None;
    for (word, next) in fields.clone().zip(fields.skip(1)) {
        if word == b"SV" && number(next).is_some() {
            name.extend(b".".iter().chain(next));
        } else if matches!(next, b"bp" | b"aa" | b"BP." | b"AA.") {
            length = number(word);
        }
    }
    (name, length)
}
