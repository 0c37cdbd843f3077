//! Words that start a line and are no markers. Read as markers, they would cost steps.

use super::pieces::{is_number, two_ways};
use super::roles::Token;
use crate::sequence::ReadError;
use crate::sequence::reader::{Result, is_digits};

/// The lines of one file that have markers.
#[derive(Default)]
pub(super) struct LineLabels {
    /// Whether each starts with `s` for a linear chromosome or `c` for a circle, as in IAGS.
    is_iags: Option<bool>,
    lines: u64,
    /// Those whose first word is of another kind than the rest.
    labelled: u64,
    example: Vec<u8>,
}

/// As in `chr1`, `A_chrX` and `P:`.
fn names_a_chromosome(word: &[u8]) -> bool {
    let word = word.to_ascii_lowercase();
    let is_numeral = |text: &[u8]| !text.is_empty() && text.iter().all(|it| b"ivxy".contains(it));
    let is_numbered = |stem: &str| {
        let at = memchr::memmem::rfind(&word, stem.as_bytes());
        let number = at.map(|at| &word[at + stem.len()..]);
        let number = number.map(|text| text.strip_prefix(b"_").unwrap_or(text));
        number.is_some_and(|text| is_digits(text) || is_numeral(text))
    };
    word.ends_with(b":") || ["chr", "chromosome", "scaffold", "contig"].into_iter().any(is_numbered)
}

impl LineLabels {
    /// Turns the label of an IAGS line into a mark, and counts any other.
    pub(super) fn remove(&mut self, tokens: &mut Vec<Token<'_>>) -> Result {
        let mut names = tokens.iter().filter_map(Token::name).peekable();
        let Some(first) = names.next() else { return Ok(()) };
        let has_shape = matches!(first, b"s" | b"c") && tokens.iter().all(|it| it.name().is_some());
        let is_block = |name: &[u8]| matches!(name, [b'+' | b'-', digit, ..] | [digit, ..] if digit.is_ascii_digit());
        let has_more = names.peek().is_some();
        if *self.is_iags.get_or_insert_with(|| has_shape && has_more && names.clone().all(is_block))
        {
            if !has_shape {
                return Err(ReadError::new(
                    "the lines before start with s or c and have no mark, as in IAGS, and this one \
                     differs; if s or c is a marker, write it as +s or +c",
                ));
            }
            tokens.remove(0);
            tokens.push(Token::Mark(if first == b"c" { b'@' } else { b'$' }));
            return Ok(());
        }

        let is_bare = first[0].is_ascii_alphabetic() && has_more && self.labelled == self.lines;
        let is_label = is_bare
            && (has_shape
                || names.clone().all(is_number)
                || matches!(names.peek(), Some(&(b"=" | b":")))
                || names_a_chromosome(first) && !names.any(names_a_chromosome));
        if self.lines == 0 {
            self.example = first.into();
        }
        self.lines += 1;
        self.labelled += u64::from(is_label);
        Ok(())
    }

    /// Refuses a file in which every line has a label.
    pub(super) fn check(&self) -> Result {
        let is_clear = self.lines > 1 || names_a_chromosome(&self.example);
        if self.labelled < self.lines || !is_clear {
            return Ok(());
        }
        let way_out = "remove the word that starts each line and end each chromosome with '$', or \
                       give that word a + if it is a marker";
        let error = two_ways(&self.example, "as a marker", "as its chromosome's label", way_out);
        Err(error.for_whole_file())
    }
}
