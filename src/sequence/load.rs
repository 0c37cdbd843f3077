//! Reads both sides of a problem, and settles their alphabet.

use std::io::Read;

use super::alphabet::{Composition, choose};
use super::reader::{self, GeneOrders, Headers, Letters, Lines, PlainText, Syntax};
use super::{Alphabet, Input, Limits, Markers, ReadError, Sequences, Symbol, printable};
use crate::parallel::beside;

const GAPS: &[u8] = b"-.";
/// A summary must fit one message, whatever the number of inputs.
const MOST_WARNINGS: usize = 50;

/// The records of one side, numbered through its inputs.
pub(crate) struct Side<S> {
    pub(crate) records: Sequences<S>,
    /// Each input's name as messages show it, and its records.
    files: Vec<(String, std::ops::Range<usize>)>,
}

/// The initial set and the targets.
pub(crate) enum Genomes {
    Bytes([Side<u8>; 2]),
    /// Characters, or markers with their names.
    Integers([Side<u32>; 2], Option<Markers>),
}

pub(crate) struct Loaded {
    pub(crate) genomes: Genomes,
    /// Never `Auto`.
    pub(crate) alphabet: Alphabet,
    pub(crate) warnings: Vec<String>,
}

/// How to read the two sides.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reading<'a> {
    pub(crate) alphabet: Alphabet,
    /// The flag that asks for a second strand, if any does.
    pub(crate) strand_flag: Option<&'a str>,
    /// For gene orders, the one genome to take from each file of the initial set and of the targets.
    pub(crate) genomes: [Option<&'a str>; 2],
    /// Whether a record of DNA is a circle if its file says so. Only `--blocks` asks for that.
    pub(crate) keeps_circles: bool,
}

pub(crate) fn load(
    inputs: [Vec<Input<'_>>; 2],
    Reading { mut alphabet, strand_flag, genomes: wanted, keeps_circles }: Reading<'_>,
    limits: Limits,
) -> Result<Loaded, ReadError> {
    if alphabet != Alphabet::Markers && wanted != [None; 2] {
        return Err(ReadError::new(
            "a genome is picked by name, which only gene orders have; give --alphabet markers",
        ));
    }
    let mut warnings = Vec::new();
    let genomes = match alphabet {
        Alphabet::Text => {
            Genomes::Integers(both(inputs, &mut PlainText, limits, &mut warnings)?, None)
        }
        Alphabet::Markers => gene_orders(inputs, wanted, limits, &mut warnings)?,
        Alphabet::Auto | Alphabet::Dna | Alphabet::Protein => {
            let mut sides = both_at_once(inputs, limits, &mut warnings)?;
            alphabet = normalize(&mut sides, alphabet, strand_flag.is_some(), &mut warnings)?;
            if !keeps_circles {
                sides.iter_mut().for_each(|side| side.records.forget_circles());
            }
            Genomes::Bytes(sides)
        }
    };
    if let Some(flag) = strand_flag.filter(|_| !alphabet.has_strands()) {
        let message = format!("the input is {alphabet}, which has one strand; drop {flag}");
        return Err(ReadError::new(message));
    }
    match &genomes {
        Genomes::Bytes(sides) => check_records(sides, &mut warnings)?,
        Genomes::Integers(sides, _) => check_records(sides, &mut warnings)?,
    }
    // One file may be both sides.
    warnings.dedup();
    if warnings.len() > MOST_WARNINGS {
        let more = warnings.drain(MOST_WARNINGS..).count();
        warnings.push(format!("further warnings about the inputs: {more}"));
    }
    Ok(Loaded { genomes, alphabet, warnings })
}

/// Reads DNA as the command line does, and returns its records and any warnings.
///
/// The input is FASTA, FASTQ, GenBank or EMBL; plain, or compressed with gzip, xz, zstd or bzip2.
///
/// ```
/// let (records, warnings) = chiasma::read_dna(">chr1 a comment\nacgu\nAC-GT\n".as_bytes())?;
/// assert_eq!(records.get(0), Some(("chr1", &b"ACGTACGT"[..])));
/// assert_eq!(warnings, ["input: alignment gaps ('-' or '.') removed: 1"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_dna(input: impl Read + Send) -> Result<(Sequences, Vec<String>), ReadError> {
    let input = Input::File { name: String::new(), bytes: Box::new(input) };
    let mut warnings = Vec::new();
    let mut sides =
        [Side::read(vec![input], "input", &mut Letters, Limits::DEFAULT, &mut warnings)?];
    normalize(&mut sides, Alphabet::Dna, false, &mut warnings)?;
    check_records(&sides, &mut warnings)?;
    let [mut side] = sides;
    side.records.forget_circles();
    Ok((side.records, warnings))
}

fn both<T: Syntax>(
    [initial, targets]: [Vec<Input<'_>>; 2],
    syntax: &mut T,
    limits: Limits,
    warnings: &mut Vec<String>,
) -> Result<[Side<T::Symbol>; 2], ReadError> {
    Ok([
        Side::read(initial, "initial", syntax, limits, warnings)?,
        Side::read(targets, "target", syntax, limits, warnings)?,
    ])
}

fn gene_orders(
    [initial, targets]: [Vec<Input<'_>>; 2],
    wanted: [Option<&str>; 2],
    limits: Limits,
    warnings: &mut Vec<String>,
) -> Result<Genomes, ReadError> {
    let mut orders = GeneOrders::default();
    let mut read = |inputs: Vec<Input<'_>>, side, wanted, flag| {
        (orders.wanted, orders.flag) = (wanted, flag);
        if orders.wanted.is_some() && !has_file(&inputs) {
            return Err(ReadError::new(format!("{flag} picks from a file, and not from strings")));
        }
        Side::read(inputs, side, &mut orders, limits, warnings)
    };
    let mut sides = [
        read(initial, "initial", wanted[0], "--initial-genome")?,
        read(targets, "target", wanted[1], "--target-genome")?,
    ];
    let (markers, numbers) = Markers::sorted(orders.met);
    for side in &mut sides {
        side.records.rewrite(|symbol| Some(2 * numbers[symbol as usize / 2] + symbol % 2));
    }
    Ok(Genomes::Integers(sides, Some(markers)))
}

/// The name that picks each genome of a gene-order file.
pub(crate) fn genome_names(file: impl Read, limits: Limits) -> Result<Vec<String>, ReadError> {
    let headers = Headers::read(&mut Lines::open(file, limits, 0)?)?;
    Ok(headers.names().into_iter().map(str::to_owned).collect())
}

fn has_file(side: &[Input<'_>]) -> bool {
    side.iter().any(|input| matches!(input, Input::File { .. }))
}

/// [`both`] for letters, which need nothing of the other side.
fn both_at_once(
    [initial, targets]: [Vec<Input<'_>>; 2],
    limits: Limits,
    warnings: &mut Vec<String>,
) -> Result<[Side<u8>; 2], ReadError> {
    let mut later = Vec::new();
    let (initial, targets) = beside(
        has_file(&initial) && has_file(&targets),
        || Side::read(initial, "initial", &mut Letters, limits, warnings),
        || Side::read(targets, "target", &mut Letters, limits, &mut later),
    );
    warnings.extend(later);
    Ok([initial?, targets?])
}

impl<S: Symbol> Side<S> {
    /// `side` stands in for the name of an input that has none.
    fn read(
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
                Input::File { name, .. } if !name.is_empty() => printable(name),
                _ => side.to_owned(),
            };
            let first = records.set.len();
            reader::read(input, &label, syntax, &mut records)?;
            warnings.extend(records.warnings.drain(..).map(|text| format!("{label}: {text}")));
            files.push((label, first..records.set.len()));
        }
        Ok(Self { records: records.set, files })
    }

    /// The name of the input that a record, counted from 1, came from.
    pub(crate) fn file_of(&self, record: u64) -> &str {
        let file = self.files.iter().find(|(_, records)| record <= records.end as u64);
        file.map_or("", |(name, _)| name)
    }
}

/// Chooses between DNA and protein, removes gaps, and reads RNA as DNA.
fn normalize(
    sides: &mut [Side<u8>],
    asked: Alphabet,
    both_strands: bool,
    warnings: &mut Vec<String>,
) -> Result<Alphabet, ReadError> {
    let files: Vec<_> = (sides.iter())
        .flat_map(|side| {
            side.files.iter().map(|(name, records)| (name, side.records.span(records)))
        })
        .map(|(name, symbols)| (name.as_str(), Composition::new(symbols)))
        .collect();
    let alphabet = choose(asked, both_strands, &files)?;

    let is_dna = alphabet == Alphabet::Dna;
    let mut changes = false;
    for (name, letters) in files {
        let gaps = letters.count(GAPS);
        if gaps > 0 {
            warnings.push(format!("{name}: alignment gaps ('-' or '.') removed: {gaps}"));
        }
        let foreign = letters.foreign() + letters.count(b"*");
        if is_dna && foreign > 0 {
            warnings.push(format!(
                "{name}: symbols that are no IUPAC code, kept as they are: {foreign}"
            ));
        }
        changes |= gaps > 0 || (is_dna && letters.count(b"U") > 0);
    }
    for side in sides.iter_mut().filter(|_| changes) {
        side.records.rewrite(|letter| match letter {
            b'U' if is_dna => Some(b'T'),
            _ => Some(letter).filter(|letter| !GAPS.contains(letter)),
        });
    }
    Ok(alphabet)
}

/// Refuses a side with no symbols, and counts the empty records of each input.
fn check_records<S: Symbol>(
    sides: &[Side<S>],
    warnings: &mut Vec<String>,
) -> Result<(), ReadError> {
    for side in sides {
        for (name, records) in &side.files {
            if side.records.symbols().is_empty() {
                return Err(ReadError::new(reader::NO_SEQUENCE).at(name));
            }
            let mut empty = records.clone().filter_map(|index| {
                let (name, symbols) = side.records.get(index)?;
                symbols.is_empty().then_some((index as u64 + 1, name))
            });
            if let Some((record, first)) = empty.next() {
                let (count, first) = (1 + empty.count(), super::place(record, first));
                warnings.push(format!("{name}: empty records skipped: {count}, from {first} on"));
            }
        }
    }
    Ok(())
}
