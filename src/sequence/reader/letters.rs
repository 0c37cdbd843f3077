//! DNA and protein: what a line of sequence may hold, in any format.

use super::{Records, Result};
use crate::sequence::ReadError;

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
