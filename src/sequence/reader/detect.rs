//! DNA and protein: tells by its first line which format a file is in.

use super::letters::append;
use super::{Lines, Records, Result, Syntax, fasta, fastq, flat};
use crate::sequence::ReadError;

pub(in crate::sequence) struct Letters;

impl Syntax for Letters {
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
