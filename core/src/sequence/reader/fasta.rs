//! FASTA.

use super::{Lines, Records, Result, first_word, letters, words};

/// As NCBI's submission tools, Bakta, Unicycler, Canu and Raven write it in a header.
const CIRCLE_TAGS: [&str; 6] = [
    "topology=circular",
    "circular=true",
    "circular=yes",
    "circular=y",
    "suggestCircular=yes",
    "XO:i:1",
];

/// Starts at the first header.
pub(super) fn read(lines: &mut Lines<'_>, records: &mut Records<u8>) -> Result {
    lines.is_short = |first| first == b'>';
    loop {
        add_line(lines.trimmed(), records)?;
        if !lines.advance_to_content()? {
            return Ok(());
        }
    }
}

/// A header, or a line of the last header's sequence.
pub(super) fn add_line(line: &[u8], records: &mut Records<u8>) -> Result {
    match line {
        [b'>', header @ ..] => {
            records.begin(first_word(header))?;
            if words(header).skip(1).any(marks_a_circle) {
                records.set.close_last();
            }
            Ok(())
        }
        // Up to the end of its first block, XMFA may look like FASTA.
        [b'=', ..] => Err(letters::alignment("XMFA")),
        sequence => letters::append(sequence, records),
    }
}

pub(super) fn marks_a_circle(word: &[u8]) -> bool {
    let mut tags = word.split(|byte| b"[];,".contains(byte));
    tags.any(|tag| CIRCLE_TAGS.iter().any(|mark| tag.eq_ignore_ascii_case(mark.as_bytes())))
}
