//! GFF3: annotation, and then its sequences as FASTA.

use std::collections::BTreeMap;

use percent_encoding::percent_decode;

use super::{Lines, Records, Result, decode, fasta, integer, quote, words};
use crate::prose::number;
use crate::sequence::{ReadError, place};

/// What the annotation says of one sequence.
#[derive(Default)]
struct Landmark {
    /// The end of its `##sequence-region`.
    declared: Option<u64>,
    /// The end of its last feature.
    annotated: u64,
    is_circle: bool,
    has_sequence: bool,
}

/// By name, with percent signs decoded.
#[derive(Default)]
struct Landmarks(BTreeMap<String, Landmark>);

/// The sequence, the end and the attributes of a feature.
fn feature(line: &[u8]) -> Option<(&[u8], u64, &[u8])> {
    let mut columns: Vec<_> = line.splitn(9, |&byte| byte == b'\t').collect();
    if columns.len() < 8 {
        // An editor has made spaces of the tabs.
        columns = words(line).take(9).collect();
    }
    match columns[..] {
        [name, _, _, start, end, _, b"+" | b"-" | b"." | b"?", _, ref attributes @ ..] => {
            Some((name, integer(start).and(integer(end))?, attributes.first().unwrap_or(&&[][..])))
        }
        _ => None,
    }
}

pub(super) fn is_feature(line: &[u8]) -> bool {
    feature(line).is_some()
}

/// Starts at the current line, if there is one. Files that were joined are read as one.
pub(super) fn read(lines: &mut Lines<'_>, records: &mut Records<u8>) -> Result {
    let (first, mut landmarks) = (records.set.len(), Landmarks::default());
    loop {
        match lines.trimmed() {
            line @ [b'#', b'#', ..] => landmarks.add_directive(line),
            [] | [b'#' | b';', ..] => {}
            // By the specification, a header starts the sequences even without `##FASTA`.
            line @ [b'>', ..] => fasta::add_line(line, records)?,
            line if records.is_open && !line.contains(&b'\t') => fasta::add_line(line, records)?,
            line => match feature(line) {
                Some((name, end, attributes)) => {
                    records.is_open = false;
                    landmarks.add_feature(name, end, attributes);
                }
                None if records.is_open => fasta::add_line(line, records)?,
                None => {
                    return Err(ReadError::new(
                        "the line is neither a GFF feature of nine columns nor a '>' header",
                    ));
                }
            },
        }
        if !lines.advance()? {
            break;
        }
    }
    if records.set.len() == first {
        return Err(ReadError::of_file(
            "is a GFF or GTF file with no ##FASTA section, so with no sequence; give the FASTA \
             file that it annotates",
        ));
    }
    landmarks.apply(first, records)
}

fn unescape(name: &[u8]) -> String {
    decode(&percent_decode(name).collect::<Vec<_>>())
}

impl Landmarks {
    fn add_directive(&mut self, line: &[u8]) {
        if let [b"##sequence-region", name, _, end] = words(line).take(4).collect::<Vec<_>>()[..] {
            self.0.entry(unescape(name)).or_default().declared = integer(end);
        }
    }

    fn add_feature(&mut self, name: &[u8], end: u64, attributes: &[u8]) {
        let landmark = self.0.entry(unescape(name)).or_default();
        let mut attributes = attributes.split(|&byte| byte == b';');
        landmark.annotated = landmark.annotated.max(end);
        landmark.is_circle |=
            attributes.any(|it| it.trim_ascii().eq_ignore_ascii_case(b"Is_circular=true"));
    }

    /// Marks the circles among the records from `first` on, and checks that all of them is there.
    fn apply(mut self, first: usize, records: &mut Records<u8>) -> Result {
        let mut uncovered = Vec::new();
        for index in first..records.set.len() {
            let Some((name, symbols)) = records.set.numbered(index as u64 + 1) else { continue };
            let (key, length) = (unescape(name.as_bytes()), symbols.len() as u64);
            let Some(landmark) = self.0.get_mut(&key) else { continue };
            landmark.has_sequence = true;
            if let Some(declared) = landmark.declared.filter(|&declared| declared > length) {
                return Err(ReadError::of_file(format!(
                    "{} has {} letters, and its ##sequence-region line says {}; is the file \
                     truncated?",
                    place(index as u64 + 1, name),
                    number(length),
                    number(declared)
                )));
            }
            if landmark.is_circle {
                records.set.close(index);
            } else if landmark.annotated > length {
                uncovered.push(key);
            }
        }
        for (name, landmark) in self.0.into_iter().filter(|(_, it)| !it.has_sequence) {
            if landmark.declared.is_some() {
                return Err(ReadError::of_file(format!(
                    "has a ##sequence-region line for {}, and no such sequence; is it truncated?",
                    quote(&name)
                )));
            }
            uncovered.push(name);
        }
        if let Some(name) = uncovered.first() {
            records.warnings.push(format!(
                "sequences that are missing or shorter than their features, as in a truncated \
                 file: {}, such as {}",
                uncovered.len(),
                quote(name)
            ));
        }
        Ok(())
    }
}
