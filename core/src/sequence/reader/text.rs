//! One string a line, of exact Unicode characters.

use super::kind::FileKind;
use super::{Lines, Records, Result, Syntax};
use crate::sequence::ReadError;

pub(in crate::sequence) struct PlainText;

impl Syntax for PlainText {
    type Symbol = u32;

    fn file(&mut self, lines: &mut Lines<'_>, records: &mut Records<u32>) -> Result {
        let kind = FileKind::of(&lines.head());
        if kind == FileKind::TwoBit {
            return Err(ReadError::of_file(
                "is a 2bit file of DNA, and no text; drop --alphabet text",
            ));
        }
        // Any line can be a string, so the caller has the last word.
        let other = kind.refusal().map(|refusal| refusal.to_string());
        let other = other.or(kind.dna_format().map(|format| format!("is in {format} format")));
        records
            .warnings
            .extend(other.map(|it| format!("read as text, though by its start it {it}")));
        let mut padded = 0;
        while lines.advance()? {
            padded += u64::from(lines.text.last().is_some_and(u8::is_ascii_whitespace));
            if lines.number == 1 && lines.text.starts_with(b">") {
                records
                    .warnings
                    .push("read as text, so a '>' line is a string, not a header".into());
            }
            if !lines.text.is_empty() {
                records.begin(b"")?;
                let text = str::from_utf8(&lines.text)
                    .map_err(|_| ReadError::new("the line is not UTF-8; save the file as UTF-8"))?;
                self.string(text, records)?;
            }
        }
        if padded > 0 {
            records
                .warnings
                .push(format!("lines that end in white space, which is kept: {padded}"));
        }
        Ok(())
    }

    fn string(&mut self, string: &str, records: &mut Records<u32>) -> Result {
        records.set.extend_last(&string.chars().map(u32::from).collect::<Vec<_>>());
        Ok(())
    }
}
