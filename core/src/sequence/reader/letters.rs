//! DNA and protein: what a line of sequence may hold, in any format.

use super::typeset::plain_punctuation;
use super::{Records, Result, is_digits, words};
use crate::sequence::{Alphabet, ReadError};

#[derive(Clone, Copy, Default)]
pub(in crate::sequence) struct Letters {
    pub(in crate::sequence) asked: Alphabet,
    /// Whether the circles that a file marks will count.
    pub(in crate::sequence) keeps_circles: bool,
    /// Whether any edge from a GFA segment to itself marks one, and any GFF feature, as in version 0.2.
    pub(in crate::sequence) marks_loosely: bool,
    pub(in crate::sequence) keeps_genes: bool,
}

/// Adds a line's letters, in upper case, to the last record. Gaps and masks stay until the alphabet
/// is known.
pub(super) fn append(line: &[u8], records: &mut Records<u8>) -> Result {
    // With no early exit, the compiler checks many bytes at once.
    if line.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic()) {
        records.words.add(line);
        add_in_upper_case(line, records);
        return Ok(());
    }
    let line = &*plain_punctuation(line);
    // Positions stand at the ends of a line, or count in tens.
    let mut rest = words(line).enumerate().peekable();
    while let Some((index, word)) = rest.next() {
        let is_inside = index > 0 && rest.peek().is_some();
        if !is_digits(word) || is_inside && !word.ends_with(b"0") {
            records.words.add(word);
        }
    }
    // A position number is a word of its own, or stands at an end of the line.
    let digits =
        |bytes: &mut dyn Iterator<Item = &u8>| bytes.take_while(|b| b.is_ascii_digit()).count();
    let line = &line[digits(&mut line.iter())..];
    let line = &line[..line.len() - digits(&mut line.iter().rev())];
    for word in words(line).filter(|word| !is_digits(word)) {
        let is_symbol = |byte: &u8| byte.is_ascii_alphabetic() || b"-.~_*?".contains(byte);
        if let Some(at) = word.iter().position(|byte| !is_symbol(byte)) {
            return Err(stray(&word[at..]));
        }
        add_in_upper_case(word, records);
    }
    Ok(())
}

fn add_in_upper_case(letters: &[u8], records: &mut Records<u8>) {
    let mut buffer = [0; 128];
    for part in letters.chunks(buffer.len()) {
        buffer.iter_mut().zip(part).for_each(|(to, letter)| *to = letter.to_ascii_uppercase());
        records.set.extend_last(&buffer[..part.len()]);
    }
}

pub(super) fn joined_files(mark: char) -> ReadError {
    ReadError::new(format!(
        "'{mark}' in the middle of a line, as when a file with no final newline is joined to \
         another; put a line break before it"
    ))
}

pub(super) fn alignment(format: &str) -> ReadError {
    ReadError::of_file(format!(
        "is a multiple alignment in {format} format; give the genomes that were aligned, or write \
         the rows of each side as FASTA"
    ))
}

fn stray(rest: &[u8]) -> ReadError {
    let letter = rest.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
    if letter == Some('>') {
        return joined_files('>');
    }
    let shown =
        letter.map_or_else(|| format!("byte {:#04x}", rest[0]), |letter| format!("{letter:?}"));
    ReadError::new(format!(
        "{shown} is no letter of a sequence; give --alphabet markers for gene orders, or \
         --alphabet text for strings of any characters"
    ))
}
