//! From the names, marks and brackets of a gene order to its records.

use super::pieces::{CLOSING, OPENING, is_number};
use super::roles::Token;
use crate::sequence::ReadError;
use crate::sequence::reader::{Records, Result};

/// The chromosomes of one file, or the one of a string.
#[derive(Default)]
pub(super) struct Chromosomes {
    /// A string's record has been begun for it, and it can have no other.
    is_string: bool,
    genome: String,
    /// Those of this genome that have been begun.
    count: u64,
    /// The lines of the chromosome that has not met its mark yet.
    open_lines: u64,
    /// The chromosomes of several lines that never met one.
    unmarked: u64,
    /// The brackets that are due, innermost last.
    due: Vec<u8>,
    /// Whether the bracketed chromosome has a sign for its ends, as in `(∘ 1 2 ∘)`.
    has_telomere: bool,
}

fn mixed_brackets() -> ReadError {
    ReadError::new(
        "a bracket that stands before a word can be read in two ways: as the start of a chromosome, \
         or as part of a name; put every chromosome in brackets, or such a name in double quotes",
    )
}

impl Chromosomes {
    pub(super) fn of_string() -> Self {
        Self { is_string: true, ..Self::default() }
    }

    pub(super) fn start_genome(&mut self, name: String, records: &mut Records<u32>) -> Result {
        self.end_genome()?;
        records.is_open = false;
        (self.genome, self.count) = (name, 0);
        Ok(())
    }

    fn end_genome(&mut self) -> Result {
        self.unmarked += u64::from(std::mem::take(&mut self.open_lines) > 1);
        match self.due.last() {
            Some(&due) => Err(ReadError::new(format!(
                "a bracket has no closing '{}'; is the input truncated?",
                char::from(due)
            ))),
            None => Ok(()),
        }
    }

    pub(super) fn finish(mut self, records: &mut Records<u32>) -> Result {
        self.end_genome()?;
        if self.unmarked > 0 {
            records.warnings.push(format!(
                "chromosomes of several lines with no closing '$' or '|', each read as one: {}",
                self.unmarked
            ));
        }
        Ok(())
    }

    /// `symbol` gives that of a signed name.
    pub(super) fn add_line(
        &mut self,
        tokens: &[Token<'_>],
        records: &mut Records<u32>,
        mut symbol: impl FnMut(&[u8], &Records<u32>) -> Result<u32>,
    ) -> Result {
        let has_brackets = tokens.iter().any(|token| matches!(token, Token::Open(_)));
        let mut is_counted = false;
        let mut at = 0;
        while let Some(&token) = tokens.get(at) {
            at += 1;
            match token {
                Token::Name(_) if has_brackets && self.due.is_empty() => {
                    return Err(mixed_brackets());
                }
                Token::Name(_) if has_brackets && is_telomere(tokens, at - 1) => {
                    self.has_telomere = true;
                }
                Token::Name(word) => {
                    if self.open_lines == 0 {
                        self.begin(records)?;
                    }
                    self.open_lines += u64::from(self.open_lines == 0 || !is_counted);
                    is_counted = true;
                    let symbol = symbol(word, records)?;
                    records.set.extend_last(&[symbol]);
                }
                Token::Open(_) if self.open_lines > 0 => return Err(mixed_brackets()),
                Token::Open(bracket) => {
                    let pairs = OPENING.iter().zip(CLOSING);
                    self.due.extend(pairs.filter(|pair| *pair.0 == bracket).map(|pair| pair.1));
                    self.has_telomere = false;
                }
                Token::Close(bracket) if self.due.last() == Some(&bracket) => {
                    self.due.pop();
                    let mut is_circle = bracket == b')' && !self.has_telomere;
                    // A mark after the bracket says more, and starts no chromosome of its own.
                    if let Some(&Token::Mark(mark)) = tokens.get(at) {
                        is_circle = if mark == b';' { is_circle } else { mark == b'@' };
                        at += 1;
                    }
                    if self.open_lines > 0 {
                        self.end(is_circle, records)?;
                    }
                }
                Token::Close(b')') if self.due.is_empty() => self.end(true, records)?,
                Token::Close(bracket) => {
                    return Err(ReadError::new(format!(
                        "'{}' closes no bracket; if it is part of a name, put that in double quotes",
                        char::from(bracket)
                    )));
                }
                Token::Mark(mark) => self.end(mark == b'@', records)?,
            }
        }
        Ok(())
    }

    fn begin(&mut self, records: &mut Records<u32>) -> Result {
        self.count += 1;
        match (self.is_string, self.count) {
            (true, 1) => Ok(()),
            (true, _) => Err(ReadError::new("a string is one chromosome, with no mark inside")),
            (false, count) if self.genome.is_empty() => records.begin(count.to_string().as_bytes()),
            (false, count) => records.begin(format!("{}:{count}", self.genome).as_bytes()),
        }
    }

    /// A mark with no marker before it is an empty record, which has its number in scripts.
    fn end(&mut self, is_circle: bool, records: &mut Records<u32>) -> Result {
        if std::mem::take(&mut self.open_lines) == 0 && !self.is_string {
            self.begin(records)?;
        }
        if is_circle {
            records.set.close_last();
        }
        records.is_open = self.is_string;
        Ok(())
    }
}

/// Textbooks write the two ends of a linear chromosome as small circles, inside its brackets.
fn is_telomere(tokens: &[Token<'_>], at: usize) -> bool {
    let (before, after) = (at.checked_sub(1).map(|it| tokens[it]), tokens.get(at + 1).copied());
    let inner = match (before, after) {
        (Some(Token::Open(_)), Some(Token::Name(inner))) => inner,
        (Some(Token::Name(inner)), Some(Token::Close(_))) => inner,
        _ => return false,
    };
    let name = tokens[at].name().unwrap_or_default();
    ["∘", "◦", "○", "°"].iter().any(|sign| name == sign.as_bytes())
        || name == b"o" && is_number(inner)
}
