//! A gene order in a form that does not depend on how its file turns, starts and orders its records.

use std::ops::Range;

use super::GeneOrder;
use crate::sequence::least_rotation;

/// The markers that both genomes have. Each record is turned and rotated to the form that sorts first,
/// and the records are sorted.
pub(super) struct StandardOrder {
    pub(super) symbols: Vec<u32>,
    /// For each, its position in the gene order as it is written.
    pub(super) written: Vec<u32>,
    pub(super) records: Vec<Row>,
    /// For each symbol, the index of its record.
    record_of: Vec<u32>,
}

pub(super) struct Row {
    pub(super) range: Range<usize>,
    is_circle: bool,
}

/// One record. They sort by their symbols.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Form {
    symbols: Vec<u32>,
    is_circle: bool,
    written: Vec<u32>,
}

impl Form {
    fn turned(&self) -> Self {
        let symbols = self.symbols.iter().rev().map(|symbol| symbol ^ 1).collect();
        Self { symbols, written: self.written.iter().rev().copied().collect(), ..*self }
    }

    fn rotated(mut self) -> Self {
        let start = if self.is_circle { least_rotation(&self.symbols) } else { 0 };
        self.symbols.rotate_left(start);
        self.written.rotate_left(start);
        self
    }
}

impl StandardOrder {
    pub(super) fn new(order: &GeneOrder, is_shared: &[bool]) -> Self {
        let starts = order.starts();
        let records = order.genome.records().iter().zip(starts.array_windows());
        let forms = records.map(|(record, &[start, end])| {
            let kept = (start..end).filter(|&at| is_shared[order.symbols[at] as usize / 2]);
            let (symbols, written) = kept.map(|at| (order.symbols[at], at as u32)).unzip();
            let form = Form { symbols, is_circle: record.is_circle, written };
            form.turned().rotated().min(form.rotated())
        });
        let mut forms: Vec<_> = forms.filter(|form| !form.symbols.is_empty()).collect();
        forms.sort_unstable();

        let (symbols, written, records, record_of) = Default::default();
        let mut this = Self { symbols, written, records, record_of };
        for Form { symbols, is_circle, written } in forms {
            let range = this.symbols.len()..this.symbols.len() + symbols.len();
            this.record_of.resize(range.end, this.records.len() as u32);
            this.records.push(Row { range, is_circle });
            this.symbols.extend(symbols);
            this.written.extend(written);
        }
        this
    }

    pub(super) fn record(&self, position: usize) -> &Row {
        &self.records[self.record_of[position] as usize]
    }

    /// The next position or the one before, round a circle's end too.
    pub(super) fn step(&self, position: usize, is_forward: bool) -> Option<usize> {
        let Row { range, is_circle } = self.record(position);
        match is_forward {
            true if position + 1 < range.end => Some(position + 1),
            false if position > range.start => Some(position - 1),
            true => is_circle.then_some(range.start),
            false => is_circle.then_some(range.end - 1),
        }
    }
}
