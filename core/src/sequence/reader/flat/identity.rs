//! The name, length and shape of a GenBank or EMBL record, from whichever lines state them.

use crate::sequence::reader::{integer, is_digits, words};

#[derive(Default)]
pub(super) struct FlatIdentity {
    /// As the first line has it.
    locus: Vec<u8>,
    /// Whether `locus` still ends in the length. Annotators leave no space after a long name.
    is_glued: bool,
    /// The accession with its version, which is what the same record is called in FASTA.
    version: Vec<u8>,
    accession: Vec<u8>,
    /// The submitter's name for a record that has no accession yet.
    entry: Vec<u8>,
    pub(super) length: Option<u64>,
    pub(super) is_length_from_sq: bool,
    pub(super) is_circle: bool,
}

fn is_unit(word: &[u8]) -> bool {
    let word = word.strip_suffix(b".").unwrap_or(word);
    word.eq_ignore_ascii_case(b"bp") || word.eq_ignore_ascii_case(b"aa")
}

/// What stands where a tool has no name to give, with or without a version.
fn is_placeholder(name: &[u8]) -> bool {
    let stem = name.split(|&byte| byte == b'.').next().unwrap_or_default().to_ascii_lowercase();
    let is_crossed = stem.len() >= 3 && stem.iter().all(|&byte| byte == b'x');
    let is_word = matches!(&stem[..], b"" | b"unknown" | b"<unknown" | b"none" | b"n/a");
    is_crossed || is_word || stem.starts_with(b"gi:")
}

fn without_end(word: &[u8]) -> &[u8] {
    word.strip_suffix(b";").unwrap_or(word)
}

impl FlatIdentity {
    /// `line` is a record's first.
    pub(super) fn new(line: &[u8]) -> Self {
        let is_embl = line.trim_ascii_start().starts_with(b"ID");
        let mut fields = Vec::new();
        for word in words(line).skip(1) {
            fields.extend(without_end(word).split(|&byte| is_embl && byte == b';'));
        }
        let mut identity = Self::default();
        let Some((&name, rest)) = fields.split_first() else { return identity };
        identity.locus = name.into();
        identity.is_circle = rest.iter().any(|word| word.eq_ignore_ascii_case(b"circular"));
        for (index, (&before, &word)) in fields.iter().zip(rest).enumerate() {
            let (digits, unit) = word.split_at(word.len().saturating_sub(2));
            if before == b"SV" && is_digits(word) && index > 0 {
                identity.locus.extend(b".".iter().chain(word));
            } else if is_unit(word) && index == 0 {
                identity.is_glued = name.last().is_some_and(u8::is_ascii_digit);
            } else if is_unit(word) {
                identity.length = integer(before);
            } else if is_unit(unit) && is_digits(digits) {
                identity.length = integer(digits);
            }
        }
        // SPAdes and Velvet put a contig's length in its name.
        let mut parts = name.split(|&byte| byte == b'_').skip_while(|&part| part != b"length");
        if let Some(length) = parts.nth(1).and_then(integer) {
            identity.split_off(length);
        }
        identity
    }

    pub(super) fn name(&self) -> &[u8] {
        let names = [&self.version, &self.locus, &self.entry, &self.accession];
        names.into_iter().find(|name| !is_placeholder(name)).unwrap_or(&self.locus)
    }

    /// Whether it is still unknown where the name ends and the length starts.
    pub(super) fn has_open_length(&self) -> bool {
        self.is_glued
    }

    /// Takes `length` off the end of the name, if it ran into it. Returns whether it did.
    pub(super) fn split_off(&mut self, length: u64) -> bool {
        let digits = length.to_string();
        let fits = self.is_glued && self.locus.ends_with(digits.as_bytes());
        if fits {
            self.locus.truncate(self.locus.len() - digits.len());
            (self.length, self.is_glued) = (Some(length), false);
        }
        fits
    }

    /// Takes in a line of annotation, and returns whether the name may have changed.
    pub(super) fn learn(&mut self, keyword: &[u8], line: &[u8]) -> bool {
        let is_of_use = matches!(keyword, b"VERSION" | b"ACCESSION" | b"AC" | b"SQ");
        if !is_of_use && !self.is_glued {
            return false;
        }
        match words(line).take(4).map(without_end).collect::<Vec<_>>()[..] {
            [b"source", span] => {
                let end = span.strip_prefix(b"1..").and_then(integer);
                return end.is_some_and(|end| self.split_off(end));
            }
            _ if !is_of_use => return false,
            [b"VERSION", version, ..] if version.len() > 2 => self.version = version.into(),
            [b"AC", b"*", entry, ..] => {
                self.entry = entry.strip_prefix(b"_").unwrap_or(entry).into();
            }
            [b"AC" | b"ACCESSION", accession, ..] if is_placeholder(&self.accession) => {
                self.accession = accession.into();
            }
            [b"SQ", _, length, unit] if is_unit(unit) && self.length.is_none() => {
                (self.length, self.is_length_from_sq) = (integer(length), true);
            }
            _ => return false,
        }
        true
    }
}
