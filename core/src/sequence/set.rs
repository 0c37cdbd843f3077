//! A list of named strings.

use std::collections::BTreeMap;
use std::ops::Range;

use super::storage::SymbolStorage;
use super::{Stretch, Symbol};

/// One side of a problem: the records of a genome, in order.
///
/// Empty records are kept, so that every record keeps its number in scripts and messages.
///
/// DNA from [`read_dna`](crate::read_dna) is held, solved and verified at two bits a base. The first
/// call of [`get`](Self::get) or [`iter`](Self::iter) adds a copy at a byte a base.
///
/// ```
/// use chiasma::Sequences;
///
/// let dna: Sequences = ["ACGT", "GGA"].into_iter().collect();
/// let gene_order: Sequences<u32> = [[2, 4, 7]].into_iter().collect();
/// assert_eq!((dna.len(), gene_order.len()), (2, 1));
/// ```
#[derive(Clone, Debug)]
pub struct Sequences<S = u8> {
    symbols: SymbolStorage<S>,
    ends: Vec<usize>,
    names: Vec<String>,
    /// The indices of the records that are circles, each with the overlap of its ends that its file states.
    circles: BTreeMap<usize, usize>,
}

impl<S: Symbol> Sequences<S> {
    /// A set with no records.
    ///
    /// ```
    /// assert_eq!(chiasma::Sequences::<u8>::new().len(), 0);
    /// ```
    pub fn new() -> Self {
        let symbols = SymbolStorage::Plain(Vec::new());
        Self { symbols, ends: Vec::new(), names: Vec::new(), circles: BTreeMap::new() }
    }

    /// The same, for symbols that are likely to be DNA if they are bytes.
    pub(super) fn packing() -> Self {
        Self { symbols: SymbolStorage::packing(), ..Self::new() }
    }

    /// Adds a record.
    ///
    /// ```
    /// let mut genome = chiasma::Sequences::new();
    /// genome.push("chr1", b"ACGT");
    /// assert_eq!(genome.get(0), Some(("chr1", &b"ACGT"[..])));
    /// ```
    pub fn push(&mut self, name: impl Into<String>, symbols: &[S]) {
        self.symbols.extend(symbols);
        self.ends.push(self.size());
        self.names.push(name.into());
    }

    /// Adds a record that is a circle: its last symbol is followed by its first.
    ///
    /// ```
    /// use chiasma::{Options, Sequences, solve};
    ///
    /// let (mut initial, mut targets) = (Sequences::new(), Sequences::new());
    /// initial.push_circle("plasmid", b"AACGT");
    /// targets.push_circle("plasmid", b"CGTAA");
    /// assert_eq!(solve(&initial, &targets, &Options::default())?.steps(), 0);
    /// # Ok::<(), chiasma::SolveError>(())
    /// ```
    pub fn push_circle(&mut self, name: impl Into<String>, symbols: &[S]) {
        self.push(name, symbols);
        self.close_last();
    }

    /// Makes the last record a circle.
    pub(super) fn close_last(&mut self) {
        self.circles.extend(self.len().checked_sub(1).map(|last| (last, 0)));
    }

    /// Makes the record at `index` a circle, whose last `overlap` symbols are its first again.
    pub(super) fn close(&mut self, index: usize, overlap: usize) {
        self.circles.insert(index, overlap);
    }

    pub(super) fn forget_circles(&mut self) {
        self.circles.clear();
    }

    /// Whether the record that scripts and messages call `number` is a circle.
    pub(crate) fn is_circle(&self, number: u64) -> bool {
        number.checked_sub(1).is_some_and(|index| self.circles.contains_key(&(index as usize)))
    }

    /// How many symbols at the end of a circle its file says to be those of its start again.
    pub(crate) fn overlap(&self, number: u64) -> usize {
        let stated = number.checked_sub(1).and_then(|index| self.circles.get(&(index as usize)));
        let is_within =
            |&overlap: &usize| self.numbered(number).is_some_and(|it| overlap < it.1.len());
        stated.copied().filter(is_within).unwrap_or(0)
    }

    pub(crate) fn has_circles(&self) -> bool {
        !self.circles.is_empty()
    }

    /// Lengthens the last record.
    pub(super) fn extend_last(&mut self, symbols: &[S]) {
        if let Some(end) = self.ends.last_mut() {
            self.symbols.extend(symbols);
            *end += symbols.len();
        }
    }

    pub(super) fn rename_last(&mut self, name: String) {
        if let Some(last) = self.names.last_mut() {
            *last = name;
        }
    }

    /// Replaces or drops each symbol.
    pub(super) fn rewrite(&mut self, change: impl Fn(S) -> Option<S>) {
        let (mut changed, mut start) = (SymbolStorage::packing(), 0);
        for end in &mut self.ends {
            self.symbols.all().slice(start..*end).chunks(|chunk| {
                changed.extend(&chunk.iter().copied().filter_map(&change).collect::<Vec<_>>());
            });
            (start, *end) = (*end, changed.all().len());
        }
        self.symbols = changed;
    }

    /// The number of records.
    ///
    /// ```
    /// let genome: chiasma::Sequences = ["ACGT", "", "GGA"].into_iter().collect();
    /// assert_eq!(genome.len(), 3);
    /// ```
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no records.
    ///
    /// ```
    /// let mut genome = chiasma::Sequences::new();
    /// assert!(genome.is_empty());
    /// genome.push("an empty record", b"");
    /// assert!(!genome.is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The name and symbols of the record at `index`, which counts from 0.
    ///
    /// ```
    /// let genome: chiasma::Sequences = ["ACGT", "GGA"].into_iter().collect();
    /// assert_eq!(genome.get(1), Some(("", &b"GGA"[..])));
    /// assert_eq!(genome.get(2), None);
    /// ```
    pub fn get(&self, index: usize) -> Option<(&str, &[S])> {
        (index < self.len()).then(|| self.record(index))
    }

    /// The name and symbols of each record.
    ///
    /// ```
    /// let (genome, _) = chiasma::read_dna(">chr1\nACGT\n>chr2\nGGA\n".as_bytes())?;
    /// let lengths: Vec<_> = genome.iter().map(|(name, symbols)| (name, symbols.len())).collect();
    /// assert_eq!(lengths, [("chr1", 4), ("chr2", 3)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &[S])> + Clone {
        (0..self.len()).map(|index| self.record(index))
    }

    /// The symbols of all records, end to end.
    pub(crate) fn all(&self) -> Stretch<'_, S> {
        self.symbols.all()
    }

    /// How many those are.
    pub(crate) fn size(&self) -> usize {
        self.all().len()
    }

    /// The memory that they take.
    pub(crate) fn bytes(&self) -> u64 {
        self.symbols.bytes() as u64
    }

    /// Each record, with its number, which counts from 1.
    pub(crate) fn records(&self) -> impl Iterator<Item = (u64, &str, Stretch<'_, S>)> + Clone {
        let record = |n: usize| (n as u64 + 1, &self.names[n][..], self.span(&(n..n + 1)));
        (0..self.len()).map(record)
    }

    /// Those that have symbols.
    pub(crate) fn non_empty(&self) -> impl Iterator<Item = (u64, &str, Stretch<'_, S>)> + Clone {
        self.records().filter(|(_, _, symbols)| !symbols.is_empty())
    }

    /// The record that scripts and messages call `number`.
    pub(crate) fn numbered(&self, number: u64) -> Option<(&str, Stretch<'_, S>)> {
        let index = usize::try_from(number.checked_sub(1)?).ok()?;
        Some((self.names.get(index)?, self.span(&(index..index + 1))))
    }

    /// The symbols of a range of records, end to end.
    pub(super) fn span(&self, records: &Range<usize>) -> Stretch<'_, S> {
        self.all().slice(self.start(records.start)..self.start(records.end))
    }

    fn start(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    fn record(&self, index: usize) -> (&str, &[S]) {
        (&self.names[index], &self.symbols.as_slice()[self.start(index)..self.ends[index]])
    }
}

#[cfg(test)]
impl Sequences {
    /// The same with `head` zeros at the start of the first record. Unread, they take no memory.
    pub(crate) fn padded(&self, head: usize) -> Self {
        let mut symbols = vec![0; head + self.size()];
        symbols[head..].copy_from_slice(self.symbols.as_slice());
        let ends = self.ends.iter().map(|end| end + head).collect();
        Self { symbols: SymbolStorage::Plain(symbols), ends, ..self.clone() }
    }
}

impl<S: PartialEq> PartialEq for Sequences<S> {
    fn eq(&self, other: &Self) -> bool {
        (&self.ends, &self.names, &self.circles) == (&other.ends, &other.names, &other.circles)
            && self.symbols.as_slice() == other.symbols.as_slice()
    }
}

impl<S: Eq> Eq for Sequences<S> {}

impl<S: Symbol> Default for Sequences<S> {
    fn default() -> Self {
        Self::new()
    }
}

/// Collects strings as records without names.
impl<S: Symbol, T: AsRef<[S]>> FromIterator<T> for Sequences<S> {
    fn from_iter<I: IntoIterator<Item = T>>(strings: I) -> Self {
        let mut set = Self::new();
        for string in strings {
            set.push("", string.as_ref());
        }
        set
    }
}
