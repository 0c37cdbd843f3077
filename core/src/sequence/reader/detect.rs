//! DNA and protein: hands a file to the parser of its format.

use super::kind::FileKind;
use super::letters::{Letters, append};
use super::typeset::plain_spaces;
use super::{Lines, Records, Result, Syntax, fasta, fastq, flat, gfa, gff, two_bit};
use crate::sequence::{Alphabet, ReadError};

impl Syntax for Letters {
    type Symbol = u8;

    fn file(&mut self, lines: &mut Lines<'_>, records: &mut Records<u8>) -> Result {
        let mut kind = FileKind::of(&lines.head());
        if let Some(refusal) = kind.refusal() {
            return Err(refusal);
        }
        lines.is_short = |first| b">@".contains(&first);
        lines.has_plain_spaces = true;
        // Those two have more than remarks in front of their first record.
        if !matches!(kind, FileKind::TwoBit | FileKind::Gff) && !lines.advance_to_content()? {
            return Ok(());
        }
        if kind == FileKind::Unknown {
            // The comments may have been longer than the head.
            kind = FileKind::of(&lines.text);
        }
        let before = records.set.size();
        records.words = Default::default();
        match kind {
            FileKind::Headed => fasta::read(lines, records),
            FileKind::Fastq => fastq::read(lines, records),
            FileKind::GenBank => flat::read(&flat::GENBANK, lines, records, self.keeps_genes),
            FileKind::Embl => flat::read(&flat::EMBL, lines, records, self.keeps_genes),
            FileKind::Gff => gff::read(lines, records, *self),
            FileKind::Gfa => gfa::read(lines, records, *self),
            FileKind::TwoBit => two_bit::read(lines, records),
            _ => kind.refusal().map_or_else(|| bare(lines, records), Err),
        }?;
        records.warn_of_spaces(lines.odd_spaces);
        if self.asked == Alphabet::Auto && matches!(kind, FileKind::Headed | FileKind::Unknown) {
            let doubt = records.words.judge(records.set.all().split_at(before).1)?;
            records.warnings.extend(doubt);
        }
        Ok(())
    }

    fn string(&mut self, string: &str, records: &mut Records<u8>) -> Result {
        let mut line = string.into();
        records.warn_of_spaces(plain_spaces(&mut line));
        records.words = Default::default();
        let before = records.set.size();
        append(&line, records)?;
        if self.asked == Alphabet::Auto {
            let doubt = records.words.judge(records.set.all().split_at(before).1)?;
            records.warnings.extend(doubt);
        }
        Ok(())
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
             give --alphabet text for one string a line, or --alphabet markers for gene orders"
        }));
    }
    lines.number = number;
    records.begin(b"")?;
    append(&first, records)
}
