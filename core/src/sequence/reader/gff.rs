//! GFF3: annotation, and then its sequences as FASTA.

use std::collections::BTreeMap;

use super::feature_line::{FeatureLine, unescape};
use super::features::Gatherer;
use super::{Letters, Lines, Records, Result, fasta, integer, quote, words};
use crate::prose::number;
use crate::sequence::{ReadError, place};

/// What the annotation says of one sequence.
#[derive(Default)]
struct Landmark {
    /// The end of its `##sequence-region`.
    declared: Option<u64>,
    /// The end of its last feature.
    annotated: u64,
    /// How far a feature that says so reaches from the start. Only one for the whole record counts.
    circular: u64,
    has_sequence: bool,
}

/// By name, with percent signs decoded.
#[derive(Default)]
struct Landmarks(BTreeMap<String, Landmark>);

/// Starts at the current line, if there is one. Files that were joined are read as one.
pub(super) fn read(lines: &mut Lines<'_>, records: &mut Records<u8>, letters: Letters) -> Result {
    let (first, mut landmarks) = (records.set.len(), Landmarks::default());
    let mut genes = letters.keeps_genes.then(Gatherer::default);
    loop {
        match lines.trimmed() {
            line @ [b'#', b'#', ..] => landmarks.add_directive(line),
            [] | [b'#' | b';', ..] => {}
            // By the specification, a header starts the sequences even without `##FASTA`.
            line @ [b'>', ..] => fasta::add_line(line, records)?,
            line if records.is_open && !line.contains(&b'\t') => fasta::add_line(line, records)?,
            line => match FeatureLine::parse(line) {
                Some(feature) => {
                    records.is_open = false;
                    landmarks.add_feature(&feature, letters.marks_loosely);
                    genes.iter_mut().for_each(|genes| genes.add(&feature));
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
    genes.into_iter().for_each(|genes| genes.add_to(&mut records.annotation));
    landmarks.apply(first, records)
}

impl Landmarks {
    fn add_directive(&mut self, line: &[u8]) {
        if let [b"##sequence-region", name, _, end] = words(line).take(4).collect::<Vec<_>>()[..] {
            self.0.entry(unescape(name)).or_default().declared = integer(end);
        }
    }

    fn add_feature(&mut self, feature: &FeatureLine<'_>, marks_loosely: bool) {
        let (name, [first, last]) = (unescape(feature.record), feature.positions);
        let is_circular =
            feature.attribute("Is_circular").is_some_and(|it| it.eq_ignore_ascii_case("true"));
        let is_landmark =
            is_circular && (marks_loosely || feature.attribute("ID").as_ref() == Some(&name));
        let landmark = self.0.entry(name).or_default();
        landmark.annotated = landmark.annotated.max(last);
        if is_landmark || is_circular && first == 1 {
            landmark.circular = landmark.circular.max(if is_landmark { u64::MAX } else { last });
        }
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
            if landmark.circular >= length.max(1) {
                records.set.close(index, 0);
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
