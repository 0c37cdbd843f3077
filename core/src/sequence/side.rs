//! One side of a problem, read from its inputs in turn.

use super::reader::{self, Syntax};
use super::{Annotation, Input, Limits, ReadError, Sequences, Symbol, place, printable};

/// The records of one side, numbered through its inputs.
pub(crate) struct Side<S> {
    pub(crate) records: Sequences<S>,
    /// What its files say of genes and repeats, if that was asked for.
    pub(crate) annotation: Annotation,
    /// Each input's name as messages show it, and its records.
    pub(super) files: Vec<(String, std::ops::Range<usize>)>,
}

impl<S: Symbol> Side<S> {
    /// `side` stands in for the name of an input that has none.
    pub(super) fn read(
        inputs: Vec<Input<'_>>,
        side: &str,
        syntax: &mut impl Syntax<Symbol = S>,
        limits: Limits,
        warnings: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let mut records = reader::Records::new(limits);
        let mut files = Vec::new();
        for input in inputs {
            let label = match &input {
                Input::File { name, .. } | Input::Pipe { name, .. } if !name.is_empty() => {
                    printable(name)
                }
                _ => side.to_owned(),
            };
            let first = records.set.len();
            reader::read(input, &label, syntax, &mut records)?;
            warnings.extend(records.warnings.drain(..).map(|text| format!("{label}: {text}")));
            files.push((label, first..records.set.len()));
        }
        let side = Self { records: records.set, annotation: records.annotation, files };
        side.refuse_if(side.records.size() == 0)?;
        Ok(side)
    }

    /// The name of the input that a record, counted from 1, came from.
    pub(crate) fn file_of(&self, record: u64) -> &str {
        let file = self.files.iter().find(|(_, records)| record <= records.end as u64);
        file.map_or("", |(name, _)| name)
    }

    pub(super) fn refuse_if(&self, has_no_symbols: bool) -> Result<(), ReadError> {
        match self.files.first().filter(|_| has_no_symbols) {
            Some((name, _)) => Err(ReadError::new(reader::NO_SEQUENCE).at(name)),
            None => Ok(()),
        }
    }

    /// Refuses a side with no symbols, and counts the empty records of each input.
    pub(super) fn check_records(&self, warnings: &mut Vec<String>) -> Result<(), ReadError> {
        self.refuse_if(self.records.size() == 0)?;
        for (name, records) in &self.files {
            let mut empty = records.clone().filter_map(|index| {
                let (name, symbols) = self.records.numbered(index as u64 + 1)?;
                symbols.is_empty().then_some((index as u64 + 1, name))
            });
            if let Some((record, first)) = empty.next() {
                let (count, first) = (1 + empty.count(), place(record, first));
                warnings.push(format!("{name}: empty records skipped: {count}, from {first} on"));
            }
        }
        Ok(())
    }
}
