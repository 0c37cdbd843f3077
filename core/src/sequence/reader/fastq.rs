//! FASTQ, wrapped or not. Qualities are counted, since a line of them can start like a header.

use super::{Lines, Records, Result, first_word, letters};
use crate::sequence::ReadError;

/// Starts at the first header.
pub(super) fn read(lines: &mut Lines<'_>, records: &mut Records<u8>) -> Result {
    let truncated = || ReadError::new("the file ends inside a FASTQ record; is it truncated?");
    loop {
        let [b'@', header @ ..] = lines.trimmed() else {
            records.is_open = false;
            return Err(ReadError::new("a FASTQ record starts with '@', and this line does not"));
        };
        records.begin(first_word(header))?;

        let before = records.set.size();
        loop {
            if !lines.advance_to_content()? {
                return Err(truncated());
            }
            match lines.trimmed() {
                [b'+', ..] => break,
                [b'@', ..] => {
                    return Err(ReadError::new("the record has no '+' line of qualities"));
                }
                sequence => letters::append(sequence, records)?,
            }
        }

        lines.is_short = |_| false;
        let mut due = records.set.size() - before;
        while due > 0 {
            if !lines.advance()? {
                return Err(truncated());
            }
            let qualities = lines.trimmed();
            due = due.checked_sub(qualities.len()).ok_or_else(|| match qualities[due] {
                b'@' => letters::joined_files('@'),
                _ => ReadError::new("the qualities and the sequence differ in length"),
            })?;
        }
        lines.is_short = |first| first == b'@';
        if !lines.advance_to_content()? {
            return Ok(());
        }
    }
}
