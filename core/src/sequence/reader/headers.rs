//! The genomes of a gene-order file, by their `>` lines.

use std::collections::HashMap;

use super::{Lines, Result, decode, quote};
use crate::sequence::ReadError;

const MOST_LISTED: usize = 20;

/// The text after each `>`.
#[derive(Default)]
pub(in crate::sequence) struct Headers(Vec<String>);

/// The text of a `>` line, without the quotes and the empty cells that a spreadsheet adds.
pub(super) fn header_of(line: &[u8]) -> Option<&[u8]> {
    let is_padding = |byte: &&u8| b",;\"".contains(byte) || byte.is_ascii_whitespace();
    let ([b'>', text @ ..] | [b'"', b'>', text @ ..]) = line else { return None };
    let padding = text.iter().rev().take_while(is_padding).count();
    // A quote that the text itself has opened stays closed.
    let bare = &text[..text.len() - padding];
    Some(if line[0] == b'>' && bare.contains(&b'"') { text } else { bare })
}

fn first_word(header: &str) -> &str {
    header.split_ascii_whitespace().next().unwrap_or_default()
}

/// A genome goes by the first word of its header, and by the whole of it.
fn is_called(header: &str, name: &str) -> bool {
    header == name || first_word(header) == name
}

impl Headers {
    /// Reads nothing else of a file.
    pub(in crate::sequence) fn read(lines: &mut Lines<'_>) -> Result<Self> {
        lines.is_short = |first| first == b'>';
        lines.has_plain_spaces = true;
        let mut headers = Self::default();
        while lines.advance()? {
            if let Some(header) = header_of(lines.trimmed()) {
                headers.push(header);
            }
        }
        Ok(headers)
    }

    pub(super) fn push(&mut self, header: &[u8]) {
        self.0.push(decode(header.trim_ascii()));
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    pub(super) fn last_is_called(&self, name: &str) -> bool {
        self.0.last().is_some_and(|header| is_called(header, name))
    }

    /// For each genome, the shorter of its names that tells it from the others.
    pub(in crate::sequence) fn names(&self) -> Vec<&str> {
        let mut uses = HashMap::new();
        for header in &self.0 {
            *uses.entry(first_word(header)).or_insert(0) += 1;
        }
        let is_clear = |word: &&str| uses[word] == 1;
        self.0.iter().map(|it| Some(first_word(it)).filter(is_clear).unwrap_or(it)).collect()
    }

    /// Refuses a `name` that is not that of exactly one genome. `flag` gave it.
    pub(super) fn check(&self, name: &str, flag: &str) -> Result {
        let (shown, list) = (quote(name), || list_names(&self.names()));
        let fault = match self.0.iter().filter(|header| is_called(header, name)).count() {
            1 => return Ok(()),
            0 if self.0.is_empty() => format!("has no '>' line, so no genome {shown}; drop {flag}"),
            0 => format!("has no genome {shown}; {flag} takes one of {}", list()),
            count => format!(
                "has {count} genomes called {shown}; give {flag} a whole '>' line that only one \
                 has, or rename one. Its genomes are {}",
                list()
            ),
        };
        Err(ReadError::of_file(fault))
    }
}

/// The first names of genomes, as a message shows them.
pub fn list_names(names: &[&str]) -> String {
    let listed: Vec<_> = names.iter().take(MOST_LISTED).map(|name| quote(name)).collect();
    match names.len() - listed.len() {
        0 => listed.join(", "),
        more => format!("{} and {more} more", listed.join(", ")),
    }
}
