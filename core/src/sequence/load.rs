//! Reads both sides of a problem, and settles their alphabet.

use std::io::Read;
use std::sync::atomic::{AtomicBool, Ordering};

use super::alphabet::{Composition, choose};
use super::reader::{GeneOrders, Headers, Letters, Lines, PlainText};
use super::{Alphabet, Input, Limits, Markers, ReadError, Sequences, Side, residues};
use crate::parallel::beside;

/// A summary must fit one message, whatever the number of inputs.
const MOST_WARNINGS: usize = 50;

/// The initial set and the targets.
pub(crate) enum Genomes {
    Bytes([Side<u8>; 2]),
    /// Characters, or markers with their names.
    Integers([Side<u32>; 2], Option<Markers>),
}

/// Both sides, as they were read.
pub struct Loaded {
    pub(crate) genomes: Genomes,
    /// Never `Auto`.
    pub(crate) alphabet: Alphabet,
    pub(crate) warnings: Vec<String>,
    /// Both sides as version 0.1 read them, if that differs and `serves_old_script` asked for it.
    pub(crate) as_first_released: Option<[Sequences; 2]>,
}

/// How to read the two sides.
#[derive(Clone, Copy, Default)]
pub struct Reading<'a> {
    pub alphabet: Alphabet,
    /// The flag that asks for a second strand, if any does.
    pub strand_flag: Option<&'a str>,
    /// For gene orders, the one genome to take from each file of the initial set and of the targets.
    pub genomes: [Option<&'a str>; 2],
    /// Whether a record of DNA is a circle if its file says so. Only `--blocks` asks for that.
    pub keeps_circles: bool,
    /// Whether it is one if version 0.2 took it for one, as a script that is checked may.
    pub marks_loosely: bool,
    /// Whether the features of a file that has some are kept.
    pub keeps_genes: bool,
    /// Whether the input is for a script that version 0.1 may have written.
    pub serves_old_script: bool,
}

/// Reads the initial set and the targets. It is public for the fuzzer.
pub fn load(
    [initial, targets]: [Vec<Input<'_>>; 2],
    reading: Reading<'_>,
    limits: Limits,
) -> Result<Loaded, ReadError> {
    let Reading { mut alphabet, strand_flag, genomes: wanted, keeps_circles, .. } = reading;
    if alphabet != Alphabet::Markers && wanted != [None; 2] {
        return Err(ReadError::new(
            "a genome is picked by name, which only gene orders have; give --alphabet markers",
        ));
    }
    let (mut warnings, mut as_first_released) = (Vec::new(), None);
    let genomes = match alphabet {
        Alphabet::Text => {
            let mut read =
                |inputs, side| Side::read(inputs, side, &mut PlainText, limits, &mut warnings);
            Genomes::Integers([read(initial, "initial")?, read(targets, "target")?], None)
        }
        Alphabet::Markers => gene_orders([initial, targets], wanted, limits, &mut warnings)?,
        Alphabet::Auto | Alphabet::Dna | Alphabet::Protein => {
            let Reading { marks_loosely, keeps_genes, .. } = reading;
            let syntax = Letters { asked: alphabet, keeps_circles, marks_loosely, keeps_genes };
            let sides = both_at_once([initial, targets], syntax, limits)?;
            let files: Vec<_> = sides.iter().flat_map(RawSide::files).collect();
            alphabet = choose(alphabet, strand_flag.is_some(), &files)?;
            if reading.serves_old_script
                && alphabet == Alphabet::Dna
                && files.iter().any(|(_, letters)| letters.count(residues::ONCE_KEPT) > 0)
            {
                let old = |raw: &RawSide| residues::as_first_released(&raw.side.records);
                as_first_released = Some(sides.each_ref().map(old));
            }
            Genomes::Bytes(sides.map(|raw| raw.settle(alphabet, &mut warnings)))
        }
    };
    if let Some(flag) = strand_flag.filter(|_| !alphabet.has_strands()) {
        let message = format!("the input is {alphabet}, which has one strand; drop {flag}");
        return Err(ReadError::new(message));
    }
    for index in [0, 1] {
        match &genomes {
            Genomes::Bytes(sides) => sides[index].check_records(&mut warnings)?,
            Genomes::Integers(sides, _) => sides[index].check_records(&mut warnings)?,
        }
    }
    Ok(Loaded { genomes, alphabet, warnings: condensed(warnings), as_first_released })
}

pub(crate) fn condensed(mut warnings: Vec<String>) -> Vec<String> {
    // One file may be both sides.
    let mut seen = std::collections::HashSet::new();
    warnings.retain(|warning| seen.insert(warning.clone()));
    if warnings.len() > MOST_WARNINGS {
        let more = warnings.drain(MOST_WARNINGS..).count();
        warnings.push(format!("further warnings about the inputs: {more}"));
    }
    warnings
}

/// A named file of DNA that is read once, to be either side of many problems.
pub(crate) struct LoneDna {
    pub(crate) side: Side<u8>,
    /// About its letters, and about its records.
    warnings: [Vec<String>; 2],
}

impl LoneDna {
    /// Any two of these are what [`load`] would give for a solve on blocks.
    pub(crate) fn read(
        input: Input<'_>,
        asked: Alphabet,
        limits: Limits,
    ) -> Result<Self, ReadError> {
        let syntax =
            Letters { asked, keeps_circles: true, keeps_genes: true, ..Letters::default() };
        let raw = RawSide::read(vec![input], "input", syntax, limits)?;
        let alphabet = choose(asked, true, &raw.files().collect::<Vec<_>>())?;
        if alphabet != Alphabet::Dna {
            return Err(
                ReadError::new(format!("it is {alphabet}, and not DNA")).at(raw.side.file_of(1))
            );
        }
        let [mut letters, mut records] = Default::default();
        let side = raw.settle(alphabet, &mut letters);
        side.check_records(&mut records)?;
        Ok(Self { side, warnings: [letters, records] })
    }

    pub(crate) fn warnings(pair: [&Self; 2]) -> Vec<String> {
        let all = (0..2).flat_map(|kind| pair.map(|dna| &dna.warnings[kind])).flatten();
        condensed(all.cloned().collect())
    }
}

/// One whose warnings have been given already.
impl From<Side<u8>> for LoneDna {
    fn from(side: Side<u8>) -> Self {
        Self { side, warnings: Default::default() }
    }
}

/// Reads DNA as the command line does, and returns its records and any warnings.
///
/// The input is FASTA, FASTQ, GenBank, EMBL, GFF3, GFA or 2bit; plain, or compressed with gzip, xz,
/// zstd or bzip2.
///
/// ```
/// let (records, warnings) = chiasma::read_dna(">chr1 a comment\nacgu\nAC-GX\n".as_bytes())?;
/// assert_eq!(records.get(0), Some(("chr1", &b"ACGTACGN"[..])));
/// assert_eq!(warnings, ["input: alignment gaps, such as '-', removed: 1"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_dna(input: impl Read + Send) -> Result<(Sequences, Vec<String>), ReadError> {
    let input = Input::File { name: String::new(), bytes: Box::new(input) };
    let syntax = Letters { asked: Alphabet::Dna, ..Letters::default() };
    let mut warnings = Vec::new();
    let raw = RawSide::read(vec![input], "input", syntax, Limits::DEFAULT)?;
    let side = raw.settle(Alphabet::Dna, &mut warnings);
    side.check_records(&mut warnings)?;
    Ok((side.records, warnings))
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
pub fn genome_names(file: impl Read, limits: Limits) -> Result<Vec<String>, ReadError> {
    let headers = Headers::read(&mut Lines::open(file, limits, 0)?)?;
    Ok(headers.names().into_iter().map(str::to_owned).collect())
}

fn has_file(side: &[Input<'_>]) -> bool {
    side.iter().any(|input| !matches!(input, Input::Sequences(_)))
}

/// Letters need nothing of the other side, so two files are read at once. An error in the initial
/// set stops the reading of the targets. Nothing could stop a wait for a pipe, so that comes second.
fn both_at_once(
    [initial, targets]: [Vec<Input<'_>>; 2],
    syntax: Letters,
    limits: Limits,
) -> Result<[RawSide; 2], ReadError> {
    let has_failed = AtomicBool::new(false);
    let may_wait = targets.iter().any(|input| matches!(input, Input::Pipe { .. }));
    let is_worth = has_file(&initial) && has_file(&targets) && !may_wait;
    let targets = targets.into_iter().map(|input| input.until(&has_failed)).collect();
    let (initial, targets) = beside(
        is_worth,
        || {
            let read = RawSide::read(initial, "initial", syntax, limits);
            read.inspect_err(|_| has_failed.store(true, Ordering::Relaxed))
        },
        || {
            let is_needed = !has_failed.load(Ordering::Relaxed);
            is_needed.then(|| RawSide::read(targets, "target", syntax, limits))
        },
    );
    Ok([initial?, targets.expect("the initial set was read")?])
}

/// A side of letters before it is known whether they are DNA, so with its gaps and masks.
struct RawSide {
    side: Side<u8>,
    /// Of each input.
    letters: Vec<Composition>,
    warnings: Vec<String>,
}

impl RawSide {
    fn read(
        inputs: Vec<Input<'_>>,
        name: &str,
        mut syntax: Letters,
        limits: Limits,
    ) -> Result<Self, ReadError> {
        let mut warnings = Vec::new();
        let mut side = Side::read(inputs, name, &mut syntax, limits, &mut warnings)?;
        if !syntax.keeps_circles {
            side.records.forget_circles();
        }
        let of_files = side.files.iter().map(|(_, records)| side.records.span(records));
        let letters: Vec<_> = of_files.map(Composition::new).collect();
        side.refuse_if(letters.iter().all(residues::is_all_gaps))?;
        let raw = Self { side, letters, warnings };
        // What is wrong whatever the other side has need not wait for it.
        choose(syntax.asked, false, &raw.files().collect::<Vec<_>>())?;
        Ok(raw)
    }

    fn files(&self) -> impl Iterator<Item = (&str, &Composition)> {
        self.side.files.iter().map(|(name, _)| name.as_str()).zip(&self.letters)
    }

    fn settle(mut self, alphabet: Alphabet, warnings: &mut Vec<String>) -> Side<u8> {
        warnings.append(&mut self.warnings);
        for (name, letters) in self.files() {
            warnings
                .extend(residues::warnings(letters, alphabet).map(|it| format!("{name}: {it}")));
        }
        residues::settle(&mut self.side.records, &self.letters, alphabet);
        self.side
    }
}
