//! DNA and protein: which format a file is in, and what a line of sequence may hold.

use super::{Format, Lines, Records, Result, fasta, fastq, flat};
use crate::sequence::ReadError;

pub(in crate::sequence) struct Letters;

impl Format for Letters {
    type Symbol = u8;

    fn file(&mut self, lines: &mut Lines<'_>, records: &mut Records<u8>) -> Result {
        lines.is_short = |first| b">@".contains(&first);
        if !lines.advance_to_content()? {
            return Ok(());
        }
        let first = lines.trimmed();
        let starts = |prefixes: &[&str]| prefixes.iter().any(|p| first.starts_with(p.as_bytes()));
        let other = if starts(&[">"]) {
            return fasta::read(lines, records);
        } else if starts(&["@HD\t", "@SQ\t"]) {
            "a SAM file of reads; `samtools fasta` gives its sequences"
        } else if starts(&["@"]) {
            return fastq::read(lines, records);
        } else if starts(&["LOCUS ", "LOCUS\t"]) {
            return flat::read(&flat::GENBANK, lines, records);
        } else if starts(&["ID   "]) {
            return flat::read(&flat::EMBL, lines, records);
        } else if starts(&["<"]) {
            "an HTML or XML page, not sequence; did a download fail?"
        } else if starts(&["{", "["]) {
            "JSON, not sequence; did a download fail?"
        } else if starts(&["version https://git-lfs"]) {
            "a Git LFS pointer; `git lfs pull` gets the real file"
        } else {
            return bare(lines, records);
        };
        Err(ReadError::of_file(format!("is {other}")))
    }

    fn string(&mut self, string: &str, records: &mut Records<u8>) -> Result {
        append(string.as_bytes(), records)
    }
}

/// A file with no header is one record if it has one line.
fn bare(lines: &mut Lines<'_>, records: &mut Records<u8>) -> Result {
    let (first, number) = (std::mem::take(&mut lines.text), lines.number);
    if lines.advance_to_content()? {
        return Err(ReadError::new(if lines.trimmed().starts_with(b">") {
            "a '>' header comes after a line that has none; give that line a header, or remove it"
        } else {
            "several lines and no header could be one sequence or many; add '>' header lines, or \
             give --alphabet text for one string a line"
        }));
    }
    lines.number = number;
    records.begin(b"")?;
    append(&first, records)
}

/// Adds a line's letters, in upper case, to the last record. Gaps stay until the alphabet is known.
pub(super) fn append(line: &[u8], records: &mut Records<u8>) -> Result {
    // With no early exit, the compiler checks many bytes at once.
    if line.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic()) {
        records.set.extend_last(line.iter().map(u8::to_ascii_uppercase));
        return Ok(());
    }
    // A position number is a word of its own, or stands at an end of the line.
    let digits =
        |bytes: &mut dyn Iterator<Item = &u8>| bytes.take_while(|b| b.is_ascii_digit()).count();
    let line = &line[digits(&mut line.iter())..];
    let line = &line[..line.len() - digits(&mut line.iter().rev())];
    for word in super::words(line).filter(|word| !word.iter().all(u8::is_ascii_digit)) {
        let is_symbol = |byte: &u8| byte.is_ascii_alphabetic() || b"-.*".contains(byte);
        if let Some(at) = word.iter().position(|byte| !is_symbol(byte)) {
            return Err(stray(&word[at..]));
        }
        records.set.extend_last(word.iter().map(u8::to_ascii_uppercase));
    }
    Ok(())
}

pub(super) fn joined_files(mark: char) -> ReadError {
    ReadError::new(format!(
        "'{mark}' in the middle of a line, as when a file with no final newline is joined to \
         another; put a line break before it"
    ))
}

fn stray(rest: &[u8]) -> ReadError {
    let rest =
        rest.strip_prefix("\u{feff}".as_bytes()).filter(|r| r.starts_with(b">")).unwrap_or(rest);
    let letter = rest.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
    let shown =
        letter.map_or_else(|| format!("byte {:#04x}", rest[0]), |letter| format!("{letter:?}"));
    let way_out = match letter {
        Some('>') => return joined_files('>'),
        Some('$' | '|' | ')' | '+' | '@' | '0'..='9') => "for gene orders, give --alphabet markers",
        _ => "for strings of any characters, give --alphabet text",
    };
    ReadError::new(format!("{shown} is no letter of a sequence; {way_out}"))
}
