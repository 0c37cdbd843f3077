//! Tells a list of gene names from a sequence, where both consist of letters.

use super::Result;
use crate::sequence::alphabet::Composition;
use crate::sequence::{ReadError, Stretch};

/// No gene's name is this long, and few files of sequence have shorter lines.
const LONG: usize = 30;

/// The words in one file's lines of sequence.
#[derive(Default)]
pub(super) struct WordTally {
    words: u64,
    /// Those that are written as genes are: `dnaA`, `-cob`, `nad1`.
    named: u64,
    example: Vec<u8>,
    /// Of the words that do not end a record, those as long as a line or a block of sequence is,
    /// and the others.
    blocks: u64,
    odd: u64,
    /// Whether the record's latest word is a block, if it has a word.
    latest: Option<bool>,
}

impl WordTally {
    pub(super) fn start_record(&mut self) {
        self.latest = None;
    }

    pub(super) fn add(&mut self, word: &[u8]) {
        let is_block = word.len() >= LONG || word.len().is_multiple_of(10);
        match self.latest.replace(is_block) {
            Some(true) => self.blocks += 1,
            Some(false) => self.odd += 1,
            None => {}
        }
        self.words += 1;
        if !is_block && is_named(word) {
            self.named += 1;
            if self.example.is_empty() {
                self.example = word.into();
            }
        }
    }

    /// Refuses a file that is plainly a gene order, and has a warning for one that may be.
    /// `symbols` are what was read from it.
    pub(super) fn judge(&self, symbols: Stretch<'_, u8>) -> Result<Option<String>> {
        let (is_wordy, is_mostly_named) = (self.odd > self.blocks, 2 * self.named > self.words);
        if !is_wordy && !is_mostly_named {
            return Ok(None);
        }
        let is_dna = Composition::new(symbols).is_mostly_bases();
        if is_wordy && self.named > 0 && !is_dna {
            return Err(ReadError::of_file(format!(
                "looks like a gene order, with names such as \"{}\"; give --alphabet markers, or \
                 --alphabet protein if it is one",
                self.example.escape_ascii()
            )));
        }
        let doubt = "its short words were joined and read as letters; if they are the names of \
                     genes, give --alphabet markers";
        Ok((!is_dna || is_wordy && is_mostly_named).then(|| doubt.into()))
    }
}

fn is_named(word: &[u8]) -> bool {
    let has_sign = matches!(word, [b'-', name @ ..] if !name.is_empty() && !name.contains(&b'-'));
    let has_suffix = |pair: &[u8]| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase();
    let has_digit = word.last().is_some_and(u8::is_ascii_digit);
    has_sign || has_digit || word.contains(&b'_') || word.windows(2).any(has_suffix)
}
