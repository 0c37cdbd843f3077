//! FASTA.

use super::{Lines, Records, Result, first_word, letters, words};

/// Starts at the first header.
pub(super) fn read(lines: &mut Lines<'_>, records: &mut Records<u8>) -> Result {
    lines.is_short = |first| first == b'>';
    loop {
        match lines.trimmed() {
            [b'>', header @ ..] => {
                records.begin(first_word(header))?;
                if words(header).skip(1).any(marks_a_circle) {
                    records.set.close_last();
                }
            }
            sequence => letters::append(sequence, records)?,
        }
        if !lines.advance_to_content()? {
            return Ok(());
        }
    }
}

/// As NCBI's submission tools, Unicycler and Canu write it in a header.
fn marks_a_circle(word: &[u8]) -> bool {
    let marks = ["topology=circular", "circular=true", "circular=yes", "suggestCircular=yes"];
    let mut tags = word.split(|byte| b"[];,".contains(byte));
    tags.any(|tag| marks.iter().any(|mark| tag.eq_ignore_ascii_case(mark.as_bytes())))
}
