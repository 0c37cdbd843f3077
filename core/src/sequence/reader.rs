//! One input, from bytes to records: decompress, decode, split in lines, parse.

mod bytes;
mod cells;
mod detect;
mod fasta;
mod fastq;
mod feature_line;
mod features;
mod flat;
mod gfa;
mod gff;
mod gzip;
mod headers;
mod kind;
mod letters;
mod lines;
mod marker_table;
mod orders;
mod tally;
mod text;
mod two_bit;
mod typeset;
mod utf16;

pub use cells::cells;
pub(super) use headers::Headers;
pub use headers::list_names;
pub(super) use kind::may_have_markers;
pub(super) use letters::Letters;
pub use lines::Lines;
pub(super) use marker_table::{is_marker_table, read_marker_table};
pub(super) use orders::{GeneOrders, is_gene_order};
pub(super) use text::PlainText;

use self::tally::WordTally;
use super::{Annotation, Input, Limits, ReadError, Sequences, Symbol, place};

pub(super) const NO_SEQUENCE: &str = "has no sequence; for gene orders, give --alphabet markers";

type Result<T = ()> = std::result::Result<T, ReadError>;

/// The syntax of one alphabet.
pub(super) trait Syntax {
    type Symbol: Symbol;

    fn file(&mut self, lines: &mut Lines<'_>, records: &mut Records<Self::Symbol>) -> Result;

    /// Adds a string that was given directly to the last record.
    fn string(&mut self, string: &str, records: &mut Records<Self::Symbol>) -> Result;
}

/// The records of one side, as they are read.
pub(super) struct Records<S> {
    pub(super) set: Sequences<S>,
    /// About the input that is being read.
    pub(super) warnings: Vec<String>,
    /// Of the formats that have one, if it is wanted.
    pub(super) annotation: Annotation,
    limits: Limits,
    /// The decompressed bytes of the inputs before this one.
    bytes: u64,
    /// Whether an error is about the last record.
    is_open: bool,
    /// Those of the input that is being read, if it has letters.
    words: WordTally,
}

impl<S: Symbol> Records<S> {
    pub(super) fn new(limits: Limits) -> Self {
        let (set, words) = (Sequences::packing(), WordTally::default());
        let (warnings, annotation) = Default::default();
        Self { set, warnings, annotation, limits, bytes: 0, is_open: false, words }
    }

    fn begin(&mut self, name: &[u8]) -> Result {
        self.is_open = false;
        self.limits.check_records(self.set.len() as u64)?;
        self.words.start_record();
        self.set.push(self.name(name)?, &[]);
        self.is_open = true;
        Ok(())
    }

    fn name(&self, bytes: &[u8]) -> Result<String> {
        self.limits.check_name(bytes.len()).map(|()| decode(bytes))
    }

    fn warn_of_spaces(&mut self, count: u64) {
        if count > 0 {
            self.warnings.push(format!("no-break or invisible spaces removed: {count}"));
        }
    }

    /// Adds the place to an error.
    fn locate(&self, error: ReadError, label: &str, line: Option<u64>) -> ReadError {
        let number = self.set.len() as u64;
        let record = self.set.numbered(number).filter(|_| self.is_open && !error.is_of_file);
        let record = record.map(|(name, _)| place(number, name));
        let line = line.filter(|_| !error.is_of_file).map(|line| format!("line {line}"));
        let parts: Vec<_> = [Some(label.to_owned()), record, line].into_iter().flatten().collect();
        error.at(&parts.join(", "))
    }
}

pub(super) fn read<T: Syntax>(
    input: Input<'_>,
    label: &str,
    syntax: &mut T,
    records: &mut Records<T::Symbol>,
) -> Result {
    records.is_open = false;
    match input {
        Input::Sequences(sequences) => sequences.iter().try_for_each(|(name, string)| {
            let read = records.begin(name.as_bytes()).and_then(|()| syntax.string(string, records));
            read.map_err(|error| records.locate(error, label, None))
        }),
        Input::File { bytes, .. } | Input::Pipe { bytes, .. } => {
            let opened = Lines::open(bytes, records.limits, records.bytes);
            let mut lines = opened.map_err(|error| error.at(label))?;
            let before = records.set.size();
            if let Err(error) = syntax.file(&mut lines, records) {
                let error = lines.deeper_cause(error);
                return Err(records.locate(error, label, Some(lines.number)));
            }
            records.bytes += lines.bytes;
            if records.set.size() == before {
                let reason = if lines.bytes == 0 { "is empty" } else { NO_SEQUENCE };
                return Err(ReadError::new(reason).at(label));
            }
            Ok(())
        }
    }
}

/// A name is UTF-8 if it can be, and else Latin-1.
pub(super) fn decode(bytes: &[u8]) -> String {
    let latin1 = |_| bytes.iter().copied().map(char::from).collect();
    str::from_utf8(bytes).map_or_else(latin1, str::to_owned)
}

/// A name as a message shows it.
fn quote(name: &str) -> String {
    format!("{:?}", name.chars().take(100).collect::<String>())
}

fn is_digits(word: &[u8]) -> bool {
    !word.is_empty() && word.iter().all(u8::is_ascii_digit)
}

/// A number with no sign.
fn integer(word: &[u8]) -> Option<u64> {
    is_digits(word).then(|| str::from_utf8(word).ok()?.parse().ok())?
}

fn first_word(text: &[u8]) -> &[u8] {
    words(text).next().unwrap_or_default()
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}
