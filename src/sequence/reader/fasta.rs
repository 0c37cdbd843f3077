//! FASTA.

use super::{Lines, Records, Result, first_word, letters};

/// Starts at the first header.
pub(super) fn read(lines: &mut Lines<'_>, records: &mut Records<u8>) -> Result {
    lines.is_short = |first| first == b'>';
    loop {
        match lines.trimmed() {
            [b'>', header @ ..] => records.begin(first_word(header))?,
            sequence => letters::append(sequence, records)?,
        }
        if !lines.advance_to_content()? {
            return Ok(());
        }
    }
}
